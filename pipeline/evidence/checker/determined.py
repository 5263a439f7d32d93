"""Extreme, second half: the slopes and jumps of a perturbation are all 0."""

from bisect import bisect_right
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from pipeline.documents.nodes import Node
from pipeline.evidence.checker.covered import Knowledge
from pipeline.evidence.checker.function import Function, check, read_cone
from pipeline.exact import Number

_ZERO, _ONE = Fraction(0), Fraction(1)


class Unknowns:
    """The certificate's unknowns, checked to describe every perturbation that the steps leave possible."""

    def __init__(self, knowledge: Knowledge, node: Node) -> None:
        self.slopes = [unknown.each("intervals", Node.interval) for unknown in node if "point" not in unknown]
        self.jumps = [(u["point"].number(), u["side"].one_of(1, -1)) for u in node if "point" in u]
        self.count = len(self.slopes) + len(self.jumps)
        for intervals in self.slopes:
            classes = {id(knowledge.class_of(interval)) for interval in intervals}
            check(len(classes) == 1, "intervals share a slope that no step has connected")
        ends = [x for interval in sorted(i for intervals in self.slopes for i in intervals) for x in interval]
        check([0, *ends[1::2]] == [*ends[::2], 1], "the intervals of the slopes do not fill [0, 1] once")
        # For each interval from left to right: its start, its slope, and the length of each slope before it.
        self.pieces: list[tuple[Number, int, list[Number]]] = []
        lengths: list[Number] = [_ZERO] * len(self.slopes)
        for (a, b), k in sorted((interval, k) for k, intervals in enumerate(self.slopes) for interval in intervals):
            self.pieces.append((a, k, lengths.copy()))
            lengths[k] += b - a
        pi, listed = knowledge.pi, set(self.jumps)
        for x, side in zip(ends, [1, -1] * len(ends)):
            # π̃ inherits one-sided continuity from π, unless π jumps on both sides of 0.
            may_jump = pi.jumps_on_both_sides_of_0 or pi.limits(x)[side] != pi.limits(x)[0]
            check((x, side) in listed or not may_jump, f"it assumes continuity at {x}, where a perturbation may jump")

    def at(self, x: Number, side: int) -> list[Number]:
        """The coefficients of π̃(x), or of a limit, for x in [0, 1]. They start from π̃(0) = 0."""
        start, k, before = self.pieces[bisect_right(self.pieces, x, key=lambda piece: piece[0]) - 1]
        passed = [_ONE if (x, side) >= (point, max(own, 0)) else _ZERO for point, own in self.jumps]
        return [*before[:k], before[k] + x - start, *before[k + 1 :], *passed]


def equation_row(pi: Function, f: Number, unknowns: Unknowns, equation: Node) -> list[Number]:
    x, cone = equation["x"].number(), read_cone(equation["cone"])
    if "y" in equation:
        y = equation["y"].number()
        check(pi.slack(x, y, cone) == 0, f"the function is not additive at ({x}, {y})")
        a, b, c = (unknowns.at(t % 1 or Fraction(side < 0), side) for t, side in zip((x, y, x + y), cone))
        row = [v if u is w else u + v - w for u, v, w in zip(a, b, c)]
    else:
        check(x in (f, 1), "a perturbation need vanish only at f and 1")
        row = unknowns.at(x, 0)
    check(tuple(row) == equation["coefficients"].numbers(), "its coefficients are not those of its vertex")
    return row


def rank(rows: list[list[Any]]) -> int:
    """By Gaussian elimination, from the right, where the entries are small. FLINT does it for rationals."""
    if rows and all(isinstance(entry, Fraction) for row in rows for entry in row):
        return int(fmpq_mat([[fmpq(entry.numerator, entry.denominator) for entry in row] for row in rows]).rank())
    pivots: dict[int, list[Number]] = {}
    for row in rows:
        for column in reversed(range(len(row))):
            factor = row[column]
            if factor and column not in pivots:
                pivots[column] = [entry / factor for entry in row[:column]]
                break
            if factor:
                row = [entry - factor * other if other else entry for entry, other in zip(row, pivots[column])]
    return len(pivots)
