"""The graph of a function."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import altair as alt

from pipeline.charts.style import (
    GREY,
    INK,
    Canvas,
    Chart,
    Row,
    colours,
    exact,
    exact_axis,
    interval_text,
    keyed,
    label,
    real,
    thinned,
    ticks,
)
from pipeline.exact import Number
from pipeline.records.base import Interval
from pipeline.records.function import DiscreteFunction, Function, PiecewiseLinearFunction, jumps, piecewise

MOST_PIECES = 4_000
MOST_IN_A_LEGEND = 14
# Where a graph goes: from (x, value) to the coordinates of a chart.
Placement = Callable[[float, float], tuple[float, float]]


def upright(x: float, y: float) -> tuple[float, float]:
    return x, y


def value_range(functions: Iterable[PiecewiseLinearFunction], *also: Number | int) -> tuple[Any, Any]:
    values = [*also, *(value for function in functions for triple in function.triples for value in triple)]
    low, high = min(values), max(values)
    return (low, high) if real(low) < real(high) else (low, max(2 * low, -low) + 1)


def graph_canvas(
    xs: Sequence[Number], values: tuple[Any, Any], f: Number | None, width: int = 520, height: int = 260
) -> Canvas:
    """Axes for graphs on [0, 1], with exact ticks."""
    low, high = map(real, values)
    margin = (high - low) * 0.05
    canvas = Canvas(width, height, (-0.02, 1.02), (low - margin, high + margin))
    always = [Fraction(0), Fraction(1)]
    canvas.x_axis = exact_axis(
        ticks(xs, width / 1.04, True, always + ([f] if f else [])), grid=True, gridColor="#EEEEEE"
    )
    levels = [Fraction(k, 4) for k in (0, 4, -4, 2, -2, 1, 3)]
    levels = [y for y in levels[:3] if low <= y <= high] + list(values) + [y for y in levels[3:] if low <= y <= high]
    canvas.y_axis = exact_axis(ticks([], height / (high - low) / 2.5, False, levels), grid=True, gridColor="#EEEEEE")
    return canvas


def segments(function: PiecewiseLinearFunction, intervals: Iterable[Interval], place: Placement = upright) -> list[Row]:
    """A row for the graph over each interval, which lies within one piece."""
    rows = []
    for a, b in intervals:
        start, end = function.limits(a)[1], function.limits(b)[-1]
        (x, y), (x2, y2) = place(real(a), real(start)), place(real(b), real(end))
        details = {" interval": interval_text((a, b)), " slope": exact((end - start) / (b - a))}
        rows.append({"x": x, "y": y, "x2": x2, "y2": y2, **details, " values": f"{exact(start)} to {exact(end)}"})
    return rows


def pieces(function: PiecewiseLinearFunction, notes: list[str], most: int = MOST_PIECES) -> Sequence[Interval]:
    return thinned(list(zip(function.breakpoints, function.breakpoints[1:])), most, "pieces", notes)


def add_dots(
    canvas: Canvas, function: Function, places: Sequence[Placement] = (upright,), size: float = 36, colour: str = INK
) -> None:
    """A filled dot for the value and an open one for a limit, at each jump; or all points of a discrete function."""
    if isinstance(function, DiscreteFunction):
        points = list(zip(function.points, function.values, "=" * len(function.points)))
    else:
        points = [
            (x, triple[side], "=⁺⁻"[side])
            for x, triple in zip(function.breakpoints, function.triples)
            for side in (1, -1, 0)
            if jumps(triple) and (side == 0 or (triple[side] != triple[0] and x != (side > 0)))
        ]
    rows = [
        dict(zip("xy", place(real(x), real(y))))
        | {"dot": "value" if side == "=" else "limit", " x": exact(x) + side.strip("="), " π": exact(y)}
        for x, y, side in thinned(points, MOST_PIECES, "points", canvas.notes)
        for place in places
    ]
    size *= 1 if len(points) < 40 else 0.45 if len(points) < 200 else 0.15
    style = {"size": size, "stroke": colour, "strokeWidth": min(1.1, size / 20), "opacity": 1}
    canvas.add("dots", rows, "point", style, fill=keyed(alt.Fill, "dot", ["value", "limit"], [colour, "white"]))


def stroke_width(function: PiecewiseLinearFunction) -> float:
    return 2.4 if len(function.slopes) < 60 else 1.6 if len(function.slopes) < 300 else 1.1


def function_chart(function: Function) -> Chart:
    linear = piecewise(function)
    canvas = graph_canvas(function.end_points(), value_range([linear], 0), function.f)
    slopes = sorted(set(linear.slopes), reverse=True)
    names = {slope: label(slope, 24) for slope in slopes}
    if len(set(names.values())) < len(slopes):  # rounded labels must not merge two slopes
        names = {slope: f"{name} (#{k})" for k, (slope, name) in enumerate(names.items(), 1)}
    shown = pieces(linear, canvas.notes)
    rows = [
        row | {"slope": names[linear.which_function((a + b) / 2).slope]}
        for row, (a, b) in zip(segments(linear, shown), shown)
    ]
    if len(slopes) > MOST_IN_A_LEGEND:
        canvas.notes.append(f"{len(slopes):,} slopes, from {label(slopes[0])} (dark) to {label(slopes[-1])} (light).")
    legend = "slope" if len(slopes) <= MOST_IN_A_LEGEND else None
    colour = keyed(
        alt.Color, "slope", list(names.values()), colours(len(slopes)), legend, symbolType="stroke", symbolStrokeWidth=3
    )
    style: Row = {"strokeWidth": stroke_width(linear), "strokeCap": "round"}
    if isinstance(function, DiscreteFunction):
        canvas.notes.append(f"On {len(function.points) - 1:,} points; the thin lines only join them.")
        style["strokeWidth"] = 1
    canvas.add("pieces", rows, "rule", style, color=colour)
    add_dots(canvas, function)
    return canvas.chart("", function.name)


def add_plain_graph(
    canvas: Canvas,
    function: Function,
    places: Sequence[Placement] = (upright,),
    colour: str = INK,
    dot_size: float = 36,
) -> None:
    linear, discrete = piecewise(function), isinstance(function, DiscreteFunction)
    shown = pieces(linear, canvas.notes)
    rows = [row for place in places for row in segments(linear, shown, place)]
    style = {"strokeWidth": 0.6 if discrete else 0.75 * stroke_width(linear), "color": GREY if discrete else colour}
    canvas.add("pieces", rows, "rule", style | {"strokeCap": "round"})
    add_dots(canvas, function, places, dot_size, colour)
