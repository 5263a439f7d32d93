"""A table as a picture, for a record that has no other."""

from pipeline.core.table import Table
from pipeline.render.style import FONT, FONT_SIZE, Spec, data, exact, given, plain, title

MOST_ROWS = 40
_ROW_HEIGHT = 18


def rows_chart(table: Table) -> Spec:
    def text(cell: object) -> str:
        return plain(cell if isinstance(cell, str) else "" if cell is None else exact(cell), 90)

    lines = [list(map(text, row)) for row in (table.columns, *table.rows[:MOST_ROWS])]
    cells, left = [], 0
    for column in zip(*lines):
        cells += [{"x": left, "y": (k + 0.5) * _ROW_HEIGHT, "text": cell} for k, cell in enumerate(column)]
        left += 7 * max(map(len, column)) + 16
    weight = {"expr": f"datum.y < {_ROW_HEIGHT} ? 'bold' : 'normal'"}
    notes = [f"Thinned: the first {MOST_ROWS} of {len(table):,} rows are drawn."] * (len(table) > MOST_ROWS)
    return {
        "description": "cells",
        "data": data(cells),
        "mark": {"type": "text", "align": "left", "font": FONT, "fontSize": FONT_SIZE, "fontWeight": weight},
        "encoding": {key: given(key) | {"type": "quantitative"} for key in "xy"} | {"text": {"field": "text"}},
        "width": max(left, 100),
        "height": _ROW_HEIGHT * len(lines),
        "title": title("A table", None, notes),
        "view": {"stroke": None},
    }
