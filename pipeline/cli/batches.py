"""The commands that decide many functions: `cgf batch` for a file, and `cgf sweep` for a grid of parameters."""

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from multiprocessing import get_start_method, set_start_method
from pathlib import Path
from threading import active_count
from typing import Any

import click

from pipeline.batch.journal import Journal, lock_file, locked
from pipeline.batch.many import reporting
from pipeline.batch.parallel import cluster
from pipeline.batch.runs import Outcome, outcomes
from pipeline.batch.sweeps import CONDITION_WORDS, Sweep, grid, grid_size, require_few_points, sweep
from pipeline.cli import options
from pipeline.cli.running import tell
from pipeline.cli.sources import GIVEN_TWICE, parse_call, positional_by_name, split_arguments
from pipeline.errors import InputError, excerpt
from pipeline.exact import NumberLike, brief, show
from pipeline.readers.files import entries_of
from pipeline.readers.lines import Entry
from pipeline.readers.raw_function import reading_of

_Decide = Callable[[Iterable[tuple[int, Entry]]], Iterator[Outcome]]


@contextmanager
def _forking() -> Iterator[None]:
    """Fork the workers on Linux, which is safe since the command starts no thread before them.

    A fork server would import the library a second time, and would run a file such as socket.py in the current folder.
    """
    is_ours_to_choose = sys.platform == "linux" and get_start_method(allow_none=True) is None and active_count() == 1
    if is_ours_to_choose:
        set_start_method("fork")
    try:
        yield
    finally:
        if is_ours_to_choose:
            set_start_method(None, force=True)


def _print_tally(tally: Counter[str], what: str) -> None:
    counts = ", ".join(f"{count} {status}" for status, count in sorted(tally.items()))
    tell(f"{tally.total()} {what}{'s' * (tally.total() != 1)}: {counts}")


@click.command()
@click.argument("file")
@click.option(
    "--output", "-o", type=options.output_path, help="The JSON Lines file to write. [default: standard output]"
)
@click.option(
    "--resume",
    is_flag=True,
    help="Continue a run with the same input and output; with a larger --budget, try its undecided rows again.",
)
@options.jobs
@options.scheduler
@options.reading
@options.budget
def batch(
    file: str, output: Path | None, resume: bool, jobs: int | None, scheduler: str | None, budget: int, **reading: Any
) -> int:
    """Decide every function in a file: one JSON line each, in order.

    A bad row gives a line with the status "error", and the run goes on; the exit status is then 2.
    Until the run is complete, its lines are in OUTPUT.partial.
    """
    journal = Journal(output) if output and (output.is_file() or not output.exists()) else None
    if resume and not journal:
        raise InputError("--resume needs the --output file of the run to continue")
    options.require_outputs([output, journal.partial, lock_file(journal.output)] if journal else [output], file)
    entries = entries_of(file, reading_of(**reading))
    with _forking(), cluster(scheduler, jobs) as (executor, jobs):
        decide = partial(outcomes, budget=budget, jobs=jobs, executor=executor)
        tally = (
            _to_journal(journal, entries, decide, resume, budget) if journal else _to_stream(output, entries, decide)
        )
    _print_tally(tally, "function")
    return options.BAD_INPUT if tally["error"] else options.UNDECIDED if tally["undecided"] else 0


def _to_stream(device: Path | None, entries: Iterator[Entry], decide: _Decide) -> Counter[str]:
    """Write the lines to standard output, or to a device or pipe. Such a run cannot be resumed."""
    tally = Counter[str]()
    with open(device, "w") if device else nullcontext(sys.stdout) as stream, options.progress_bar() as progress:
        for outcome in reporting(decide(enumerate(entries, 1)), None if stream.isatty() else progress, "functions", 0):
            print(outcome.line, file=stream)
            tally[outcome.status] += 1
    return tally


def _to_journal(journal: Journal, entries: Iterator[Entry], decide: _Decide, resume: bool, budget: int) -> Counter[str]:
    """Write the lines to a file, so that the run can be resumed. Returns the number of rows of each status."""
    with locked(journal.output):
        again = journal.resume(entries, budget) if resume else []
        if not resume and (place := journal.set_aside()):
            tell(
                f"cgf: note: the rows of an interrupted run are kept in {place}; "
                f"to continue that run, rename the file to {journal.partial.name} and use --resume"
            )
        done = journal.tally.total()
        with _saying_what_is_kept(journal):
            if again:
                with options.progress_bar() as progress:
                    journal.revise(reporting(decide(again), progress, "undecided rows", len(again)))
            with options.progress_bar(done) as progress:
                journal.finish(reporting(decide(enumerate(entries, done + 1)), progress, "functions", 0))
    return journal.tally


@contextmanager
def _saying_what_is_kept(journal: Journal) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        if journal.tally:
            error.add_note(f"{journal.tally.total()} rows are kept in {journal.partial.name}; continue with --resume")
        raise


@click.command("sweep")
@click.argument("family")
@click.argument("axes", nargs=-1, required=True, metavar="NAME=START:STOP:STEP...")
@options.maps
@options.jobs
@options.scheduler
@options.dual_feasible
@options.budget
def sweep_command(
    family: str,
    axes: tuple[str, ...],
    output: tuple[Path, ...],
    jobs: int | None,
    scheduler: str | None,
    dual_feasible: bool,
    budget: int,
) -> int:
    """Map a family over an exact grid of one or two parameters.

    FAMILY is a name from "cgf list", or a call that fixes other parameters. An axis is a range that
    includes its end, or a list such as f=1/5,1/3. Without --output, a table is printed. A point that is
    refused gets the status "error", and the exit status is then 2.

    \b
    cgf sweep "chen_4_slope(f=7/10)" lam1=0:1/2:1/40 lam2=0:1/2:1/40 -o map.png -o map.json
    """
    chosen, args, fixed = parse_call(family, dual_feasible)
    values = _axes(axes)
    if len(values) < len(axes):
        raise InputError(GIVEN_TWICE)
    fixed |= positional_by_name(chosen, args, fixed)
    options.require_outputs(output)
    options.require_formats(output)
    with _forking(), cluster(scheduler, jobs) as (executor, jobs), options.progress_bar() as progress:
        result = sweep(chosen, values, fixed, budget=budget, jobs=jobs, executor=executor, progress=progress)
    options.write_each(result, output, if_unsaved=partial(_print_points, result))
    if not output:
        _print_points(result)
    refused = [point for point in result.points if point.status == "error"]
    if refused:
        tell(f"cgf: note: the first point refused is ({', '.join(map(brief, refused[0].values))}): {refused[0].reason}")
    _print_tally(Counter(point.status for point in result.points), "point")
    return options.BAD_INPUT if refused else 0


def _print_points(result: Sweep) -> None:
    print(*(name for name, _ in result.axes), "status", "condition", sep="\t")
    for point in result.points:
        condition = CONDITION_WORDS[point.condition] + " (disagrees)" * point.disagrees
        print(*map(show, point.values), point.status, condition, sep="\t")


def _axes(texts: tuple[str, ...]) -> dict[str, list[NumberLike]]:
    """The values of each axis. The size of the grid is checked before any value is computed."""
    ranges, lists = {}, {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        if not values or values.count(":") not in (0, 2):
            raise InputError(f"an axis is NAME=START:STOP:STEP or NAME=A,B,C, not {excerpt(text)}")
        lists[name] = [] if ":" in values else split_arguments(values)
        if ":" in values:
            ranges[name] = values.split(":")
    require_few_points(
        math.prod(grid_size(*ranges[name]) if name in ranges else len(set(lists[name])) for name in lists)
    )
    return {name: list(grid(*ranges[name]) if name in ranges else lists[name]) for name in lists}
