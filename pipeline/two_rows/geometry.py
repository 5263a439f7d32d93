"""Rational points, affine forms and convex polygons in the plane. A polygon lists its vertices counterclockwise."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from pipeline.errors import InputError, excerpt
from pipeline.exact import NumberLike, brief, to_list, to_number

type Point = tuple[Fraction, Fraction]
type Vector = tuple[int, int]
type Polygon = tuple[Point, ...]
type Affine = tuple[Fraction, Fraction, Fraction]  # (a, b, c) is the form ax + by + c

ZERO, ONE = Fraction(0), Fraction(1)
ORIGIN = (ZERO, ZERO)
SQUARE: Polygon = (ORIGIN, (ONE, ZERO), (ONE, ONE), (ZERO, ONE))


def to_rational(x: NumberLike) -> Fraction:
    """The number that x stands for, which must be rational."""
    number = to_number(x)
    if not isinstance(number, Fraction):
        raise InputError(f"functions of two rows need rational data, but {brief(number)} is irrational")
    return number


def to_point(given: object, what: str) -> Point:
    """A pair of rational numbers, or text such as "1/2, 1/3". `what` names it in errors."""
    items = given.strip("()[] ").split(",") if isinstance(given, str) else given
    coordinates = to_list(items, what) if isinstance(items, Iterable) else []
    if len(coordinates) != 2:
        scope = "; three or more rows are not supported" * (len(coordinates) > 2)
        raise InputError(f"{what} needs two coordinates, one for each row, but is {excerpt(given)}{scope}")
    return to_rational(coordinates[0]), to_rational(coordinates[1])


def point_text(point: Sequence[object]) -> str:
    """A point as short text, such as (1/2, 0)."""
    return f"({', '.join(map(brief, point))})"


def on_torus(point: Point) -> Point:
    """The point modulo Z², in [0, 1)²."""
    return point[0] % 1, point[1] % 1


def dot(u: Point | Vector, v: Point | Vector) -> Fraction:
    """The scalar product."""
    return Fraction(u[0] * v[0] + u[1] * v[1])


def value_of(form: Affine, point: Point) -> Fraction:
    """The value of an affine form at a point."""
    return form[0] * point[0] + form[1] * point[1] + form[2]


def opposite(form: Affine) -> Affine:
    """The negated form, which is nonnegative on the other side of the same line."""
    return -form[0], -form[1], -form[2]


def left_of(start: Point, end: Point) -> Affine:
    """An affine form that is positive to the left of the line from `start` to `end`."""
    return start[1] - end[1], end[0] - start[0], start[0] * end[1] - start[1] * end[0]


def primitive(vector: Point) -> Vector:
    """The shortest integer vector parallel to a nonzero one. Its first nonzero coordinate is positive."""
    a, b = (vector[1] / vector[0]).as_integer_ratio()[::-1] if vector[0] else (0, 1)
    return a, b


def edges(polygon: Polygon) -> Iterator[tuple[Point, Point]]:
    """Each side, as its start and its end."""
    return zip(polygon, polygon[1:] + polygon[:1])


def area(polygon: Polygon) -> Fraction:
    """The area of a polygon."""
    return sum((a[0] * b[1] - a[1] * b[0] for a, b in edges(polygon)), ZERO) / 2


def convex_hull(points: Iterable[Point]) -> Polygon:
    """The vertices of the convex hull, from the least one, by Andrew's monotone chain."""

    def chain(ordered: list[Point]) -> list[Point]:
        kept: list[Point] = []
        for point in ordered:
            while len(kept) > 1 and value_of(left_of(kept[-2], kept[-1]), point) <= 0:
                kept.pop()
            kept.append(point)
        return kept[:-1]

    ordered = sorted(set(points))
    return (*chain(ordered), *chain(ordered[::-1]))


def clip(polygon: Polygon, *forms: Affine) -> Polygon:
    """The part of a polygon where every form is nonnegative, or () if that has no interior."""
    for form in forms:
        heights = [value_of(form, vertex) for vertex in polygon]
        if min(heights, default=0) >= 0:
            continue
        if max(heights) <= 0:
            return ()
        kept = []
        for (a, b), s, t in zip(edges(polygon), heights, heights[1:] + heights[:1]):
            if s >= 0:
                kept.append(a)
            if s < 0 < t or t < 0 < s:
                share = s / (s - t)
                kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
        polygon = tuple(kept)
    return polygon


def strip(polygon: Polygon, form: Affine, low: Fraction | int, high: Fraction | int) -> Polygon:
    """The part of a polygon where low ≤ form ≤ high."""
    return clip(polygon, (*form[:2], form[2] - low), opposite((*form[:2], form[2] - high)))


def periods(polygon: Polygon, form: Affine) -> range:
    """The integers k for which the form takes values in (k, k + 1) on the polygon."""
    values = [value_of(form, vertex) for vertex in polygon]
    return range(math.floor(min(values)), math.ceil(max(values)))
