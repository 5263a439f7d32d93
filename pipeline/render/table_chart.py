"""The chart of a `Table`. It is also used for a record that has a table but no chart of its own."""

from pipeline.core.table import Table
from pipeline.render.style import FONT, FONT_SIZE, Spec, data, exact, given, plain, title

MOST_ROWS = 40
_ROW_HEIGHT = 18


def rows_chart(table: Table) -> Spec:
    """The header and the first `MOST_ROWS` rows of a table, drawn as text."""

    def text(entry: object) -> str:
        return plain(entry if isinstance(entry, str) else "" if entry is None else exact(entry), 90)

    lines = [list(map(text, row)) for row in (table.columns, *table.rows[:MOST_ROWS])]
    entries, left = [], 0
    for column in zip(*lines):
        entries += [{"x": left, "y": (k + 0.5) * _ROW_HEIGHT, "text": entry} for k, entry in enumerate(column)]
        left += 7 * max(map(len, column)) + 16
    weight = {"expr": f"datum.y < {_ROW_HEIGHT} ? 'bold' : 'normal'"}
    notes = [f"Thinned: the first {MOST_ROWS} of {len(table):,} rows are drawn."] * (len(table) > MOST_ROWS)
    return {
        "description": "cells",
        "data": data(entries),
        "mark": {"type": "text", "align": "left", "font": FONT, "fontSize": FONT_SIZE, "fontWeight": weight},
        "encoding": {key: given(key) | {"type": "quantitative"} for key in "xy"} | {"text": {"field": "text"}},
        "width": max(left, 100),
        "height": _ROW_HEIGHT * len(lines),
        "title": title("A table", None, notes),
        "view": {"stroke": None},
    }
