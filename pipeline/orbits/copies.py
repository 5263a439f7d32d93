"""Sets of intervals that are too many to list."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias, overload

from pyrsistent import field

from pipeline import limits
from pipeline.core.record import Interval, counted, listing, span
from pipeline.exact import Number, brief
from pipeline.orbits.folding import Folding, Tally, Weighted, tally
from pipeline.orbits.grid import Grid

MOST_LISTED = 200  # intervals of one set, beyond the number of pieces of the function


class Copies(Sequence[Interval]):
    """Sorted, disjoint open intervals: a few, and all their copies under some moves. Each is computed when asked for.

    It iterates, indexes, slices and adds like a tuple. `size` is how many there are, and `measure` is their total
    length. `len` and `list` raise `LimitError` where a list would not fit in memory.

    >>> from pipeline import analyze, bhk_irrational
    >>> h = bhk_irrational(d1="225000027/350000030", a0="32500003/150000000", delta=["1/10000000"])
    >>> uncovered = analyze(h).covering.uncovered
    >>> print(uncovered.size, uncovered.measure, *uncovered[1000])
    1000000 1/25 40015003/150000000 40015009/150000000
    """

    __slots__ = ("_cuts", "_ends", "_folding", "_grid", "_ranges", "_roots")

    def __init__(
        self,
        grid: Grid,
        folding: Folding,
        cuts: tuple[int, ...],
        ranges: tuple[tuple[int, int], ...],
        roots: tuple[int, ...],
    ) -> None:
        """The `ranges` of roots whose orbits fill the cells; the `roots` of the jumps at the ends of the intervals;
        and the `cuts`, the atoms at which the pieces of the function begin and end."""
        self._grid, self._folding, self._cuts, self._ranges, self._roots = grid, folding, cuts, ranges, roots
        self._ends: Tally = tally(folding, (Weighted(root, root + 1, 1) for root in roots))

    @property
    def size(self) -> int:
        return int(self._ends.total) // 2

    @property
    def measure(self) -> Number:
        atoms = tally(self._folding, (Weighted(*each, 1) for each in self._ranges)).total
        return Fraction(atoms, self._grid.size)

    @property
    def outline(self) -> tuple[Interval, ...]:
        """For each piece of the function, the interval from the first copy in it to the last."""
        spans = filter(None, (self._ends.span(*piece) for piece in pairwise(self._cuts)))
        return tuple((self._grid.point(first), self._grid.point(last)) for first, last in spans)

    def _union(self, parts: Iterable[Intervals]) -> Copies:
        """That of some components of the same covering. A listed one consists of orbits too, and holds their roots."""
        ranges: list[tuple[int, int]] = []
        roots: set[int] = set()
        all_roots = self._folding.roots(self._grid.size)
        for part in parts:
            if isinstance(part, Copies):
                ranges += part._ranges
                roots.update(part._roots)
                continue
            for low, high in ((self._grid.before(a), self._grid.before(b)) for a, b in part):
                ranges += [
                    (max(low, start), min(high, stop)) for start, stop in all_roots if start < high and low < stop
                ]
                roots.update(map(self._folding.root, (low, high - 1)))
        return Copies(self._grid, self._folding, self._cuts, tuple(sorted(ranges)), tuple(sorted(roots)))

    def _at(self, index: int) -> Interval:
        return self._grid.point(self._ends.atom(2 * index)), self._grid.point(self._ends.atom(2 * index + 1))

    @overload
    def __getitem__(self, index: int) -> Interval: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Interval, ...]: ...
    def __getitem__(self, index: int | slice) -> Interval | tuple[Interval, ...]:
        if isinstance(index, slice):
            chosen = range(self.size)[index]
            _require_listable((chosen[-1] - chosen[0]) // chosen.step + 1 if chosen else 0)
            return tuple(map(self._at, chosen))
        if not -self.size <= operator.index(index) < self.size:
            raise IndexError("there are not so many intervals")
        return self._at(operator.index(index) % self.size)

    def __iter__(self) -> Iterator[Interval]:
        return map(self._at, range(self.size))

    def __reversed__(self) -> Iterator[Interval]:
        return map(self._at, reversed(range(self.size)))

    def __len__(self) -> int:
        _require_listable(self.size)
        return self.size

    def __bool__(self) -> bool:
        return self.size > 0

    def __contains__(self, item: Any) -> bool:
        if not (isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], Fraction | int)):
            return False
        index = self._position(item[0])
        return bool(index < self.size and self._at(index) == item)

    def __reduce__(self) -> tuple[Any, ...]:
        return Copies, (self._grid, self._folding, self._cuts, self._ranges, self._roots)

    def index(self, item: Any, start: int = 0, stop: int | None = None) -> int:
        if item in self and (position := self._position(item[0])) in range(self.size)[start:stop]:
            return position
        raise ValueError("this interval is not among the copies")

    def count(self, item: Any) -> int:
        return int(item in self)

    def _position(self, start: Fraction | int) -> int:
        return int(self._ends.below(3 * (start * self._grid.q // 1)) // 2)

    def __add__(self, other: Intervals) -> tuple[Interval, ...]:
        return (*self[:], *other[:]) if isinstance(other, tuple | Copies) else NotImplemented

    def __radd__(self, other: tuple[Interval, ...]) -> tuple[Interval, ...]:
        return (*other, *self[:]) if isinstance(other, tuple) else NotImplemented

    def __eq__(self, other: object) -> bool:
        """As many as a function may have breakpoints also equal their tuple."""
        if isinstance(other, Copies) and self.__reduce__() == other.__reduce__():
            return True
        if not isinstance(other, tuple | Copies) or self.size > limits.BREAKPOINTS:
            return False
        return self.size == size_of(other) and all(map(operator.eq, self, other))

    def __hash__(self) -> int:
        return hash((self._grid, self._roots) if self.size > limits.BREAKPOINTS else self[:])

    def __repr__(self) -> str:
        return f"<Copies: {described(self)}>"


Intervals: TypeAlias = tuple[Interval, ...] | Copies


def _require_listable(count: int) -> None:
    limits.require_at_most(count, limits.LISTED_INTERVALS, "intervals in a list (see their `size` and `outline`)")


def intervals_field() -> Any:
    """A field of a record that holds `Intervals`."""
    return field(factory=lambda given: given if isinstance(given, Copies) else tuple(given), initial=())


def union(parts: Sequence[Intervals]) -> Intervals:
    """The intervals of some components of one covering, from left to right."""
    if copies := next((part for part in parts if isinstance(part, Copies)), None):
        return copies._union(parts) if parts[1:] else copies
    return tuple(sorted((interval for part in parts for interval in part), key=_position))


def _position(interval: Interval) -> tuple[Any, Interval]:
    """Sorts as the interval does, and mostly by its first entry, which compares much faster."""
    x = interval[0]
    return (x.numerator << 64) // x.denominator if isinstance(x, Fraction) else x * 2**64 // 1, interval


def size_of(intervals: Intervals) -> int:
    """How many intervals there are."""
    return intervals.size if isinstance(intervals, Copies) else len(intervals)


def measure_of(intervals: Intervals) -> Number:
    """Their total length."""
    return intervals.measure if isinstance(intervals, Copies) else sum((b - a for a, b in intervals), Fraction(0))


def outline(intervals: Intervals) -> tuple[Interval, ...]:
    """A few intervals that hold them all, each within a piece: themselves, if they are listed."""
    return intervals.outline if isinstance(intervals, Copies) else intervals


def described(intervals: Intervals, separator: str = ", ", most: int = 6) -> str:
    """A short text for some intervals."""
    text = listing(map(span, outline(intervals)), separator, most)
    if not isinstance(intervals, Copies):
        return text
    count = counted(intervals.size, "interval") if intervals.size < 10**15 else f"{brief(intervals.size)} intervals"
    return f"{count} within {text}"
