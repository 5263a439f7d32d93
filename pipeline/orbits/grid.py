"""A function on a grid as a sequence of increments, and the moves as pairings of those increments.

A piecewise linear π̃ with π̃(0) = 0 and breakpoints on the multiples of 1/q is the sum of its increments. A move says
that the increments in its domain equal those in its image. So π̃ has one increment for each orbit.

The increments are numbered by integers, the *atoms* of `folding`. The subinterval (k/q, (k + 1)/q) has three: 3k is the
jump on the right of k/q, 3k + 1 is the rise across the subinterval, and 3k + 2 is the jump on the left of (k + 1)/q. An
open interval holds the atoms of its subintervals, except the first and the last. A reflection exchanges the two kinds
of jump, and changes the sign of no increment.

A rise is paired only with rises. A jump is paired only together with the subintervals on both sides of its point.

On the grid 1/10, the open interval (1/5, 1/2) holds the atoms 7 to 13:

>>> Grid(10).inside((Fraction(1, 5), Fraction(1, 2)))
(7, 14)
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from pipeline.core.record import Interval
from pipeline.errors import InputError
from pipeline.exact import Number, brief
from pipeline.orbits.folding import Folding, Pairing, PrefixSums, Weighted, fold, prefix_sums, require_room


class Grid(NamedTuple):
    """The multiples of 1/q in [0, 1], and the numbering of the increments between them."""

    q: int

    @property
    def size(self) -> int:
        """The number of atoms."""
        return 3 * self.q

    def before(self, x: Number, side: int = 0) -> int:
        """The number of atoms that add up to π̃(x), or to its limit from the side 1 or -1."""
        if not isinstance(x, Fraction | int) or self.q % x.denominator:
            raise InputError(f"{brief(x)} is not on the grid of the multiples of 1/{brief(self.q)}")
        return 3 * x.numerator * (self.q // x.denominator) + side

    def jump(self, x: Number, side: int) -> int:
        """The atom of the jump on one side of x."""
        return self.before(x, min(side, 0))

    def point(self, jump: int) -> Fraction:
        """The grid point at which the atom of a jump lies."""
        return Fraction((jump + 1) // 3, self.q)

    def inside(self, interval: Interval) -> tuple[int, int]:
        """The range [low, high) of the atoms of an open interval. The first is a rise."""
        return self.before(interval[0], 1), self.before(interval[1], -1)

    def inner_jumps(self, interval: Interval) -> range:
        """The two jumps at the first grid point inside an affine interval. Its other jumps are copies of these."""
        low, high = self.inside(interval)
        return range(low + 1, min(low + 3, high))

    def boundaries(self, folding: Folding, marked: Iterable[int]) -> set[int]:
        """The k for which k/q is an end of a range of roots, or of the subinterval of a marked root.

        At any other root, the neighbouring atoms are unmarked roots too.
        """
        ends = {(end + 1) // 3 for each in folding.roots(self.size) for end in each}
        return ends.union(atom // 3 + side for atom in marked for side in (0, 1))


class Isometry(Protocol):
    """What this package reads of a move: a "translation" x ↦ x + offset or a "reflection" x ↦ offset − x."""

    @property
    def kind(self) -> str: ...
    @property
    def offset(self) -> Number: ...
    @property
    def domain(self) -> Interval: ...


def folding_of(
    grid: Grid,
    moves: Iterable[Isometry],
    affine: Iterable[Interval],
    progress: Callable[[int, int], object] | None = None,
) -> Folding:
    """The orbits of the atoms under the moves. In an `affine` interval, each subinterval is paired with the next."""
    pairings = [
        Pairing(*grid.inside(move.domain), 1 if move.kind == "translation" else -1, grid.before(move.offset))
        for move in moves
    ]
    return fold(pairings + [Pairing(low, high - 3, 1, 3) for low, high in map(grid.inside, affine)], progress)


class Increments(NamedTuple):
    """A function given by its increment at each root that has one (`at_root`), and the prefix `sums` of all."""

    folding: Folding
    at_root: dict[int, Any]
    sums: PrefixSums


def increments(
    grid: Grid,
    moves: Iterable[Isometry],
    rises: Sequence[tuple[Interval, Any]],
    jumps: Iterable[tuple[Number, int, Any]],
    zero: Any,
    length: int = 1,
) -> Increments:
    """The function whose increments are constant on the orbits of the moves, and 0 where none is given.

    `rises` holds affine intervals, each with the rise across one of its subintervals. `jumps` holds triples (point,
    side, amount). The amounts are numbers, or vectors of the given `length`.
    """
    folding = folding_of(grid, moves, (interval for interval, _ in rises))
    require_room(folding.folds, length)
    given = [(grid.before(a, 1), rise) for (a, _), rise in rises]
    given += [(atom, zero) for interval, _ in rises for atom in grid.inner_jumps(interval)]
    given += [(grid.jump(x, side), amount) for x, side, amount in jumps]
    at_root: dict[int, Any] = {}
    for atom, amount in given:
        if at_root.setdefault(folding.root(atom), amount) != amount:
            raise InputError("the moves carry one slope or jump onto a different one")
    weights = (Weighted(root, root + 1, amount) for root, amount in at_root.items() if amount != zero)
    return Increments(folding, at_root, prefix_sums(folding, weights, zero))
