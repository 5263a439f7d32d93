import json
import pickle
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import pipeline as cgf
from pipeline.core.kinds import library_kinds, load
from tests.generate_schemas import schema_files
from tests.support.specimens import SPECIMENS, stages_of, verdict_of

ROOT = Path(__file__).parents[2]
SAMPLES = sorted((ROOT / "tests" / "samples").glob("v*/*.json"))
REST = [cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve]


@cache
def validator(kind, version):
    schema = json.loads((ROOT / "schemas" / f"{kind}.v{version}.schema.json").read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def validate(text):
    document = json.loads(text)
    validator(document["kind"], document["version"]).validate(document)


@pytest.mark.parametrize("name", SPECIMENS)
def test_every_stage_saves_loads_and_resumes(name):
    verdict = verdict_of(name)
    for k, record in enumerate(stages_of(verdict)):
        text = cgf.to_json(record)
        validate(text)
        loaded = cgf.from_json(text)
        assert loaded == record and cgf.to_json(loaded) == text
        assert cgf.pipe(loaded, *REST[k:]) == verdict or (name == "undecided" and k < 3)
    if verdict.perturbation is not None:
        validate(cgf.to_json(verdict.perturbation))
        assert cgf.from_json(cgf.to_json(verdict.perturbation)) == verdict.perturbation


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_what_a_release_saved_opens_whole(path):
    text = path.read_text()
    validate(text)
    record = cgf.from_json(text)
    assert json.loads(cgf.to_json(record)) == json.loads(text)
    if isinstance(record, cgf.Verdict):
        assert cgf.verify(path).outcome == ("no_certificate" if record.status == "undecided" else "accepted")


def test_the_schema_files_are_current():
    """If this fails, run `python -m tests.generate_schemas`."""
    files = schema_files()
    assert len(files) > 30
    assert [name for name, text in files.items() if (ROOT / "schemas" / name).read_text() != text] == []


def test_each_kind_has_its_schema_and_each_schema_a_sample():
    ours = [kind for kind in library_kinds() if kind.name]
    assert len(ours) > 30 and all(cgf.json_schema(load(k.record)) == validator(k.name, k.version).schema for k in ours)
    schemas = {tuple(path.name.split(".")[:2]) for path in (ROOT / "schemas").iterdir()}
    saved = {(d["kind"], f"v{d['version']}") for d in (json.loads(path.read_text()) for path in SAMPLES)}
    assert {pair for pair in schemas if pair[0] not in ("summary", "function_file")} == saved


@pytest.mark.parametrize("name", ["verdict_chosen", "verdict_dual_feasible", "verdict_orbits", "sweep"])
def test_what_needs_version_2_is_invalid_in_version_1(name):
    document = json.loads((ROOT / "tests" / "samples" / "v2" / f"{name}.json").read_text())
    assert document["version"] == 2 and not validator(document["kind"], 1).is_valid(document | {"version": 1})


def test_a_large_system_is_saved_without_its_coefficients(monkeypatch):
    monkeypatch.setattr("pipeline.stages.system.document._MOST_WRITTEN_COEFFICIENTS", 3)
    verdict = verdict_of("discontinuous")
    text = cgf.to_json(verdict)
    validate(text)
    assert '"coefficients"' not in text and cgf.from_json(text) == verdict
    assert not validator("verdict", 1).is_valid(json.loads(text) | {"version": 1})


def test_pickles_of_the_first_release_load_and_go_on():
    *verdicts, sweep, stages = pickle.loads((ROOT / "tests" / "samples" / "v1" / "records.pickle").read_bytes())
    for verdict in verdicts:
        assert cgf.verify(verdict) and cgf.analyze(verdict.function).status == verdict.status
        for k, record in enumerate(stages_of(verdict)):
            assert cgf.pipe(record, *REST[k:]).status == verdict.status and repr(cgf.table(record))
    assert cgf.from_json(cgf.to_json(sweep)) == sweep and stages("1/3").status == "extreme"


def test_summaries_and_function_files_follow_their_schemas(cgf):
    validate(cgf("check", "not_extreme_1", "--json").out)
    folder = ROOT / "tests" / "samples" / "v1"
    for line in (folder / "batch_input.jsonl").read_text().splitlines():
        validator("function_file", 1).validate(json.loads(line))
    for line in cgf("batch", folder / "batch_input.jsonl").out.splitlines():
        validate(line)


def test_the_schema_refuses_a_verdict_without_its_evidence():
    document = json.loads(cgf.to_json(verdict_of("kernel")))
    del document["epsilon"]
    assert not validator("verdict", 1).is_valid(document)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 3', "newer than this release"),
        ('"version": 1', '"version": "1"', "version should be an integer"),
        ('"kind": "verdict"', '"kind": "poem"', "kind should be one of"),
        ('"steps"', '"stops"', 'has no "steps"'),
        ('"status": "extreme"', '"status": "not_minimal"', "does not match the evidence"),
        ('"values": ["0", "1", "0"]', '"values": ["0", "1/2", "0"]', "does not match the function"),
        ('"values": ["0", "1", "0"]', '"values": ["0", "__import__(\\"os\\")", "0"]', r"values\[1\].*unknown name"),
        ('"budget"', '"f": "1/2", "budget"', "appears twice"),
        ("]\n}", "", "not valid JSON"),
    ],
)
def test_a_damaged_document_names_the_cause(old, new, cause):
    text = cgf.to_json(cgf.analyze(cgf.gmic()))
    assert old in text
    with pytest.raises(cgf.DocumentError, match=cause):
        cgf.from_json(text.replace(old, new))


def test_a_false_face_cannot_enter_a_later_stage():
    document = json.loads(cgf.to_json(verdict_of("uncovered").faces))
    document["polygons"].append([["5/12", "2/3"], ["5/12", "2/3"], ["3/4", "1"]])
    with pytest.raises(cgf.DocumentError, match="polygons does not match"):
        cgf.from_json(json.dumps(document))


def test_numbers_of_thousands_of_digits_load_again():
    verdict = cgf.analyze(cgf.drlm_backward_3_slope("1/12 + 1/7^2000", "1/3 + 1/11^1500"))
    assert cgf.from_json(cgf.to_json(verdict)) == verdict


def test_a_large_certificate_is_small():
    assert len(cgf.to_json(cgf.analyze(cgf.kzh_28_slope_1()))) < 1_000_000


def test_pickles_of_the_second_release_load_and_go_on():
    saved = pickle.loads((ROOT / "tests" / "samples" / "v2" / "records.pickle").read_bytes())
    for name, record in saved["documents"].items():
        assert record == cgf.from_json((ROOT / "tests" / "samples" / name).read_text())
    for (module, name), value in saved["names"].items():
        assert value is getattr(import_module(module), name)
    made = saved["made"]
    for name in ("verdict", "irrational", "orbits", "dual", "wide"):
        assert made[name] == cgf.analyze(made[name].function) and cgf.verify(made[name])
        for k, record in enumerate(stages_of(made[name])):
            assert cgf.pipe(record, *REST[k:]).status == made[name].status
    assert cgf.verify(made["facet"]) and cgf.verify(made["bound"]) and len(cgf.table(made["space"])) > 2
    assert made["step"](made["chosen"]).budget == 5 and len(made["hom"](cgf.gmic()).breakpoints) == 5
    with pytest.raises(cgf.InputError, match="does not match the evidence"):
        cgf.table(made["edited"])
