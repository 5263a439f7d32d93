"""What records inherit from pyrsistent works, on every saved sample and on every record inside one."""

import inspect
import pydoc
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

import pipeline as cgf
from pipeline.core.pclass import fields_of
from pipeline.core.record import Record

SAMPLES = sorted((Path(__file__).parents[1] / "samples").glob("v*/*.json"))


def records_in(value):
    if isinstance(value, Record):
        yield value
        value = tuple(fields_of(value).values())
    for part in value[:20] if isinstance(value, tuple) else ():
        yield from records_in(part)


@cache
def one_of_each_shape():
    """A record for each class, and each combination of the classes of its fields."""
    records = (record for path in SAMPLES for record in records_in(cgf.from_json(path.read_text(encoding="utf-8"))))
    return list({(type(r), *map(type, fields_of(r).values())): r for r in records}.values())


def test_create_undoes_serialize():
    assert len(one_of_each_shape()) > 50
    for record in one_of_each_shape():
        cls, fields = type(record), record.serialize()
        assert cls.create(fields) == cls.create(fields | {"extra": 1}, ignore_extra=True) == record, cls
        assert cls.create(record) is record
        with pytest.raises(cgf.InputError, match="extra"):
            cls.create(fields | {"extra": 1})


def test_set_evolver_transform_and_remove():
    for record in one_of_each_shape():
        for name, value in fields_of(record).items():
            if name != "slopes":  # they follow from the other fields
                assert record.set(name, value) == record.transform([name], lambda same: same) == record
                assert record.evolver().remove(name).set(name, value).persistent() == record
            with suppress(cgf.InputError):  # the record may need this field
                assert type(record.remove(name)) is type(record)


def test_a_created_result_goes_on_and_is_audited():
    verdict = cgf.analyze(cgf.not_extreme_1())
    fields = verdict.covering.serialize()
    assert cgf.pipe(cgf.Covering.create(fields), cgf.build_symbolic_system, cgf.solve) == verdict
    with pytest.raises(cgf.InputError):
        cgf.build_symbolic_system(cgf.Covering.create(fields | {"components": fields["components"][:1]}))


def test_help_shows_the_fields():
    assert str(inspect.signature(cgf.Component)) == "(*, intervals=(), slope)"
    classes = [cls for cls in map(cgf.__getattr__, cgf.__all__) if isinstance(cls, type) and issubclass(cls, Record)]
    assert len(classes) > 20 and [cls for cls in classes if "_factory_fields" in pydoc.render_doc(cls)] == []
