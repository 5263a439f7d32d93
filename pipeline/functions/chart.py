"""Drawing the graph of a function, as a chart of its own or on the borders of a two-dimensional diagram."""

import json
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count
from math import floor, inf
from typing import Any, NamedTuple, Self

import altair as alt

from pipeline.core.record import Interval, counted, listing
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.functions.model import Subject, graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import LinearFunction, Piecewise, jumps
from pipeline.render.frame import Frame
from pipeline.render.layout import INK, OWN_COLOUR, PAPER, STROKES, LayerChart, colour_key, title
from pipeline.render.style import (
    MOST_IN_A_LEGEND,
    PALETTE,
    Datum,
    colours,
    exact,
    interval_text,
    label,
    plain,
    real,
    thinned,
)
from pipeline.render.ticks import Ticks
from pipeline.render.window import Range, Size, Window, cut_row, floats

MOST_PIECES = 4_000
MOST_PERIODS = 20
GRAPH_SIZE = (520, 260)
ZERO, ONE = Fraction(0), Fraction(1)
FAINT_GRID: Datum = {"grid": True, "gridOpacity": 0.4}


class Place(NamedTuple):
    """A position on a frame where a graph is drawn.

    `shown` is the range of x that is visible, and `position` maps (x, value) to the coordinates of the frame. For a
    graph on the border of a diagram, `pin` names the coordinate that stays fixed when the user zooms.
    """

    shown: Range
    position: Callable[[float, float], tuple[float, float]] | None = None
    pin: str | None = None

    def put(self, row: Datum) -> Datum | None:
        """A point or a segment of the graph in the coordinates of the frame, or None if it is not visible."""
        if self.position is None:
            return row
        part = cut_row(row, self.shown, (-inf, inf))
        if part is None:
            return None
        ends = [(x, y) for x, y in (("x", "y"), ("x2", "y2")) if x in part]
        moved = {key: at for x, y in ends for key, at in zip((x, y), self.position(part[x], part[y]))}
        return part | moved | ({"pin": self.pin} if self.pin else {})


class GraphFrame(Frame):
    """A frame that draws the graph of a function at each of its `places`."""

    places: Sequence[Place] = ()
    most_pieces = MOST_PIECES

    def sees(self, interval: Interval) -> bool:
        """Whether some place shows a part of an open interval of x."""
        return not self.is_detail or bool(self.in_view([floats(interval)]))

    def in_view(self, ranges: Iterable[Range]) -> list[Range]:
        """The open ranges of x of which some place shows a part."""
        return [(a, b) for a, b in ranges if any(a < place.shown[1] and place.shown[0] < b for place in self.places)]

    def placed(self, rows: Sequence[Datum]) -> list[Datum]:
        """The visible points or segments, once for each place."""
        return [put for place in self.places for row in rows if (put := place.put(row))]

    def visible(
        self, intervals: Iterable[Interval], what: str = "pieces", most: int | None = None
    ) -> Sequence[Interval]:
        """The intervals that are in view. If they are too many, a sample is kept and a note says so."""
        return thinned(list(filter(self.sees, intervals)), most or self.most_pieces, what, self.notes)


def value_range(functions: Iterable[Piecewise], *also: Number | int, within: Interval | None = None) -> tuple[Any, Any]:
    """The least and the greatest value or limit, `within` an interval, or else on [0, 1] together with `also`."""
    values: list[Any] = []
    for function in functions:
        if within is None or not 0 <= within[0] < within[1] <= 1:
            values += [value for triple in function.triples for value in triple[: 3 if jumps(triple) else 1]]
            continue
        (a, b), xs = within, function.breakpoints
        first, last = bisect_right(xs, a), bisect_left(xs, b)
        values += [value for triple in function.triples[first:last] for value in triple]
        values += [*function.limits(a)[:2], *function.limits(b)[::2]]
    values += () if within else also
    return spread(values)


def spread(values: Sequence[Any]) -> tuple[Any, Any]:
    """The least and the greatest value, or a wider range if floats cannot tell those apart."""
    heights = list(map(real, values))
    low, high = values[heights.index(min(heights))], values[heights.index(max(heights))]
    if real(high) - real(low) > 1e-13 * abs(real(low)):
        return low, high
    return (low, low + abs(low) + 1) if abs(real(low)) < 1e100 else (min(0, low), max(0, low))


def graph_frame(
    xs: Sequence[Number],
    values: tuple[Any, Any],
    f: Number | None,
    window: Window | None = None,
    size: Size = GRAPH_SIZE,
    levels: Iterable[Number] = (),
) -> GraphFrame:
    """A frame for graphs on [0, 1], with ticks at `xs`. A zoomed view also has ticks at the `levels`."""
    low, high = map(real, values)
    margin = (high - low) * 0.05
    frame = GraphFrame(size, (-0.02, 1.02), (low - margin, high + margin), window)
    frame.places = [Place(frame.x)]
    frame.x_ticks = Ticks(xs, [Fraction(0), Fraction(1), *([f] if f else [])], **FAINT_GRID)
    quarters = [Fraction(k, 4) for k in (0, 4, -4, 2, -2, 1, 3)]
    frame.y_ticks = Ticks([], [*quarters[:3], *values, *quarters[3:] * (size[1] > 150)], levels, **FAINT_GRID)
    return frame


def frame_for(
    function: Piecewise,
    f: Number | None,
    window: Window | None,
    xs: Sequence[Number] | None = None,
    size: Size = GRAPH_SIZE,
) -> GraphFrame:
    """A frame whose axes fit one function."""
    values = value_range([function], 0, within=window.x if window else None)
    levels = dict.fromkeys(
        value for triple in function.triples[:: 1 if window else len(function.triples) // 500 + 1] for value in triple
    )
    return graph_frame(function.breakpoints if xs is None else xs, values, f, window, size, levels)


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


def segment_rows(function: Piecewise, intervals: Iterable[Interval]) -> list[Datum]:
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
        tooltip = {
            "interval": interval_text((a, b)),
            "slope": exact(slope),
            "values": f"{exact(start)} to {exact(end)}",
        }
        rows.append({"x": real(a), "y": real(start), "x2": real(b), "y2": real(end), "tooltip": tooltip})
    return rows


def piece_rows(frame: GraphFrame, function: Piecewise, most: int | None = None) -> list[Datum]:
    """The segments of the graph that are in view, each with the "colour" of its slope."""
    shown, palette = frame.visible(pieces(function), most=most), slope_colours(function)
    slope_after = dict(zip(function.breakpoints, function.slopes))
    return [row | {"colour": palette[slope_after[a]]} for row, (a, _) in zip(segment_rows(function, shown), shown)]


def dot_rows(frame: GraphFrame, function: Subject, most: int | None = None) -> list[Datum]:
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
    points = [point for point in points if frame.sees((point[0], point[0]))]
    shown = thinned(points, most or frame.most_pieces, "points", frame.notes)
    return [
        {"x": real(x), "y": real(y), "dot": "value" if side == "=" else "limit"}
        | {"tooltip": {"x": exact(x) + side.strip("="), model_of(function).symbol: exact(y)}}
        for x, y, side in shown
    ]


def dots(frame: GraphFrame, rows: Sequence[Datum], size: float = 36, colour: str | None = None) -> alt.Chart:
    """A filled dot for each value, and an open dot for each limit."""
    most = max(Counter(row.get("panel") for row in rows).values(), default=0)
    size *= 1 if most < 40 else 0.45 if most < 200 else 0.15
    fill = f"datum.dot == 'limit' ? ({PAPER.expr}) : ({json.dumps(colour) if colour else INK.expr})"
    return frame.points("dots", frame.placed(rows)).mark_point(
        size=size, fill=alt.ExprRef(fill), stroke=colour or INK, strokeWidth=min(1.1, size / 20), opacity=1
    )


def stroke_width(number: int) -> float:
    """The line width for a graph with this many pieces."""
    return 2.4 if number < 60 else 1.6 if number < 300 else 1.1


def graph_layers(frame: GraphFrame, function: Subject, dot_size: float = 36, **style: Any) -> list[alt.Chart]:
    """The pieces and the dots of a graph. The `style` is that of `mark_rule`; the rows have their slope's colour."""
    lines = _lines(frame, function, piece_rows(frame, graph_of(function)), **style)
    colour = style.get("stroke") or style.get("color")
    return [lines, dots(frame, dot_rows(frame, function), dot_size, colour if isinstance(colour, str) else None)]


def _lines(frame: GraphFrame, function: Subject, rows: Sequence[Datum], **style: Any) -> alt.Chart:
    width = 1 if isinstance(function, DiscreteFunction) else stroke_width(len(rows))
    style.setdefault("strokeWidth", width)
    return frame.segments("pieces", frame.placed(rows)).mark_rule(strokeCap="round", **style)


def _by_slope(frame: GraphFrame, function: Piecewise, rows: list[Datum]) -> tuple[list[Datum], alt.Color]:
    """The rows with the name of their "slope", and the colours with a legend; or with a note, if they are many."""
    palette, drawn = slope_colours(function), {row["colour"] for row in rows}
    shown = {slope: colour for slope, colour in palette.items() if colour in drawn}
    if len(shown) > MOST_IN_A_LEGEND or len(drawn) < len(shown):
        first, *_, last = palette
        frame.notes.append(f"{len(palette):,} slopes, from {label(first, 24)} (indigo) to {label(last, 24)} (gold).")
        return rows, OWN_COLOUR
    names = {colour: label(slope, 24) for slope, colour in shown.items()}
    if len(set(names.values())) < len(names):  # rounded labels must not merge two slopes
        names = {colour: f"{name} (#{k})" for k, (colour, name) in enumerate(names.items(), 1)}
    key = colour_key("slope", {name: colour for colour, name in names.items()}, "slope")
    return [row | {"slope": names[row["colour"]]} for row in rows], key


def _continue_periodically(frame: GraphFrame, function: Subject, shown: Interval) -> None:
    """Give the graph a place in each period that the window meets."""
    periods = range(floor(shown[0]), -floor(-shown[1]))
    if periods.stop - periods.start > MOST_PERIODS:
        raise InputError(f"a window may span {MOST_PERIODS} periods at most")

    def moved_by(k: int) -> Place:
        return Place((frame.x[0] - k, frame.x[1] - k), lambda x, value: (x + k, value))

    frame.places = list(map(moved_by, periods))
    ticks = [x + k for k in periods for x in function.end_points()[:MOST_PIECES]]
    frame.x_ticks = Ticks(ticks, list(map(Fraction, periods)), **FAINT_GRID)


def _caption(function: Subject) -> str:
    """The name of a function, or else what tells it from others at a glance."""
    if function.name:
        return function.name
    parts, symbol = len(function.end_points()) - 1, model_of(function).symbol
    shape = (
        f"on {counted(parts, 'point')}" if isinstance(function, DiscreteFunction) else f"with {counted(parts, 'piece')}"
    )
    return f"{symbol} {shape}" + (f", f = {label(function.f)}" if function.f else "")


def function_chart(
    function: Subject,
    window: Window | None = None,
    colour: str | None = None,
    thickness: float | None = None,
    size: Size = GRAPH_SIZE,
) -> alt.LayerChart:
    """The chart of a function. A periodic one is repeated if the window reaches beyond [0, 1]."""
    if not isinstance(colour, str | None) or not isinstance(thickness, int | float | None):
        raise InputError(f"a colour is text and a thickness is a number, unlike {excerpt((colour, thickness))}")
    linear, colour = graph_of(function), colour and plain(colour)
    frame = frame_for(linear, function.f, window, function.end_points(), size)
    if window and window.x and not model_of(function).on_triangle and not 0 <= window.x[0] < window.x[1] <= 1:
        _continue_periodically(frame, function, window.x)
    if isinstance(function, DiscreteFunction):
        frame.notes.append(f"On {len(function.points) - 1:,} points; the thin lines only join them.")
    rows = piece_rows(frame, linear)
    rows, color = (rows, alt.value(colour)) if colour else _by_slope(frame, linear, rows)
    layers = [
        _lines(frame, function, rows, **({"strokeWidth": thickness} if thickness else {})),
        dots(frame, dot_rows(frame, function), colour=colour),
    ]
    return frame.chart(layers, "", _caption(function), color=color, kind=GraphChart)


class GraphChart(LayerChart):
    """The chart of one or more functions. In a sum of two of them each function has a colour, and a legend names it."""

    def __add__(self, other: Any) -> Self:
        if not (isinstance(other, GraphChart) and (ours := self._graphs([]))):
            return super().__add__(other)
        if not (theirs := other._graphs([graph.description for graph in ours], with_axes=False)):
            return super().__add__(other)
        graphs = [*ours, *theirs]
        heading = title(plain(listing([graph.description for graph in graphs], ", ", 3), 90))
        # The range of y is now that of all the data.
        both = self.encode(y=alt.Y("y:Q", title=self.encoding.y["title"]))
        both.title, both.encoding.color = heading, alt.Undefined
        both.layer = [alt.layer(*graphs, description="functions")]
        return both

    __iadd__ = __add__

    def _graphs(self, taken: list[str], with_axes: bool = True) -> list[alt.LayerChart]:
        """A layer for each function, with a name that is not `taken`. There are none if other layers were added."""
        inner, *added = self.layer
        if added or not isinstance(inner, alt.LayerChart):
            return []
        is_sum = inner.description == "functions"
        found: list[alt.LayerChart] = []
        for graph in inner.layer if is_sum else [inner]:
            names = (graph.description + f" ({k})" * (k > 1) for k in count(1))
            name = next(name for name in names if name not in taken + [each.description for each in found])
            layers = [layer for layer in graph.layer if with_axes or layer.description not in ("axes", "captions")]
            color = self.encoding.color
            color = graph.encoding.color if is_sum and color is alt.Undefined else color
            if not isinstance(color, alt.ColorValue):  # the user has not chosen one
                palette, legend = alt.Scale(range=list(PALETTE)), alt.Legend(**STROKES)
                color = alt.ColorDatum(name, type="nominal", title="function", scale=palette, legend=legend)
            layers = [part for layer in layers for part in _in_the_shared_colour(layer)]
            found.append(alt.layer(*layers, data=graph.data, description=name).encode(x="x:Q", y="y:Q", color=color))
        return found


def _in_the_shared_colour(layer: Any) -> list[alt.Chart]:
    """The layer itself, unless it has dots of a fixed colour."""
    if layer.description != "dots":
        return [layer]
    values, limits = (
        layer.transform_filter(alt.datum.dot == dot).properties(description=f"{dot}s") for dot in ("value", "limit")
    )
    size = layer.mark.size
    return [
        limits.mark_point(size=size, fill=PAPER, strokeWidth=1.1, opacity=1),
        values.mark_circle(size=size, opacity=1),
    ]


type ExactPoint = tuple[Number, Number]


def segments_chart(
    ends: Sequence[tuple[ExactPoint, ExactPoint]], shown: tuple[int, int], window: Window | None, size: Size
) -> tuple[Frame, alt.Chart]:
    """A frame for x in the range `shown`, and the layer of line segments between pairs of points."""
    xs, ys = ([point[axis] for pair in ends for point in pair] for axis in (0, 1))
    low, high = map(real, spread([ZERO, *ys]))
    margin = (high - low) / 20
    frame = Frame(size, (shown[0] - 0.02, shown[1] + 0.02), (low - margin, high + margin), window)
    frame.x_ticks, frame.y_ticks = Ticks(xs, [ZERO], **FAINT_GRID), Ticks(ys, [ZERO], **FAINT_GRID)
    rows = [
        {
            "x": real(x),
            "y": real(y),
            "x2": real(x2),
            "y2": real(y2),
            "tooltip": {"values": f"{exact(y)} to {exact(y2)}"},
        }
        for (x, y), (x2, y2) in thinned(ends, MOST_PIECES, "pieces", frame.notes)
    ]
    return frame, frame.segments("pieces", rows).mark_rule(color=INK, strokeWidth=2.2, strokeCap="round")


def linear_chart(function: LinearFunction, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The chart of an affine function on [0, 1]."""
    frame, line = segments_chart([((ZERO, function(0)), (ONE, function(1)))], (0, 1), window, size)
    return frame.chart([line], plain(repr(function)[1:-1]))
