"""The chart of `Differences`: the additive faces of two results, one laid over the other, and their components."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import altair as alt

from pipeline.core.run import summary
from pipeline.evidence.differences import Differences, common_breakpoints, stage_results
from pipeline.functions.model import model_of
from pipeline.orbits import visible
from pipeline.render.frame import Frame
from pipeline.render.layout import PAPER, AnyChart, colour_key, message, stacked, title
from pipeline.render.style import BLUE, GREY, ORANGE, Datum, exact, plain, real, thinned
from pipeline.render.ticks import Ticks
from pipeline.render.window import Point, Size, Window, along_x
from pipeline.stages.complex.diagram import DIAGRAM_SIZE
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import Complex
from pipeline.stages.complex.sketch import Sketch, Sketcher

MOST_MARKS = 3_000  # of each kind, for each side
_MOST_SEARCHED = 15_000  # faces of one side, for those that bound no other
_MOST_GRID_LINES = 60
# In the order of the fields of a `Split`.
_SIDES = {"only the first": ORANGE, "only the second": BLUE, "shared": "#B4B4B4"}


def differences_chart(differences: Differences, window: Window | None = None, size: Size = DIAGRAM_SIZE) -> AnyChart:
    """The additive faces in the colour of the side that has them; below, the covered components of each result."""
    results = [*stage_results(differences.first), *stage_results(differences.second)]
    complexes = [result for result in results if isinstance(result, Complex)]
    if len(complexes) < 2:
        return message(plain(summary(differences), 100), title("Differences"), (600, 40))
    breakpoints, (width, height) = common_breakpoints(complexes), size
    square = Frame((width, height), (0, 1), (0, 1), window)
    ends = [Fraction(0), Fraction(1)]
    square.x_ticks, square.y_ticks = (Ticks(breakpoints, ends, title=name, grid=False) for name in "xy")
    square.notes += [
        f"{order}: {plain(complex.function.name or 'a function')}, {status.replace('_', ' ')}"
        for order, complex, own in zip(("First", "Second"), complexes, differences.status)
        for status in own or differences.status.shared
    ]
    top = 1 if all(model_of(complex.function).on_triangle for complex in complexes) else 2
    layers = [_grid(square, list(map(real, breakpoints)), top), *_faces(square, differences, Sketcher(breakpoints))]
    overlay = square.chart(layers, "Additive faces", color=colour_key("side", _SIDES, "additive in"))
    if not any(differences.components):
        return overlay
    strip = Frame((width, 60), (0, 1), (0, 2), along_x(window))
    strip.x_ticks = square.x_ticks
    bars = strip.boxes("components", _bars(strip, differences)).mark_rect(stroke=PAPER, strokeWidth=1)
    strip.notes.insert(0, "The first above, the second below. Gaps are uncovered.")
    return stacked(overlay, strip.chart([bars], "Covered components", color=colour_key("side", _SIDES)))


def _grid(frame: Frame, xs: list[float], top: int) -> Any:
    """The lines where x, y or x + y is a breakpoint, up to x + y = top."""
    lines = []
    for x in xs if len(xs) <= _MOST_GRID_LINES else (0, 1):
        end = min(1, top - x)
        lines += [(x, 0, x, end), (0, x, end, x), (0, x, x, 0), (x, 1, 1, x)][: 2 + top]
    rows = [dict(zip(("x", "y", "x2", "y2"), line)) for line in lines]
    return frame.segments("grid", rows).mark_rule(stroke=GREY, strokeWidth=0.3)


def _faces(frame: Frame, differences: Differences, sketch: Sketcher) -> list[alt.Chart]:
    """Polygons, edges and points. Those that differ come last, so that they lie on top."""
    polygons: list[tuple[list[Point], Datum]] = []
    edges, points = [], []
    for side, faces in reversed(list(zip(_SIDES, differences.faces))):
        found: list[list[tuple[list[Point], Datum]]] = [[], [], []]
        for face in _outermost(frame, map(sketch, _searched(frame, faces, side))):
            tooltip = {"additive in": side, **face.tooltip}
            found[min(len(face.corners), 3) - 1].append((face.corners, {"side": side, "tooltip": tooltip}))
        dots, lines, areas = (thinned(each, MOST_MARKS, f"faces ({side})", frame.notes) for each in found)
        polygons += areas
        edges += [{"x": x, "y": y, "x2": x2, "y2": y2, **row} for ((x, y), (x2, y2)), row in lines]
        points += [{"x": x, "y": y, **row} for ((x, y),), row in dots]
    return [
        *frame.polygons("polygons", polygons, fillOpacity=0.75, strokeWidth=0),
        frame.segments("edges", edges).mark_rule(strokeWidth=2.5),
        frame.points("points", points).mark_circle(size=40, opacity=1),
    ]


def _searched(frame: Frame, faces: Sequence[Face], side: str) -> Sequence[Face]:
    """The faces that may be drawn. Of very many, these are some of the highest dimension, which come first."""
    if len(faces) <= _MOST_SEARCHED or frame.is_detail:
        return faces
    count = bisect_right(faces, -faces[0].dimension, key=lambda face: -face.dimension)
    if count < len(faces):
        frame.notes.append(f"Thinned: faces of lower dimension ({side}) are left out; a window shows them.")
    return thinned(faces[:count], MOST_MARKS, f"faces ({side})", frame.notes)


def _outermost(frame: Frame, faces: Iterable[Sketch]) -> list[Sketch]:
    """The faces near the window, except those that bound an earlier one. Polygons come first."""
    kept, bounding = [], set[frozenset[Point]]()
    for face in faces:
        corners = face.corners
        if frozenset(corners) not in bounding:
            (low, high), (bottom, top), _ = face.ranges
            if low <= frame.x[1] and frame.x[0] <= high and bottom <= frame.y[1] and frame.y[0] <= top:
                kept.append(face)
        bounding.update(map(frozenset, [*zip(corners), *zip(corners, [*corners[1:], corners[0]])]))
    return kept


def _bars(frame: Frame, differences: Differences) -> list[Datum]:
    """A box for each interval of each component, in the row of each result that has it."""
    rows: list[Datum] = []
    for side, components, levels in zip(_SIDES, differences.components, ([1], [0], [0, 1])):
        for component in components:
            intervals, _ = visible(component.intervals, frame.window[0], MOST_MARKS)
            tooltip = {"component of": side, "slope": exact(component.slope)}
            rows += [
                {"x": real(a), "x2": real(b), "y": y + 0.1, "y2": y + 0.9, "side": side, "tooltip": tooltip}
                for a, b in intervals
                for y in levels
            ]
    return list(thinned(rows, MOST_MARKS, "intervals", frame.notes))
