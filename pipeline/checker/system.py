"""The second half of a proof of extremality: the slopes and jumps of every effective perturbation π̃ are 0.

Lemma. Suppose that covered intervals fill [0, 1], but for their ends. Since π̃(0) = 0, the value π̃(x) is the sum of
each slope times the length of its intervals to the left of x, and of the jumps to the left of x. So each additivity of
π̃ is a homogeneous linear equation in the slopes and jumps. If the rank of these equations is the number of unknowns,
then π̃ = 0.

The certificate names the unknowns, and the vertex of each equation. The checker derives the coefficients, and computes
the rank by sparse Gaussian elimination.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import accumulate, pairwise, starmap
from typing import Any, NamedTuple

import numpy as np
lazy import flint

from pipeline import limits
from pipeline.checker.coding import Uncoded, array, coded
from pipeline.checker.covering import ProofState
from pipeline.checker.function import Cone, Function, Interval, read_cone
from pipeline.checker.rejection import check
from pipeline.exact import Number
from pipeline.exact.nodes import Node

type SparseRow = dict[int, Number]  # a row of the matrix: its coefficients that are not 0, by column
type Jump = tuple[Number, int]  # a point and a side


class Equation(NamedTuple):
    """The equation Δπ̃(x, y) = 0 in a cone. If y is None, it is π̃(x) = 0, on the first side of the cone."""

    x: Number
    y: Number | None
    cone: Cone

    def terms(self, pi: Function) -> list[tuple[int, Number, int]]:
        """The sign, the point of [0, 1] and the side of each value of π̃ that occurs in the equation."""
        if self.y is None:
            return [(1, self.x, self.cone[0])]
        points = (self.x, self.y, self.x + self.y)
        return [(sign, pi.wrapped(t, side), side) for sign, t, side in zip((1, 1, -1), points, self.cone)]


def check_unknowns(state: ProofState, slopes: Sequence[Sequence[Interval]], jumps: Sequence[Jump]) -> None:
    """Require that these slopes and jumps describe every perturbation that the steps leave possible."""
    for intervals in slopes:
        check(len(set(map(state.class_of, intervals))) == 1, "intervals share a slope that no step has connected")
    ends = [x for interval in sorted(i for intervals in slopes for i in intervals) for x in interval]
    check([0, *ends[1::2]] == [*ends[::2], state.pi.period], "the intervals of the slopes do not fill [0, 1] once")
    listed = set(jumps)
    for x, side in zip(ends, [1, -1] * len(ends)):
        is_allowed_for = not state.may_jump(x, side) or (x, side) in listed
        check(is_allowed_for, "it assumes continuity at {}, where a perturbation may jump", x)


def check_equation(state: ProofState, f: Number, equation: Equation) -> None:
    """Require that every effective perturbation satisfies the equation."""
    x, y, cone = equation
    if y is None:
        check(state.pi.is_pinned(x, cone[0], f), "a perturbation need not vanish at {}", x)
    else:
        check(state.is_additive_at(x, y, cone), "the function is not additive at ({}, {})", x, y)


class Unknowns:
    """The columns of the system: first the slopes, each with its intervals, and then the jumps from left to right.

    In a row, the column of a jump stands for the sum of all jumps up to and including that one. This change of
    variables keeps the rank, and makes the rows sparse.
    """

    def __init__(self, pi: Function, slopes: Sequence[Sequence[Interval]], jumps: Sequence[Jump]) -> None:
        self.pi, self.count = pi, len(slopes) + len(jumps)
        ends = array([x for intervals in slopes for interval in intervals for x in interval])
        self._lows, self._highs = ends[::2].copy(), ends[1::2].copy()
        self._firsts = np.array([0, *accumulate(map(len, slopes[:-1]))])
        self._passed_from = [(x, max(side, 0)) for x, side in jumps]  # the value at x includes its left jump
        check(all(a < b for a, b in pairwise(self._passed_from)), "the jumps are not listed from left to right")
        self._size = 0

    def row(self, equation: Equation) -> SparseRow:
        """The coefficients of an equation in these columns."""
        lengths: Any = 0
        jumps: dict[int, int] = defaultdict(int)
        for sign, x, side in equation.terms(self.pi):
            point = np.array([x], self._lows.dtype)
            lengths = lengths + sign * (np.minimum(np.maximum(point, self._lows), self._highs) - self._lows)
            if passed := bisect_right(self._passed_from, (x, side)):
                jumps[len(self._firsts) + passed - 1] += sign
        lengths = np.add.reduceat(lengths, self._firsts)
        row = {k: self.pi.coding.decode(lengths.item(k)) for k in np.flatnonzero(lengths).tolist()}
        self._size += len(row)
        require_matrix_size(self._size)
        return row | {k: Fraction(count) for k, count in jumps.items() if count}

    def coefficients(self, row: SparseRow) -> tuple[Number | int, ...]:
        """Undo the change of variables: the coefficient of each slope and each single jump, as in a certificate."""
        dense = [row.get(k, 0) for k in range(self.count)]
        for k in range(self.count - 2, len(self._firsts) - 1, -1):
            dense[k] = dense[k] + dense[k + 1] if dense[k] else dense[k + 1]
        return tuple(dense)


def read_unknowns(node: Node) -> tuple[list[tuple[Interval, ...]], list[Jump]]:
    """The intervals of each slope, and the point and the side of each jump."""
    slopes = [
        tuple(starmap(Interval, unknown.optional("intervals", Node.pairs) or ()))
        for unknown in node
        if "point" not in unknown
    ]
    return slopes, [(u["point"].number(), u["side"].one_of(1, -1)) for u in node if "point" in u]


def read_equation(node: Node) -> Equation:
    return Equation(node["x"].number(), node.optional("y", Node.number), read_cone(node["cone"]))


_SHORT = 20  # on rows with more entries than this, FLINT's dense elimination is faster


def rank(rows: Sequence[SparseRow]) -> int:
    """The rank of a matrix, computed modulo a prime if that is conclusive, and otherwise over the field itself.

    Lemma. A minor that is not 0 modulo a prime is not 0. So if the rank modulo a prime is the number of rows, or the
    number of columns that are not 0, then it is the true rank.
    """
    coding, codes = coded([entry for row in rows for entry in row.values()])
    if len(codes) > _SHORT and not isinstance(coding, Uncoded):
        prime, residue = coding.reduction(codes[codes != 0].tolist())
        entries = (flint.nmod(residue(code), prime) for code in codes.tolist())
        found, rest = _eliminate([dict(zip(row, entries)) for row in rows], _SHORT)
        columns = set().union(*rest)
        require_matrix_size(len(rest) * len(columns))
        if rest:
            found += flint.nmod_mat([[int(row.get(k, 0)) for k in columns] for row in rest], prime).rank()
        if found == min(len(rows), len(set().union(*rows))):
            return found
    return _eliminate(rows, limits.MATRIX_ENTRIES)[0]


def _eliminate(given: Sequence[dict[int, Any]], longest: int) -> tuple[int, list[dict[int, Any]]]:
    """Pivot in a shortest row, on its sparsest column, until each row left has more than `longest` entries.

    Return the number of pivots, and the rows that are left.
    """
    rows = {i: {k: entry for k, entry in row.items() if entry != 0} for i, row in enumerate(given)}
    rows_of_column: dict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for k in row:
            rows_of_column[k].add(i)
    queue = [(len(row), i) for i, row in rows.items()]
    heapify(queue)
    pivots, size = 0, sum(map(len, rows.values()))
    while queue and queue[0][0] <= longest:
        length, i = heappop(queue)
        if not length or len(rows.get(i, ())) != length:  # the row is 0, was a pivot row, or has changed
            continue
        row = rows.pop(i)
        for k in row:
            rows_of_column[k].remove(i)
        column = min(row, key=lambda k: len(rows_of_column[k]))
        for j in list(rows_of_column[column]):
            other, factor = rows[j], rows[j][column] / row[column]
            size -= len(other)
            for k, entry in row.items():
                other[k] = other.get(k, 0) - factor * entry
                rows_of_column[k].add(j)
                if other[k] == 0:
                    del other[k]
                    rows_of_column[k].remove(j)
            size += len(other)
            heappush(queue, (len(other), j))
        pivots += 1
        require_matrix_size(size)
    return pivots, [row for row in rows.values() if row]


def require_matrix_size(entries: int) -> None:
    """Raise `LimitError` if a matrix with so many entries is past the limit."""
    limits.require_at_most(entries, limits.MATRIX_ENTRIES, "the entries of a matrix")


def combination(terms: Sequence[tuple[Number, SparseRow]]) -> SparseRow:
    """The sum of factor · row over the terms."""
    total: SparseRow = {}
    for factor, row in terms:
        for k, entry in row.items():
            total[k] = total.get(k, 0) + factor * entry
    return {k: entry for k, entry in total.items() if entry != 0}
