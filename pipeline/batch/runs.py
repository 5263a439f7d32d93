"""The rows of `cgf batch`: each function of a file is decided, and summarized in one line of JSON."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

from pipeline.batch.many import Failure, attempt, weight
from pipeline.batch.parallel import Work, ordered_map
from pipeline.exact import show
from pipeline.functions.model import GROUP, model_of
from pipeline.readers.lines import Entry
from pipeline.stages.analysis import analyze
from pipeline.stages.verdict.record import Verdict


class Outcome(NamedTuple):
    """The result of one row of a batch: its number from 1, its status, and its line of JSON."""

    row: int
    status: str
    line: str


def summary(verdict: Verdict | Failure) -> dict[str, Any]:
    """The small object that `cgf check --json` prints and `cgf batch` writes."""
    version = 2 if verdict.status == "not_maximal" else 1
    result: dict[str, Any] = {"kind": "summary", "version": version, "status": verdict.status}
    if not isinstance(verdict, Failure):
        f = verdict.f if model_of(verdict.function) is GROUP else None  # only the group problem has a right-hand side
        details = {"name": verdict.function.name, "f": f, "epsilon": verdict.epsilon}
        result |= {key: _as_text(value) for key, value in details.items() if value is not None}
    return result | {"reason": verdict.reason}


def _as_text(value: object) -> str:
    """The exact text of a number, or of a point such as (1/2, 1/3)."""
    return f"({', '.join(map(show, value))})" if isinstance(value, tuple) else show(value)


def digest(entry: Entry) -> str:
    """A short hash of a row's input, by which a resumed run recognizes the rows that are done."""
    return hashlib.blake2b(entry.identity().encode("utf-8", "replace"), digest_size=8).hexdigest()


def is_worth_retrying(saved: dict[str, Any], budget: int) -> bool:
    """Whether a saved line is undecided, and its reason names no budget as large as this one."""
    spent = re.search(r"budget of (\d{1,3}(?:,\d{3}){0,6})", str(saved.get("reason")))
    return saved["status"] == "undecided" and (not spent or int(spent[1].replace(",", "")) < budget)


def outcomes(
    numbered: Iterable[tuple[int, Entry]], budget: int, jobs: int | None, executor: Executor | None
) -> Iterator[Outcome]:
    """The outcome of each numbered entry, in order. The entries are parsed and decided in worker processes."""
    work = Work(partial(_decided, budget), lambda item: weight(item[1]), _failed)
    return ordered_map(work, numbered, jobs, executor, always_in_workers=True)


def _decided(budget: int, numbered: tuple[int, Entry]) -> Outcome:
    try:
        return _outcome(numbered, attempt(lambda function: analyze(function, budget=budget), numbered[1]))
    except MemoryError:
        raise
    except Exception as error:  # otherwise a bug would stop every resumed run at the same row
        return _failed(numbered, f"internal error: {type(error).__name__}: {str(error)[:300]}")


def _failed(numbered: tuple[int, Entry], reason: str) -> Outcome:
    line = numbered[1].line
    return _outcome(numbered, Failure(reason=f"line {line}: {reason}" if line else reason))


def _outcome(numbered: tuple[int, Entry], result: Verdict | Failure) -> Outcome:
    row, entry = numbered
    return Outcome(row, result.status, json.dumps({"row": row, **summary(result), "input": digest(entry)}))
