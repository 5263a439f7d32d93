"""What all two-dimensional diagrams share: the square or the triangle, the grid of ΔP, and the graphs on the borders.

The *shadow* of a face is a band on a border that shows its projection to x, y or x + y.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from pipeline.core.record import Interval
from pipeline.exact.lattice import Array
from pipeline.functions.chart import GraphCanvas, Place, read_size, value_range
from pipeline.functions.model import graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.render.axes import Axis
from pipeline.render.style import GREY, HIGHLIGHT, INK, SHADOW, Datum, Spec, interval_text, real
from pipeline.render.window import Point, Range, Window, cut_polygon, cut_row, floats
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import CONES
from pipeline.stages.complex.record import Complex, Vertex

MOST_GRID_LINES = 100
LARGEST_DOTTED_GROUP = 60
SIDE = 440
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


class Diagram(GraphCanvas):
    """A canvas for the unit square, or a window on it, of `size` pixels. The top and left borders show the graph."""

    def __init__(
        self, complex: Complex, window: Window | None = None, size: object = (SIDE, SIDE), show_function: bool = True
    ) -> None:
        (width, height), reach, rim = read_size(size), _GAP + (_HEIGHT + 0.015) * show_function, _STRIP + 0.01
        super().__init__(width * (1 + reach + rim), height * (1 + reach + rim), (0.0, 1.0), (0.0, 1.0), window)
        (left, right), (bottom, top) = self.x, self.y
        across, up = right - left, top - bottom
        self.domains = {"x": (left - reach * across, right + rim * across), "y": (bottom - rim * up, top + reach * up)}
        self.complex, self.graph, self.model = complex, graph_of(complex.function), model_of(complex.function)
        self._digits = 6 + round(-math.log10(min(across, up, 1)))
        self._depth = reach - 0.015 * show_function

        def rise(side: Interval | None) -> Any:
            low, high = map(real, value_range([self.graph], 0, 1, within=side))
            return lambda value: _GAP + _HEIGHT * (value - low) / (high - low)

        over, beside = map(rise, self.window)
        self.places = [
            Place(self.x, lambda x, value: (x, top + up * over(value)), pin="y"),
            Place(self.y, lambda y, value: (left - across * beside(value), y), pin="x"),
        ][: 2 * show_function]

        group = small_group(complex)
        points = group.points if group else complex.piecewise.breakpoints
        self._lines = list(map(real, points))
        self._breakpoints = list(map(real, complex.piecewise.breakpoints))
        count = max(sum(low <= x <= high for x in self._lines) for low, high in (self.x, self.y))
        self._has_grid = count <= MOST_GRID_LINES
        first = [Fraction(0), Fraction(1), *([complex.f] if complex.f else [])]
        self.x_axis = Axis(points, first, domain=False, ticks=not self._has_grid)
        self.y_axis = Axis(points, first, domain=False, ticks=False, orient="right")
        # Marks shrink as the grid gets finer.
        side = min(width, height)
        self.mark_scale = min(1.0, max(0.3, side / 40 / count) if count > 11 else 1.0) * min(1.0, side / 300)
        if complex.is_discrete and not group:
            self.notes.append("A large group: this is the diagram of its interpolation.")
        if not self._has_grid:
            self.notes.append(f"Thinned: the grid of {count:,} breakpoints is left out.")

    def add_grid(self, diagonals: bool = True) -> None:
        """Draw the outline, and the lines where x, y or x + y is a breakpoint."""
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
            frame = [dict(zip(("x", "x2", "y", "y2"), (*self.x, *self.y)))]
            self.add("frame", frame, "rect", {"fill": None, "stroke": SHADOW, "strokeDash": [2, 2]})
        self.add("grid", rows, "rule", {"color": GREY, "strokeWidth": width})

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
        ends = np.array(self._breakpoints + [x + 1 for x in self._breakpoints[1:]])
        low, high = ends[rows[:, :3] // 2].T, ends[(rows[:, :3] + 1) // 2].T
        slack = 1e-15  # for the rounding of sums
        found: Array = (np.minimum(high[0], high[1]) == 0) & (max(self.x[1], self.y[1]) >= 1)
        for xs, ys in ((self.x, self.y), (self.y, self.x)):
            a, b = np.maximum(low[0], xs[0]), np.minimum(high[0], xs[1])
            c, d = np.maximum(low[1], ys[0]), np.minimum(high[1], ys[1])
            found |= (a <= b) & (c <= d) & (a + c <= high[2] + slack) & (low[2] <= b + d + slack)
        return found

    def shows(self, polygon: Face) -> bool:
        """Whether a part of the polygon is in the window."""
        return not self.is_detail or bool(cut_polygon(corners(polygon), self.x, self.y))

    def add_shadows(
        self,
        name: str,
        projections: Iterable[tuple[int, Interval, Datum]],
        style: Datum,
        transform: Sequence[Spec] = (),
    ) -> None:
        """Draw bands for ranges of x (0) on the top, y (1) on the left, and x + y (2) on the bottom and right."""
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
                    rows.append(box | {"pin": pin, " projection": text} | details)
        self.add(name, rows, "rect", style, transform)

    def face_row(self, face: Face, projections: Sequence[Interval] = ()) -> Datum:
        """The tooltip of a face, and in "_marks" the ends of its three projections on the graphs of the borders."""
        row = face_tooltip(face)
        if not self.places:
            return row | {"_marks": " ".join(row.values())}
        (top, left), (x, y, z) = self.places, map(floats, projections or face.projections)
        z = (z[0] - 1, z[1] - 1) if z[0] >= 1 and not self.model.on_triangle else z
        marks = [top.put(self._over(x)), left.put(self._over(y)), top.put(self._over(z)) or left.put(self._over(z))]
        texts = (f"{' '.join(f'{m[key]:.{self._digits}g}' for key in _ENDS)} {m['pin']}" if m else "" for m in marks)
        return row | {"_marks": ",".join(texts)}

    def _over(self, interval: Range) -> Datum:
        """The segment of the graph over an interval within one piece, or at a point."""
        (a, b), xs, triples = interval, self._breakpoints, self.graph.triples
        k = min(bisect_right(xs, (a + b) / 2), len(xs) - 1) - 1
        start, end = real(triples[k][a != b or a != xs[k]]), real(triples[k + 1][-1])
        slope = (end - start) / (xs[k + 1] - xs[k] or 1)
        return {"x": a, "y": start + slope * (a - xs[k]), "x2": b, "y2": start + slope * (b - xs[k])}

    def mark_picked_face(self, name: str) -> str:
        """Let a click on a face mark its projections on the graphs.

        It returns a Vega expression that is true for the rows of the clicked face.
        """
        chosen = self.pick(name, "_marks")
        if self.places:
            # The selection carries the coordinates, so three rows serve all faces.
            rows = [dict.fromkeys(_ENDS, 0) | {"pin": "", "k": k, "text": text} for k, text in enumerate(PROJECTIONS)]
            fields = [{"calculate": f"toNumber(datum.mark[{k}])", "as": key} for k, key in enumerate(_ENDS)]
            transform = [
                {"calculate": f"split(split({chosen} || ',,', ',')[datum.k], ' ')", "as": "mark"},
                *fields,
                {"calculate": "datum.mark[4] || ''", "as": "pin"},
                {"filter": "datum.pin != ''"},
            ]
            halo = {"color": HIGHLIGHT, "strokeWidth": 11, "strokeCap": "round"}
            self.add("projections", rows, "rule", halo, transform)
            middle = [{"calculate": f"(datum.{key} + datum.{key}2) / 2", "as": key} for key in "xy"]
            labels = [{key: value for key, value in row.items() if key not in ("x2", "y2")} for row in rows]
            style = {"color": INK, "fontWeight": "bold", "dx": -8, "align": "right"}
            style["dy"] = {"expr": "datum.k == 2 ? 8 : -4"}
            self.add("names of projections", labels, "text", style, transform + middle, text={"field": "text"})
        return f"isValid(datum._marks) && datum._marks == {chosen}"


def face_tooltip(face: Face) -> Datum:
    """The intervals I, J and K of a face, as the fields of a tooltip."""
    return {f" {name}": interval_text(interval, "[]") for name, interval in zip("IJK", face.intervals)}


def corners(face: Face) -> list[Point]:
    """The vertices of a face, in floats."""
    return [(real(x), real(y)) for x, y in face.vertices]


def edge_row(face: Face) -> Datum:
    """The two ends of an edge, as a row of chart data."""
    (x, y), (x2, y2) = corners(face)
    return {"x": x, "y": y, "x2": x2, "y2": y2}


def merged(intervals: Iterable[Interval]) -> Sequence[Interval]:
    """The union of closed intervals, as sorted disjoint intervals."""
    result: list[Interval] = []
    for a, b in sorted(set(intervals)):
        if result and a <= result[-1][1]:
            result[-1] = (result[-1][0], max(b, result[-1][1]))
        else:
            result.append((a, b))
    return result
