"""Whether a stage's result can be taken on trust.

What a stage assembles is `MADE`, and costs the next stage nothing. What comes from a constructor, from `set` or
from a file is `EDITED`, and is audited before anything is concluded from it. What passed the audit, but is not
what our stages give, is `CUSTOM`. The standing is no field, so it takes no part in equality and cannot be `set`.
"""

from enum import Enum
from typing import Any, Self, TypeVar

from pipeline.core.kinds import kind_with, load
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record


class Standing(Enum):
    MADE = "made"
    EDITED = "edited"
    CUSTOM = "custom"


class _Noted:
    """Room beside the fields; pyrsistent gives a class slots for nothing else."""

    __slots__ = ("__dict__",)
    _standing = Standing.MADE


class StageResult(Record, _Noted):
    """A record that makes claims about a function."""

    def __new__(cls, *args: Any, **fields: Any) -> Self:
        record = super().__new__(cls, *args, **fields)
        vars(record)["_standing"] = Standing.EDITED
        return record

    def __reduce__(self) -> tuple[Any, ...]:
        # The third item is the state, which pickle writes to __dict__.
        return *super().__reduce__(), None if self._standing is Standing.MADE else {"_standing": self._standing}


Result = TypeVar("Result", bound=StageResult)


def standing(record: StageResult) -> Standing:
    return record._standing


def edit_note(record: StageResult) -> str:
    """For a `repr` that states a claim."""
    return " (edited, and not yet checked)" * (record._standing is Standing.EDITED)


def with_standing(record: Result, standing: Standing, **changes: Any) -> Result:
    """A copy that the caller vouches for."""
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
