"""Pipelines as values, and their runs."""

import json
import pickle
from functools import partial
from operator import itemgetter

import pytest
import toolz

import pipeline as cgf
from pipeline import Pipeline, standard_pipeline

NAMES = ("build_complex", "classify_additive_faces", "merge_components", "build_symbolic_system", "solve")


def polygons_only(faces):
    return faces.filter(lambda face: face.dimension == 2)


def status(verdict):
    return verdict.status


def test_the_standard_pipeline_is_the_analysis():
    h = cgf.not_extreme_1()
    assert standard_pipeline.names == NAMES and cgf.pipe is toolz.pipe
    assert standard_pipeline(h) == cgf.analyze(h) == cgf.pipe(h, *standard_pipeline)
    assert toolz.compose_left(standard_pipeline, status)(h) == "not_extreme"


def test_each_change_gives_a_new_pipeline():
    changed = standard_pipeline.insert_after(NAMES[1], polygons_only).replace(NAMES[2], cgf.merge_components(budget=5))
    assert repr(changed.until("merge_components")) == (
        "Pipeline(build_complex, classify_additive_faces, polygons_only, merge_components(budget=5))"
    )
    assert changed(cgf.gmic()).covering.budget == 5 and standard_pipeline.names == NAMES
    assert standard_pipeline[:2] | standard_pipeline[2:] == standard_pipeline != changed
    assert (cgf.automorphism | standard_pipeline | status)(cgf.gmic()) == "extreme"
    with pytest.raises(AttributeError):
        changed.steps = ()


@pytest.mark.parametrize("change", [lambda p: p.until("solv"), lambda p: p.replace("solv", abs), lambda p: p["solv"]])
def test_a_wrong_name_lists_the_right_ones(change):
    with pytest.raises(cgf.InputError, match=", ".join(NAMES)):
        change(standard_pipeline)


def test_a_step_must_be_callable():
    with pytest.raises(cgf.InputError, match="not 'solve'"):
        Pipeline(cgf.build_complex, "solve")


def test_repeated_names_are_numbered():
    assert dict(Pipeline(abs, str, str, str).run(-12)) == {"abs": 12, "str": "12", "str_2": "12", "str_3": "12"}


def test_pipelines_compare_hash_and_pickle():
    def build():
        return Pipeline(partial(cgf.build_complex, f="4/5"), cgf.merge_components(budget=5))

    assert len({build(), build(), pickle.loads(pickle.dumps(build()))}) == 1
    assert build() != build().replace("merge_components", cgf.merge_components(budget=6))


def test_a_pipeline_goes_to_other_processes():
    results = cgf.analyze_many([cgf.gmic(), cgf.not_extreme_1()], (standard_pipeline | status).run, jobs=2)
    assert [run["status"] for run in results] == ["extreme", "not_extreme"]


def test_a_run_keeps_what_a_step_does_not_hold():
    run = (standard_pipeline | status).run(cgf.gmic())
    assert list(run) == [*NAMES, "status"] and run.result == "extreme" and run["solve"] == cgf.analyze(run.input)
    assert [row["step"] for row in cgf.table(run)] == list(run) == [row["step"] for row in cgf.table([run])]
    assert pickle.loads(pickle.dumps(run)) == run and "solve" in run and run.get("other") is None
    with pytest.raises(KeyError, match="it has build_complex"):
        run["other"]


def test_a_run_saves_each_result_once():
    run = standard_pipeline.run(cgf.hildebrand_discont_3_slope_1())
    text = cgf.to_json(run)
    assert cgf.from_json(text) == run and text.count('"breakpoints"') == 1
    assert json.loads(text)["steps"][2] == {"name": NAMES[2], "held_in": ["solve", "system", "covering"]}


@pytest.mark.parametrize(
    "steps",
    [
        Pipeline(),
        standard_pipeline.insert_after(NAMES[1], polygons_only) | status,
        cgf.automorphism | standard_pipeline[:2] | (lambda faces: (faces, len(faces))),
    ],
    ids=repr,
)
def test_a_run_of_other_steps_saves(steps):
    run = steps.run(cgf.gmic())
    assert cgf.from_json(cgf.to_json(run)) == run


@pytest.mark.parametrize("path", [[], ["solve", "__class__"], ["build_complex"]])
def test_a_saved_run_leads_only_to_fields_of_later_results(path):
    document = json.loads(cgf.to_json(standard_pipeline.run(cgf.gmic())))
    document["steps"][1]["held_in"] = path
    with pytest.raises(cgf.DocumentError, match="held_in"):
        cgf.from_json(json.dumps(document))


def test_an_error_names_its_step():
    with pytest.raises(cgf.InputError, match=r"^in the step solve: solve takes the result"):
        Pipeline(cgf.build_complex, cgf.solve).run(cgf.gmic())
    with pytest.raises(KeyError, match="in the step itemgetter"):
        Pipeline(itemgetter("key")).run({})
    with pytest.raises(TypeError, match="in the step abs"):
        Pipeline(str, abs)(1)
    with pytest.raises(cgf.InputError, match="the result of the step type"):
        cgf.to_json(Pipeline(type).run(1))


def test_a_pipeline_has_the_methods_of_a_sequence():
    steps = cgf.standard_pipeline.replace("merge_components", cgf.merge_components(budget=5))
    step = cgf.merge_components(budget=5)
    assert step in steps and (steps.index(step), steps.count(step), steps.count(cgf.merge_components)) == (2, 1, 0)
