"""JSON text to records."""

from typing import Any

from pipeline.documents import catalog  # noqa: F401
from pipeline.documents.function_file import function_from_object
from pipeline.documents.kinds import from_document
from pipeline.documents.nodes import Node, load_json
from pipeline.errors import InputError, excerpt


def from_json(text: str | bytes) -> Any:
    """The record that `to_json` saved. It equals the original, and goes on through the later stages.

    A damaged document, a verdict that its evidence does not prove, or a document from a newer release raises
    `DocumentError`. Nothing that a document names is imported or run.

    >>> from pipeline import build_complex, gmic, to_json
    >>> from_json(to_json(build_complex(gmic("4/5"))))
    <Complex on 3 breakpoints, minimal for f = 4/5>
    """
    node = open_document(text)
    if "kind" not in node and ("breakpoints" in node or "points" in node):
        return function_from_object(load_json(_as_text(text), decimals_as_text=True))
    return from_document(node)


def _as_text(text: str | bytes) -> str:
    if isinstance(text, bytes):
        text = text.decode("utf-8", errors="replace")
    if not isinstance(text, str):
        raise InputError(f"expected the text of a JSON document, not {excerpt(text)}")
    return text.removeprefix("\ufeff")


def open_document(text: str | bytes) -> Node:
    return Node(load_json(_as_text(text)))
