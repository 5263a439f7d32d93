"""Numbers as arrays. This only saves time: any other ordered field goes through the same code, uncoded."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np

from pipeline import limits
from pipeline.exact import Algebraic, Number
from pipeline.exact.lattice import Lattice, lattice_of

Array: TypeAlias = np.ndarray[Any, Any]


class Coding(Protocol):
    """What the checker uses of a lattice of `exact`."""

    one: Any
    width: int
    is_rational: bool

    def encode(self, numbers: Iterable[Any]) -> list[Any]: ...
    def decode(self, code: Any) -> Number: ...
    def units(self) -> list[Number]: ...
    def coordinates(self, code: Any) -> list[Any]: ...


class Uncoded:
    """The coding in which each number stands for itself."""

    one, width, is_rational = 1, 0, False

    def encode(self, numbers: Iterable[Any]) -> list[Any]:
        return list(numbers)

    def decode(self, code: Any) -> Any:
        return code

    def units(self) -> list[Number]:
        return [Fraction(1)]

    def coordinates(self, code: Any) -> list[Any]:
        return [code]


def coded(numbers: Sequence[Number], factor_bits: int = 0) -> tuple[Lattice | Uncoded, Array]:
    """Integers that add and compare as the numbers do, followed by the one that stands for 1.

    That holds for short sums, even of multiples by factors of so many bits.
    """
    if not set(map(type, numbers)) <= {Fraction, Algebraic}:
        return Uncoded(), np.array([*numbers, Fraction(1)], object)
    lattice = lattice_of(list(numbers), factor_bits + 64)
    words = len(numbers) * (lattice.one.bit_length() // 64 + 1)
    limits.require_at_most(words, limits.MATRIX_ENTRIES, "the entries of a matrix, as numbers of 64 bits")
    return lattice, array([*lattice.encode(numbers), lattice.one])


def array(codes: Sequence[Any]) -> Array:
    """Machine integers, if any sixteen of them can be added; else the objects themselves."""
    return np.array(codes, np.int64 if set(map(type, codes)) == {int} and max(map(abs, codes)) < 2**59 else object)


def locate(coding: Coding, points: Array, starts: Array) -> Array:
    """For each point, the place of the last of some sorted starts that is at most it."""
    if isinstance(coding, Uncoded):  # NumPy would compare the points with each other too, which no proof needs
        return np.array([bisect_right(starts, x) - 1 for x in points.flat]).reshape(points.shape)
    return starts.searchsorted(points, "right") - 1
