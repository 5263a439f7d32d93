"""A batch run that writes a JSON line for each function, and can be resumed.

Lines go to OUTPUT.partial, which becomes OUTPUT when the run is complete. Each line holds a digest of its
input, so a resumed run can prove, line by line, that it continues the same work.
"""

import hashlib
import json
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from pipeline.batch.many import Failure, attempt, weight
from pipeline.batch.parallel import ordered_map
from pipeline.documents.writing import replace, writing
from pipeline.errors import InputError
from pipeline.exact import show
from pipeline.readers.entries import Entry
from pipeline.records.verdict import Verdict
from pipeline.stages.analysis import analyze

# A status, and the whole line of JSON.
Outcome = tuple[str, str]


def summary(verdict: Verdict | Failure) -> dict[str, Any]:
    """The small object that `cgf check --json` prints and `cgf batch` writes."""
    result: dict[str, Any] = {"kind": "summary", "version": 1, "status": verdict.status}
    if isinstance(verdict, Verdict):
        details = {"name": verdict.function.name, "f": verdict.f, "epsilon": verdict.epsilon}
        result |= {key: show(value) for key, value in details.items() if value is not None}
    return result | {"reason": verdict.reason}


def _digest(entry: Entry) -> str:
    return hashlib.blake2b(entry.identity().encode("utf-8", "replace"), digest_size=8).hexdigest()


def _outcome(budget: int, numbered: tuple[int, Entry]) -> Outcome:
    row, entry = numbered
    verdict = attempt(lambda function: analyze(function, budget=budget), entry)
    return verdict.status, json.dumps({"row": row, **summary(verdict), "input": _digest(entry)})


def outcomes(
    entries: Iterable[Entry], first_row: int, budget: int, jobs: int | None, executor: Executor | None
) -> Iterator[Outcome]:
    numbered = enumerate(entries, first_row)
    return ordered_map(partial(_outcome, budget), numbered, lambda item: weight(item[1]), jobs, executor)


class Journal:
    """The output of a run, while it is being written."""

    def __init__(self, output: Path) -> None:
        self.output = output.resolve()
        self.partial = self.output.with_name(self.output.name + ".partial")
        self.tally: Counter[str] = Counter()

    def resume(self, entries: Iterator[Entry]) -> None:
        """Take from `entries` those that an earlier run finished, and drop a line that it left half written."""
        earlier = self.partial if self.partial.exists() else self.output
        if not earlier.exists():
            return
        with writing(earlier):
            with earlier.open("rb") as lines:
                kept = sum(map(len, self._finished(lines, entries, earlier)))
            if earlier != self.partial:
                shutil.copyfile(earlier, self.partial)
            with self.partial.open("rb+") as file:
                file.truncate(kept)

    def _finished(self, lines: BinaryIO, entries: Iterator[Entry], path: Path) -> Iterator[bytes]:
        for row, line in enumerate(lines, 1):
            start = b'{"row": %d, ' % row
            if not line.endswith(b"\n") and start.startswith(line[: len(start)]):
                return
            entry = next(entries, None)
            try:
                saved = json.loads(line)
                matches = entry is not None and (saved["row"], saved["input"]) == (row, _digest(entry))
                self.tally[saved["status"]] += 1
            except (ValueError, KeyError, TypeError, RecursionError):
                matches = False
            if not matches:
                raise InputError(f"cannot resume: line {row} of {path.name} belongs to another input, or is damaged")
            yield line

    def write(self, results: Iterable[Outcome]) -> None:
        with writing(self.output):
            with self.partial.open("a" if self.tally else "w", encoding="utf-8", newline="\n") as file:
                for status, line in results:
                    file.write(line + "\n")
                    file.flush()
                    self.tally[status] += 1
            replace(self.partial, self.output)
