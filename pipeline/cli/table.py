"""The command that writes a table."""

import sys
from pathlib import Path
from typing import Any

import click

from pipeline.cli import options
from pipeline.cli.records import record_at
from pipeline.core.files import write_whole
from pipeline.core.table import table
from pipeline.errors import InputError

# For each choice of --stage: the record, and its view.
_STAGES = {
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


@click.command("table", epilog=options.SOURCE_HELP + " It may also be any saved document.")
@options.source
@click.option("--stage", type=click.Choice(list(_STAGES)), help="What to list. [default: what SOURCE holds]")
@click.option("--output", "-o", type=options.output_path, help="The CSV file to write. [default: standard output]")
def table_command(stage: str | None, output: Path | None, **given: Any) -> None:
    """Write the rows of a function or a stage as CSV."""
    options.refuse_overwriting(given["source"], output)
    if output and output.suffix.lower() not in ("", ".csv", ".txt"):
        raise InputError(f"a table is written as CSV, and not as a {output.suffix} file")
    name, view = _STAGES[stage] if stage else (None, None)
    text = table(record_at(name, **given), view).to_csv()
    if output:
        # Without the mark, a spreadsheet reads π in a legacy code page.
        write_whole(output, text if text.isascii() else "\ufeff" + text)
    else:
        sys.stdout.write(text.replace("\r\n", "\n"))
