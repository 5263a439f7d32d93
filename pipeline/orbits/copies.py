"""Sets of intervals that may be too many to list: the sequence `Copies`, and functions that also take a tuple."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeGuard, overload

from pyrsistent import field

from pipeline import limits
from pipeline.core.record import Interval, counted, listing, span
from pipeline.exact import Number, brief
from pipeline.orbits.folding import Folding, Weighted, count_orbits, prefix_sums
from pipeline.orbits.grid import Grid


class Copies(Sequence[Interval]):
    """Sorted, disjoint open intervals: a few intervals and all their copies under some moves, computed on demand.

    It iterates, indexes, slices and adds like a tuple. `size` is the number of intervals, and `measure` is their total
    length. `len` and `list` raise `LimitError` if a list would not fit in memory.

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
        """The arguments are in the atoms of `grid`, and `folding` gives their orbits.

        `cuts` are the atoms at which the pieces of the function begin and end. The orbits of the `ranges` of roots fill
        the intervals. The orbits of the `roots` are the jumps at the ends of the intervals.
        """
        self._grid, self._folding, self._cuts, self._ranges, self._roots = grid, folding, cuts, ranges, roots
        self._ends = count_orbits(folding, roots)

    @property
    def size(self) -> int:
        """The number of intervals, which may be too large for `len`."""
        return int(self._ends.total) // 2

    @property
    def measure(self) -> Number:
        """The total length of the intervals."""
        atoms = prefix_sums(self._folding, (Weighted(*each, 1) for each in self._ranges)).total
        return Fraction(atoms, self._grid.size)

    @property
    def outline(self) -> tuple[Interval, ...]:
        """For each piece of the function, the interval from the first copy in it to the last."""
        spans = filter(None, (self._ends.span(*piece) for piece in pairwise(self._cuts)))
        return tuple((self._grid.point(first), self._grid.point(last)) for first, last in spans)

    def _union(self, parts: Iterable[Intervals]) -> Copies:
        """The union of components of one covering. A listed one is a union of orbits too, so it has roots."""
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
        """The index of the interval that begins at `start`, if there is one."""
        return int(self._ends.below(3 * (start * self._grid.q // 1)) // 2)

    def __add__(self, other: Intervals) -> tuple[Interval, ...]:
        return (*self[:], *other[:]) if isinstance(other, tuple | Copies) else NotImplemented

    def __radd__(self, other: tuple[Interval, ...]) -> tuple[Interval, ...]:
        return (*other, *self[:]) if isinstance(other, tuple) else NotImplemented

    def __eq__(self, other: object) -> bool:
        """Copies equal the tuple of their intervals, unless they exceed the limit on breakpoints."""
        if isinstance(other, Copies) and self.__reduce__() == other.__reduce__():
            return True
        if not isinstance(other, tuple | Copies) or self.size > limits.BREAKPOINTS:
            return False
        return self.size == size_of(other) and all(map(operator.eq, self, other))

    def __hash__(self) -> int:
        return hash((self._grid, self._roots) if self.size > limits.BREAKPOINTS else self[:])

    def __repr__(self) -> str:
        return f"<Copies: {described(self)}>"


type Intervals = tuple[Interval, ...] | Copies


def _require_listable(count: int) -> None:
    limits.require_at_most(count, limits.LISTED_INTERVALS, "intervals in a list (see their `size` and `outline`)")


def intervals_field() -> Any:
    """A field of a record that holds `Intervals`."""
    return field(factory=lambda given: given if isinstance(given, Copies) else tuple(given), initial=())


def union(parts: Sequence[Intervals]) -> Intervals:
    """The intervals of some components of one covering, sorted from left to right."""
    if copies := next((part for part in parts if isinstance(part, Copies)), None):
        return copies._union(parts) if parts[1:] else copies
    return tuple(sorted((interval for part in parts for interval in part), key=_sort_key))


def _sort_key(interval: Interval) -> tuple[Any, Interval]:
    """A key that sorts as the interval does. Its first entry mostly decides, and compares much faster."""
    x = interval[0]
    return (x.numerator << 64) // x.denominator if isinstance(x, Fraction) else x * 2**64 // 1, interval


def is_counted(intervals: Intervals) -> TypeGuard[Copies]:
    """Whether the intervals are computed on demand, and not stored as a tuple."""
    return isinstance(intervals, Copies)


def size_of(intervals: Intervals) -> int:
    """The number of intervals. Unlike `len`, this has no limit."""
    return intervals.size if isinstance(intervals, Copies) else len(intervals)


def measure_of(intervals: Intervals) -> Number:
    """The total length of the intervals."""
    return intervals.measure if isinstance(intervals, Copies) else sum((b - a for a, b in intervals), Fraction(0))


def outline(intervals: Intervals) -> tuple[Interval, ...]:
    """A few intervals that contain the given ones, each within a piece of the function. A tuple is its own outline."""
    return intervals.outline if isinstance(intervals, Copies) else intervals


def visible(intervals: Intervals, window: Interval | None, most: int) -> tuple[tuple[Interval, ...], bool]:
    """The intervals to draw in a window, and whether they are only the `outline`.

    A tuple is returned whole. Counted intervals are listed if at most `most` of them begin in the window.
    """
    if not isinstance(intervals, Copies):
        return intervals, False
    if window:
        first, last = (_count_before(intervals, x) for x in window)
        if last - first <= most:
            return intervals[max(first - 1, 0) : last], False
    return intervals.outline, True


def _count_before(copies: Copies, x: Number) -> int:
    """How many intervals begin left of x. The module `bisect` cannot search more than 2⁶³ items."""
    low, high = 0, copies.size
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if copies[middle][0] < x else (low, middle)
    return low


def described(intervals: Intervals, separator: str = ", ", most: int = 6) -> str:
    """A short text for the intervals, which names at most `most` of them or of their outline."""
    text = listing(map(span, outline(intervals)), separator, most)
    if not isinstance(intervals, Copies):
        return text
    count = counted(intervals.size, "interval") if intervals.size < 10**15 else f"{brief(intervals.size)} intervals"
    return f"{count} within {text}"
