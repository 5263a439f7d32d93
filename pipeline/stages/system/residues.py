"""A growing set of independent equations, modulo a prime: as dense rows while the unknowns are few, else sparsely.

Invariant: the equations of `corners` are independent modulo the prime, and so they are independent.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from flint import nmod, nmod_mat

from pipeline.exact.lattice import Reduction
from pipeline.stages.system.layout import Corner, Layout
from pipeline.stages.system.variables import Field, InValues

_SEED = 1_181_783_497_276_652_981


class Residues:
    """The `corners` chosen so far. While there are none, every vector is a solution."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        self.layout, self.reduction = layout, reduction
        self.corners: list[Corner] = []

    @property
    def freedom(self) -> int:
        return self.layout.size - len(self.corners)

    def add(self, corners: list[Corner]) -> None:
        """Choose each that those before it do not imply."""
        raise NotImplementedError

    def solution(self) -> list[int]:
        """The slopes and jumps of a pseudo-random solution."""
        numbers = self._pseudo_random()
        return list(map(int, islice(self._solution(numbers) if self.corners else numbers, self.layout.size)))

    def _solution(self, numbers: Iterator[nmod]) -> Any:
        raise NotImplementedError

    def _pseudo_random(self) -> Iterator[nmod]:
        value = step = nmod(_SEED + len(self.corners), self.reduction.prime)
        while True:
            value = value * value + step
            yield value


class Dense(Residues):
    """Rows in the slopes and jumps, for FLINT."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        super().__init__(layout, reduction)
        self._rows: list[list[int]] = []

    def add(self, corners: list[Corner]) -> None:
        rows, slopes = list(map(self.layout.row, corners)), self.layout.slopes
        if not self.layout.lattice.is_rational:  # FLINT reduces the codes of rationals itself
            rows = [[*map(self.reduction.residue, row[:slopes]), *row[slopes:]] for row in rows]
        corners, rows = self.corners + corners, self._rows + rows
        echelon, rank = nmod_mat(rows, self.reduction.prime).transpose().rref()
        pivots, column = [], 0
        for row in range(rank):
            while not echelon[row, column]:
                column += 1
            pivots.append(column)
        self.corners, self._rows = [corners[k] for k in pivots], [rows[k] for k in pivots]

    def _solution(self, numbers: Iterator[nmod]) -> Any:
        size, prime = self.layout.size, self.reduction.prime
        solutions = nmod_mat(self._rows, prime).nullspace()[0]
        return (solutions * nmod_mat(size, 1, list(islice(numbers, size)), prime)).entries()


class Sparse(Residues):
    """Forms in the values of π̃."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        super().__init__(layout, reduction)
        prime, residue = reduction
        self._variables = InValues(layout, Field(nmod(1, prime), lambda code: nmod(residue(code), prime)))

    def add(self, corners: list[Corner]) -> None:
        for corner in corners:
            if self.freedom and self._variables.elimination.add(self._variables.terms(corner)):
                self.corners.append(corner)

    def _solution(self, numbers: Iterator[nmod]) -> Any:
        zero = nmod(0, self.reduction.prime)
        values = self._variables.elimination.solution(numbers, zero)
        return (sum([factor * values[k] for k, factor in terms], zero) for terms in self._variables.unknowns())
