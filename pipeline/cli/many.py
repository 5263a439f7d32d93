"""The commands about many functions."""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from pipeline.batch.many import reporting
from pipeline.batch.parallel import cluster
from pipeline.batch.runs import Journal, Outcome, outcomes
from pipeline.batch.sweeps import grid, sweep
from pipeline.charts import chart
from pipeline.cli import options
from pipeline.cli.sources import parse_call, split_arguments
from pipeline.documents.encoding import to_json
from pipeline.documents.given import reading_of
from pipeline.documents.writing import write_whole
from pipeline.errors import CgfError, InputError, excerpt
from pipeline.exact import NumberLike, show
from pipeline.readers.files import entries_of
from pipeline.records.sweep import CONDITION_WORDS


def _print_tally(tally: Counter[str], what: str) -> None:
    counts = ", ".join(f"{count} {status}" for status, count in sorted(tally.items()))
    print(f"{tally.total()} {what}{'s' * (tally.total() != 1)}: {counts}", file=sys.stderr)


@click.command()
@click.argument("file")
@click.option(
    "--output", "-o", type=options.output_path, help="The JSON Lines file to write. [default: standard output]"
)
@click.option("--resume", is_flag=True, help="Continue an interrupted run with the same input and output.")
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
    options.refuse_overwriting(file, output)
    options.refuse_overwriting(file, journal.partial if journal else None)
    entries, tally = entries_of(file, reading_of(**reading)), journal.tally if journal else Counter[str]()
    if journal and resume:
        journal.resume(entries)
    with cluster(scheduler, jobs) as (executor, jobs), options.progress_bar(tally.total()) as progress:
        results = outcomes(entries, tally.total() + 1, budget, jobs, executor)
        if journal:
            _write(journal, reporting(results, progress, "functions", 0))
        else:
            with click.open_file(str(output or "-"), "w") as stream:
                for status, line in reporting(results, None if stream.isatty() else progress, "functions", 0):
                    print(line, file=stream)
                    tally[status] += 1
    _print_tally(tally, "function")
    return options.BAD_INPUT if tally["error"] else options.UNDECIDED if tally["undecided"] else 0


def _write(journal: Journal, results: Iterator[Outcome]) -> None:
    try:
        journal.write(results)
    except (KeyboardInterrupt, CgfError) as error:
        if journal.tally:
            error.add_note(f"{journal.tally.total()} rows are kept in {journal.partial.name}; continue with --resume")
        raise


@click.command("sweep")
@click.argument("family")
@click.argument("axes", nargs=-1, required=True, metavar="NAME=START:STOP:STEP...")
@click.option(
    "--output",
    "-o",
    type=options.output_path,
    multiple=True,
    help="A .json document, or a .svg, .png, .pdf or .html map. May be repeated.",
)
@options.jobs
@options.scheduler
@options.budget
def sweep_command(
    family: str, axes: tuple[str, ...], output: tuple[Path, ...], jobs: int | None, scheduler: str | None, budget: int
) -> None:
    """Map a family over an exact grid of one or two parameters.

    FAMILY is a name from "cgf list", or a call that fixes other parameters. An axis is a range that
    includes its end, or a list such as f=1/5,1/3. Without --output, a table is printed.

    \b
    cgf sweep "chen_4_slope(f=7/10)" lam1=0:1/2:1/40 lam2=0:1/2:1/40 -o map.png -o map.json
    """
    chosen, args, fixed = parse_call(family)
    values = dict(map(_axis, axes))
    if (
        len(values) < len(axes)
        or len(args) > len(chosen.parameters)
        or fixed.keys() & list(chosen.parameters)[: len(args)]
    ):
        raise InputError("a parameter is given twice, or there are too many")
    if pictures := [path for path in output if path.suffix.lower() != ".json"]:
        from pipeline.charts.output import require_format, save

        for path in pictures:
            require_format(path)
    fixed |= dict(zip(chosen.parameters, args))
    with cluster(scheduler, jobs) as (executor, jobs), options.progress_bar() as progress:
        result = sweep(chosen, values, fixed, budget=budget, jobs=jobs, executor=executor, progress=progress)
    for path in output:
        if path in pictures:
            save(chart(result), path)
        else:
            write_whole(path, to_json(result))
    if not output:
        print(*values, "status", "condition", sep="\t")
        for point in result.points:
            condition = CONDITION_WORDS[point.condition] + " (disagrees)" * point.disagrees
            print(*map(show, point.values), point.status, condition, sep="\t")
    _print_tally(Counter(point.status for point in result.points), "point")


def _axis(text: str) -> tuple[str, list[NumberLike]]:
    name, _, values = text.partition("=")
    if not values or values.count(":") not in (0, 2):
        raise InputError(f"an axis is NAME=START:STOP:STEP or NAME=A,B,C, not {excerpt(text)}")
    return name.strip(), list(grid(*values.split(":")) if ":" in values else split_arguments(values))
