"""The command `cgf bound`, and the reader of the bin packing files of BPPLIB and OR-Library."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import click

from pipeline.cli import options
from pipeline.core.documents import to_json
from pipeline.core.files import write_whole
from pipeline.core.record import counted
from pipeline.core.text import lines_of
from pipeline.dual_feasible.packing import BinPackingBound, bin_packing_bound
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, brief
from pipeline.exact.parser import parse_number

type Line = tuple[int, list[str]]  # its number, and its fields


class Instance(NamedTuple):
    """One problem of a file. Only those of OR-Library have a `name`."""

    name: str
    items: list[tuple[Number, int]]  # sizes and demands
    capacity: Number


@click.command("bound")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--save", type=options.output_path, help='Write the certificate, for "cgf verify".')
def bound_command(files: tuple[str, ...], save: Path | None) -> None:
    """Bound the number of bins from below, by a dual-feasible function.

    A FILE has the number of item lines, the capacity, and then a size, or a size and a demand, on each line, as in
    BPPLIB. Or it holds several instances, as in OR-Library. With several instances, the certificate has one for each.
    """
    options.require_outputs([save], *files)
    instances: dict[str, Instance] = {}
    for file in dict.fromkeys(files):
        with blaming(file):
            instances |= {f"{file} {each.name}".strip(): each for each in read_instances(file)}
    bounds: dict[str, BinPackingBound] = {}
    for label, instance in instances.items():
        with blaming(label):
            bound = bounds[label] = bin_packing_bound(instance.items, instance.capacity)
        cause = f"{bound.function.name} sums to {brief(bound.total)}"
        print(f"{label}: at least {counted(bound.bins, 'bin')}, since {cause}")
    if save:
        write_whole(save, to_json(bounds if len(bounds) > 1 else bound))


def read_instances(path: str) -> list[Instance]:
    """The instances of a file. A count that does not match the lines that follow it is an error."""
    rows = [(number, line.split()) for number, line in lines_of(path, whole=True) if line.strip()]
    lines = iter(rows)
    # In OR-Library the third line has three numbers, which no line of BPPLIB has.
    if len(rows) > 2 and len(rows[2][1]) == 3:
        count = _whole(_next_line(lines, "the number of instances", 1), 0)
        instances = [_named_instance(lines) for _ in range(count)]
    else:
        count = _whole(_next_line(lines, "the number of item lines", 1), 0)
        capacity = _number(_next_line(lines, "the capacity", 1), 0)
        instances = [Instance("", _items(lines, count), capacity)]
    if extra := next(lines, None):
        raise InputError(f"line {extra[0]}: the file goes on, although the counts before say that it ends")
    if len({instance.name for instance in instances}) < max(len(instances), 1):
        raise InputError("two instances have one name" if instances else "it has no instance")
    return instances


def _named_instance(lines: Iterator[Line]) -> Instance:
    name = " ".join(_next_line(lines, "the name of an instance")[1])
    header = _next_line(lines, "the capacity, the number of items and the best known number of bins", 3)
    return Instance(name, _items(lines, _whole(header, 1)), _number(header, 0))


def _items(lines: Iterator[Line], count: int) -> list[tuple[Number, int]]:
    given = list(islice(lines, min(count, 2**62)))
    if len(given) < count:
        raise InputError(f"it announces {counted(count, 'item line')}, but has {len(given):,}")
    for number, fields in given:
        if len(fields) > 2 or len(fields) != len(given[0][1]):
            raise InputError(f"line {number}: every item line must have a size, or every one a size and a demand")
    return [(_number(line, 0), _whole(line, 1) if line[1][1:] else 1) for line in given]


def _next_line(lines: Iterator[Line], what: str, width: int | None = None) -> Line:
    if (line := next(lines, None)) is None:
        raise InputError(f"it ends before {what}")
    if width not in (None, len(line[1])):
        raise InputError(f"line {line[0]}: expected {what}, and not {excerpt(' '.join(line[1]))}")
    return line


def _number(line: Line, position: int) -> Number:
    if not re.fullmatch(r"\d+(\.\d*|/\d+)?|\.\d+", text := line[1][position]):
        raise InputError(f"line {line[0]}: expected a number such as 36 or 36.6, and not {excerpt(text)}")
    with blaming(f"line {line[0]}"):
        return parse_number(text)


def _whole(line: Line, position: int) -> int:
    if (number := _number(line, position)) % 1:
        raise InputError(f"line {line[0]}: a count must be a whole number, and not {brief(number)}")
    return int(number // 1)
