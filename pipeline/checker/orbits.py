"""The proofs of both answers when the orbits of intervals under the moves are too long to list.

Let all breakpoints be multiples of 1/q. Call (k/q, (k + 1)/q) a *subinterval* (messages call it a cell). A function
that is affine on each subinterval, and is 0 at 0, is determined by 3q increments, its *atoms*. Atom 3k is its jump on
the right of k/q, atom 3k + 1 is its rise across the subinterval, and atom 3k + 2 is its jump on the left of (k + 1)/q.
A move pairs the atoms inside its domain with those inside its image, and a perturbation has equal atoms along each
orbit. Since q may be huge, the orbits are found by the algorithm of Agol, Hass and Thurston.

A *pairing* (low, high, sign, offset) maps the interval [low, high) by x ↦ sign · x + offset. So it pairs the integer x
with x + offset, or with offset − 1 − x. Each of three operations on a set of pairings keeps its orbits.

- Lemma (transmission). If one interval of a pairing lies in the domain of another pairing, it may be replaced by its
  image under the other.
- Lemma (merging; Fine and Wilf). Translations by s and t, acting within intervals that share s + t integers, have the
  same orbits as the translation by gcd(s, t) within the union of those intervals.
- Lemma (truncation). If only one pairing acts on the rightmost integers, and maps them to the left, then each of them
  is in the orbit of its image and connects no others. So that part of the pairing can be set aside. We call it a
  *fold*.

This is a computation and not a search: like a rank, the result is determined by the given pairings.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from pipeline import limits
from pipeline.checker.coding import recoded
from pipeline.checker.covering import Move, ProofState, move_along, read_move
from pipeline.checker.function import Face, Function, Interval, Projection, edges_of, ends, projections, read_interval
from pipeline.checker.minimality import low_corners
from pipeline.checker.rejection import Progress, check
from pipeline.checker.system import Equation, SparseRow, require_matrix_size
from pipeline.exact import Number
from pipeline.exact.lattice import Lattice
from pipeline.exact.nodes import Node

type Pairing = tuple[int, int, int, int]


def _leftward(low: int, high: int, sign: int, offset: int) -> Pairing:
    """The same pairs, as a map that moves integers to the left. A reflection is cut to the right of its centre."""
    if sign > 0:
        return (low + offset, high + offset, 1, -offset) if offset > 0 else (low, high if offset else low, 1, offset)
    return max(low, offset - high, -(-offset // 2)), max(high, offset - low), -1, offset


def _steps_out(x: int, low: int, offset: int) -> int:
    """How often a leftward translation must act to take x below low."""
    return (x - low) // -offset + 1


class Orbits:
    """The orbits of the integers under some pairings, given by disjoint `folds` from left to right.

    Each orbit has exactly one integer that lies in no fold. This is its least element, and is called its *root*.
    """

    def __init__(self, pairings: Iterable[Pairing]) -> None:
        self.folds: list[Pairing] = []
        self._heap: list[Pairing] = []  # (−high, low, sign, offset): first comes the widest that ends rightmost
        for pairing in pairings:
            self._keep(*pairing)
        while self._heap:
            self._fold_the_end()
        self.folds.reverse()
        self._lows = [low for low, *_ in self.folds]

    def _keep(self, *pairing: int) -> None:
        low, high, sign, offset = _leftward(*pairing)
        if low < high:
            heapq.heappush(self._heap, (-high, low, sign, offset))

    def _fold_the_end(self) -> None:
        """Clear the right end of all pairings but the widest, by merging and transmission, and then truncate it."""
        key, low, sign, offset = heapq.heappop(self._heap)
        end = -key
        while self._heap and self._heap[0][0] == key:
            _, start, way, shift = heapq.heappop(self._heap)
            if sign == way == 1 and max(low + offset, start + shift) - offset - shift <= end:
                period = math.gcd(offset, shift)
                low, offset = min(low + offset, start + shift) + period, -period
            elif sign > 0:
                by = _steps_out(start, low, offset) * offset
                self._keep(start + by, end + by, way, shift - way * by)
            else:
                self._keep(offset - end, offset - start, -way, shift + way * offset)
        cut = max(low, -self._heap[0][0]) if self._heap else low
        self._keep(low, cut, sign, offset)
        if self.folds and self.folds[-1][0] == end and self.folds[-1][2:] == (sign, offset):
            end = self.folds.pop()[1]
        self.folds.append((cut, end, sign, offset))
        limits.require_at_most(len(self.folds) * (end.bit_length() + 512) // 2, limits.ORBIT_BYTES, "bytes for orbits")

    def root(self, x: int) -> int:
        """The least integer in the orbit of x."""
        while (j := bisect_right(self._lows, x) - 1) >= 0 and x < self.folds[j][1]:
            low, _, sign, offset = self.folds[j]
            x = x + _steps_out(x, low, offset) * offset if sign > 0 else offset - 1 - x
        return x

    def roots(self, size: int) -> list[range]:
        """All roots below `size`, as ranges."""
        ends = [0, *(end for fold in self.folds for end in fold[:2]), size]
        return list(map(range, ends[::2], ends[1::2]))


class Sums:
    """Prefix sums of weights that are constant on each orbit. `weights` gives them by root; the others are `zero`.

    Lemma. The sum over a part of a fold equals the sum over its image. For a translation that overlaps its own image,
    this is the sum over some whole periods and a part of one.
    """

    def __init__(self, orbits: Orbits, weights: Mapping[int, Any], zero: Any) -> None:
        self._parts = sorted([*orbits.folds, *((root, root + 1, 0, 0) for root in weights)])
        self._lows = [low for low, *_ in self._parts]
        self._totals = [zero]  # the sum below the low end of each part
        self._at_images: list[Any] = []  # the sum below the image of that end
        for j, (low, high, sign, offset) in enumerate(self._parts):
            self._at_images.append(self.below(sign * low + offset) if sign else zero)
            self._totals.append(self.below(high) if sign else self._totals[j] + weights[low])

    def below(self, x: int) -> Any:
        """The total weight of the integers less than x."""
        total, way = self._totals[0], 1
        while (j := bisect_left(self._lows, x) - 1) >= 0:
            low, high, sign, offset = self._parts[j]
            if x >= high and j + 1 < len(self._totals):
                return total + way * self._totals[j + 1]
            if sign > 0:
                periods = _steps_out(x, low, offset)
                total, x = total + way * periods * (self._totals[j] - self._at_images[j]), x + periods * offset
            else:
                total, x, way = total + way * (self._totals[j] + self._at_images[j]), offset - x, -way
        return total


class Atoms:
    """The orbits of the 3q atoms under some moves.

    On each of the given classes of intervals, the function is affine with one slope. So all rises in a class lie in one
    orbit, and the jumps inside its intervals are 0.
    """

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
        self.zero_jumps = set(map(self.orbits.root, inner))  # the roots of jumps that are 0

    def steps(self, x: Any) -> Any:
        """The integer k for which x = k/q."""
        check(self.q % getattr(x, "denominator", self.q + 1) == 0, "{} is not on the grid", x)
        return int(x.numerator * self.q // x.denominator)

    def below(self, x: Any, side: int = 0) -> int:
        """The number of atoms whose sum is the value at the grid point x, or its limit from a side."""
        return int(3 * self.steps(x) + side)

    def inside(self, interval: Interval) -> tuple[int, int]:
        """The range of the atoms that lie inside an open interval."""
        return self.below(interval[0], 1), self.below(interval[1], -1)

    def root(self, x: Number, side: int, is_rise: bool = False) -> int:
        """The root of the jump on a side of x, or with `is_rise` that of the rise on the right of x."""
        atom = self.below(x, 1 if is_rise else min(side, 0))
        check(0 <= atom < self.size, "a jump or a cell at {} is outside [0, 1]", x)
        return self.orbits.root(atom)


class OrbitUnknowns:
    """For a proof of extremality: the check of the step "orbits", and the columns of the system after it.

    It has the interface of `system.Unknowns`.

    Lemma. If the orbit of every subinterval meets a covered interval, then π̃ has one unknown for each orbit of atoms.

    Proof. π̃ is affine on every subinterval, by property (a) in `covering`. Along an additive edge Δπ̃ = 0, so the edge
    pairs equal atoms. If the edge is additive only in the limit from one side, then Δπ̃ = 0 in the five cones on that
    side, so the jumps that it pairs are all 0.
    """

    def __init__(self, state: ProofState, step: Node, unknowns: Node) -> None:
        self.pi = pi = state.pi
        denominators = [getattr(x, "denominator", 0) for x in pi.xs]
        check(all(denominators), "the breakpoints are not rational")
        classes = defaultdict(list)
        for interval, label in state.covered.meeting(Interval(pi.xs[0], pi.xs[-1])):
            classes[label].append(interval)
        self.atoms = atoms = Atoms(math.lcm(*denominators), step.each("moves", state.cited), classes.values())

        slopes = [unknown for unknown in unknowns if "point" not in unknown]
        rises = [atoms.root(_claimed(unknown)[0][0], 1, is_rise=True) for unknown in slopes]
        jumps = [atoms.root(u["point"].number(), u["side"].one_of(1, -1)) for u in unknowns if "point" in u]
        covered = {atoms.root(intervals[0][0], 1, is_rise=True) for intervals in classes.values()}
        allowed = {*rises, *jumps, *atoms.zero_jumps}
        for root in (root for roots in atoms.orbits.roots(atoms.size) for root in roots):
            x, side = Fraction((root + 1) // 3, atoms.q), 1 - root % 3
            if side:
                check(root in allowed or not state.may_jump(x, side), "it assumes continuity at {}", x)
            else:
                check(root in covered, "the cell on the right of {} is not covered", x)
                check(root in allowed, "the cell on the right of {} has no unknown", x)

        self.count, self._slopes = len(rises) + len(jumps), len(rises)
        require_matrix_size(self.count**2)
        room = self.count * len(atoms.orbits.folds) * (64 + atoms.size.bit_length() // 2)
        limits.require_at_most(room, limits.ORBIT_BYTES, "bytes for orbits")
        units = np.identity(self.count, dtype=object)
        self._below = cache(Sums(atoms.orbits, dict(zip(rises + jumps, units)), 0 * units[0]).below)
        for k, unknown in enumerate(slopes):
            self._check_claims(k, unknown)

    def _check_claims(self, k: int, unknown: Node) -> None:
        """Require that the listed intervals have slope k, and that they, or the `measure` of its copies, are all."""

        def length(a: Number, b: Number) -> Number:
            return Fraction((self._below(self.atoms.below(b)) - self._below(self.atoms.below(a)))[k], self.atoms.q)

        intervals = _claimed(unknown)
        check(all(length(*each) == each.length for each in intervals), "an interval is not in its component")
        total = unknown["copies"]["measure"].number() if "copies" in unknown else sum(each.length for each in intervals)
        check(total == length(Fraction(0), Fraction(1)), "a component does not have the length that it claims")

    def row(self, equation: Equation) -> SparseRow:
        """The coefficients of an equation: how often each orbit occurs in it, times 1/q for a slope."""
        counts: Any = sum(sign * self._below(self.atoms.below(x, side)) for sign, x, side in equation.terms(self.pi))
        return {k: Fraction(n, self.atoms.q if k < self._slopes else 1) for k, n in enumerate(counts) if n}

    def coefficients(self, row: SparseRow) -> tuple[Number | int, ...]:
        """The same coefficients with the zeros, as a certificate writes them."""
        return tuple(row.get(k, 0) for k in range(self.count))


def _claimed(unknown: Node) -> Sequence[Interval]:
    """The intervals of a slope, or the first of its copies."""
    if "copies" in unknown:
        check("intervals" not in unknown, 'a slope has both "intervals" and "copies"')
        return [read_interval(unknown["copies"]["first"])]
    intervals = unknown.each("intervals", read_interval)
    check(intervals, "a slope has no interval")
    return intervals


class OrbitPerturbation:
    """For a proof that π is not extreme: a saved perturbation π̃ that is described by orbits.

    It has the given `slopes` and `jumps` on their orbits, and 0 on all other orbits. To this is added a zigzag, as in
    `perturbations`, on each subinterval in the orbits of the `zigzags`. `height` is a bound on |π̃|.

    The attributes `moves` and `slopes`, and the methods that consult them, count points in steps of the grid.
    """

    def __init__(self, node: Node) -> None:
        q = node["grid"].number()
        check(q % 1 == 0, "the grid is not a whole number")
        check(q > 0, "the grid is not positive")
        moves = node.each("moves", read_move)
        check(all(min(move.inverse().domain) >= 0 for move in moves), "a move leads below 0")
        check(all(max(move.inverse().domain) <= 1 for move in moves), "a move leads beyond 1")
        slopes = sorted(node.each("slopes", lambda s: (read_interval(s["interval"]), s["slope"].number())))
        jumps = node.each("jumps", lambda j: (j["point"].number(), j["side"].one_of(1, -1), j["amount"].number()))
        self.atoms = atoms = Atoms(int(q // 1), moves, ([interval] for interval, _ in slopes))
        rises = [(atoms.root(a, 1, is_rise=True), slope / q) for (a, _), slope in slopes]
        steps = [(atoms.root(x, side), amount) for x, side, amount in jumps]
        zigzags = {atoms.root(x, 1, is_rise=True) for x in node.each("zigzags", Node.number)}
        amounts = dict(given := [*rises, *steps, *((root, Fraction(0)) for root in atoms.zero_jumps)])
        check(all(amounts[root] == amount for root, amount in given), "an orbit has two slopes, or two jumps")
        check(zigzags.isdisjoint(root for root, _ in rises), "a zigzag meets an interval that has a slope")
        check(zigzags or any(amounts.values()), "the perturbation is 0")
        self.sums = Sums(atoms.orbits, {root: amount for root, amount in amounts.items() if amount != 0}, 0)
        self._jump_counts = Sums(atoms.orbits, {root: 1 for root, amount in steps if amount}, 0)
        self._zigzag_counts = None if any(amounts.values()) else Sums(atoms.orbits, dict.fromkeys(zigzags, 1), 0)
        # A value is a sum of at most q rises and 2q jumps, plus at most 1 from a zigzag.
        self.height = q * max(abs(amount) for _, amount in [(0, Fraction(0)), *rises]) + bool(zigzags)
        self.height += 2 * q * max(abs(amount) for _, amount in [(0, Fraction(0)), *steps])
        self.slopes = [(Interval(*map(atoms.steps, interval)), slope) for interval, slope in slopes]
        self.moves = defaultdict(set)
        for sign, offset, domain in moves:
            move = Move(sign, atoms.steps(offset), Interval(*map(atoms.steps, domain)))
            for each in (move, move.inverse()):
                self.moves[each[:2]].add(each)
        self._starts = [interval[0] for interval, _ in self.slopes]

    def shape(self, piece: Interval) -> Interval | None:
        """The piece itself, since no two are known to be alike; or None if π̃ is 0 on the closed piece."""
        if self._zigzag_counts is None:
            return piece
        low, high = map(self._zigzag_counts.below, self.atoms.inside(piece))
        return piece if high - low else None

    def has_one_slope_on(self, intervals: Iterable[Interval]) -> bool:
        """Whether the intervals lie within intervals that are listed with one and the same slope."""
        slopes = []
        for interval in intervals:
            i = bisect_right(self._starts, interval[0]) - 1
            slopes.append(self.slopes[i][1] if i >= 0 and interval.within(self.slopes[i][0]) else None)
        return all(slope is not None for slope in slopes) and slopes[1:] == slopes[:-1]

    def is_invariant_under(self, move: Move) -> bool:
        """Whether the move is the identity, or a restriction of one of the moves that define the orbits."""
        alike = self.moves.get(move[:2], ())
        return (move.sign > 0 and not move.offset) or move in alike or any(own.extends(move) for own in alike)

    def jumps_in(self, interval: tuple[Any, Any]) -> bool:
        """Whether π̃ has a jump inside the open interval."""
        low, high = (self._jump_counts.below(3 * end + side) for end, side in zip(interval, (1, -1)))
        return bool(high - low)


def check_orbit_perturbation(
    pi: Function, f: Number, tilde: OrbitPerturbation, epsilon: Number, progress: Progress
) -> None:
    """Require that π ± επ̃ are minimal, for a perturbation that is described by orbits.

    Lemma. Let π̃(f) = π̃(1) = 0 and |π̃| ≤ M. Suppose that Δπ̃ is 0 at each corner where Δπ is 0, and is constant on
    each face on which Δπ is 0 or tends to 0. Suppose that at each corner Δπ is 0 or at least m = 12qMε. Then π ± επ̃
    are minimal.

    Proof. Δπ and Δπ̃ are both affine on the faces of the grid with the spacing 1/(4q). At a corner of that grid, either
    both are 0, or the corner is at least 1/(4q) away from the zeros of Δπ on its face. In the second case Δπ ≥ m/(4q) ≥
    ε|Δπ̃|. Symmetry is kept, since it is additivity on the line x + y = f.
    """
    atoms, at = tilde.atoms, cache(tilde.sums.below)
    check(at(atoms.below(f)) == 0, "the perturbation is not 0 at f")
    check(at(atoms.size) == 0, "the perturbation is not periodic")
    check(pi.allows_first_slope(epsilon * atoms.q * at(2)), "the perturbation makes the function negative")
    for x in pi.xs:
        atoms.steps(x)  # requires that the breakpoint is on the grid
    corners = low_corners(pi, 12 * atoms.q * tilde.height * epsilon, (), tilde.shape, progress)
    with recoded(pi, Lattice(atoms.q)) as grid:

        @cache
        def beside(t: Any, side: int) -> tuple[Number, tuple[Number, Number], list[Number]]:
            """On one side of a point: the limit of π̃, the ends of the piece, and the slope of π if there is one."""
            piece = grid.piece(t, side)
            return (
                at((3 * t + side) % atoms.size),
                ends(piece),
                [grid.slope_on(piece)] if isinstance(piece, Interval) else [],
            )

        faces: dict[Face, bool] = {}  # for each face, whether it is additive in the limit from a side
        for (x, y), at_vertex in groupby(corners, attrgetter("x", "y")):
            _, _, cones, slacks = zip(*at_vertex)
            check(not any(slacks), "epsilon is too large to be proved at ({}, {})", x, y)
            u, v = atoms.steps(x), atoms.steps(y)
            # Collect the faces that the cones enter, and for a polygon also its edges at this vertex.
            edges = {sides for cone in cones for sides in edges_of(cone)}
            for sides in edges.union(cones):
                (a, i, p), (b, j, q), (c, k, r) = map(beside, (u, v, u + v), sides)
                check(sides not in cones or a + b == c, "the perturbation is not additive at ({}, {})", x, y)
                if (slopes := p + q + r) and slopes[1:] == slopes[:-1]:  # on other faces Δπ is not 0 throughout
                    faces[i, j, k] = all(sides) or sides in edges or faces.get((i, j, k), False)
        for face, is_limit in faces.items():
            _check_constant(grid, tilde, projections(face), is_limit)


def _check_constant(pi: Function, tilde: OrbitPerturbation, ranges: Sequence[Projection], is_limit: bool) -> None:
    """Require that Δπ̃ is constant on a face.

    Lemma. This is so if π̃ has one slope on the projections, or if the face is an edge that pairs equal atoms. A zigzag
    is odd about its centre, so it suits a reflection as well as a translation. If the edge is additive only in the
    limit, π̃ must also be continuous along it.
    """
    moving = [pi.reduced(part) for part in ranges if isinstance(part, Interval)]
    if tilde.has_one_slope_on(moving):
        return
    check(len(moving) == 2, "the perturbation has no single slope on the additive face over {} × {}", *ranges[:2])
    move, domain = move_along(pi, ranges), moving[0]
    check(tilde.is_invariant_under(move), "the perturbation does not recur along the edge over {} × {}", *ranges[:2])
    check(not (is_limit and tilde.jumps_in(domain)), "the perturbation jumps in {}, beside an additive edge", domain)
