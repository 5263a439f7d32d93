"""The public functions for saving: `to_json`, `from_json`, `json_schema` and the decorator `document`.

They convert between text and the JSON objects of codec.py. docs/formats.md describes the format.
"""

import json
import re
from collections.abc import Callable
from typing import Any

from pyrsistent import PClass

from pipeline.core.codec import as_saved, document_schema, form_of, from_document, kind_for, to_document
from pipeline.core.kinds import declare, load
from pipeline.errors import InputError, excerpt
from pipeline.exact.nodes import Node, load_json

_LINE = 110


def to_json(record: object) -> str:
    """The document of any record, of a list or a map of records, or of a class that `document` has registered.

    Numbers are exact strings, and the same record always gives the same text. A verdict's document is
    its certificate.

    >>> from pipeline import gmic
    >>> print(to_json(gmic("4/5")))
    {
     "kind": "function",
     "version": 1,
     "name": "gmic(f=4/5)",
     "f": "4/5",
     "breakpoints": ["0", "4/5", "1"],
     "values": ["0", "1", "0"]
    }
    """
    return _layout(to_document(as_saved(record)), 0) + "\n"


def _layout(value: Any, depth: int) -> str:
    """JSON text with a line for each key of a long object, and a line for each object or list in a long list."""
    flat = json.dumps(value) if depth else ""  # the document itself is never on one line
    if isinstance(value, dict) and (len(flat) > _LINE or not depth):
        entries, brackets = ([f"{json.dumps(key)}: {_layout(item, depth + 1)}" for key, item in value.items()], "{}")
    elif isinstance(value, list) and len(flat) > _LINE and isinstance(value[0], (dict, list)):
        entries, brackets = list(map(json.dumps, value)), "[]"
    else:
        return flat
    indent = "\n" + " " * depth
    return brackets[0] + ",".join(f"{indent} {entry}" for entry in entries) + indent + brackets[1]


def from_json(text: str | bytes) -> Any:
    """The record that `to_json` saved. It equals the original, and can be passed to the later stages.

    A damaged document, a verdict that its evidence does not prove, or a document from a newer release raises
    `DocumentError`. Nothing that a document names is imported or run.

    >>> from pipeline import build_complex, gmic, to_json
    >>> from_json(to_json(build_complex(gmic("4/5"))))
    <Complex on 3 breakpoints, minimal for f = 4/5>
    """
    node = open_document(text)
    if "kind" not in node and ("breakpoints" in node or "points" in node):
        return load("pipeline.readers.function_file:function_from_object")(
            load_json(_as_text(text), decimals_as_text=True)
        )
    return from_document(node)


def _as_text(text: str | bytes) -> str:
    if isinstance(text, bytes):
        text = text.decode("utf-8", errors="replace")
    if not isinstance(text, str):
        raise InputError(f"expected the text of a JSON document, not {excerpt(text)}")
    return text.removeprefix("\ufeff")


def open_document(text: str | bytes) -> Node:
    """The root of a JSON text, parsed within the limits on size and nesting."""
    return Node(load_json(_as_text(text)))


def document[Class: type[PClass]](
    kind: str, version: int = 1, *, upgrade: Callable[[dict[str, Any], int], dict[str, Any]] | None = None
) -> Callable[[Class], Class]:
    """A decorator that lets a `PClass` save and load, under the name `kind`, with a JSON Schema from its fields.

    A field's annotation, or else its `type`, says how it is saved; `Fraction` stands for any exact number. A field
    with neither may hold numbers, text, registered records, and lists and maps of those. When the fields
    change, raise `version`; `upgrade(fields, old_version)` then turns the JSON fields of an older document into
    those of the new version.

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

        declare(cls, name=kind, version=version, upgrade=upgrade)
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
    return document_schema(str(kind.name), kind.version, form_of(kind))
