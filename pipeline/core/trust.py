"""Tracks whether the claims of a stage's result can be trusted, and audits those that cannot.

Each `StageResult` has a `Standing`. It is stored beside the fields, so it takes no part in equality and `set` cannot
change it. A pickle keeps the standing, and a copy does not. Where an old pickle has none, its record is audited.
"""

from copy import deepcopy
from enum import Enum
from typing import Any, Self, TypeVar

from pipeline.core.kinds import kind_with, load
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record


class Standing(Enum):
    """How far a result is trusted. Pickles hold the name of this class, its values and the key `_standing`."""

    MADE = "made"  # a stage computed it, so the next stage uses it without a check
    EDITED = "edited"  # the default: nothing has marked it, so it is audited before anything is concluded from it
    CUSTOM = "custom"  # it passed the audit, but may differ from what our stages compute


class _WithStanding:
    """Adds a `__dict__` for the standing, since a `PClass` has slots only for its fields."""

    __slots__ = ("__dict__",)
    _standing = Standing.EDITED


class StageResult(Record, _WithStanding):
    """A record that makes claims about a function. It is trusted only if `made` or an audit has marked it."""

    def __copy__(self) -> Self:
        return assemble(type(self), **fields_of(self))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return assemble(type(self), **deepcopy(fields_of(self), memo))

    def __reduce__(self) -> tuple[Any, ...]:
        # The third item is the state, which pickle writes to __dict__.
        return *super().__reduce__(), {"_standing": self._standing}


Result = TypeVar("Result", bound=StageResult)


def standing(record: StageResult) -> Standing:
    """How far the record is trusted."""
    return record._standing


def edit_note(record: StageResult) -> str:
    """The warning that a `repr` adds to a claim which has not been audited, or ""."""
    return " (edited, and not yet checked)" * (record._standing is Standing.EDITED)


def with_standing(record: Result, standing: Standing, **changes: Any) -> Result:
    """A copy with the given standing and changed fields. Nothing is checked; the caller is responsible for that."""
    copy = assemble(type(record), **fields_of(record) | changes)
    vars(copy)["_standing"] = standing
    return copy


def audited(record: Result) -> Result:
    """The record, once its claims are known to hold. `InputError` names one that does not."""
    return audit(record) if record._standing is Standing.EDITED else record


def audit(record: Result) -> Result:
    """Check the claims of a record with the `audit` of its kind."""
    kind = kind_with("audit", type(record))
    if kind is None or kind.audit is None:
        raise TypeError(f"{type(record).__name__} makes claims, but its kind declares no audit")
    checked: Result = load(kind.audit)(record)
    return checked


def made(cls: type[Result], /, **fields: Any) -> Result:
    """Assemble the result of a stage from all its fields, without checks, and mark it as trusted."""
    record = assemble(cls, **fields)
    vars(record)["_standing"] = Standing.MADE
    return record
