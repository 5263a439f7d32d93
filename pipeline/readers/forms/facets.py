"""Facets as polyhedral programs list them: a row b, a_0, …, a_{q−2} is the inequality b + a·x ≥ 0.

It stands for the function with π((i + 1)/q) = aᵢ/−b on the group of order q.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from pipeline import limits
from pipeline.core.record import counted
from pipeline.errors import InputError, blaming
from pipeline.exact import brief, to_numbers
from pipeline.functions.names import bare, role_of
from pipeline.readers.cells import number_in, read_cell
from pipeline.readers.columns import DELIMITERS, WHITESPACE, split
from pipeline.readers.entries import Entry, Source, row_entries
from pipeline.readers.lines import has_hash_label, is_blank, is_numeric, notes
from pipeline.readers.raw_function import Given, Reading


class _Columns(NamedTuple):
    delimiter: str
    width: int
    b: int
    a: tuple[int, ...]
    f: int | None
    name: int | None


def entries(source: Source) -> Iterator[Entry] | None:
    for number, text in source.head:
        if is_numeric(text) and not is_blank(text):
            break
        with blaming(f"line {number}"):
            columns = _columns(text)
        if columns:
            return _facets(source, number + 1, columns)
    return None


def _columns(line: str) -> _Columns | None:
    for delimiter in DELIMITERS if re.search(r"(?i)a[_[{ ]*[01]", line) else ():
        cells = split(re.sub(r"^\s*#(?![,;|\t])", "", line), delimiter)
        names = [bare(cell) for cell in cells]
        found = sorted((int(a[1]), i) for i, name in enumerate(names) if (a := re.fullmatch(r"a\[?(\d+)\]?", name)))
        is_sentence = delimiter == WHITESPACE and sum(role_of(cell) is None for cell in cells) > len(found) + 1
        if names.count("b") == 1 and found and not is_sentence:
            limits.require_at_most(len(found) + 1, limits.GROUP_ORDER, "the order of a group")
            if found[0][0] > 1 or [k for k, _ in found] != list(range(found[0][0], found[0][0] + len(found))):
                raise InputError("the coefficients must be a_0, a_1, ... or a_1, a_2, ..., each once")
            roles = {role_of(cell): i for i, cell in enumerate(cells)}
            a_columns = tuple(i for _, i in found)
            return _Columns(delimiter, len(cells), names.index("b"), a_columns, roles.get("f"), roles.get("name"))
    return None


def _facets(source: Source, first: int, columns: _Columns) -> Iterator[Entry]:
    skipped = kept = 0
    for entry in row_entries(
        source, first, f"facets {tuple(columns)}", partial(_parse, columns), partial(_skips, columns)
    ):
        cells = split(entry.text, columns.delimiter)
        if _is_whole(cells, columns) and number_in(cells[columns.b], source.reading) == 0:
            skipped += 1
        else:
            kept += 1
            yield entry
    signs = f"{counted(skipped, 'row')} with b = 0"
    if not kept:
        raise InputError("found no function: below the header there is nothing" + f" but {signs}" * bool(skipped))
    if skipped:
        notes.warning("skipped %s, since such a row is a sign constraint and no function", signs)


def _skips(columns: _Columns, line: str) -> bool:
    if is_blank(line):
        return not (
            has_hash_label(line)
            and 0 not in (columns.b, *columns.a)
            and _is_whole(split(line, columns.delimiter), columns)
        )
    return _columns(line) == columns


def _is_whole(cells: list[str], columns: _Columns) -> bool:
    return len(cells) > max(columns.b, *columns.a) and not any(cells[columns.width :])


def _parse(columns: _Columns, line: str, reading: Reading) -> Given:
    cells = split(line, columns.delimiter)
    if not _is_whole(cells, columns):
        raise InputError(f"the row has {counted(len(cells), 'cell')}, but the header has {columns.width}")
    if cells[0].lower().rstrip(":") in ("total", "sum", "mean", "average"):  # its numbers would pass for a facet
        raise InputError(f"the row {cells[0]!r} is a spreadsheet's summary, and no facet")
    with blaming("b"):
        b = read_cell(reading, cells[columns.b])
    if b >= 0:
        raise InputError(f"b is {brief(b)}, but b + a·x ≥ 0 cuts off x = 0 only if b is negative")
    a = to_numbers([cells[i] for i in columns.a], "the coefficients", partial(read_cell, reading))
    f, name = (cells[i] if i is not None and i < len(cells) else "" for i in (columns.f, columns.name))
    q = len(a) + 1
    with blaming("f"):
        stated = read_cell(reading, f) if f else None
    return Given([Fraction(i, q) for i in range(q)], [Fraction(0), *(c / -b for c in a)], f=stated, name=name or None)
