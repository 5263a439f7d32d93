"""Choosing independent equations from a great many, without building each.

Modulo a prime, take a pseudo-random solution of the equations chosen so far. A corner where it is not
additive is certainly independent of them, and testing a corner costs three evaluations. Missing an
independent corner has a chance of about 2⁻⁶⁰, and cannot give a wrong verdict: `solve` tests exactly that
a solution is an effective perturbation.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from flint import nmod_mat

from pipeline.exact.lattice import Lattice
from pipeline.exact.linear import independent_rows
from pipeline.records.cells import Cone
from pipeline.stages._arrows import Span

# Coded x, y and a cone. Where y is None, the equation is π̃(x) = 0.
Corner = tuple[int, int | None, Cone]
_SEED = 1_181_783_497_276_652_981


class Basis:
    """g on coded points: a length for each class of spans, then 0 or 1 for each jump (point, side)."""

    def __init__(self, lattice: Lattice, classes: list[list[Span]], jumps: list[tuple[int, int]]) -> None:
        self.one, self.classes, self.jumps = lattice.one, classes, jumps
        self.prime, self.residue = lattice.reduction()
        self.size = len(classes) + len(jumps)
        self._lengths = [
            ([a for a, _ in spans], list(accumulate((b - a for a, b in spans), initial=0))) for spans in classes
        ]
        self._jumps_passed_at = [(point, max(side, 0)) for point, side in jumps]

    def row(self, corner: Corner) -> list[int]:
        x, y, (a, b, c) = corner
        if y is None:
            return self._at(x, 0)
        terms = self._at(*self._wrap(x, a)), self._at(*self._wrap(y, b)), self._at(*self._wrap(x + y, c))
        return [u + v - w for u, v, w in zip(*terms)]

    def _wrap(self, x: int, side: int) -> tuple[int, int]:
        x -= self.one * (x >= self.one)
        return (self.one if x == 0 and side < 0 else x), side

    def _at(self, x: int, side: int) -> list[int]:
        row = []
        for lows, totals in self._lengths:
            i = bisect_right(lows, x)
            row.append(i and min(totals[i], totals[i - 1] + x - lows[i - 1]))
        passed = bisect_right(self._jumps_passed_at, (x, side))
        return row + [1] * passed + [0] * (len(self.jumps) - passed)

    def independent(self, anchors: list[Corner], corners: Iterator[Corner]) -> list[tuple[Corner, list[int]]]:
        """The earliest independent equations that span those of all the corners."""
        slopes, batch = len(self.classes), anchors
        chosen: list[tuple[Corner, list[int], list[int]]] = []
        while batch:
            for corner in batch:
                row = self.row(corner)
                chosen.append((corner, row, [*map(self.residue, row[:slopes]), *row[slopes:]]))
            chosen = [chosen[i] for i in independent_rows([reduced for _, _, reduced in chosen], self.prime)]
            missing = self.size - len(chosen)
            batch = self._violated([reduced for _, _, reduced in chosen], corners, missing) if missing else []
        return [(corner, row) for corner, row, _ in chosen]

    def _violated(self, rows: list[list[int]], corners: Iterator[Corner], wanted: int) -> list[Corner]:
        """The next corners that a solution of the rows violates, by distinct amounts."""
        prime, residue, one = self.prime, self.residue, self.one
        weights = accumulate([_SEED + len(rows)] * self.size, lambda a, b: (a * a + b) % prime)
        solution = nmod_mat(rows, prime).nullspace()[0] * nmod_mat(self.size, 1, list(weights), prime)
        nodes, limits, slopes = self._tabulate([int(value) for value in solution.entries()])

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
                if len(found) > wanted + wanted // 2:
                    break
        return list(found.values())

    def _tabulate(self, values: list[int]) -> tuple[list[int], list[list[int]], list[int]]:
        """The breakpoints, limits and slopes of g · values, modulo the prime."""
        jumps = dict(zip(self.jumps, values[len(self.classes) :]))
        pieces = sorted((span, slope) for spans, slope in zip(self.classes, values) for span in spans)
        limits, value, left = [], 0, 0
        for (a, b), slope in pieces:
            right = value + jumps.get((a, 1), 0)
            limits.append([value, right, left])
            left = (right + slope * self.residue(b - a)) % self.prime
            value = left + jumps.get((b, -1), 0)
        limits[0][2] = left
        return [span[0] for span, _ in pieces], limits, [slope for _, slope in pieces]
