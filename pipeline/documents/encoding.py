"""Records to JSON text. schemas/ and docs/formats.md define the format."""

import json
from typing import Any

from pipeline.documents import catalog  # noqa: F401
from pipeline.documents.kinds import to_document
from pipeline.documents.values import as_saved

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
    """One entry a line, but a row of a long list stays on its line: readable, and small."""
    flat = json.dumps(value)
    if isinstance(value, dict) and (len(flat) > _LINE or not depth):
        entries, brackets = ([f"{json.dumps(key)}: {_layout(item, depth + 1)}" for key, item in value.items()], "{}")
    elif isinstance(value, list) and len(flat) > _LINE and isinstance(value[0], (dict, list)):
        entries, brackets = list(map(json.dumps, value)), "[]"
    else:
        return flat
    indent = "\n" + " " * depth
    return brackets[0] + ",".join(f"{indent} {entry}" for entry in entries) + indent + brackets[1]
