"""The command `cgf cuts`, which tries functions on the integer programs in some files."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from statistics import fmean
from typing import Any

import click

from pipeline.cli import options
from pipeline.cli.running import tell
from pipeline.cli.sources import parse_call, positional_by_name
from pipeline.core.files import write_whole
from pipeline.core.record import counted
from pipeline.core.table import Table, table
from pipeline.errors import InputError, ParameterError, blaming, excerpt
from pipeline.functions.periodic import Function
from pipeline.programs.files import is_program_file, read_program, write_program
from pipeline.programs.separators import best_of, most_violated_function
from pipeline.programs.table import run_rows
from pipeline.programs.tableau import optimal_tableau
from pipeline.programs.trial import DEFAULT_ROUNDS, DEFAULT_SECONDS, Trial, compare_cuts
from pipeline.stages.complex.validity import obstacle_to_cuts
lazy from pipeline.reports import report

_REPORTS = (".html", ".md", ".tex")
_PICTURES = (".svg", ".png", ".pdf")


@click.command("cuts")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--family",
    multiple=True,
    metavar="NAME",
    help='A family with the parameter f, or a call that fixes its others, as "gj_2_slope(lambda_1=1/2)". '
    "May be repeated. [default: the most violated functions]",
)
@click.option("--optimum", metavar="NUMBER", help="The optimal value of the one program. [default: ask HiGHS]")
@click.option(
    "--time-limit",
    type=click.FloatRange(0),
    default=DEFAULT_SECONDS,
    show_default=True,
    metavar="SECONDS",
    help="How long HiGHS looks for each optimum.",
)
@click.option(
    "--rounds",
    type=click.IntRange(1),
    default=DEFAULT_ROUNDS,
    show_default=True,
    metavar="N",
    help="The most rounds of cuts from each family.",
)
@click.option(
    "--output",
    "-o",
    type=options.output_path,
    multiple=True,
    help="A .json document, a .csv table, or an .html, .md or .tex report. For one program also a .svg, .png or .pdf "
    "chart, or an .mps or .lp file of it with all the cuts. May be repeated.",
)
def cuts_command(
    files: tuple[str, ...], family: tuple[str, ...], optimum: str | None, output: tuple[Path, ...], **budget: Any
) -> int:
    """Measure what a function adds to Gomory's mixed-integer cuts on real programs.

    Each FILE is an integer program as MPS or LP, compressed or not. Every cut is exactly valid. A file that fails is
    reported, the others are still tried, and the exit status is then 2.

    \b
    cgf cuts p0033.mps.gz
    cgf cuts *.mps --family ll_strong_fractional -o trials.csv
    """
    options.require_outputs(output, *files)
    _require_formats(output, len(files))
    if optimum is not None and len(files) > 1:
        raise InputError("--optimum is for one program")
    families = {text if text != "gmic" else "gmic()": _family(text) for text in family}
    separators = {name: best_of(f) for name, f in families.items()} or {"most violated": most_violated_function}
    trials = []
    for file in files:
        try:
            program = read_program(file)
            with blaming(file), options.progress_bar() as progress:
                trial = compare_cuts(optimal_tableau(program), separators, optimum, progress=progress, **budget)
        except InputError as error:
            tell(f"cgf: error: {error}")
            continue
        trials.append(trial)
        print(_summary(trial), flush=True)
        for name, members in families.items():
            _note_unused_rows(name, members, trial)
    if len(measured := [trial.gap_closed for trial in trials if trial.optimum is not None]) > 1:
        means = (f"{name} {fmean(shares[name] or 0 for shares in measured):.2%}" for name in measured[0])
        print(f"mean gap closed on {len(measured)} programs: {', '.join(means)}")
    if trials:
        _write(trials, trials[0] if len(files) == 1 else trials, output)
    return 0 if len(trials) == len(files) else options.BAD_INPUT


def _family(text: str) -> Callable[[Fraction], Function]:
    """The callable from f to a function that a name or a call stands for."""
    family, args, named = parse_call(text)
    given = positional_by_name(family, args, named) | named
    if "f" not in family.parameters or "f" in given:
        raise InputError(f"each row has its own f, so --family needs a free parameter f, which {excerpt(text)} lacks")
    family.require_parameters(given)
    with suppress(ParameterError):  # any other fault in the arguments shows before the work
        family(**given)
    return lambda f: family(f=f, **given)


def _note_unused_rows(name: str, family: Callable[[Fraction], Function], trial: Trial) -> None:
    """Say if a family has no valid member for some rows, since it cannot add anything there."""
    unused = len(trial.tableau.rows)
    for row in trial.tableau.rows:
        with suppress(ParameterError):
            unused -= not obstacle_to_cuts(family(row.f), row.f)
    if unused:
        tell(f"cgf: note: {name} has no valid function for {unused} of the {counted(len(trial.tableau.rows), 'row')}")


def _summary(trial: Trial) -> str:
    tableau = trial.tableau
    optimum = "the optimum was not found in time" if trial.optimum is None else f"optimum {trial.optimum:.10g}"
    lines = [
        f"{trial.program.name or 'the program'}: relaxation {tableau.bound:.10g}, {optimum}, "
        + counted(len(tableau.rows), "fractional row"),
        *(f"  skipped {row.column}: {row.reason}" for row in tableau.skipped),
    ]
    width = max(len(run.name) for run in trial.runs)
    for run in trial.runs:
        share = trial.share_of_gap(run.bound)
        parts = [
            *([] if share is None else [f"closes {share:.2%} of the gap"]),
            f"bound {run.bound:.10g}",
            f"{counted(len(run.cuts), 'cut')} in {counted(len(run.rounds), 'round')}",
            *["stopped by --rounds"] * (not run.is_finished),
            *(f"{counted(rows, 'row')} lost since {reason}" for reason, rows in sorted(run.lost.items())),
        ]
        lines.append(f"  {run.name:{width}}  {', '.join(parts)}")
    return "\n".join(lines)


def _require_formats(paths: Sequence[Path], programs: int) -> None:
    for path in paths:
        if is_program_file(path) or path.suffix.lower() in _PICTURES:
            if programs > 1:
                raise InputError(f"{path} can hold only one program; for several, write .json, .csv or a report")
        elif path.suffix.lower() not in (".json", ".csv", *_REPORTS):
            raise InputError(f'the suffix of {path} names no format; "cgf cuts --help" lists them')


def _write(trials: list[Trial], result: object, paths: Sequence[Path]) -> None:
    rows: Table = table([row for trial in trials for row in run_rows(trial)])

    def write(result: object, path: Path) -> None:
        if is_program_file(path):
            cuts = {id(cut): cut for run in trials[0].runs for cut in run.cuts}
            write_program(trials[0].program, path, list(cuts.values()))
        elif path.suffix.lower() == ".csv":
            write_whole(path, rows.to_csv())
        elif path.suffix.lower() in _REPORTS:
            report([*[rows] * (len(trials) > 1), *trials], path, title="Cuts on integer programs")
        else:
            options.write(result, path)

    options.write_each(result, paths, writer=write)
