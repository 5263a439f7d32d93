"""The types of a record's fields, parsed from their annotations.

A constructor checks and converts its arguments by these types, and codec.py derives each field's saved form from them.
"""

import typing
from collections import abc
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeAliasType

import numpy as np
from pyrsistent import (
    CheckedPMap,
    CheckedPSet,
    CheckedPVector,
    PClass,
    PMap,
    PSet,
    PVector,
    pmap,
    pset,
    pvector,
    typing as hints,
)

from pipeline.core.kinds import all_kinds, load
from pipeline.core.pclass import declared_fields, initial_fields, unedited
from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic, to_number


class Instance(NamedTuple):
    """An instance of a class. `Fraction` stands for any exact number, and `object` for anything."""

    cls: type


class Choice(NamedTuple):
    """One of the values of a `Literal`."""

    values: tuple[Any, ...]


class FixedTuple(NamedTuple):
    """A tuple of a fixed length."""

    items: tuple[FieldType, ...]


class CollectionOf(NamedTuple):
    """Any number of items of one type. `container` builds the collection from them."""

    container: Callable[[Iterable[Any]], Any]
    item: FieldType


class MappingOf(NamedTuple):
    """A mapping. `container` builds it from a dict."""

    container: Callable[[dict[Any, Any]], Any]
    key: FieldType
    item: FieldType


class OrNone(NamedTuple):
    """A value of a type, or None."""

    item: FieldType


class Either(NamedTuple):
    """A value of one of several types."""

    options: tuple[FieldType, ...]


type FieldType = Instance | Choice | FixedTuple | CollectionOf | MappingOf | OrNone | Either
ANYTHING, EXACT = Instance(object), Instance(Fraction)

_COLLECTIONS: dict[Any, Any] = {tuple: tuple, list: list, set: set, frozenset: frozenset, abc.Sequence: tuple}
_COLLECTIONS |= {PVector: pvector, hints.PVector: pvector, PSet: pset, hints.PSet: pset}
_MAPS: dict[Any, Any] = {dict: dict, abc.Mapping: pmap, PMap: pmap, hints.PMap: pmap}
_DESCRIPTIONS = {str: "text", int: "an integer", bool: "True or False", float: "a float"}


@cache
def field_types(cls: type[PClass]) -> dict[str, FieldType]:
    """The type of each field: from its annotation, else from the `type` that it was declared with."""
    try:
        annotations = typing.get_type_hints(cls, localns={"Algebraic": Algebraic, cls.__name__: cls})
    except NameError as error:
        raise InputError(f"an annotation of {cls.__name__} cannot be resolved: {error}") from None
    types = {}
    for name, declared in declared_fields(cls).items():
        field_type = _from_annotation(annotations[name]) if name in annotations else _union(declared.type)
        is_optional = declared.initial is None and not isinstance(field_type, OrNone) and field_type != ANYTHING
        types[name] = OrNone(field_type) if is_optional else field_type
    return types


def _from_annotation(annotation: Any) -> FieldType:
    # A user's `type` alias allows anything: the documents that hold such a field were saved in that form.
    if isinstance(annotation, TypeAliasType) and str(annotation.__module__).startswith("pipeline."):
        return _from_annotation(annotation.__value__)
    origin, arguments = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if origin is UnionType:
        return _union(arguments)
    if origin is Literal:
        return Choice(arguments)
    if origin is tuple and arguments and arguments[-1] is not ...:
        return FixedTuple(tuple(map(_from_annotation, arguments)))
    if origin in _COLLECTIONS:
        return CollectionOf(_COLLECTIONS[origin], _union(arguments[:1]))
    if origin in _MAPS:
        return MappingOf(_MAPS[origin], _union(arguments[:1]), _union(arguments[1:]))
    if origin is Any or not isinstance(origin, type):
        return ANYTHING
    if issubclass(origin, (CheckedPVector, CheckedPSet)):  # what pvector_field and pset_field declare
        return CollectionOf(origin, _union(getattr(origin, "__type__", ())))
    if issubclass(origin, CheckedPMap):
        return MappingOf(origin, *(_union(getattr(origin, part, ())) for part in ("__key_type__", "__value_type__")))
    return EXACT if origin is Algebraic else Instance(origin)


def _union(annotations: Any) -> FieldType:
    given = annotations if isinstance(annotations, (tuple, set, list)) else [annotations]
    options = tuple(dict.fromkeys(_from_annotation(a) for a in given if a is not NoneType))
    if not options or ANYTHING in options:
        return ANYTHING
    field_type = options[0] if len(options) == 1 else Either(options)
    return OrNone(field_type) if NoneType in given else field_type


def checked(field_type: FieldType, value: Any) -> Any:
    """The value converted to the type, with exact numbers and the declared collections; or `InputError`."""
    match field_type:
        case Instance(cls):
            return _instance(cls, value)
        case OrNone(item):
            return None if value is None else checked(item, value)
        case Choice(values):
            if any(type(value) is type(choice) and value == choice for choice in values):
                return value
            raise InputError(f"should be one of {', '.join(map(repr, values))}, but is {excerpt(value)}")
        case FixedTuple(items):
            entries = _entries(value)
            if len(entries) != len(items):
                raise InputError(f"should have {len(items)} entries, but is {excerpt(value)}")
            return tuple(map(checked, items, entries))
        case CollectionOf(container, item):
            return container([checked(item, entry) for entry in _entries(value)])
        case MappingOf(container, key, item):
            if not isinstance(value, Mapping):
                raise InputError(f"should be a mapping, but is {excerpt(value)}")
            return container({checked(key, k): checked(item, v) for k, v in value.items()})
        case Either(options):
            return _any_of(options, value)


def _instance(cls: type, value: Any) -> Any:
    if cls is Fraction:
        try:
            return to_number(value)
        except InputError as error:
            raise type(error)(f"should be a number, but {error}") from None
    if isinstance(value, (bool, np.bool_)):
        if cls in (bool, object):
            return bool(value)
    elif cls is int and isinstance(value, Real) and (isinstance(value, Integral) or value % 1 == 0):
        return int(value)  # type: ignore[call-overload]
    elif cls is float and isinstance(value, Real):
        return float(value)
    elif isinstance(value, cls):
        return value
    raise InputError(f"should be {_DESCRIPTIONS.get(cls) or 'a ' + cls.__name__}, but is {excerpt(value)}")


def _entries(value: Any) -> list[Any]:
    if isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable):
        raise InputError(f"should be a list, but is {excerpt(value)}")
    return list(value)


def _any_of(options: tuple[FieldType, ...], value: Any) -> Any:
    # A value that fits as it is must not be converted: the text "1/2" stays text where text is allowed.
    if any(isinstance(option, Instance) and type(value) is option.cls for option in options):
        return value
    errors = []
    for option in options:
        try:
            return checked(option, value)
        except InputError as error:
            errors.append(error)
    names = sorted(option.cls.__name__ for option in options if isinstance(option, Instance))
    if len(names) < len(options):  # an error inside a collection is more helpful than the list of types
        raise next(error for error, option in zip(errors, options) if not isinstance(option, Instance))
    raise InputError(f"should be one of {', '.join(names)}, but is {excerpt(value)}")


def checked_fields(cls: type[PClass], fields: Mapping[str, Any]) -> dict[str, Any]:
    """The given fields of a record, each checked. An error names the record and the field."""
    types, result = field_types(cls), {}
    for name, value in fields.items():
        if name not in types:
            known = ", ".join(name for name in types if name[0] != "_")
            raise InputError(f"{cls.__name__} has no field {excerpt(name)}; it has {known}")
        try:
            result[name] = checked(types[name], value)
        except InputError as error:
            raise type(error)(f"in {cls.__name__}.{name}, a value {error}") from None
    return result


def created(cls: type[PClass], fields: Any, ignore_extra: bool = False) -> Any:
    """The record of a mapping of its fields, in which each record that it holds may be such a mapping too."""
    if isinstance(fields, cls):
        return fields
    if not isinstance(fields, Mapping):
        raise InputError(f"{cls.__name__}.create takes a mapping of its fields, and not {excerpt(fields)}")
    types = field_types(cls)
    if not ignore_extra:
        checked_fields(cls, {name: None for name in fields if name not in types})  # refuses the first of them
    given = {name: _nested(types[name], value, ignore_extra) for name, value in fields.items() if name in types}
    return cls(**unedited(completed(cls, given)))


def completed(cls: type[PClass], fields: dict[str, Any]) -> dict[str, Any]:
    """The given fields, and the initial value of each other one. `InputError` names those that have none."""
    given = initial_fields(cls) | fields
    if missing := [name for name in declared_fields(cls) if name not in given]:
        raise InputError(f"{cls.__name__} needs {' and '.join(missing)}")
    return given


def _nested(field_type: FieldType, value: Any, ignore_extra: bool) -> Any:
    """The value of a field, with a record for each mapping that stands where the type allows one."""
    match field_type:
        case OrNone(item):
            return _nested(item, value, ignore_extra)
        case CollectionOf(_, item) if isinstance(value, (tuple, list)):
            return [_nested(item, entry, ignore_extra) for entry in value]
        case Instance() | Either() if type(value) is dict:
            options = field_type.options if isinstance(field_type, Either) else [field_type]
            cls = _class_with(set(value), tuple(option.cls for option in options if isinstance(option, Instance)))
            return created(cls, value, ignore_extra) if cls else value
    return value


def _class_with(names: set[str], bases: tuple[type, ...]) -> type[PClass] | None:
    """Of these classes and their subclasses, the one whose fields fit the names best. `serialize` gives no class."""
    declared = [cls for cls in bases if issubclass(cls, PClass)]
    known = [cls for cls in (load(kind.record) for kind in all_kinds()) if issubclass(cls, PClass)]
    if not declared:  # where anything is allowed, a mapping may be meant as one
        return next((cls for cls in known if issubclass(cls, bases) and set(declared_fields(cls)) == names), None)

    def misfit(cls: type[PClass]) -> int:
        fields = set(declared_fields(cls))
        return len(names - fields) + len(fields - names - set(initial_fields(cls)))

    classes = [*(cls for cls in known if issubclass(cls, tuple(declared))), *declared]
    return min(classes, key=lambda cls: (misfit(cls), len(declared_fields(cls))))
