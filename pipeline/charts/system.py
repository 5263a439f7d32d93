"""The linear system: its matrix, and the basis functions of g."""

from fractions import Fraction

import altair as alt

from pipeline.charts.function import MOST_PIECES, graph_canvas
from pipeline.charts.style import (
    BLUE,
    FONT_SIZE,
    INK,
    Chart,
    Row,
    exact,
    keyed,
    label,
    real,
    table,
    thinned,
    title,
    tooltips,
)
from pipeline.exact import Number
from pipeline.records.base import counted
from pipeline.records.complex import SIDE_MARKS
from pipeline.records.system import Equation, SymbolicSystem, limits_table

MOST_ROWS = 100
MOST_COLUMNS_WITH_NUMBERS = 14
MOST_BASIS_FUNCTIONS = 12
_SIGNS = ("positive", "negative", "zero")


def _vertex(equation: Equation) -> str:
    x, y = (label(t or 0) + SIDE_MARKS[side] for t, side in zip((equation.x, equation.y), equation.cone))
    towards = ["", ", sum from above", ", sum from below"][equation.cone[2] * (equation.cone[0] * equation.cone[1] < 0)]
    return f"zero at {x}" if equation.y is None else f"({x}, {y}){towards}"


def _empty(system: SymbolicSystem) -> Chart:
    text = table([{"text": "The function is not minimal, so there is no system to solve."}], "message")
    heading = title("The linear system", system.function.name)
    return text.mark_text(fontSize=13).encode(text="text:N").properties(width=380, height=40, title=heading)


def matrix_chart(system: SymbolicSystem) -> Chart:
    if not system.equations:
        return _empty(system)
    notes = [f"{counted(len(system.equations), 'equation')}, each from a vertex, in {len(system.unknowns)} unknowns."]
    equations = thinned(list(enumerate(system.equations, 1)), MOST_ROWS, "equations", notes)
    columns = thinned(list(enumerate(system.unknowns)), MOST_ROWS, "unknowns", notes)
    has_numbers = len(columns) <= MOST_COLUMNS_WITH_NUMBERS
    names = [f"{_vertex(equation)}  [{number}]" for number, equation in equations]
    rows: list[Row] = []
    for name, (_, equation) in zip(names, equations):
        for k, unknown in columns:
            entry = equation.coefficients[k]
            sign = 2 if entry == 0 else entry < 0
            text = label(entry, 9) if has_numbers else ["+", "−", ""][sign]
            rows.append({"row": name, "column": unknown.name, "sign": _SIGNS[sign], "text": text})
            rows[-1] |= {
                " equation": str(equation),
                " unknown": f"{unknown.name}: {unknown}"[:90],
                " coefficient": exact(entry),
            }
    width = max(36, 7 * max(len(row["text"]) for row in rows) + 8) if has_numbers else 13
    axis: Row = {
        "title": None,
        "ticks": False,
        "domain": False,
        "labelFontSize": FONT_SIZE - 2 * (not has_numbers),
        "labelLimit": 300,
    }
    base = table(rows, "matrix").encode(
        x=alt.X("column:N", sort=None, axis=alt.Axis(orient="top", labelAngle=0 if has_numbers else -90, **axis)),
        y=alt.Y("row:N", sort=None, axis=alt.Axis(labelPadding=6, **axis)),
        tooltip=tooltips(rows),
    )
    cells = base.mark_rect(stroke="white", aria=False).encode(
        fill=keyed(alt.Fill, "sign", _SIGNS, ["#B5DAF0", "#F7CFA8", "#F4F4F4"])
    )
    texts = base.mark_text(fontSize=FONT_SIZE, color=INK, aria=False).encode(text="text:N")
    size = {"width": width * len(columns), "height": (26 if has_numbers else 13) * len(equations)}
    layered = alt.layer(cells, texts, view=alt.ViewBackground(stroke=None)).resolve_scale(fill="independent")
    return layered.properties(title=title("The linear system", system.function.name, notes), **size)


def basis_chart(system: SymbolicSystem) -> Chart:
    if not system.equations:
        return _empty(system)
    notes = ["A perturbation is the sum of these functions, each times its unknown."]
    panels = []
    for k, unknown in thinned(list(enumerate(system.unknowns)), MOST_BASIS_FUNCTIONS, "basis functions", notes):
        xs, triples = limits_table(system.g, [Fraction(i == k) for i in range(len(system.unknowns))])
        top: Number = triples[-1][0]
        marks = [x for interval in unknown.intervals for x in interval] or [unknown.point or xs[0]]
        canvas = graph_canvas(marks, (Fraction(0), top), None, width=170, height=70)
        bends = {xs[0], *marks, xs[-1]}
        kept = [i for i, x in enumerate(xs) if x in bends]
        rows = [
            {
                "x": real(xs[i]),
                "y": real(triples[i][1]),
                "x2": real(xs[j]),
                "y2": real(triples[j][-1]),
                " unknown": str(unknown)[:90],
            }
            for i, j in zip(kept, kept[1:])
        ]
        canvas.add(
            "pieces",
            rows[:: -(-len(rows) // MOST_PIECES)],
            "rule",
            {"color": BLUE, "strokeWidth": 2, "strokeCap": "round"},
        )
        if unknown.point is not None:
            at_point = unknown.side == -1
            dots = [{"x": real(unknown.point), "y": y, "dot": "value" if y == at_point else "limit"} for y in (0, 1)]
            fill = keyed(alt.Fill, "dot", ["value", "limit"], [BLUE, "white"])
            canvas.add("dots", dots, "point", {"stroke": BLUE, "size": 28, "strokeWidth": 1, "opacity": 1}, fill=fill)
        kind = (
            "slope" if unknown.point is None else f"jump at {label(unknown.point)}{'⁺' if unknown.side == 1 else '⁻'}"
        )
        panels.append(canvas.chart(f"{unknown.name}: {kind}"))
    return alt.concat(*panels, columns=3, spacing=16).properties(
        title=title("The basis g", system.function.name, notes)
    )


def system_chart(system: SymbolicSystem) -> Chart:
    return alt.vconcat(matrix_chart(system), basis_chart(system), spacing=30) if system.equations else _empty(system)
