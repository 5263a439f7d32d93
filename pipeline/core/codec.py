"""The kinds of document. A file can only name a kind that the running program has registered.

A record's fields as JSON, by their shapes: writing, reading, and the schema.

Values whose type no annotation tells, among them lists and maps of records. Each says in the document what it is.

Small words for the hand-written forms.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from pyrsistent import PClass, PMap, PSet, pmap, pset, pvector

from pipeline.core.field_types import (
    EXACT,
    Choice,
    Keyed,
    Many,
    Maybe,
    Plain,
    Row,
    Shape,
    checked,
    checked_fields,
    shapes_of,
)
from pipeline.core.kinds import Kind, all_kinds, kind_named, kind_with, load
from pipeline.core.pclass import declared_fields, fields_of, initial_fields
from pipeline.core.trust import StageResult, audited
from pipeline.errors import DocumentError, InputError, excerpt
from pipeline.exact import Algebraic, Number, show
from pipeline.exact.nodes import Node, require_known_version

Json: TypeAlias = dict[str, Any]


def kind_for(cls: type) -> Kind | None:
    """The kind that saves the instances of a class."""
    return kind_with("name", cls)


def kind_of(node: Node) -> Kind:
    """The kind of a document, if this release can read its version."""
    name = node["kind"].text()
    if (kind := kind_named(name)) is None:
        names = dict.fromkeys(kind.name for kind in all_kinds() if kind.name)
        raise node["kind"].damaged(
            f"should be one of {', '.join(names)}, but is {excerpt(name, 40)}; "
            "for a kind of your own, first import the module that registers it"
        )
    require_known_version(node, kind.version)
    return kind


def to_document(record: Any) -> Json:
    kind = kind_for(type(record))
    if kind is None:
        raise InputError(f"{excerpt(record)} has no saved form; the decorator `document` gives a PClass one")
    if kind.write:
        return {"kind": kind.name, "version": kind.version, **load(kind.write)(record)}
    if type(record) is not (cls := load(kind.record)):  # its other fields would be lost
        raise InputError(f"{type(record).__name__} extends {cls.__name__}, and needs a `document` of its own")
    return {"kind": kind.name, "version": kind.version, "fields": write_fields(record)}


def from_document(node: Node) -> Any:
    kind = kind_of(node)
    if kind.read:
        return load(kind.read)(node)
    fields, saved = node["fields"], node["version"].integer()
    if saved < kind.version:
        if kind.upgrade is None:
            raise DocumentError(
                f'this "{kind.name}" has the version {saved}; give `document` an upgrade to {kind.version}'
            )
        fields = Node(load(kind.upgrade)(fields.typed(dict, "an object"), saved), fields.path)
    record = read_fields(load(kind.record), fields)
    return node.built(lambda: audited(record)) if isinstance(record, StageResult) else record


_JSON_TYPES: dict[type, tuple[str, str]] = {
    int: ("integer", "an integer"),
    str: ("string", "text"),
    bool: ("boolean", "true or false"),
}
_NUMBER = {"type": "string", "pattern": "^(?:[-+*/(), 0-9x]|sqrt|CRootOf)+$"}


def write_fields(record: PClass) -> Json:
    shapes = shapes_of(type(record))
    fields = checked_fields(type(record), fields_of(record))
    return {name: _write(shapes[name], value) for name, value in fields.items()}


def read_fields(kind: type[PClass], node: Node) -> Any:
    shapes, fields = shapes_of(kind), {}
    for name, entry in node.entries():
        if name not in shapes:
            raise node.damaged(f"has {excerpt(name)}, which is no field of {kind.__name__}")
        fields[name] = _read(shapes[name], entry)
    return node.constructed(lambda: kind(**fields))


def fields_schema(kind: type[PClass], around: tuple[type, ...] = ()) -> Json:
    if kind in around:  # a record that holds records of its own class
        return {"type": "object"}
    fields, initial = declared_fields(kind), initial_fields(kind)
    return {
        "type": "object",
        "properties": {name: _schema(shape, (*around, kind)) for name, shape in shapes_of(kind).items()},
        "required": [name for name, declared in fields.items() if declared.mandatory and name not in initial],
        "additionalProperties": False,
    }


def _write(shape: Shape, value: Any) -> Any:
    match shape:
        case Maybe(item):
            return None if value is None else _write(item, value)
        case Row(items):
            return list(map(_write, items, value))
        case Many(_, item):
            return in_order(value, [_write(item, entry) for entry in value])
        case Keyed(_, key, item):
            return in_order(value, [[_write(key, k), _write(item, v)] for k, v in value.items()])
        case Plain(kind) if shape == EXACT or kind is float:
            return show(value)
        case Plain(kind) if issubclass(kind, PClass):
            return to_document(value) if kind_for(kind) else write_fields(value)
    return write_value(value[:] if isinstance(value, Sequence) and not kind_for(type(value)) else value)


def _read(shape: Shape, node: Node) -> Any:
    match shape:
        case Maybe(item):
            return None if node.value is None else _read(item, node)
        case Row(items):
            if len(entries := list(node)) != len(items):
                raise node.damaged(f"should hold {len(items)} entries, but holds {len(entries)}")
            return tuple(map(_read, items, entries))
        case Many(container, item):
            values = [_read(item, entry) for entry in node]
            return node.constructed(lambda: container(values))
        case Keyed(mapping, key, item):
            values = [(_read(key, k), _read(item, v)) for k, v in pairs(node)]
            return node.constructed(lambda: mapping(dict(values)))
        case Plain(kind) if shape == EXACT or kind is float:
            return read_float(node) if kind is float else node.number()
        case Plain(kind) if kind in _JSON_TYPES:
            return node.typed(kind, _JSON_TYPES[kind][1])
        case Plain(kind) if issubclass(kind, PClass):
            value = from_document(node) if kind_for(kind) else read_fields(kind, node)
        case _:
            value = read_value(node)
    return node.built(lambda: checked(shape, value))


def _schema(shape: Shape, around: tuple[type, ...]) -> Json:
    match shape:
        case Maybe(item):
            return {"anyOf": [{"type": "null"}, _schema(item, around)]}
        case Choice(values):
            return {"enum": list(map(write_value, values))}
        case Row(items):
            entries = [_schema(item, around) for item in items]
            return {"type": "array", "prefixItems": entries, "minItems": len(items), "maxItems": len(items)}
        case Many(_, item):
            return {"type": "array", "items": _schema(item, around)}
        case Keyed(_, key, item):
            return {"type": "array", "items": _schema(Row((key, item)), around)}
        case Plain(kind) if shape == EXACT or kind is float:
            return {"type": "string"} if kind is float else _NUMBER
        case Plain(kind) if kind in _JSON_TYPES:
            return {"type": _JSON_TYPES[kind][0]}
        case Plain(kind) if issubclass(kind, PClass):
            saved = kind_for(kind)
            if saved is None:
                return fields_schema(kind, around)
            description = f'A document of the kind "{saved.name}", which has a schema of its own.'
            return {"description": description, "type": "object", "required": ["kind", "version"]}
    return VALUE_SCHEMA


_LISTS: dict[str, Any] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}
_LISTS |= {"pvector": pvector, "pset": pset}
_MAPS: dict[str, Any] = {"dict": dict, "pmap": pmap}
VALUE_SCHEMA = {
    "description": "null, true, false, an integer, text, a number, a float, or a document of any kind.",
    "anyOf": [
        {"type": ["null", "boolean", "integer", "string"]},
        {"type": "object", "anyOf": [{"required": keys} for keys in (["number"], ["float"], ["kind", "version"])]},
    ],
}


def write_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (int, str)):
        return value
    if isinstance(value, (Fraction, Algebraic)):
        return {"number": show(value)}
    return {"float": repr(value)} if isinstance(value, float) else to_document(as_saved(value))


def read_value(node: Node) -> Any:
    if node.value is None or isinstance(node.value, (int, str)):
        return node.value
    if "kind" in node:
        return from_document(node)
    return read_float(node["float"]) if "float" in node else node["number"].number()


def read_float(node: Node) -> float:
    try:
        return float(node.text())
    except ValueError:
        raise node.damaged("should be a float, as text") from None


def as_saved(value: Any) -> Any:
    """A map or a stream that has no kind of its own is saved as a dict or a list."""
    if kind_for(type(value)) or isinstance(value, (str, bytes)):
        return value
    return dict(value) if isinstance(value, Mapping) else list(value) if isinstance(value, Iterable) else value


def in_order(collection: Any, entries: list[Any]) -> list[Any]:
    """The written entries of a collection. One without an order gets one, so that it always gives the same text."""
    return sorted(entries, key=json.dumps) if isinstance(collection, (set, frozenset, PSet, PMap)) else entries


def pairs(node: Node) -> list[list[Node]]:
    entries = [list(entry) for entry in node]
    if any(len(entry) != 2 for entry in entries):
        raise node.damaged("should hold pairs of a key and a value")
    return entries


def write_list(items: Any) -> Json:
    container = "pset" if isinstance(items, PSet) else "pvector"
    container = next(
        (name for name in ("list", "tuple", "set", "frozenset") if isinstance(items, _LISTS[name])), container
    )
    return {"as": container, "items": in_order(items, list(map(write_value, items)))}


def write_map(mapping: Any) -> Json:
    entries = [[write_value(key), write_value(value)] for key, value in mapping.items()]
    return {"as": "dict" if isinstance(mapping, dict) else "pmap", "items": in_order(mapping, entries)}


def read_list(node: Node) -> Any:
    container, items = _LISTS[node["as"].one_of(*_LISTS)], list(map(read_value, node["items"]))
    return node.constructed(lambda: container(items))


def read_map(node: Node) -> Any:
    container, entries = _MAPS[node["as"].one_of(*_MAPS)], [list(map(read_value, e)) for e in pairs(node["items"])]
    mapping = node.constructed(lambda: container(dict(entries)))
    if len(mapping) < len(entries):
        raise node["items"].damaged("should hold each key once")
    return mapping


def _container_schema(containers: Iterable[str], item: Json) -> Json:
    properties = {"as": {"enum": list(containers)}, "items": {"type": "array", "items": item}}
    return {"properties": properties, "required": ["as", "items"]}


def list_schema() -> Json:
    return _container_schema(_LISTS, VALUE_SCHEMA)


def map_schema() -> Json:
    return _container_schema(_MAPS, {"type": "array", "items": VALUE_SCHEMA, "minItems": 2, "maxItems": 2})


def texts(numbers: Iterable[Number]) -> list[str]:
    return list(map(show, numbers))


def text_rows(rows: Iterable[Iterable[Number]]) -> list[list[str]]:
    return list(map(texts, rows))


def remembering_rows() -> Callable[[Iterable[Iterable[Number]]], list[list[str]]]:
    """`text_rows` for one record, whose steps hold the same few numbers again and again, and keep them alive."""
    known: dict[int, str] = {}
    return lambda rows: [[known.get(id(x)) or known.setdefault(id(x), show(x)) for x in row] for row in rows]


def text_or_none(x: Number | None) -> str | None:
    return None if x is None else show(x)


def present(**fields: Any) -> Json:
    return {key: value for key, value in fields.items() if value is not None and value != []}
