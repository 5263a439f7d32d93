"""Reads square tables of values with their f, from CSV or JSON. This is what `--two-rows` chooses.

In CSV a table has a line such as "f = 1/2, 1/3", and an empty line ends it once it is square. In JSON it is an object
with "values" and "f", or a saved function; a file holds one, a list of them, or one on each line.
"""

import json
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, dropwhile, groupby, takewhile
from typing import Any

from pipeline.core.documents import from_json
from pipeline.core.record import counted
from pipeline.core.text import require_small
from pipeline.errors import DocumentError, InputError, blaming, excerpt
from pipeline.exact import to_list
from pipeline.exact.nodes import load_json
from pipeline.readers.fields import DELIMITERS, WHITESPACE, read_entry, read_field, split
from pipeline.readers.lines import Entry, Line, is_comment, is_empty, is_prose
from pipeline.readers.raw_function import Reading
from pipeline.two_rows import limits
from pipeline.two_rows.constructors import from_grid_values, require_two_rows
from pipeline.two_rows.functions import TwoRowFunction

_STATES_F = re.compile(r'(?i)[\s,;|]*"?f"?\s*[=:,;|\t ](.*)')
# Two integers are never an f, so this is one number.
_QUOTED_DECIMAL = re.compile(r'"([-−]?\d+),(\d+)"')


def entries(lines: Iterator[Line], reading: Reading) -> Iterator[Entry]:
    """An entry for each function of a file."""
    lines = (line for line in lines if not is_comment(line[1]) and not line[1].lstrip().startswith("```"))
    lines = dropwhile(lambda line: is_empty(line[1]) or _is_title(line[1]), lines)
    if (first := next(lines, None)) is None:
        raise InputError("the file has no table of values")
    read = _json_entries if first[1].lstrip().startswith(("{", "[")) else _table_entries
    return read(first, lines, reading)


def _is_title(text: str) -> bool:
    return not _STATES_F.match(text) and is_prose(text, after_gap=True)


def _entry(text: str, parse: Callable[[Reading], Any], reading: Reading, line: int | None = None) -> Entry:
    return Entry("two rows", text, parse, reading, line)


def _joined(lines: Iterator[Line]) -> list[Line]:
    kept, size = [], 0
    for line in lines:
        require_small(size := size + len(line[1]) + 1)
        kept.append(line)
    return kept


def _json_entries(first: Line, rest: Iterator[Line], reading: Reading) -> Iterator[Entry]:
    lines = chain([first], rest)
    if first[1].strip().startswith("{") and first[1].count("{") == first[1].count("}"):
        return (_entry(text, partial(_from_object, text), reading, number) for number, text in lines if text.strip())
    text = "\n".join(text for _, text in _joined(lines))
    loaded = load_json(text, decimals_as_text=True)
    if not isinstance(loaded, list) or not all(isinstance(item, dict) for item in loaded):
        return iter([_entry(text, partial(_from_object, text), reading)])
    # The numbers of a saved function are text already, but its version must stay an integer.
    items = [json.dumps(saved if "kind" in item else item, default=str) for item, saved in zip(loaded, load_json(text))]
    return (_entry(item, partial(_from_object, item), reading) for item in items)


def _from_object(text: str, reading: Reading) -> TwoRowFunction:
    given = load_json(text, decimals_as_text=True)
    if not isinstance(given, dict):
        given = {"values": given}
    if "kind" in given:
        return require_two_rows(from_json(text))
    if "values" not in given:
        raise DocumentError('a function of two rows needs "values", a square table, and "f", a pair of numbers')

    def read(item: Any) -> Any:
        return list(map(read, item)) if isinstance(item, list) else reading.number(item)

    rows = to_list(given["values"], "the values")
    limits.require_small_order(len(rows))
    if "q" in given and read(given["q"]) != len(rows):
        raise InputError(f"q is {excerpt(given['q'])}, but the table has {len(rows)} rows")
    f = given.get("f")
    return from_grid_values(read(rows), read(f) if isinstance(f, list) else f, given.get("name"))


def _table_entries(first: Line, rest: Iterator[Line], reading: Reading) -> Iterator[Entry]:
    def entry(table: list[Line]) -> Entry:
        return _entry("\n".join(text for _, text in table), partial(_from_table, table), reading)

    table: list[Line] = []
    for block in _blocks(chain([first], rest)):
        # A table that lacks a row must not take the next one with it.
        if table and (len(_rows(block)) < len(block) or len(block) > _missing_rows(table)):
            yield entry(table)
            table = []
        table += block
        if _missing_rows(table) <= 0:
            yield entry(table)
            table = []
    if table:
        yield entry(table)


def _blocks(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """The lines between empty ones, without the titles above their first row."""
    for is_gap, group in groupby(lines, lambda line: is_empty(line[1])):
        block = [] if is_gap else _joined(group)
        head = list(takewhile(lambda line: _STATES_F.match(line[1]) or _is_title(line[1]), block))
        if kept := [line for line in head if _STATES_F.match(line[1])] + block[len(head) :]:
            yield kept


def _rows(lines: list[Line]) -> list[str]:
    return [text for _, text in lines if not _STATES_F.match(text)]


def _missing_rows(table: list[Line]) -> float:
    """How many more rows would make the table square."""
    rows = _rows(table)
    try:
        return len(_fields(rows[0])) - len(rows) if rows else math.inf
    except InputError:  # it is raised again when the entry is parsed
        return 0


def _fields(text: str) -> list[str]:
    """The cells of a row, without the empty ones that a spreadsheet puts at either end."""
    fields = split(text.strip(), next((mark for mark in DELIMITERS if mark in text), WHITESPACE))
    filled = [k for k, field in enumerate(fields) if field]
    return fields[filled[0] : filled[-1] + 1] if filled else []


def _from_table(lines: list[Line], reading: Reading) -> TwoRowFunction:
    limits.require_small_order(len(_rows(lines)))
    rows, f = [], None
    for number, text in lines:
        with blaming(f"line {number}"):
            if not (stated := _STATES_F.match(text)):
                rows.append([read_entry(reading, "value", field) for field in _fields(text)])
            elif f is None:
                pair = re.sub(r'[]["]', "", _QUOTED_DECIMAL.sub(r"\1.\2", stated[1])).strip(" \t=:,;|")
                f = [read_field(reading, field) for field in _fields(pair.removeprefix("(").removesuffix(")"))]
            else:
                raise InputError("f is given twice; separate two tables by an empty line")
    with blaming(f"the table from line {lines[0][0]}"):
        if not rows:
            raise InputError("f has no table below it")
        if len(rows) == len(rows[0]) + 1:
            sizes = f"it has {len(rows)} rows, and row 1 has {counted(len(rows[0]), 'value')}"
            raise InputError(f"it must be square, with no header and no row labels, but {sizes}")
        return from_grid_values(rows, f)
