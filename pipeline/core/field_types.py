"""What a field may hold, as its annotation says. Constructors check by it, and documents are written by it."""

from __future__ import annotations

import typing
from collections import abc
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeAlias, Union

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

from pipeline.core.pclass import declared_fields
from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic, to_number


class Plain(NamedTuple):
    """An instance of a class. `Fraction` stands for any exact number, and `object` for anything."""

    kind: type


class Choice(NamedTuple):
    values: tuple[Any, ...]


class Row(NamedTuple):
    """A tuple of a fixed length."""

    items: tuple[Shape, ...]


class Many(NamedTuple):
    container: Callable[[Iterable[Any]], Any]
    item: Shape


class Keyed(NamedTuple):
    container: Callable[[dict[Any, Any]], Any]
    key: Shape
    item: Shape


class Maybe(NamedTuple):
    item: Shape


class Either(NamedTuple):
    options: tuple[Shape, ...]


Shape: TypeAlias = Plain | Choice | Row | Many | Keyed | Maybe | Either
ANYTHING, EXACT = Plain(object), Plain(Fraction)

_COLLECTIONS: dict[Any, Any] = {tuple: tuple, list: list, set: set, frozenset: frozenset, abc.Sequence: tuple}
_COLLECTIONS |= {PVector: pvector, hints.PVector: pvector, PSet: pset, hints.PSet: pset}
_MAPS: dict[Any, Any] = {dict: dict, abc.Mapping: pmap, PMap: pmap, hints.PMap: pmap}
_DESCRIPTIONS = {str: "text", int: "an integer", bool: "True or False", float: "a float"}


@cache
def shapes_of(kind: type[PClass]) -> dict[str, Shape]:
    """The shape of each field: from its annotation, else from the `type` that it was declared with."""
    try:
        annotations = typing.get_type_hints(kind, localns={"Algebraic": Algebraic, kind.__name__: kind})
    except NameError as error:
        raise InputError(f"an annotation of {kind.__name__} cannot be resolved: {error}") from None
    shapes = {}
    for name, declared in declared_fields(kind).items():
        shape = _shape(annotations[name]) if name in annotations else _union(declared.type)
        is_optional = declared.initial is None and not isinstance(shape, Maybe) and shape != ANYTHING
        shapes[name] = Maybe(shape) if is_optional else shape
    return shapes


def _shape(annotation: Any) -> Shape:
    origin, arguments = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if origin in (Union, UnionType):
        return _union(arguments)
    if origin is Literal:
        return Choice(arguments)
    if origin is tuple and arguments and arguments[-1] is not ...:
        return Row(tuple(map(_shape, arguments)))
    if origin in _COLLECTIONS:
        return Many(_COLLECTIONS[origin], _union(arguments[:1]))
    if origin in _MAPS:
        return Keyed(_MAPS[origin], _union(arguments[:1]), _union(arguments[1:]))
    if origin is Any or not isinstance(origin, type):
        return ANYTHING
    if issubclass(origin, (CheckedPVector, CheckedPSet)):  # what pvector_field and pset_field declare
        return Many(origin, _union(getattr(origin, "__type__", ())))
    if issubclass(origin, CheckedPMap):
        return Keyed(origin, *(_union(getattr(origin, part, ())) for part in ("__key_type__", "__value_type__")))
    return EXACT if origin is Algebraic else Plain(origin)


def _union(annotations: Any) -> Shape:
    given = annotations if isinstance(annotations, (tuple, set, list)) else [annotations]
    options = tuple(dict.fromkeys(_shape(a) for a in given if a is not NoneType))
    if not options or ANYTHING in options:
        return ANYTHING
    shape = options[0] if len(options) == 1 else Either(options)
    return Maybe(shape) if NoneType in given else shape


def checked(shape: Shape, value: Any) -> Any:
    """The value in the form that the shape holds: numbers exact, and collections of the right type."""
    match shape:
        case Plain(kind):
            return _instance(kind, value)
        case Maybe(item):
            return None if value is None else checked(item, value)
        case Choice(values):
            if any(type(value) is type(choice) and value == choice for choice in values):
                return value
            raise InputError(f"should be one of {', '.join(map(repr, values))}, but is {excerpt(value)}")
        case Row(items):
            entries = _entries(value)
            if len(entries) != len(items):
                raise InputError(f"should have {len(items)} entries, but is {excerpt(value)}")
            return tuple(map(checked, items, entries))
        case Many(container, item):
            return container([checked(item, entry) for entry in _entries(value)])
        case Keyed(container, key, item):
            if not isinstance(value, Mapping):
                raise InputError(f"should be a mapping, but is {excerpt(value)}")
            return container({checked(key, k): checked(item, v) for k, v in value.items()})
        case Either(options):
            return _any_of(options, value)


def _instance(kind: type, value: Any) -> Any:
    if kind is Fraction:
        try:
            return to_number(value)
        except InputError as error:
            raise type(error)(f"should be a number, but {error}") from None
    if isinstance(value, (bool, np.bool_)):
        if kind in (bool, object):
            return bool(value)
    elif kind is int and isinstance(value, Real) and (isinstance(value, Integral) or value % 1 == 0):
        return int(value)  # type: ignore[call-overload]
    elif kind is float and isinstance(value, Real):
        return float(value)
    elif isinstance(value, kind):
        return value
    raise InputError(f"should be {_DESCRIPTIONS.get(kind) or 'a ' + kind.__name__}, but is {excerpt(value)}")


def _entries(value: Any) -> list[Any]:
    if isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable):
        raise InputError(f"should be a list, but is {excerpt(value)}")
    return list(value)


def _any_of(options: tuple[Shape, ...], value: Any) -> Any:
    # A value that fits as it is must not be converted: the text "1/2" stays text where text is allowed.
    if any(isinstance(option, Plain) and type(value) is option.kind for option in options):
        return value
    complaints = []
    for option in options:
        try:
            return checked(option, value)
        except InputError as complaint:
            complaints.append(complaint)
    names = sorted(option.kind.__name__ for option in options if isinstance(option, Plain))
    if len(names) < len(options):  # what is wrong within a collection says more than the list of types
        raise next(error for error, option in zip(complaints, options) if not isinstance(option, Plain))
    raise InputError(f"should be one of {', '.join(names)}, but is {excerpt(value)}")


def checked_fields(kind: type[PClass], fields: Mapping[str, Any]) -> dict[str, Any]:
    """The given fields of a record, each checked. An error names the record and the field."""
    shapes, result = shapes_of(kind), {}
    for name, value in fields.items():
        if name not in shapes:
            known = ", ".join(name for name in shapes if name[0] != "_")
            raise InputError(f"{kind.__name__} has no field {excerpt(name)}; it has {known}")
        try:
            result[name] = checked(shapes[name], value)
        except InputError as error:
            raise type(error)(f"in {kind.__name__}.{name}, a value {error}") from None
    return result
