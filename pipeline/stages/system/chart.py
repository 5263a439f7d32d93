"""Charts of the linear system: its matrix, the basis functions of g, and a view linked to the covering."""

from collections.abc import Sequence
from itertools import pairwise

import altair as alt

from pipeline.core.record import counted
from pipeline.exact import Number
from pipeline.functions.chart import ONE, ZERO, dots, graph_frame, spread
from pipeline.functions.model import model_of
from pipeline.orbits import measure_of, outline
from pipeline.render.frame import Frame
from pipeline.render.layout import (
    OWN_COLOUR,
    PAPER,
    AnyChart,
    ConcatChart,
    LayerChart,
    colour_key,
    data,
    message,
    stacked,
    title,
)
from pipeline.render.style import FONT_SIZE, GREY, Datum, exact, label, plain, real, thinned
from pipeline.render.window import Size, Window
from pipeline.stages.complex.diagram import Diagram
from pipeline.stages.complex.record import SIDE_MARKS
from pipeline.stages.components.chart import Key, components_diagram, drawn_moves, moves_diagram
from pipeline.stages.system.record import Equation, SymbolicPerturbation, SymbolicSystem, Unknown, equation_text

MOST_ROWS = 100
MOST_COLUMNS_WITH_NUMBERS = 14
MOST_BASIS_FUNCTIONS = 12
_SIGNS = {"positive": "#B5DAF0", "negative": "#F7DDA0", "zero": "#F0F0F0"}
_PANEL = (170, 70)


def _vertex(equation: Equation) -> str:
    x, y = (label(t or 0) + SIDE_MARKS[side] for t, side in zip((equation.x, equation.y), equation.cone))
    towards = ["", ", sum from above", ", sum from below"][equation.cone[2] * (equation.cone[0] * equation.cone[1] < 0)]
    return f"zero at {x}" if equation.y is None else f"({x}, {y}){towards}"


def _empty(system: SymbolicSystem, size: Size | None) -> alt.Chart:
    why = (
        "There are no equations"
        if system.complex.is_minimal
        else f"The function is not {model_of(system.function).best}"
    )
    return message(f"{why}, so there is no system to solve.", title("The linear system", system.function.name), size)


def matrix_chart(system: SymbolicSystem, size: Size | None = None) -> AnyChart:
    """The matrix, with a row for each equation and a column for each unknown."""
    return _matrix(system, Key(system.covering, "matrix"), size) if system.equations else _empty(system, size)


def _matrix(system: SymbolicSystem, key: Key, size: Size | None = None) -> alt.LayerChart:
    """A click on a column picks the component of its unknown."""
    notes = [f"{counted(len(system.equations), 'equation')}, each from a vertex, in {len(system.unknowns)} unknowns."]
    equations = thinned(list(enumerate(system.equations, 1)), MOST_ROWS, "equations", notes)
    columns = [
        (k, plain(u.name), key.at(u.intervals[0][0])["component"] if u.point is None else u.name, meaning)
        for k, u in thinned(list(enumerate(system.unknowns)), MOST_ROWS, "unknowns", notes)
        for meaning in [plain(f"{u.name}: {u}", 90)]
    ]
    has_numbers = len(columns) <= MOST_COLUMNS_WITH_NUMBERS
    symbol = model_of(system.function).symbol
    rows: list[Datum] = []
    for number, equation in equations:
        row, written = f"{_vertex(equation)}  [{number}]", equation_text(equation, symbol)
        for k, name, component, meaning in columns:
            entry = equation.coefficients[k]
            sign = 2 if entry == 0 else entry < 0
            text = label(entry, 9) if has_numbers else ["+", "−", ""][sign]
            cell = {"row": row, "column": name, "component": component, "sign": list(_SIGNS)[sign], "text": text}
            rows.append(cell | {"equation": written, "unknown": meaning, "coefficient": exact(entry)})
    cell_width = max(36, 7 * max(len(row["text"]) for row in rows) + 8) if has_numbers else 13
    width, height = size or (cell_width * len(columns), (26 if has_numbers else 13) * len(equations))
    fits = width / len(columns) >= 0.7 * cell_width and height / len(equations) >= FONT_SIZE
    bare: Datum = {"ticks": False, "domain": False, "labelLimit": 300, "labelOverlap": True}
    bare["labelFontSize"] = FONT_SIZE - 2 * (not has_numbers)
    cells = alt.Chart().encode(x=alt.X("column:N", sort=None), y=alt.Y("row:N", sort=None))
    layers = [
        cells.mark_rect(stroke=PAPER, opacity=key.emphasis(0.25)).add_params(key.selection),
        cells.mark_text(text=alt.ExprRef("datum.text"), fill="black", fontSize=FONT_SIZE, opacity=key.emphasis(0.25)),
    ]
    return LayerChart(
        data=data(rows),
        layer=layers if fits else layers[:1],
        description="matrix",
        title=title("The linear system", system.function.name, notes),
        width=width,
        height=height,
        view=alt.ViewBackground(stroke=None),
        resolve=alt.Resolve(scale=alt.ScaleResolveMap(color="independent")),
    ).encode(
        x=alt.X(title=None, axis=alt.Axis(orient="top", labelAngle=0 if has_numbers else -90, **bare)),
        y=alt.Y(title=None, axis=alt.Axis(labelPadding=6, **bare)),
        color=colour_key("sign", _SIGNS),
        tooltip=["equation:N", "unknown:N", "coefficient:N"],
    )


def _corners(unknown: Unknown) -> list[tuple[Number, Number]]:
    """The graph of a basis function. It rises with slope 1 on the intervals of a slope, or by 1 at a jump."""
    corners: list[tuple[Number, Number]] = [(ZERO, ZERO)]
    if unknown.point is None:
        # Very many copies of an interval are drawn as an even rise over their outline.
        intervals = outline(unknown.intervals)
        density = measure_of(unknown.intervals) / measure_of(intervals)
        for a, b in intervals:
            corners += [(a, corners[-1][1]), (b, corners[-1][1] + density * (b - a))]
    else:
        corners += [(unknown.point, ZERO), (unknown.point, ONE)]
    return [*corners, (ONE, corners[-1][1])]


def _caption(unknown: Unknown) -> str:
    if unknown.point is None:
        return f"{plain(unknown.name)}: slope"
    return f"{plain(unknown.name)}: jump at {label(unknown.point)}{SIDE_MARKS[unknown.side or 0]}"


def _basis(
    unknowns: Sequence[Unknown], colours: Sequence[str], window: Window | None, size: Size
) -> tuple[Frame, list[alt.Chart]]:
    """A frame that fits the basis functions, and their layers, with a "panel" for each."""
    graphs = list(map(_corners, unknowns))
    xs, tops = dict.fromkeys(x for graph in graphs for x, _ in graph), [graph[-1][1] for graph in graphs]
    frame = graph_frame(list(xs), spread([ZERO, *tops]), None, window, size, tops)
    lines: list[Datum] = []
    points: list[Datum] = []
    for panel, (unknown, graph, colour) in enumerate(zip(unknowns, graphs, colours)):
        ends, own = [(real(x), real(y)) for x, y in graph], {"panel": panel, "tooltip": plain(str(unknown), 90)}
        lines += [
            {"x": x, "y": y, "x2": x2, "y2": y2, "colour": colour, **own}
            for (x, y), (x2, y2) in pairwise(ends)
            if x < x2
        ]
        if unknown.point is not None:
            kinds = {y: "value" if y == (unknown.side == -1) else "limit" for y in (0, 1)}
            points += [{"x": real(unknown.point), "y": y, "dot": dot, **own} for y, dot in kinds.items()]
    return frame, [frame.segments("pieces", lines).mark_rule(strokeWidth=2, strokeCap="round"), dots(frame, points, 28)]


def basis_chart(system: SymbolicSystem, window: Window | None = None, size: Size = _PANEL) -> AnyChart:
    """A panel for each basis function of g. That of a slope has the colour of its component."""
    if not system.equations:
        return _empty(system, None)
    notes, key = (
        ["A perturbation is the sum of these functions, each times its unknown."],
        Key(system.covering, "basis"),
    )
    shown = thinned(system.unknowns, MOST_BASIS_FUNCTIONS, "basis functions", notes)
    colours = [key.at(u.intervals[0][0])["colour"] if u.point is None else GREY for u in shown]
    frame, layers = _basis(shown, colours, window, size)
    return frame.panels(layers, list(map(_caption, shown)), title("The basis g", system.function.name, notes))


def unknown_chart(unknown: Unknown, window: Window | None = None, size: Size = _PANEL) -> alt.LayerChart:
    """The basis function of one unknown."""
    frame, layers = _basis([unknown], [GREY], window, size)
    return frame.chart(layers, _caption(unknown), color=OWN_COLOUR)


def unknowns_chart(g: SymbolicPerturbation, window: Window | None = None, size: Size = _PANEL) -> alt.FacetChart:
    """A panel for each basis function of g."""
    notes: list[str] = []
    shown = thinned(g.unknowns, MOST_BASIS_FUNCTIONS, "basis functions", notes)
    frame, layers = _basis(shown, [GREY] * len(shown), window, size)
    return frame.panels(layers, list(map(_caption, shown)), title("The basis g", None, notes))


def system_chart(system: SymbolicSystem, window: Window | None = None, size: Size | None = None) -> AnyChart:
    """The matrix over the basis functions, three of which are as wide as the `size`."""
    if not system.equations:
        return _empty(system, size)
    panel = (max(size[0] / 3, 20), max(size[1] / 3, 20)) if size else _PANEL
    return stacked(matrix_chart(system, size), basis_chart(system, window, panel))


def linked_chart(system: SymbolicSystem, window: Window | None = None, size: Size = (340, 340)) -> alt.ConcatChart:
    """The components, the moves and the matrix. A component that is picked in one is marked in all."""
    key = Key(system.covering, "linked", window)
    first, second = (Diagram(system.complex, window, size, effort=2) for _ in range(2))
    diagrams = [components_diagram(key, first)]
    if moves := drawn_moves(system.covering, second):
        diagrams.append(moves_diagram(key, second, moves, legend=False))
    matrix = _matrix(system, key) if system.equations else _empty(system, None)
    return ConcatChart(concat=[*diagrams, matrix], columns=len(diagrams), align="none", spacing=24)
