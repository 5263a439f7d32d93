"""Reads square tables of values with their f, from CSV or JSON. This is what `--two-rows` chooses.

In CSV a table has a line such as "f = 1/2, 1/3", and an empty line ends it. In JSON it is an object with "values" and
"f", or a saved function; a file holds one, a list of them, or one on each line.
"""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, dropwhile, groupby
from typing import Any

from pipeline.core.documents import from_json
from pipeline.core.text import require_small
from pipeline.errors import DocumentError, InputError, blaming, excerpt
from pipeline.exact import Number, to_list
from pipeline.exact.nodes import load_json
from pipeline.readers.fields import read_entry, read_field, split
from pipeline.readers.lines import Entry, Line, is_comment
from pipeline.readers.raw_function import Reading
from pipeline.two_rows import limits
from pipeline.two_rows.constructors import from_grid_values, require_two_rows
from pipeline.two_rows.functions import TwoRowFunction

_STATES_F = re.compile(r'(?i)\s*"?f"?\s*[=:,;\t ](.*)')


def entries(lines: Iterator[Line], reading: Reading) -> Iterator[Entry]:
    """An entry for each function of a file."""
    lines = dropwhile(lambda line: not line[1].strip(), (line for line in lines if not is_comment(line[1])))
    if (first := next(lines, None)) is None:
        raise InputError("the file is empty")
    read = _json_entries if first[1].lstrip().startswith(("{", "[")) else _table_entries
    return read(first, lines, reading)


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
    block: list[Line] = []
    for is_empty, lines in groupby(chain([first], rest), lambda line: not line[1].strip(' \t,;"')):
        block += [] if is_empty else _joined(lines)
        if not all(_STATES_F.match(text) for _, text in block):  # else the table follows after an empty line
            yield _entry("\n".join(text for _, text in block), partial(_from_table, block), reading)
            block = []
    if block:
        yield _entry(block[0][1], partial(_from_table, block), reading)


def _numbers(text: str, read: Callable[[str], Any]) -> list[Number]:
    delimiter = next((mark for mark in "\t;," if mark in text), " ")
    fields = split(text.strip(), delimiter)
    while fields and not fields[-1]:  # a spreadsheet pads short rows
        fields.pop()
    return list(map(read, fields))


def _from_table(lines: list[Line], reading: Reading) -> TwoRowFunction:
    limits.require_small_order(sum(not _STATES_F.match(text) for _, text in lines))
    rows, f = [], None
    for number, text in lines:
        with blaming(f"line {number}"):
            if not (stated := _STATES_F.match(text)):
                rows.append(_numbers(text, partial(read_entry, reading, "value")))
            elif f is None:
                pair = re.sub(r'[]["]', "", stated[1]).strip(" \t=:,;").removeprefix("(").removesuffix(")")
                f = _numbers(pair, partial(read_field, reading))
            else:
                raise InputError("f is given twice; separate two tables by an empty line")
    with blaming(f"the table from line {lines[0][0]}"):
        if not rows:
            raise InputError("f has no table below it")
        return from_grid_values(rows, f)
