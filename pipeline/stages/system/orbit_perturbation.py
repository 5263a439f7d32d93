"""A piecewise linear perturbation that is given on a few intervals, and repeats on all their copies."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from pipeline import limits as size_limits
from pipeline.core.record import Interval, Record, counted, listing, require_intervals, required, sequence, span
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, to_number
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.functions.piecewise import Triple
from pipeline.orbits import Grid, Increments, PrefixSums, count_orbits, increments
from pipeline.stages.components.record import Move


def odd_zigzag(t: Number) -> Number:
    """The function through 0, 1, 0, −1, 0 at the quarters of [0, 1]."""
    return 4 * t if 4 * t <= 1 else 2 - 4 * t if 4 * t <= 3 else 4 * t - 4


class OrbitPerturbation(Record):
    """A function with π̃(0) = 0 whose slopes and jumps repeat along the `moves`, on the multiples of 1/`grid`.

    Each of the `slopes` is (interval, slope): π̃ is affine there and on every copy. Each of the `jumps` is (point,
    side, amount), and repeats at every copy of the point. Other slopes and jumps are 0. To this is added the odd zigzag
    (0, 1, 0, −1, 0) on every copy of the subintervals of the grid that begin at the `zigzags`.

    >>> tiny = Fraction(1, 10**30)
    >>> move = Move(kind="translation", offset=2 * tiny, domain=("1/4", "1/2"))
    >>> teeth = OrbitPerturbation(grid=10**30, moves=[move], zigzags=["1/4"])
    >>> print(teeth(Fraction(3, 10) + tiny / 4), teeth(Fraction(3, 10) + 5 * tiny / 4))
    1 0
    """

    grid: int = required()
    moves: tuple[Move, ...] = sequence()
    slopes: tuple[tuple[Interval, Number], ...] = sequence()
    jumps: tuple[tuple[Number, Literal[1, -1], Number], ...] = sequence()
    zigzags: tuple[Number, ...] = sequence()

    def _require(self) -> None:
        if self.grid < 1:
            raise InputError("the grid of a perturbation must be a positive integer")
        require_intervals([*(move.image for move in self.moves), *(i for i, _ in self.slopes)], "an interval")
        grid = Grid(self.grid)
        atoms = [*(grid.jump(x, side) for x, side, _ in self.jumps), *map(grid.before, self.zigzags)]
        if not all(0 <= atom < grid.size for atom in atoms):
            raise InputError("a jump or a zigzag of this perturbation lies outside [0, 1]")
        if _increments(self).sums.total:
            raise InputError("the slopes and jumps of a perturbation must add up to 0 over a period")

    def __call__(self, x: NumberLike) -> Number:
        return self.limits(x)[0]

    def limits(self, x: NumberLike) -> Triple:
        """The value, the right limit and the left limit."""
        return self._limits(_increments(self), to_number(x))

    def _limits(self, known: Increments, x: Number) -> Triple:
        scaled, below = x % 1 * self.grid, known.sums.below
        first, t = 3 * int(scaled // 1), scaled % 1
        if not t:
            return below(first), below(first + 1), below((first or 3 * self.grid) - 1)
        rise = known.folding.root(first + 1)
        value = below(first + 1) + t * known.at_root.get(rise, 0) + odd_zigzag(t) * (rise in self._zigzag_roots(known))
        return value, value, value

    def _zigzag_roots(self, known: Increments) -> set[int]:
        return {known.folding.root(Grid(self.grid).before(x, 1)) for x in self.zigzags}

    def is_continuous(self) -> bool:
        return not any(amount for _, _, amount in self.jumps)

    @property
    def support(self) -> tuple[Interval, ...]:
        """A few intervals outside which the perturbation is locally constant."""
        known, grid = _increments(self), Grid(self.grid)
        changes = count_orbits(
            known.folding, self._zigzag_roots(known) | {root for root, amount in known.at_root.items() if amount}
        )
        spans = filter(None, (changes.span(*(k * grid.size // 32 for k in pair)) for pair in pairwise(range(33))))
        found: list[Interval] = []
        for first, last in spans:
            a, b = Fraction(first // 3, grid.q), Fraction(last // 3 + 1, grid.q)
            found.append((found.pop()[0] if found and a - found[-1][1] < Fraction(1, 32) else a, b))
        return tuple(found)

    def _breakpoint_counts(self) -> tuple[PrefixSums, PrefixSums]:
        """Prefix sums that count the grid's breakpoints, two atoms for each, and the subintervals with a zigzag."""
        known, grid = _increments(self), Grid(self.grid)
        root, zigzags = known.folding.root, self._zigzag_roots(known)
        breaks = {0, grid.size - 1}
        for k in grid.boundaries(known.folding, [*known.at_root, *zigzags]) - {0, grid.q}:
            left, into, out_of, right = around = [root(atom) for atom in range(3 * k - 2, 3 * k + 2)]
            amounts = [known.at_root.get(atom, 0) for atom in around]
            if amounts[0] != amounts[3] or amounts[1] or amounts[2] or left in zigzags or right in zigzags:
                breaks |= {into, out_of}
        return count_orbits(known.folding, breaks), count_orbits(known.folding, zigzags)

    @property
    def piece_count(self) -> int:
        """How many pieces `explicit` would list."""
        breaks, zigzags = self._breakpoint_counts()
        return int(breaks.total // 2 + 2 * zigzags.total)

    def explicit(self) -> PiecewiseLinearFunction:
        """The same function with every breakpoint listed, if they are within the limit."""
        size_limits.require_few_breakpoints(self.piece_count + 1)
        (breaks, zigzags), known, grid = self._breakpoint_counts(), _increments(self), Grid(self.grid)
        xs = [grid.point(breaks.atom(rank)) for rank in (*range(0, breaks.total, 2), breaks.total - 1)]
        xs += [Fraction(4 * (zigzags.atom(i) // 3) + k, 4 * grid.q) for i in range(zigzags.total) for k in (1, 3)]
        xs.sort()
        return PiecewiseLinearFunction(xs, [self._limits(known, x) for x in xs]).merged()

    def __mul__(self, factor: NumberLike) -> PiecewiseLinearFunction:
        """A multiple, listed piece by piece."""
        return self.explicit() * to_number(factor)

    __rmul__ = __mul__

    def __repr__(self) -> str:
        what = "zigzags" if self.zigzags else "slopes" if self.is_continuous() else "slopes and jumps"
        where = listing(map(span, self.support))
        return f"<OrbitPerturbation: {what} that recur along {counted(len(self.moves), 'move')} in {where}>"


@lru_cache(maxsize=4)  # a perturbation is evaluated many times in a row, and has no slot in which to cache this
def _increments(perturbation: OrbitPerturbation) -> Increments:
    rises = [(interval, slope / perturbation.grid) for interval, slope in perturbation.slopes]
    return increments(Grid(perturbation.grid), perturbation.moves, rises, perturbation.jumps, Fraction(0))
