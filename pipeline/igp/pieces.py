"""The intervals and linear functions that a `FastPiecewise` is made of."""

import math
from typing import Any, Self

from pipeline.exact import Number, NumberLike, to_number
from pipeline.functions.piecewise import LinearFunction
from pipeline.paper.pieces import Domain, domain

__all__ = [
    "FastLinearFunction",
    "closed_interval",
    "closed_or_open_or_halfopen_interval",
    "fractional",
    "left_open_interval",
    "open_interval",
    "right_open_interval",
    "singleton_interval",
]


class FastLinearFunction(LinearFunction):
    """x ↦ slope · x + intercept. Such functions add, subtract and scale.

    >>> 2 * FastLinearFunction(5/4, 0) - FastLinearFunction(0, 1)
    <LinearFunction 5/2*x - 1>
    """

    def __new__(cls, slope: NumberLike, intercept: NumberLike, **edit: Any) -> Self:
        return super().__new__(cls, slope=to_number(slope), intercept=to_number(intercept), **edit)

    def __add__(self, other: LinearFunction) -> Self:
        if not isinstance(other, LinearFunction):
            return NotImplemented
        return type(self)(self.slope + other.slope, self.intercept + other.intercept)

    __radd__ = __add__

    def __mul__(self, factor: NumberLike) -> Self:
        return type(self)(self.slope * to_number(factor), self.intercept * to_number(factor))

    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: LinearFunction) -> Self:
        return -(-self + other)


def closed_or_open_or_halfopen_interval(a: NumberLike, b: NumberLike, left_closed: bool, right_closed: bool) -> Domain:
    """The interval from a to b, with the ends that the flags say."""
    return domain((a, b), left_closed, right_closed)


def closed_interval(a: NumberLike, b: NumberLike) -> Domain:
    """[a, b]."""
    return domain((a, b))


def open_interval(a: NumberLike, b: NumberLike) -> Domain:
    """(a, b)."""
    return domain((a, b), left_closed=False, right_closed=False)


def left_open_interval(a: NumberLike, b: NumberLike) -> Domain:
    """(a, b]."""
    return domain((a, b), left_closed=False)


def right_open_interval(a: NumberLike, b: NumberLike) -> Domain:
    """[a, b)."""
    return domain((a, b), right_closed=False)


def singleton_interval(a: NumberLike) -> Domain:
    """{a}."""
    return domain([a])


def fractional(num: NumberLike) -> Number:
    """The nearest number of [0, 1] that differs from `num` by an integer. So a positive integer gives 1.

    >>> print(*map(fractional, [7/5, -1/5, 0, 1, 2, -1]))
    2/5 4/5 0 1 1 0
    """
    x = to_number(num)
    return x - (math.ceil(x) - 1 if x > 0 else math.floor(x))
