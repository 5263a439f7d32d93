"""Perturbations whose slopes and jumps recur along moves, too often to list: the proofs of both answers.

Let all breakpoints lie on the multiples of 1/q. A function that is affine on each cell (k/q, (k + 1)/q), and 0 at 0,
is a sum of *atoms*: 3k is its jump on the right of k/q, 3k + 1 its rise across the cell, and 3k + 2 its jump on the
left of (k + 1)/q. A move pairs the atoms inside its domain with those inside its image.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from pipeline import limits
from pipeline.checker.corners import low_corners
from pipeline.checker.covered import Knowledge
from pipeline.checker.determined import Equation
from pipeline.checker.function import Cone, Function
from pipeline.checker.intervals import Cell, Interval, ends, projections, read_interval
from pipeline.checker.moves import Move, read_move
from pipeline.checker.pairings import Orbits, Pairing, Sums
from pipeline.checker.rank import Row
from pipeline.checker.rejection import Progress, check
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class Atoms:
    """Their orbits under some moves, where each class of intervals has one rise and no inner jump."""

    def __init__(self, q: int, moves: Iterable[Move], classes: Iterable[Sequence[Interval]]) -> None:
        self.q, self.size = q, 3 * q
        pairings: list[Pairing] = [(*self.inside(move.domain), move.sign, self.below(move.offset)) for move in moves]
        inner: list[int] = []
        for intervals in classes:
            first, _ = self.inside(intervals[0])
            for low, high in map(self.inside, intervals):
                pairings += [(low, high - 3, 1, 3), (low, low + 1, 1, first - low)]
                inner += range(low + 1, min(low + 3, high))
        self.orbits = Orbits(pairing for pairing in pairings if pairing[0] < pairing[1])
        self.smooth = set(map(self.orbits.root, inner))  # the roots of jumps that are 0

    def below(self, x: Any, side: int = 0) -> int:
        """How many atoms add up to the value at x, or to a limit."""
        check(self.q % getattr(x, "denominator", self.q + 1) == 0, "{} is not on the grid", x)
        return 3 * int(x.numerator * self.q // x.denominator) + side

    def inside(self, interval: Interval) -> tuple[int, int]:
        return self.below(interval[0], 1), self.below(interval[1], -1)

    def root(self, x: Number, side: int, is_rise: bool = False) -> int:
        """That of the jump on a side of x, or of the rise on its right."""
        atom = self.below(x, 1 if is_rise else min(side, 0))
        check(0 <= atom < self.size, "a jump or a cell at {} is outside [0, 1]", x)
        return self.orbits.root(atom)


class OrbitUnknowns:
    """Extreme: the step "orbits", and the unknowns that it leaves. They are used as `determined.Unknowns` are.

    Lemma. If the orbit of every cell meets a covered interval, π̃ is affine on every cell, by (a) of `moves`. Then an
    additive edge pairs equal atoms: along it Δπ̃ = 0. If it is additive only in the limit, then Δπ̃ = 0 in the five
    cones on that side, so the jumps that it pairs are all 0. Hence π̃ has one unknown for each orbit.
    """

    def __init__(self, knowledge: Knowledge, step: Node, unknowns: Node) -> None:
        self.pi = pi = knowledge.pi
        denominators = [getattr(x, "denominator", 0) for x in pi.xs]
        check(all(denominators), "the breakpoints are not rational")
        classes = defaultdict(list)
        for interval, label in knowledge.covered.meeting(Interval(pi.xs[0], pi.xs[-1])):
            classes[label].append(interval)
        self.atoms = atoms = Atoms(math.lcm(*denominators), step.each("moves", knowledge.cited), classes.values())

        slopes = [unknown for unknown in unknowns if "point" not in unknown]
        rises = [atoms.root(_claimed(unknown)[0][0], 1, is_rise=True) for unknown in slopes]
        jumps = [atoms.root(u["point"].number(), u["side"].one_of(1, -1)) for u in unknowns if "point" in u]
        covered = {atoms.root(intervals[0][0], 1, is_rise=True) for intervals in classes.values()}
        allowed = {*rises, *jumps, *atoms.smooth}
        for root in (root for roots in atoms.orbits.roots(atoms.size) for root in roots):
            x, side = Fraction((root + 1) // 3, atoms.q), 1 - root % 3
            if side:
                check(root in allowed or not knowledge.may_jump(x, side), "it assumes continuity at {}", x)
            else:
                check(root in covered, "the cell on the right of {} is not covered", x)
                check(root in allowed, "the cell on the right of {} has no unknown", x)

        self.count, self._slopes = len(rises) + len(jumps), len(rises)
        limits.require_at_most(self.count**2, limits.MATRIX_ENTRIES, "the entries of a matrix")
        room = self.count * len(atoms.orbits.folds) * (64 + atoms.size.bit_length() // 2)
        limits.require_at_most(room, limits.ORBIT_BYTES, "bytes for orbits")
        units = np.identity(self.count, dtype=object)
        self._below = cache(Sums(atoms.orbits, dict(zip(rises + jumps, units)), 0 * units[0]).below)
        for k, unknown in enumerate(slopes):
            self._check_claims(k, unknown)

    def _check_claims(self, k: int, unknown: Node) -> None:
        """The intervals that a slope lists are its own, and with the `measure` of any copies they are all."""

        def length(a: Number, b: Number) -> Number:
            return Fraction((self._below(self.atoms.below(b)) - self._below(self.atoms.below(a)))[k], self.atoms.q)

        intervals = _claimed(unknown)
        check(all(length(*each) == each.length for each in intervals), "an interval is not in its component")
        total = unknown["copies"]["measure"].number() if "copies" in unknown else sum(each.length for each in intervals)
        check(total == length(Fraction(0), Fraction(1)), "a component does not have the length that it claims")

    def row(self, equation: Equation) -> Row:
        counts: Any = sum(sign * self._below(self.atoms.below(x, side)) for sign, x, side in equation.terms(self.pi))
        return {k: Fraction(n, self.atoms.q if k < self._slopes else 1) for k, n in enumerate(counts) if n}

    def coefficients(self, row: Row) -> tuple[Number | int, ...]:
        return tuple(row.get(k, 0) for k in range(self.count))


def _claimed(unknown: Node) -> Sequence[Interval]:
    """The intervals of a slope, or the first of its copies."""
    if "copies" in unknown:
        check("intervals" not in unknown, 'a slope has both "intervals" and "copies"')
        return [read_interval(unknown["copies"]["first"])]
    intervals = unknown.each("intervals", read_interval)
    check(intervals, "a slope has no interval")
    return intervals


class Recurring:
    """A saved π̃: given `slopes` and `jumps` on their orbits, 0 on others, plus a zigzag on the orbits of some cells."""

    def __init__(self, node: Node) -> None:
        q = node["grid"].number()
        check(q % 1 == 0, "the grid is not a whole number")
        check(q > 0, "the grid is not positive")
        moves = node.each("moves", read_move)
        check(all(min(move.inverse().domain) >= 0 for move in moves), "a move leads below 0")
        check(all(max(move.inverse().domain) <= 1 for move in moves), "a move leads beyond 1")
        self.moves = defaultdict(list)
        for move in (*moves, *map(Move.inverse, moves)):
            self.moves[move[:2]].append(move)
        self.slopes = sorted(node.each("slopes", lambda s: (read_interval(s["interval"]), s["slope"].number())))
        jumps = node.each("jumps", lambda j: (j["point"].number(), j["side"].one_of(1, -1), j["amount"].number()))
        self.atoms = atoms = Atoms(int(q // 1), moves, ([interval] for interval, _ in self.slopes))
        rises = [(atoms.root(a, 1, is_rise=True), slope / q) for (a, _), slope in self.slopes]
        steps = [(atoms.root(x, side), amount) for x, side, amount in jumps]
        zigzags = {atoms.root(x, 1, is_rise=True) for x in node.each("zigzags", Node.number)}
        amounts = dict(given := [*rises, *steps, *((root, Fraction(0)) for root in atoms.smooth)])
        check(all(amounts[root] == amount for root, amount in given), "an orbit has two slopes, or two jumps")
        check(zigzags.isdisjoint(root for root, _ in rises), "a zigzag meets an interval that has a slope")
        check(zigzags or any(amounts.values()), "the perturbation is 0")
        self.sums = Sums(atoms.orbits, amounts, Fraction(0))
        self._jump_counts = Sums(atoms.orbits, {root: 1 for root, amount in steps if amount}, 0)
        self._zigzag_counts = None if any(amounts.values()) else Sums(atoms.orbits, dict.fromkeys(zigzags, 1), 0)
        # No value is larger: there are q cells and 2q jumps.
        self.height = q * max(abs(amount) for _, amount in [(0, Fraction(0)), *rises]) + bool(zigzags)
        self.height += 2 * q * max(abs(amount) for _, amount in [(0, Fraction(0)), *steps])

    def matters(self, piece: Interval) -> bool:
        """False only where π̃ is 0 on the closed piece. Faces over such pieces need no check."""
        if self._zigzag_counts is None:
            return True
        low, high = map(self._zigzag_counts.below, self.atoms.inside(piece))
        return bool(high - low)

    def has_one_slope_on(self, intervals: Iterable[Interval]) -> bool:
        slopes = []
        for interval in intervals:
            i = bisect_right(self.slopes, interval[0], key=lambda entry: entry[0][0]) - 1
            slopes.append(self.slopes[i][1] if i >= 0 and interval.within(self.slopes[i][0]) else None)
        return None not in slopes and all(a == b for a, b in pairwise(slopes))

    def recurs_along(self, move: Move) -> bool:
        return (move.sign > 0 and not move.offset) or any(own.extends(move) for own in self.moves.get(move[:2], ()))

    def jumps_in(self, interval: Interval) -> bool:
        low, high = map(self._jump_counts.below, self.atoms.inside(interval))
        return bool(high - low)


def check_recurring(pi: Function, f: Number, tilde: Recurring, epsilon: Number, progress: Progress) -> None:
    """Lemma. Let π̃(f) = π̃(1) = 0 and |π̃| ≤ M. Let Δπ̃ be 0 at each corner where Δπ is, and constant on each face on
    which Δπ is or tends to 0. Let Δπ be 0 or at least m = 12qMε at each corner. Then π ± επ̃ are minimal.

    For Δπ and Δπ̃ are both affine on the faces of the grid 1/4q. At a corner of that grid either both are 0, or it is
    at least 1/4q from where Δπ is 0 on its face, so that Δπ ≥ m/4q ≥ ε|Δπ̃|. Symmetry is additivity on x + y = f.
    """
    atoms, at = tilde.atoms, cache(tilde.sums.below)
    check(at(atoms.below(f)) == 0, "the perturbation is not 0 at f")
    check(at(atoms.size) == 0, "the perturbation is not periodic")
    check(pi.allows_first_slope(epsilon * atoms.q * at(2)), "the perturbation makes the function negative")
    walls = [atoms.below(x) + shift for shift in (0, atoms.size) for x in pi.xs[:-1]]
    faces: dict[tuple[int, ...], tuple[Number, Number, Cone]] = {}  # a corner of each, by its three cells
    limit_faces = set()  # those that are additive from a side
    for x, y, cone, slack in low_corners(pi, 12 * atoms.q * tilde.height * epsilon, (), tilde.matters, progress):
        check(slack == 0, "epsilon is too large to be proved at ({}, {})", x, y)
        u, v = atoms.below(x), atoms.below(y)
        a, b, c = (at((t + side) % atoms.size) for t, side in zip((u, v, u + v), cone))
        check(a + b == c, "the perturbation is not additive at ({}, {})", x, y)
        # The face that the cone enters; and if it is a polygon, also its edges at this vertex.
        for sides in [cone] + [(*cone[:k], 0, *cone[k + 1 :]) for k in range(3) if all(cone)]:
            key = tuple(3 * bisect_right(walls, t + side) + 1 if side else t for t, side in zip((u, v, u + v), sides))
            faces[key] = x, y, sides
            limit_faces.update([key] * all(cone))
    for key, corner in faces.items():
        if pi.is_flat(cells := projections(list(map(ends, pi.entered(*corner))))):  # along any other face Δπ grows
            _check_constant(pi, tilde, cells, key in limit_faces)


def _check_constant(pi: Function, tilde: Recurring, cells: Sequence[Cell], is_limit: bool) -> None:
    """Lemma. Δπ̃ is constant on a face if π̃ has one slope on its projections, or if it is an edge that pairs equal
    atoms: a zigzag is odd, so it suits a reflection too. Beside the edge that needs π̃ to be continuous along it.
    """
    moving = [pi.reduced(cell) for cell in cells if isinstance(cell, Interval)]
    if tilde.has_one_slope_on(moving):
        return
    check(len(moving) == 2, "the perturbation has no single slope on the additive face over {} × {}", *cells[:2])
    domain, image = moving
    move = (
        Move(1, image[0] - domain[0], domain)
        if isinstance(cells[2], Interval)
        else Move(-1, domain[0] + image[1], domain)
    )
    check(tilde.recurs_along(move), "the perturbation does not recur along the edge over {} × {}", *cells[:2])
    check(not (is_limit and tilde.jumps_in(domain)), "the perturbation jumps in {}, beside an additive edge", domain)
