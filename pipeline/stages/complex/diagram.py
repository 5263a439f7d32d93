"""What all two-dimensional diagrams share: the square or the triangle, the grid of ΔP, and the graphs on the borders.

The *shadow* of a face is a band on a border that shows its projection to x, y or x + y.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import altair as alt
import numpy as np

from pipeline.core.record import Interval
from pipeline.exact.lattice import Array
from pipeline.functions.chart import GraphFrame, Place, value_range
from pipeline.functions.model import graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.render.frame import selected
from pipeline.render.layout import INK, PAPER
from pipeline.render.style import GREY, HIGHLIGHT, Datum, interval_text, real
from pipeline.render.ticks import Ticks
from pipeline.render.window import Range, Size, Window, cut_polygon, cut_row, floats
from pipeline.stages.complex.face_indices import CONES
from pipeline.stages.complex.record import Complex, Vertex
from pipeline.stages.complex.sketch import Sketch, Sketcher

MOST_GRID_LINES = 100
LARGE = 500  # breakpoints
LARGEST_DOTTED_GROUP = 60
DIAGRAM_SIZE = (440, 440)
PROJECTIONS = ("x", "y", "x + y")
# Sizes on the borders, in units of the square: the gap before a graph, its height, and the width of a shadow of x + y.
_GAP, _HEIGHT, _STRIP = 0.035, 0.2, 0.022
_CLEAR = 0.008  # between the square and a shadow, for the marks on the outline
_ENDS = ("x", "y", "x2", "y2")


def small_group(complex: Complex) -> DiscreteFunction | None:
    """The function, if it is discrete and its pairs of points can all be drawn."""
    function = complex.function
    if isinstance(function, DiscreteFunction) and len(function.points) <= LARGEST_DOTTED_GROUP + 1:
        return function
    return None


class Diagram(GraphFrame):
    """A frame for the unit square, or a window on it, of `size` pixels. The top and left borders show the graph."""

    def __init__(
        self,
        complex: Complex,
        window: Window | None = None,
        size: Size = DIAGRAM_SIZE,
        show_function: bool = True,
        effort: int = 1,
    ) -> None:
        (width, height), reach, rim = size, _GAP + (_HEIGHT + 0.015) * show_function, _STRIP + 0.01
        super().__init__((width * (1 + reach + rim), height * (1 + reach + rim)), (0.0, 1.0), (0.0, 1.0), window)
        (left, right), (bottom, top) = self.x, self.y
        across, up = right - left, top - bottom
        self.domains = {"x": (left - reach * across, right + rim * across), "y": (bottom - rim * up, top + reach * up)}
        self.complex, self.graph, self.model = complex, graph_of(complex.function), model_of(complex.function)
        self.violations = [each for each in complex.violations if each.condition == self.model.inequality]
        self._digits = 6 + round(-math.log10(min(across, up, 1)))
        self._marks: dict[tuple[int, Range], str] = {}
        self._depth = reach - 0.015 * show_function

        def rise(side: Interval | None) -> Any:
            low, high = map(real, value_range([self.graph], 0, 1, within=side))
            return lambda value: _GAP + _HEIGHT * (value - low) / (high - low)

        over = rise(self.window.x)
        beside = over if self.window.y == self.window.x else rise(self.window.y)
        self.places = [
            Place(self.x, lambda x, value: (x, top + up * over(value)), pin="y"),
            Place(self.y, lambda y, value: (left - across * beside(value), y), pin="x"),
        ][: 2 * show_function]

        group = small_group(complex)
        points = group.points if group else complex.piecewise.breakpoints
        self.breakpoints = list(map(real, complex.piecewise.breakpoints))
        self._lines = list(map(real, points)) if group else self.breakpoints
        # The limits on marks are divided by this. The marks of a large function are smaller than a pixel.
        self.effort = 3 if len(self.breakpoints) > LARGE and not self.is_detail else effort
        self.most_pieces //= self.effort
        count = max(sum(low <= x <= high for x in self._lines) for low, high in (self.x, self.y))
        self._has_grid = count <= MOST_GRID_LINES
        first = [Fraction(0), Fraction(1), *([complex.f] if complex.f else [])]
        self.x_ticks = Ticks(points, first, domain=False, ticks=not self._has_grid)
        self.y_ticks = Ticks(points, first, domain=False, ticks=False, orient="right")
        # Marks shrink as the grid gets finer.
        side = min(width, height)
        self.mark_scale = min(1.0, max(0.3, side / 40 / count) if count > 11 else 1.0) * min(1.0, side / 300)
        if complex.is_discrete and not group:
            self.notes.append("A large group: this is the diagram of its interpolation.")
        if not self._has_grid:
            self.notes.append(f"Thinned: the grid of {count:,} breakpoints is left out.")

    def inside(self, rows: Sequence[Datum], are_boxes: bool = False) -> Sequence[Datum]:
        """Rows with a "pin" lie on the borders, which no window cuts. They remember their place before any zoom."""
        if rows and "pin" in rows[0]:
            return [row | {"rest": [row[key] for key in _ENDS if key in row]} for row in rows]
        return super().inside(rows, are_boxes)

    def with_borders(self, square: Sequence[alt.Chart], borders: Sequence[alt.Chart]) -> list[alt.Chart]:
        """The layers of the square, and over them those of the borders, which stay in the margins during a zoom.

        Blank strips hide whatever a zoom moves into the margins.
        """
        (left, right), (bottom, top) = self.domains["x"], self.domains["y"]
        side, head = {"x": left, "x2": self.x[0], "pin": "xy"}, {"y": self.y[1], "y2": top, "pin": "xy"}
        strips, corner = (
            self.boxes("blank", rows).mark_rect(fill=PAPER, aria=False).transform_filter(f"isArray({self.zoom}.x)")
            for rows in ([side | {"y": bottom, "y2": top}, head | {"x": left, "x2": right}], [side | head])
        )
        rests = {key: f"datum.rest[{k}]" for k, key in enumerate(_ENDS)}
        pinned = {
            key: f"indexof(datum.pin, '{key[0]}') < 0 ? {rest} : {self.unmoved(key[0], rest)}"
            for key, rest in rests.items()
        }
        return [*square, *(layer.transform_calculate(**pinned) for layer in (strips, *borders, corner))]

    def grid(self, diagonals: bool = True) -> alt.Chart:
        """The outline, and the lines where x, y or x + y is a breakpoint."""
        lines: list[tuple[float, float, float, float]] = []
        on_triangle = self.model.on_triangle and diagonals  # the graphs of moves fill the square
        for x in self._lines if self._has_grid else (0, 1):
            end = 1 - x if on_triangle else 1
            lines += [(x, 0, x, end), (0, x, end, x)]
            if (diagonals and self._has_grid and x) or (on_triangle and x == 1):
                lines += [(0, x, x, 0), (x, 1, 1, x)][: 1 + (x < 1 and not on_triangle)]
        rows = [row for line in lines if (row := cut_row(dict(zip(_ENDS, line)), self.x, self.y))]
        width = 0.6 if len(rows) < 60 else 0.35 if len(rows) < 130 else 0.2
        if self.is_detail:
            around = [(self.x[i], self.y[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
            rows += [dict(zip(_ENDS, (*p, *q))) | {"is_window": True} for p, q in pairwise(around)]
        dashes = alt.ExprRef("datum.is_window ? [2, 3] : [1, 0]")
        return self.segments("grid", rows).mark_rule(stroke=GREY, strokeWidth=width, strokeDash=dashes, aria=False)

    def copies(self, vertex: Vertex) -> Iterator[tuple[float, float, Sequence[int]]]:
        """Each point where a vertex is drawn, with the positions in `CONES` of the cones inside the outline there.

        By periodicity, a vertex with x = 0 or y = 0 is also drawn on the opposite side of the square.
        """
        x, y = real(vertex.x), real(vertex.y)
        if self.model.on_triangle:
            yield x, y, self.model.cones_at(vertex.x, vertex.y)
            return
        for point in product((0.0, 1.0) if x == 0 else (x,), (0.0, 1.0) if y == 0 else (y,)):
            outward = [{0.0: -1, 1.0: 1}.get(at) for at in point]
            yield point[0], point[1], [k for k, (a, b, _) in enumerate(CONES) if a != outward[0] and b != outward[1]]

    def meets(self, rows: Array) -> Array:
        """For each row of face indices, whether the face, its mirror image or a periodic copy meets the window."""
        low, high = self._ranges(rows)
        slack = 1e-15  # for the rounding of sums
        found: Array = (np.minimum(high[0], high[1]) == 0) & (max(self.x[1], self.y[1]) >= 1)
        for xs, ys in ((self.x, self.y), (self.y, self.x)):
            a, b = np.maximum(low[0], xs[0]), np.minimum(high[0], xs[1])
            c, d = np.maximum(low[1], ys[0]), np.minimum(high[1], ys[1])
            found |= (a <= b) & (c <= d) & (a + c <= high[2] + slack) & (low[2] <= b + d + slack)
        return found

    def projects_into(self, rows: Array) -> Array:
        """For each row of face indices, whether both ranges of the window meet one of its projections, modulo 1."""
        low, high = self._ranges(rows)
        in_x, in_y = (
            (((low <= b) & (a <= high)) | ((low <= b + 1) & (a + 1 <= high))).any(axis=0) for a, b in (self.x, self.y)
        )
        return np.asarray(in_x & in_y)

    def _ranges(self, rows: Array) -> tuple[Array, Array]:
        """The lower and the upper ends of x, y and x + y, with a column for each row of face indices."""
        ends = np.array(self.breakpoints + [x + 1 for x in self.breakpoints[1:]])
        return ends[rows[:, :3].T // 2], ends[(rows[:, :3].T + 1) // 2]

    def shows(self, polygon: Sketch) -> bool:
        """Whether a part of the polygon is in the window."""
        return not self.is_detail or bool(cut_polygon(polygon.corners, self.x, self.y))

    def shadows(self, name: str, projections: Iterable[tuple[int, Interval, Datum]]) -> alt.Chart:
        """The boxes for ranges of x (0) on the top, y (1) on the left, and x + y (2) on the bottom and right."""
        (left, right), (bottom, top) = self.x, self.y
        across, up, rows = right - left, top - bottom, []
        for axis, interval, details in projections:
            a, b = floats(interval)
            # A band has an axis, a range on it, a range on the other axis, and a `pin` as in `Place`.
            bands: list[tuple[str, Range, Range, str]] = [
                [("x", (a, b), (top + _CLEAR * up, top + self._depth * up), "y")],
                [("y", (a, b), (left - self._depth * across, left - _CLEAR * across), "x")],
                [
                    ("x", (a - bottom, b - bottom), (bottom - (_CLEAR + _STRIP) * up, bottom - _CLEAR * up), ""),
                    ("y", (a - right, b - right), (right + _CLEAR * across, right + (_CLEAR + _STRIP) * across), ""),
                ],
            ][axis]
            text = f"{PROJECTIONS[axis]} ∈ {interval_text(interval, '[]')}"
            for key, (start, end), (near, far), pin in bands:
                (low, high), other = (self.x, "y") if key == "x" else (self.y, "x")
                if max(start, low) < min(end, high):
                    box = {key: max(start, low), f"{key}2": min(end, high), other: near, f"{other}2": far}
                    rows.append(box | {"pin": pin, "tooltip": text} | details)
        return self.boxes(name, rows)

    @cached_property
    def sketch(self) -> Sketcher:
        """Makes the sketch of a face of the complex."""
        return Sketcher(self.complex.piecewise.breakpoints)

    def face_row(self, face: Sketch) -> Datum:
        """The tooltip of a face, and in "face" the ends of its three projections on the graphs of the borders."""
        if not self.places:
            return {"tooltip": face.tooltip, "face": " ".join(face.tooltip.values())}
        x, y, z = face.ranges
        z = (z[0] - 1, z[1] - 1) if z[0] >= 1 and not self.model.on_triangle else z
        marks = self._mark(0, x), self._mark(1, y), self._mark(0, z) or self._mark(1, z)
        return {"tooltip": face.tooltip, "face": ",".join(marks)}

    def _mark(self, border: int, interval: Range) -> str:
        """The ends and the pin of the graph over an interval, on one border. Many faces share each."""
        if (border, interval) not in self._marks:
            row = self.places[border].put(self.over(interval))
            text = " ".join([*(f"{row[key]:.{self._digits}g}" for key in _ENDS), row["pin"]]) if row else ""
            self._marks[border, interval] = text
        return self._marks[border, interval]

    def over(self, interval: Range) -> Datum:
        """The segment of the graph over an interval within one piece, or at a point."""
        (a, b), xs, triples = interval, self.breakpoints, self.graph.triples
        k = min(bisect_right(xs, (a + b) / 2), len(xs) - 1) - 1
        start, end = real(triples[k][a != b or a != xs[k]]), real(triples[k + 1][-1])
        slope = (end - start) / (xs[k + 1] - xs[k] or 1)
        return {"x": a, "y": start + slope * (a - xs[k]), "x2": b, "y2": start + slope * (b - xs[k])}

    def picked_projections(self, selection: str) -> list[alt.Chart]:
        """The layers that mark and name, on the graphs, the projections of the face in a selection of "face"."""
        # The selection carries the coordinates, so three rows serve all faces.
        rows = [{"pin": "", "k": k, "text": text} for k, text in enumerate(PROJECTIONS) if self.places]
        ends = [f"toNumber(datum.mark[{k}])" for k in range(4)]

        def at(chart: alt.Chart, coordinates: Sequence[str]) -> alt.Chart:
            return chart.transform_calculate(
                mark=f"split(split({selected(selection, 'face')} || ',,', ',')[datum.k], ' ')",
                rest=f"[{', '.join(coordinates)}]",
                pin="datum.mark[4] || ''",
            ).transform_filter("datum.pin != ''")

        halos = at(self.segments("projections", rows), ends)
        names = at(self.texts("names of projections", rows), [f"({ends[k]} + {ends[k + 2]}) / 2" for k in (0, 1)])
        return [
            halos.mark_rule(stroke=HIGHLIGHT, strokeWidth=11, strokeCap="round"),
            names.mark_text(fill=INK, fontWeight="bold", align="right", dx=-8, dy=alt.ExprRef("datum.k == 2 ? 8 : -4")),
        ]


def is_picked(selection: str) -> str:
    """A Vega expression that holds for the rows of the face in a selection of "face"."""
    return f"isValid(datum.face) && datum.face == {selected(selection, 'face')}"


def merged(intervals: Iterable[Interval]) -> Sequence[Interval]:
    """The union of closed intervals, as sorted disjoint intervals."""
    result: list[Interval] = []
    for a, b in sorted(intervals, key=lambda interval: (real(interval[0]), interval[0])):
        if result and a <= result[-1][1]:
            result[-1] = (result[-1][0], max(b, result[-1][1]))
        else:
            result.append((a, b))
    return result
