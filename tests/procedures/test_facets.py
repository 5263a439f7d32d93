"""Facets, against linear programming on a grid."""

import random
from fractions import Fraction as F

from hypothesis import assume, given, settings

import pipeline as cgf
from tests.support import brute_force
from tests.support.strategies import continuous_functions, discrete_functions, minimal_functions, vertex


@given(discrete_functions | continuous_functions)
def test_a_continuous_function_is_a_facet_iff_it_is_extreme(h):
    assert cgf.facet_test(h) == (brute_force.status(h, h.f) == "extreme")


def is_alone_on_its_face(h):
    """By linear programming: no other minimal function on a grid is additive at each point where h is."""
    n = 2 * brute_force.order(h, h.f)
    pi, near = brute_force.table(h, n), F(1, 10 * n)
    tight = [
        (u, v, w)
        for u, v, w in brute_force.corners(n)
        for dx, dy in [brute_force.DIRECTIONS[u[1], v[1], w[1]]]
        if pi[u] + pi[v] - pi[w] == cgf.delta_pi(h, F(u[0], n) + near * dx, F(v[0], n) + near * dy) == 0
    ]
    return all(vertex(n, h.f * n, None, random.Random(seed), tight) == h for seed in range(6))


@settings(max_examples=60)
@given(minimal_functions(["left", "right", "neither"], largest=6))
def test_a_facet_is_the_only_minimal_function_on_a_fine_grid_with_its_additivities(h):
    assume(cgf.extremality_test(h))
    try:
        is_facet = cgf.facet_test(h)
    except cgf.UndecidedError:
        assume(False)
    assert is_facet == is_alone_on_its_face(h)


def test_extreme_does_not_imply_facet():
    h = cgf.hildebrand_discont_3_slope_1()
    assert cgf.extremality_test(h) and not cgf.facet_test(h)
    assert not cgf.facet_test(cgf.not_minimal_2())
