"""The chart of a sweep: a map of the grid of parameters, coloured by status."""

import math

from pipeline.batch.sweeps import CONDITION_WORDS, Sweep
from pipeline.core.record import counted
from pipeline.exact import Number
from pipeline.functions.model import GROUP, models
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import CROSS, GREEN, GREY, INK, ORANGE, PURPLE, Datum, Spec, exact, keyed, plain, real
from pipeline.render.window import Window

_MOST_RECTANGLES = 20_000
# The colours differ in lightness too, so that the map can be read in greyscale.
_COLOURS = {
    "not_constructible": "#F0F0F0",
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
    usual = ("not_constructible", model.failure, "not_extreme", "extreme", "undecided")
    names = {status: status.replace("_", " ") for status in _COLOURS if status in usual or status in found}
    return names | {"not_extreme": f"{model.best}, not extreme"}


def sweep_chart(sweep: Sweep, window: Window | None = None) -> Spec:
    """A rectangle for each point, marked where the published condition disagrees. A large grid is thinned."""
    extents, flat = [_extents(sorted(values)) for _, values in sweep.axes], len(sweep.axes) == 1
    domains = [(min(extent.values())[0], max(extent.values())[1]) for extent in extents]
    canvas = Canvas(420, 50 if flat else 420, domains[0], (0, 1) if flat else domains[1], window)
    axes = [
        [value for value, (a, b) in extent.items() if a < high and low < b]
        for extent, (low, high) in zip(extents, (canvas.x, canvas.y))
    ]
    in_sight = math.prod(map(len, axes))
    stride = max(1, math.ceil((in_sight / _MOST_RECTANGLES) ** (1 / len(axes))))
    if stride > 1:
        axes = [values[::stride] for values in axes]
        extents = list(map(_extents, axes))
    labelled = [
        Axis(values, values[:1] + values[-1:], title=plain(name)) for (name, _), values in zip(sweep.axes, axes)
    ]
    canvas.x_axis, canvas.y_axis = labelled[0], None if flat else labelled[1]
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
            details = {" at": where, " status": status, " published condition": condition}
            rectangles.append({"x": x, "x2": x2, "y": y, "y2": y2, "status": names[point.status], **details})
            if point.disagrees:
                marks.append(
                    {"x": (x + x2) / 2, "y": (y + y2) / 2, "kind": _DISAGREEMENTS[not point.condition], **details}
                )
    fill = keyed("status", names.values(), map(_COLOURS.get, names), "status")
    canvas.add(
        "cells", rectangles, "rect", {"stroke": "white", "strokeWidth": 0.5 * (len(rectangles) < 3000)}, fill=fill
    )
    size = min(70, (0.6 * 420 / max(1, *map(len, axes))) ** 2 + 2)
    shape = keyed("kind", _DISAGREEMENTS, [CROSS, "circle"], "published condition", symbolSize=70)
    canvas.add("disagreements", marks, "point", {"filled": True, "color": INK, "size": size, "opacity": 1}, shape=shape)
    canvas.notes.append(plain(", ".join(f"{name} = {value}" for name, value in sweep.fixed), 100))
    if any(point.condition is not None for point in sweep.points):
        canvas.notes.append(
            f"The published condition and the verdict disagree at {counted(len(sweep.disagreements), 'point')}."
        )
    if stride > 1:
        canvas.notes.append(f"Thinned: {len(rectangles):,} of {in_sight:,} points are drawn.")
    return canvas.chart("Parameters", sweep.family)
