"""What the stages promise about their records and about each other."""

import copy
import pickle
from fractions import Fraction

import pytest
from pyrsistent import PClass

import pipeline as cgf
from pipeline.core.pclass import fields_of
from tests.support.specimens import SPECIMENS, rounded_bhk, stages_of, verdict_of

STAGES = [cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve]


def assert_immutable(value):
    if isinstance(value, PClass):
        with pytest.raises(AttributeError):
            value.anything = 1
        value = tuple(fields_of(value).values())
    if isinstance(value, tuple):
        for item in value:
            assert_immutable(item)
    else:
        assert value is None or isinstance(value, (str, bytes, int, Fraction, cgf.Algebraic))


@pytest.mark.parametrize("name", SPECIMENS)
def test_records_are_immutable_values_that_print_briefly(name):
    assert_immutable(verdict_of(name))
    for record in stages_of(verdict_of(name)):
        for twin in (pickle.loads(pickle.dumps(record)), copy.deepcopy(record)):
            assert twin == record and hash(twin) == hash(record)
        assert len(repr(record)) < 500 and "Fraction" not in repr(record)


@pytest.mark.parametrize("name", sorted(SPECIMENS.keys() - {"undecided"}))
def test_the_plain_pipe_is_analyze_and_is_silent(name, capsys):
    assert cgf.pipe(SPECIMENS[name](), *STAGES) == verdict_of(name)
    assert capsys.readouterr() == ("", "")


def test_a_stage_names_the_one_that_is_missing():
    with pytest.raises(cgf.InputError, match="missing before it: classify_additive_faces, merge_components"):
        cgf.build_symbolic_system(cgf.build_complex(cgf.gmic()))
    with pytest.raises(cgf.InputError, match="was given the result of solve"):
        cgf.merge_components(cgf.analyze(cgf.gmic()))
    with pytest.raises(cgf.InputError, match="call it"):
        cgf.build_complex(cgf.gmic)


def test_options_alone_give_a_step():
    assert cgf.pipe(cgf.gmic("1/5"), cgf.build_complex(f="2/5")).witness.condition == "symmetry"
    with pytest.raises(TypeError, match="budgte"):
        cgf.merge_components(budgte=1)


@pytest.mark.parametrize(
    ("values", "condition", "amount"),
    [
        (["1/7", 1, "1/2", "1/7"], "origin", "1/7"),
        ([0, "9/8", "1/2", 0], "range", "1/8"),
        ([0, "3/4", "1/2", 0], "f", "1/4"),
        ([0, "1/3", 1, 0], "subadditivity", "1/3"),
        ([0, "2/3", 1, 0], "symmetry", "1/3"),
    ],
)
def test_witnesses(values, condition, amount):
    verdict = cgf.analyze(cgf.piecewise_function_from_breakpoints_and_values([0, "1/3", "2/3", 1], values))
    assert (verdict.witness.condition, verdict.witness.amount) == (condition, Fraction(amount))
    assert amount in verdict.reason and cgf.verify(verdict)


def test_a_minimality_test_runs_only_the_first_stage(monkeypatch):
    monkeypatch.setattr("pipeline.paper.queries.classify_additive_faces", None)
    assert cgf.minimality_test(cgf.kzh_28_slope_1())


def test_jumps_on_both_sides_of_0_allow_a_perturbation_to_jump_where_the_function_does_not():
    verdict = verdict_of("two_sided")
    h, perturbation = verdict.function, verdict.perturbation
    assert any(len(set(h.limits(x))) == 1 < len(set(perturbation.limits(x))) for x in perturbation.end_points())


@pytest.mark.parametrize("digits", [2, 9, 30, 300])
def test_a_fine_grid_gives_a_compact_perturbation(digits):
    verdict = cgf.analyze(rounded_bhk(digits))
    assert isinstance(verdict.perturbation, cgf.ZigzagPerturbation) and cgf.verify(verdict)
    start, width = verdict.perturbation.runs[0][0], verdict.perturbation.width
    assert [verdict.perturbation(start + k * width / 4) for k in range(5)] == [0, 1, 0, -1, 0]


def test_a_compact_epsilon_is_within_the_exact_interval():
    compact = cgf.analyze(cgf.bhk_irrational(delta=("1/200", "29/4000")))
    assert isinstance(compact.perturbation, cgf.ZigzagPerturbation)
    assert 0 < compact.epsilon <= cgf.find_largest_epsilon(compact.function, compact.perturbation)


def test_progress_is_reported_and_can_stop_the_work():
    h = cgf.psi_n_in_bccz_counterexample_construction(e=cgf.generate_example_e_for_psi_n(n=9))
    calls = []
    assert cgf.build_complex(h, progress=lambda *call: calls.append(call)) == cgf.build_complex(h)
    done = [call[1] for call in calls]
    assert len(calls) > 3 and done == sorted(done) and done[-1] == calls[-1][2]

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cgf.analyze(h, progress=interrupt)


def test_a_group_of_order_several_thousand():
    for h, status in ((cgf.gj_forward_3_slope(), "extreme"), (cgf.drlm_not_extreme_1(), "not_extreme")):
        verdict = cgf.analyze(cgf.restrict_to_finite_group(h, order=6300))
        assert verdict.status == status and cgf.verify(verdict)


def test_a_finite_group_needs_its_points_and_its_f():
    with pytest.raises(cgf.InputError, match="not the cyclic group"):
        cgf.analyze(cgf.discrete_function_from_points_and_values([0, "1/3", 1], [0, 1, 0]))
    with pytest.raises(cgf.InputError, match="not a point of the group"):
        cgf.analyze(cgf.restrict_to_finite_group(cgf.gmic()), "1/3")


def test_a_verdict_has_no_truth_value():
    with pytest.raises(cgf.InputError, match="status"):
        bool(cgf.analyze(cgf.not_minimal_2()))


def test_multiples_of_compact_perturbations():
    zigzag = cgf.ZigzagPerturbation(width=Fraction(1, 10), period=Fraction(1, 5), runs=[(Fraction(1, 5), 3)])
    micro = cgf.kzh_minimal_has_only_crazy_perturbation_1_perturbation()
    for perturbation, x in ((zigzag, "9/40"), (micro, "219/800 + 77*sqrt(2)/7752")):
        assert (Fraction(1, 7) * perturbation)(x) == (perturbation * "1/7")(x) == Fraction(1, 7)
        assert (cgf.sqrt(2) * perturbation)(x) == cgf.sqrt(2)
    for combined in (cgf.gmic().__add__, cgf.gmic().__sub__):
        with pytest.raises(cgf.InputError, match="only evaluates"):
            combined(micro)
    with pytest.raises(cgf.LimitError, match="breakpoints"):
        2 * zigzag.set(width=Fraction(1, 10**9), period=Fraction(1, 10**9), runs=[(Fraction(0), 10**8)])
