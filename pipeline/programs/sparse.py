"""The variables of a program as arrays of integers, and exact linear combinations of them.

A row has thousands of terms, so rationals are held as numerators over one denominator, in NumPy arrays of Python's
integers. Nothing overflows, and no greatest common divisor is taken for a single term. Records show only `Fraction`s.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from pipeline.exact.lattice import Array


def over_one_denominator(numbers: Iterable[Fraction | float]) -> tuple[Array, int]:
    """The numerators of some numbers over their least common denominator. A float has its exact binary value."""
    ratios = [x.as_integer_ratio() for x in numbers]
    denominator = math.lcm(*(q for _, q in ratios))
    return np.array([p * (denominator // q) for p, q in ratios], object), denominator


def to_floats(numerators: Array, denominator: int) -> Array:
    """The nearest floats. A quotient beyond 10³⁰⁰ counts as that."""
    try:
        return (numerators / denominator).astype(float)
    except OverflowError:
        return np.array([to_float(Fraction(p, denominator)) for p in numerators], float)


def to_float(x: Fraction) -> float:
    """The nearest float. A number beyond 10³⁰⁰ counts as that."""
    return float(x) if abs(x.numerator) // x.denominator < 10**300 else 1e300 if x > 0 else -1e300


class Vector(NamedTuple):
    """The entries `numerators`/`denominator` at the distinct `indices`, and their nearest `floats`."""

    indices: Array
    numerators: Array
    denominator: int
    floats: Array

    @classmethod
    def of(cls, entries: Sequence[tuple[int, Fraction | float]]) -> Self:
        """The vector with these pairs of an index and an entry."""
        exact = over_one_denominator(a for _, a in entries)
        return cls(np.array([j for j, _ in entries], np.int32), *exact, to_floats(*exact))


class Variables(NamedTuple):
    """The columns, and then the activities of the `vectors`.

    `bounds` has a row of lower and a row of upper bounds, as numerators over the `denominator`. Where `is_finite` is
    false, the entry is 0.
    """

    bounds: Array
    denominator: int
    is_finite: Array
    is_integer: Array
    vectors: tuple[Vector, ...]

    @classmethod
    def of(
        cls, bounds: Sequence[Sequence[Fraction | float | None]], is_integer: Sequence[bool], vectors: Iterable[Vector]
    ) -> Self:
        """The variables with these pairs of bounds, where None is infinite."""
        flat = [x for pair in bounds for x in pair]
        numerators, denominator = over_one_denominator(x or 0 for x in flat)
        is_finite = np.array([x is not None for x in flat], bool).reshape(-1, 2).T
        return cls(numerators.reshape(-1, 2).T, denominator, is_finite, np.array(is_integer, bool), tuple(vectors))

    @property
    def columns(self) -> int:
        """How many of the variables are columns."""
        return len(self.is_integer) - len(self.vectors)

    def followed_by(self, activities: Self) -> Self:
        """These variables, and then some further activities."""
        both, denominator = (self, activities), math.lcm(self.denominator, activities.denominator)
        return type(self)(
            np.hstack([part.bounds * (denominator // part.denominator) for part in both]),
            denominator,
            np.hstack([part.is_finite for part in both]),
            np.hstack([part.is_integer for part in both]),
            self.vectors + activities.vectors,
        )

    def float_bounds(self) -> Array:
        """The two rows of bounds as floats, with ±inf."""
        floats = to_floats(self.bounds.ravel(), self.denominator).reshape(2, -1)
        return np.where(self.is_finite, floats, [[-math.inf], [math.inf]])

    def in_columns(self, indices: Array, weights: Array) -> tuple[Array, int]:
        """Σ weight · variable with the activities substituted: a numerator for each column, and their denominator."""
        n = self.columns
        activities = [(w, self.vectors[v - n]) for v, w in zip(indices[indices >= n], weights[indices >= n]) if w]
        denominator, sums = math.lcm(*(vector.denominator for _, vector in activities)), np.zeros(n, object)
        sums[indices[indices < n]] = weights[indices < n] * denominator
        for weight, vector in activities:
            sums[vector.indices] += vector.numerators * (weight * (denominator // vector.denominator))
        return sums, denominator
