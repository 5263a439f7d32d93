"""A record's fields as JSON, by their shapes: writing, reading, and the schema."""

from typing import Any

from pyrsistent import PClass

from pipeline.documents.kinds import Json, from_document, kind_for, to_document
from pipeline.documents.nodes import Node
from pipeline.documents.values import VALUE_SCHEMA, in_order, pairs, read_float, read_value, write_value
from pipeline.errors import excerpt
from pipeline.exact import show
from pipeline.records.orbits.copies import Copies
from pipeline.records.pclass import declared_fields, fields_of, initial_fields
from pipeline.records.shapes import (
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
    return write_value(value[:] if isinstance(value, Copies) else value)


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
