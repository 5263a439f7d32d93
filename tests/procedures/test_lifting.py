"""Lifting keeps additivities and gains some."""

from fractions import Fraction
from itertools import islice, pairwise
from math import lcm

import pytest
import sympy
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from pipeline.evidence.subinterval_orbits import SubintervalOrbit, subinterval_orbits
from pipeline.procedures import lifting
from tests.support import brute_force
from tests.support.strategies import discrete_functions, minimal_functions

TWO_SIDED = cgf.PiecewiseLinearFunction([0, "2/3", 1], [[0, "3/4", "3/4"], [1, "1/4", "1/4"], [0, "3/4", "3/4"]])
MANY_ORBITS = cgf.piecewise_function_from_breakpoints_and_values(
    [Fraction(i, 24) for i in (0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 20, 21, 22, 23, 24)],
    [Fraction(i, 4) for i in (0, 3, 1, 3, 2, 3, 1, 2, 1, 3, 1, 4, 1, 2, 1, 2, 2, 3, 2, 3, 0)],
)
# Every covered piece falls, and the uncovered (2/3, 7/9) has to rise. No tent covers all of it.
NEEDS_A_JUMP = cgf.piecewise_function_from_breakpoints_and_limits(
    [0, "2/9", "4/9", "2/3", "7/9", 1],
    [
        [Fraction(value) / 11 for value in triple]
        for triple in [(0, 9, 0), (5.5, 10, 1), (11, 11, 2), (3, 3, 3), (8, 8, 8), (0, 9, 0)]
    ],
)


def additive_corners(h, n, cones=brute_force.CONES):
    pi = brute_force.table(h, n)
    return {(u, v) for u, v, w in brute_force.corners(n, cones) if pi[u] + pi[v] == pi[w]}


def additive_pairs(h, n):
    return additive_corners(h, n, [(0, 0, 0)])


@settings(max_examples=20)
@given(minimal_functions(largest=5) | discrete_functions, st.booleans(), st.booleans())
def test_lift_keeps_every_additivity_and_gains_one(h, every, largest):
    lifted = cgf.lift(h, every, largest)
    assert brute_force.is_minimal(lifted, h.f)
    n = lcm(brute_force.order(h, h.f), brute_force.order(lifted, h.f))
    assert lifted == h if cgf.extremality_test(h) else additive_corners(h, n) < additive_corners(lifted, n)


@given(discrete_functions | minimal_functions(largest=8), st.booleans())
def test_each_step_keeps_the_additivities_and_the_last_is_extreme(h, every):
    steps = list(cgf.lifting_steps(h, every))
    verdict = cgf.analyze(steps[-1])
    assert steps[0] is h and verdict.status == "extreme" and verdict.f == h.f and cgf.verify(verdict)
    assert all(step.is_continuous() for step in steps) or not h.is_continuous()
    n = brute_force.order(h, h.f) * (1 if isinstance(h, cgf.DiscreteFunction) else 5)
    assert all(before <= after for before, after in pairwise(additive_pairs(step, n) for step in steps))
    assert len(set(steps)) == len(steps)


@pytest.mark.parametrize("h", [TWO_SIDED, cgf.equiv7_example_3(), cgf.equiv7_example_xyz_2(), MANY_ORBITS])
def test_functions_on_which_zigzags_never_end(h):
    lifted = cgf.lift_until_extreme(h)
    assert cgf.extremality_test(lifted) and cgf.verify(cgf.analyze(lifted)) and lifted.f == cgf.find_f(h)
    n = 2 * brute_force.order(h, lifted.f)
    assert additive_corners(h, n) <= additive_corners(lifted, n)


def test_a_way_that_keeps_the_limits_is_preferred():
    limits = [(0, 10, 15), (12, 17, 7), (24, 9, 14), (6, 16, 16), (18, 8, 8), (0, 10, 15)]
    h = cgf.PiecewiseLinearFunction([Fraction(k, 5) for k in range(6)], limits) / 24
    assert additive_corners(h, 20) < additive_corners(cgf.lift_until_extreme(h), 20)


def test_a_slope_without_a_bound_becomes_a_jump():
    lifted = cgf.lift_until_extreme(NEEDS_A_JUMP)
    assert cgf.extremality_test(lifted) and cgf.verify(cgf.analyze(lifted)) and cgf.number_of_slopes(lifted) == 1
    assert additive_pairs(NEEDS_A_JUMP, 36) < additive_pairs(lifted, 36)


def test_steps_that_make_no_progress_end(monkeypatch):
    halving = lifting._refining_perturbations  # noqa: SLF001
    monkeypatch.setattr(
        lifting, "_refining_perturbations", lambda *given: filter(type(TWO_SIDED).is_continuous, halving(*given))
    )
    with pytest.raises(cgf.UndecidedError, match="30 refinements in a row"):
        cgf.lift_until_extreme(NEEDS_A_JUMP)


@pytest.mark.parametrize("bkpt", [Fraction(1, 3) + Fraction(1, 10**40), "1/3 + sqrt(2)/1000"])
def test_no_grid_is_walked(bkpt):
    h = cgf.drlm_backward_3_slope("1/12", bkpt)
    lifted = cgf.lift_until_extreme(h)
    assert not cgf.extremality_test(h) and cgf.extremality_test(lifted) and len(lifted.breakpoints) < 20
    corners = [corner for face in cgf.generate_maximal_additive_faces(h) for corner in face.vertices]
    assert all(cgf.delta_pi(lifted, x, y) == 0 for x, y in corners)


def test_a_reflected_interval_is_two_copies_of_its_half():
    covering = cgf.analyze(cgf.drlm_backward_3_slope("1/12", "1/3")).covering
    assert subinterval_orbits(covering) == [
        SubintervalOrbit(Fraction(1, 8), ((Fraction(5, 12), 1), (Fraction(2, 3), -1)))
    ]


def test_steps_are_lazy_and_can_be_bounded(monkeypatch):
    with pytest.raises(cgf.UndecidedError, match="max_rounds=1"):
        cgf.lift_until_extreme(MANY_ORBITS, max_rounds=1)
    assert cgf.pipe(TWO_SIDED, cgf.lift_until_extreme(max_rounds=20)) == list(cgf.lifting_steps(TWO_SIDED))[-1]
    analyzed = []
    monkeypatch.setattr(lifting, "analyze", lambda h, budget: analyzed.append(h) or cgf.analyze(h))
    assert list(islice(cgf.lifting_steps(MANY_ORBITS), 1)) == analyzed == [MANY_ORBITS]


@pytest.mark.parametrize("procedure", [cgf.lift, cgf.lift_until_extreme])
def test_an_undecided_function_is_not_passed_off_as_lifted(procedure):
    assert cgf.analyze(cgf.bhk_irrational(), budget=0).status == "undecided"
    with pytest.raises(cgf.UndecidedError, match="budget"):
        procedure(cgf.bhk_irrational(), budget=0)


def test_a_function_with_only_microperiodic_perturbations_is_not_passed_off_as_extreme():
    with pytest.raises(cgf.UndecidedError, match="microperiodic"):
        cgf.lift_until_extreme(cgf.kzh_minimal_has_only_crazy_perturbation_1())


@pytest.mark.parametrize("procedure", [cgf.lift, cgf.lift_until_extreme])
def test_only_minimal_functions_lift(procedure):
    with pytest.raises(cgf.InputError, match="subadditivity fails"):
        procedure(cgf.not_minimal_2())


@pytest.mark.parametrize("procedure", [cgf.lift, cgf.lift_until_extreme])
def test_a_lifting_with_too_many_breakpoints_is_refused_at_once(procedure):
    h = cgf.bhk_irrational(d1="225000027/350000030", a0="32500003/150000000", delta=["1/10000000"])
    with pytest.raises(cgf.LimitError, match="breakpoints"):
        procedure(h)


def test_lift_follows_a_short_orbit_where_the_zigzag_is_on_a_fine_grid():
    def rational(x):
        return Fraction(str(sympy.sympify(x).subs(sympy.sqrt(2), sympy.Rational(99, 70))))

    crazy = cgf.kzh_minimal_has_only_crazy_perturbation_1()
    limits = [list(map(rational, triple)) for triple in crazy.limits_at_end_points()]
    h = cgf.piecewise_function_from_breakpoints_and_limits(list(map(rational, crazy.end_points())), limits)
    lifted = cgf.lift(h)
    assert lifted != h and len(lifted.breakpoints) < 1300 and cgf.minimality_test(lifted)
    low, high = cgf.find_epsilon_interval(h, lifted - h)
    assert low < 0 and high == 1  # the direction is effective, and was followed to its end
