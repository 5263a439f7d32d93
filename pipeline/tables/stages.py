"""The rows of each stage's result, and of its parts."""

from collections.abc import Iterator

from pipeline.batch.many import Failure
from pipeline.core.table import Row
from pipeline.records.sweep import CONDITION_WORDS, Sweep


def failure_rows(failure: Failure) -> Iterator[Row]:
    yield {"status": failure.status, "reason": failure.reason}


def sweep_points_rows(sweep: Sweep) -> Iterator[Row]:
    for point in sweep.points:
        yield {
            **{name: value for (name, _), value in zip(sweep.axes, point.values)},
            "status": point.status,
            "condition": CONDITION_WORDS[point.condition],
            "disagrees": point.disagrees,
            **({"reason": point.reason} if point.reason else {}),
        }
