"""All that we use of pyrsistent's private parts. tests/core/test_pclass.py fails if a release changes them."""

from functools import cache
from typing import Any, TypeVar

from pyrsistent import PClass, field

R = TypeVar("R", bound=PClass)
_new, _assign = object.__new__, object.__setattr__
_UNSET: object = field().initial


def assemble(kind: type[R], /, **fields: Any) -> R:
    """A record from every field, unchecked. The stages make thousands of records from checked data."""
    record = _new(kind)
    for name, value in fields.items():
        _assign(record, name, value)
    _assign(record, "_pclass_frozen", True)
    return record


def declared_fields(kind: type[PClass]) -> dict[str, Any]:
    """What `field(...)` gave for each field of a class, by name."""
    return kind._pclass_fields  # type: ignore[attr-defined,no-any-return]


def fields_of(record: PClass) -> dict[str, Any]:
    """The value of each field that is set."""
    return {name: getattr(record, name) for name in declared_fields(type(record)) if hasattr(record, name)}


@cache
def initial_fields(kind: type[PClass]) -> dict[str, Any]:
    """The fields that have an initial value, with it."""
    initials = {name: declared.initial for name, declared in declared_fields(kind).items()}
    return {name: value() if callable(value) else value for name, value in initials.items() if value is not _UNSET}


def edited_fields(arguments: dict[str, Any]) -> set[str] | None:
    """Among the arguments of a constructor, the fields that `set` or an evolver changed; None in a plain call."""
    return arguments.get("_factory_fields")
