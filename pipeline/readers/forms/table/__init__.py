"""A table with a row for each point: x, the value, and perhaps the right and the left limit.

`layout` finds the rows and what their columns mean, and `functions` tells which rows make one function.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number
from pipeline.limits import BREAKPOINTS
from pipeline.readers.cells import read_limit, read_table_cell
from pipeline.readers.columns import WHITESPACE
from pipeline.readers.entries import Entry, Source
from pipeline.readers.forms.table.functions import functions_in
from pipeline.readers.forms.table.layout import Row, rows_of
from pipeline.readers.lines import Line, below_every_function, constant_f
from pipeline.readers.points import POSITIONAL, Point, from_points
from pipeline.readers.raw_function import Given, Reading


def entries(source: Source) -> Iterator[Entry]:
    """This is the last form, and takes every file that is left."""
    lines = source.held(most_lines=2 * BREAKPOINTS)
    rows, stated_below = rows_of(lines, source.content)
    functions = functions_in(rows, source.reading)
    if stated_below and len(functions) > 1:
        raise below_every_function(stated_below[0])
    stated: Sequence[Line] = ()
    for name, own in functions:
        stated = [line for row in own for line in row.stated] or stated
        text = (
            "\n".join(text for _, text in lines) if len(functions) == 1 else repr((stated, [row[1:3] for row in own]))
        )
        yield Entry("table ()", text, partial(_parse, name, own, [*stated, *stated_below]), source.reading)


def _parse(name: str | None, rows: list[Row], stated: list[Line], reading: Reading) -> Given:
    points = [_point(row, reading) for row in rows]
    with blaming(f"the function {excerpt(name)}" if name else ""):
        given = from_points(points)
    in_column = [(row.number, row.cell("f")) for row in rows if row.cell("f")]
    return given._replace(f=constant_f(stated + in_column, reading), name=name)


def _point(row: Row, reading: Reading) -> Point:
    number, cells, (columns, width, delimiter) = row.number, row.cells, row.columns
    if any(cells[width:]):
        comma = "; with decimal commas, separate the cells by semicolons" if delimiter == "," else ""
        raise InputError(f"row {number}: the cell {excerpt(next(filter(None, cells[width:])))} is in no column{comma}")
    if delimiter == WHITESPACE and 2 < len(cells) <= max(columns.get(role, 0) for role in (*POSITIONAL, "f")):
        raise InputError(f"row {number}: a cell is missing, and spaces do not show which; fill in both limits")

    def read(role: str) -> Number | None:
        try:
            return (read_table_cell if role in ("x", "value") else read_limit)(reading, row.cell(role))
        except InputError as error:
            raise type(error)(f"row {number}, column {columns[role] + 1} ({role}): {error}") from None

    return Point(number, *map(read, POSITIONAL))  # type: ignore[arg-type]
