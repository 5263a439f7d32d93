"""Converts records to JSON objects and back, by the form of their kind.

A document is an object with a "kind" and a "version". A kind that declares no form saves each field under "fields", in
the form that the field's annotation gives. A value without a useful annotation says in the document what type it has.
A document can name only kinds that are declared, so loading one never imports or runs code of its choice.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from pyrsistent import PClass, PMap, PSet, pmap, pset, pvector

from pipeline.core.field_types import (
    Choice,
    CollectionOf,
    FieldType,
    FixedTuple,
    Instance,
    MappingOf,
    OrNone,
    checked,
    checked_fields,
    field_types,
)
from pipeline.core.forms import (
    BOOLEAN,
    INLINE_NUMBER,
    INTEGER,
    TEXT,
    Form,
    Json,
    Key,
    Object,
    Scope,
    defined,
    list_of,
    nullable,
    object_schema,
    one_of,
    tuple_of,
    with_keys,
)
from pipeline.core.kinds import Kind, all_kinds, kind_named, kind_with, load
from pipeline.core.pclass import declared_fields, fields_of, initial_fields
from pipeline.core.trust import StageResult, audited
from pipeline.errors import DocumentError, InputError, excerpt
from pipeline.exact import Algebraic, show
from pipeline.exact.nodes import Node, require_known_version

_AUDITS_ON_LOADING = ContextVar("audits_on_loading", default=True)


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


def form_of(kind: Kind) -> Form:
    """The form of a kind's documents, apart from their "kind" and "version"."""
    form: Form = load(kind.form) if kind.form else _default_form(load(kind.record), kind.version, kind.upgrade)
    return form


def to_document(record: Any) -> Json:
    """The document of a record, as a JSON object."""
    kind = kind_for(type(record))
    if kind is None:
        raise InputError(f"{excerpt(record)} has no saved form; the decorator `document` gives a PClass one")
    form = form_of(kind)
    written = form.write(record)
    return {"kind": kind.name, "version": form.version(written) or kind.version, **written}


def from_document(node: Node) -> Any:
    """The record that a document holds."""
    return form_of(kind_of(node)).read(node)


def unaudited_from_document(node: Node) -> Any:
    """The record of a document in the default form, with its claims left for the caller, a `check`, to test."""
    token = _AUDITS_ON_LOADING.set(False)
    try:
        return from_document(node)
    finally:
        _AUDITS_ON_LOADING.reset(token)


def document_schema(name: str, version: int, form: Form) -> Json:
    """The self-contained JSON Schema of one version of the documents of a kind."""
    scope = Scope(version, {})
    body = with_keys(form.schema(scope), kind={"const": name}, version={"const": version})
    return standalone_schema(f"{name}, version {version}", body, scope)


def standalone_schema(title: str, body: Json, scope: Scope) -> Json:
    """A schema with its header, and with the definitions that it refers to."""
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"cgf-pipeline: {title}"}
    schema = header | body | ({"$defs": scope.definitions} if scope.definitions else {})
    return dict(json.loads(json.dumps(schema)))  # a deep copy, since the forms share their parts


def embedded(*names: str, in_version_2: Sequence[str] = ()) -> Form:
    """A document of one of these kinds inside another. It has no "version", since it shares that of the outer one."""

    def write(record: Any) -> Json:
        document = to_document(record)
        del document["version"]
        return document

    def form_named(name: str) -> Form:
        kind = kind_named(name)
        assert kind is not None
        return form_of(kind)

    def reference(name: str, scope: Scope) -> Json:
        form = form_named(name)
        tagged = Form(form.write, form.read, lambda scope: with_keys(form.schema(scope), kind={"const": name}))
        return defined(name, tagged).schema(scope)

    def schema(scope: Scope) -> Json:
        options = [reference(name, scope) for name in names if scope.version > 1 or name not in in_version_2]
        return {"oneOf": options} if len(options) > 1 else options[0]

    return Form(write, lambda node: form_named(node["kind"].one_of(*names)).read(node), schema)


@cache
def _default_form(cls: type[PClass], version: int, upgrade: Any) -> Form:
    """Each field of the class under "fields". Loading upgrades an older version, and audits a `StageResult`."""

    def write(record: PClass) -> Json:
        if type(record) is not cls:  # the fields that the subclass adds would be lost
            raise InputError(f"{type(record).__name__} extends {cls.__name__}, and needs a `document` of its own")
        return {"fields": _fields_form(cls).write(record)}

    def read(node: Node) -> Any:
        fields, saved = node["fields"], node["version"].integer()
        if saved < version:
            if upgrade is None:
                raise DocumentError(
                    f'this "{node["kind"].text()}" has the version {saved}; give `document` an upgrade to {version}'
                )
            fields = Node(load(upgrade)(fields.typed(dict, "an object"), saved), fields.path)
        record = _fields_form(cls).read(fields)
        needs_audit = isinstance(record, StageResult) and _AUDITS_ON_LOADING.get()
        return node.built(lambda: audited(record)) if needs_audit else record

    return Form(write, read, lambda scope: object_schema({"fields": _fields_form(cls).schema(scope)}, ["fields"]))


@cache
def _fields_form(cls: type[PClass]) -> Form:
    """An object with a key for each field that is set. A key that is no field is refused, so that no data is lost."""
    forms = {name: _field_form(field_type) for name, field_type in field_types(cls).items()}

    def write(record: PClass) -> Json:
        return {name: forms[name].write(value) for name, value in checked_fields(cls, fields_of(record)).items()}

    def read(node: Node) -> Any:
        fields = {}
        for name, entry in node.entries():
            if name not in forms:
                raise node.damaged(f"has {excerpt(name)}, which is no field of {cls.__name__}")
            fields[name] = forms[name].read(entry)
        return node.constructed(lambda: cls(**fields))

    def schema(scope: Scope) -> Json:
        if cls in scope.enclosing:
            return {"type": "object"}
        inner, initial = scope._replace(enclosing=(*scope.enclosing, cls)), initial_fields(cls)
        required = [name for name, field in declared_fields(cls).items() if field.mandatory and name not in initial]
        return object_schema({name: form.schema(inner) for name, form in forms.items()}, required)

    return Form(write, read, schema)


def _field_form(field_type: FieldType) -> Form:
    """The form that the type of a field gives."""
    match field_type:
        case OrNone(item):
            return nullable(_field_form(item))
        case FixedTuple(items):
            return tuple_of(*map(_field_form, items))
        case CollectionOf(container, item):
            return _collection(container, list_of(_field_form(item)))
        case MappingOf(mapping, key, item):
            return _collection(lambda pairs: mapping(dict(pairs)), _pairs(_field_form(key), _field_form(item)))
        case Instance(cls) if cls in _SCALARS:
            return _SCALARS[cls]
        case Instance(cls) if issubclass(cls, PClass):
            form = _nested_record(cls)
        case Choice(values):
            form = Form(_write_value, _read_value, lambda scope: {"enum": list(map(_write_value, values))})
        case _:
            form = Form(_write_untyped_field, _read_value, VALUE.schema)

    def read(node: Node) -> Any:
        value = form.read(node)
        return node.built(lambda: checked(field_type, value))

    return Form(form.write, read, form.schema)


def _nested_record(cls: type[PClass]) -> Form:
    """A whole document if the class has a kind, and else its fields. The kind may be declared later, so ask late."""

    def schema(scope: Scope) -> Json:
        if (kind := kind_for(cls)) is None:
            return _fields_form(cls).schema(scope)
        description = f'A document of the kind "{kind.name}", which has a schema of its own.'
        return {"description": description, "type": "object", "required": ["kind", "version"]}

    return Form(
        lambda record: to_document(record) if kind_for(cls) else _fields_form(record.__class__).write(record),
        lambda node: from_document(node) if kind_for(cls) else _fields_form(cls).read(node),
        schema,
    )


def _collection(container: Callable[[Any], Any], entries: Form) -> Form:
    """A collection as the list of its entries. An unordered one is sorted, so that it always gives the same text."""

    def write(collection: Any) -> list[Any]:
        written: list[Any] = entries.write(collection)
        return sorted(written, key=json.dumps) if isinstance(collection, (set, frozenset, PSet, PMap)) else written

    def read(node: Node) -> Any:
        values = entries.read(node)
        return node.constructed(lambda: container(values))

    return Form(write, read, entries.schema)


def _pairs(key: Form, item: Form) -> Form:
    """A mapping as a list of [key, value], since its keys need not be text. It is read as a tuple of pairs."""
    pairs = list_of(tuple_of(key, item))

    def read(node: Node) -> Any:
        if any(len(entry.typed(list, "a list")) != 2 for entry in node):
            raise node.damaged("should hold pairs of a key and a value")
        return pairs.read(node)

    return Form(lambda mapping: pairs.write(mapping.items()), read, pairs.schema)


def _read_float(node: Node) -> float:
    try:
        return float(node.text())
    except ValueError:
        raise node.damaged("should be a float, as text") from None


_SCALARS: dict[type, Form] = {
    Fraction: INLINE_NUMBER,
    float: Form(show, _read_float, TEXT.schema),
    int: INTEGER,
    str: TEXT,
    bool: BOOLEAN,
}


def _write_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (int, str)):
        return value
    if isinstance(value, (Fraction, Algebraic)):
        return {"number": show(value)}
    return {"float": repr(value)} if isinstance(value, float) else to_document(as_saved(value))


def _write_untyped_field(value: Any) -> Any:
    # A lazy sequence, such as `Copies`, is saved as the tuple that slicing gives, and so loads as one.
    return _write_value(value[:] if isinstance(value, Sequence) and not kind_for(type(value)) else value)


def _read_value(node: Node) -> Any:
    if node.value is None or isinstance(node.value, (int, str)):
        return node.value
    if "kind" in node:
        return from_document(node)
    return _read_float(node["float"]) if "float" in node else node["number"].number()


# A value of any type that can be saved.
VALUE = Form(
    _write_value,
    _read_value,
    {
        "description": "null, true, false, an integer, text, a number, a float, or a document of any kind.",
        "anyOf": [
            {"type": ["null", "boolean", "integer", "string"]},
            {"type": "object", "anyOf": [{"required": keys} for keys in (["number"], ["float"], ["kind", "version"])]},
        ],
    },
)


def as_saved(value: Any) -> Any:
    """The value itself if it has a kind. Any other mapping becomes a dict, and any other iterable a list."""
    if kind_for(type(value)) or isinstance(value, (str, bytes)):
        return value
    return dict(value) if isinstance(value, Mapping) else list(value) if isinstance(value, Iterable) else value


def _container(entries: Form, is_mapping: bool, **containers: tuple[type, Callable[[Any], Any]]) -> Form:
    """The document of a list or a map. Its "as" names one of the containers, each given as (class, constructor)."""

    def name_of(value: Any) -> str:
        return next(name for name, (cls, _) in containers.items() if isinstance(value, cls))

    def build(saved: Any) -> Any:
        (_, construct), items = containers[saved.read("as")], saved.read("items")
        value = saved.node.constructed(lambda: construct(dict(items) if is_mapping else items))
        if is_mapping and len(value) < len(items):
            raise saved.node["items"].damaged("should hold each key once")
        return value

    items = Key("items", _collection(tuple, entries), get=lambda value: value)
    return Object(Key("as", one_of(*containers), get=name_of), items, load=build)


LIST = _container(
    list_of(VALUE),
    False,
    **{cls.__name__: (cls, cls) for cls in (list, tuple, set, frozenset)},
    pvector=(type(pvector()), pvector),
    pset=(PSet, pset),
)
MAP = _container(_pairs(VALUE, VALUE), True, dict=(dict, dict), pmap=(PMap, pmap))
