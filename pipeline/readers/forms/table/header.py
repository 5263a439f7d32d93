"""What the columns of a table mean: by its header, by a comment that serves as one, or by their order."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from pipeline.errors import InputError, excerpt
from pipeline.functions.names import role_of
from pipeline.readers.cells import is_data
from pipeline.readers.columns import DELIMITERS, split
from pipeline.readers.lines import Line
from pipeline.readers.points import POSITIONAL

Cells: TypeAlias = tuple[int, list[str]]  # the number of a row, and its cells
_AROUND_THE_NAMES = re.compile(r"(?i)^[ #%/]+(?:(?:columns?|fields|format)\s*[:=]\s*)?| +\(.{4,}\)\s*$")


class Columns(NamedTuple):
    roles: dict[str, int]
    width: int
    delimiter: str


def columns_of(
    header: Cells | None, comments: Sequence[Line], above: Sequence[Line], data: list[Cells], delimiter: str
) -> Columns:
    """`above` are the last lines before the data, be they titles or comments."""
    header = header or _commented_header(comments, data, delimiter)
    if header:
        return Columns(_named_columns(header, data), len(header[1]), delimiter)
    roles = _positional_columns(data, delimiter)
    if any(any(cells[roles["right"] :]) for _, cells in data):
        _require_right_before_left(comments)
        _require_no_unread_header(above)
    return Columns(roles, max(roles.values()) + 1, delimiter)


def is_header(cells: list[str]) -> bool:
    roles = {role_of(cell.removesuffix("_exact")) for cell in cells[:64]}
    named = "x" in roles and not roles.isdisjoint({"value", "f"})
    half_named = not roles.isdisjoint({"x", "value"}) and sum(map(bool, cells)) == 2
    return (named or half_named) and not any(map(is_data, cells[:64]))


def names_in_comment(comment: str) -> list[str]:
    """The names of the columns, if a comment lists them, as NumPy writes a header."""
    text = _AROUND_THE_NAMES.sub("", comment[:1000].lstrip())
    for delimiter in DELIMITERS:
        names = split(text, delimiter)
        roles = set(map(role_of, names))
        if "x" in roles and roles & {"value", "f"} and (None not in roles or {"right", "left"} <= roles):
            return names
    return []


def _commented_header(comments: Sequence[Line], data: list[Cells], delimiter: str) -> Cells | None:
    width = max(len(cells) for _, cells in data)
    for number, comment in reversed(comments):
        names = names_in_comment(comment)
        if names and not names[0] and len(names) > width:  # the mark of the comment is no column
            names = names[1:]
        if names and (None not in map(role_of, names) or len(names) == width):
            return number, names
    return None


def _require_no_unread_header(above: Sequence[Line]) -> None:
    """Limits are read by their order only if no line just above them looks like other names for the columns."""
    for number, text in above:
        names = re.split(r"[\s,;|]+", _AROUND_THE_NAMES.sub("", "#" + text[:1000].strip()).strip())
        if len(names) == len(POSITIONAL) and (role_of(names[0]) == "x" or sum("(" in name for name in names) > 1):
            raise InputError(
                f"line {number}: cannot tell which columns {excerpt(text)} names; "
                "give a header with the names x, value, right and left"
            )


def _require_right_before_left(comments: Sequence[Line]) -> None:
    """Comments that describe the columns in another order must not be passed over."""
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


def _named_columns(header: Cells, data: list[Cells]) -> dict[str, int]:
    number, names = header
    # Our own tables give each number twice: as a float, and exactly.
    names = ["note" if f"{name}_exact" in names else name.removesuffix("_exact") for name in names]
    columns: dict[str, int] = {}
    unknown = []
    for index, name in enumerate(names):
        role = role_of(name)
        if role is None:
            unknown.append(index)
        elif role == "name":
            columns.setdefault(role, index)
        elif role != "ignored" and columns.setdefault(role, index) != index:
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


def _positional_columns(data: list[Cells], delimiter: str) -> dict[str, int]:
    start = min(next(i for i, cell in enumerate([*cells, "end"]) if cell) for _, cells in data)
    if all(len(cells) < start + 4 for _, cells in data):
        for number, cells in data:
            if any(cells[start + 2 :]):
                comma = ", or a decimal comma has split a number" if delimiter == "," else ""
                raise InputError(
                    f"row {number}: the third cell {excerpt(cells[start + 2])} might be either limit{comma}; "
                    "add a header with the names x, value, right and left"
                )
    return {role: start + index for index, role in enumerate(POSITIONAL)}
