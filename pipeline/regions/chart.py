"""The exact map of a family's parameters: cells, then walls, then crossings on top."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from pipeline.errors import InputError, blaming
from pipeline.exact import Number, NumberLike, to_number
from pipeline.regions.reading_off import Outline, outlines
from pipeline.regions.records import STATUSES, Comparison, ParameterRegions, Region, point_text
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import BLUE, CROSS, DARK_GREEN, GREY, INK, MAGENTA, VERMILION, Row, Spec, keyed, plain, real
from pipeline.render.window import Window

# For each status, a light colour for areas and a dark one for walls and crossings.
_COLOURS = {
    "extreme": ("#5FC4A6", DARK_GREEN),
    "not_extreme": ("#BFE1F6", BLUE),
    "not_minimal": ("#F3C969", VERMILION),
    "not_maximal": ("#F3C969", VERMILION),
    "outside": ("#F0F0F0", GREY),
    "undecided": ("#E3B5D0", MAGENTA),
}
_Axes = Sequence[tuple[str, Any, Any]]


def regions_chart(
    regions: ParameterRegions, window: Window | None = None, at: Mapping[str, NumberLike] | None = None
) -> Spec:
    """With three or more parameters it is a slice, and `at` gives values to all but one or two of them."""
    return _regions_canvas(regions, window, at).chart("Regions", str(regions.family))


def comparison_chart(comparison: Comparison, window: Window | None = None) -> Spec:
    regions, first = comparison.regions, comparison.counterexample or {}
    hidden = regions.family.parameters[:-2]
    canvas = _regions_canvas(regions, window, {name: first[name] for name in hidden} if first else None)
    points = (("holds wrongly", comparison.too_weak), ("fails wrongly", comparison.too_strong))
    marks = [
        {**_place(point[len(hidden) :]), "kind": kind, " condition": kind, " at": plain(point_text(point), 200)}
        for kind, point in points
        if point and all(first[name] == x for name, x in point[: len(hidden)])
    ]
    shape = keyed("kind", [kind for kind, _ in points], [CROSS, "diamond"], "the condition")
    canvas.add("counterexamples", marks, "point", {"filled": True, "color": INK, "size": 90, "opacity": 1}, shape=shape)
    canvas.notes.append(f"The condition is {comparison.outcome}.")
    return canvas.chart("Regions", str(regions.family))


def region_chart(region: Region, window: Window | None = None) -> Spec:
    """The slice through its point, along the last two parameters."""
    if not region.point:
        raise InputError("this region has no point to draw it around")
    axes = [(name, Fraction(math.ceil(x) - 1), Fraction(math.floor(x) + 1)) for name, x in region.point[-2:]]
    canvas = _canvas(axes, [region], dict(region.point[:-2]), window, is_whole=False)
    mark = {**_place(region.point[-2:]), " at": plain(point_text(region.point), 200)}
    canvas.add("the point", [mark], "point", {"filled": True, "color": INK, "size": 70, "shape": CROSS, "opacity": 1})
    return canvas.chart("A region", str(region.family or "a family"))


def _place(point: Sequence[tuple[str, Number]]) -> Row:
    return {"x": real(point[0][1]), "y": real(point[1][1]) if len(point) > 1 else 0.5}


def _regions_canvas(regions: ParameterRegions, window: Window | None, at: Mapping[str, NumberLike] | None) -> Canvas:
    fixed = {name: (2 * low + 3 * high) / 5 for name, low, high in regions.axes[:-2]} if at is None else {}
    for name, value in (at or {}).items():
        with blaming(name):
            fixed[name] = to_number(value)
    axes = [axis for axis in regions.axes if axis[0] not in fixed]
    if len(axes) not in (1, 2) or len(axes) + len(fixed) != len(regions.axes):
        raise InputError(f"`at` must give values to all but one or two of {', '.join(regions.family.parameters)}")
    regions.cell_at(**fixed, **{name: (low + high) / 2 for name, low, high in axes})  # the slice must meet the box
    return _canvas(axes, regions.cells, fixed, window, is_whole=True)


def _canvas(
    axes: _Axes, cells: Sequence[Region], fixed: Mapping[str, Number], window: Window | None, is_whole: bool
) -> Canvas:
    # A window is a smaller box, so that its curves are as fine as those of the whole.
    box = [_within(ends, seen) for (_, *ends), seen in zip(axes, window or (None, None))]
    ranges, is_flat = [(real(low), real(high)) for _, low, high in axes], len(axes) == 1
    canvas = Canvas(420, 40 if is_flat else 420, ranges[0], (0, 1) if is_flat else ranges[1], window)
    ticks = [Axis(_ticks(*ends), ends, title=plain(name), tickCount=50) for name, *ends in axes]
    canvas.x_axis, canvas.y_axis = ticks[0], None if is_flat else ticks[1]
    names = [name for name, _, _ in axes]
    found = outlines(names, box, cells, fixed) if all(low < high for low, high in box) else []
    found = [_raised(outline) if is_flat else outline for outline in found if is_whole or outline.cell]
    statuses = [status for status in STATUSES if any(_status(outline) == status for outline in found)]

    def colours(shade: int, legend: str | None = None, **options: Any) -> Spec:
        return keyed(
            "status", map(_words, statuses), [_COLOURS[status][shade] for status in statuses], legend, **options
        )

    areas = [(outline.corners, _details(outline)) for outline in found if outline.dimension == 2]
    canvas.polygons(
        "cells", areas, {"strokeWidth": 0.6}, fill=colours(0, "status", symbolType="square"), stroke=colours(0)
    )
    segments = [
        {"x": x, "y": y, "x2": x2, "y2": y2, **_details(outline)}
        for outline in found
        for (x, y), (x2, y2) in zip(outline.corners, outline.corners[1:])
        if outline.dimension == 1
    ]
    canvas.add(
        "walls",
        segments,
        "rule",
        {"strokeWidth": 2.2, "strokeCap": "round"},
        color=colours(1, None if is_flat else "on a wall"),
    )
    dots = [dict(zip("xy", outline.corners[0])) | _details(outline) for outline in found if outline.dimension == 0]
    canvas.add("crossings", dots, "circle", {"size": 42, "opacity": 1, "stroke": "white"}, color=colours(1))
    if fixed:
        canvas.notes.append(plain(f"The slice at {point_text(tuple(fixed.items()))}.", 100))
    return canvas


def _within(ends: Sequence[Fraction], seen: Any) -> tuple[Fraction, Fraction]:
    low, high = (Fraction(real(x)) for x in seen) if seen else ends
    return max(ends[0], low), min(ends[1], high)


def _ticks(low: Fraction, high: Fraction) -> list[Fraction]:
    """The multiples of a round step, of which there are four to eight."""
    step = Fraction(2) ** math.ceil(math.log2(real(high - low) / 8) if real(high - low) else 0)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _raised(outline: Outline) -> Outline:
    """With one parameter, an interval is drawn as a band, and a point as a bar across it."""
    xs = [x for x, _ in outline.corners]
    return Outline(outline.cell, outline.dimension + 1, [(x, 0.0) for x in xs] + [(x, 1.0) for x in reversed(xs)])


def _status(outline: Outline) -> str:
    return outline.cell.status if outline.cell else "undecided"


def _words(status: str) -> str:
    return status.replace("_", " ")


def _details(outline: Outline) -> Row:
    where = plain(str(outline.cell), 400) if outline.cell else "no cell is proved here"
    return {"status": _words(_status(outline)), " status": _words(_status(outline)), " where": where}
