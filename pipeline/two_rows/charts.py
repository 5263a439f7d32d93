"""The charts of functions of two rows and of the stages' results. Most are maps of the unit square."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise, product
from typing import Any

import altair as alt
import numpy as np

from pipeline.errors import InputError
from pipeline.render.chart import chart
from pipeline.render.frame import Frame, click_selection, selected
from pipeline.render.layout import INK, Chart, colour_key, data, message, title
from pipeline.render.style import BLUE, GREEN, GREY, SHADOW, VERMILION, Datum, colours, exact, label, real, unique_name
from pipeline.render.ticks import Ticks
from pipeline.render.window import Window
from pipeline.two_rows.cells import Cell, cell_of
from pipeline.two_rows.complex import Complex
from pipeline.two_rows.covering import Covering
from pipeline.two_rows.faces import FACE_TYPES, AdditiveFaces
from pipeline.two_rows.functions import Composition, GridFunction, PolygonalFunction, TwoRowFunction
from pipeline.two_rows.geometry import (
    SQUARE,
    ZERO,
    Point,
    Polygon,
    convex_hull,
    edges,
    on_torus,
    strip,
    to_point,
    value_of,
)
from pipeline.two_rows.grid import common_denominator, coordinates, grid_points, numerators, refined
from pipeline.two_rows.polygons import Scaled
from pipeline.two_rows.reductions import STANDARD_FORMS
from pipeline.two_rows.system import SymbolicSystem, systems_of
from pipeline.two_rows.verdict import Verdict

_SIZE, _BANDS = 360, 10
_MOST_CELLS = 1_500  # with more, a function on a grid is drawn as its values at the grid points
_FINEST_MESH = 24  # the lines of a finer triangulation would hide the map
_SAMPLES, _MOST_SAMPLES = 48, 96  # along each axis of the map of slacks
_MOST_LATTICE_POINTS = 2_500
_AREA: dict[str, Any] = {"strokeWidth": 0.6, "opacity": 1}
_ABOVE: dict[str, Any] = {"invalid": "show"}  # else a scale of values hides the marks that have no value


def _text(point: Sequence[object]) -> str:
    return f"({exact(point[0])}, {exact(point[1])})"


def _floats(polygon: Polygon) -> list[tuple[float, float]]:
    return [(real(x), real(y)) for x, y in polygon]


def _at(point: Point, **fields: Any) -> Datum:
    return {"x": real(point[0]), "y": real(point[1]), **fields}


def _segment(start: Point, end: Point, **fields: Any) -> Datum:
    return _at(start, x2=real(end[0]), y2=real(end[1]), **fields)


def _square(point: Point, n: int, /, **fields: Any) -> Datum:
    """The box around a point of the grid n, cut off at the axes."""
    x, y, half = real(point[0]), real(point[1]), 0.5 / n
    sides = {"x": max(x - half, 0), "y": max(y - half, 0), "x2": min(x + half, 1), "y2": min(y + half, 1)}
    return {name: round(side, 5) for name, side in sides.items()} | fields


def _torus(function: TwoRowFunction, window: Window | None, forms: Sequence[Any] = STANDARD_FORMS) -> Frame:
    """The unit square, with ticks at f and at the vertices of the cells. `forms` are its coordinates."""
    frame = Frame((_SIZE, _SIZE), (0, 1), (0, 1), window)
    if isinstance(function, GridFunction):
        vertices = [(Fraction(k, function.q),) * 2 for k in range(function.q + 1)]
    else:
        vertices = [vertex for cell in function.cells for vertex in cell.vertices]
    frame.x_ticks, frame.y_ticks = (
        Ticks({v[k] for v in vertices}, [ZERO, ZERO + 1, *(function.f or ())[k : k + 1]], title=name)
        for k, name in enumerate(("x₁", "x₂") if forms == STANDARD_FORMS else (f"{_text(a)} · x" for a in forms))
    )
    return frame


def _cells(function: TwoRowFunction) -> list[Cell]:
    """The cells. On a grid, the triangles that follow each other in a column are joined if they lie in one plane."""
    if isinstance(function, PolygonalFunction):
        return list(function.cells)
    runs = groupby(enumerate(function.cells), lambda item: (item[0] // (2 * function.q), item[1].form))
    return [cell_of(convex_hull(v for _, cell in run for v in cell.vertices), form) for (_, form), run in runs]


def _mesh(frame: Frame, function: TwoRowFunction) -> Any:
    """The edges of the cells."""
    if isinstance(function, PolygonalFunction) or function.q <= _FINEST_MESH:
        sides = sorted({(min(side), max(side)) for cell in function.cells for side in edges(cell.vertices)})
    else:
        sides = list(edges(SQUARE))
    width = 1 if isinstance(function, PolygonalFunction) else 0.4
    return frame.segments("cells", [_segment(*side) for side in sides]).mark_rule(
        stroke=INK, strokeWidth=width, opacity=0.7, **_ABOVE
    )


def _marks(frame: Frame, points: dict[str, Point | None]) -> list[alt.Chart]:
    """Some named points."""
    rows = [_at(point, text=name, tooltip={name: _text(point)}) for name, point in points.items() if point]
    dots = frame.points("points", rows).mark_point(
        fill="white", stroke="black", size=190, opacity=1, clip=False, **_ABOVE
    )
    return [dots, frame.texts("names", rows).mark_text(fill="black", fontSize=10, clip=False, **_ABOVE)]


def _describe(cell: Cell) -> dict[str, str]:
    values = {f"at {_text(vertex)}": exact(value_of(cell.form, vertex)) for vertex in cell.vertices}
    return {"gradient": _text(cell.gradient), **values}


def _map(
    function: TwoRowFunction, frame: Frame, heading: str, name: str | None, **points: Point | None
) -> alt.LayerChart:
    """The values, in bands between level lines. They have a diverging scale if some are negative."""
    cells = _cells(function)
    heights = [[value_of(cell.form, vertex) for vertex in cell.vertices] for cell in cells]
    low, high = min(map(min, heights)), max(map(max, heights))
    low, high = (min(low, -high), max(high, -low)) if low < 0 else (ZERO, high or ZERO + 1)
    if isinstance(function, GridFunction) and len(cells) > _MOST_CELLS:
        frame.notes.append(f"Only the values on the grid of order {function.q} are drawn.")
        values = zip(grid_points(function.q), (value for row in function.values for value in row))
        rows = [_square(x, function.q, value=real(v), tooltip={_text(x): exact(v)}) for x, v in values if v or not low]
        layers = [frame.boxes("values", rows).mark_rect()]
    else:
        levels = [low + (high - low) * k / _BANDS for k in range(_BANDS + 1)]
        bands = [band for cell, own in zip(cells, heights) for band in _bands(cell, min(own), max(own), levels)]
        lines = [line for cell in cells for line in _level_lines(cell, levels[1:-1])]
        layers = frame.polygons("values", bands, **_AREA)
        layers.append(
            frame.segments("level lines", lines).mark_rule(stroke="white", strokeWidth=0.6, opacity=0.8, **_ABOVE)
        )
        frame.notes.append(f"Level lines at the multiples of {label(levels[1] - low)}.")
    scale = alt.Scale(domain=[real(low), real(high)], scheme="blueorange" if low else "viridis")
    colour = alt.Color("value:Q", scale=scale, legend=alt.Legend(title="value", type="gradient"))
    return frame.chart(
        [*layers, _mesh(frame, function), *_marks(frame, {"f": function.f, **points})], heading, name, colour
    )


def _bands(cell: Cell, least: Fraction, greatest: Fraction, levels: list[Fraction]) -> Iterator[tuple[Any, Datum]]:
    tooltip = _describe(cell)
    if least == greatest:
        yield _floats(cell.vertices), {"value": real(least), "tooltip": tooltip}
    for a, b in pairwise(levels):
        if least < greatest and a < greatest and least < b:
            yield _floats(strip(cell.vertices, cell.form, a, b)), {"value": real((a + b) / 2), "tooltip": tooltip}


def _level_lines(cell: Cell, levels: list[Fraction]) -> Iterator[Datum]:
    heights = [value_of(cell.form, vertex) for vertex in cell.vertices]
    for level in (level for level in levels if min(heights) <= level < max(heights)):
        above = strip(cell.vertices, cell.form, level, max(heights))
        if len(ends := [vertex for vertex in above if value_of(cell.form, vertex) == level]) == 2:
            yield _segment(*ends, tooltip={"level": exact(level)})


def values_chart(function: TwoRowFunction, window: Window | None = None) -> alt.LayerChart:
    """The function as a map over the torus, with its cells and level lines."""
    return _map(function, _torus(function, window), "", function.name)


def _regions(
    frame: Frame,
    function: TwoRowFunction,
    shapes: Iterable[tuple[Polygon, str, Datum]],
    key: dict[str, str],
    legend: str,
    heading: str,
) -> alt.LayerChart:
    """Polygons, each with the name of its colour and a tooltip."""
    rows = [(_floats(polygon), {"kind": kind, "tooltip": tooltip}) for polygon, kind, tooltip in shapes]
    layers = [*frame.polygons("regions", rows, **_AREA), _mesh(frame, function), *_marks(frame, {"f": function.f})]
    colour = colour_key("kind", key, legend, symbolType="square", symbolStrokeWidth=0)
    return frame.chart(layers, heading, function.name, colour)


def gradients_chart(function: TwoRowFunction, window: Window | None = None) -> alt.LayerChart:
    """The cells, coloured by their gradients."""
    cells = _cells(function)
    names = list(map(_text, sorted({cell.gradient for cell in cells})))
    shapes = ((cell.vertices, _text(cell.gradient), _describe(cell)) for cell in cells)
    key = dict(zip(names, colours(len(names))))
    return _regions(_torus(function, window), function, shapes, key, "gradient", "The gradients")


def polygon_chart(function: PolygonalFunction, window: Window | None = None) -> alt.LayerChart:
    """The lattice-free polygon of a trivial lifting, with its point and the lattice."""
    if function.polygon is None:
        raise InputError("only a trivial lifting has a polygon to draw")
    xs, ys = (
        range(math.floor(min(ts) - Fraction(1, 4)), math.ceil(max(ts) + Fraction(1, 4)) + 1)
        for ts in zip(*function.polygon)
    )
    unit = _SIZE / max(len(xs), len(ys))
    size = (max(unit * len(xs), 90), max(unit * len(ys), 90))
    frame = Frame(size, (xs[0] - 0.5, xs[-1] + 0.5), (ys[0] - 0.5, ys[-1] + 0.5), window)
    frame.x_ticks, frame.y_ticks = Ticks(map(Fraction, xs), title="x₁"), Ticks(map(Fraction, ys), title="x₂")
    is_drawn = len(xs) * len(ys) <= _MOST_LATTICE_POINTS
    frame.notes += [] if is_drawn else ["The lattice has too many points here to be drawn."]
    body = cell_of(function.polygon, (ZERO, ZERO, ZERO))
    lattice = [(Fraction(x), Fraction(y)) for x, y in product(xs, ys)] if is_drawn else []
    rows = [_at(x, kind="on the boundary" if x in body else "outside", tooltip={"point": _text(x)}) for x in lattice]
    corners = {f"vertex {k}": _text(vertex) for k, vertex in enumerate(function.polygon, 1)}
    style: dict[str, Any] = {"fill": BLUE, "fillOpacity": 0.25, "stroke": BLUE}
    layers = frame.polygons("polygon", [(_floats(function.polygon), {"tooltip": corners})], **style)
    layers += [frame.points("lattice", rows).mark_circle(size=45, opacity=1), *_marks(frame, {"p": function.point})]
    key = colour_key("kind", {"on the boundary": VERMILION, "outside": GREY}, "lattice points", symbolType="circle")
    return frame.chart(layers, "The polygon", function.name, key)


def slack_chart(record: Complex | TwoRowFunction, x: object = None, window: Window | None = None) -> alt.LayerChart:
    """Δπ(x, y) at the points y of a grid. A click on one of them chooses it as x."""
    function = record.function if isinstance(record, Complex) else record
    witness = record.witness if isinstance(record, Complex) else None
    point = on_torus(to_point(x, "x")) if x is not None else witness.x if witness else None
    frame = _torus(function, window)
    n, values, one = _samples(function, point)
    i, j = (round(t * n) % n for t in point) if point else (n // 4, n // 4)
    frame.notes.append(f"At the points y of the grid of order {n}. Click one to make it x.")
    if point and any(t * n % 1 for t in point):
        frame.notes.append(f"x starts at the nearest of them to ({label(point[0])}, {label(point[1])}).")
    choice = click_selection(unique_name("x", function.name, n, values, i, j), "point", value=i * n + j)
    pi = f"values_{choice.name}"
    table = alt.param(name=pi, value=values)
    chosen = f"(isValid({selected(choice.name, 'point')}) ? {selected(choice.name, 'point')} : {i * n + j})"
    at_sum = f"(floor(datum.chosen / {n}) + floor(datum.point / {n})) % {n} * {n} + (datum.chosen + datum.point) % {n}"
    closed = product(range(n + 1), repeat=2)
    rows = [_square((Fraction(a, n), Fraction(b, n)), n, point=a % n * n + b % n) for a, b in closed]

    def place(number: str) -> str:
        return f"'(' + floor({number} / {n}) + '/{n}, ' + {number} % {n} + '/{n})'"

    slacks = (
        frame.boxes("slacks", rows)
        .transform_calculate(chosen=chosen)
        .transform_calculate(slack=f"({pi}[datum.chosen] + {pi}[datum.point] - {pi}[{at_sum}]) / {one}")
        .transform_calculate(tooltip=f"{{y: {place('datum.point')}, 'Δπ(x, y)': format(datum.slack, '.6~g')}}")
    )
    colour = alt.Color(
        "slack:Q", scale=alt.Scale(domainMin=0, range=["#F4F4F4", BLUE]), legend=alt.Legend(title="Δπ(x, y)")
    )
    layers = [
        slacks.mark_rect().encode(color=colour),
        slacks.transform_filter(alt.datum.slack <= 0).mark_rect(
            fill=alt.ExprRef(f"datum.slack < 0 ? '{VERMILION}' : '{GREEN}'")
        ),
        slacks.transform_filter(alt.datum.point == alt.datum.chosen).mark_rect(fill=INK),
        _mesh(frame, function),
    ]
    caption = f"'x = ' + {place(chosen)} + ' is black. Green is 0, and red is negative.'"
    return frame.chart(layers, "The slacks", function.name, params=[choice, table], captions=[caption])


def _samples(function: TwoRowFunction, point: Point | None) -> tuple[int, list[int], int]:
    """The order of a grid that holds the vertices and the point if it can, its values, and their denominator."""
    own = function.q if isinstance(function, GridFunction) else Scaled(function).period
    fits = [q for q in (math.lcm(own, common_denominator(point or ())), own) if q <= _MOST_SAMPLES]
    order = fits[0] if fits else own if isinstance(function, GridFunction) else _SAMPLES
    n = order * max(1, _SAMPLES // order)
    if isinstance(function, GridFunction):
        values, one = numerators(function.values)
        values, one = refined(values, n // own).ravel(), one * n // own
    else:
        scaled = Scaled(function, n)
        values, one = scaled.values(coordinates(np.arange(n * n), n).astype(object) * (scaled.period // n)), scaled.one
    # JavaScript's integers are exact up to 2⁵³, so longer ones are rounded.
    divisor = math.gcd(one, *values) << max(
        0, (max(one, *map(abs, values)) // math.gcd(one, *values)).bit_length() - 50
    )
    return n, [value // divisor for value in values], max(one // divisor, 1)


def _without_grid(heading: str, function: TwoRowFunction) -> alt.Chart:
    return message("This function is decided without a triangulation.", title(heading, function.name))


def faces_chart(faces: AdditiveFaces) -> Any:
    """The number of additive faces of each type."""
    if faces.complex.grid is None:
        return _without_grid("The additive faces", faces.function)
    rows = [{"type": type, "faces": faces.counts[type]} for type in FACE_TYPES]
    bars = Chart(data(rows), title=title("The additive faces", faces.function.name), width=_SIZE).mark_bar(color=BLUE)
    return bars.encode(x="faces:Q", y=alt.Y("type:N", sort=list(FACE_TYPES)), tooltip=["type:N", "faces:Q"])


def _on_grid(complex: Complex, grid: GridFunction, window: Window | None) -> Frame:
    return _torus(grid, window, complex.reduction.forms if complex.reduction else STANDARD_FORMS)


def _triangles(covering: Covering, window: Window | None, key: dict[str, str], kinds: list[str], legend: str) -> Any:
    if (grid := covering.complex.grid) is None:
        return _without_grid("The classes of triangles", covering.function)
    shapes = (
        (triangle, kind, {"class": k, "support": group.description, "triangles in the class": len(group.triangles)})
        for k, (group, kind) in enumerate(zip(covering.classes, kinds), 1)
        for triangle in group.triangles
    )
    return _regions(_on_grid(covering.complex, grid, window), grid, shapes, key, legend, "The classes of triangles")


def classes_chart(covering: Covering, window: Window | None = None) -> Any:
    """The triangles, coloured by their class."""
    kinds = [f"{k}: {group.description}" for k, group in enumerate(covering.classes, 1)]
    return _triangles(covering, window, dict(zip(kinds, colours(len(kinds)))), kinds, "class")


def supports_chart(covering: Covering, window: Window | None = None) -> Any:
    """The triangles, coloured by their support."""
    kinds = [group.description for group in covering.classes]
    partly = [colour for colour in colours(7) if colour != VERMILION]
    key = dict(zip(sorted(set(kinds) - {"covered", "free"}), partly)) | {"covered": SHADOW, "free": VERMILION}
    return _triangles(covering, window, {kind: key[kind] for kind in sorted(set(kinds))}, kinds, "support")


def unknowns_chart(system: SymbolicSystem, window: Window | None = None) -> Any:
    """The points at which the systems have their unknowns."""
    if (grid := system.complex.grid) is None:
        return _without_grid("The unknowns", system.function)
    frame = _on_grid(system.complex, grid, window)
    frame.notes.append(
        "Nullity: " + ", ".join(f"{name} {part.nullity}" for name, part in systems_of(system).items()) + "."
    )
    parts = {"vertex": system.vertex, "even and odd": system.even}
    rows = [_at(x, kind=name, tooltip={name: _text(x)}) for name, part in parts.items() for x in part.unknowns]
    dots = frame.points("unknowns", rows).mark_circle(size=min(60, 600 / grid.q), opacity=1, clip=False)
    key = colour_key("kind", dict(zip(parts, (BLUE, VERMILION))), "system", symbolType="circle")
    return frame.chart([_mesh(frame, grid), dots], "The unknowns", grid.name, key)


def composition_chart(composition: Composition, window: Window | None = None) -> Any:
    """The inner function, in the coordinates that the forms give."""
    if isinstance(inner := composition.inner, GridFunction):
        return _map(inner, _torus(inner, window, composition.forms), "", inner.name)
    return chart(inner, window=window).properties(title=title(_argument(composition)))


def _argument(composition: Composition) -> str:
    return f"As a function of {_text(composition.forms[0])} · x"


def verdict_chart(verdict: Verdict, window: Window | None = None) -> Any:
    """The perturbation if there is one, and otherwise the function, with the points of a violation."""
    function, rho, witness = verdict.function, verdict.perturbation, verdict.witness
    if rho is None:
        frame = _torus(function, window)
        frame.notes.append(
            f"It is {verdict.status.replace('_', ' ')}{f': {witness.condition} fails' if witness else ''}."
        )
        return _map(function, frame, "", function.name, **({"x": witness.x, "y": witness.y} if witness else {}))
    note = f"π plus or minus {label(verdict.epsilon or 0)} times this is minimal."
    if isinstance(rho, Composition) and verdict.method == "one_row":
        heading = title("A perturbation", function.name, [f"{_argument(rho)}.", note])
        return chart(rho, window=window).properties(title=heading)
    grid = rho.inner if isinstance(rho, Composition) else rho
    frame = _on_grid(verdict.complex, grid, window)
    frame.notes.append(note)
    return _map(grid, frame, "A perturbation", function.name)
