"""Integer codes for numbers. They only save time, and no lemma depends on them.

The rules only add, subtract and compare points. `pipeline.exact.lattice` gives integers that add and compare as the
numbers do, so the rules run on those codes unchanged. A rule that needs the number itself asks `pi.coding` to decode
it. Numbers of any other ordered field go through the same rules without being coded.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from fractions import Fraction
from itertools import repeat
from typing import Any, Protocol

import numpy as np

from pipeline import limits
from pipeline.checker.rejection import Rejected
from pipeline.exact import Algebraic, Number
from pipeline.exact.lattice import Array, Lattice, lattice_of
from pipeline.exact.nodes import Node


class Coding(Protocol):
    """The part of `pipeline.exact.lattice.Lattice` that the checker uses."""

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
    """A coding of the numbers, and an array of their codes followed by the code of 1.

    The codes add and compare correctly in short sums, even after multiplication by factors of `factor_bits` bits.
    """
    if not set(map(type, numbers)) <= {Fraction, Algebraic}:
        return Uncoded(), np.array([*numbers, Fraction(1)], object)
    lattice = lattice_of(list(numbers), factor_bits + 64)
    words = len(numbers) * (lattice.one.bit_length() // 64 + 1)
    limits.require_at_most(words, limits.MATRIX_ENTRIES, "the entries of a matrix, as numbers of 64 bits")
    return lattice, array([*lattice.encode(numbers), lattice.one])


def array(codes: Sequence[Any]) -> Array:
    """An array of 64-bit integers, if no sum of sixteen of the codes can overflow; otherwise an array of objects."""
    return np.array(codes, np.int64 if set(map(type, codes)) == {int} and max(map(abs, codes)) < 2**59 else object)


def locate(coding: Coding, points: Array, starts: Array) -> Array:
    """For each point, the index of the last of the sorted `starts` that is less than or equal to it."""
    if isinstance(coding, Uncoded):  # NumPy would compare the points with each other too, which no proof needs
        return np.array([bisect_right(starts, x) - 1 for x in points.flat], int).reshape(points.shape)
    return starts.searchsorted(points, "right") - 1  # type: ignore[no-any-return]


_MOST_REMEMBERED = 2**26  # bytes of points


def remembering(coding: Coding, evaluate: Callable[[Array], Sequence[Array]]) -> Callable[[Array], Sequence[Array]]:
    """The same elementwise function of points of [0, 2]. If their codes are long, it remembers its results."""
    if isinstance(coding, Uncoded) or coding.one < 2**59:
        return evaluate
    known: dict[int, dict[bytes, Any]] = defaultdict(dict)  # for each of the resulting arrays, the entry at a point
    size = coding.one.bit_length() // 8 + 2

    def look_up(points: Array) -> Sequence[Array]:
        # As integers, the sums of a few powers of 2 would have few distinct hashes.
        keys = list(map(int.to_bytes, points.ravel().tolist(), repeat(size)))
        if len(known[0]) * max(size, 128) > _MOST_REMEMBERED:
            known.clear()
        if new := list(set(keys).difference(known[0])):
            for k, entries in enumerate(evaluate(np.fromiter(map(int.from_bytes, new), object))):
                known[k].update(zip(new, entries.tolist()))
        return [np.fromiter(map(each.get, keys), object).reshape(points.shape) for each in known.values()]

    return lambda points: look_up(points) if points.size else evaluate(points)


class Repeats:
    """Recognizes what has occurred before. Uncoded numbers always count as new: no proof needs to compare them."""

    def __init__(self, *codings: Coding) -> None:
        self._is_coded = not any(isinstance(coding, Uncoded) for coding in codings)
        self._seen: set[tuple[object, ...]] = set()

    def labels(self, items: Iterable[Hashable]) -> Array:
        """An integer for each item, which is the same only for equal items."""
        known: dict[Hashable, int] = {}
        return np.array([known.setdefault(item, k) if self._is_coded else k for k, item in enumerate(items)])

    def new_rows(self, columns: Sequence[Array]) -> Iterator[int]:
        """The positions of the rows of a table that are neither higher up in it, nor in an earlier table."""
        positions = np.arange(len(columns[0]))
        if self._is_coded and len(positions) > 1:
            order = np.lexsort(columns)
            is_first = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
            positions = np.sort(order[np.append(True, is_first)])
        for position, *row in zip(positions.tolist(), *(column[positions].tolist() for column in columns)):
            if not self._is_coded or tuple(row) not in self._seen:
                self._seen.update([tuple(row)] * self._is_coded)
                yield position


_SPARE = 2**16  # a code must still decode correctly when it is multiplied by this


class _NoCode(Exception):
    """A point has no code: it is too large, or is not in the lattice of the breakpoints."""


class _Codes(dict[str, Any]):
    """Replaces the cache in which a `Node` keeps the numbers that it has read, and keeps their codes instead."""

    def __init__(self, coding: Coding) -> None:
        self.coding = coding

    def __setitem__(self, text: str, x: Number) -> None:
        coding = self.coding
        if isinstance(x, Fraction) and coding.is_rational:
            code, is_wrong = divmod(x.numerator * coding.one, x.denominator)
        elif coding.is_rational:
            raise _NoCode
        else:
            [code] = coding.encode([x])
            is_wrong = abs(code) > 2 * coding.one or coding.decode(_SPARE * code) != _SPARE * x
        if is_wrong:
            raise _NoCode
        super().__setitem__(text, code)


class _HasPoints(Protocol):
    """The attributes of a `function.Function` that coding reads or replaces."""

    xs: list[Number]
    order: int | None
    coding: Coding
    period: Any


@contextmanager
def recoded[Pointed: _HasPoints](pi: Pointed, coding: Coding) -> Iterator[Pointed]:
    """A copy of the function whose points are coded. A rejection inside the block names the numbers again."""
    coded_pi = copy(pi)
    coded_pi.coding, coded_pi.period, coded_pi.xs = coding, coding.one, coding.encode(pi.xs)

    def decoded(detail: Any) -> Any:
        if isinstance(detail, tuple):
            return tuple(map(decoded, detail))
        return coding.decode(detail) if isinstance(detail, int) else detail

    try:
        yield coded_pi
    except Rejected as rejection:
        raise Rejected(*map(decoded, rejection.args)) from None


def in_integers[Pointed: _HasPoints](pi: Pointed, document: Node, work: Callable[[Pointed, Node], None]) -> None:
    """Call `work` on copies of the function and the document whose points are coded, or else on the originals."""
    coding, _ = coded([*pi.xs, Fraction(1, pi.order or 1)])
    if isinstance(coding, Uncoded):
        return work(pi, document)
    table, texts = _Codes(coding), document["function"]["points" if pi.order else "breakpoints"].value
    try:
        with recoded(pi, coding) as coded_pi:
            if len(texts) == len(coded_pi.xs):  # no breakpoint was dropped, so these need not be read again
                table.update(zip(texts, coded_pi.xs))
            work(coded_pi, Node(document.value, document.path, table))
    except _NoCode:
        work(pi, document)
