import json
import math
import sys
from fractions import Fraction as F
from typing import Literal

import pytest
from jsonschema import Draft202012Validator
from pyrsistent import PClass, field, pmap, pmap_field, pset, pvector, pvector_field

import pipeline as cgf
from tests.support.specimens import verdict_of


class Note(PClass):
    text = field(type=str)


@cgf.document("test.study")
class Study(PClass):
    verdict: cgf.Verdict = field(mandatory=True)
    kind: Literal["small", "large"] = field(initial="small")
    share: F | None = field(initial=None)
    spans: tuple[tuple[F, F], ...] = field(initial=())
    note: Note = field()
    count = field(type=int, invariant=lambda n: (n >= 0, "a count is not negative"))
    seconds = field(type=float)
    faces = pvector_field(cgf.Face)
    by_name = pmap_field(str, F)
    anything = field()


def study(function):
    verdict = cgf.analyze(function)
    return Study(
        verdict=verdict,
        share=cgf.sqrt(2),
        spans=verdict.covering.uncovered,
        note=Note(text="<b>"),
        count=3,
        seconds=math.inf,
        faces=verdict.faces.maximal(),
        by_name={"f": verdict.f},
        anything=(F(1, 2), "1/2", None, pset([1, 2]), verdict.covering.moves),
    )


def test_a_users_record_saves_and_follows_its_schema():
    record = study(cgf.drlm_not_extreme_1())
    text, schema = cgf.to_json(record), cgf.json_schema(Study)
    Draft202012Validator.check_schema(schema)
    assert cgf.from_json(text) == record and Draft202012Validator(schema).is_valid(json.loads(text))
    assert not Draft202012Validator(schema).is_valid(json.loads(text.replace('"count": 3', '"count": "3"')))
    bare = Study(verdict=record.verdict)
    assert cgf.from_json(cgf.to_json(bare)) == bare


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"count": 3', '"count": -3', "not negative"),
        ('"count": 3', '"count": true', "count should be an integer"),
        ('"count"', '"cont"', "no field of Study"),
        ('"small"', '"huge"', "one of 'small'"),
        ('"kind": "verdict"', '"kind": "function"', "has no"),
        ('"test.study"', '"antigravity.Study"', "first import the module"),
    ],
)
def test_a_damaged_one_is_named_and_nothing_is_imported(old, new, cause):
    with pytest.raises(cgf.DocumentError, match=cause):
        cgf.from_json(cgf.to_json(study(cgf.gmic())).replace(old, new))
    assert "antigravity" not in sys.modules


def test_versions():
    def defined(version, name, **options):
        return cgf.document("test.size", version, **options)(type("Size", (PClass,), {name: field(type=int)}))

    old = cgf.to_json(defined(1, "n")(n=2))
    new = defined(2, "order", upgrade=lambda fields, version: {"order": fields["n"]})
    assert cgf.from_json(old) == new(order=2)
    text = cgf.to_json(new(order=2))
    defined(1, "n")
    with pytest.raises(cgf.DocumentError, match="newer"):
        cgf.from_json(text)


def test_our_kinds_cannot_be_taken():
    with pytest.raises(cgf.InputError, match="already belongs"):
        cgf.document("verdict")(Note)
    with pytest.raises(cgf.InputError, match="no saved form"):
        cgf.to_json([Note(text="")])


def test_parts_lists_and_maps_save():
    verdict = verdict_of("discontinuous")
    covering, system, h = verdict.covering, verdict.system, cgf.gmic()
    parts = [*covering.components, *covering.moves, *covering.steps, system.g, *system.unknowns, *system.equations]
    parts += [verdict.complex.vertex(0, 0), verdict_of("not_subadditive").witness, cgf.verify(verdict)]
    parts += [cgf.continuous_cut_generating_function_from_group_function(verdict.function), cgf.Failure(reason="")]
    for value in [*parts, parts, (h, h), pvector([h]), {"a": h, F(1, 2): [verdict]}, pmap({"b": h, "a": h}), []]:
        loaded = cgf.from_json(cgf.to_json(value))
        assert loaded == value and type(loaded) is type(value)
    assert cgf.from_json(cgf.to_json(cgf.analyze_many([h], jobs=1))) == [cgf.analyze(h)]
