"""Charts of the linear system: its matrix, the basis functions of g, and a view linked to the covering."""

from bisect import bisect_right
from fractions import Fraction
from itertools import pairwise

from pipeline.core.record import counted
from pipeline.exact import Number
from pipeline.functions.chart import graph_canvas, slope_colours, spread
from pipeline.functions.model import graph_of, model_of
from pipeline.orbits import measure_of, outline
from pipeline.render.canvas import point_selection
from pipeline.render.style import (
    AXIS_FONT,
    FONT,
    FONT_SIZE,
    INK,
    Datum,
    Spec,
    data,
    exact,
    keyed,
    label,
    panels,
    plain,
    real,
    side_by_side,
    stacked,
    thinned,
    title,
    tooltips,
)
from pipeline.render.window import Window
from pipeline.stages.complex.diagram import Diagram
from pipeline.stages.complex.record import SIDE_MARKS
from pipeline.stages.components.chart import Key, components_diagram, moves_diagram
from pipeline.stages.system.record import Equation, SymbolicPerturbation, SymbolicSystem, Unknown, equation_text

MOST_ROWS = 100
MOST_COLUMNS_WITH_NUMBERS = 14
MOST_BASIS_FUNCTIONS = 12
_SIGNS = ("positive", "negative", "zero")


def _vertex(equation: Equation) -> str:
    x, y = (label(t or 0) + SIDE_MARKS[side] for t, side in zip((equation.x, equation.y), equation.cone))
    towards = ["", ", sum from above", ", sum from below"][equation.cone[2] * (equation.cone[0] * equation.cone[1] < 0)]
    return f"zero at {x}" if equation.y is None else f"({x}, {y}){towards}"


def _empty(system: SymbolicSystem) -> Spec:
    why = (
        "There are no equations"
        if system.complex.is_minimal
        else f"The function is not {model_of(system.function).best}"
    )
    return {
        "description": "message",
        "data": data([{"text": f"{why}, so there is no system to solve."}]),
        "mark": {"type": "text", "font": FONT, "fontSize": 12},
        "encoding": {"text": {"field": "text", "type": "nominal"}},
        "width": 400,
        "height": 40,
        "title": title("The linear system", system.function.name),
    }


def matrix_chart(system: SymbolicSystem) -> Spec:
    return _matrix(system, Key(system.covering, "matrix")) if system.equations else _empty(system)


def _matrix(system: SymbolicSystem, key: Key) -> Spec:
    """A click on a column picks the component of its unknown."""
    notes = [f"{counted(len(system.equations), 'equation')}, each from a vertex, in {len(system.unknowns)} unknowns."]
    equations = thinned(list(enumerate(system.equations, 1)), MOST_ROWS, "equations", notes)
    columns = [
        (k, u.name, key.at(u.intervals[0][0])["component"] if u.point is None else u.name, f"{u.name}: {u}"[:90])
        for k, u in thinned(list(enumerate(system.unknowns)), MOST_ROWS, "unknowns", notes)
    ]
    has_numbers = len(columns) <= MOST_COLUMNS_WITH_NUMBERS
    symbol = model_of(system.function).symbol
    rows: list[Datum] = []
    for number, equation in equations:
        row = {"row": f"{_vertex(equation)}  [{number}]", " equation": equation_text(equation, symbol)}
        for k, name, component, meaning in columns:
            entry = equation.coefficients[k]
            sign = 2 if entry == 0 else entry < 0
            text = label(entry, 9) if has_numbers else ["+", "−", ""][sign]
            shown = {"column": plain(name), "component": component, "sign": _SIGNS[sign], "text": text}
            rows.append(row | shown | {" unknown": plain(meaning, 90), " coefficient": exact(entry)})
    width = max(36, 7 * max(len(row["text"]) for row in rows) + 8) if has_numbers else 13
    axis: Datum = {"title": None, "ticks": False, "domain": False, "labelLimit": 300, **AXIS_FONT}
    axis["labelFontSize"] = FONT_SIZE - 2 * (not has_numbers)
    above = axis | {"orient": "top", "labelAngle": 0 if has_numbers else -90}
    encoding = {
        "x": {"field": "column", "type": "nominal", "sort": None, "axis": above},
        "y": {"field": "row", "type": "nominal", "sort": None, "axis": axis | {"labelPadding": 6}},
        "tooltip": tooltips(rows),
        "opacity": key.emphasis(0.25),
    }
    rectangles = {
        "mark": {"type": "rect", "stroke": "white", "aria": False},
        "encoding": {"fill": keyed("sign", _SIGNS, ["#B5DAF0", "#F7CFA8", "#F4F4F4"])},
        "params": [point_selection(key.selection, "component")],
    }
    texts = {
        "mark": {"type": "text", "font": FONT, "fontSize": FONT_SIZE, "color": INK, "aria": False},
        "encoding": {"text": {"field": "text", "type": "nominal"}},
    }
    return {
        "description": "matrix",
        "data": data(rows),
        "layer": [{"encoding": encoding, "layer": [rectangles, texts]}],
        "width": width * len(columns),
        "height": (26 if has_numbers else 13) * len(equations),
        "title": title("The linear system", system.function.name, notes),
        "view": {"stroke": None},
        "resolve": {"scale": {"fill": "independent"}},
    }


def basis_chart(system: SymbolicSystem, window: Window | None = None) -> Spec:
    if not system.equations:
        return _empty(system)
    notes = ["A perturbation is the sum of these functions, each times its unknown."]
    pi = graph_of(system.function)
    palette = slope_colours(pi)
    drawn = [
        _basis_function(u, palette[pi.slopes[bisect_right(pi.breakpoints, u.intervals[0][0]) - 1]], window)
        if u.point is None
        else _basis_function(u, INK, window)
        for u in thinned(system.unknowns, MOST_BASIS_FUNCTIONS, "basis functions", notes)
    ]
    return panels(drawn, title("The basis g", system.function.name, notes))


def _basis_function(unknown: Unknown, colour: str, window: Window | None) -> Spec:
    """It rises with slope 1 on the intervals of a slope, or by 1 at the point of a jump."""
    zero, one, point = Fraction(0), Fraction(1), unknown.point
    corners: list[tuple[Number, Number]] = [(zero, zero)]
    if point is None:
        # Very many copies of an interval are drawn as an even rise over their outline.
        intervals = outline(unknown.intervals)
        density = measure_of(unknown.intervals) / measure_of(intervals)
        for a, b in intervals:
            corners += [(a, corners[-1][1]), (b, corners[-1][1] + density * (b - a))]
    else:
        corners += [(point, zero), (point, one)]
    top = corners[-1][1]
    canvas = graph_canvas([x for x, _ in corners], spread([zero, top]), None, window, (170, 70))
    ends = [(real(x), real(y)) for x, y in (*corners, (one, top))]
    meaning = str(unknown)[:90]
    rows = [{"x": x, "y": y, "x2": x2, "y2": y2, " unknown": meaning} for (x, y), (x2, y2) in pairwise(ends) if x < x2]
    canvas.add("pieces", rows, "rule", {"color": colour, "strokeWidth": 2, "strokeCap": "round"})
    if point is None:
        return canvas.chart(f"{plain(unknown.name)}: slope")
    dots = [{"x": real(point), "y": y, "dot": "value" if y == (unknown.side == -1) else "limit"} for y in (0, 1)]
    style = {"stroke": colour, "size": 28, "strokeWidth": 1, "opacity": 1}
    canvas.add("dots", dots, "point", style, fill=keyed("dot", ["value", "limit"], [colour, "white"]))
    return canvas.chart(f"{plain(unknown.name)}: jump at {label(point)}{SIDE_MARKS[unknown.side or 0]}")


def unknown_chart(unknown: Unknown, window: Window | None = None) -> Spec:
    return _basis_function(unknown, INK, window)


def unknowns_chart(g: SymbolicPerturbation, window: Window | None = None) -> Spec:
    notes: list[str] = []
    drawn = [unknown_chart(u, window) for u in thinned(g.unknowns, MOST_BASIS_FUNCTIONS, "basis functions", notes)]
    return panels(drawn, title("The basis g", None, notes))


def system_chart(system: SymbolicSystem, window: Window | None = None) -> Spec:
    if not system.equations:
        return _empty(system)
    return stacked(matrix_chart(system), basis_chart(system, window), spacing=30)


def linked_chart(system: SymbolicSystem, window: Window | None = None) -> Spec:
    """The components, the moves and the matrix. A component that is picked in one is marked in all."""
    key, size, name = Key(system.covering, "linked", window), (340, 340), system.function.name
    components = components_diagram(key, Diagram(system.complex, window, size)).chart("Covered components", name)
    moves = moves_diagram(key, Diagram(system.complex, window, size), legend=False).chart("Moves")
    return stacked(side_by_side(components, moves), _matrix(system, key) if system.equations else _empty(system))
