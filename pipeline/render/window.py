"""`Window`, the rectangle of the plane that a chart shows, and the clipping of segments and polygons to it."""

from collections.abc import Sequence
from typing import NamedTuple

from pipeline.core.record import Interval
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import brief, to_list, to_numbers
from pipeline.render.style import Datum, real

type Range = tuple[float, float]
type Point = tuple[float, float]
type Size = tuple[float, float]
# Coordinates are floats, which must still tell a few hundred pixels apart.
_NARROWEST = 1e-12


class Window(NamedTuple):
    """The exact ranges of the two coordinates. Where one is None, the chart chooses it."""

    x: Interval | None
    y: Interval | None


def read_window(window: object) -> Window:
    """What a user gave as ((x0, x1), (y0, y1))."""
    with blaming("a window is ((x0, x1), (y0, y1)), with None for a range that is to fit"):
        sides = to_list(window, "it")
        if len(sides) != 2:
            raise InputError(f"found {excerpt(window)}")
        return Window(*(None if side is None else _read_range(side) for side in sides))


def _read_range(side: object) -> Interval:
    ends = to_numbers(side, "a range")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"a range goes from a smaller number to a larger one, unlike ({', '.join(map(brief, ends))})")
    a, b = map(real, ends)
    if b - a <= _NARROWEST * max(abs(a), abs(b), 1e-100):
        raise InputError(f"the range from {brief(ends[0])} to {brief(ends[1])} is too narrow to draw in floating point")
    return ends[0], ends[1]


def read_size(size: object) -> Size:
    """The width and the height in pixels, from the `size` that a user gave."""
    sides = [real(side) for side in to_numbers(size, "the size")]
    if len(sides) != 2 or not all(20 <= side <= 10_000 for side in sides):
        raise InputError(f"a size is (width, height), each from 20 to 10,000 pixels, not {excerpt(size)}")
    return sides[0], sides[1]


def along_x(window: Window | None) -> Window | None:
    """The window without its range of y, for a panel that shows other values."""
    return window and Window(window.x, None)


def floats(interval: Interval) -> Range:
    return real(interval[0]), real(interval[1])


def cut_row(row: Datum, xs: Range, ys: Range, is_rectangle: bool = False) -> Datum | None:
    """The part of a point (x, y), or of a segment or a rectangle to (x2, y2), that lies in the ranges."""
    if "x2" not in row:
        return row if xs[0] <= row["x"] <= xs[1] and ys[0] <= row["y"] <= ys[1] else None
    if is_rectangle:
        (x, x2), (y, y2) = (
            (max(min(row[key], row[key + "2"]), low), min(max(row[key], row[key + "2"]), high))
            for key, (low, high) in (("x", xs), ("y", ys))
        )
        return row | {"x": x, "x2": x2, "y": y, "y2": y2} if x < x2 and y < y2 else None
    ends = [(row["x"], row["y"]), (row["x2"], row["y2"])]
    for axis, bound, sign in _half_planes(xs, ys):
        excess = [sign * (end[axis] - bound) for end in ends]
        if max(excess) > 0:
            if min(excess) >= 0:
                return None
            ends[excess[1] > 0] = _crossing(ends[0], ends[1], axis, bound)
    return row | dict(zip(("x", "y", "x2", "y2"), (*ends[0], *ends[1])))


def cut_polygon(corners: Sequence[Point], xs: Range, ys: Range) -> Sequence[Point]:
    """The part of a convex polygon that lies in the ranges (Sutherland and Hodgman); none, if it only touches."""
    for axis, bound, sign in _half_planes(xs, ys):
        excess = [sign * (corner[axis] - bound) for corner in corners]
        if max(excess) > 0:
            if min(excess) >= 0:
                return []
            kept = []
            for k, corner in enumerate(corners):
                if min(excess[k - 1], excess[k]) < 0 < max(excess[k - 1], excess[k]):
                    kept.append(_crossing(corners[k - 1], corner, axis, bound))
                if excess[k] <= 0:
                    kept.append(corner)
            corners = kept
    return corners


def _half_planes(xs: Range, ys: Range) -> list[tuple[int, float, int]]:
    return [(0, xs[0], -1), (0, xs[1], 1), (1, ys[0], -1), (1, ys[1], 1)]


def _crossing(p: Point, q: Point, axis: int, bound: float) -> Point:
    other = p[1 - axis] + (q[1 - axis] - p[1 - axis]) * (bound - p[axis]) / (q[axis] - p[axis])
    return (other, bound) if axis else (bound, other)
