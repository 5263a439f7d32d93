"""The chart of a `Table`. It is also used for a record that has a table but no chart of its own."""

import altair as alt

from pipeline.core.table import Table
from pipeline.render.layout import INK, Chart, data, title
from pipeline.render.style import FONT_SIZE, exact, plain
from pipeline.render.window import Size

MOST_ROWS = 40
_ROW_HEIGHT = 18


def rows_chart(table: Table, size: Size | None = None) -> alt.Chart:
    """The header and the first `MOST_ROWS` rows of a table, drawn as text."""

    def text(entry: object) -> str:
        return plain(entry if isinstance(entry, str) else "" if entry is None else exact(entry), 90)

    lines = [list(map(text, row)) for row in (table.columns, *table.rows[:MOST_ROWS])]
    entries, left = [], 0
    for column in zip(*lines):
        entries += [{"x": left, "y": (k + 0.5) * _ROW_HEIGHT, "text": entry} for k, entry in enumerate(column)]
        left += 7 * max(map(len, column)) + 16
    notes = [f"Thinned: the first {MOST_ROWS} of {len(table):,} rows are drawn."] * (len(table) > MOST_ROWS)
    width, height = size or (max(left, 100), _ROW_HEIGHT * len(lines))
    bold_header = alt.ExprRef(f"datum.y < {_ROW_HEIGHT} ? 'bold' : 'normal'")
    return (
        Chart(data(entries), description="cells", title=title("A table", None, notes), width=width, height=height)
        .mark_text(align="left", fill=INK, fontSize=FONT_SIZE, fontWeight=bold_header)
        .encode(
            x=alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, max(left, 100)])),
            y=alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[_ROW_HEIGHT * len(lines), 0])),
            text="text:N",
        )
        .properties(view=alt.ViewBackground(stroke=None))
    )
