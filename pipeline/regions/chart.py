"""Charts of the parameter space. Two-dimensional cells are drawn first, then walls, and then isolated points."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import altair as alt

from pipeline.errors import InputError, blaming
from pipeline.exact import Number, NumberLike, to_number
from pipeline.regions.plane import Curve, Piece, Plane, join_neighbours
from pipeline.regions.polynomials import ZERO, Box, Conditions, Ring, over_smallest_field
from pipeline.regions.reals import gap, to_real
from pipeline.regions.records import STATUSES, Comparison, ParameterRegions, Region, point_text, stated_outcome
from pipeline.regions.survey import pieces_of
from pipeline.render.frame import Frame
from pipeline.render.layout import INK, colour_key, scale
from pipeline.render.style import BLUE, CROSS, DARK_GREEN, GREY, MAGENTA, plain, real
from pipeline.render.ticks import Ticks
from pipeline.render.window import Size, Window

_POINTS_OF_AN_ARC = 48
_MARGIN = Fraction(1, 10**12)
# For each status, a light colour for areas and a dark one for walls and points.
_COLOURS = {
    "extreme": ("#5FC4A6", DARK_GREEN),
    "not_extreme": ("#BFE1F6", BLUE),
    "not_minimal": ("#F3C969", "#B87800"),
    "not_maximal": ("#F3C969", "#B87800"),
    "outside": ("#8C8C8C26", GREY),
    "undecided": ("#E3B5D0", MAGENTA),
}
_Axes = Sequence[tuple[str, Any, Any]]


class Outline(NamedTuple):
    """A polygon, a path or a point of a cell, with floating-point corners. With one parameter, y is 0."""

    cell: Region | None
    dimension: int
    corners: list[tuple[float, float]]


def outlines(names: Sequence[str], box: Box, cells: Sequence[Region], fixed: Mapping[str, Number]) -> list[Outline]:
    """The outlines of the cells in one or two parameters, with the others fixed.

    Borders between the pieces of one cell are left out, and so is a point that has its own status all around it.
    """

    def task(ring: Ring) -> list[Outline]:
        plane, met = Plane(ring), dict[Region, Conditions]()
        found = []
        pieces = join_neighbours(list(pieces_of(plane, box, cells, fixed, met)))
        is_decided = all(cell in met for _, cell in pieces)
        for piece, cell in pieces:
            dimension, point = plane.dimension(piece), plane.sample(piece)
            touching = [c for c in met if all(point.sign(p) & (signs | ZERO) for p, signs in met[c].items())]
            if is_decided and not dimension and len({c.status for c in touching}) == 1:
                continue
            if len({p for c in touching for p in met[c] if point.sign(p) == ZERO}) >= ring.count - dimension:
                found.append(Outline(cell, dimension, _corners(plane, piece)))
        return found

    return over_smallest_field(names, task)


def _corners(plane: Plane, piece: Piece) -> list[tuple[float, float]]:
    assert piece.left is not None and piece.right is not None

    def path(curve: Curve | None) -> list[tuple[float, float]]:
        xs = [piece.left]
        if not piece.is_vertical:
            # The points are denser near the ends, where a curve may become vertical.
            count = _POINTS_OF_AN_ARC if curve and curve.polynomial.complexity[0] > 1 else 1
            shares = (Fraction((1 - math.cos(math.pi * k / count)) / 2) for k in range(count + 1))
            a, b = gap(piece.left, piece.right)
            xs = [to_real(a + (b - a) * min(max(share, _MARGIN), 1 - _MARGIN)) for share in shares]
        return [(x.estimate, plane.height(curve, x).estimate if curve else 0.0) for x in xs if x]

    return path(piece.lower) + (path(piece.upper)[::-1] if piece.lower != piece.upper else [])


def regions_chart(
    regions: ParameterRegions,
    window: Window | None = None,
    at: Mapping[str, NumberLike] | None = None,
    size: Size | None = None,
) -> alt.LayerChart:
    """The map of the statuses. With three or more parameters it shows a slice: `at` fixes all but one or two."""
    frame, layers = _regions_map(regions, window, at, size)
    return frame.chart(layers, "Regions", str(regions.family))


def comparison_chart(comparison: Comparison, window: Window | None = None, size: Size | None = None) -> alt.LayerChart:
    """The map of the statuses, with the counterexamples marked."""
    regions, first = comparison.regions, comparison.counterexample or {}
    hidden = regions.family.parameters[:-2]
    frame, layers = _regions_map(regions, window, {name: first[name] for name in hidden} if first else None, size)
    points = (("holds wrongly", comparison.too_weak), ("fails wrongly", comparison.too_strong))
    marks = [
        {
            **_place(point[len(hidden) :]),
            "kind": kind,
            "tooltip": {"condition": kind, "at": plain(point_text(point), 200)},
        }
        for kind, point in points
        if point and all(first[name] == x for name, x in point[: len(hidden)])
    ]
    shapes = {mark["kind"]: CROSS if mark["kind"] == "holds wrongly" else "diamond" for mark in marks}
    counterexamples = (
        frame.points("counterexamples", marks)
        .mark_point(filled=True, color=INK, size=90, opacity=1)
        .encode(shape=alt.Shape("kind:N", scale=scale(shapes), title="the condition"))
    )
    frame.notes.append(f"The condition is {stated_outcome(comparison)}.")
    return frame.chart([*layers, counterexamples], "Regions", str(regions.family))


def region_chart(region: Region, window: Window | None = None, size: Size | None = None) -> alt.LayerChart:
    """The slice of a region through its point, along the last two parameters."""
    if not region.point:
        raise InputError("this region has no point to draw it around")
    axes = [(name, Fraction(math.ceil(x) - 1), Fraction(math.floor(x) + 1)) for name, x in region.point[-2:]]
    frame, layers = _map(axes, [region], dict(region.point[:-2]), window, size, is_whole=False)
    mark = {**_place(region.point[-2:]), "tooltip": plain(point_text(region.point), 200)}
    cross = frame.points("the point", [mark]).mark_point(filled=True, color=INK, size=70, shape=CROSS, opacity=1)
    return frame.chart([*layers, cross], "A region", str(region.family or "a family"))


def _place(point: Sequence[tuple[str, Number]]) -> dict[str, Any]:
    return {"x": real(point[0][1]), "y": real(point[1][1]) if len(point) > 1 else 0.5}


def _regions_map(
    regions: ParameterRegions, window: Window | None, at: Mapping[str, NumberLike] | None, size: Size | None
) -> tuple[Frame, list[alt.Chart]]:
    fixed = {name: (2 * low + 3 * high) / 5 for name, low, high in regions.axes[:-2]} if at is None else {}
    for name, value in (at or {}).items():
        with blaming(name):
            fixed[name] = to_number(value)
    axes = [axis for axis in regions.axes if axis[0] not in fixed]
    if len(axes) not in (1, 2) or len(axes) + len(fixed) != len(regions.axes):
        raise InputError(f"`at` must give values to all but one or two of {', '.join(regions.family.parameters)}")
    regions.cell_at(**fixed, **{name: (low + high) / 2 for name, low, high in axes})  # the slice must meet the box
    return _map(axes, regions.cells, fixed, window, size, is_whole=True)


def _map(
    axes: _Axes,
    cells: Sequence[Region],
    fixed: Mapping[str, Number],
    window: Window | None,
    size: Size | None,
    is_whole: bool,
) -> tuple[Frame, list[alt.Chart]]:
    # The box is cut down to the window, so that a zoomed chart has as many points on each curve as a whole one.
    box = [_within(ends, seen) for (_, *ends), seen in zip(axes, window or (None, None))]
    ranges, is_flat = [(real(low), real(high)) for _, low, high in axes], len(axes) == 1
    frame = Frame(size or (420, 40 if is_flat else 420), ranges[0], (0, 1) if is_flat else ranges[1], window)
    ticks = [Ticks(_ticks(*ends), ends, title=plain(name), tickCount=50) for name, *ends in axes]
    frame.x_ticks, frame.y_ticks = ticks[0], None if is_flat else ticks[1]
    names = [name for name, _, _ in axes]
    found = outlines(names, box, cells, fixed) if all(low < high for low, high in box) else []
    found = [_as_band(outline) if is_flat else outline for outline in found if is_whole or outline.cell]
    if fixed:
        frame.notes.append(plain(f"The slice at {point_text(tuple(fixed.items()))}.", 100))

    def palette(shade: int, *dimensions: int) -> dict[str, str]:
        present = {_status(outline) for outline in found if outline.dimension in dimensions}
        return {_words(status): _COLOURS[status][shade] for status in STATUSES if status in present}

    areas, tooltips = frame.polygons("cells", [(o.corners, _details(o)) for o in found if o.dimension == 2])
    walls = [
        {"x": x, "y": y, "x2": x2, "y2": y2, **_details(outline)}
        for outline in found
        for (x, y), (x2, y2) in zip(outline.corners, outline.corners[1:])
        if outline.dimension == 1
    ]
    dots = [dict(zip("xy", outline.corners[0])) | _details(outline) for outline in found if outline.dimension == 0]
    light = scale(palette(0, 2))
    dark = colour_key("wall", palette(1, 0, 1), "at a point" if is_flat else "on a wall")
    return frame, [
        areas.encode(
            fill=alt.Fill("status:N", scale=light, legend=alt.Legend(symbolType="square", symbolStrokeWidth=0))
        ),
        tooltips,
        frame.segments("walls", walls).mark_rule(strokeWidth=2.2, strokeCap="round").encode(color=dark),
        frame.points("crossings", dots).mark_circle(size=42, opacity=1).encode(color=dark),
    ]


def _within(ends: Sequence[Fraction], seen: Any) -> tuple[Fraction, Fraction]:
    low, high = (Fraction(real(x)) for x in seen) if seen else ends
    return max(ends[0], low), min(ends[1], high)


def _ticks(low: Fraction, high: Fraction) -> list[Fraction]:
    """Four to eight ticks, at the multiples of a power of two."""
    step = Fraction(2) ** math.ceil(math.log2(real(high - low) / 8) if real(high - low) else 0)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _as_band(outline: Outline) -> Outline:
    """With one parameter, an interval is drawn as a band, and a point as a bar across it."""
    xs = [x for x, _ in outline.corners]
    return Outline(outline.cell, outline.dimension + 1, [(x, 0.0) for x in xs] + [(x, 1.0) for x in reversed(xs)])


def _status(outline: Outline) -> str:
    return outline.cell.status if outline.cell else "undecided"


def _words(status: str) -> str:
    return status.replace("_", " ")


def _details(outline: Outline) -> dict[str, Any]:
    where = plain(str(outline.cell), 400) if outline.cell else "no cell is proved here"
    status = _words(_status(outline))
    return {"status" if outline.dimension == 2 else "wall": status, "tooltip": {"status": status, "where": where}}
