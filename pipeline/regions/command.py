"""The command `cgf regions`, which proves where a family has each status."""

from pathlib import Path
from typing import Any

import click

from pipeline.cli import options
from pipeline.cli.sources import names_a_file, parse_argument, parse_call, positional_by_name
from pipeline.compendium.definition import Family
from pipeline.core.text import read_text
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact.nodes import load_json
from pipeline.regions.questions import DEFAULT_BUDGET, compare_condition, parameter_regions
from pipeline.regions.slices import family_of_formulas


@click.command("regions")
@click.argument("family")
@click.argument("axes", nargs=-1, required=True, metavar="NAME=LOW:HIGH...")
@click.option("--condition", metavar="TEXT", help='Compare with a condition for extremality, or with the "published".')
@options.dual_feasible
@click.option(
    "--budget",
    type=click.IntRange(1, 10**6),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="N",
    help="About how many cells to prove before the rest is undecided.",
)
@options.maps
def regions_command(
    family: str,
    axes: tuple[str, ...],
    condition: str | None,
    dual_feasible: bool,
    budget: int,
    output: tuple[Path, ...],
) -> int:
    """Prove for which parameters a family is extreme, walls included.

    FAMILY is a name from "cgf list", a call that fixes some parameters, or a JSON file whose "breakpoints" and
    "values" or "limits" are formulas. An axis is an open range NAME=LOW:HIGH; NAME=VALUE fixes a parameter.
    The exit status is 1 if a condition is refuted, and 3 if something stays undecided.

    \b
    cgf regions drlm_backward_3_slope f=0:1 bkpt=0:1 -o map.png -o map.json
    cgf regions gj_2_slope f=3/5 lambda_1=0:2 --condition "lambda_1 <= 1"
    """
    chosen, given = _family(family, dual_feasible)
    for name, value in map(_axis, axes):
        if name in given:
            raise InputError(f"{excerpt(name)} is given twice")
        given[name] = value
    chosen.require_parameters(given)
    options.require_outputs(output, family)
    options.require_formats(output)
    comparison = None
    with options.progress_bar() as progress:
        if condition is None:
            regions = parameter_regions(chosen, budget=budget, progress=progress, **given)
        else:
            claim = None if condition == "published" else condition
            comparison = compare_condition(chosen, claim, budget=budget, progress=progress, **given)
            regions = comparison.regions
    result = regions if comparison is None else comparison
    try:
        options.write_each(result, output)
    finally:  # printing comes second, since a closed pipe must not cost the files
        print(regions, *([] if comparison is None else [comparison]), sep="\n")
    if comparison is None:
        return 0 if regions.is_complete else options.UNDECIDED
    return {"confirmed": 0, "refuted": options.REJECTED, "undecided": options.UNDECIDED}[comparison.outcome]


def _family(source: str, dual_feasible: bool) -> tuple[Family[Any], dict[str, Any]]:
    """The family that the FAMILY argument names, and the parameter values that it fixes if it is a call."""
    if names_a_file(source):
        with blaming(source):
            entries = load_json(read_text(source), decimals_as_text=True)
            if not isinstance(entries, dict):
                raise InputError('a family is a JSON object with "breakpoints", and "values" or "limits"')
            if dual_feasible and entries.setdefault("model", "dual_feasible") != "dual_feasible":
                raise InputError('its "model" contradicts --dual-feasible')
            return family_of_formulas({"name": Path(source).stem} | entries), {}
    family, args, named = parse_call(source, dual_feasible)
    return family, positional_by_name(family, args, named) | named


def _axis(text: str) -> tuple[str, Any]:
    """Parse NAME=LOW:HIGH into a name and a pair, or NAME=VALUE into a name and a value."""
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f"an axis is NAME=LOW:HIGH, or NAME=VALUE for a fixed one, not {excerpt(text)}")

    def ranged(entry: Any) -> Any:
        if isinstance(entry, list):
            return list(map(ranged, entry))
        return tuple(entry.split(":")) if isinstance(entry, str) and ":" in entry else entry

    return name, ranged(parse_argument(value))
