"""Choosing independent equations from a great many, without building each.

Modulo a prime, take a pseudo-random solution of the equations chosen so far. A corner where it is not
additive is certainly independent of them, and testing a corner costs three evaluations. Missing an
independent corner has a chance of about 2⁻⁶⁰, and cannot give a wrong verdict: `solve` tests exactly that
a solution is an effective perturbation.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from operator import add, sub
from typing import Any

from flint import nmod_mat

from pipeline.exact.lattice import Lattice
from pipeline.records.cells import Cone
from pipeline.stages.components.moves import Span

# Coded x, y and a cone. Where y is None, the equation is π̃(x) = 0.
Corner = tuple[int, int | None, Cone]
_SEED = 1_181_783_497_276_652_981
_STRIDE = 16  # g is tabulated at every 16th node, which keeps the table small


class Basis:
    """g on coded points: a length for each class of spans, then 0 or 1 for each jump (point, side)."""

    def __init__(self, lattice: Lattice, classes: list[list[Span]], jumps: list[tuple[int, int]]) -> None:
        self.one, self.slopes, self.jumps = lattice.one, len(classes), jumps
        self.prime, self.residue = lattice.reduction([])
        self.size = len(classes) + len(jumps)
        self.pieces = sorted((a, b, k) for k, spans in enumerate(classes) for a, b in spans)
        self.nodes = [a for a, _, _ in self.pieces]
        self._jumps_passed_at = [(point, max(side, 0)) for point, side in jumps]
        self._table, lengths = [], [0] * len(classes)
        for i, (a, b, k) in enumerate(self.pieces):
            if i % _STRIDE == 0:
                self._table.append(lengths.copy())
            lengths[k] += b - a

    def row(self, corner: Corner) -> list[int]:
        x, y, (a, b, c) = corner
        if y is None:
            return self._at(x, 0)
        return list(map(sub, map(add, self._periodic(x, a), self._periodic(y, b)), self._periodic(x + y, c)))

    def _periodic(self, x: int, side: int) -> list[int]:
        x -= self.one * (x >= self.one)
        return self._at(self.one if x == 0 and side < 0 else x, side)

    def _at(self, x: int, side: int) -> list[int]:
        last = bisect_right(self.nodes, x) - 1
        row = self._table[last // _STRIDE].copy()
        for a, b, k in self.pieces[last - last % _STRIDE : last + 1]:
            row[k] += min(b, x) - a
        passed = bisect_right(self._jumps_passed_at, (x, side))
        return row + [1] * passed + [0] * (len(self.jumps) - passed)

    def independent(self, anchors: list[Corner], corners: Iterator[Corner]) -> list[tuple[Corner, list[int]]]:
        """Independent equations that span those of the anchors and of all the corners."""
        settled: list[tuple[Corner, list[int]]] = []
        recent: list[tuple[Corner, list[int]]] = []
        batch, kernel = anchors, None  # the columns of the kernel span the solutions of the settled equations
        while batch:
            recent += [(corner, self.row(corner)) for corner in batch]
            matrix = nmod_mat(
                [[*map(self.residue, r[: self.slopes]), *r[self.slopes :]] for _, r in recent], self.prime
            )
            matrix = matrix if kernel is None else matrix * kernel
            recent = [recent[i] for i in _pivot_rows(matrix)]
            width, missing = matrix.ncols(), matrix.ncols() - len(recent)
            if not missing:
                break
            solutions = matrix.nullspace()[0]
            weights = accumulate([_SEED + missing] * width, lambda a, b: (a * a + b) % self.prime)
            solution = solutions * nmod_mat(width, 1, list(weights), self.prime)
            values = list(map(int, (solution if kernel is None else kernel * solution).entries()))
            batch = self._violated(values, corners, missing + missing // 4 + 1)
            if batch and 2 * missing <= width:  # going on within the few solutions left repays the products
                solutions = solutions * _first_columns(width, missing, self.prime)
                settled, recent, kernel = settled + recent, [], solutions if kernel is None else kernel * solutions
        return settled + recent

    def _violated(self, values: list[int], corners: Iterator[Corner], wanted: int) -> list[Corner]:
        """The next corners where g · values is not additive, by distinct amounts."""
        prime, residue, one, nodes = self.prime, self.residue, self.one, self.nodes
        limits, slopes = self._limits(values), [values[k] for _, _, k in self.pieces]

        def at(x: int, side: int) -> int:
            i = bisect_right(nodes, x) - 1
            return limits[i][side] if nodes[i] == x else limits[i][1] + slopes[i] * residue(x - nodes[i])

        found: dict[int, Corner] = {}
        for corner in corners:
            x, y, (a, b, c) = corner
            assert y is not None
            error = (at(x, a) + at(y, b) - at(x + y if x + y < one else x + y - one, c)) % prime
            if error:
                found.setdefault(min(error, prime - error), corner)
                if len(found) == wanted:
                    break
        return list(found.values())

    def _limits(self, values: list[int]) -> list[list[int]]:
        """The value, the right limit and the left limit of g · values at each node, modulo the prime."""
        jumps = dict(zip(self.jumps, values[self.slopes :]))
        limits, value, left = [], 0, 0
        for a, b, k in self.pieces:
            right = value + jumps.get((a, 1), 0)
            limits.append([value, right, left])
            left = (right + values[k] * self.residue(b - a)) % self.prime
            value = left + jumps.get((b, -1), 0)
        limits[0][2] = left
        return limits


def _pivot_rows(matrix: Any) -> Iterator[int]:
    """The rows that earlier ones do not span."""
    echelon, rank = matrix.transpose().rref()
    column = 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        yield column


def _first_columns(size: int, count: int, prime: int) -> Any:
    """Multiplying by this keeps the first columns of a matrix. FLINT has no slices."""
    matrix = nmod_mat(size, count, prime)
    for i in range(count):
        matrix[i, i] = 1
    return matrix
