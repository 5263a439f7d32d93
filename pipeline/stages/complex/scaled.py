"""A piecewise linear function on integer arrays, for evaluating it at many points at once."""

from collections.abc import Iterable
from functools import reduce
from operator import add, mul

import numpy as np

from pipeline.exact import Number
from pipeline.exact.lattice import lattice_of
from pipeline.records.cells import Array
from pipeline.records.function import PiecewiseLinearFunction


def integer_type(largest: int) -> type:
    """int64 if four numbers of this size add up without overflow; else Python's own integers."""
    return np.int64 if largest < 2**61 else object


def slope_classes(function: PiecewiseLinearFunction) -> tuple[list[Number], list[int]]:
    """The distinct slopes, and for each piece the position of its slope among them."""
    positions: dict[Number, int] = {}
    classes = [positions.setdefault(slope, len(positions)) for slope in function.slopes]
    return list(positions), classes


class Scaled:
    """Points are coded on the lattice `axis`, and values on the lattice `values`.

    No sum here has more than three terms, and no term exceeds twice the largest value or twice the
    period: a slope is only ever multiplied by a distance within its own piece.
    """

    def __init__(self, function: PiecewiseLinearFunction, points: Iterable[Number] = ()) -> None:
        self.n = n = len(function.slopes)
        self.axis = axis = lattice_of([*function.breakpoints, *points])
        xs = axis.encode(function.breakpoints[:-1])
        # The breakpoints of two periods, which is where x + y lies.
        self.xs: Array = np.array(xs + [x + axis.one for x in xs], integer_type(axis.one))

        self.is_continuous = function.is_continuous()
        triples = function.triples[:-1]
        limits = [t[0] for t in triples] if self.is_continuous else [v for t in triples for v in t]
        slopes, classes = slope_classes(function)
        units = axis.units()
        steps = [slope * unit for unit in units for slope in slopes]
        self.values = lattice_of(limits + steps, headroom=axis.width)
        codes = self.values.encode(limits)
        self.largest = max(-min(codes), max(codes), self.values.one)
        kind = integer_type(self.largest) if axis.is_rational else object
        # One column for a continuous function; else the value, the right limit and the left limit.
        self.limits: Array = np.array(codes, kind).reshape(n, -1)
        self._steps: Array = np.array(self.values.encode(steps), kind).reshape(len(units), -1)[:, classes]

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The cell of each point of [0, 2), and the function's limits there."""
        index = self.xs.searchsorted(points, "right") - 1
        offset, piece = points - self.xs[index], index % self.n
        inside = offset != 0
        rise = reduce(add, map(mul, self._steps[:, piece], self.axis.coordinates(offset)))[:, None]
        limits = self.limits[piece]
        if not self.is_continuous:
            limits = np.where(inside[:, None], limits[:, 1:2], limits)
        return 2 * index + inside, limits + rise

    def reflected_sums(self, f: Number) -> tuple[bool, Array]:
        """Whether x ↦ f − x permutes the breakpoints, and π(x) + π(f − x) at each, from each side of x."""
        cells, limits = self.locate(self.axis.encode([f])[0] + self.axis.one - self.xs[: self.n])
        return not (cells & 1).any(), self.limits + (limits if self.is_continuous else limits[:, [0, 2, 1]])
