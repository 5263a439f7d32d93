"""Finding the rows of a table among its titles, comments, headers and statements of f."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.documents.roles import role_of
from pipeline.errors import InputError
from pipeline.readers.cells import is_data
from pipeline.readers.columns import WHITESPACE, delimiter_of, split
from pipeline.readers.entries import statements
from pipeline.readers.forms.table.header import Cells, Columns, columns_of, is_header, names_in_comment
from pipeline.readers.lines import (
    Line,
    has_hash_label,
    is_blank,
    is_comment,
    is_empty,
    is_numeric,
    is_prose,
    is_remark,
    stated_f,
)


class Row(NamedTuple):
    number: int
    cells: list[str]
    columns: Columns
    after_gap: bool
    heading: Line | None  # words just above it, which are a title only if a function begins here
    stated: tuple[Line, ...]  # the statements of f since the row before

    def cell(self, role: str) -> str:
        index = self.columns.roles.get(role, len(self.cells))
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class _Section:
    """The lines under one header, while they are being collected."""

    header: Cells | None = None
    comments: list[Line] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    marked: list[int] = field(default_factory=list)  # the rows that begin with #, without quotes


def rows_of(lines: list[Line], sample: list[Line]) -> tuple[list[Row], tuple[Line, ...]]:
    """The rows, and the statements of f below the last."""
    delimiter = delimiter_of([text for _, text in sample])
    start = _start([(number, split(text, delimiter)) for number, text in sample if not is_blank(text)], delimiter)
    sections, unknown = [_Section()], Columns({}, 0, delimiter)
    after_gap, heading, stated, names = False, None, list[Line](), list[str]()
    for number, text in lines:
        section = sections[-1]
        if is_empty(text):
            after_gap = True
        elif is_comment(text) and not _is_labelled_row(text, names, delimiter):
            if section.rows and not section.header and (after_gap or names) and names_in_comment(text):
                sections.append(section := _Section())
            if not section.rows:
                section.comments.append((number, text))
                names = names_in_comment(text) or names if not section.header else names
        elif number < start:
            stated += statements([(number, text)])
        elif _is_row(cells := split(text, delimiter, len(names)), text, section, after_gap, delimiter):
            section.rows.append(Row(number, cells, unknown, after_gap, heading, tuple(stated)))
            section.marked += [number] * text.lstrip().startswith("#")
            after_gap, heading, stated = False, None, []
        elif f := stated_f(text):
            stated.append((number, f))
        elif is_header(cells) and not is_remark(text):
            sections.append(_Section((number, cells)))
            after_gap, names = True, cells
        elif section.rows and not is_remark(text):
            after_gap, heading = True, (number, text)
    rows = [row for section in sections if section.rows for row in _with_columns(section, delimiter)]
    if not rows:
        raise InputError("found no function: expected JSON, a table of x and value, or lists of numbers")
    return rows, tuple(stated)


def _start(rows: list[Cells], delimiter: str) -> float:
    """The line of the header, above which all is title. Without a header, a title must not look like data."""
    numeric = next(
        (i for i, (_, cells) in enumerate(rows) if sum(map(is_data, cells[:12])) >= 2 and _leads(cells, delimiter)),
        None,
    )
    headers = [number for number, cells in rows[:numeric] if is_header(cells) and not is_remark(" ".join(cells))]
    if headers:
        is_named = [n for n, cells in rows[:numeric] if n in headers and {"x", "value"} <= set(map(role_of, cells))]
        return headers[-1] if numeric is not None or not is_named else is_named[0]
    for i, (number, cells) in enumerate(rows):
        if is_numeric(";".join(cells)) or (any(map(is_data, cells[:12])) and _leads(cells, delimiter)):
            if i and delimiter != WHITESPACE and sum(map(bool, rows[i - 1][1])) > 2 < sum(map(bool, cells)):
                raise InputError(f"row {rows[i - 1][0]} or {number}: name the columns x, value, right and left")
            return number
    return 0 if not rows else float("inf")


def _leads(cells: list[str], delimiter: str) -> bool:
    """False for a line that begins with words, such as "Figure 3 of 5" or "Exported 2026, version 2"."""
    first = next(filter(None, cells), "")
    is_words = first[:1].isalpha() and (delimiter == WHITESPACE or " " in first or first.endswith(":"))
    return is_data(first) or not is_words


def _is_labelled_row(text: str, names: list[str], delimiter: str) -> bool:
    """Whether a line that begins with # is a row, whose first cell is a label."""
    if len(names) < 3 or role_of(names[0]) in ("x", "value", "right", "left", "f") or not has_hash_label(text):
        return False
    cells = split(text, delimiter)
    return any(is_data(cell) for name, cell in zip(names, cells) if role_of(name) == "x")


def _is_row(cells: list[str], text: str, section: _Section, after_gap: bool, delimiter: str) -> bool:
    if is_data(next(filter(None, cells), "")):
        return True
    if section.header and any(is_data(c) for name, c in zip(section.header[1], cells) if role_of(name) == "x"):
        is_spaced_out = delimiter == WHITESPACE and len(cells) > len(section.header[1])
        if not is_spaced_out and (sum(map(is_data, cells[:12])) >= 2 or not is_remark(text)):
            return True
    if stated_f(text) or is_header(cells) or is_remark(text):
        return False
    is_lone_word = sum(map(bool, cells)) == 1 and not section.rows
    if delimiter == WHITESPACE and not after_gap and any(map(is_data, cells[:12])) and len(cells) <= 4:
        return True
    return not is_prose(text, after_gap or is_lone_word)


def _with_columns(section: _Section, delimiter: str) -> list[Row]:
    data = [(row.number, row.cells) for row in section.rows]
    columns = columns_of(section.header, section.comments, data, delimiter)
    if 0 < len(section.marked) < len(data) and 0 not in columns.roles.values():
        raise InputError(
            f"row {section.marked[0]} begins with #, unlike others, and may be a row or a comment; "
            "put the cell in quotes, or a space after the #"
        )
    return [row._replace(columns=columns) for row in section.rows]
