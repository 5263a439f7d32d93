"""The map of a family's parameters."""

import math

import altair as alt

from pipeline.charts.complex import CROSS
from pipeline.charts.style import (
    GREEN,
    INK,
    ORANGE,
    PURPLE,
    Canvas,
    Chart,
    Row,
    exact,
    exact_axis,
    keyed,
    plain,
    real,
    ticks,
)
from pipeline.exact import Number
from pipeline.records.base import counted
from pipeline.records.sweep import CONDITION_WORDS, SWEEP_STATUSES, Sweep

MOST_CELLS = 20_000
# They differ in lightness too, so that the map reads in grey.
_COLOURS = ("#F0F0F0", ORANGE, "#9AD0F2", GREEN, PURPLE)
_NAMES = dict(zip(SWEEP_STATUSES, ("not constructible", "not minimal", "minimal, not extreme", "extreme", "undecided")))
_DISAGREEMENTS = ("holds, but not extreme", "fails, but extreme")


def _extents(values: list[Number]) -> dict[Number, tuple[float, float]]:
    """Each value reaches halfway to its neighbours."""
    xs = list(map(real, values))
    if xs[0] == xs[-1]:
        return dict.fromkeys(values, (xs[0] - 0.5, xs[0] + 0.5))
    xs = [2 * xs[0] - xs[1], *xs, 2 * xs[-1] - xs[-2]]
    return {value: ((a + b) / 2, (b + c) / 2) for value, a, b, c in zip(values, xs, xs[1:], xs[2:])}


def sweep_chart(sweep: Sweep) -> Chart:
    stride = math.ceil((len(sweep.points) / MOST_CELLS) ** (1 / len(sweep.axes)))
    axes = [sorted(values)[::stride] for _, values in sweep.axes]
    extents = list(map(_extents, axes))
    domains = [(extent[values[0]][0], extent[values[-1]][1]) for extent, values in zip(extents, axes)]
    flat = len(axes) == 1
    canvas = Canvas(420, 50 if flat else 420, domains[0], (0, 1) if flat else domains[1])
    labelled = [
        exact_axis(ticks(values, 300 / (high - low), k == 0, [values[0], values[-1]]), title=plain(name))
        for k, ((name, _), values, (low, high)) in enumerate(zip(sweep.axes, axes, domains))
    ]
    canvas.x_axis, canvas.y_axis = labelled[0], None if flat else labelled[1]
    cells: list[Row] = []
    marks: list[Row] = []
    for point in sweep.points:
        if all(value in extent for value, extent in zip(point.values, extents)):
            (x, x2), (y, y2) = extents[0][point.values[0]], (0, 1) if flat else extents[1][point.values[1]]
            where = ", ".join(f"{plain(name)} = {exact(value)}" for (name, _), value in zip(sweep.axes, point.values))
            condition = CONDITION_WORDS[point.condition]
            details = {" at": where, " status": _NAMES[point.status], " published condition": condition}
            cells.append({"x": x, "x2": x2, "y": y, "y2": y2, "status": _NAMES[point.status], **details})
            if point.disagrees:
                marks.append(
                    {"x": (x + x2) / 2, "y": (y + y2) / 2, "kind": _DISAGREEMENTS[not point.condition], **details}
                )
    fill = keyed(alt.Fill, "status", list(_NAMES.values()), _COLOURS, "status")
    canvas.add("cells", cells, "rect", {"stroke": "white", "strokeWidth": 0.5 * (len(cells) < 3000)}, fill=fill)
    size = min(70, (0.6 * 420 / max(map(len, axes))) ** 2 + 2)
    shape = keyed(alt.Shape, "kind", _DISAGREEMENTS, [CROSS, "circle"], "published condition", symbolSize=70)
    canvas.add("disagreements", marks, "point", {"filled": True, "color": INK, "size": size, "opacity": 1}, shape=shape)
    canvas.notes.append(plain(", ".join(f"{name} = {value}" for name, value in sweep.fixed), 100))
    if any(point.condition is not None for point in sweep.points):
        canvas.notes.append(
            f"The published condition and the verdict disagree at {counted(len(sweep.disagreements), 'point')}."
        )
    if stride > 1:
        canvas.notes.append(f"Thinned: {len(cells):,} of {len(sweep.points):,} points are drawn.")
    return canvas.chart("Parameters", sweep.family)
