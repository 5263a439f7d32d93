"""The commands that draw."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from pipeline.cli import options
from pipeline.cli.one import exit_status
from pipeline.cli.records import record_at
from pipeline.cli.sources import parse_argument, split_arguments
from pipeline.core.table import table
from pipeline.core.trust import StageResult
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import Subject
from pipeline.render.chart import chart, has_chart
from pipeline.reports import report
from pipeline.stages.verdict.record import Verdict

# For each choice of --stage: the record that it draws, and the view.
_STAGES = {
    "function": ("function", None),
    "complex": ("complex", None),
    "faces": ("faces", None),
    "components": ("covering", None),
    "intervals": ("covering", "intervals"),
    "steps": ("covering", "steps"),
    "moves": ("covering", "moves"),
    "system": ("system", None),
    "matrix": ("system", "matrix"),
    "basis": ("system", "basis"),
    "linked": ("system", "linked"),
    "verdict": ("verdict", None),
}
_SOURCE_HELP = f"{options.SOURCE_HELP} It may also be any saved document."


@click.command("report", epilog=_SOURCE_HELP)
@options.source
@click.option("--output", "-o", type=options.output_path, required=True, help="An .html, .md or .tex file.")
def report_command(output: Path, **given: Any) -> int:
    """Write every stage, chart and the proof to one offline page."""
    from pipeline.reports.parts import require_report_format

    options.refuse_overwriting(given["source"], output)
    require_report_format(output)
    files = [given["source"]] * os.path.isfile(given["source"])
    record = record_at(None, **given) if files else None
    if record is None or isinstance(record, Subject | StageResult):
        record = record_at("verdict", **given)
    report([record], output, inputs=files)
    return exit_status(record) if isinstance(record, Verdict) else 0


@click.command(epilog=_SOURCE_HELP)
@options.source
@click.option("--stage", type=click.Choice(list(_STAGES)), help="What to draw. [default: what SOURCE holds]")
@click.option("--view", metavar="NAME", help="Another view of a saved document.")
@click.option("--window", metavar="X0:X1[,Y0:Y1]", help="Draw only this detail.")
@click.option(
    "--output", "-o", type=options.output_path, required=True, help="A .svg, .png, .pdf, .html or .json file."
)
def plot(stage: str | None, view: str | None, window: str | None, output: Path, **given: Any) -> None:
    """Draw one chart.

    \b
    cgf plot bhk_irrational --stage faces --window 3/10:7/20,9/20:1/2 -o detail.svg
    """
    from pipeline.render.output import require_format, save

    options.refuse_overwriting(given["source"], output)
    require_format(output)
    shown = None if window is None else _window(window)
    wanted, own_view = _STAGES[stage] if stage else (None, None)
    save(chart(_drawable(record_at(wanted, **given)), view or own_view, window=shown), output)


def _drawable(record: Any) -> object:
    """A saved record, list or map that has no picture of its own is drawn as its table."""
    if has_chart(record):
        return record
    items = record.values() if isinstance(record, Mapping) else record
    is_gallery = isinstance(items, Iterable) and all(isinstance(item, Subject | Verdict) for item in items)
    return record if is_gallery else table(record)


def _window(text: str) -> object:
    """Two or four numbers, between colons or commas; or pairs in brackets, as in Python."""
    from pipeline.render.window import read_window

    ends = _ends(text)
    if len(ends) not in (2, 4):
        raise InputError(f"a window is X0:X1 or X0:X1,Y0:Y1, not {excerpt(text)}")
    return read_window((ends[:2], ends[2:] or None))


def _ends(text: str) -> list[str]:
    items = [parse_argument(item) for item in split_arguments(text.replace(":", ","))]
    return [end for item in items for end in (_ends(",".join(item)) if isinstance(item, list) else [item])]
