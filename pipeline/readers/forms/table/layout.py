"""Finding the rows of a table among its titles, comments, headers and statements of f."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.functions.names import role_of
from pipeline.readers.cells import is_data, number_in
from pipeline.readers.columns import WHITESPACE, delimiter_of, split
from pipeline.readers.entries import statements
from pipeline.readers.forms.table.header import Cells, Columns, columns_of, is_header, names_in_comment
from pipeline.readers.lines import (
    Line,
    has_hash_label,
    is_comment,
    is_empty,
    is_numeric,
    is_prose,
    is_remark,
    notes,
    stated_f,
)
from pipeline.readers.points import POSITIONAL

_NOT_YET_KNOWN = Columns({}, 0, "")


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


class _Collector:
    """Takes the lines of a table in order. `sections` then holds the rows, and `stated` any f below the last."""

    def __init__(self, delimiter: str, start: int) -> None:
        self.delimiter, self.start = delimiter, start
        self.sections = [_Section()]
        self.names: list[str] = []  # of the columns, as far as they are known yet
        # What stood between the last row and this line:
        self.after_gap = False
        self.heading: Line | None = None
        self.stated: list[Line] = []

    def take(self, number: int, text: str) -> None:
        if is_empty(text):
            self.after_gap = True
        elif is_comment(text) and not (has_hash_label(text) and self._is_labelled_row(text)):
            self._take_comment(number, text)
        elif number < self.start:
            self.stated += statements([(number, text)])
        else:
            self._take_cells(number, text, split(text, self.delimiter, len(self.names)))

    def _take_comment(self, number: int, text: str) -> None:
        section = self.sections[-1]
        if self._is_labelled_row(text) and role_of(self.names[0]) == "name":
            notes.warning("line %d is taken for a comment; if it is a row, put its name in quotes", number)
        may_be_header = not section.header and (not section.rows or self.after_gap or self.names)
        if may_be_header and (names := names_in_comment(text)):
            self.names = names
            if section.rows:
                self.sections.append(section := _Section())
        if not section.rows:
            section.comments.append((number, text))

    def _take_cells(self, number: int, text: str, cells: list[str]) -> None:
        section = self.sections[-1]
        if self._is_row(cells, text):
            section.rows.append(Row(number, cells, _NOT_YET_KNOWN, self.after_gap, self.heading, tuple(self.stated)))
            if text.lstrip().startswith("#"):
                section.marked.append(number)
            self.after_gap, self.heading, self.stated = False, None, []
        elif f := stated_f(text):
            self.stated.append((number, f))
        elif is_header(cells) and not is_remark(text):
            self.sections.append(_Section((number, cells)))
            self.after_gap, self.names = True, cells
        elif section.rows and not is_remark(text):
            self.after_gap, self.heading = True, (number, text)

    def _has_an_x(self, cells: list[str]) -> bool:
        return any(is_data(cell) for name, cell in zip(self.names, cells) if role_of(name) == "x")

    def _is_labelled_row(self, text: str) -> bool:
        """Whether the first column holds labels, and the rest of a line is that of a row."""
        has_labels = len(self.names) > 2 and role_of(self.names[0]) not in (*POSITIONAL, "f")
        return has_labels and self._has_an_x(split(text, self.delimiter))

    def _is_row(self, cells: list[str], text: str) -> bool:
        if is_data(next(filter(None, cells), "")):
            return True
        numbers, is_spaced = sum(map(is_data, cells[:12])), self.delimiter == WHITESPACE
        is_sentence = is_spaced and len(cells) > (len(self.names) or len(POSITIONAL))
        if self._has_an_x(cells) and not is_sentence and (numbers >= 2 or not is_remark(text)):
            return True
        if stated_f(text) or is_header(cells) or is_remark(text):
            return False
        if is_spaced and numbers and not is_sentence and not self.after_gap:  # such as "half 1"
            return True
        is_subtitle = sum(map(bool, cells)) == 1 and not self.sections[-1].rows
        return not is_prose(text, self.after_gap or is_subtitle)


def rows_of(lines: list[Line], sample: list[Line]) -> tuple[list[Row], list[Line]]:
    """The rows, and the statements of f below the last."""
    delimiter = delimiter_of([text for _, text in sample])
    start = _start([(number, split(text, delimiter)) for number, text in sample], delimiter)
    collector = _Collector(delimiter, lines[-1][0] + 1 if start is None else start)
    for line in lines:
        collector.take(*line)
    rows = [row for section in collector.sections if section.rows for row in _with_columns(section, lines, delimiter)]
    if not rows:
        raise InputError("found no function: expected JSON, a table of x and value, or lists of numbers")
    return rows, collector.stated


def _start(sample: list[Cells], delimiter: str) -> int | None:
    """The line of the header, above which all is title. Without a header, a title must not look like data."""
    # A row with a label that begins with # counts as a row only below a header that names its columns.
    has_numbers = {number for number, cells in sample if sum(map(is_data, cells[:12])) >= 2}
    following = dict(pairwise(number for number, _ in sample))
    rows = [(number, cells) for number, cells in sample if not is_comment(delimiter.join(cells))]
    above = list(takewhile(lambda row: row[0] not in has_numbers or not _leads(row[1], delimiter), rows))
    headers = [(number, cells) for number, cells in above if is_header(cells) and not is_remark(" ".join(cells))]
    if headers:
        sure = (
            n for n, cells in headers if following.get(n) in has_numbers and {"x", "value"} <= set(map(role_of, cells))
        )
        start = next(sure, headers[-1][0])
        for number, cells in above:
            x = number_in(cells[0])
            if number < start and x is not None and 0 <= x < 1:
                raise InputError(f"row {number} begins with a number like an x, but stands above the header")
        return start
    for i, (number, cells) in enumerate(rows):
        if is_numeric(";".join(cells)) or (any(map(is_data, cells[:12])) and _leads(cells, delimiter)):
            if i and delimiter != WHITESPACE and sum(map(bool, rows[i - 1][1])) > 2 < sum(map(bool, cells)):
                raise InputError(f"row {rows[i - 1][0]} or {number}: name the columns x, value, right and left")
            return number
    return None if rows else 0


def _leads(cells: list[str], delimiter: str) -> bool:
    """False for a line that begins with words, such as "Figure 3 of 5" or "Exported 2026, version 2"."""
    first = next(filter(None, cells), "")
    is_words = first[:1].isalpha() and (delimiter == WHITESPACE or " " in first or first.endswith(":"))
    return is_data(first) or not is_words


def _with_columns(section: _Section, lines: list[Line], delimiter: str) -> list[Row]:
    data = [(row.number, row.cells) for row in section.rows]
    first = bisect_left(lines, (data[0][0], ""))
    columns = columns_of(section.header, section.comments, lines[max(first - 3, 0) : first], data, delimiter)
    if 0 < len(section.marked) < len(data) and 0 not in columns.roles.values():
        raise InputError(
            f"row {section.marked[0]} begins with #, unlike others, and may be a row or a comment; "
            "put the cell in quotes, or a space after the #"
        )
    return [row._replace(columns=columns) for row in section.rows]
