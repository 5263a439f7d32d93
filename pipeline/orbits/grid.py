"""A function on a grid as a row of increments, and the moves as pairings between them.

The idea: on the grid of the multiples of 1/q, a piecewise linear π̃ with π̃(0) = 0 is the sum of its increments, and
a move says that the increments in its domain recur in its image. So π̃ has one increment for each orbit.

The encoding: the cell (k/q, (k + 1)/q) has three atoms. 3k is the jump on the right of k/q, 3k + 1 is the rise
across the cell, and 3k + 2 is the jump on the left of (k + 1)/q. An open interval lacks its first and last atom. A
reflection exchanges the two kinds of jump, and keeps every sign.

The invariant: rises are paired only with rises, and a jump only together with the cells on both sides of its point.

On the grid 1/10, the open interval (1/5, 1/2) holds the atoms 7 to 13:

>>> Grid(10).inside((Fraction(1, 5), Fraction(1, 2)))
(7, 14)

A function on a grid whose increments are constant on orbits. `atoms` has the encoding.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpz_mat

from pipeline.core.record import Interval
from pipeline.errors import InputError
from pipeline.exact import Number, brief
from pipeline.orbits.folding import Folding, Pairing, Tally, Weighted, fold, require_room, tally
from pipeline.stages.components.record import Move


class Grid(NamedTuple):
    """The multiples of 1/q, and the atoms of [0, 1]."""

    q: int

    @property
    def size(self) -> int:
        return 3 * self.q

    def before(self, x: Number, side: int = 0) -> int:
        """How many atoms add up to π̃(x), or to its limit from the side 1 or -1."""
        if not isinstance(x, Fraction | int) or self.q % x.denominator:
            raise InputError(f"{brief(x)} is not on the grid of the multiples of 1/{brief(self.q)}")
        return 3 * x.numerator * (self.q // x.denominator) + side

    def jump(self, x: Number, side: int) -> int:
        """The atom of the jump on one side of x."""
        return self.before(x, min(side, 0))

    def point(self, jump: int) -> Fraction:
        """Where the jump of an atom is."""
        return Fraction((jump + 1) // 3, self.q)

    def inside(self, interval: Interval) -> tuple[int, int]:
        """The range [low, high) of the atoms of an open interval. The first is a rise."""
        return self.before(interval[0], 1), self.before(interval[1], -1)

    def seams(self, folding: Folding, marked: Iterable[int]) -> set[int]:
        """The k where k/q ends a range of roots or the cell of a marked root. Other roots have plain roots around."""
        ends = {(end + 1) // 3 for each in folding.roots(self.size) for end in each}
        return ends.union(atom // 3 + side for atom in marked for side in (0, 1))


def folding_of(
    grid: Grid, moves: Iterable[Move], affine: Iterable[Interval], progress: Callable[[int, int], object] | None = None
) -> Folding:
    """The orbits of the atoms under some moves. Within an `affine` interval each cell is paired with the next."""
    pairings = [
        Pairing(*grid.inside(move.domain), 1 if move.kind == "translation" else -1, grid.before(move.offset))
        for move in moves
    ]
    return fold(pairings + [Pairing(low, high - 3, 1, 3) for low, high in map(grid.inside, affine)], progress)


def inner_jumps(grid: Grid, interval: Interval) -> range:
    """The two jumps at the first grid point inside an affine interval. Its other jumps are copies of these."""
    low, high = grid.inside(interval)
    return range(low + 1, min(low + 3, high))


class Increments(NamedTuple):
    """The increment at each root that has one, and their `sums`."""

    folding: Folding
    at_root: dict[int, Any]
    sums: Tally


def increments(
    grid: Grid,
    moves: Iterable[Move],
    rises: Sequence[tuple[Interval, Any]],
    jumps: Iterable[tuple[Number, int, Any]],
    zero: Any,
) -> Increments:
    """From the rise across each cell of some affine intervals, and from some jumps (point, side, amount)."""
    folding = folding_of(grid, moves, (interval for interval, _ in rises))
    require_room(folding.folds, zero.ncols() if isinstance(zero, fmpz_mat) else 1)
    given = [(grid.before(a, 1), rise) for (a, _), rise in rises]
    given += [(atom, zero) for interval, _ in rises for atom in inner_jumps(grid, interval)]
    given += [(grid.jump(x, side), amount) for x, side, amount in jumps]
    at_root: dict[int, Any] = {}
    for atom, amount in given:
        if at_root.setdefault(folding.root(atom), amount) != amount:
            raise InputError("the moves carry one slope or jump onto a different one")
    weights = (Weighted(root, root + 1, amount) for root, amount in at_root.items() if amount != zero)
    return Increments(folding, at_root, tally(folding, weights, zero))
