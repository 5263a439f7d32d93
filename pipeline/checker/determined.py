"""Extreme, second half: the slopes and jumps of a perturbation are all 0.

Lemma. Let covered intervals fill [0, 1]. Then π̃(x) is π̃(0) = 0, plus each slope times the length that it has
before x, plus the jumps before x. So each additivity of π̃ is a linear equation, and if their rank is the
number of unknowns, π̃ is 0.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, starmap
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pipeline import limits
from pipeline.checker.coding import array
from pipeline.checker.covered import Knowledge
from pipeline.checker.function import Cone, Function, read_cone
from pipeline.checker.intervals import Interval
from pipeline.checker.rank import Row
from pipeline.checker.rejection import check
from pipeline.exact import Number
from pipeline.exact.nodes import Node

Jump: TypeAlias = tuple[Number, int]  # a point and a side


class Equation(NamedTuple):
    """Δπ̃(x, y) = 0 in a cone; or, without y, π̃ is 0 at x, or on the first side of the cone."""

    x: Number
    y: Number | None
    cone: Cone

    def terms(self, pi: Function) -> list[tuple[int, Number, int]]:
        """The sign, the point of [0, 1] and the side of each value of π̃."""
        if self.y is None:
            return [(1, self.x, self.cone[0])]
        points = (self.x, self.y, self.x + self.y)
        return [(sign, pi.wrapped(t, side), side) for sign, t, side in zip((1, 1, -1), points, self.cone)]


def check_unknowns(knowledge: Knowledge, slopes: Sequence[Sequence[Interval]], jumps: Sequence[Jump]) -> None:
    """They describe every perturbation that the steps leave possible."""
    for intervals in slopes:
        check(len(set(map(knowledge.class_of, intervals))) == 1, "intervals share a slope that no step has connected")
    ends = [x for interval in sorted(i for intervals in slopes for i in intervals) for x in interval]
    check([0, *ends[1::2]] == [*ends[::2], knowledge.pi.period], "the intervals of the slopes do not fill [0, 1] once")
    listed = set(jumps)
    for x, side in zip(ends, [1, -1] * len(ends)):
        is_allowed_for = not knowledge.may_jump(x, side) or (x, side) in listed
        check(is_allowed_for, "it assumes continuity at {}, where a perturbation may jump", x)


def check_equation(knowledge: Knowledge, f: Number, equation: Equation) -> None:
    """Every perturbation satisfies it."""
    x, y, cone = equation
    if y is None:
        check(knowledge.pi.is_pinned(x, cone[0], f), "a perturbation need not vanish at {}", x)
    else:
        check(knowledge.is_additive_at(x, y, cone), "the function is not additive at ({}, {})", x, y)


class Unknowns:
    """The slopes, each with its intervals, and then the jumps.

    In a row, the column of a jump stands for the sum of all jumps up to it. That keeps the rank, and rows short.
    """

    def __init__(self, pi: Function, slopes: Sequence[Sequence[Interval]], jumps: Sequence[Jump]) -> None:
        self.pi, self.count = pi, len(slopes) + len(jumps)
        ends = array([x for intervals in slopes for interval in intervals for x in interval])
        self._lows, self._highs = ends[::2].copy(), ends[1::2].copy()
        self._firsts = np.array([0, *accumulate(map(len, slopes[:-1]))])
        self._passed_from = [(x, max(side, 0)) for x, side in jumps]  # a jump on the left counts in the value
        check(all(a < b for a, b in pairwise(self._passed_from)), "the jumps are not listed from left to right")
        self._size = 0

    def row(self, equation: Equation) -> Row:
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
        limits.require_at_most(self._size, limits.MATRIX_ENTRIES, "the entries of a matrix")
        return row | {k: Fraction(count) for k, count in jumps.items() if count}

    def coefficients(self, row: Row) -> tuple[Number | int, ...]:
        """Those of each slope and of each single jump."""
        dense = [row.get(k, 0) for k in range(self.count)]
        for k in range(self.count - 2, len(self._firsts) - 1, -1):
            dense[k] = dense[k] + dense[k + 1] if dense[k] else dense[k + 1]
        return tuple(dense)


def read_unknowns(node: Node) -> tuple[list[tuple[Interval, ...]], list[Jump]]:
    slopes = [
        tuple(starmap(Interval, unknown.optional("intervals", Node.pairs) or ()))
        for unknown in node
        if "point" not in unknown
    ]
    return slopes, [(u["point"].number(), u["side"].one_of(1, -1)) for u in node if "point" in u]


def read_equation(node: Node) -> Equation:
    return Equation(node["x"].number(), node.optional("y", Node.number), read_cone(node["cone"]))
