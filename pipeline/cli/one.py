"""The commands about one function."""

import json
from pathlib import Path
from typing import Any

import click

from pipeline.batch.runs import summary
from pipeline.charts import chart, report
from pipeline.cli import options
from pipeline.errors import InputError, blaming
from pipeline.evidence.proofs import proof
from pipeline.evidence.verification import verify
from pipeline.exact import brief
from pipeline.io.encoding import to_json
from pipeline.io.sources import function_from_source
from pipeline.io.text import read_text, write_whole
from pipeline.records.verdict import Verdict
from pipeline.stages.analysis import analyze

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


def _verdict(source: str, f: str | None, finite: bool, budget: int) -> Verdict:
    function = function_from_source(source, finite)
    with options.progress_bar() as progress:
        return analyze(function, f, budget=budget, progress=progress)


def _exit_status(verdict: Verdict) -> int:
    return options.UNDECIDED if verdict.status == "undecided" else 0


@click.command(epilog=options.SOURCE_HELP)
@options.source
@click.option("--json", "as_json", is_flag=True, help='Print one small JSON object, with the "status".')
@click.option("--proof", "as_proof", is_flag=True, help="Print the proof, as Markdown.")
@click.option("--latex", is_flag=True, help="Print the proof, as a LaTeX document.")
@click.option("--save", type=options.output_path, help='Write the verdict, which "cgf verify" can check.')
def check(as_json: bool, as_proof: bool, latex: bool, save: Path | None, **given: Any) -> int:
    """Decide whether a function is minimal and extreme, and say why."""
    if as_json and (as_proof or latex):
        raise InputError("--json prints one object and nothing else, so it cannot go with --proof or --latex")
    options.refuse_overwriting(given["source"], save)
    verdict = _verdict(**given)
    if save:
        write_whole(save, to_json(verdict))
    if as_json:
        print(json.dumps(summary(verdict)))
    elif as_proof or latex:
        print(proof(verdict, "latex" if latex else "markdown"), end="")
    else:
        print(verdict.status.replace("_", " ") + ("" if verdict.f is None else f" (f = {brief(verdict.f)})"))
        print(verdict.reason)
    return _exit_status(verdict)


@click.command("report", epilog=options.SOURCE_HELP)
@options.source
@click.option("--output", "-o", type=options.output_path, required=True, help="The HTML file to write.")
def report_command(output: Path, **given: Any) -> int:
    """Write every stage, chart and the proof to one offline page."""
    options.refuse_overwriting(given["source"], output)
    if output.suffix.lower() in (".pdf", ".png", ".svg", ".json", ".md", ".tex"):
        raise InputError(f"a report is an HTML page, and no {output.suffix} file; see also plot, and check --latex")
    verdict = _verdict(**given)
    report(verdict, output)
    return _exit_status(verdict)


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
        verdict = _verdict(**given)
        record = getattr(verdict, attribute, verdict)
    save(chart(record, view), output)


@click.command("verify")
@click.argument("file")
def verify_command(file: str) -> int:
    """Replay a saved verdict with an independent checker.

    FILE is what "cgf check --save" wrote.
    """
    with blaming(file):
        result = verify(read_text(file))
    print(f"{result.outcome.replace('_', ' ')}: {result.reason}")
    return {"accepted": 0, "rejected": options.REJECTED, "no_certificate": options.UNDECIDED}[result.outcome]
