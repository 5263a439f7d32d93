"""A batch run, which gives a line of JSON for each function."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

from pipeline.batch.many import Failure, attempt, weight
from pipeline.batch.parallel import Work, ordered_map
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.exact import Number, show
from pipeline.readers.entries import Entry
from pipeline.stages.analysis import analyze
from pipeline.stages.verdict.record import Verdict


class Outcome(NamedTuple):
    row: int
    status: str
    line: str


def summary(verdict: Verdict | Failure) -> dict[str, Any]:
    """The small object that `cgf check --json` prints and `cgf batch` writes."""
    version = 2 if verdict.status == "not_maximal" else 1
    result: dict[str, Any] = {"kind": "summary", "version": version, "status": verdict.status}
    if isinstance(verdict, Verdict):
        details = {"name": verdict.function.name, "f": right_hand_side_of(verdict), "epsilon": verdict.epsilon}
        result |= {key: show(value) for key, value in details.items() if value is not None}
    return result | {"reason": verdict.reason}


def right_hand_side_of(verdict: Verdict) -> Number | None:
    """The stages give a dual-feasible function f = 1, which its users do not know of."""
    return None if isinstance(verdict.function, DualFeasibleFunction) else verdict.f


def digest(entry: Entry) -> str:
    return hashlib.blake2b(entry.identity().encode("utf-8", "replace"), digest_size=8).hexdigest()


def may_yield_to(saved: dict[str, Any], budget: int) -> bool:
    """Whether a saved line is undecided, and does not say that it has had so large a budget."""
    spent = re.search(r"budget of (\d{1,3}(?:,\d{3}){0,6})", str(saved.get("reason")))
    return saved["status"] == "undecided" and (not spent or int(spent[1].replace(",", "")) < budget)


def outcomes(
    numbered: Iterable[tuple[int, Entry]], budget: int, jobs: int | None, executor: Executor | None
) -> Iterator[Outcome]:
    work = Work(partial(_decided, budget), lambda item: weight(item[1]), _failed)
    return ordered_map(work, numbered, jobs, executor, apart=True)


def _decided(budget: int, numbered: tuple[int, Entry]) -> Outcome:
    try:
        return _outcome(numbered, attempt(lambda function: analyze(function, budget=budget), numbered[1]))
    except MemoryError:
        raise
    except Exception as error:  # a fault of ours must not stop every resumed run at this row
        return _failed(numbered, f"internal error: {type(error).__name__}: {str(error)[:300]}")


def _failed(numbered: tuple[int, Entry], reason: str) -> Outcome:
    line = numbered[1].line
    return _outcome(numbered, Failure(reason=f"line {line}: {reason}" if line else reason))


def _outcome(numbered: tuple[int, Entry], result: Verdict | Failure) -> Outcome:
    row, entry = numbered
    return Outcome(row, result.status, json.dumps({"row": row, **summary(result), "input": digest(entry)}))
