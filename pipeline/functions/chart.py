"""Drawing the graph of a function, as a chart of its own or on the borders of a two-dimensional diagram."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import floor, inf
from typing import Any, NamedTuple

from pipeline.core.record import Interval
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, to_numbers
from pipeline.functions.model import Subject, graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import LinearFunction, Piecewise, jumps
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import (
    GREY,
    INK,
    MOST_IN_A_LEGEND,
    Datum,
    Spec,
    colours,
    exact,
    interval_text,
    keyed,
    label,
    plain,
    real,
    thinned,
)
from pipeline.render.window import Range, Window, cut_row, floats

MOST_PIECES = 4_000
MOST_PERIODS = 20
STROKES: Datum = {"symbolType": "stroke", "symbolStrokeWidth": 3}
FAINT_GRID: Datum = {"grid": True, "gridColor": "#EEEEEE"}


class Place(NamedTuple):
    """A position on a canvas where a graph is drawn.

    `shown` is the range of x that is visible, and `position` maps (x, value) to the coordinates of the canvas. For a
    graph on the border of a diagram, `pin` names the coordinate that stays fixed when the user zooms.
    """

    shown: Range
    position: Callable[[float, float], tuple[float, float]] | None = None
    pin: str | None = None

    def put(self, row: Datum) -> Datum | None:
        """A point or a segment of the graph in the coordinates of the canvas, or None if it is not visible."""
        if self.position is None:
            return row
        part = cut_row(row, self.shown, (-inf, inf))
        if part is None:
            return None
        ends = [(x, y) for x, y in (("x", "y"), ("x2", "y2")) if x in part]
        moved = {key: at for x, y in ends for key, at in zip((x, y), self.position(part[x], part[y]))}
        return part | moved | ({"pin": self.pin} if self.pin else {})


class GraphCanvas(Canvas):
    """A canvas that draws the graph of a function at each of its `places`."""

    places: Sequence[Place] = ()

    def sees(self, interval: Interval) -> bool:
        """Whether some place shows a part of an open interval of x."""
        if not self.is_detail:
            return True
        low, high = floats(interval)
        return any(low < place.shown[1] and place.shown[0] < high for place in self.places)

    def placed(self, rows: Sequence[Datum]) -> list[Datum]:
        """The visible points or segments, once for each place."""
        return [put for place in self.places for row in rows if (put := place.put(row))]

    def visible(self, intervals: Iterable[Interval], what: str = "pieces") -> Sequence[Interval]:
        """The intervals that are in view. If they are too many, a sample is kept and a note says so."""
        return thinned(list(filter(self.sees, intervals)), MOST_PIECES, what, self.notes)


def value_range(functions: Iterable[Piecewise], *also: Number | int, within: Interval | None = None) -> tuple[Any, Any]:
    """The least and the greatest value or limit, `within` an interval, or else on [0, 1] together with `also`."""
    values: list[Any] = []
    for function in functions:
        if within is None or not 0 <= within[0] < within[1] <= 1:
            values += [value for triple in function.triples for value in triple]
            continue
        (a, b), xs = within, function.breakpoints
        first, last = bisect_right(xs, a), bisect_left(xs, b)
        values += [value for triple in function.triples[first:last] for value in triple]
        values += [*function.limits(a)[:2], *function.limits(b)[::2]]
    values += () if within else also
    return spread(values)


def spread(values: Sequence[Any]) -> tuple[Any, Any]:
    """The least and the greatest value, or a wider range if floats cannot tell those apart."""
    low, high = min(values, key=real), max(values, key=real)
    if real(high) - real(low) > 1e-13 * abs(real(low)):
        return low, high
    return (low, low + abs(low) + 1) if abs(real(low)) < 1e100 else (min(0, low), max(0, low))


def read_size(size: object) -> tuple[float, float]:
    """The width and the height in pixels, from the `size` that a user gave."""
    sides = [real(side) for side in to_numbers(size, "the size")]
    if len(sides) != 2 or not all(20 <= side <= 10_000 for side in sides):
        raise InputError(f"a size is (width, height), each from 20 to 10,000 pixels, not {excerpt(size)}")
    return sides[0], sides[1]


def graph_canvas(
    xs: Sequence[Number],
    values: tuple[Any, Any],
    f: Number | None,
    window: Window | None = None,
    size: tuple[float, float] = (520, 260),
    levels: Iterable[Number] = (),
) -> GraphCanvas:
    """A canvas for graphs on [0, 1], with ticks at `xs`. A zoomed view also has ticks at the `levels`."""
    low, high = map(real, values)
    margin = (high - low) * 0.05
    canvas = GraphCanvas(*size, (-0.02, 1.02), (low - margin, high + margin), window)
    canvas.places = [Place(canvas.x)]
    canvas.x_axis = Axis(xs, [Fraction(0), Fraction(1), *([f] if f else [])], **FAINT_GRID)
    quarters = [Fraction(k, 4) for k in (0, 4, -4, 2, -2, 1, 3)]
    canvas.y_axis = Axis([], [*quarters[:3], *values, *quarters[3:] * (size[1] > 150)], levels, **FAINT_GRID)
    return canvas


def canvas_for(
    function: Piecewise,
    f: Number | None,
    window: Window | None,
    xs: Sequence[Number] | None = None,
    size: tuple[float, float] = (520, 260),
) -> GraphCanvas:
    """A canvas whose axes fit one function."""
    values = value_range([function], 0, within=window.x if window else None)
    levels = dict.fromkeys(value for triple in function.triples for value in triple)
    return graph_canvas(function.breakpoints if xs is None else xs, values, f, window, size, levels)


def slope_colours(function: Piecewise) -> dict[Number, str]:
    """The colour of each slope, in every chart of the function; the steepest ascent comes first."""
    slopes = sorted(set(function.slopes), reverse=True)
    return dict(zip(slopes, colours(len(slopes))))


def digest(function: Piecewise) -> list[float]:
    """Floats that identify a function, from which its charts derive unique names for their selections."""
    return [real(x) for x in function.breakpoints] + [real(triple[1]) for triple in function.triples]


def pieces(function: Piecewise) -> list[Interval]:
    """The intervals between consecutive breakpoints."""
    return list(zip(function.breakpoints, function.breakpoints[1:]))


def segments(function: Piecewise, intervals: Iterable[Interval]) -> list[Datum]:
    """A line segment of the graph, with its tooltip, over each interval. An interval must lie within one piece."""
    rows = []
    for a, b in intervals:
        k = bisect_right(function.breakpoints, a) - 1
        (left, right), slope = function.breakpoints[k : k + 2], function.slopes[k]
        start, end = function.triples[k][1], function.triples[k + 1][-1]
        start, end = (
            start if a == left else start + slope * (a - left),
            end if b == right else end + slope * (b - right),
        )
        details = {
            " interval": interval_text((a, b)),
            " slope": exact(slope),
            " values": f"{exact(start)} to {exact(end)}",
        }
        rows.append({"x": real(a), "y": real(start), "x2": real(b), "y2": real(end), **details})
    return rows


def dot_rows(function: Subject, sees: Callable[[Interval], bool], most: int, notes: list[str]) -> list[Datum]:
    """The dots of a graph: the value and the limits at each jump, or every point of a discrete function."""
    if isinstance(function, DiscreteFunction):
        points = list(zip(function.points, function.values, "=" * len(function.points)))
    else:
        points = [
            (x, triple[side], "=⁺⁻"[side])
            for x, triple in zip(function.breakpoints, function.triples)
            if jumps(triple)
            for side in (1, -1, 0)
            if side == 0 or (triple[side] != triple[0] and x != (side > 0))
        ]
    return [
        {"x": real(x), "y": real(y), "dot": "value" if side == "=" else "limit"}
        | {" x": exact(x) + side.strip("="), f" {model_of(function).symbol}": exact(y)}
        for x, y, side in thinned([point for point in points if sees((point[0], point[0]))], most, "points", notes)
    ]


def add_dots(canvas: GraphCanvas, function: Subject, size: float = 36, colour: str = INK) -> None:
    """Draw a filled dot for each value at a jump, and an open dot for each limit."""
    rows = dot_rows(function, canvas.sees, MOST_PIECES, canvas.notes)
    size *= 1 if len(rows) < 40 else 0.45 if len(rows) < 200 else 0.15
    style = {"size": size, "stroke": colour, "strokeWidth": min(1.1, size / 20), "opacity": 1}
    canvas.add("dots", canvas.placed(rows), "point", style, fill=keyed("dot", ["value", "limit"], [colour, "white"]))


def stroke_width(count: int) -> float:
    """The line width for a graph with this many pieces."""
    return 2.4 if count < 60 else 1.6 if count < 300 else 1.1


def add_graph(
    canvas: GraphCanvas,
    function: Subject,
    colour: str | None = None,
    legend: bool = False,
    thickness: float | None = None,
    dot_size: float = 36,
) -> None:
    """Draw the graph and its dots, in one `colour` or else with a colour for each slope."""
    linear, is_discrete = graph_of(function), isinstance(function, DiscreteFunction)
    shown = canvas.visible(pieces(linear))
    rows = segments(linear, shown)
    style: Datum = {"strokeWidth": thickness or (1 if is_discrete else stroke_width(len(shown))), "strokeCap": "round"}
    if colour:
        canvas.add("pieces", canvas.placed(rows), "rule", style | {"color": GREY if is_discrete else colour})
    else:
        palette, slope_after = slope_colours(linear), dict(zip(linear.breakpoints, linear.slopes))
        names = slope_names(palette)
        for row, (a, _) in zip(rows, shown):
            row["slope"] = names[slope_after[a]]
        drawn = {row["slope"] for row in rows}
        key = {names[slope]: colour for slope, colour in palette.items() if names[slope] in drawn}
        if legend and len(key) > MOST_IN_A_LEGEND:
            first, *_, last = names.values()
            canvas.notes.append(f"{len(names):,} slopes, from {first} (dark) to {last} (light).")
        heading = "slope" if legend and len(key) <= MOST_IN_A_LEGEND else None
        by_slope = keyed("slope", key, key.values(), heading, **STROKES)
        canvas.add("pieces", canvas.placed(rows), "rule", style, color=by_slope)
    add_dots(canvas, function, dot_size, colour or INK)


def slope_names(slopes: Iterable[Number]) -> dict[Number, str]:
    """A distinct label for each slope."""
    names = {slope: label(slope, 24) for slope in slopes}
    if len(set(names.values())) < len(names):  # rounded labels must not merge two slopes
        return {slope: f"{name} (#{k})" for k, (slope, name) in enumerate(names.items(), 1)}
    return names


def _continue_periodically(canvas: GraphCanvas, function: Subject, shown: Interval) -> None:
    """Give the graph a place in each period that the window meets."""
    periods = range(floor(shown[0]), -floor(-shown[1]))
    if periods.stop - periods.start > MOST_PERIODS:
        raise InputError(f"a window may span {MOST_PERIODS} periods at most")

    def moved_by(k: int) -> Place:
        return Place((canvas.x[0] - k, canvas.x[1] - k), lambda x, value: (x + k, value))

    canvas.places = list(map(moved_by, periods))
    ticks = [x + k for k in periods for x in function.end_points()[:MOST_PIECES]]
    canvas.x_axis = Axis(ticks, list(map(Fraction, periods)), **FAINT_GRID)


def function_chart(
    function: Subject,
    window: Window | None = None,
    colour: str | None = None,
    thickness: float | None = None,
    size: object = (520, 260),
) -> Spec:
    """The chart of a function. A periodic one is repeated if the window reaches beyond [0, 1]."""
    if not isinstance(colour, str | None) or not isinstance(thickness, int | float | None):
        raise InputError(f"a colour is text and a thickness is a number, unlike {excerpt((colour, thickness))}")
    canvas = canvas_for(graph_of(function), function.f, window, function.end_points(), read_size(size))
    if window and window.x and not model_of(function).on_triangle and not 0 <= window.x[0] < window.x[1] <= 1:
        _continue_periodically(canvas, function, window.x)
    if isinstance(function, DiscreteFunction):
        canvas.notes.append(f"On {len(function.points) - 1:,} points; the thin lines only join them.")
    add_graph(canvas, function, colour, legend=True, thickness=thickness)
    return canvas.chart("", function.name or model_of(function).symbol)


Point = tuple[Number, Number]
ZERO, ONE = Fraction(0), Fraction(1)


def segments_canvas(ends: Sequence[tuple[Point, Point]], shown: tuple[int, int], window: Window | None) -> Canvas:
    """A canvas with line segments between pairs of points, for x in the range `shown`."""
    xs, ys = ([point[axis] for pair in ends for point in pair] for axis in (0, 1))
    low, high = map(real, spread([ZERO, *ys]))
    margin = (high - low) / 20
    canvas = Canvas(520, 260, (shown[0] - 0.02, shown[1] + 0.02), (low - margin, high + margin), window)
    canvas.x_axis, canvas.y_axis = Axis(xs, [ZERO], **FAINT_GRID), Axis(ys, [ZERO], **FAINT_GRID)
    rows = [
        {"x": real(x), "y": real(y), "x2": real(x2), "y2": real(y2), " values": f"{exact(y)} to {exact(y2)}"}
        for (x, y), (x2, y2) in thinned(ends, MOST_PIECES, "pieces", canvas.notes)
    ]
    canvas.add("pieces", rows, "rule", {"color": INK, "strokeWidth": 2.2, "strokeCap": "round"})
    return canvas


def linear_chart(function: LinearFunction, window: Window | None = None) -> Spec:
    """The chart of an affine function on [0, 1]."""
    canvas = segments_canvas([((ZERO, function(0)), (ONE, function(1)))], (0, 1), window)
    return canvas.chart(plain(repr(function)[1:-1]))
