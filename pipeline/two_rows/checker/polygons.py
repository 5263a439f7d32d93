"""Functions that are affine on convex polygons."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from pipeline.checker.rejection import Progress, check
from pipeline.exact.lattice import Array

type Point = tuple[Fraction, Fraction]
# The line ax + by = c as (a, b, c), for coprime integers with (a, b) > (0, 0).
type Line = tuple[int, int, Fraction]
_BOX_SCALE = 2**30


def _turn(a: Point, b: Point, c: Point) -> Fraction:
    """Twice the signed area of a triangle."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def sides(corners: list[Point]) -> Iterator[tuple[Point, Point]]:
    """Each side of a polygon, as its start and its end."""
    return pairwise([*corners, *corners[:1]])


def area(corners: list[Point]) -> Fraction:
    """The area of a polygon whose corners are listed counterclockwise."""
    return sum((_turn(corners[0], a, b) / 2 for a, b in sides(corners)), Fraction(0))


def is_convex(corners: list[Point]) -> bool:
    """Whether these are the corners of a convex polygon, each once and counterclockwise."""
    turns = (_turn(a, b, c) for a, b in sides(corners) for c in corners if c not in (a, b))
    return len(set(corners)) == len(corners) > 2 and all(turn > 0 for turn in turns)


class Piece(NamedTuple):
    """A polygon with its corners counterclockwise, and the affine function on it."""

    corners: list[Point]
    gradient: Point
    constant: Fraction

    def at(self, x: Point) -> Fraction:
        """The value of the affine function."""
        return self.gradient[0] * x[0] + self.gradient[1] * x[1] + self.constant


class Polygonal:
    """The function of some pieces, which are checked to tile the torus and to agree wherever they meet."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        self.creases: set[Line] = set()
        for corners, _, _ in pieces:
            check(all(0 <= t <= 1 for corner in corners for t in corner), "a cell leaves the unit square")
            check(is_convex(corners), "a cell is not convex, or not counterclockwise")
        check(sum(area(piece.corners) for piece in pieces) == 1, "the areas of the cells do not add up to 1")
        self._check_neighbours()

    def _check_neighbours(self) -> None:
        """Each part of a side has one cell on either hand. So all points are covered equally often, which is once."""
        on_lines: dict[Line, list[tuple[Point, Point, Piece]]] = defaultdict(list)
        for piece in self.pieces:
            for p, r in sides(piece.corners):
                moved = piece
                for k in (0, 1):
                    if p[k] == r[k] == 1:  # this side is the opposite one of the square
                        p, r = ((x - (k == 0), y - (k == 1)) for x, y in (p, r))
                        moved = piece._replace(constant=piece.constant + piece.gradient[k])
                slope = (p[0] - r[0]) / (r[1] - p[1]) if p[1] != r[1] else None
                a, b = (0, 1) if slope is None else (slope.denominator, slope.numerator)
                on_lines[a, b, a * p[0] + b * p[1]].append((p, r, moved))
        for line, on_line in on_lines.items():
            points = sorted({point for p, r, _ in on_line for point in (p, r)})
            rank = {point: k for k, point in enumerate(points)}
            hands: dict[int, tuple[list[Piece], list[Piece]]] = defaultdict(lambda: ([], []))
            for p, r, piece in on_line:
                for k in range(*sorted((rank[p], rank[r]))):
                    hands[k][p < r].append(piece)
            for k, (right, left) in hands.items():
                check(len(left) == len(right) == 1, "the cells overlap or leave a gap near {}", points[k])
                check(all(left[0].at(x) == right[0].at(x) for x in points[k : k + 2]), "π jumps near {}", points[k])
                if left[0].gradient != right[0].gradient:
                    self.creases.add(line)

    def __call__(self, x: Point) -> Fraction:
        x = (x[0] % 1, x[1] % 1)
        return next(piece.at(x) for piece in self.pieces if all(_turn(*side, x) >= 0 for side in sides(piece.corners)))


def left_part(corners: list[Point], a: Point, b: Point) -> list[Point]:
    """The corners of the part of a convex polygon that is on or to the left of the line from a to b."""
    heights, kept = {p: _turn(a, b, p) for p in corners}, []
    for p, r in sides(corners):
        s, t = heights[p], heights[r]
        kept += [p] * (s >= 0)
        if s * t < 0:
            kept.append(((s * r[0] - t * p[0]) / (s - t), (s * r[1] - t * p[1]) / (s - t)))
    return kept


def intersection(corners: list[Point], other: list[Point]) -> list[Point]:
    """The corners of the intersection of two convex polygons, by the method of Sutherland and Hodgman."""
    for a, b in sides(other):
        corners = left_part(corners, a, b)
    return corners


def boxes(polygons: list[list[Point]]) -> tuple[Array, Array]:
    """The lower and the upper corners of boxes around some polygons in the unit square, scaled and rounded outwards."""
    low = np.array([[math.floor(min(ts) * _BOX_SCALE) for ts in zip(*corners)] for corners in polygons])
    high = np.array([[math.ceil(max(ts) * _BOX_SCALE) for ts in zip(*corners)] for corners in polygons])
    return low, high


def check_minimal_on_polygons(pi: Polygonal, f: Point, progress: Progress) -> None:
    """π(0) = 0, π ≥ 0, and π(x) + π(y) + π(z) ≥ 1 on x + y + z = f, with equality if x = 0.

    The sum is least at a vertex of ΔP, where one of the three points is a corner of a cell. For such an x, the sum is
    affine on the intersection of any cell for y with the mirror image of any cell for z.
    """
    value = {(x % 1, y % 1): piece.at((x, y)) for piece in pi.pieces for x, y in piece.corners}
    check(pi((Fraction(0), Fraction(0))) == 0 <= min(value.values()), "π is negative somewhere, or π(0) is not 0")
    low, high = boxes([piece.corners for piece in pi.pieces])
    for done, x in enumerate(value):
        progress("corners", done, len(value))
        for i, j in product((0, 1), repeat=2):
            s, t = (f[0] - x[0]) % 1 + i, (f[1] - x[1]) % 1 + j
            # Intersections with an interior cover the torus, and only cells whose rounded boxes overlap have one.
            below, above = ([rounded(c * _BOX_SCALE) for c in (s, t)] for rounded in (math.floor, math.ceil))
            may_meet = ((low[:, None] + low < above) & (high[:, None] + high > below)).all(axis=2)
            for first, second in ((pi.pieces[a], pi.pieces[b]) for a, b in np.argwhere(np.triu(may_meet))):
                for y in intersection(first.corners, [(s - u, t - v) for u, v in second.corners]):
                    total = value[x] + first.at(y) + second.at((s - y[0], t - y[1]))
                    check(total == 1 or any(x), "symmetry fails at {}", y)
                    check(total >= 1, "subadditivity or symmetry fails at {} and {}", x, y)


def check_composition(pi: Polygonal, a: tuple[int, int], xs: list[Fraction], g: Callable[[Fraction], Fraction]) -> None:
    """π(x) = g(a · x), for a primitive a and a continuous periodic g whose breakpoints in [0, 1] are `xs`."""
    check(math.gcd(*a) == 1, "the direction is not primitive")
    for piece in pi.pieces:
        check(piece.gradient[0] * a[1] == piece.gradient[1] * a[0], "a gradient is not parallel to the direction")
    # Both sides are constant along a · x = t. A cell reaches each t, so each crease of π has the t of a corner.
    values = {(a[0] * x + a[1] * y) % 1: piece.at((x, y)) for piece in pi.pieces for x, y in piece.corners}
    norm = a[0] ** 2 + a[1] ** 2
    values |= {t: pi((t * a[0] / norm, t * a[1] / norm)) for t in xs[:-1] if t not in values}
    check(all(g(t) == value for t, value in values.items()), "the function of one row has other values")


def values_on_triangulation(pi: Polygonal, u: tuple[int, int], v: tuple[int, int], q: int) -> list[list[Fraction]]:
    """The table of π in the coordinates u · x and v · x, in which it must be affine on the triangles of order q."""
    determinant = u[0] * v[1] - u[1] * v[0]
    check(abs(determinant) == 1, "the change of coordinates is not unimodular")
    normals = [u, v, (u[0] + v[0], u[1] + v[1])]
    for a, b, c in pi.creases:
        check(((a, b) in normals or (-a, -b) in normals) and c * q % 1 == 0, "a crease is no line of the triangulation")
    step = Fraction(determinant, q)
    return [[pi(((v[1] * i - u[1] * j) * step, (u[0] * j - v[0] * i) * step)) for j in range(q)] for i in range(q)]
