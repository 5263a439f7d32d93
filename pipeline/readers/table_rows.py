"""Finds the rows of a table among its titles, comments and statements of f, and the meaning of its columns.

The columns are named by a header, or by a comment that serves as one. Otherwise they are x, value, right and left.
"""

import dataclasses
import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from pipeline.errors import InputError, excerpt
from pipeline.functions.names import bare, contradicts, is_full_header, role_of, roles_of
from pipeline.readers.fields import DELIMITERS, WHITESPACE, delimiter_of, is_meant_as_number, number_in, split
from pipeline.readers.lines import (
    Line,
    has_hash_label,
    is_comment,
    is_empty,
    is_numeric,
    is_prose,
    is_remark,
    notes,
    require_no_header,
    require_no_header_among,
    require_no_slopes,
    stated_f,
    statements_of_f,
)
from pipeline.readers.raw_function import POSITIONAL

type NumberedFields = tuple[int, list[str]]  # the number of a row, and its fields
# What surrounds the names in a comment such as "# columns: x value (exact)".
_AROUND_THE_NAMES = re.compile(r"(?i)^[ #%/]+(?:(?:columns?|fields|format)\s*[:=]\s*)?| +\(.{4,}\)\s*$")
_LINES_ABOVE = 20  # how far above its rows a header is looked for that was not understood
SEMICOLON_ADVICE = "with decimal commas, separate the cells by semicolons"


class Columns(NamedTuple):
    """The index of the column for each role, the number of columns, and the delimiter.

    The `repr` of this class is part of the digests in saved batches, so its names must not change.
    """

    roles: dict[str, int]
    width: int
    delimiter: str


def _columns_of(section: _Section, above: Sequence[Line], data: list[NumberedFields], delimiter: str) -> Columns:
    """The columns of a section. `above` holds the lines just before the data, whether titles or comments."""
    header = section.header or _commented_header(section.comments, data, delimiter)
    if header:
        header = (header[0], ["index"] * _has_unnamed_index(len(header[1]), data) + header[1])
        return Columns(_named_columns(header, data), len(header[1]), delimiter)
    roles = _positional_columns(data, delimiter)
    if any(any(fields[roles["right"] :]) for _, fields in data):
        _require_right_before_left(section.comments)
        _require_no_unread_header(above[-3:])
    require_no_header_among(above, starts_at_0 := _starts_at_0(data, roles))
    require_no_slopes(() if starts_at_0 else above)
    return Columns(roles, max(roles.values()) + 1, delimiter)


def _has_unnamed_index(width: int, data: list[NumberedFields]) -> bool:
    """Whether each row begins with a label for which the header has no name, as R and pandas write them."""
    if any(len(fields) != width + 1 for _, fields in data) or not any(fields[-1] for _, fields in data):
        return False
    labels = [fields[0] for _, fields in data]
    are_labels = all(label.isdigit() or not is_meant_as_number(label) for label in labels)
    return are_labels and (labels == ["0", "1"] or not set(labels) <= {"0", "1", "-0"})


def _starts_at_0(data: list[NumberedFields], columns: dict[str, int]) -> bool:
    x, value = columns["x"], columns["value"]
    rows = (fields for _, fields in data if len(fields) > max(x, value) and number_in(fields[x]) == 0)
    return -1 < next((number_in(fields[value]) or 0 for fields in rows), 0) * 10**4 < 1  # a solver's 0 is inexact


def _is_header(fields: list[str]) -> bool:
    half_named = not {"x", "value"}.isdisjoint(roles_of(fields[:64])) and sum(map(bool, fields)) == 2
    return (half_named or is_full_header(fields[:64], "f")) and not any(map(is_meant_as_number, fields[:64]))


def _names_in_comment(comment: str) -> list[str]:
    """The names of the columns, if a comment lists them, as NumPy writes a header."""
    text = _AROUND_THE_NAMES.sub("", comment[:1000].lstrip())
    for delimiter in DELIMITERS:
        names = split(text, delimiter)
        roles = set(map(role_of, names))
        if is_full_header(names, "f") and (None not in roles or {"right", "left"} <= roles):
            return names
    return []


def _commented_header(comments: Sequence[Line], data: list[NumberedFields], delimiter: str) -> NumberedFields | None:
    width = max(len(fields) for _, fields in data)
    for number, comment in reversed(comments):
        names = _names_in_comment(comment)
        if names and not names[0] and len(names) > width:  # the # itself is not a column
            names = names[1:]
        if names and (None not in map(role_of, names) or len(names) == width):
            return number, names
    return None


def _require_no_unread_header(above: Sequence[Line]) -> None:
    """Refuse to take limits by position if a line just above seems to name the columns otherwise."""
    for number, text in above:
        names = re.split(r"[\s,;|]+", _AROUND_THE_NAMES.sub("", "#" + text[:1000].strip()).strip())
        if len(names) == len(POSITIONAL) and (role_of(names[0]) == "x" or sum("(" in name for name in names) > 1):
            raise InputError(
                f"line {number}: cannot tell which columns {excerpt(text)} names; "
                "give a header with the names x, value, right and left"
            )


def _require_right_before_left(comments: Sequence[Line]) -> None:
    """Refuse to take limits by position if a comment mentions the left limit before the right."""
    sides = [
        (number, side.lower())
        for number, text in comments
        for side in re.findall(r"(?i)\b(left|right)(?![ -]to[ -])", text)
    ]
    if sides and sides[0][1] == "left" and any(side == "right" for _, side in sides):
        raise InputError(
            f"line {sides[0][0]} names the left limit first, but without a header the right one comes first; "
            "add a header with the names x, value, right and left"
        )


def _named_columns(header: NumberedFields, data: list[NumberedFields]) -> dict[str, int]:
    number, names = header
    columns: dict[str, int] = {}
    unknown = []
    for index, (name, role) in enumerate(zip(names, roles_of(names))):
        if role is None:
            unknown.append(index)
        elif role == "name":
            columns.setdefault(role, index)
        elif role != "ignored" and columns.setdefault(role, index) != index:
            raise InputError(
                f"row {number}: both {excerpt(names[columns[role]])} and {excerpt(name)} name the column {role}"
            )
    entries = [{"".join(fields[i : i + 1]) for _, fields in data} - {""} for i in range(len(names))]
    of_pieces = columns.keys() & {*POSITIONAL[1:], "start_value", "end_value", "slope"}
    if "end" in columns and of_pieces not in ({"start_value", "end_value"}, {"slope"}):
        raise InputError(f"row {number}: a table of pieces has start, end, and start_value and end_value, or slope")
    f = columns.get("f")
    if f is not None and not columns.keys() & {"value", "end"} and len(entries[f]) > 1 and bare(names[f]) == "f":
        columns["value"] = columns.pop("f")  # the name of the function, since a right-hand side is constant
    has_numbers = any(is_meant_as_number(entry) for i in unknown for entry in entries[i])
    needs_values = "end" not in columns and ("slope" not in columns or has_numbers)
    for role in (role for role in POSITIONAL[: 1 + needs_values] if role not in columns):
        if len(unknown) != 1 or contradicts(name := names[unknown[0]], role):
            raise InputError(f"row {number}: the header {excerpt(', '.join(names))} has no column {role}")
        columns[role] = unknown.pop()
        if "%" in name and not any("%" in entry for entry in entries[columns[role]]):
            raise InputError(f"row {number}: {excerpt(name)} names percentages; write each with its sign, as in 80%")
        if role == "value":
            require_no_header((number, f"x,{name}"), _starts_at_0(data, columns))
    if "value" in columns:
        columns.pop("slope", None)
    unknown += [index for index, name in enumerate(names) if not name and index > columns["x"]]
    for index in unknown if not {"right", "left"} <= set(columns) else ():
        if any(map(is_meant_as_number, entries[index])):
            raise InputError(
                f"row {number}, column {index + 1}: the numbers under {excerpt(names[index])} might be limits; "
                'name the column "right", "left" or, to have it ignored, "note"'
            )
    return columns


def _positional_columns(data: list[NumberedFields], delimiter: str) -> dict[str, int]:
    start = min(next(i for i, field in enumerate([*fields, "end"]) if field) for _, fields in data)
    if all(len(fields) < start + 4 for _, fields in data):
        for number, fields in data:
            if any(fields[start + 2 :]):
                comma = ", or a decimal comma has split a number" if delimiter == "," else ""
                raise InputError(
                    f"row {number}: the third cell {excerpt(fields[start + 2])} might be either limit{comma}; "
                    "add a header with the names x, value, right and left"
                )
    return {role: start + index for index, role in enumerate(POSITIONAL)}


_NOT_YET_KNOWN = Columns({}, 0, "")


class PointRow(NamedTuple):
    """A row of a table, which gives one point of a function, with what stood between it and the row before."""

    number: int
    fields: list[str]
    columns: Columns
    after_gap: bool  # whether an empty line or a heading precedes it
    heading: Line | None  # text just above it, which is allowed only if a function begins here
    stated: tuple[Line, ...]  # the statements of f since the row before

    def field(self, role: str) -> str:
        """The text in the column of this role, or "" if there is none."""
        index = self.columns.roles.get(role, len(self.fields))
        return self.fields[index] if index < len(self.fields) else ""


@dataclasses.dataclass
class _Section:
    """The lines under one header, while they are being collected."""

    header: NumberedFields | None = None
    comments: list[Line] = dataclasses.field(default_factory=list)
    rows: list[PointRow] = dataclasses.field(default_factory=list)
    marked: list[int] = dataclasses.field(default_factory=list)  # the rows that begin with #, without quotes


class _Collector:
    """Sorts the lines of a table, one at a time, into `sections`. At the end, `stated` holds any f below them."""

    def __init__(self, delimiter: str, start: int) -> None:
        self.delimiter, self.start = delimiter, start
        self.sections = [_Section()]
        self.roles: list[str | None] = []  # of the columns, as far as they are known yet
        # What stood between the last row and this line:
        self.after_gap = False
        self.heading: Line | None = None
        self.stated: list[Line] = []

    def take(self, number: int, text: str) -> None:
        """Classify the next line, and record it."""
        if is_empty(text):
            self.after_gap = True
        elif is_comment(text) and not (has_hash_label(text) and self._is_labelled_row(text)):
            self._take_comment(number, text)
        elif number < self.start:
            self.stated += statements_of_f([(number, text)])
        else:
            self._take_fields(number, text, split(text, self.delimiter, len(self.roles)))

    def _take_comment(self, number: int, text: str) -> None:
        section = self.sections[-1]
        if self._is_labelled_row(text) and self.roles[0] == "name":
            notes.warning("line %d is taken for a comment; if it is a row, put its name in quotes", number)
        may_be_header = not section.header and (not section.rows or self.after_gap or self.roles)
        if may_be_header and (names := _names_in_comment(text)):
            self.roles = roles_of(names)
            if section.rows:
                self.sections.append(section := _Section())
        if not section.rows:
            section.comments.append((number, text))

    def _take_fields(self, number: int, text: str, fields: list[str]) -> None:
        section = self.sections[-1]
        if self._is_row(fields, text):
            section.rows.append(
                PointRow(number, fields, _NOT_YET_KNOWN, self.after_gap, self.heading, tuple(self.stated))
            )
            if text.lstrip().startswith("#"):
                section.marked.append(number)
            self.after_gap, self.heading, self.stated = False, None, []
        elif f := stated_f(text):
            self.stated.append((number, f))
        elif _is_header(fields) and not is_remark(text):
            self.sections.append(_Section((number, fields)))
            self.after_gap, self.roles = True, roles_of(fields)
        elif section.rows and not is_remark(text):
            self.after_gap, self.heading = True, (number, text)

    def _has_an_x(self, fields: list[str]) -> bool:
        return any(is_meant_as_number(field) for role, field in zip(self.roles, fields) if role == "x")

    def _is_labelled_row(self, text: str) -> bool:
        """Whether the first column holds labels, and the rest of a line is that of a row."""
        has_labels = len(self.roles) > 2 and self.roles[0] not in (*POSITIONAL, "f")
        return has_labels and self._has_an_x(split(text, self.delimiter))

    def _is_row(self, fields: list[str], text: str) -> bool:
        if is_meant_as_number(next(filter(None, fields), "")):
            return True
        numbers, is_spaced = sum(map(is_meant_as_number, fields[:12])), self.delimiter == WHITESPACE
        is_sentence = is_spaced and len(fields) > (len(self.roles) or len(POSITIONAL))
        if self._has_an_x(fields) and not is_sentence and (numbers >= 2 or not is_remark(text)):
            return True
        widths = {len(fields), *(len(row.fields) for row in self.sections[-1].rows[-1:])}
        if self.roles and numbers >= 2 and widths == {len(self.roles) + 1} and not is_remark(text):  # with an index
            return True
        if stated_f(text) or _is_header(fields) or is_remark(text):
            return False
        if is_spaced and numbers and not is_sentence and not self.after_gap:  # such as "half 1"
            return True
        is_subtitle = sum(map(bool, fields)) == 1 and not self.sections[-1].rows
        return not is_prose(text, self.after_gap or is_subtitle)


def rows_of(lines: list[Line], sample: list[Line]) -> tuple[list[PointRow], list[Line]]:
    """The rows of a table, and the statements of f below the last. The layout is detected from the `sample`."""
    delimiter = delimiter_of([text for _, text in sample])
    start = _first_line([(number, split(text, delimiter)) for number, text in sample], delimiter)
    collector = _Collector(delimiter, lines[-1][0] + 1 if start is None else start)
    for line in lines:
        collector.take(*line)
    rows = [row for section in collector.sections if section.rows for row in _with_columns(section, lines, delimiter)]
    if not rows:
        raise InputError("found no function: expected JSON, a table of x and value, or lists of numbers")
    return rows, collector.stated


def _first_line(sample: list[NumberedFields], delimiter: str) -> int | None:
    """The number of the header line or, without a header, of the first row. All lines above it are titles."""
    # A row with a label that begins with # counts as a row only below a header that names its columns.
    has_numbers = {number for number, fields in sample if sum(map(is_meant_as_number, fields[:12])) >= 2}
    following = dict(pairwise(number for number, _ in sample))
    rows = [(number, fields) for number, fields in sample if not is_comment(delimiter.join(fields))]
    above = list(takewhile(lambda row: row[0] not in has_numbers or not _begins_like_a_row(row[1], delimiter), rows))
    headers = [(number, fields) for number, fields in above if _is_header(fields) and not is_remark(" ".join(fields))]
    if headers:
        sure = (n for n, fields in headers if following.get(n) in has_numbers and is_full_header(fields))
        start = next(sure, headers[-1][0])
        for number, fields in above:
            x = number_in(fields[0])
            if number < start and x is not None and 0 <= x < 1:
                raise InputError(f"row {number} begins with a number like an x, but stands above the header")
        return start
    for i, (number, fields) in enumerate(rows):
        if is_numeric(";".join(fields)) or (
            any(map(is_meant_as_number, fields[:12])) and _begins_like_a_row(fields, delimiter)
        ):
            if i and delimiter != WHITESPACE and sum(map(bool, rows[i - 1][1])) > 2 < sum(map(bool, fields)):
                raise InputError(f"row {rows[i - 1][0]} or {number}: name the columns x, value, right and left")
            return number
    return None if rows else 0


def _begins_like_a_row(fields: list[str], delimiter: str) -> bool:
    """False for a line that begins with words, such as "Figure 3 of 5" or "Exported 2026, version 2"."""
    first = next(filter(None, fields), "")
    is_words = first[:1].isalpha() and (delimiter == WHITESPACE or " " in first or first.endswith(":"))
    return is_meant_as_number(first) or not is_words


def _with_columns(section: _Section, lines: list[Line], delimiter: str) -> list[PointRow]:
    data = [(row.number, row.fields) for row in section.rows]
    first = bisect_left(lines, (data[0][0], ""))
    columns = _columns_of(section, lines[max(first - _LINES_ABOVE, 0) : first], data, delimiter)
    if 0 < len(section.marked) < len(data) and 0 not in columns.roles.values():
        raise InputError(
            f"row {section.marked[0]} begins with #, unlike others, and may be a row or a comment; "
            "put the cell in quotes, or a space after the #"
        )
    if delimiter == "," and columns.width > 2 and all(len(fields) > columns.roles["x"] for _, fields in data):
        _require_no_decimal_comma(data, columns.roles)
    return [row._replace(columns=columns) for row in section.rows]


def _require_no_decimal_comma(data: list[NumberedFields], roles: dict[str, int]) -> None:
    """Refuse "0,5" in two fields, if the second is in an optional column.

    That column must have no other numbers, or else the rows must differ in length, as no program would write them.
    """
    is_ragged = len({len(fields) for _, fields in data}) > 1
    whole = r"[-−]?\d+" if is_ragged else "[-−]?0"
    following = {roles[role] + 1 for role in (*POSITIONAL[1:], "slope") if role in roles}
    for i in sorted(following - {roles["x"], roles.get("value")}):
        is_limit = i in (roles.get("right"), roles.get("left"))  # which may well be 1
        pattern = re.compile(rf"{whole},(?!{'[01]' if is_limit else '0+'}$)\d+(?:[eE][-+]?\d+| ?%)?")
        filled = [(n, fields) for n, fields in data if len(fields) > i and is_meant_as_number(fields[i])]
        pairs = [(n, ",".join(fields[i - 1 : i + 1])) for n, fields in filled if fields[roles["x"]] not in ("0", "1")]
        suspects = [(n, pair) for n, pair in pairs if pattern.fullmatch(pair)]
        if not len(suspects) == len(filled) < len(data):
            suspects = [(n, pair) for n, pair in suspects if is_ragged and pair.startswith("0,")]
        for number, pair in suspects:
            raise InputError(f"row {number}: {excerpt(pair)} may be one number; {SEMICOLON_ADVICE}")
