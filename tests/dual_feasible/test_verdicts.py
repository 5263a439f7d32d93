import random
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings

import pipeline as cgf
from pipeline import dual_feasible as dff
from tests.support import dual_feasible as brute_force
from tests.support.dual_feasible import maximal_functions
from tests.support.specimens import stages_of
from tests.support.strategies import minimal_functions, seeds


@given(maximal_functions)
def test_the_status_is_that_of_brute_force(phi):
    verdict = cgf.analyze(phi)
    assert verdict.status == brute_force.status(phi) and cgf.verify(verdict)
    for component in verdict.covering.components + verdict.covering.uncovered_components:
        assert {phi.which_function((a + b) / 2).slope for a, b in component} == {component.slope}
    if verdict.status == "not_extreme":
        step = verdict.epsilon * verdict.perturbation
        assert brute_force.is_maximal(phi + step) and brute_force.is_maximal(phi - step)
        assert not (dff.maximality_test(phi + step * "1.01") and dff.maximality_test(phi - step * "1.01"))


@settings(max_examples=60)
@given(maximal_functions, seeds)
def test_a_witness_is_a_true_violation(phi, seed):
    rng, rows = random.Random(seed), phi.limits_at_end_points()
    i, side, change = rng.randrange(len(rows)), rng.choice([0, 1, -1]), F(rng.choice([-3, -1, 1, 3]), 8)
    rows[i][side] += change
    if rng.random() < 0.7:  # keep the symmetry
        rows[-1 - i][-side] -= change
    phi = dff.from_breakpoints_and_limits(phi.breakpoints, rows)
    verdict = cgf.analyze(phi)
    assert verdict.complex.is_maximal == brute_force.is_maximal(phi) and cgf.verify(verdict)
    for found in verdict.complex.violations:
        first = phi.limits(found.x)[found.cone[0]]
        if found.y is None:
            assert found.amount == (abs(first) if found.condition == "origin" else max(-first, first - 1))
        else:
            both, third = first + phi.limits(found.y)[found.cone[1]], phi.limits(found.x + found.y)[found.cone[2]]
            assert found.amount == (abs(both - 1) if found.condition == "symmetry" else both - third)


@settings(max_examples=10)
@given(maximal_functions)
def test_the_records_live_on_the_triangle(phi):
    verdict = cgf.analyze(phi)
    every = list(verdict.complex.faces())
    assert sum(face.area for face in every) == F(1, 2) and set(verdict.faces) == {f for f in every if f.is_additive}
    assert all(vertex.x + vertex.y <= 1 and min(vertex.slacks) >= 0 for vertex in verdict.complex.vertices())
    for record in stages_of(verdict):
        assert cgf.from_json(cgf.to_json(record)) == record and len(cgf.table(record))
    half = verdict.faces.filter(lambda face: face.projections[0] <= face.projections[1])
    assert cgf.pipe(half, cgf.merge_components, cgf.build_symbolic_system, cgf.solve).status == verdict.status
    space = cgf.perturbation_space(verdict)
    assert all(cgf.find_largest_epsilon(phi, perturbation) > 0 for perturbation in space.basis)


@pytest.mark.parametrize(
    ("phi", "status"),
    [
        (dff.phi_x(), "extreme"),
        (dff.phi_simple(), "not_maximal"),
        (dff.phi_bj_1("3/2"), "not_extreme"),
        (dff.phi_bj_1("sqrt(2)"), "not_extreme"),
        (dff.phi_bj_1("1 + sqrt(2)"), "extreme"),
        (dff.phi_bj_1("2 + 1/10^30"), "extreme"),
        (dff.phi_bj_1("2 - 1/10^30"), "not_extreme"),
        (dff.phi_ccm_1("sqrt(11)"), "extreme"),
        (dff.phi_fs_1(4), "extreme"),
        (dff.phi_vb_2(5), "extreme"),
        ((dff.phi_x() + dff.phi_fs_1(1)) / 2, "not_extreme"),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_known_answers(phi, status):
    verdict = cgf.analyze(phi)
    assert verdict.status == status and cgf.verify(cgf.to_json(verdict))
    assert "π" not in verdict.reason and "minimal" not in verdict.reason


def test_staying_nonnegative_is_a_constraint():
    phi = dff.phi_fs_1(1)
    assert cgf.find_epsilon_interval(phi, phi - dff.phi_x()) == (-1, 0)


@settings(max_examples=15)
@given(minimal_functions(["continuous", "right"], largest=6), maximal_functions, maximal_functions)
def test_constructions_keep_maximality(pi, outer, inner):
    for lambda_ in (None, 0, 1 / (3 * pi.slopes[0])):
        assert dff.maximality_test(dff.from_group_function(pi, 2 + pi.f, lambda_))
    both = dff.compose(outer, inner)
    assert dff.maximality_test(both) and all(both(F(k, 48)) == outer(inner(F(k, 48))) for k in range(49))


def test_arrays_and_sympy():
    assert dff.phi_fs_1(9)(np.arange(11, dtype="float32") / 10).tolist() == [k / 10 for k in range(11)]
    assert dff.phi_x()(np.array([0.1 * 3 / 0.3])).tolist() == [1]
    phi = dff.phi_ccm_1("5/2")
    assert phi(np.array([0, 0.4, 0.6, 1])).tolist() == [0, 0.5, 0.5, 1] and cgf.to_sympy(phi).subs("x", 1) == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: dff.from_breakpoints_and_values([0, 2], [0, 1]), r"domain must be \[0, 1\]"),
        (lambda: dff.phi_x()("3/2"), r"defined on \[0, 1\]"),
        (lambda: dff.phi_ll_2(c=2), "not an integer"),
        (lambda: dff.phi_fs_1(10**9), "limit"),
        (lambda: dff.maximality_test(cgf.gmic()), "from_group_function"),
        (lambda: cgf.analyze(dff.phi_x(), f="1/2"), "no right-hand side"),
        (lambda: cgf.automorphism(dff.phi_x()), "periodic function"),
        (lambda: dff.from_group_function(cgf.gmic("4/5"), "5/2"), "minimal for f = 1/2"),
        (lambda: dff.from_group_function(cgf.gmic("1/2"), lambda_=1), r"\[0, 1/2\]"),
        (lambda: dff.compose(dff.phi_x(), 2 * dff.phi_x()), r"stay in \[0, 1\]"),
        (lambda: cgf.analyze(dff.phi_x()).complex.vertex("2/3", "2/3"), "outside the triangle"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(cgf.InputError, match=cause):
        call()


def test_a_value_outside_the_range_is_a_witness():
    verdict = cgf.analyze(dff.from_breakpoints_and_values([0, "1/2", 1], [0, "1/2", "3/2"]))
    assert (verdict.status, str(verdict.witness)) == ("not_maximal", "φ(1) lies outside the range [0, 1] by 1/2")
