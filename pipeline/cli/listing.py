"""The command that lists the compendium."""

import click

from pipeline.compendium.catalog import LISTINGS, look_up


@click.command("list")
@click.argument("name", required=False)
def list_command(name: str | None) -> None:
    """Show the compendium, or the definition of one of its functions."""
    if name:
        family = look_up(name)
        print(f"{family.usage}\n\n{family.__doc__}")
        return
    for heading, listing in LISTINGS.items():
        print(f"With default parameters, {heading}:")
        print(*(f"  {family.usage}" for family in listing), sep="\n")
