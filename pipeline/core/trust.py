"""Tracks whether the claims of a stage's result can be trusted, and audits those that cannot.

Each `StageResult` has a `Standing`. It is stored beside the fields, so it takes no part in equality and `set` cannot
change it. A pickle keeps the standing, and a copy does not. Where an old pickle has none, its record is audited.
"""

from collections.abc import Callable, Iterable
from copy import deepcopy
from enum import Enum
from functools import wraps
from typing import Any, Self

from pipeline.core.kinds import kind_with, load
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record

NOT_CHECKED = "not yet checked"


class Standing(Enum):
    """How far a result is trusted. Pickles hold the name of this class, its values and the key `_standing`."""

    MADE = "made"  # a stage computed it, so the next stage uses it without a check
    EDITED = "edited"  # the default: nothing has marked it, so it is audited before anything is concluded from it
    CUSTOM = "custom"  # it passed the audit, but may differ from what our stages compute
    SAMPLED = "sampled"  # a `SampledResult` that passed its audit, which tests only a part of what it claims


class _WithStanding:
    """Adds a `__dict__` for the standing, since a `PClass` has slots only for its fields."""

    __slots__ = ("__dict__",)
    _standing = Standing.EDITED


def _with_note(show: Callable[[Any], str]) -> Callable[[Any], str]:
    """A `__repr__` or `__str__` that ends its first line with the `edit_note`, unless it has placed that itself."""

    @wraps(show)
    def marked(record: Any) -> str:
        text, note = show(record), edit_note(record)
        first, newline, rest = text.partition("\n")
        if note in first:  # further down, these words may be a document's own
            return text
        return f"{text[:-1]}{note}>" if text.endswith(">") and not rest else first + note + newline + rest

    return marked


class StageResult(Record, _WithStanding):
    """A record that makes claims about a function. It is trusted only if `made` or an audit has marked it.

    The `repr` and the `str` of every subclass say so if the record has not been checked.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__repr__ = _with_note(cls.__repr__)  # type: ignore[method-assign]
        if "__str__" in vars(cls):
            cls.__str__ = _with_note(cls.__str__)  # type: ignore[method-assign]

    def __copy__(self) -> Self:
        return assemble(type(self), **fields_of(self))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return assemble(type(self), **deepcopy(fields_of(self), memo))

    def __reduce__(self) -> tuple[Any, ...]:
        # The third item is the state, which pickle writes to __dict__.
        return *super().__reduce__(), {"_standing": self._standing}


class SampledResult(StageResult):
    """A result that is slow to prove again. Its audit tests only samples, and gives the standing `SAMPLED`.

    Every view then says that it is not yet checked, until `verify` has accepted the whole.
    """

    def _verified_parts(self) -> Iterable[SampledResult]:
        """The results within this one that its check proves as well."""
        return ()


def standing(record: StageResult) -> Standing:
    """How far the record is trusted."""
    return record._standing


def edit_note(record: StageResult) -> str:
    """The warning that a `repr` adds to a claim which has not been checked, or ""."""
    return f" ({'edited, and ' * (record._standing is Standing.EDITED)}{NOT_CHECKED})" * is_unchecked(record)


def is_unchecked(record: object) -> bool:
    """Whether a record makes a claim that has not been checked in full. Each view of it has to say so."""
    return isinstance(record, StageResult) and record._standing in (Standing.EDITED, Standing.SAMPLED)


def mark_verified(record: SampledResult) -> None:
    """Note on the record itself that its check has accepted it. Its fields, and so its value, stay the same."""
    if is_unchecked(record):
        vars(record)["_standing"] = Standing.CUSTOM
    for part in record._verified_parts():
        mark_verified(part)


def with_standing[Result: StageResult](record: Result, standing: Standing, **changes: Any) -> Result:
    """A copy with the given standing and changed fields. Nothing is checked; the caller is responsible for that."""
    copy = assemble(type(record), **fields_of(record) | changes)
    vars(copy)["_standing"] = standing
    return copy


def audited[Result: StageResult](record: Result) -> Result:
    """The record, once it has passed its audit. `InputError` names a claim that does not hold."""
    return audit(record) if record._standing is Standing.EDITED else record


def audit[Result: StageResult](record: Result) -> Result:
    """Check the claims of a record with the `audit` of its kind."""
    kind = kind_with("audit", type(record))
    if kind is None or kind.audit is None:
        raise TypeError(f"{type(record).__name__} makes claims, but its kind declares no audit")
    checked: Result = load(kind.audit)(record)
    return checked


def marked_as_made[Result: StageResult](record: Result) -> Result:
    """A copy that is trusted, for a result that was just proved and has been built by its constructor."""
    return with_standing(record, Standing.MADE)


def made[Result: StageResult](cls: type[Result], /, **fields: Any) -> Result:
    """Assemble the result of a stage from all its fields, without checks, and mark it as trusted."""
    record = assemble(cls, **fields)
    vars(record)["_standing"] = Standing.MADE
    return record
