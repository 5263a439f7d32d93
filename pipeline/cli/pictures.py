"""The commands that draw."""

from pathlib import Path
from typing import Any

import click

from pipeline.charts import chart
from pipeline.cli import options
from pipeline.cli.one import exit_status, verdict_of
from pipeline.cli.sources import function_from_source
from pipeline.errors import InputError
from pipeline.reports import report

# For each choice of --stage: the attribute of the verdict that it draws, and the view.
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
    "verdict": ("", None),
}


@click.command("report", epilog=options.SOURCE_HELP)
@options.source
@click.option("--output", "-o", type=options.output_path, required=True, help="The HTML file to write.")
def report_command(output: Path, **given: Any) -> int:
    """Write every stage, chart and the proof to one offline page."""
    options.refuse_overwriting(given["source"], output)
    if output.suffix.lower() in (".pdf", ".png", ".svg", ".json", ".md", ".tex"):
        raise InputError(f"a report is an HTML page, and no {output.suffix} file; see also plot, and check --latex")
    verdict = verdict_of(**given)
    report(verdict, output)
    return exit_status(verdict)


@click.command(epilog=options.SOURCE_HELP)
@options.source
@click.option("--stage", type=click.Choice(list(_STAGES)), default="function", show_default=True, help="What to draw.")
@click.option(
    "--output", "-o", type=options.output_path, required=True, help="A .svg, .png, .pdf, .html or .json file."
)
def plot(stage: str, output: Path, **given: Any) -> None:
    """Draw one chart."""
    from pipeline.charts.output import require_format, save

    options.refuse_overwriting(given["source"], output)
    require_format(output)
    attribute, view = _STAGES[stage]
    if stage == "function":
        record: object = function_from_source(given["source"], given["finite"])
    else:
        verdict = verdict_of(**given)
        record = getattr(verdict, attribute, verdict)
    save(chart(record, view), output)
