"""`analyze_many`, which maps the analysis, or a user's pipeline, over a collection or a file of functions."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

from pipeline.batch.parallel import Work, ordered_map
from pipeline.core.files import FilePath
from pipeline.core.pclass import declared_fields
from pipeline.core.record import Record, required
from pipeline.core.steps import Progress
from pipeline.core.table import Row
from pipeline.errors import CgfError
from pipeline.exact import NumberLike
from pipeline.functions.model import Subject
from pipeline.functions.periodic import labelled
from pipeline.readers.files import entries_of
from pipeline.readers.lines import Entry
from pipeline.readers.raw_function import reading_of
from pipeline.stages.analysis import analyze


class Failure(Record):
    """What `analyze_many` gives for a bad row. Like a verdict it has a `reason` and a `status`, which is "error".

    >>> next(analyze_many(["gmic"], jobs=1))
    <Failure: expected a piecewise linear or discrete function, not 'gmic'>
    """

    reason: str = required()

    @property
    def status(self) -> str:
        return "error"

    def __repr__(self) -> str:
        return f"<Failure: {self.reason}>"


def analyze_many(
    functions: Iterable[Subject] | Mapping[Any, Subject] | FilePath,
    step: Callable[[Any], Any] = analyze,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    finite: bool = False,
    tolerance: NumberLike = None,
    dual_feasible: bool = False,
    progress: Progress | None = None,
    **flags: bool,
) -> Iterator[Any]:
    """The verdict of each function of a collection or a file, in order, as a stream in bounded memory.

    The keys of a dictionary become the names of its functions, as they become the captions in `gallery`.
    `step` is a pipeline to use in place of `analyze`. A bad row, or one that runs out of memory, gives a `Failure`,
    and the run goes on. `finite`, `tolerance`, `dual_feasible` and `flags` are as in `read_function`.

    The work is done in chunks by `jobs` local processes, by default one for each core; or by any `executor`, such
    as Dask's, where `jobs` tells how many workers to keep busy. `progress` is called with ("functions", how many
    are done, 0).

    >>> from pipeline import gmic, not_extreme_1, number_of_slopes
    >>> [verdict.status for verdict in analyze_many([gmic(), not_extreme_1()])]
    ['extreme', 'not_extreme']
    >>> list(analyze_many([gmic()], number_of_slopes))
    [2]
    """
    if isinstance(functions, Mapping):
        functions = (_named(function, str(key)) for key, function in functions.items())
    reading = reading_of(finite, tolerance, dual_feasible, **flags)
    items: Iterable[Any] = entries_of(functions, reading) if isinstance(functions, (str, os.PathLike)) else functions
    results = ordered_map(Work(partial(attempt, step), weight, _failure), items, jobs, executor)
    return reporting(results, progress, "functions", 0)


def _named(function: Any, name: str) -> Any:
    has_name = isinstance(function, Record) and "name" in declared_fields(type(function))
    return labelled(function, getattr(function, "f", None), name) if has_name else function


def attempt(step: Callable[[Any], Any], item: Entry | Subject) -> Any:
    """The result of the step on a function or an entry of a file, or a `Failure` if the input is refused."""
    try:
        return step(item.function() if isinstance(item, Entry) else item)
    except CgfError as error:
        return Failure(reason=str(error))


def _failure(_: object, reason: str) -> Failure:
    return Failure(reason=reason)


def weight(item: object) -> int:
    """An estimate of the work for one item, used to size chunks: about the length of the function's text."""
    if isinstance(item, Subject):
        return 40 * len(item.end_points())
    return max(len(item.text), 40) if isinstance(item, Entry) else 200


def reporting(results: Iterator[Any], progress: Progress | None, what: str, total: int) -> Iterator[Any]:
    """Pass the results on, and call `progress(what, done, total)` for each. A total of 0 means unknown."""
    for done, result in enumerate(results, 1):
        if progress:
            progress(what, done, total)
        yield result


def failure_rows(failure: Failure) -> Iterator[Row]:
    """The table of a failure, which has one row."""
    yield {"status": failure.status, "reason": failure.reason}
