"""Generates the files in schemas/ from the forms of the kinds. Run `python -m tests.generate_schemas`.

It writes a file for each version of each kind that is present, and deletes none, so the schemas of an absent extension
stay as they are. Two formats belong to no record, and are defined here: summaries, and the files that users write.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pipeline.core.codec import document_schema, form_of, standalone_schema
from pipeline.core.forms import (
    NUMBER,
    TEXT,
    Form,
    Json,
    Key,
    Object,
    Scope,
    defined,
    exactly_one,
    list_of,
    object_schema,
    one_of,
)
from pipeline.core.kinds import library_kinds
from pipeline.stages.verdict.record import Status

FOLDER = Path(__file__).parents[1] / "schemas"
_LINE = 110


def _schema_only(schema: Any) -> Form:
    """A form that is used for nothing but its schema."""
    return Form(TEXT.write, TEXT.read, schema)


_SUMMARY = Object(
    Key(
        "row",
        _schema_only({"type": "integer", "minimum": 1}),
        "In a batch: which function of the input this is, from 1.",
        default=None,
    ),
    Key("status", one_of(*get_args(Status.__value__), "error", in_version_2=["not_maximal"])),
    Key("name", TEXT, default=None),
    Key("f", NUMBER, default=None),
    Key("epsilon", NUMBER, default=None),
    Key("reason", TEXT),
    Key(
        "input",
        _schema_only({"type": "string", "pattern": "^[0-9a-f]{16}$"}),
        "In a batch: a digest of the input row, for resuming.",
        default=None,
    ),
    about="What cgf check --json prints, and each line of cgf batch. Only the status not_maximal needs version 2.",
)


def _function_file_schema() -> Json:
    scope = Scope(1, {})
    given = defined("given", _schema_only({"type": ["string", "number"]}), "Text such as 4/5, or a JSON number.")
    sides = defined("sides", list_of(_schema_only({"type": ["string", "number", "null"]}))).schema(scope)
    number, by_side = given.schema(scope), ("0", "1", "-1")
    limits = {
        "description": "Value, right limit, left limit; or an object with the keys 0, 1 and -1.",
        "oneOf": [list_of(given, 3, 3).schema(scope), object_schema(dict.fromkeys(by_side, number), by_side)],
    }
    properties = {
        "name": TEXT.schema(scope),
        "f": number,
        "rhs": number,
        "right": {"description": "Right limits; null equals the value.", **sides},
        "left": {"description": "Left limits; null equals the value.", **sides},
        **dict.fromkeys(("breakpoints", "points", "values"), list_of(given, 2).schema(scope)),
        "limits": list_of(_schema_only(limits), 2).schema(scope),
    }
    body = {
        "description": "A function as users write it. Other keys are ignored, unless they seem to hold limits.",
        "type": "object",
        "properties": properties,
        "anyOf": exactly_one(["breakpoints", "values"], ["breakpoints", "limits"], ["points", "values"])["oneOf"],
    }
    return standalone_schema("function_file, version 1", body, scope)


def _schemas() -> Iterator[tuple[str, int, Json]]:
    kinds = {kind.name: (kind.version, form_of(kind)) for kind in library_kinds() if kind.name}
    for name, (newest, form) in (kinds | {"summary": (2, _SUMMARY)}).items():
        for version in range(1, newest + 1):
            yield name, version, document_schema(name, version, form)
    yield "function_file", 1, _function_file_schema()


def _indented(value: Any, indent: str = "", used: int = 0) -> str:
    """JSON text in which each object or list that fits stays on one line."""
    flat = json.dumps(value)
    if len(indent) + used + len(flat) <= _LINE or not isinstance(value, (dict, list)):
        return flat
    inner = indent + "  "
    labels = [f"{json.dumps(key)}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    items = value.values() if isinstance(value, dict) else value
    lines = (inner + label + _indented(item, inner, len(label)) for label, item in zip(labels, items))
    return flat[0] + "\n" + ",\n".join(lines) + "\n" + indent + flat[-1]


def schema_files() -> dict[str, str]:
    """The text of each file, by its name."""
    return {f"{name}.v{version}.schema.json": _indented(schema) + "\n" for name, version, schema in _schemas()}


if __name__ == "__main__":
    for file_name, text in schema_files().items():
        (FOLDER / file_name).write_text(text, encoding="utf-8")
