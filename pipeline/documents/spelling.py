"""Small words for the hand-written forms."""

from collections.abc import Callable, Iterable
from typing import Any

from pipeline.documents.kinds import Json
from pipeline.exact import Number, show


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
