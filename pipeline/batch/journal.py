"""The output file of `cgf batch`, written so that an interrupted run loses nothing and can be resumed.

Lines go to OUTPUT.partial, which is renamed to OUTPUT when the run is complete. Each line holds a digest of its
input, so a resumed run can check, line by line, that it continues the same work. A lock keeps out a second run.
"""

import errno
import json
import logging
import shutil
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

lazy from filelock import FileLock, Timeout

from pipeline.batch.runs import Outcome, digest, is_worth_retrying
from pipeline.core.files import replace, replacing, writing
from pipeline.errors import InputError
from pipeline.readers.lines import Entry

# Replacing a line means writing the whole file again, so new outcomes are collected for this long first.
_SECONDS_BETWEEN_REVISIONS = 30


class Journal:
    """The output of a run, while it is being written. Hold the lock on `output` while using it."""

    def __init__(self, output: Path) -> None:
        self.output = output.resolve()
        self.partial = self.output.with_name(self.output.name + ".partial")
        self.tally: Counter[str] = Counter()

    def set_aside(self) -> Path | None:
        """Rename the partial file of an interrupted run, so that a new run keeps it. Returns the new path."""
        if not self.partial.is_file() or not self.partial.stat().st_size:
            return None
        places = (self.partial.with_name(f"{self.partial.name}.{k}") for k in count(1))
        with writing(self.partial):
            return self.partial.rename(next(place for place in places if not place.exists()))

    def resume(self, entries: Iterator[Entry], budget: int) -> list[tuple[int, Entry]]:
        """Advance `entries` past the rows that an earlier run finished.

        Returns the undecided rows, with their numbers, that this budget may now decide.
        """
        earlier = self.partial if self.partial.exists() else self.output
        if not earlier.exists():
            return []
        kept, again = 0, []
        with writing(earlier):
            with earlier.open("rb") as lines:
                for length, saved, entry in self._finished(lines, entries, earlier):
                    kept += length
                    if is_worth_retrying(saved, budget):
                        again.append((saved["row"], entry))
            if earlier != self.partial:
                shutil.copyfile(earlier, self.partial)
            with self.partial.open("rb+") as file:
                file.truncate(kept)  # a last line may be half written
        return again

    def _finished(self, lines: BinaryIO, entries: Iterator[Entry], path: Path) -> Iterator[tuple[int, Any, Entry]]:
        """The length in bytes, the JSON and the entry of each complete line. A mismatch is an error."""
        for row, line in enumerate(lines, 1):
            start = b'{"row": %d, ' % row
            if not line.endswith(b"\n") and start.startswith(line[: len(start)]):
                return
            entry = next(entries, None)
            try:
                saved = json.loads(line)
                matches = entry is not None and (saved["row"], saved["input"]) == (row, digest(entry))
                self.tally[saved["status"]] += 1
            except ValueError, KeyError, TypeError, RecursionError:
                matches = False
            if entry is None or not matches:
                raise InputError(f"cannot resume: line {row} of {path.name} belongs to another input, or is damaged")
            yield len(line), saved, entry

    def revise(self, results: Iterable[Outcome]) -> None:
        """Replace the lines of undecided rows by their new outcomes."""
        waiting: dict[int, Outcome] = {}
        due = time.monotonic() + _SECONDS_BETWEEN_REVISIONS
        try:
            for outcome in results:
                waiting[outcome.row] = outcome
                if time.monotonic() > due:
                    self._rewrite(waiting)
                    waiting, due = {}, time.monotonic() + _SECONDS_BETWEEN_REVISIONS
        finally:
            self._rewrite(waiting)

    def _rewrite(self, outcomes: dict[int, Outcome]) -> None:
        if not outcomes:
            return
        with replacing(self.partial) as new, self.partial.open("rb") as old:
            for row, line in enumerate(old, 1):
                new.write(f"{outcomes[row].line}\n".encode() if row in outcomes else line)
        self.tally += Counter(outcome.status for outcome in outcomes.values())
        self.tally -= Counter(undecided=len(outcomes))

    def finish(self, results: Iterable[Outcome]) -> None:
        """Add the remaining rows, and give the file its final name."""
        with writing(self.output):
            with self.partial.open("a", encoding="utf-8", newline="\n") as file:
                for outcome in results:
                    file.write(outcome.line + "\n")
                    file.flush()
                    self.tally[outcome.status] += 1
            replace(self.partial, self.output)


_log = logging.getLogger("pipeline.batch")


def lock_file(output: Path) -> Path:
    """The hidden file that holds the lock on an output, since the output itself is renamed and replaced."""
    return output.with_name(f".{output.name}.lock")


@contextmanager
def locked(output: Path) -> Iterator[None]:
    """Keep other runs from writing this output. The system releases the lock when the process ends, in any way."""
    path = lock_file(output)
    lock = FileLock(path, blocking=False, fallback_to_soft=False)  # a soft lock could outlive a run that is killed
    with writing(output):
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                f"another run is writing {output.name}; wait for it to end, or choose another output"
            ) from None
        except OSError as error:
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EINVAL):
                raise
            _log.warning("this file system has no locks, so see to it that no other run writes the same output")
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()  # before the release: filelock does not accept a lock on a file that was removed
        lock.release()
