"""Forms: composable descriptions of how a value is saved as JSON.

A `Form` writes a value, reads it back and gives its JSON Schema, so the three cannot disagree. All documents are built
from the forms in this module. codec.py derives a form from the annotations of a record's fields, and a kind with a more
compact document declares one, as in stages/components/document.py.

>>> from fractions import Fraction
>>> from types import SimpleNamespace
>>> piece = Object(Key("interval", INTERVAL), Key("name", TEXT, default=None), build=SimpleNamespace)
>>> piece.write(SimpleNamespace(interval=(0, Fraction(1, 2)), name=None))
{'interval': ['0', '1/2']}
>>> piece.read(Node({"interval": ["1", "1/2"]}))
Traceback (most recent call last):
pipeline.errors.DocumentError: damaged document: interval should be an interval within [0, 1]
"""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from toolz import dissoc

from pipeline.exact import Number, show
from pipeline.exact.nodes import Node

type Json = dict[str, Any]


class Scope(NamedTuple):
    """The state of one schema while it is generated."""

    version: int
    definitions: Json  # its "$defs", which the forms add to
    enclosing: tuple[type, ...] = ()  # the classes whose fields are being described, so that a recursive one ends


class Form:
    """How one type of value is saved: `write` gives its JSON, `read` the value, and `schema` the JSON Schema.

    `read` raises `DocumentError` with the path of the damaged part. A schema that is the same in every version and
    needs no definitions may be given as a dictionary.
    """

    def __init__(
        self, write: Callable[[Any], Any], read: Callable[[Node], Any], schema: Json | Callable[[Scope], Json]
    ) -> None:
        self.write, self.read = write, read
        self.schema: Callable[[Scope], Json] = schema if callable(schema) else lambda scope: schema

    def version(self, written: Json) -> int | None:
        """The oldest format version that holds what `write` gave, or None if the newest is always written."""
        return None


def unchanged(value: Any) -> Any:
    """The `write` of a form whose values are already JSON."""
    return value


def defined(name: str, form: Form, about: str = "") -> Form:
    """The same form, whose schema appears once under "$defs" and is referred to by name."""

    def schema(scope: Scope) -> Json:
        if name not in scope.definitions:
            scope.definitions[name] = _described(form.schema(scope), about)
        return {"$ref": f"#/$defs/{name}"}

    return Form(form.write, form.read, schema)


def _described(schema: Json, about: str) -> Json:
    return {"description": about, **dissoc(schema, "description")} if about else schema


def one_of(*values: Any, in_version_2: Sequence[Any] = ()) -> Form:
    """One of the given JSON values. Those that are also listed in `in_version_2` are invalid in version 1."""
    return Form(
        unchanged,
        lambda node: node.one_of(*values),
        lambda scope: {"enum": [value for value in values if scope.version > 1 or value not in in_version_2]},
    )


def nullable(form: Form) -> Form:
    """A value of the form, or None, which is saved as null."""
    return Form(
        lambda value: None if value is None else form.write(value),
        lambda node: None if node.value is None else form.read(node),
        lambda scope: {"anyOf": [{"type": "null"}, form.schema(scope)]},
    )


def list_of(item: Form, least: int = 0, most: int | None = None) -> Form:
    """A list, which is read as a tuple. The bounds on its length go into the schema; constructors enforce them."""
    write, read = item.write, item.read
    bounds = ({"minItems": least} if least else {}) | ({} if most is None else {"maxItems": most})
    return Form(
        lambda values: list(map(write, values)),
        lambda node: tuple(map(read, node)),
        lambda scope: {"type": "array", "items": item.schema(scope), **bounds},
    )


def tuple_of(*items: Form) -> Form:
    """A list of a fixed length, with a form for each position."""

    def read(node: Node) -> tuple[Any, ...]:
        if len(entries := list(node)) != len(items):
            raise node.damaged(f"should hold {len(items)} entries, but holds {len(entries)}")
        return tuple(item.read(entry) for item, entry in zip(items, entries))

    def schema(scope: Scope) -> Json:
        entries = [item.schema(scope) for item in items]
        return {"type": "array", "prefixItems": entries, "minItems": len(items), "maxItems": len(items)}

    return Form(lambda values: [item.write(value) for item, value in zip(items, values)], read, schema)


def texts(values: Iterable[Number]) -> list[str]:
    """The exact text of each number."""
    return list(map(show, values))


def numbers(least: int = 0, most: int | None = None) -> Form:
    """A list of numbers, read without a `Node` for each. Its length is checked if the two bounds are equal."""
    count = least if least == most else None
    return Form(texts, lambda node: node.numbers(count), list_of(NUMBER, least, most).schema)


TEXT = Form(unchanged, Node.text, {"type": "string"})
INTEGER = Form(unchanged, Node.integer, {"type": "integer"})
BOOLEAN = Form(unchanged, lambda node: node.typed(bool, "true or false"), {"type": "boolean"})
# `NUMBER` is the same form, with its schema under "$defs".
INLINE_NUMBER = Form(show, Node.number, {"type": "string", "pattern": "^(?:[-+*/(), 0-9x]|sqrt|CRootOf)+$"})
NUMBER = defined("number", INLINE_NUMBER, "An exact real algebraic number, such as 4/5 or 3/20 + sqrt(2)/200.")
PAIR = numbers(2, 2)
INTERVAL = defined("interval", Form(texts, Node.interval, PAIR.schema), "Its two end points.")

_REQUIRED: Any = sentinel("_REQUIRED")


class Key(NamedTuple):
    """One key of an `Object`.

    | field | meaning |
    |---|---|
    | `about` | its description in the schema |
    | `get` | record → the value to write; by default the attribute with the key's name |
    | `default` | what a missing key is read as, None or (); the key is left out if it has this value |
    | `always` | write the key even if it has its default value |
    | `since` | the first format version that has the key |
    """

    name: str
    form: Form
    about: str = ""
    get: Callable[[Any], Any] | None = None
    default: Any = _REQUIRED
    always: bool = False
    since: int = 1

    @property
    def is_required(self) -> bool:
        """Whether every document that we write has this key."""
        return self.always or self.default is _REQUIRED

    def read(self, node: Node) -> Any:
        """The value of this key in an object."""
        return self.form.read(node[self.name]) if self.default is _REQUIRED or self.name in node else self.default


class Inline(NamedTuple):
    """An attribute whose own keys are written directly into the enclosing `Object`, as a stage's input is."""

    name: str
    form: Object
    get: Callable[[Any], Any] | None = None

    def read(self, node: Node) -> Any:
        return self.form.read(node)


class Object(Form):
    """A JSON object with the given keys, in this order. Other keys are ignored in reading, and invalid in the schema.

    An `InputError` from `build` or `load` becomes a `DocumentError` that names the object.

    | option | meaning |
    |---|---|
    | `build` | the constructor, which is called with the value of each key by name |
    | `load` | `Saved` → record, in place of `build`, where loading recomputes or compares something |
    | `prepare` | record → what the keys are taken from |
    | `needs_version_2` | the written object → whether format version 1 cannot hold it |
    | `rule` | more keywords of the schema, for conditions between keys; or a function from the version to these |
    | `about` | the description in the schema |
    """

    def __init__(
        self,
        *parts: Key | Inline,
        build: Callable[..., Any] = dict,
        load: Callable[[Saved], Any] | None = None,
        prepare: Callable[[Any], Any] | None = None,
        needs_version_2: Callable[[Json], object] | None = None,
        rule: Json | Callable[[int], Json] | None = None,
        about: str = "",
    ) -> None:
        super().__init__(self._write, self._read, self.schema_of)
        self.parts = {part.name: part for part in parts}
        self._build, self._load, self._prepare, self._needs_version_2 = build, load, prepare, needs_version_2
        self._rule, self._about = rule, about
        self._inlined = [part.form for part in parts if isinstance(part, Inline)]
        # Writing is the inner loop of `verify`, so what it needs of each part is looked up once.
        self._writers = [
            (None, p.get or attrgetter(p.name), p.form.write, _REQUIRED)
            if isinstance(p, Inline)
            else (p.name, p.get or attrgetter(p.name), p.form.write, _REQUIRED if p.always else p.default)
            for p in parts
        ]

    def _write(self, record: Any) -> Json:
        if self._prepare:
            record = self._prepare(record)
        written: Json = {}
        for name, get, write, default in self._writers:
            value = get(record)
            if name is None:
                written |= write(value)
            elif default is _REQUIRED or (value is not None if default is None else value):
                written[name] = write(value)
        return written

    def _read(self, node: Node) -> Any:
        if load := self._load:
            return node.built(lambda: load(Saved(self, node)))
        values = {name: part.read(node) for name, part in self.parts.items()}
        return node.built(lambda: self._build(**values))

    def version(self, written: Json) -> int | None:
        versions = [form.version(written) for form in self._inlined]
        if self._needs_version_2:
            versions.append(2 if self._needs_version_2(written) else 1)
        return max(filter(None, versions), default=None)

    def keys(self) -> list[Key]:
        """Its keys, with those of the inlined objects."""
        return [key for part in self.parts.values() for key in ([part] if isinstance(part, Key) else part.form.keys())]

    def _rules(self, version: int) -> list[Json]:
        own = self._rule(version) if callable(self._rule) else self._rule
        return [rule for form in self._inlined for rule in form._rules(version)] + ([own] if own else [])

    def schema_of(self, scope: Scope, without: Sequence[str] = ()) -> Json:
        """Its schema, optionally without some keys."""
        keys = [key for key in self.keys() if key.since <= scope.version and key.name not in without]
        properties = {key.name: _described(key.form.schema(scope), key.about) for key in keys}
        schema = object_schema(properties, [key.name for key in keys if key.is_required])
        rules = self._rules(scope.version)
        return _described(schema | ({"allOf": rules} if len(rules) > 1 else rules[0] if rules else {}), self._about)


class Saved(NamedTuple):
    """An object that is being loaded. `saved.read(name)` reads one part by its form; `node` locates errors."""

    form: Object
    node: Node

    def read(self, name: str) -> Any:
        return self.form.parts[name].read(self.node)

    def require(self, name: str) -> Any:
        """Read a key that is optional in general, but that this object must have."""
        return self.form.parts[name].form.read(self.node[name])

    def expected(self, name: str, record: Any) -> Any:
        """The JSON that this key has in the document of a record, to compare with what was saved."""
        key = self.form.parts[name]
        return key.form.write(key.get(record) if key.get else getattr(record, name))


def tuple_object(*keys: Key) -> Object:
    """A tuple that is saved as an object, with a key for each position."""
    positional = (key._replace(get=itemgetter(k)) for k, key in enumerate(keys))
    return Object(*positional, build=lambda **values: tuple(values.values()))


def object_schema(properties: Json, required: Iterable[str]) -> Json:
    """The schema of an object that has no other properties than these."""
    return {"type": "object", "properties": properties, "required": list(required), "additionalProperties": False}


def with_keys(schema: Json, **properties: Json) -> Json:
    """The schema of an object, with more required properties in front."""
    return schema | {"properties": properties | schema["properties"], "required": [*properties, *schema["required"]]}


def exactly_one(*groups: Sequence[str]) -> Json:
    """The rule that an object has all the keys of exactly one of the groups."""
    return {"oneOf": [{"required": list(group)} for group in groups]}
