"""Every use of pyrsistent's private attributes. tests/core/test_pclass.py fails if a new release changes them."""

from functools import cache
from typing import Any

from pyrsistent import PClass, field

_new, _assign = object.__new__, object.__setattr__
_UNSET: object = field().initial


def assemble[R: PClass](cls: type[R], /, **fields: Any) -> R:
    """Build a record from all its fields, without checks. The stages build thousands from data that is known valid."""
    record = _new(cls)
    for name, value in fields.items():
        _assign(record, name, value)
    _assign(record, "_pclass_frozen", True)
    return record


def declared_fields(cls: type[PClass]) -> dict[str, Any]:
    """What `field(...)` gave for each field of a class, by name."""
    return cls._pclass_fields  # type: ignore[attr-defined,no-any-return]


def fields_of(record: PClass) -> dict[str, Any]:
    """The value of each field that is set."""
    return {name: getattr(record, name) for name in declared_fields(type(record)) if hasattr(record, name)}


@cache
def initial_fields(cls: type[PClass]) -> dict[str, Any]:
    """The initial value of each field that has one."""
    initials = {name: declared.initial for name, declared in declared_fields(cls).items()}
    return {name: value() if callable(value) else value for name, value in initials.items() if value is not _UNSET}


def edited_fields(arguments: dict[str, Any]) -> set[str] | None:
    """Among the arguments of a constructor, the fields that `set` or an evolver changed; None in a plain call."""
    return arguments.get("_factory_fields")


def without_pyrsistent_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments of a constructor that are fields. `set` and an evolver pass options of their own beside them."""
    return {name: value for name, value in arguments.items() if name not in ("_factory_fields", "ignore_extra")}


def unedited(fields: dict[str, Any]) -> dict[str, Any]:
    """The arguments with which `set` would call a constructor, if none of these fields had changed."""
    return fields | {"_factory_fields": set()}
