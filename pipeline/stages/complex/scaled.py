"""A piecewise linear function in integer arithmetic, for evaluating it exactly at many points at once.

The *code* of a number is the integer that stands for it on a `Lattice`; for a fraction it is the numerator over a
common denominator. Points are coded on one lattice. Values are coded on another, which is fine enough to hold the value
at every coded point. For `gmic(4/5)` the points are fifths and the values quarters:

    points   0, 4            the breakpoints of one period, which is 5
    levels   0, 4            the values there, where 4 is the code of 1
    steps    1, -4           the rise of each piece from one coded point to the next

So π(3/5) = levels[0] + steps[0] · 3 = 3, which is the code of 3/4.

Invariant: no array overflows. A step is only ever multiplied by a distance within its own piece, so the product is a
difference of two levels, at most 2 · `largest`. A value lies between two levels, and a slack has three terms. A point
is below two periods, and is added to at most one more. So every number is below 4 · 2⁶¹ where int64 is used.
"""

from functools import cached_property, reduce
from operator import add, mul
from typing import NamedTuple

import numpy as np

from pipeline.exact import Number
from pipeline.exact.lattice import Array, Code, Lattice, identities, lattice_of
from pipeline.functions.model import GROUP, Model
from pipeline.functions.periodic import PiecewiseLinearFunction

_LARGEST_GRID = 1 << 19


class Located(NamedTuple):
    """For each of some points, its face index, and the limits there in the format of `Scaled.limits`."""

    indices: Array
    limits: Array


class Reflection(NamedTuple):
    """Whether x ↦ f − x `permutes` the breakpoints, and π(x) + π(f − x) at each of them, from each side of x."""

    permutes: bool
    sums: Array


def integer_type(largest: int) -> type:
    """int64 if four numbers of this size add up without overflow, and else `object`, for Python's integers."""
    return np.int64 if largest < 2**61 else object


def slope_classes(function: PiecewiseLinearFunction) -> tuple[list[Number], list[int]]:
    """The distinct slopes, and for each piece the position of its slope among them."""
    positions: dict[object, int] = {}
    classes = [positions.setdefault(key, len(positions)) for key in identities(function.slopes)]
    return list(dict(zip(classes, function.slopes)).values()), classes


class Scaled:
    """A function with n pieces. Its breakpoints are coded on the lattice `axis`, and its values on `values`."""

    def __init__(self, function: PiecewiseLinearFunction, axis: Lattice | None = None, model: Model = GROUP) -> None:
        self.model = model
        self.n = len(function.slopes)
        self.axis = axis = axis or lattice_of(list(function.breakpoints))
        self.points = axis.encode(function.breakpoints[:-1])

        self.is_continuous = function.is_continuous()
        triples = function.triples[:-1]
        limits = [t[0] for t in triples] if self.is_continuous else [v for t in triples for v in t]
        slopes, classes = slope_classes(function)
        steps = [slope * unit for unit in axis.units() for slope in slopes]
        self.values = lattice_of(limits + steps, headroom=axis.width)
        self.levels = self.values.encode(limits)
        self.largest = max(-min(self.levels), max(self.levels), self.values.one)
        codes = self.values.encode(steps)
        # A lattice of irrational numbers has several basis elements, and each gets a list of steps.
        self.steps = [[codes[start + k] for k in classes] for start in range(0, len(codes), len(slopes))]

    @cached_property
    def xs(self) -> Array:
        """The breakpoints of two periods, which is where x + y lies."""
        one = self.axis.one
        return np.array(self.points + [x + one for x in self.points], integer_type(one))

    @cached_property
    def limits(self) -> Array:
        """A row for each breakpoint: the value alone if π is continuous, else with the right and the left limit."""
        kind = integer_type(self.largest) if self.axis.is_rational else object
        return np.array(self.levels, kind).reshape(self.n, -1)

    @cached_property
    def _steps(self) -> Array:
        return np.array(self.steps, self.limits.dtype)

    @cached_property
    def grid(self) -> Located | None:
        """A lookup table of `locate` for every coded point of [0, 2), if those are far fewer than the vertices."""
        size = 2 * self.axis.one
        if size > min(self.n**2 // 8, _LARGEST_GRID) or self.limits.dtype == object:
            return None
        return self._searched(np.arange(size))

    def locate(self, points: Array) -> Located:
        """The face index of each coded point of [0, 2), and the function's limits there."""
        if self.grid is None:
            return self._searched(points)
        return Located(self.grid.indices.take(points), self.grid.limits.take(points, axis=0))

    def _searched(self, points: Array) -> Located:
        """The same as `locate`, by binary search among the breakpoints."""
        index = self.xs.searchsorted(points, "right") - 1
        offset = points - self.xs.take(index)
        inside = offset != 0
        steps = self._steps.take(index, axis=1, mode="wrap")
        rise = reduce(add, map(mul, steps, self.axis.coordinates(offset)))[:, None]
        limits = self.limits.take(index, axis=0, mode="wrap")
        if not self.is_continuous:
            limits = np.where(inside[:, None], limits[:, 1:2], limits)
        return Located((2 * index + inside).astype(np.int32), limits + rise)

    def refined(self, points: list[Code]) -> Scaled:
        """The same function on more breakpoints, which are sorted and include its own."""
        if len(points) == self.n:
            return self
        indices, limits = self._searched(np.array(points, self.xs.dtype))
        finer = object.__new__(Scaled)
        finer.axis, finer.values, finer.largest = self.axis, self.values, self.largest
        finer.model = self.model
        finer.n, finer.points, finer.is_continuous = len(points), points, self.is_continuous
        finer.levels, finer.steps = limits.ravel().tolist(), self._steps.take(indices >> 1, axis=1).tolist()
        return finer

    def reflected_sums(self, f: Number) -> Reflection:
        """The sums π(x) + π(f − x) at the breakpoints, which decide symmetry."""
        f_plus_one: Code = self.axis.encode([f])[0] % self.axis.one + self.axis.one
        indices, limits = self._searched(f_plus_one - self.xs[: self.n])
        sums = self.limits + (limits if self.is_continuous else limits[:, [0, 2, 1]])
        return Reflection(not (indices & 1).any(), sums)


def on_one_complex(
    first: PiecewiseLinearFunction, second: PiecewiseLinearFunction, *points: Number, model: Model = GROUP
) -> tuple[Scaled, Scaled]:
    """Two functions on the union of their breakpoints, coded on a lattice that also holds the `points`."""
    axis = lattice_of([*first.breakpoints, *second.breakpoints, *points])
    a, b = Scaled(first, axis, model), Scaled(second, axis, model)
    common = sorted({*a.points, *b.points})
    return a.refined(common), b.refined(common)
