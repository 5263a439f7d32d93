"""What the commands share, also those of extensions: options, exit statuses, output files and the progress bar."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
lazy from tqdm import tqdm

from pipeline.cli.running import BAD_INPUT as BAD_INPUT
from pipeline.core import files
from pipeline.core.documents import to_json
from pipeline.core.steps import Progress
from pipeline.errors import InputError
from pipeline.index import readers
from pipeline.stages.components.stage import DEFAULT_BUDGET
lazy from pipeline.render.chart import chart
lazy from pipeline.render.output import require_format, save

REJECTED, UNDECIDED = 1, 3
SOURCE_HELP = (
    'SOURCE is a file (JSON, or a table of x and value), "-" for standard input, a name from "cgf list", '
    'or a call such as "gmic(f=1/5)".'
)


class _OutputPath(click.Path):  # type: ignore[type-arg,unused-ignore]
    """The path of an output file. It is refused before any work if it cannot be written."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "-":
            self.fail('"-" stands only for standard input; name a file', param, ctx)
        path = super().convert(value, param, ctx)
        files.require_writable(os.fsdecode(path))
        return path


output_path = _OutputPath(dir_okay=False, path_type=Path)
dual_feasible = click.option(
    "--dual-feasible", is_flag=True, help="The functions are dual-feasible ones on [0, 1], and not periodic."
)
budget = click.option(
    "--budget",
    type=click.IntRange(0, 10**15),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="N",
    help="With irrational breakpoints, how long to search among moves before answering undecided.",
)
maps = click.option(
    "--output",
    "-o",
    type=output_path,
    multiple=True,
    help="A .json document, or a .svg, .png, .pdf or .html map. May be repeated.",
)
jobs = click.option(
    "--jobs", "-j", type=click.IntRange(1), metavar="N", help="Worker processes. [default: one for each core]"
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")


def reading[Command: Callable[..., Any]](command: Command) -> Command:
    """Add the options that say how to read a file. They are the arguments of `reading_of`."""
    finite = click.option("--finite", is_flag=True, help="Read a table or a list as a function on a finite group.")
    tolerance = click.option(
        "--tolerance", metavar="NUMBER", help="Read each decimal in the file as the simplest fraction this close to it."
    )
    for name, (_, about) in readers().items():
        command = click.option(f"--{name.replace('_', '-')}", is_flag=True, help=about)(command)
    return finite(dual_feasible(tolerance(command)))


def source[Command: Callable[..., Any]](command: Command) -> Command:
    """Add the argument SOURCE, with --f, --budget and the options of `reading`."""
    f = click.option("--f", metavar="NUMBER", help="The right-hand side. [default: the function's own]")
    return click.argument("source")(f(reading(budget(command))))


def require_outputs(outputs: Iterable[Path | None], *sources: str | None) -> None:
    """Refuse outputs that would destroy a source or each other. A command calls this before its work.

    The source "-" is the file that standard input comes from. Standard output must not go to a source either.
    """
    inputs: list[files.File] = [sys.stdin if source == "-" else source for source in sources if source]
    files.require_outputs(filter(None, outputs), inputs)
    if (printed := files.identity(sys.stdout)) and printed in map(files.identity, inputs):
        raise InputError("standard output is the input file, which would be spoiled")


@contextmanager
def progress_bar(start: int = 0) -> Iterator[Progress | None]:
    """A `Progress` callback that draws a bar after 0.3 seconds, or None if standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    tqdm.monitor_interval = 0  # no thread, since worker processes may be forked
    with tqdm(delay=0.3, leave=False, unit="", unit_scale=True, initial=start) as bar:

        def show(what: str, done: int, total: int) -> None:
            if what != bar.desc:
                bar.set_description_str(what, refresh=False)
            bar.total = total or None
            bar.update(start + done - bar.n)

        yield show


def is_document(path: Path) -> bool:
    """Whether the path asks for a JSON document, and not for a picture."""
    return path.suffix.lower() == ".json"


def require_formats(paths: Iterable[Path]) -> None:
    """Refuse a picture in a format that cannot be written, before any work is done."""
    for path in paths:
        if not is_document(path):
            require_format(path)


def write(result: object, path: Path) -> None:
    """Save the result as a document or as a picture, according to the suffix of the path."""
    if is_document(path):
        files.write_whole(path, to_json(result))
    else:
        save(chart(result), path)


def write_each(
    result: object,
    paths: Iterable[Path],
    if_unsaved: Callable[[], object] = lambda: None,
    writer: Callable[[object, Path], None] = write,
) -> None:
    """Write the outputs of a repeated --output. Each is complete in itself, so one that fails costs no other.

    The first failure is raised at the end, after a call of `if_unsaved` if no document holds the result.
    A command that has further formats gives its own `writer`.
    """
    failures: list[Exception] = []
    is_saved = False
    for path in sorted(dict.fromkeys(paths), key=is_document, reverse=True):  # documents first, in case of Ctrl-C
        try:
            writer(result, path)
            is_saved |= is_document(path)
        except Exception as error:
            failures.append(error)
    if failures:
        if not is_saved:
            if_unsaved()
        raise failures[0]
