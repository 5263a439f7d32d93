"""The door by which a record becomes a document."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pyrsistent import PClass

from pipeline.documents.fields import fields_schema, read_fields, write_fields
from pipeline.documents.kinds import Json, Kind, kind_for, register
from pipeline.documents.nodes import Node
from pipeline.errors import DocumentError, InputError, excerpt
from pipeline.records.standing import StageResult, audited

Class = TypeVar("Class", bound=type[PClass])


def document(
    kind: str, version: int = 1, *, upgrade: Callable[[dict[str, Any], int], dict[str, Any]] | None = None
) -> Callable[[Class], Class]:
    """A decorator that lets a `PClass` save and load, under the name `kind`, with a JSON Schema from its fields.

    A field's annotation, or else its `type`, says how it is saved; `Fraction` stands for any exact number. A field
    with neither may hold numbers, text, registered records, and lists and maps of those. When the fields
    change, raise `version`; `upgrade(fields, old_version)` then turns the JSON fields of an older document into
    today's.

    >>> from fractions import Fraction
    >>> from pyrsistent import PClass, field
    >>> from pipeline import from_json, to_json
    >>> @document("example.area")
    ... class Area(PClass):
    ...     share: Fraction = field()
    >>> from_json(to_json(Area(share=Fraction(17, 50))))
    Area(share=Fraction(17, 50))
    """
    if not isinstance(kind, str) or not re.fullmatch(r"\w[\w./:-]*", kind):
        raise InputError(f'write @document("a_name"), with letters, digits and "_./:-", not {excerpt(kind)}')
    if type(version) is not int or version < 1:
        raise InputError(f"the version of a document must be a positive integer, not {excerpt(version)}")

    def decorate(cls: Class) -> Class:
        if not (isinstance(cls, type) and issubclass(cls, PClass)):
            raise InputError(f"only a pyrsistent PClass can be a document, and {excerpt(cls)} is none")

        def write(record: PClass) -> Json:
            if type(record) is not cls:  # its other fields would be lost
                raise InputError(f"{type(record).__name__} extends {cls.__name__}, and needs a `document` of its own")
            return {"fields": write_fields(record)}

        def read(node: Node) -> Any:
            fields, saved = node["fields"], node["version"].integer()
            if saved < version:
                if upgrade is None:
                    raise DocumentError(
                        f'this "{kind}" has the version {saved}; give `document` an upgrade to {version}'
                    )
                fields = Node(upgrade(fields.typed(dict, "an object"), saved), fields.path)
            record = read_fields(cls, fields)
            return node.built(lambda: audited(record)) if isinstance(record, StageResult) else record

        def schema() -> Json:
            return {"properties": {"fields": fields_schema(cls)}, "required": ["fields"]}

        register(Kind(kind, (cls,), version, write, read, schema))
        return cls

    return decorate


def json_schema(cls: type) -> dict[str, Any]:
    """The JSON Schema of the documents that `to_json` writes for a class, in their newest version.

    >>> from pipeline import Move
    >>> json_schema(Move)["properties"]["fields"]["required"]
    ['kind', 'offset']
    """
    kind = kind_for(cls) if isinstance(cls, type) else None
    if kind is None:
        raise InputError(f"{excerpt(cls)} is no class with a saved form; the decorator `document` gives a PClass one")
    if kind.schema is None:
        package = Path(__file__).parents[1]  # a wheel has the schemas inside it, and a checkout beside it
        folder = package / "schemas" if (package / "schemas").is_dir() else package.parent / "schemas"
        return dict(json.loads((folder / f"{kind.name}.v{kind.version}.schema.json").read_text(encoding="utf-8")))
    own = json.loads(json.dumps(kind.schema()))  # a copy, which shares no part with the next
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"cgf-pipeline: {kind.name}, version {kind.version}",
        "type": "object",
        "properties": {"kind": {"const": kind.name}, "version": {"const": kind.version}, **own["properties"]},
        "required": ["kind", "version", *own["required"]],
        "additionalProperties": False,
    }
