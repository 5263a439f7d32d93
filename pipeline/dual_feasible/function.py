"""The record of a piecewise linear function on [0, 1], which need not be periodic and may be dual-feasible."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, Self

import numpy as np

from pipeline.core.pclass import assemble
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, brief
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.functions.piecewise import Piecewise
from pipeline.functions.requirements import checked_name, checked_table, require_only_given_fields_edited


class DualFeasibleFunction(Piecewise):
    """A function φ on [0, 1] that is affine between its `breakpoints`. `analyze` tells whether it is maximal.

    `triples[i]` holds the value, the right limit and the left limit at the i-th breakpoint; the limits from
    outside [0, 1] repeat the value. Such functions add, subtract and scale, also with a verdict's perturbation.

    >>> phi = DualFeasibleFunction([0, "1/2", 1], [(0, 0, 0), ("1/2", 1, 0), (1, 1, 1)])
    >>> print(phi("1/3"), phi("1/2"), phi(1))
    0 1/2 1
    """

    __model__ = "pipeline.dual_feasible.model:DUAL_FEASIBLE"

    def __new__(cls, breakpoints: Any, triples: Any, name: str | None = None, **edit: Any) -> Self:
        require_only_given_fields_edited(cls, edit, derived="slopes")
        return cls._of(*checked_table(breakpoints, triples), checked_name(name))

    @classmethod
    def _of(cls, xs: Sequence[Number], rows: Sequence[Sequence[Number]], name: str | None = None) -> Self:
        first, *inner, last = rows
        triples = ((first[0], first[1], first[0]), *map(tuple, inner), (last[0], last[0], last[2]))
        slopes = tuple((b[2] - a[1]) / (y - x) for x, y, a, b in zip(xs, xs[1:], triples, triples[1:]))
        return assemble(cls, breakpoints=tuple(xs), triples=triples, slopes=slopes, name=name)

    @property
    def f(self) -> None:
        """Always None, since such a function has no right-hand side to declare."""

    def _reduced(self, x: Number) -> Number:
        if not 0 <= x <= 1:
            raise InputError(f"a dual-feasible function is defined on [0, 1], and not at {brief(x)}")
        return x

    def _periods(self, points: Array, error: Array) -> Array:
        if (outside := (points < 0) | (points > 1 + error)).any():
            raise InputError(f"a dual-feasible function is defined on [0, 1], and not at {points[outside].flat[0]}")
        return np.zeros_like(points)

    def __add__(self, other: Self | PiecewiseLinearFunction) -> Self:
        if isinstance(other, PiecewiseLinearFunction):
            other = self._of(other.breakpoints, other.triples)
        return super().__add__(other)

    __radd__ = __add__

    def _combined(self, other: Self, operation: Callable[[Number, Number], Number]) -> Self:
        xs = [x for x, _ in groupby(sorted(self.breakpoints + other.breakpoints))]
        return self._of(xs, [tuple(map(operation, self.limits(x), other.limits(x))) for x in xs]).merged()


def require_dual_feasible(function: object) -> DualFeasibleFunction:
    """The function, if it is a `DualFeasibleFunction`. Otherwise it raises `InputError`."""
    if not isinstance(function, DualFeasibleFunction):
        hint = "; from_group_function makes one of it" if isinstance(function, PiecewiseLinearFunction) else ""
        raise InputError(f"expected a DualFeasibleFunction, not {excerpt(function)}{hint}")
    return function
