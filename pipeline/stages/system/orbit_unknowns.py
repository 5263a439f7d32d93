"""The symbolic perturbation of a covering whose copies are counted, and not listed."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpz_mat

from pipeline import limits
from pipeline.core.record import Interval, required, sequence
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, to_numbers
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.orbits.copies import size_of
from pipeline.orbits.folding import Tally
from pipeline.orbits.grid import Grid
from pipeline.orbits.increments import increments
from pipeline.stages.components.record import Move
from pipeline.stages.system.orbit_perturbation import OrbitPerturbation
from pipeline.stages.system.record import SymbolicPerturbation


class OrbitUnknowns(SymbolicPerturbation):
    """A g in which each unknown recurs along the `moves`: a jump stands for the equal jumps at all copies of its point.

    The cells of the k-th slope are the copies of the cells of `seeds[k]`, on the multiples of 1/`grid`.
    """

    grid: int = required()
    moves: tuple[Move, ...] = sequence()
    seeds: tuple[tuple[Interval, ...], ...] = sequence()

    def _at(self, x: Number, side: int) -> list[Number]:
        counts, first, t = atom_counts(self), 3 * int(x * self.grid // 1), x * self.grid % 1
        before = coefficients_of(self, counts.below(first + (1 if t else side)))
        after = coefficients_of(self, counts.below(first + 2)) if t else before
        return [a + t * (b - a) for a, b in zip(before, after)]

    def expression(self) -> Any:
        limits.require_few_breakpoints(sum(size_of(unknown.intervals) for unknown in self.unknowns))
        return super().expression()

    def substitute(self, values: Iterable[NumberLike]) -> PiecewiseLinearFunction:
        return self.compact(values).explicit()

    def compact(self, values: Iterable[NumberLike]) -> OrbitPerturbation:
        """What `substitute` gives, without listing its pieces."""
        given = to_numbers(values, "the values of the unknowns")
        if len(given) != len(self.unknowns):
            raise InputError(f"there are {len(self.unknowns)} unknowns but {len(given)} values")
        slopes = sorted((interval, value) for seeds, value in zip(self.seeds, given) for interval in seeds)
        jumps = [(u.point, u.side, value) for u, value in zip(self.unknowns, given) if u.point is not None and value]
        return OrbitPerturbation(grid=self.grid, moves=self.moves, slopes=slopes, jumps=jumps)


@lru_cache(maxsize=2)  # a record has no room for what follows from its fields
def atom_counts(g: OrbitUnknowns) -> Tally:
    """How many atoms each unknown has below a point, as a matrix of one row."""
    size = len(g.unknowns)
    limits.require_at_most(size * size, limits.MATRIX_ENTRIES, "the entries of a matrix")
    units = [fmpz_mat(1, size) for _ in range(size)]
    for k, unit in enumerate(units):
        unit[0, k] = 1
    rises = [(interval, unit) for seeds, unit in zip(g.seeds, units) for interval in seeds]
    jumps = [(u.point, u.side or 0, unit) for u, unit in zip(g.unknowns, units) if u.point is not None]
    return increments(Grid(g.grid), g.moves, rises, jumps, fmpz_mat(1, size)).sums


def coefficients_of(g: OrbitUnknowns, counts: fmpz_mat) -> list[Number]:
    """The coefficients of the unknowns in a sum of atoms: a length for each slope, and a count for each jump."""
    return [Fraction(int(count), g.grid if k < len(g.seeds) else 1) for k, count in enumerate(counts.entries())]
