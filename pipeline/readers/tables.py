"""One function as a table: a row for each breakpoint."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, brief
from pipeline.readers.cells import is_blank, is_data, is_numeric, read_cell, read_table_cell
from pipeline.readers.columns import DELIMITERS, WHITESPACE, role_of, split
from pipeline.records.constructors import piecewise_function_from_breakpoints_and_limits
from pipeline.records.function import DiscreteFunction, Function, labelled, right_hand_side

Line = tuple[int, str]
_Cells = tuple[int, list[str]]
_POSITIONAL = ("x", "value", "right", "left")
_SAMPLE = 60
_STATED_F = re.compile(r'[ \t"]*(?:f|rhs)[ \t"]*([=:,;\t])(.{1,200})', re.IGNORECASE)


class _Row(NamedTuple):
    x: Number
    value: Number
    right: Number | None
    left: Number | None
    number: int


def function_from_table(lines: Sequence[Line], finite: bool) -> Function:
    content = [line for line in lines if not is_blank(line[1])]
    stated = {number: text for number, line in content if (text := _stated_f(line))}
    others = [line for line in content if line[0] not in stated]
    delimiter = _delimiter(others[:_SAMPLE] + others[_SAMPLE:][-_SAMPLE:])
    rows = [(number, split(line, delimiter)) for number, line in content]
    header, data = _header_and_data([row for row in rows if row[0] not in stated], delimiter)
    if header:  # below it, a line that begins with "f" is a row with that label
        stated = {number: text for number, text in stated.items() if number < header[0]}
        data = [row for row in rows if row[0] > header[0]]
    if not data:
        raise InputError("found no function: expected JSON, a table of x and value, or rows of two bracketed lists")
    if header is None:
        header = _commented_header(lines, data[0][0], delimiter)
    columns = _named_columns(header, data) if header else _positional_columns(data, delimiter)
    width = len(header[1]) if header else max(columns.values()) + 1
    function = _function([_row(row, columns, width, delimiter) for row in data], finite)
    if "f" in columns:
        stated |= {number: "".join(cells[columns["f"] :][:1]) for number, cells in data}
    return labelled(function, _constant_f(stated), None)


def _stated_f(line: str) -> str:
    """The number in a line such as "f = 4/5", which must not pass for a title."""
    match = _STATED_F.fullmatch(line)
    cells = [cell for cell in split(match[2].strip(" \t,;"), match[1]) if cell] if match else []
    return cells[0] if len(cells) == 1 and is_data(cells[0]) else ""


def _delimiter(sample: Sequence[Line]) -> str:
    """The one that gives the most rows of numbers; failing that, the most rows with some number."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [list(map(is_data, filter(None, split(line, delimiter)[:12]))) for _, line in sample]
        return sum(sum(row) >= 2 for row in rows), sum(len(row) >= 2 and any(row) for row in rows)

    return max(DELIMITERS, key=score)


def _is_header(cells: list[str]) -> bool:
    roles = set(map(role_of, cells[:64]))
    named = "x" in roles and not roles.isdisjoint({"value", "f"})
    half_named = not roles.isdisjoint({"x", "value"}) and sum(map(bool, cells)) == 2
    return (named or half_named) and not any(map(is_data, cells[:64]))


def _header_and_data(rows: list[_Cells], delimiter: str) -> tuple[_Cells | None, list[_Cells]]:
    """Whatever stands above the header is a title. Without a header, a title must not look like data."""
    numeric = (
        i
        for i, (_, cells) in enumerate(rows[:_SAMPLE])
        if sum(map(is_data, cells[:12])) >= 2 and _leads(cells, delimiter)
    )
    for i in reversed(range(min(next(numeric, _SAMPLE), len(rows)))):
        if _is_header(rows[i][1]):
            return rows[i], rows[i + 1 :]
    for i, (number, cells) in enumerate(rows[:_SAMPLE]):
        if is_numeric(";".join(cells)) or (any(map(is_data, cells[:12])) and _leads(cells, delimiter)):
            if i and delimiter != WHITESPACE and sum(map(bool, rows[i - 1][1])) > 2 < sum(map(bool, cells)):
                raise InputError(f"row {rows[i - 1][0]} or {number}: name the columns x, value, right and left")
            return None, rows[i:]
    return None, []


def _leads(cells: list[str], delimiter: str) -> bool:
    """False for a line that begins with words, such as "Figure 3 of 5" or "Exported 2026, version 2"."""
    first = next(filter(None, cells), "")
    is_words = first[:1].isalpha() and (delimiter == WHITESPACE or " " in first or first.endswith(":"))
    return is_data(first) or not is_words


def _commented_header(lines: Sequence[Line], first_data: int, delimiter: str) -> _Cells | None:
    """NumPy writes the header as a comment."""
    above = [(number, line) for number, line in lines[:_SAMPLE] if number < first_data and line.strip()][-1:]
    for number, line in above:
        for cells in (split(line.lstrip("#%/ "), each) for each in (delimiter, ",", WHITESPACE)):
            if {"x", "value"} <= set(map(role_of, cells)) <= set(_POSITIONAL):
                return number, cells
    return None


def _named_columns(header: _Cells, data: list[_Cells]) -> dict[str, int]:
    number, names = header
    columns: dict[str, int] = {}
    unknown = []
    for index, name in enumerate(names):
        role = role_of(name)
        if role is None:
            unknown.append(index)
        elif role not in ("ignored", "name") and columns.setdefault(role, index) != index:
            raise InputError(
                f"row {number}: both {excerpt(names[columns[role]])} and {excerpt(name)} name the column {role}"
            )
    if "value" not in columns and "f" in columns:
        columns["value"] = columns.pop("f")
    for role in ("x", "value"):
        if role not in columns:
            if len(unknown) != 1:
                raise InputError(f"row {number}: the header has no column {role}")
            columns[role] = unknown.pop()
    unknown += [index for index, name in enumerate(names) if not name and index > columns["x"]]
    for index in unknown if not {"right", "left"} <= set(columns) else ():
        if any(is_data(cells[index]) for _, cells in data if len(cells) > index and cells[index]):
            raise InputError(
                f"row {number}, column {index + 1}: the numbers under {excerpt(names[index])} might be limits; "
                'name the column "right", "left" or, to have it ignored, "note"'
            )
    return columns


def _positional_columns(data: list[_Cells], delimiter: str) -> dict[str, int]:
    start = min(next(i for i, cell in enumerate([*cells, "end"]) if cell) for _, cells in data)
    if all(len(cells) < start + 4 for _, cells in data):
        for number, cells in data:
            if any(cells[start + 2 :]):
                comma = ", or a decimal comma has split a number" if delimiter == "," else ""
                raise InputError(
                    f"row {number}: the third cell {excerpt(cells[start + 2])} might be either limit{comma}; "
                    "add a header with the names x, value, right and left"
                )
    return {role: start + index for index, role in enumerate(_POSITIONAL)}


def _row(row: _Cells, columns: dict[str, int], width: int, delimiter: str) -> _Row:
    number, cells = row
    if any(cells[width:]):
        comma = "; with decimal commas, separate the cells by semicolons" if delimiter == "," else ""
        raise InputError(f"row {number}: the cell {excerpt(next(filter(None, cells[width:])))} is in no column{comma}")
    if delimiter == WHITESPACE and 2 < len(cells) <= max(columns.values()):
        raise InputError(f"row {number}: a cell is missing, and spaces do not show which; fill in both limits")

    def read(role: str) -> Number | None:
        index = columns.get(role, len(cells))
        text = cells[index] if index < len(cells) else ""
        try:
            if text.strip("-—–") or role in ("x", "value"):
                return read_table_cell(text)
        except InputError as error:
            cause = error if text else "the cell is empty"
            raise type(error)(f"row {number}, column {index + 1} ({role}): {cause}") from None
        return None

    result = _Row(*map(read, _POSITIONAL), number)  # type: ignore[arg-type,call-arg]
    if not 0 <= result.x <= 1:
        raise InputError(f"row {number}, column {columns['x'] + 1} (x): {brief(result.x)} is outside the domain [0, 1]")
    return result


def _constant_f(texts: dict[int, str]) -> Number | None:
    """The right-hand side, given what each row says about it."""
    rows: dict[Number | None, int] = {}
    for number, text in texts.items():
        if text:
            with blaming(f"row {number} (f)"):
                rows.setdefault(right_hand_side(read_cell(text)), number)
    if len(rows) > 1:
        raise InputError("rows {} and {} give different right-hand sides f".format(*rows.values()))
    return next(iter(rows), None)


def _function(given: list[_Row], finite: bool) -> Function:
    rows: list[_Row] = []
    for row in sorted(given, key=lambda row: row.x):
        if not rows or row.x != rows[-1].x:
            rows.append(row)
        elif _limits(row) != _limits(rows[-1]):
            raise InputError(
                f"rows {rows[-1].number} and {row.number} both have x = {brief(row.x)}, and differ; "
                "give a jump in one row, with the columns right and left"
            )
    if rows[0].x != 0:
        raise InputError(f"the domain must be [0, 1], but the least x is {brief(rows[0].x)}, in row {rows[0].number}")
    if len(rows) == 1:
        raise InputError(f"row {rows[0].number} is the only row; a function needs more than the point 0")
    if rows[-1].x != 1:
        rows.append(rows[0]._replace(x=Fraction(1)))
    first, last = rows[0], rows[-1]
    if first.value != last.value:
        is_close = abs(first.value - last.value) < Fraction(1, 1000)
        raise InputError(
            f"rows {first.number} and {last.number}: a periodic function has the same value at 0 and 1, "
            f"but these are {brief(first.value)} and {brief(last.value)}" + "; rounding is the likely reason" * is_close
        )
    rows[0] = first._replace(right=_at_origin("right", first, last))
    rows[-1] = last._replace(left=_at_origin("left", last, first))
    if not finite:
        return piecewise_function_from_breakpoints_and_limits([row.x for row in rows], list(map(_limits, rows)))
    for row in rows:
        if _limits(row).count(row.value) < 3:
            raise InputError(f"row {row.number}: a function on a finite group has no limits")
    return DiscreteFunction([row.x for row in rows], [row.value for row in rows])


def _limits(row: _Row) -> list[Number]:
    return [row.value if limit is None else limit for limit in (row.value, row.right, row.left)]


def _at_origin(side: str, inner: _Row, outer: _Row) -> Number | None:
    """0 and 1 are one point, so a limit there may stand in either row."""
    own, other = getattr(inner, side), getattr(outer, side)
    if own is not None and other not in (None, own, outer.value):
        raise InputError(
            f"rows {inner.number} and {outer.number}: a periodic function has the same {side} limit at 0 and 1, "
            f"but these are {brief(own)} and {brief(other)}"
        )
    return other if own is None else own  # type: ignore[no-any-return]
