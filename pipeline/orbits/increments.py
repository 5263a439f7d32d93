"""A function on a grid whose increments are constant on orbits. `atoms` has the encoding."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpz_mat

from pipeline.core.record import Interval
from pipeline.errors import InputError
from pipeline.exact import Number
from pipeline.orbits.folding import Folding, Pairing, Tally, Weighted, fold, require_room, tally
from pipeline.orbits.grid import Grid
from pipeline.stages.components.record import Move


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
