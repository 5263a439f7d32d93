"""The unit square with the grid of ΔP, and the function along its top and left borders."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from pipeline.charts.function import Placement, value_range
from pipeline.charts.style import GREY, Canvas, Row, exact_axis, interval_text, real, ticks
from pipeline.exact import Number
from pipeline.records.base import Interval
from pipeline.records.complex import Complex
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction

MOST_GRID_LINES = 100
LARGEST_DOTTED_GROUP = 60
# The borders, in units of the square: the gap before a graph, its height, and the shadow of x + y.
_GAP, _HEIGHT, _STRIP = 0.035, 0.2, 0.022


def small_group(complex: Complex) -> DiscreteFunction | None:
    """The function, if it is discrete and its pairs of points can all be drawn."""
    function = complex.function
    return (
        function
        if isinstance(function, DiscreteFunction) and len(function.points) <= LARGEST_DOTTED_GROUP + 1
        else None
    )


class Diagram(Canvas):
    def __init__(self, complex: Complex, side: int = 440, diagonals: bool = True) -> None:
        reach, self.side = _GAP + _HEIGHT + 0.015, side
        span = 1 + reach + _STRIP + 0.01
        super().__init__(side * span, side * span, (-reach, span - reach), (1 + reach - span, 1 + reach))
        group = small_group(complex)
        xs = group.points if group else complex.piecewise.breakpoints
        first = [Fraction(0), Fraction(1), *([complex.f] if complex.f else [])]
        self.x_axis = exact_axis(ticks(xs, side, True, first), domain=False, ticks=len(xs) > MOST_GRID_LINES)
        self.y_axis = exact_axis(ticks(xs, side, False, first), domain=False, ticks=False, orient="right")
        # Marks shrink as the grid gets finer.
        self.mark_scale = min(1.0, max(0.3, side / 40 / len(xs)) if len(xs) > 11 else 1.0) * min(1.0, side / 300)
        low, high = map(real, value_range([complex.piecewise], 0, 1))

        def height(value: float) -> float:
            return _GAP + _HEIGHT * (value - low) / (high - low)

        self.borders: tuple[Placement, Placement] = (lambda x, y: (x, 1 + height(y)), lambda x, y: (-height(y), x))
        if complex.is_discrete and not group:
            self.notes.append("A large group: this is the diagram of its interpolation.")
        if len(xs) > MOST_GRID_LINES:
            self.notes.append(f"Thinned: the grid of {len(xs):,} breakpoints is left out.")
        self._grid = grid_lines(
            xs if len(xs) <= MOST_GRID_LINES else first[:2], diagonals and len(xs) <= MOST_GRID_LINES
        )

    def add_grid(self) -> None:
        width = 0.6 if len(self._grid) < 60 else 0.35 if len(self._grid) < 130 else 0.2
        self.add("grid", self._grid, "rule", {"color": GREY, "strokeWidth": width})

    def add_shadows(
        self, name: str, projections: Iterable[tuple[int, Interval, Row]], style: Row, **channels: Any
    ) -> None:
        """Bands for ranges of x (0) on the top, y (1) on the left, and x + y (2) on the bottom and the right."""
        rows = []
        for axis, interval, details in projections:
            a, b = map(real, interval)
            box = [(a, 1, b, 1 + _GAP + _HEIGHT), (-_GAP - _HEIGHT, a, 0, b), (a, -_STRIP, b, 0)][axis]
            box = (1, a - 1, 1 + _STRIP, b - 1) if axis == 2 and interval[0] >= 1 else box
            text = f"{('x', 'y', 'x + y')[axis]} ∈ {interval_text(interval, '[]')}"
            rows.append(dict(zip(("x", "y", "x2", "y2"), box)) | {" projection": text} | details)
        self.add(name, rows, "rect", style, **channels)


def grid_lines(xs: Sequence[Number], diagonals: bool) -> list[Row]:
    lines: list[tuple[float, float, float, float]] = []
    for x in map(real, xs):
        lines += [(x, 0, x, 1), (0, x, 1, x)]
        lines += [(0, x, x, 0), (x, 1, 1, x)][: 1 + (x < 1)] if diagonals and x else []
    return [dict(zip(("x", "y", "x2", "y2"), line)) for line in lines]


def face_details(face: Face) -> Row:
    return {f" {name}": interval_text(interval, "[]") for name, interval in zip("IJK", face.intervals)}


def corners(face: Face) -> list[tuple[float, float]]:
    return [(real(x), real(y)) for x, y in face.vertices]


def edge_row(face: Face) -> Row:
    (x, y), (x2, y2) = corners(face)
    return {"x": x, "y": y, "x2": x2, "y2": y2, **face_details(face)}


def merged(intervals: Iterable[Interval], touching: bool) -> list[Interval]:
    """The union, in which intervals that only touch are joined or stay apart."""
    result: list[Interval] = []
    for a, b in sorted(set(intervals)):
        if result and (a < result[-1][1] or (touching and a == result[-1][1] != 1)):
            result[-1] = (result[-1][0], max(b, result[-1][1]))
        else:
            result.append((a, b))
    return result
