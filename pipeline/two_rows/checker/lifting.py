"""Checks that a function on polygons is the trivial lifting π(x) = min ψ(x + w) that its document says it is."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import compress

from pipeline.checker.rejection import Progress, check
from pipeline.limits import require_at_most
from pipeline.two_rows import limits
from pipeline.two_rows.checker.polygons import (
    Piece,
    Point,
    Polygonal,
    area,
    boxes,
    intersection,
    is_convex,
    left_part,
    sides,
)


def check_lifting(pi: Polygonal, polygon: list[Point], point: Point, progress: Progress) -> None:
    """π is at most each translate of the gauge ψ, and equals one of them at each point."""
    around = [(x - point[0], y - point[1]) for x, y in polygon]
    check(is_convex(around), "the polygon is not convex, or not counterclockwise")
    check(all(a * d > b * c for (a, b), (c, d) in sides(around)), "the point is not inside the polygon")
    check(pi((-point[0], -point[1])) >= 1, "ψ would be less than 1 at a lattice point")
    height = max(piece.at(x) for piece in pi.pieces for x in piece.corners)
    translates = list(_translates(around, height))
    its_low, its_high = boxes([psi.corners for psi in translates])
    for done, (piece, low, high) in enumerate(zip(pi.pieces, *boxes([piece.corners for piece in pi.pieces]))):
        progress("cells of the lifting", done, len(pi.pieces))
        unattained = [piece.corners]
        for psi in compress(translates, ((low < its_high) & (its_low < high)).all(axis=1)):
            if psi[1:] == piece[1:]:
                unattained = [part for rest in unattained for part in _difference(rest, psi.corners)]
            elif all(any(piece.at(x) > psi.at(x) for x in own.corners) for own in (piece, psi)):
                for x in intersection(piece.corners, psi.corners):
                    check(piece.at(x) <= psi.at(x), "π is above a translate of ψ at {}", x)
        check(not unattained, "π is below every translate of ψ somewhere in the cell at {}", piece.corners[0])


def _translates(around: list[Point], height: Fraction) -> Iterator[Piece]:
    """The polygons in the unit square on which some ψ(x + w) is affine and at most `height`."""
    work = 0
    for (a, b), (c, d) in sides(around):
        gradient = ((d - b) / (a * d - b * c), (a - c) / (a * d - b * c))
        cone = [(Fraction(0), Fraction(0)), (height * a, height * b), (height * c, height * d)]
        for i in _unit_intervals(cone, 0):
            column = left_part(left_part(cone, _at(i, 1), _at(i, 0)), _at(i + 1, 0), _at(i + 1, 1))
            for j in _unit_intervals(column, 1):
                require_at_most(work := work + 1, limits.SQUARES, "the unit squares that the gauge of a lifting meets")
                part = left_part(left_part(column, _at(0, j), _at(1, j)), _at(1, j + 1), _at(0, j + 1))
                yield Piece([(x - i, y - j) for x, y in part], gradient, gradient[0] * i + gradient[1] * j)


def _at(i: int, j: int) -> Point:
    return Fraction(i), Fraction(j)


def _unit_intervals(corners: list[Point], axis: int) -> range:
    return range(math.floor(min(x[axis] for x in corners)), math.ceil(max(x[axis] for x in corners)))


def _difference(corners: list[Point], other: list[Point]) -> Iterator[list[Point]]:
    """Convex polygons that make up the part of one convex polygon that is outside another."""
    for a, b in sides(other):
        if area(outside := left_part(corners, b, a)):
            yield outside
        corners = left_part(corners, a, b)
