from fractions import Fraction

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from tests.support.specimens import verdict_of

ROOT = cgf.sqrt(2)


def kinds(verdict):
    return {step.kind for step in verdict.covering.steps}


@pytest.mark.parametrize(
    "ratio", ["sqrt(2)", "2^(1/3)", "(1+sqrt(5))/2", "sqrt(2) + sqrt(3) - 2", "1 + sqrt(2)/10^110"]
)
def test_an_irrational_ratio_needs_the_strip_lemma(ratio):
    verdict = cgf.analyze(cgf.bhk_irrational(delta=("1/200", f"({ratio})/200")))
    assert verdict.status == "extreme" and "dense" in kinds(verdict) and cgf.verify(verdict)


@pytest.mark.parametrize(
    ("ratio", "kind"), [("3/2", cgf.PiecewiseLinearFunction), ("1 + 1/10^12", cgf.ZigzagPerturbation)]
)
def test_a_rational_ratio_of_irrational_translations_leaves_a_perturbation(ratio, kind):
    verdict = cgf.analyze(cgf.bhk_irrational(delta=("sqrt(2)/300", f"({ratio})*sqrt(2)/300")))
    assert verdict.status == "not_extreme" and isinstance(verdict.perturbation, kind) and cgf.verify(verdict)


def test_a_finite_orbit_gives_an_explicit_perturbation():
    h = cgf.drlm_backward_3_slope("sqrt(2)/17", "1/3")
    verdict = cgf.analyze(h)
    step = verdict.epsilon * verdict.perturbation
    assert h + step != h and cgf.minimality_test(h + step) and cgf.minimality_test(h - step)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 4)).filter(any), min_size=2, max_size=3))
def test_every_verdict_on_valleys_at_any_distances_verifies(pairs):
    delta = [(a + b * ROOT) / 600 for a, b in pairs]
    verdict = cgf.analyze(cgf.bhk_irrational(delta=delta))
    assert cgf.verify(verdict)


def test_past_the_budget_the_reason_names_the_intervals():
    verdict = verdict_of("undecided")
    assert verdict.status == "undecided" and "(3/10, 7/20), (9/20, 1/2)" in verdict.reason
    assert cgf.verify(verdict).outcome == "no_certificate"
    with pytest.raises(cgf.UndecidedError, match="budget of 0"):
        cgf.extremality_test(verdict.function, budget=0)
    assert cgf.extremality_test(verdict.function, budget=1000)


@pytest.mark.parametrize("multiplier", [1, -1, 2])
def test_the_crazy_perturbation_is_found_from_the_numbers_alone(multiplier):
    h = cgf.multiplicative_homomorphism(cgf.kzh_minimal_has_only_crazy_perturbation_1(), multiplier)
    verdict = cgf.analyze(cgf.piecewise_function_from_breakpoints_and_limits(h.breakpoints, h.triples))
    assert verdict.status == "not_extreme" and isinstance(verdict.perturbation, cgf.MicroperiodicPerturbation)
    assert cgf.verify(verdict)


def test_the_published_perturbation():
    h, crazy = verdict_of("microperiodic").function, cgf.kzh_minimal_has_only_crazy_perturbation_1_perturbation()
    assert cgf.find_epsilon_for_crazy_perturbation(h, crazy) == Fraction(19, 47996)
    x = Fraction(219, 800) + 3 * 77 * ROOT / 7752 - Fraction(77, 2584)
    assert (crazy(x), crazy(Fraction(4, 5) - x), crazy(x + 1), crazy(x + Fraction(1, 10**50))) == (1, -1, 1, 0)
    assert cgf.find_epsilon_for_crazy_perturbation(h, crazy.set(pieces=crazy.pieces[:1])) == 0
    assert cgf.find_epsilon_for_crazy_perturbation(h, crazy.set(generators=(ROOT, Fraction(1, 7)))) == 0


def test_without_a_microperiodic_perturbation_the_strip_lemma_proves_nothing(monkeypatch):
    monkeypatch.setattr("pipeline.stages.verdict.stage.microperiodic_candidates", lambda covering: ())
    verdict = cgf.solve(verdict_of("microperiodic").system)
    assert verdict.status == "undecided" and "strip lemma" in verdict.reason


def test_a_violation_below_ten_to_the_minus_100():
    margin = (ROOT - 1) ** 300
    h = cgf.piecewise_function_from_breakpoints_and_values(
        [0, ROOT / 4, ROOT / 2, 1], [0, 0.5 * ROOT**0 - margin, 1, 0]
    )
    assert cgf.analyze(h).witness.amount == 2 * margin < Fraction(1, 10**100)


def test_functions_from_different_fields_add():
    first, second = (cgf.gj_2_slope("3/5", lam) for lam in ("sqrt(2)/4", "1/sqrt(3)"))
    verdict = cgf.analyze((first + second) / 2)
    assert verdict.status == "not_extreme" and cgf.verify(verdict)
    assert first + second - first == second
