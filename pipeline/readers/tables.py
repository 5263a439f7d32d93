"""Tables with a row for each point: x, the value, and perhaps the right and the left limit.

`table_rows` finds the rows, and this module groups them into functions. Each function has its own row for x = 0. A
table in LaTeX is first rewritten with tabs between its fields, and is then read in any form that has columns.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias
from unicodedata import normalize

from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number
from pipeline.limits import BREAKPOINTS
from pipeline.readers.fields import WHITESPACE, number_in, read_limit, read_table_field
from pipeline.readers.lines import (
    Entry,
    Line,
    OpenFile,
    below_every_function,
    constant_f,
    is_blank,
    is_numeric,
    open_file,
    stated_f,
)
from pipeline.readers.raw_function import POSITIONAL, Point, RawFunction, Reading, from_points
from pipeline.readers.table_rows import PointRow, rows_of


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
    points = [_point(row, reading) for row in rows]
    with blaming(f"the function {excerpt(name)}" if name else ""):
        raw = from_points(points)
    in_column = [(row.number, row.field("f")) for row in rows if row.field("f")]
    return raw._replace(f=constant_f(stated + in_column, reading), name=name)


def _point(row: PointRow, reading: Reading) -> Point:
    number, fields, (columns, width, delimiter) = row.number, row.fields, row.columns
    if any(fields[width:]):
        comma = "; with decimal commas, separate the cells by semicolons" if delimiter == "," else ""
        raise InputError(f"row {number}: the cell {excerpt(next(filter(None, fields[width:])))} is in no column{comma}")
    if delimiter == WHITESPACE and 2 < len(fields) <= max(columns.get(role, 0) for role in (*POSITIONAL, "f")):
        raise InputError(f"row {number}: a cell is missing, and spaces do not show which; fill in both limits")

    def read(role: str) -> Number | None:
        try:
            return (read_table_field if role in ("x", "value") else read_limit)(reading, row.field(role))
        except InputError as error:
            raise type(error)(f"row {number}, column {columns[role] + 1} ({role}): {error}") from None

    return Point(number, *map(read, POSITIONAL))  # type: ignore[arg-type]


# A row with its x, which is None if it cannot be read.
_RowAtX: TypeAlias = tuple[Number | None, PointRow]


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
        used = {roles.get(role) for role in POSITIONAL}
        for i in (i for i in range(rows[0][1].columns.width) if i not in used):
            groups = _grouped(rows, ["".join(row.fields[i : i + 1]) for _, row in rows]).values()
            if len(groups) > 1 and all(len(group) > 1 and _has_origin(group) for group in groups):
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


_ENVIRONMENT = r"(?:tabular[x*]?|longtable|array|[pb]?matrix)"
_BRACES = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BEGIN = re.compile(rf"\\begin\{{{_ENVIRONMENT}\}}(?:\[\w*\]|{_BRACES})*")
_END = re.compile(rf"\\end\{{{_ENVIRONMENT}\}}")
_ROW_END = re.compile(r"\\\\(?:\[[^]]*\])?|\\tabularnewline")
_RULES = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot|bfseries|bf|centering)\b"
    rf"|\\(?:cline|cmidrule(?:\(\w*\))?|label|rowcolor){_BRACES}"
)
_WRAPPER = re.compile(rf"\\(?:multicolumn\{{\d+\}}{_BRACES}|text(?:bf|it|tt)?|emph|math(?:rm|bf)|caption)({_BRACES})")


def as_plain_table(source: OpenFile) -> OpenFile:
    """The file with its LaTeX tables rewritten as tab-separated rows. Any other file is returned as it is."""
    texts = [text.strip() for _, text in source.content]
    if any(text.startswith(('{"', "[")) for text in texts[:1]) or not any(map(_is_tabular, texts)):
        return source
    lines = source.all_lines()
    is_enclosed = any(_BEGIN.search(text) for _, text in lines)
    has_row_ends = any(_ROW_END.search(text) for _, text in lines)
    return open_file(_latex_rows(lines, is_enclosed, has_row_ends), source.reading)


def _is_tabular(text: str) -> bool:
    if '":' in text:
        return False
    has_fields = "&" in text and (_ROW_END.search(text) or is_numeric(text.replace("&", ";")))
    return bool(has_fields or _BEGIN.search(text) or text.startswith(r"\documentclass"))


def _latex_rows(lines: list[Line], is_enclosed: bool, has_row_ends: bool) -> Iterator[Line]:
    inside, begun = not is_enclosed, ""
    for number, line in lines:
        text = _WRAPPER.sub(lambda found: found[1][1:-1], _RULES.sub("", re.sub(r"(?<!\\)%.*", "", line)))
        for piece in re.split(f"({_BEGIN.pattern}|{_END.pattern})", text):
            if _BEGIN.match(piece) or _END.match(piece):
                yield from [(number, _tab_separated(begun)), (number, "")]
                inside, begun = piece.startswith(r"\begin"), ""
            elif not inside:  # the prose of a document
                is_kept = "&" in piece or is_numeric(piece) or stated_f(piece)
                yield number, _tab_separated(_ROW_END.sub("", piece)) if is_kept else ""
            elif line.strip() and not is_blank(piece):
                *ended, begun = _ROW_END.split(f"{begun} {piece}")
                if not has_row_ends or not (is_enclosed or "&" in begun):
                    ended, begun = [*ended, begun], ""
                yield from ((number, _tab_separated(row)) for row in ended if row.strip())
            elif not line.strip() and not is_enclosed and not begun:
                yield number, ""
    yield lines[-1][0], _tab_separated(begun)


def _tab_separated(row: str) -> str:
    fields = re.split(r"(?<!\\)&", row)
    return "\t".join(re.sub(r"\\([&#_%])", r"\1", " ".join(field.split())) for field in fields)
