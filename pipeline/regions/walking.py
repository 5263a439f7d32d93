"""Many cells, for three or more parameters: from each cell, across its walls to its neighbours."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from random import Random

from pipeline.regions.polynomials import Box, Conditions, Point, zeros
from pipeline.regions.proving import Proof, Prover
from pipeline.regions.reals import Real, between, real

_POINTS_IN_A_ROUND = 400
_LARGEST_SMALL_DENOMINATOR = 24


def walk(prover: Prover, box: Box, budget: int, report: Callable[[float], None]) -> list[Point]:
    """Prove cells until no wall leads to a new one, or the budget runs out. Give the points that were visited.

    Each round begins with scattered points, which find the large cells first. Half of them have small
    denominators, and so find crossings of walls, which no line from a cell is likely to meet.
    """
    random = Random(0)
    unexplored: deque[Proof] = deque()
    visited: list[Point] = []

    def visit(points: Iterable[Sequence[Real]]) -> None:
        for coordinates in points:
            visited.append(point := Point(prover.ring, coordinates))
            if prover.work < budget and prover.known(point) is None:
                unexplored.append(prover.prove(point))
                report(min(prover.work / budget, 1))

    while prover.work < budget:
        visit(scattered(box, random) for _ in range(_POINTS_IN_A_ROUND))
        if not unexplored:
            break
        for _ in range(min(len(unexplored), _POINTS_IN_A_ROUND // 4)):
            proof = unexplored.popleft()
            visit(across(proof.point, proof.conditions, box, random) if proof.status != "undecided" else ())
    return visited


def scattered(box: Box, random: Random) -> list[Real]:
    is_generic, shared = random.random() < 0.5, random.randint(2, _LARGEST_SMALL_DENOMINATOR)
    coordinates = []
    for low, high in box:
        q = random.choice([shared, random.randint(2, _LARGEST_SMALL_DENOMINATOR // 2)])
        first, last = math.floor(low * q) + 1, math.ceil(high * q) - 1
        if is_generic or first > last:
            coordinates.append(real(low + (high - low) * Fraction(random.randrange(1, 1 << 20), 1 << 20)))
        else:
            coordinates.append(real(Fraction(random.randint(first, last), q)))
    return coordinates


def across(point: Point, conditions: Conditions, box: Box, random: Random) -> Iterator[list[Real]]:
    """Along each axis from a rational point: the first wall on either side, and a point behind it."""
    start, ends = point.coordinates, [(real(low), real(high)) for low, high in box]
    if any(x.rational is None for x in start):
        return
    walls = [wall for polynomial in conditions for wall in polynomial.walls]
    for axis, (low, high) in enumerate(ends):
        others = {k: x.rational for k, x in enumerate(start) if k != axis}
        roots = {x for wall in walls if wall.degrees[axis] for x in zeros(wall.expanded.subs(others), axis)}
        stops = [low, *sorted(x for x in roots if low < x < high), high]
        before, after = [x for x in reversed(stops) if x <= start[axis]], [x for x in stops if x >= start[axis]]
        for wall, beyond in (side[:2] for side in (before, after) if len(side) > 1):
            for x in (between(min(wall, beyond), max(wall, beyond), random), wall):
                if low < x < high:
                    yield [*start[:axis], x, *start[axis + 1 :]]
