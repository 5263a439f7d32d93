"""Cylindrical pieces of the line or the plane, and how polynomials cut one up.

The parameters are called x and y here. With one parameter there is no y, and so there are no curves.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from random import Random
from typing import NamedTuple, TypeVar

from pipeline.regions.polynomials import (
    ZERO,
    Box,
    Conditions,
    Point,
    Polynomial,
    Ring,
    coefficients_in,
    in_variable,
    point_at,
    within,
    zeros,
)
from pipeline.regions.reals import Real, between

_X, _Y = 0, 1
_End = TypeVar("_End")


class Curve(NamedTuple):
    """Over each x, the real root y of a polynomial that is at `position` from below."""

    polynomial: Polynomial
    position: int


class Piece(NamedTuple):
    """The points with left < x < right and lower < y < upper. Equal ends mean equality, and None is infinite.

    Of two pieces over one x, that with the lesser `rank` lies below.
    """

    left: Real | None = None
    right: Real | None = None
    lower: Curve | None = None
    upper: Curve | None = None
    rank: tuple[int, ...] = ()

    @property
    def is_vertical(self) -> bool:
        return self.left is not None and self.left == self.right

    @property
    def is_on_a_curve(self) -> bool:
        return self.lower is not None and self.lower == self.upper


class Plane:
    """The geometry of one run. It keeps the roots and resultants that it has found."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.random = ring, Random(0)
        self.fibre = cache(self._fibre)
        self._critical, self._crossings = cache(self._critical_values), cache(self._crossing_values)

    def dimension(self, piece: Piece) -> int:
        return self.ring.count - piece.is_vertical - piece.is_on_a_curve

    def boxed(self, box: Box) -> tuple[Piece, list[Piece]]:
        """A box as a piece, and the pieces around it."""
        middle = point_at(self.ring, [(low + high) / 2 for low, high in box])
        return self.carve(Piece(), middle, within(self.ring, box))

    def height(self, curve: Curve, x: Real) -> Real:
        return self.fibre(curve.polynomial, x)[curve.position]

    def sample(self, piece: Piece, simplest: bool = False) -> Point:
        """A point of a piece: a generic one, or one with small denominators."""
        random = None if simplest else self.random
        x = piece.left if piece.left and piece.is_vertical else between(piece.left, piece.right, random)
        if self.ring.count == 1:
            return Point(self.ring, [x])
        low, high = (curve and self.height(curve, x) for curve in (piece.lower, piece.upper))
        return Point(self.ring, [x, low if low and piece.is_on_a_curve else between(low, high, random)])

    def area(self, piece: Piece) -> float:
        """An estimate for a bounded piece, where a direction in which it is flat counts as 1."""
        assert piece.left is not None and piece.right is not None
        width = 1.0 if piece.is_vertical else piece.right.estimate - piece.left.estimate
        if not piece.lower or not piece.upper or piece.is_on_a_curve:
            return width
        x = piece.left if piece.is_vertical else between(piece.left, piece.right, self.random)
        return width * (self.height(piece.upper, x).estimate - self.height(piece.lower, x).estimate)

    def _fibre(self, polynomial: Polynomial, x: Real) -> list[Real]:
        """The distinct real roots over x. An irreducible polynomial that has y does not vanish on a vertical line."""
        if x.rational is not None:
            return zeros(polynomial.expanded.subs({_X: x.rational}), _Y)
        norm = in_variable(x.coefficients, self.ring.variables[_X]).resultant(polynomial.expanded, _X)
        return [y for y in zeros(norm, _Y) if Point(self.ring, [x, y]).sign(polynomial) == ZERO]

    def _critical_values(self, polynomial: Polynomial) -> list[Real]:
        """Between these x, the real roots in y are continuous and keep their number."""
        if not self._has_y(polynomial):
            return zeros(polynomial.expanded, _X)
        lead = coefficients_in(polynomial.expanded, _Y)[-1]
        return zeros(lead * polynomial.expanded.discriminant(_Y) if polynomial.degrees[_Y] > 1 else lead, _X)

    def _crossing_values(self, first: Polynomial, second: Polynomial) -> list[Real]:
        return [] if first is second else zeros(first.expanded.resultant(second.expanded, _Y), _X)

    def _has_y(self, polynomial: Polynomial) -> bool:
        return self.ring.count > 1 and polynomial.degrees[_Y] > 0

    def carve(self, piece: Piece, point: Point, polynomials: Iterable[Polynomial]) -> tuple[Piece, list[Piece]]:
        """A piece around the point on which each polynomial keeps its sign, and the pieces that make up the rest."""
        x, walls = point.coordinates[_X], [wall for polynomial in polynomials for wall in polynomial.walls]
        curved = [wall for wall in walls if self._has_y(wall)]
        lower, upper = self._nearest(piece, point, curved) if curved else (piece.lower, piece.upper)
        left, right = piece.left, piece.right
        if not piece.is_vertical:
            own = [curve.polynomial for curve in (piece.lower, piece.upper) if curve]
            bounds = {curve.polynomial for curve in (lower, upper) if curve}
            # Along one curve, another polynomial changes its sign only where the two meet.
            singular = [wall for wall in walls if not (piece.is_on_a_curve and self._has_y(wall))]
            cuts = [cut for wall in singular + own for cut in self._critical(wall)]
            cuts += [cut for bound in bounds for wall in curved + own for cut in self._crossings(bound, wall)]
            for cut in cuts:
                if cut == x:
                    left = right = x
                    break
                if cut < x:
                    left = cut if left is None or left < cut else left
                elif right is None or cut < right:
                    right = cut
        beside = [piece._replace(left=a, right=b) for _, a, b in _remainder(piece.left, left, right, piece.right)]
        over = [
            Piece(left, right, a, b, (*piece.rank, k)) for k, a, b in _remainder(piece.lower, lower, upper, piece.upper)
        ]
        return Piece(left, right, lower, upper, (*piece.rank, 2) if over else piece.rank), beside + over

    def _nearest(self, piece: Piece, point: Point, walls: list[Polynomial]) -> tuple[Curve | None, Curve | None]:
        """The curves just below and above a point, or twice the one through it."""
        (x, y), lower, upper = point.coordinates, piece.lower, piece.upper
        if piece.is_on_a_curve:
            return lower, upper
        low, high = (curve and self.height(curve, x) for curve in (lower, upper))
        for wall in walls:
            for position, root in enumerate(self.fibre(wall, x)):
                if root == y:
                    return (Curve(wall, position),) * 2
                if root < y:
                    if low is None or low < root:
                        low, lower = root, Curve(wall, position)
                elif high is None or root < high:
                    high, upper = root, Curve(wall, position)
        return lower, upper

    def split(
        self, whole: Piece, conditions: Conditions, first: Point | None = None
    ) -> Iterator[tuple[Piece, Point, bool]]:
        """A piece cut into parts, each with a point of it and whether the conditions hold on it."""
        pending = [whole]
        while pending:
            piece = pending.pop()
            point = first if first and piece is whole else self.sample(piece)
            failing = point.failing(conditions)
            part, rest = self.carve(piece, point, [failing] if failing else conditions)
            pending += rest
            yield part, point, failing is None


def _remainder(start: _End, low: _End, high: _End, end: _End) -> Iterator[tuple[int, _End, _End]]:
    """What is left of a range without a part of it, each with its place from 0 to 4. The part has the place 2."""
    is_flat = low is not None and low == high
    if low != start:
        yield 0, start, low
        if not is_flat:
            yield 1, low, low
    if high != end:
        if not is_flat:
            yield 3, high, high
        yield 4, high, end
