"""Tables with a row for each point (x, the value or the slope, and perhaps the limits), or for each piece.

`table_rows` finds the rows, and this module groups them into functions. Each function has its own row for x = 0.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, brief
from pipeline.functions.names import PIECE_COLUMNS
from pipeline.limits import BREAKPOINTS
from pipeline.readers.fields import WHITESPACE, is_missing, number_in, read_entry
from pipeline.readers.lines import Entry, Line, OpenFile, below_every_function, constant_f
from pipeline.readers.raw_function import POSITIONAL, Point, RawFunction, Reading, from_points
from pipeline.readers.table_rows import SEMICOLON_ADVICE, PointRow, rows_of


def table_entries(source: OpenFile) -> Iterator[Entry]:
    """An entry for each function in the table. This form is tried last, and takes every remaining file."""
    lines = source.all_lines(most_lines=2 * BREAKPOINTS)
    rows, stated_below = rows_of(lines, source.content)
    functions = _functions_in(rows, source.reading)
    if stated_below and len(functions) > 1:
        raise below_every_function(stated_below[0])
    stated: Sequence[Line] = ()
    for name, own in functions:
        stated = [line for row in own for line in row.stated] or stated
        text = (
            "\n".join(text for _, text in lines) if len(functions) == 1 else repr((stated, [row[1:3] for row in own]))
        )
        yield Entry("table ()", text, partial(_parse, name, own, [*stated, *stated_below]), source.reading)


def _parse(name: str | None, rows: list[PointRow], stated: list[Line], reading: Reading) -> RawFunction:
    given: list[dict[str, Any]] = [{"place": row.number} | _numbers(row, reading) for row in rows]
    with blaming(f"the function {excerpt(name)}" if name else ""):
        are_pieces = any("end" in numbers for numbers in given)
        raw = from_points(_ends_of(given) if are_pieces else (Point(**numbers) for numbers in given))
    in_column = [(row.number, row.field("f")) for row in rows if not is_missing(row.field("f"))]
    return raw._replace(f=constant_f(stated + in_column, reading), name=name, model=rows[0].field("model"))


def _numbers(row: PointRow, reading: Reading) -> dict[str, Any]:
    """The numbers of a row, by role."""
    number, fields, (columns, width, delimiter) = row.number, row.fields, row.columns
    if any(fields[width:]):
        comma = f"; {SEMICOLON_ADVICE}" if delimiter == "," else ""
        raise InputError(f"row {number}: the cell {excerpt(next(filter(None, fields[width:])))} is in no column{comma}")
    if delimiter == WHITESPACE and 2 < len(fields) <= max(columns.get(role, 0) for role in (*POSITIONAL, "f")):
        raise InputError(f"row {number}: a cell is missing, and spaces do not show which; fill in both limits")
    numbers = {}
    for role in filter(columns.__contains__, (*POSITIONAL, "slope", *PIECE_COLUMNS)):
        try:
            numbers[role] = read_entry(reading, role, row.field(role))
        except InputError as error:
            raise type(error)(f"row {number}, column {columns[role] + 1} ({role}): {error}") from None
    return numbers


def _ends_of(pieces: list[dict[str, Any]]) -> Iterator[Point]:
    """The breakpoints of pieces that tile [0, 1]. Where the function jumps, its value has to be given."""
    pieces = sorted(pieces, key=lambda piece: piece["x"])
    for before, after in pairwise([{"end": 0}, *pieces, {"place": pieces[-1]["place"], "x": Fraction(1)}]):
        place, x, right, left = after["place"], after["x"], after.get("start_value"), before.get("end_value")
        if before.get("end") != x:
            raise InputError(
                f"row {place}: pieces must cover [0, 1], each from the end of the last; see x = {brief(x)}"
            )
        values = {before.get("value_at_end"), after.get("value_at_start")} - {None} or {right, left} - {None}
        if len(values) > 1:
            raise InputError(f"row {place}: the function jumps at {brief(x)}; give one value there, as value_at_start")
        yield Point(place, x, next(iter(values), None), right, left, after.get("slope"))


# A row with its x, which is None if it cannot be read.
type _RowAtX = tuple[Number | None, PointRow]


def _functions_in(rows: list[PointRow], reading: Reading) -> list[tuple[str | None, list[PointRow]]]:
    """The name and the rows of each function."""
    with_x = [(number_in(row.field("x"), reading), row) for row in rows]
    functions = [(name, run) for name, group in _by_label(with_x) for run in _split_at_restarts(group)]
    for _, run in functions if all(x is not None for x, _ in with_x) else ():  # else the bad x is reported
        _require_one_function(run)
    return [(name, [row for _, row in run]) for name, run in sorted(functions, key=lambda f: f[1][0][1].number)]


def _by_label(rows: list[_RowAtX]) -> list[tuple[str | None, list[_RowAtX]]]:
    """Group the rows by the column of names, or by another column, such as an id, if each group has x = 0."""
    roles = rows[0][1].columns.roles
    names = _grouped(rows, [normalize("NFC", row.field("name")) for _, row in rows])
    if "name" in roles and not _label_points(names, rows):
        return [(name or None, group) for name, group in names.items() if not _is_commented_out(name, names)]
    if sum(x == 0 for x, _ in rows) > 1:
        used = {roles.get(role) for role in (*POSITIONAL, "slope", *PIECE_COLUMNS)}
        for i in (i for i in range(rows[0][1].columns.width) if i not in used):
            groups = _grouped(rows, ["".join(row.fields[i : i + 1]) for _, row in rows]).values()
            if len(groups) > 1 and all((group[1:] or "end" in roles) and _has_origin(group) for group in groups):
                return [(None, group) for group in groups]
    return [(None, [(x, row) for x, row in rows if not _is_commented_out(row.field("name"), names)])]


def _grouped(rows: list[_RowAtX], labels: list[str]) -> dict[str, list[_RowAtX]]:
    """The rows by label. An empty label repeats the one above, as when a spreadsheet has merged them."""
    groups, above = defaultdict(list), ""
    for label, item in zip(labels, rows):
        above = label or above
        groups[above].append(item)
    return groups


def _is_commented_out(name: str, names: dict[str, list[_RowAtX]]) -> bool:
    """Whether a name such as "#A" marks rows of the function A that were commented out."""
    return name[:1] == "#" and name[1:] in names and not _has_origin(names[name])


def _label_points(names: dict[str, list[_RowAtX]], rows: list[_RowAtX]) -> bool:
    """Whether the names are those of points, such as "peak", and not of functions."""
    if len(names) == 1 or sum(map(_has_origin, names.values())) > 1:
        return False
    xs = [x for x, _ in rows if x is not None]
    labels = [row.field("name") for _, row in rows if row.field("name")]
    is_sorted = all(x < y for x, y in pairwise(xs)) or all(x > y for x, y in pairwise(xs))
    # Names on successive rows are those of functions, however well the points would make one.
    is_repeated = any(a == b for a, b in pairwise(row.field("name") or id(row) for _, row in rows))
    return not is_repeated and (is_sorted or (len(set(xs)) == len(xs) and len(set(labels)) == len(labels)))


def _has_origin(rows: list[_RowAtX]) -> bool:
    return any(x == 0 for x, _ in rows)


def _split_at_restarts(rows: list[_RowAtX]) -> list[list[_RowAtX]]:
    """Split where x starts from 0 again, or at an empty line if the rows on both sides include x = 0."""
    blocks: list[list[_RowAtX]] = []
    for x, row in rows:
        if not blocks or row.after_gap or (x == 0 and blocks[-1][0][0] == 0 != blocks[-1][-1][0]):
            blocks.append([])
        blocks[-1].append((x, row))
    runs: list[list[_RowAtX]] = []
    has_origin = False
    for block, following in zip(blocks, [*blocks[1:], None]):
        is_closing_row = len(block) == 1 and (following is None or _has_origin(following))  # 1 written as 0
        if not runs or (has_origin and _has_origin(block) and len(runs[-1]) > 1 and not is_closing_row):
            runs.append([])
            has_origin = False
        runs[-1] += block
        has_origin = has_origin or _has_origin(block)
    return runs


def _require_one_function(run: list[_RowAtX]) -> None:
    """Refuse rows that seem to mix two functions: a heading among them, or x = 0 or 1 occurring twice."""
    for _, row in run[1:]:
        if row.heading:
            raise InputError(f"row {row.heading[0]}: {excerpt(row.heading[1])} stands among the points of a function")
    for end in (0, 1):
        places = [i for i, (x, _) in enumerate(run) if x == end]
        if places and places[-1] - places[0] >= len(places):
            before = {x for x, _ in run[: places[0] + 1]}
            is_repeat = all(x in before for x, _ in run[places[0] :]) or (end == 0 and places[1] == len(run) - 1)
            if not is_repeat:
                raise InputError(
                    f"rows {run[places[0]][1].number} and {run[places[-1]][1].number} both have x = {end}, with other "
                    "points between; start each function from x = 0, after a blank line or under its own name"
                )
