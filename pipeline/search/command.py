"""The command `cgf enumerate`, which lists extreme functions."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from pipeline.cli import options
from pipeline.core.codec import to_document
from pipeline.core.files import write_whole
from pipeline.core.record import counted
from pipeline.errors import InputError
from pipeline.functions.periodic import Function
from pipeline.search import extreme_group_functions, search_extreme_functions


@click.command("enumerate")
@click.argument("q")
@click.argument("f")
@click.option("--slopes", type=click.IntRange(1), metavar="K", help="Search the infinite group, for K slopes or more.")
@click.option("--jumps", is_flag=True, help="Search the infinite group, for discontinuous functions too.")
@click.option("--up-to-automorphism", is_flag=True, help="One function of the finite group for each class.")
@click.option(
    "--output", "-o", type=options.output_path, help="The JSON Lines file to write. [default: standard output]"
)
def enumerate_command(
    q: str, f: str, slopes: int | None, jumps: bool, up_to_automorphism: bool, output: Path | None
) -> None:
    """List every extreme function of order Q for the fraction F: one JSON line each, as "cgf batch" reads them.

    These are the functions of the cyclic group (1/Q)Z/Z. With --slopes or --jumps, they are those with
    breakpoints in (1/Q)Z that are extreme for the infinite group.

    \b
    cgf enumerate 17 16/17 -o facets.jsonl
    cgf enumerate 8 1/2 --slopes 3 --jumps -o found.jsonl
    """
    is_infinite = jumps or slopes is not None
    if is_infinite and up_to_automorphism:
        raise InputError("--up-to-automorphism is for the finite group, so it goes with neither --slopes nor --jumps")
    with options.progress_bar() as progress:
        functions: Iterator[Function]
        if is_infinite:
            functions = search_extreme_functions(q, f, slopes or 1, jumps=jumps, progress=progress)
        else:
            functions = extreme_group_functions(q, f, up_to_automorphism=up_to_automorphism, progress=progress)
        lines = [json.dumps(to_document(function)) + "\n" for function in functions]
    if output:
        write_whole(output, "".join(lines))
    else:
        sys.stdout.writelines(lines)
    group = "the infinite group" if is_infinite else "the finite group"
    print(f"{counted(len(lines), 'extreme function')} of {group}", file=sys.stderr)
