"""A family's verdicts over a grid of parameters."""

from collections import Counter
from typing import Literal, TypeAlias, get_args

from pipeline.core.record import Record, optional, required, sequence
from pipeline.errors import InputError
from pipeline.exact import Number, brief

SweepStatus: TypeAlias = Literal[
    "not_constructible", "not_minimal", "not_extreme", "extreme", "undecided", "error", "not_maximal"
]
SWEEP_STATUSES: tuple[SweepStatus, ...] = get_args(SweepStatus)
CONDITION_WORDS = {True: "holds", False: "fails", None: "none"}


class SweepPoint(Record):
    """The `status` at some `values` of the parameters, and whether the published `condition` holds there.

    The status is that of the verdict, "not_constructible", or "error" with a `reason`, for a point that was
    refused. The condition is None where none is known.
    """

    values: tuple[Number, ...] = sequence()
    status: SweepStatus = required()
    condition: bool | None = optional()
    reason: str | None = optional()

    @property
    def disagrees(self) -> bool:
        """Whether the condition holds for a function that is not extreme, or fails for one that is."""
        return (
            self.condition is not None
            and self.status not in ("undecided", "error")
            and self.condition != (self.status == "extreme")
        )

    def __repr__(self) -> str:
        return f"<SweepPoint ({', '.join(map(brief, self.values))}): {self.status}, condition {self.condition}>"


class Sweep(Record):
    """The `points` of a `family` over one or two `axes`, each (name, values); the last axis varies fastest.

    `fixed` holds the other arguments that were given, as (name, text).

    >>> from pipeline import gj_2_slope, sweep
    >>> sweep(gj_2_slope, {"lambda_1": ["1/2", "5/4", 2]}, jobs=1)
    <Sweep of gj_2_slope over lambda_1: 1 extreme, 1 not_minimal, 1 not_constructible>
    """

    family: str = required()
    fixed: tuple[tuple[str, str], ...] = sequence()
    axes: tuple[tuple[str, tuple[Number, ...]], ...] = sequence()
    points: tuple[SweepPoint, ...] = sequence()

    def _require(self) -> None:
        if any(len(point.values) != len(self.axes) for point in self.points):
            raise InputError("each point of a sweep needs a value for each axis")

    @property
    def disagreements(self) -> tuple[SweepPoint, ...]:
        return tuple(point for point in self.points if point.disagrees)

    def __repr__(self) -> str:
        tally = ", ".join(f"{n:,} {status}" for status, n in Counter(point.status for point in self.points).items())
        return f"<Sweep of {self.family} over {' and '.join(name for name, _ in self.axes)}: {tally}>"
