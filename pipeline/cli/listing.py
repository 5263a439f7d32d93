"""The command that lists the compendium."""

import click

from pipeline.cli.families import DUAL_FEASIBLE, named_family
from pipeline.compendium.catalog import LISTINGS


@click.command("list")
@click.argument("name", required=False)
@click.option("--dual-feasible", is_flag=True, help="Show the families of dual-feasible functions.")
def list_command(name: str | None, dual_feasible: bool) -> None:
    """Show the compendium, or the definition of one of its functions."""
    if name:
        family = named_family(name, dual_feasible)
        print(f"{family.usage}\n\n{family.__doc__}")
        return
    if dual_feasible:
        print("Dual-feasible functions, with default parameters:")
        print(*(f"  {family.usage}" for family in DUAL_FEASIBLE.values()), sep="\n")
        return
    for heading, listing in LISTINGS.items():
        print(f"With default parameters, {heading}:")
        print(*(f"  {family.usage}" for family in listing), sep="\n")
    print('For dual-feasible functions, see "cgf list --dual-feasible".')
