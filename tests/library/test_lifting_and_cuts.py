import random
from fractions import Fraction as F
from itertools import product
from math import lcm

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pipeline as cgf
from tests.support import brute_force
from tests.support.strategies import continuous_functions, discrete_functions, minimal_functions, points, vertex


def additive_corners(h, n):
    pi = brute_force.table(h, n)
    return {(u, v) for u, v, w in brute_force.corners(n) if pi[u] + pi[v] == pi[w]}


@given(minimal_functions(largest=6) | discrete_functions, st.booleans(), st.booleans())
def test_lift_keeps_every_additivity_and_gains_one(h, every, largest):
    lifted = cgf.lift(h, every, largest)
    assert brute_force.is_minimal(lifted, h.f)
    n = lcm(brute_force.order(h, h.f), brute_force.order(lifted, h.f))
    assert lifted == h if cgf.extremality_test(h) else additive_corners(h, n) < additive_corners(lifted, n)


@given(discrete_functions | continuous_functions)
def test_lift_until_extreme(h):
    lifted = cgf.pipe(h, cgf.lift_until_extreme, cgf.analyze)
    assert lifted.status == "extreme" and lifted.f == h.f and cgf.verify(lifted)


def test_only_minimal_functions_lift():
    with pytest.raises(cgf.InputError, match="subadditivity fails"):
        cgf.lift(cgf.not_minimal_2())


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


@given(minimal_functions(), points, points)
def test_lifting_functions(h, x, y):
    phi = cgf.superadditive_lifting_function_from_group_function(h)
    assert phi(x) + phi(y) <= phi(x + y) and phi(x) + phi(h.f - x) == 0 and phi(x + 1) == phi(x) + 1
    assert cgf.group_function_from_superadditive_lifting_function(phi, h.f) == h
    plain = cgf.superadditive_lifting_function_from_group_function(h.set(f=None))
    assert cgf.group_function_from_superadditive_lifting_function(plain) == h


@given(points)
def test_gmic_lifts_to_mixed_integer_rounding(x):
    phi = cgf.superadditive_lifting_function_from_group_function(cgf.gmic("4/5"))
    assert phi(x) == x // 1 + max(0, x % 1 - F(4, 5)) * 5


@given(minimal_functions(), st.lists(st.integers(-30, 30), min_size=3, max_size=3), st.integers(-2, 2))
def test_a_cut_keeps_every_integer_solution(h, numerators, whole):
    row = [F(k, 2 * h.f.denominator) for k in numerators]
    cut = cgf.cut_from_tableau_row(h, whole + h.f, row)
    solutions = [xs for xs in product(range(7), repeat=3) if (sum(map(F.__mul__, row, xs)) - h.f) % 1 == 0]
    assume(solutions)
    assert min(sum(map(F.__mul__, cut.integer, xs)) for xs in solutions) >= 1


@given(continuous_functions, st.lists(points, min_size=2, max_size=2), points.filter(bool), points)
def test_a_cut_keeps_every_mixed_solution(h, row, c, d):
    cut = cgf.cut_from_tableau_row(h, h.f, row, [c, d])
    for x1, x2, basic, z in product(range(4), range(4), range(-25, 26), [0, F(1, 3)]):
        y = (h.f - basic - row[0] * x1 - row[1] * x2 - d * z) / c
        assert y < 0 or sum(a * t for a, t in zip(cut.integer + cut.continuous, (x1, x2, y, z))) >= 1


def test_rows_that_a_function_does_not_fit():
    with pytest.raises(cgf.InputError, match="minimal for f = 1/3"):
        cgf.cut_from_tableau_row(cgf.gmic("4/5"), "7/3", ["1/2"])
    with pytest.raises(cgf.InputError, match="jumps left of 0"):
        cgf.cut_from_tableau_row(cgf.hildebrand_discont_3_slope_1(), "1/2", continuous=[1, -1])
