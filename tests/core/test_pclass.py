"""The private parts of pyrsistent that `pipeline.records.pclass` leans on."""

import pytest
from pyrsistent import PClass, field

from pipeline.core.pclass import assemble, declared_fields, edited_fields, fields_of, initial_fields


class Pair(PClass):
    first = field(type=int, mandatory=True)
    second = field(initial=2)
    third = field()


def test_an_assembled_record_is_a_constructed_one():
    record, built = assemble(Pair, first=1, second=2), Pair(first=1)
    assert record == built and hash(record) == hash(built) and record.set(second=3) == Pair(first=1, second=3)
    assert {name for name in Pair.__slots__ if hasattr(record, name)} == {
        name for name in Pair.__slots__ if hasattr(built, name)
    }
    with pytest.raises(AttributeError):
        record.first = 5


def test_fields_are_listed_with_what_was_declared():
    first, second, _ = declared_fields(Pair).values()
    assert (set(first.type), first.mandatory, second.initial) == ({int}, True, 2)
    assert fields_of(Pair(first=1)) == {"first": 1, "second": 2}
    assert initial_fields(Pair) == {"second": 2}


def test_a_constructor_learns_which_fields_were_set():
    seen = []

    class Spy(Pair):
        def __new__(cls, **arguments):
            seen.append(edited_fields(arguments))
            return super().__new__(cls, **arguments)

    Spy(first=1).set(second=3).evolver().set("first", 4).persistent()
    assert seen == [None, {"second"}, {"first"}]
