"""The chart of a sweep: a map of the grid of parameters, coloured by status."""

import math

import altair as alt

from pipeline.batch.sweeps import CONDITION_WORDS, Sweep
from pipeline.core.record import counted
from pipeline.exact import Number
from pipeline.functions.model import GROUP, models
from pipeline.render.frame import Frame
from pipeline.render.layout import INK, PAPER, colour_key, scale
from pipeline.render.style import CROSS, GREEN, GREY, ORANGE, PURPLE, Datum, exact, plain, real
from pipeline.render.ticks import Ticks
from pipeline.render.window import Size, Window

_MOST_RECTANGLES = 20_000
# The colours differ in lightness too, so that the map can be read in greyscale.
_COLOURS = {
    "not_constructible": "#8C8C8C26",
    "not_minimal": ORANGE,
    "not_maximal": ORANGE,
    "not_extreme": "#9AD0F2",
    "extreme": GREEN,
    "undecided": PURPLE,
    "error": GREY,
}
_DISAGREEMENTS = ("holds, but not extreme", "fails, but extreme")


def _extents(values: list[Number]) -> dict[Number, tuple[float, float]]:
    """The interval that each value occupies on its axis. It reaches halfway to the neighbouring values."""
    xs = list(map(real, values))
    if xs[0] == xs[-1]:
        return dict.fromkeys(values, (xs[0] - 0.5, xs[0] + 0.5))
    xs = [2 * xs[0] - xs[1], *xs, 2 * xs[-1] - xs[-2]]
    return {value: ((a + b) / 2, (b + c) / 2) for value, a, b, c in zip(values, xs, xs[1:], xs[2:])}


def _names(sweep: Sweep) -> dict[str, str]:
    """The label of each status in the legend."""
    found = {point.status for point in sweep.points}
    # A sweep does not record its model, so that is inferred from the statuses or from the name of the family.
    model = next((other for other in models()[1:] if other.failure in found or sweep.family in other.families()), GROUP)
    names = {status: status.replace("_", " ") for status in _COLOURS}
    return names | {"not_extreme": f"{model.best}, not extreme"}


def sweep_chart(sweep: Sweep, window: Window | None = None, size: Size | None = None) -> alt.LayerChart:
    """A rectangle for each point, marked where the published condition disagrees. A large grid is thinned."""
    extents, flat = [_extents(sorted(values)) for _, values in sweep.axes], len(sweep.axes) == 1
    domains = [(min(extent.values())[0], max(extent.values())[1]) for extent in extents]
    frame = Frame(size or (420, 50 if flat else 420), domains[0], (0, 1) if flat else domains[1], window)
    axes = [
        [value for value, (a, b) in extent.items() if a < high and low < b]
        for extent, (low, high) in zip(extents, (frame.x, frame.y))
    ]
    in_sight = math.prod(map(len, axes))
    stride = max(1, math.ceil((in_sight / _MOST_RECTANGLES) ** (1 / len(axes))))
    if stride > 1:
        axes = [values[::stride] for values in axes]
        extents = list(map(_extents, axes))
    labelled = [
        Ticks(values, values[:1] + values[-1:], title=plain(name)) for (name, _), values in zip(sweep.axes, axes)
    ]
    frame.x_ticks, frame.y_ticks = labelled[0], None if flat else labelled[1]
    extents = [{value: extent[value] for value in values} for extent, values in zip(extents, axes)]
    names = _names(sweep)
    rectangles: list[Datum] = []
    marks: list[Datum] = []
    for point in sweep.points:
        if all(value in extent for value, extent in zip(point.values, extents)):
            (x, x2), (y, y2) = extents[0][point.values[0]], (0, 1) if flat else extents[1][point.values[1]]
            where = ", ".join(f"{plain(name)} = {exact(value)}" for (name, _), value in zip(sweep.axes, point.values))
            condition = CONDITION_WORDS[point.condition]
            status = names[point.status] + (f": {plain(point.reason, 200)}" if point.reason else "")
            details = {"tooltip": {"at": where, "status": status, "published condition": condition}}
            rectangles.append({"x": x, "x2": x2, "y": y, "y2": y2, "status": names[point.status], **details})
            if point.disagrees:
                marks.append(
                    {"x": (x + x2) / 2, "y": (y + y2) / 2, "kind": _DISAGREEMENTS[not point.condition], **details}
                )
    statuses, kinds = {row["status"] for row in rectangles}, {row["kind"] for row in marks}
    fills = {names[status]: colour for status, colour in _COLOURS.items() if names[status] in statuses}
    shapes = {kind: shape for kind, shape in zip(_DISAGREEMENTS, (CROSS, "circle")) if kind in kinds}
    mark_size = min(70, (0.6 * frame.width / max(1, *map(len, axes))) ** 2 + 2)
    legend = alt.Legend(title="published condition", symbolSize=70, symbolFillColor=INK, labelLimit=300)
    layers = [
        frame.boxes("cells", rectangles).mark_rect(stroke=PAPER, strokeWidth=0.5 * (len(rectangles) < 3000)),
        frame.points("disagreements", marks)
        .mark_point(filled=True, size=mark_size, opacity=1)
        .encode(color=alt.value("#1A1A1A"), shape=alt.Shape("kind:N", scale=scale(shapes), legend=legend)),
    ]
    frame.notes.append(plain(", ".join(f"{name} = {value}" for name, value in sweep.fixed), 100))
    if any(point.condition is not None for point in sweep.points):
        frame.notes.append(
            f"The published condition and the verdict disagree at {counted(len(sweep.disagreements), 'point')}."
        )
    if stride > 1:
        frame.notes.append(f"Thinned: {len(rectangles):,} of {in_sight:,} points are drawn.")
    return frame.chart(
        layers,
        "Parameters",
        sweep.family,
        color=colour_key("status", fills, "status", symbolType="square", symbolStrokeWidth=0),
    )
