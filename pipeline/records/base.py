"""What every record shares."""

from collections.abc import Iterable
from functools import singledispatch
from typing import Any, Self, TypeAlias

from pyrsistent import PClass, discard, field, pvector

from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, brief
from pipeline.records.pclass import assemble, declared_fields, fields_of, initial_fields
from pipeline.records.shapes import checked_fields

Interval: TypeAlias = tuple[Number, Number]


class Record(PClass):
    """A pyrsistent record that compares, hashes and pickles by value. `.set(...)` gives a changed copy.

    A constructor checks each field against its annotation, and then calls `_require`.
    """

    def __new__(cls, _factory_fields: object = None, ignore_extra: bool = False, **fields: Any) -> Self:
        given = initial_fields(cls) | checked_fields(cls, fields)
        if missing := [name for name in declared_fields(cls) if name not in given]:
            raise InputError(f"{cls.__name__} needs {' and '.join(missing)}")
        record: Self = super().__new__(cls, **given)
        record._require()
        return record

    def _require(self) -> None:
        """Raise `InputError` if fields of the right types still make no sense."""

    def transform(self, *transformations: Any) -> Self:
        """As in pyrsistent: pairs of a path and a command. A path may lead through tuples."""
        record = self
        for path, command in zip(transformations[::2], transformations[1::2], strict=True):
            record = _transformed(record, list(path), command)
        return record

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (type(self), fields_of(self))

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return notebook_view(self)


def _restore(kind: type[Record], fields: dict[str, Any]) -> Record:
    return assemble(kind, **initial_fields(kind) | fields)  # an older pickle lacks the newer fields


def _transformed(value: Any, path: list[Any], command: Any) -> Any:
    if not path:
        return command(value) if callable(command) else command
    key, rest = path[0], path[1:]
    if isinstance(value, Record):
        if key not in declared_fields(type(value)) or (command is discard and not rest):
            raise InputError(f"{type(value).__name__} has no field {excerpt(key)} that can be changed in this way")
        return value.set(**{key: _transformed(getattr(value, key), rest, command)})
    if isinstance(value, tuple):
        step = (lambda item: _transformed(item, rest, command)) if rest else command
        return tuple(pvector(value).transform([key], step))
    if not hasattr(value, "transform"):
        raise InputError(f"the path goes on to {excerpt(key)}, but {excerpt(value)} has no parts")
    return value.transform(path, command)


@singledispatch
def notebook_view(record: Record) -> Any:
    """What Jupyter shows beside the text. The charts register here, so records need not import them."""
    return None


@singledispatch
def plot_view(record: Record, *arguments: Any, **options: Any) -> Any:
    """What `h.plot()` gives. The paper's `plot` registers here, for the same reason."""
    raise NotImplementedError


def required() -> Any:
    return field(mandatory=True)


def optional() -> Any:
    return field(initial=None)


def sequence() -> Any:
    return field(factory=tuple, initial=())


def require_intervals(intervals: Iterable[Interval], what: str) -> None:
    for interval in intervals:
        if len(interval) != 2 or not 0 <= interval[0] < interval[1] <= 1:
            raise InputError(f"{what} must be (a, b) with 0 ≤ a < b ≤ 1, but is ({', '.join(map(brief, interval))})")


def span(interval: Interval, brackets: str = "()") -> str:
    return f"{brackets[0]}{brief(interval[0])}, {brief(interval[1])}{brackets[1]}"


def listing(texts: Iterable[str], separator: str = ", ", most: int = 6) -> str:
    """The first few items, and how many more there are."""
    items = list(texts)
    return separator.join(items if len(items) <= most else [*items[: most - 1], f"... ({len(items)} in all)"])


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
