"""The space of perturbations, against the dimension that a fine grid gives."""

from fractions import Fraction as F

import pytest
from flint import fmpz_mat
from hypothesis import given, settings

import pipeline as cgf
from tests.support import brute_force
from tests.support.specimens import verdict_of
from tests.support.strategies import continuous_functions, minimal_functions


def tent(part):
    """A tent on the fundamental interval, repeated as the moves say."""
    a, b = part.fundamental_interval
    points = {F(0): 0, F(1): 0, a: 0, b: 0, (2 * a + b) / 3: 1}
    for move in part.moves:
        points |= {move(a): 0, move(b): 0, move((2 * a + b) / 3): 1 if move.kind == "translation" else -1}
    return cgf.piecewise_function_from_breakpoints_and_values(*zip(*sorted(points.items())))


@settings(max_examples=25)
@given(minimal_functions(largest=6))
def test_each_part_is_effective_and_an_extreme_function_has_none(h):
    verdict = cgf.analyze(h)
    space = cgf.perturbation_space(verdict)
    assert bool(space.basis or space.uncovered) == (verdict.status == "not_extreme")
    for perturbation in [*space.basis, *map(tent, space.uncovered)]:
        epsilon = cgf.find_largest_epsilon(h, perturbation)
        assert epsilon > 0 and cgf.minimality_test(h + epsilon * perturbation, h.f)
    assert cgf.from_json(cgf.to_json(space)) == space


@settings(max_examples=25)
@given(continuous_functions)
def test_nothing_is_missing(h):
    """On the grid 1/n, a fundamental interval of k steps holds k − 1 free values."""
    space, n = cgf.perturbation_space(cgf.analyze(h)), 4 * brute_force.order(h, h.f)
    pi, k = [h(F(i, n)) for i in range(n)], int(h.f * n)
    rows = [{k: 1}]
    for i in range(n):
        for j in range(i, n):
            if pi[i] + pi[j] == pi[(i + j) % n]:
                rows.append({t: (t == i) + (t == j) - (t == (i + j) % n) for t in (i, j, (i + j) % n)})

    free = n - fmpz_mat([[row.get(t, 0) for t in range(n)] for row in rows]).rank()
    inner = sum((b - a) * n - 1 for a, b in (part.fundamental_interval for part in space.uncovered))
    assert len(space.basis) + inner == free


def test_what_has_no_space():
    with pytest.raises(cgf.InputError, match="only a minimal function"):
        cgf.perturbation_space(verdict_of("not_subadditive"))
    with pytest.raises(cgf.UndecidedError, match="microperiodic"):
        cgf.perturbation_space(verdict_of("microperiodic"))


def test_with_jumps_on_both_sides_of_0_the_space_says_what_it_leaves_out():
    h = cgf.PiecewiseLinearFunction([0, "1/3", 1], [[0, "3/4", "3/4"], [1, "1/4", "1/4"], [0, "3/4", "3/4"]])
    spikes = cgf.PiecewiseLinearFunction([0, "1/12", "1/4", 1], [[0, 0, 0], [1, 0, 0], [-1, 0, 0], [0, 0, 0]])
    assert cgf.find_largest_epsilon(h, spikes) > 0 and not cgf.perturbation_space(cgf.analyze(h)).is_complete
    assert cgf.perturbation_space(verdict_of("uncovered")).is_complete
