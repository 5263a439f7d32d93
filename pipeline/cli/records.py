"""The commands that show a record: `cgf report`, `cgf plot` and `cgf table`.

The record is what SOURCE holds, or the result of the stage that --stage names.
"""

import os
import re
import sys
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click
from toolz import pipe

from pipeline.cli import options
from pipeline.cli.check import exit_status, given_f
from pipeline.cli.sources import function_from_source, parse_argument, split_arguments
from pipeline.core.documents import from_json
from pipeline.core.files import write_whole
from pipeline.core.kinds import kind_with, own_stages
from pipeline.core.table import table
from pipeline.core.text import read_text
from pipeline.core.trust import StageResult
from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.model import Subject
from pipeline.render.chart import chart, has_chart
from pipeline.stages.analysis import standard_pipeline
from pipeline.stages.complex.record import Complex
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.record import Covering
from pipeline.stages.components.stage import merge_components
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import solve
lazy from pipeline.evidence.proofs import proof
lazy from pipeline.render.output import require_format, save
lazy from pipeline.render.window import read_window
lazy from pipeline.reports.parts import require_report_format, write_report

# The input and the results of the stages, in order. Each key is the attribute by which later results hold that one.
_RECORDS: dict[str, Any] = {
    "function": Subject,
    "complex": Complex,
    "faces": AdditiveFaces,
    "covering": Covering,
    "system": SymbolicSystem,
    "verdict": Verdict,
}
# A JSON object of a kind that `from_json` should open. Functions and lines of a batch are left to the readers.
_KIND = re.compile(r'\s*\{.*?"kind"\s*:\s*"(?!function"|summary")', re.DOTALL)


def _record_at(stage: str | None, source: str, f: str | None, budget: int, **reading: Any) -> Any:
    """The result of the named stage; no later stage is run. Without a stage, the record that the source holds."""
    record = _saved(source)
    if record is None:
        record = function_from_source(source, **reading)
    names = list(_RECORDS)
    have = _stages_done(record)
    if have is None:
        if stage or f:
            raise InputError(f"{source} holds a {type(record).__name__}, to which --stage and --f do not apply")
        return record
    wanted = names.index(stage) if stage else have
    if f is not None:
        function = record.function if have else record
        record, have = function.set(f=given_f(f, function, reading)), 0
    if wanted <= have:
        return record if wanted == have else getattr(record, names[wanted])
    with options.progress_bar() as progress:
        stages: list[Any] = [
            build_complex,
            classify_additive_faces,
            merge_components(budget=budget),
            build_symbolic_system,
            solve,
        ]
        return pipe(record, *(partial(stage, progress=progress) for stage in stages[have:wanted]))


def _stages_done(record: object) -> int | None:
    """How many stages gave the record, also if they are its kind's own. None if it is no function and no result."""
    if own := own_stages(record):
        return standard_pipeline.names.index(next(iter(own)))
    if kind_with("proof", type(record)):
        return len(standard_pipeline.names)
    return next((k for k, kind in enumerate(_RECORDS.values()) if isinstance(record, kind)), None)


def _saved(source: str) -> Any:
    """The record in a file that `to_json` wrote. None for any other source, and for a saved function."""
    if not os.path.isfile(source):
        return None
    with blaming(source):
        text = read_text(source)
        is_one_document = _KIND.match(text) and '"version"' in text and not re.search(r"\}\n\{", text)
        return from_json(text) if is_one_document else None


# For each choice of --stage: the record that it draws, and the view.
_CHART_STAGES = {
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
@click.option("--output", "-o", type=options.output_path, required=True, help="An .html, .md, .tex or .pdf file.")
def report_command(output: Path, **given: Any) -> int:
    """Write every stage, chart and the proof to one offline page or PDF."""
    options.require_outputs([output], given["source"])
    require_report_format(output)
    files = [given["source"]] * os.path.isfile(given["source"])
    record = _record_at(None, **given) if files else None
    if record is None or isinstance(record, StageResult) or _stages_done(record) is not None:
        record = _record_at("verdict", **given)
    has_own_stages = kind_with("proof", type(record))
    parts = (
        [record, *(getattr(record, name) for name in list(_RECORDS)[:-1]), proof(record)]
        if has_own_stages
        else [record]
    )
    write_report(parts, output, None, files, also_read=[sys.stdin] * (given["source"] == "-"))
    return exit_status(record) if has_own_stages or isinstance(record, Verdict) else 0


@click.command(epilog=_SOURCE_HELP)
@options.source
@click.option("--stage", type=click.Choice(list(_CHART_STAGES)), help="What to draw. [default: what SOURCE holds]")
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
    options.require_outputs([output], given["source"])
    require_format(output)
    shown = None if window is None else _window(window)
    wanted, own_view = _CHART_STAGES[stage] if stage else (None, None)
    save(chart(_drawable(_record_at(wanted, **given)), view or own_view, window=shown), output)


def _drawable(record: Any) -> object:
    """The record itself if it can be drawn, alone or as a gallery of functions; otherwise its table."""
    if has_chart(record):
        return record
    items = record.values() if isinstance(record, Mapping) else record
    is_gallery = isinstance(items, Iterable) and all(isinstance(item, Subject | Verdict) for item in items)
    return record if is_gallery else table(record)


def _window(text: str) -> object:
    """Parse --window: two or four numbers between colons or commas, or pairs in brackets as in Python."""
    ends = _ends(text)
    if len(ends) not in (2, 4):
        raise InputError(f"a window is X0:X1 or X0:X1,Y0:Y1, not {excerpt(text)}")
    return read_window((ends[:2], ends[2:] or None))


def _ends(text: str) -> list[str]:
    items = [parse_argument(item) for item in split_arguments(text.replace(":", ","))]
    return [end for item in items for end in (_ends(",".join(item)) if isinstance(item, list) else [item])]


# For each choice of --stage: the record, and its view.
_TABLE_STAGES = {
    "function": ("function", None),
    "breakpoints": ("function", "breakpoints"),
    "complex": ("complex", None),
    "tight_vertices": ("complex", "tight_vertices"),
    "violations": ("complex", "violations"),
    "faces": ("faces", None),
    "maximal": ("faces", "maximal"),
    "components": ("covering", None),
    "moves": ("covering", "moves"),
    "steps": ("covering", "steps"),
    "system": ("system", None),
    "unknowns": ("system", "unknowns"),
    "verdict": ("verdict", None),
}


@click.command("table", epilog=_SOURCE_HELP)
@options.source
@click.option("--stage", type=click.Choice(list(_TABLE_STAGES)), help="What to list. [default: what SOURCE holds]")
@click.option("--output", "-o", type=options.output_path, help="The CSV file to write. [default: standard output]")
def table_command(stage: str | None, output: Path | None, **given: Any) -> None:
    """Write the rows of a function or a stage as CSV."""
    options.require_outputs([output], given["source"])
    if output and output.suffix.lower() not in ("", ".csv", ".txt"):
        raise InputError(f"a table is written as CSV, and not as a {output.suffix} file")
    name, view = _TABLE_STAGES[stage] if stage else (None, None)
    text = table(_record_at(name, **given), view).to_csv()
    if output:
        # Without a byte order mark, a spreadsheet reads π in a legacy code page.
        write_whole(output, text if text.isascii() else "\ufeff" + text)
    else:
        sys.stdout.write(text.replace("\r\n", "\n"))
