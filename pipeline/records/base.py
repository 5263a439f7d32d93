"""What every record shares."""

from collections.abc import Iterable
from functools import singledispatch
from typing import Any, TypeAlias

from pyrsistent import PClass, field

from pipeline.exact import Number, brief
from pipeline.records.pclass import assemble, fields_of

Interval: TypeAlias = tuple[Number, Number]


class Record(PClass):
    """A pyrsistent record that compares, hashes and pickles by value. `.set(...)` gives a changed copy."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (type(self), fields_of(self))

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return notebook_view(self)


def _restore(kind: type[Record], fields: dict[str, Any]) -> Record:
    return assemble(kind, **fields)


@singledispatch
def notebook_view(record: Record) -> Any:
    """What Jupyter shows beside the text. The charts register here, so records need not import them."""
    return None


def required() -> Any:
    return field(mandatory=True)


def optional() -> Any:
    return field(initial=None)


def sequence() -> Any:
    return field(factory=tuple, initial=())


def span(interval: Interval, brackets: str = "()") -> str:
    return f"{brackets[0]}{brief(interval[0])}, {brief(interval[1])}{brackets[1]}"


def listing(texts: Iterable[str], separator: str = ", ", most: int = 6) -> str:
    """The first few items, and how many more there are."""
    items = list(texts)
    return separator.join(items if len(items) <= most else [*items[: most - 1], f"... ({len(items)} in all)"])


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
