"""Comparing two results, and two runs."""

import pickle
from fractions import Fraction

import numpy as np
import pytest

import pipeline as cgf
from pipeline import differences, standard_pipeline

PAIRS = [
    (cgf.gmic("3/5"), cgf.gj_2_slope("3/5", "1/3")),
    (cgf.gj_2_slope("3/5", "1/3"), cgf.gj_2_slope("3/5", "1/6")),
    (cgf.gmic("sqrt(2)/2"), cgf.drlm_backward_3_slope()),
]


def polygons_only(faces):
    return faces.filter(lambda face: face.dimension == 2)


def area(faces):
    return sum((face.area for face in faces), Fraction(0))


@pytest.mark.parametrize(("g", "h"), PAIRS, ids=str)
def test_faces_against_the_slack_inside_them(g, h):
    a, b = cgf.analyze(g).faces, cgf.analyze(h).faces
    split = differences(a, b).faces
    for faces, expected in zip(split, [(True, False), (False, True), (True, True)]):
        for face in faces:
            x, y = (sum(each) / len(each) for each in zip(*face.vertices))
            assert (cgf.delta_pi(g, x, y) == 0, cgf.delta_pi(h, x, y) == 0) == expected
    assert area(split.only_first + split.shared) == area(a) and area(split.only_second + split.shared) == area(b)


@pytest.mark.parametrize("h", [cgf.not_extreme_1(), cgf.drlm_backward_3_slope("1/12", "1/3"), cgf.drlm_not_extreme_2()])
def test_a_perturbation_loses_no_additivity(h):
    before = cgf.analyze(h)
    largest = cgf.find_epsilon_interval(h, before.perturbation)[1]
    change = differences(before, cgf.analyze(h + largest * before.perturbation))
    assert change and change.faces.only_second and not change.faces.only_first


def test_each_stage_agrees_with_itself_and_not_with_another_function():
    ours, again, other = (standard_pipeline.run(h()) for h in (cgf.gmic, cgf.gmic, cgf.not_extreme_1))
    for name in ours:
        assert not differences(ours[name], again[name]) and differences(ours[name], other[name])
    change = differences(ours, other)
    assert change.status == (("extreme",), ("not_extreme",), ()) and not differences(ours, again)
    assert cgf.from_json(cgf.to_json(change)) == change == pickle.loads(pickle.dumps(change))
    assert len(cgf.table(change, "items")) == sum(sum(row[1:]) for row in cgf.table(change).rows)


def test_two_variants_of_a_pipeline():
    h = cgf.hildebrand_discont_3_slope_1()
    short = standard_pipeline.until("merge_components")
    whole, part = short.run(h), short.insert_after("classify_additive_faces", polygons_only).run(h)
    change = differences(whole, part)
    assert set(change.faces.only_first) == set(whole["classify_additive_faces"] - part["polygons_only"])
    assert {move.edge for move in change.moves.only_first} == {move.edge for move in whole.result.moves}
    assert change.uncovered_components.only_second == part.result.uncovered_components != ()
    assert differences(standard_pipeline.run(h), whole).equations.only_first == cgf.analyze(h).system.equations


def test_the_results_of_other_steps_count():
    steps = cgf.Pipeline(cgf.number_of_slopes)
    change = differences(steps.run(cgf.gmic()), steps.run(cgf.drlm_backward_3_slope()))
    assert change and change.results == ((("number_of_slopes", 2),), (("number_of_slopes", 3),), ())


def frame(xs):
    return pytest.importorskip("pandas").DataFrame({"a": xs})


@pytest.mark.parametrize("wrap", [np.array, lambda xs: {"a": [np.array(xs)]}, frame])
def test_arrays_and_frames_are_compared_whole(wrap):
    run = cgf.Pipeline(wrap).run
    assert not differences(run([1, 2]), run([1, 2])) and differences(run([1, 2]), run([1, 3]))


def test_a_model_with_stages_of_its_own():
    two_rows = pytest.importorskip("pipeline.two_rows")
    a, again, b = (standard_pipeline.run(two_rows.from_one_row(cgf.gmic("1/2"), d)) for d in [(1, 1), (1, 1), (1, 0)])
    assert not differences(a, again) and differences(a, b) and differences(a.result, b.result).status.shared
    assert cgf.from_json(cgf.to_json(a)) == a


def test_what_is_refused():
    verdict = cgf.analyze(cgf.gmic())
    with pytest.raises(cgf.InputError, match="not a Verdict and a Covering"):
        differences(verdict, verdict.covering)
    with pytest.raises(cgf.InputError, match="as analyze gives"):
        differences(cgf.gmic(), cgf.gmic())
    with pytest.raises(cgf.InputError):
        differences(verdict, cgf.analyze(cgf.not_extreme_1()).set(status="extreme"))
    with pytest.raises(cgf.InputError, match="follow from"):
        (same := differences(verdict, verdict)).set(status=same.faces)
