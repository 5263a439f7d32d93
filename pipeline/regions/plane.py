"""Cylindrical decomposition of a box in one or two parameters, until each piece lies in a proved cell.

A `Piece` is what cylindrical algebraic decomposition calls a cell. Here that word is kept for the sets of constant
status, which are unions of pieces. The parameters are called x and y. With one parameter there is no y, and there are
no curves.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import count, groupby
from random import Random
from typing import Any, NamedTuple

from pipeline.regions.polynomials import (
    ZERO,
    Box,
    Conditions,
    OverBudget,
    Point,
    Polynomial,
    Ring,
    coefficients_in,
    in_variable,
    point_at,
    within,
    zeros,
)
from pipeline.regions.proving import OUT_OF_BUDGET, PIECES_PER_UNIT_OF_WORK, Label, Proof, Prover
from pipeline.regions.reals import Real, between

_X, _Y = 0, 1
_SAMPLES_PAST_THE_BUDGET = 3
_FEW_CONDITIONS = 30


class Curve(NamedTuple):
    """A branch of an algebraic curve: over each x, the real root y of `polynomial` at `position` from below."""

    polynomial: Polynomial
    position: int


class Piece(NamedTuple):
    """The points with left < x < right and lower < y < upper. Equal ends mean an equation, and None is infinite.

    Of two pieces over the same x, the one with the smaller `rank` lies below the other.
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
    """Operations on the pieces of one computation. It caches the roots and the resultants that it finds."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.random = ring, Random(0)
        self.fibre = cache(self._fibre)
        self._critical, self._crossings = cache(self._critical_values), cache(self._crossing_values)

    def dimension(self, piece: Piece) -> int:
        return self.ring.count - piece.is_vertical - piece.is_on_a_curve

    def boxed(self, box: Box) -> tuple[Piece, list[Piece]]:
        """A box as a piece, and the pieces that make up its complement."""
        middle = point_at(self.ring, [(low + high) / 2 for low, high in box])
        return self.cut_around(Piece(), middle, within(self.ring, box))

    def height(self, curve: Curve, x: Real) -> Real:
        """The y of a curve over x."""
        return self.fibre(curve.polynomial, x)[curve.position]

    def sample(self, piece: Piece, simplest: bool = False) -> Point:
        """A point of a piece: a generic one, or with `simplest` one with small denominators."""
        random = None if simplest else self.random
        x = piece.left if piece.left and piece.is_vertical else between(piece.left, piece.right, random)
        if self.ring.count == 1:
            return Point(self.ring, [x])
        low, high = (curve and self.height(curve, x) for curve in (piece.lower, piece.upper))
        return Point(self.ring, [x, low if low and piece.is_on_a_curve else between(low, high, random)])

    def area(self, piece: Piece) -> float:
        """An estimate of the area of a bounded piece. A direction in which it has no extent counts as length 1."""
        assert piece.left is not None and piece.right is not None
        width = 1.0 if piece.is_vertical else piece.right.estimate - piece.left.estimate
        if not piece.lower or not piece.upper or piece.is_on_a_curve:
            return width
        x = piece.left if piece.is_vertical else between(piece.left, piece.right, self.random)
        return width * (self.height(piece.upper, x).estimate - self.height(piece.lower, x).estimate)

    def _fibre(self, polynomial: Polynomial, x: Real) -> list[Real]:
        """The distinct real roots y over x.

        They are finitely many, since an irreducible polynomial that involves y does not vanish on a vertical line.
        """
        if x.rational is not None:
            return zeros(polynomial.expanded.subs({_X: x.rational}), _Y)
        self.ring.charge_elimination((len(x.coefficients) - 1) * polynomial.degrees[_Y], polynomial.height)
        norm = in_variable(x.coefficients, self.ring.variables[_X]).resultant(polynomial.expanded, _X)
        return [y for y in zeros(norm, _Y) if Point(self.ring, [x, y]).sign(polynomial) == ZERO]

    def _critical_values(self, polynomial: Polynomial) -> list[Real]:
        """Values of x between which the real roots y are continuous and constant in number."""
        if not self._has_y(polynomial):
            return zeros(polynomial.expanded, _X)
        self.ring.charge_elimination(polynomial.degree * (polynomial.degrees[_Y] - 1), polynomial.height)
        lead = coefficients_in(polynomial.expanded, _Y)[-1]
        return zeros(lead * polynomial.expanded.discriminant(_Y) if polynomial.degrees[_Y] > 1 else lead, _X)

    def _crossing_values(self, first: Polynomial, second: Polynomial) -> list[Real]:
        """Values of x that include all those over which the two curves meet."""
        if first is second:
            return []
        by_variable = first.degrees[_X] * second.degrees[_Y] + first.degrees[_Y] * second.degrees[_X]
        self.ring.charge_elimination(min(first.degree * second.degree, by_variable), max(first.height, second.height))
        return zeros(first.expanded.resultant(second.expanded, _Y), _X)

    def _has_y(self, polynomial: Polynomial) -> bool:
        return self.ring.count > 1 and polynomial.degrees[_Y] > 0

    def cut_around(self, piece: Piece, point: Point, polynomials: Iterable[Polynomial]) -> tuple[Piece, list[Piece]]:
        """The part of a piece around a point on which each polynomial keeps its sign, and the remaining pieces."""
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
        """The nearest curves below and above a point. If a curve passes through the point, both are that curve."""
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
        """Cut a piece into parts. Yield each with a point of it, and whether the conditions hold on it."""
        pending = [whole]
        while pending:
            piece = pending.pop()
            point = first if first and piece is whole else self.sample(piece)
            failing = point.failing(conditions)
            part, rest = self.cut_around(piece, point, [failing] if failing else conditions)
            pending += rest
            yield part, point, failing is None


def _remainder[End](start: End, low: End, high: End, end: End) -> Iterator[tuple[int, End, End]]:
    """The open intervals and the points that remain of (start, end) when (low, high) is removed.

    Each comes with its position from 0 to 4 in increasing order. The removed part has position 2.
    """
    is_flat = low is not None and low == high
    if low != start:
        yield 0, start, low
        if not is_flat:
            yield 1, low, low
    if high != end:
        if not is_flat:
            yield 3, high, high
        yield 4, high, end


type Labelled = tuple[Piece, Label]


def decompose(
    prover: Prover, plane: Plane, pieces: Iterable[Piece], budget: int, report: Callable[[float], None]
) -> list[Labelled]:
    """Label every point of some bounded pieces with its status. `report` receives the share of the area that is done.

    The largest piece is treated first, so only a thin strip is left if the budget runs out. A piece of a wall has the
    priority of the part that it bounds, and half of that wall has a quarter of that priority. A piece next to a cell
    with many conditions has a lower priority, since the cells there are small and costly to prove.
    """
    plane.ring.allow(budget)
    pending: list[tuple[float, int, float, Piece]] = []
    tiebreakers = count()
    for piece in pieces:
        heappush(pending, (-plane.area(piece), next(tiebreakers), plane.area(piece), piece))
    whole, done = sum(weight for _, _, weight, _ in pending), 0.0
    labelled: list[Labelled] = []
    while pending:
        _, _, weight, piece = heappop(pending)
        dimension = plane.dimension(piece)
        try:
            if len(labelled) >= PIECES_PER_UNIT_OF_WORK * budget:
                raise OverBudget
            point, proof = _proof_in(prover, plane, piece)
            part, rest = plane.cut_around(piece, point, proof.conditions) if dimension else (piece, [])
            areas = [plane.area(other if plane.dimension(other) == dimension else part) for other in rest]
        except OverBudget:
            labelled.append((piece, OUT_OF_BUDGET))
            continue
        label = proof.label
        if label.status == "undecided" and not plane.dimension(part):
            label = label if (status := prover.status_of(point)) == "undecided" else Label(status)
        labelled.append((part, label))
        size = plane.area(piece) if rest else 0.0
        for other, area in zip(rest, areas):
            share = min(area / size, 1) if size else 1
            own = weight * share ** (plane.ring.count / dimension)
            heappush(
                pending, (-own / (1 + len(proof.conditions) / _FEW_CONDITIONS) ** 2, next(tiebreakers), own, other)
            )
        if plane.dimension(part) == plane.ring.count:
            done += plane.area(part)
            report(min(done / whole, 1) if whole else 1)
    return labelled


def _proof_in(prover: Prover, plane: Plane, piece: Piece) -> tuple[Point, Proof]:
    """A point of a piece, and a proved cell that contains it."""
    has_budget = plane.ring.has_budget
    # Once the budget is spent, try a few sample points, since one may lie in a cell that is already proved.
    for _ in range(1 if has_budget or not plane.dimension(piece) else _SAMPLES_PAST_THE_BUDGET):
        if proof := prover.known(point := plane.sample(piece)):
            return point, proof
    if not has_budget:
        raise OverBudget
    return point, prover.prove(point)


class _Run(NamedTuple):
    """Consecutive pieces over one x with the same label. `closed` says whether each bounding curve belongs to them."""

    label: Any
    lower: Curve | None
    upper: Curve | None
    closed: tuple[bool, bool]


def join_neighbours[AnyLabel](labelled: list[tuple[Piece, AnyLabel]]) -> list[tuple[Piece, AnyLabel]]:
    """The same labelling with fewer pieces. Neighbours are joined first vertically, and then from left to right."""
    xs = sorted({x for piece, _ in labelled for x in (piece.left, piece.right) if x})
    place = {x: 2 * k for k, x in enumerate(xs)}  # the open interval after x has the next, odd index
    columns: list[list[tuple[Piece, AnyLabel]]] = [[] for _ in range(2 * len(xs))]
    for entry in sorted(labelled, key=lambda entry: entry[0].rank):
        piece = entry[0]
        assert piece.left is not None and piece.right is not None
        first, last = place[piece.left], place[piece.right]
        for column in columns[first + 1 : last] or [columns[first]]:
            column.append(entry)
    result: list[tuple[Piece, AnyLabel]] = []
    began: dict[_Run, int] = {}
    for here, column in enumerate(columns):
        runs = dict.fromkeys(_runs(column), here)
        for run, start in began.items():
            if run in runs:
                runs[run] = start
                continue
            spans = [(xs[start // 2], xs[here // 2])] if start % 2 or here - start > 1 else []
            spans += [(xs[k // 2],) * 2 for k in {start, here - 1} if k % 2 == 0]
            bounds = {(run.lower, run.upper): None}
            bounds |= {(curve, curve): None for curve, held in zip((run.lower, run.upper), run.closed) if held}
            result += [(Piece(*span, *bound), run.label) for span in spans for bound in bounds]
        began = runs
    return result


def _runs(column: list[tuple[Piece, Any]]) -> Iterable[_Run]:
    for label, group in groupby(column, key=lambda entry: entry[1]):
        pieces = [piece for piece, _ in group]
        yield _Run(label, pieces[0].lower, pieces[-1].upper, (pieces[0].is_on_a_curve, pieces[-1].is_on_a_curve))
