"""`cgf check`, which decides one function, and `cgf verify`, which checks a saved certificate.

What only some options need is imported where it is used, so that a plain check starts quickly.
"""

import json
from pathlib import Path
from typing import Any

import click

from pipeline.cli import options
from pipeline.cli.sources import function_from_source
from pipeline.core.documents import to_json
from pipeline.core.files import write_whole
from pipeline.core.kinds import own_stages
from pipeline.errors import InputError, blaming
from pipeline.evidence.verification import verify
from pipeline.exact import brief
from pipeline.functions.model import GROUP, model_of
from pipeline.readers.raw_function import reading_of
from pipeline.stages.analysis import analyze
from pipeline.stages.verdict.record import Verdict, explanation
lazy from pipeline.batch.runs import summary
lazy from pipeline.core.text import read_text
lazy from pipeline.evidence.proofs import proof


def _verdict_of(source: str, f: str | None, budget: int, **reading: Any) -> Verdict:
    function = function_from_source(source, **reading)
    with options.progress_bar() as progress:
        return analyze(function, given_f(f, function, reading), budget=budget, progress=progress)


def given_f(text: str | None, function: object, reading: dict[str, Any]) -> Any:
    """The value of --f. A function with stages of its own gets the text, since its f need not be one number."""
    return text if text is None or own_stages(function) else reading_of(**reading).number(text)


def _brief_f(f: object) -> str:
    return f"({', '.join(map(brief, f))})" if isinstance(f, tuple) else brief(f)


def exit_status(verdict: Verdict) -> int:
    """The exit status of a command that reached this verdict."""
    return options.UNDECIDED if verdict.status == "undecided" else 0


@click.command(epilog=options.SOURCE_HELP)
@options.source
@click.option("--json", "as_json", is_flag=True, help='Print one small JSON object, with the "status".')
@click.option("--proof", "as_proof", is_flag=True, help="Print the proof, as Markdown.")
@click.option("--latex", is_flag=True, help="Print the proof, as a LaTeX document.")
@click.option("--coq", is_flag=True, help="Print the verdict as a theorem, in a file that coqc checks.")
@click.option("--save", type=options.output_path, help='Write the verdict, which "cgf verify" can check.')
def check(as_json: bool, as_proof: bool, latex: bool, coq: bool, save: Path | None, **given: Any) -> int:
    """Decide whether a function is minimal and extreme, and say why."""
    if as_json and (as_proof or latex):
        raise InputError("--json prints one object and nothing else, so it cannot go with --proof or --latex")
    if coq and (as_json or as_proof or latex):
        raise InputError("--coq prints one file and nothing else, so it cannot go with --json, --proof or --latex")
    options.require_outputs([save], given["source"])
    verdict = _verdict_of(**given)
    if save:
        write_whole(save, to_json(verdict))
    if as_json:
        print(json.dumps(summary(verdict)))
    elif as_proof or latex or coq:
        print(proof(verdict, "coq" if coq else "latex" if latex else "markdown"), end="")
    else:
        f = verdict.f if model_of(verdict.function) is GROUP else None
        print(verdict.status.replace("_", " ") + ("" if f is None else f" (f = {_brief_f(f)})"))
        print(explanation(verdict) if isinstance(verdict, Verdict) else verdict.reason)
    return exit_status(verdict)


@click.command("verify")
@click.argument("file")
def verify_command(file: str) -> int:
    """Replay a saved certificate with an independent checker.

    FILE is what "cgf check --save" wrote, or the document of any record that makes a claim.
    """
    with blaming(file), options.progress_bar() as progress:
        result = verify(read_text(file), progress=progress)
    print(f"{result.outcome.replace('_', ' ')}: {result.reason}")
    return {"accepted": 0, "rejected": options.REJECTED, "no_certificate": options.UNDECIDED}[result.outcome]
