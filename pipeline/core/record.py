"""`Record`, the base class of all our records, with helpers for their fields and their `repr`, and lazy fields."""

from collections.abc import Iterable
from functools import partial
from inspect import Parameter, Signature
from typing import Any, Self

from pyrsistent import PClass, discard, field, pvector

from pipeline.core.field_types import checked_fields, completed, created
from pipeline.core.kinds import load, views_of
from pipeline.core.pclass import assemble, declared_fields, fields_of, initial_fields, without_pyrsistent_options
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, brief

type Interval = tuple[Number, Number]


class _FieldSignature:
    """Makes `help` and `inspect.signature` show the public fields as the arguments of the usual constructor."""

    def __get__(self, record: object, cls: type[PClass]) -> Signature | None:
        if record is not None or cls.__new__ is not Record.__new__:
            return None
        initial, names = initial_fields(cls), [name for name in declared_fields(cls) if name[0] != "_"]
        return Signature([Parameter(n, Parameter.KEYWORD_ONLY, default=initial.get(n, Parameter.empty)) for n in names])


class Record(PClass):
    """A pyrsistent record that compares, hashes and pickles by value. `.set(...)` gives a changed copy.

    A constructor checks each field against its annotation, and then calls `_require`.
    """

    __signature__ = _FieldSignature()

    def __new__(cls, **fields: Any) -> Self:
        given = completed(cls, checked_fields(cls, without_pyrsistent_options(fields)))
        record: Self = super().__new__(cls, **given)
        record._require()
        return record

    def _require(self) -> None:
        """Raise `InputError` if the fields have the right types but invalid values."""

    @classmethod
    def create(cls, kwargs: Any, *_: Any, ignore_extra: bool = False, **options: Any) -> Self:
        """As in pyrsistent: the record of a mapping of its fields, such as `serialize` gives."""
        record: Self = created(cls, kwargs, ignore_extra)
        return record

    def remove(self, name: str) -> Self:
        """As in pyrsistent: a copy in which the field has its initial value. It is an error if it has none."""
        fields = fields_of(self)
        if name not in fields:
            raise AttributeError(name)
        return self.create({key: value for key, value in fields.items() if key != name})

    def transform(self, *transformations: Any) -> Self:
        """As in pyrsistent: pairs of a path and a command. A path may lead through tuples."""
        record = self
        for path, command in zip(transformations[::2], transformations[1::2], strict=True):
            record = _transformed(record, list(path), command)
        return record

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (type(self), fields_of(self))

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return load("pipeline:chart")(self)._repr_mimebundle_() if views_of(self, "charts") else None


def _restore(cls: type[Record], fields: dict[str, Any]) -> Record:
    return assemble(cls, **initial_fields(cls) | fields)  # an older pickle lacks the newer fields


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


def required() -> Any:
    """A field that must be given."""
    return field(mandatory=True)


def optional() -> Any:
    """A field that is None by default."""
    return field(initial=None)


def sequence() -> Any:
    """A field that holds a tuple, which is empty by default."""
    return field(factory=tuple, initial=())


def require_intervals(intervals: Iterable[Interval], what: str) -> None:
    """Raise `InputError` unless each is a proper interval in [0, 1]. `what` names it in the message."""
    for interval in intervals:
        if len(interval) != 2 or not 0 <= interval[0] < interval[1] <= 1:
            raise InputError(f"{what} must be (a, b) with 0 ≤ a < b ≤ 1, but is ({', '.join(map(brief, interval))})")


def span(interval: Interval, brackets: str = "()") -> str:
    """An interval as short text, such as (0, 1/2)."""
    return f"{brackets[0]}{brief(interval[0])}, {brief(interval[1])}{brackets[1]}"


def listing(texts: Iterable[str], separator: str = ", ", most: int = 6) -> str:
    """The first few items, and how many more there are."""
    items = list(texts)
    return separator.join(items if len(items) <= most else [*items[: most - 1], f"... ({len(items)} in all)"])


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun in the singular or the plural, such as "1 face" or "1,000 faces"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


class _LazyField:
    """A descriptor around the slot of a field. A `partial` in the slot is replaced by its result on the first read."""

    def __init__(self, slot: Any) -> None:
        self.slot = slot

    def __get__(self, record: object, cls: type | None = None) -> Any:
        if record is None:
            return self
        value = self.slot.__get__(record)
        if type(value) is partial:
            self.slot.__set__(record, value := value())
        return value

    def __set__(self, record: object, value: Any) -> None:
        self.slot.__set__(record, value)


def defer(cls: type, name: str) -> None:
    """Make a field lazy: `assemble` may be given a `partial` for it, which is called when the field is first read.

    Readers, equality, hashing and pickling see only the value. This is the one way to compute a field lazily.
    """
    setattr(cls, name, _LazyField(getattr(cls, name)))


def is_deferred(record: object, name: str) -> bool:
    """Whether a lazy field has not been computed yet."""
    return type(getattr(type(record), name).slot.__get__(record)) is partial
