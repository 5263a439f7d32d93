"""Values whose type no annotation tells, among them lists and maps of records. Each says in the document what it is."""

import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from pyrsistent import PMap, PSet, pmap, pset, pvector

from pipeline.documents.kinds import Json, Kind, from_document, kind_for, register, to_document
from pipeline.documents.nodes import Node
from pipeline.exact import Algebraic, show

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


def _write_list(items: Any) -> Json:
    container = "pset" if isinstance(items, PSet) else "pvector"
    container = next(
        (name for name in ("list", "tuple", "set", "frozenset") if isinstance(items, _LISTS[name])), container
    )
    return {"as": container, "items": in_order(items, list(map(write_value, items)))}


def _write_map(mapping: Any) -> Json:
    entries = [[write_value(key), write_value(value)] for key, value in mapping.items()]
    return {"as": "dict" if isinstance(mapping, dict) else "pmap", "items": in_order(mapping, entries)}


def _read_list(node: Node) -> Any:
    container, items = _LISTS[node["as"].one_of(*_LISTS)], list(map(read_value, node["items"]))
    return node.constructed(lambda: container(items))


def _read_map(node: Node) -> Any:
    container, entries = _MAPS[node["as"].one_of(*_MAPS)], [list(map(read_value, e)) for e in pairs(node["items"])]
    mapping = node.constructed(lambda: container(dict(entries)))
    if len(mapping) < len(entries):
        raise node["items"].damaged("should hold each key once")
    return mapping


def _schema(containers: Iterable[str], item: Json) -> Json:
    properties = {"as": {"enum": list(containers)}, "items": {"type": "array", "items": item}}
    return {"properties": properties, "required": ["as", "items"]}


_PAIR = {"type": "array", "items": VALUE_SCHEMA, "minItems": 2, "maxItems": 2}
_LIST_TYPES: tuple[type, ...] = (list, tuple, set, frozenset, type(pvector()), PSet)
register(Kind("list", _LIST_TYPES, 1, _write_list, _read_list, lambda: _schema(_LISTS, VALUE_SCHEMA)))
register(Kind("map", (dict, PMap), 1, _write_map, _read_map, lambda: _schema(_MAPS, _PAIR)))
