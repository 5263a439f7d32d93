"""Fundamental domains of the moves on the uncovered intervals.

The uncovered intervals are cut into subintervals, so that each move maps subintervals onto subintervals. An
equivariant perturbation can be chosen freely on one subinterval of each orbit, which determines it on the others.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pipeline import limits
from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.orbits import size_of
from pipeline.stages.components.record import Covering


class SubintervalOrbit(NamedTuple):
    """An orbit of disjoint subintervals start + direction · (0, width), one for each (start, direction) in `copies`.

    Take any φ on (0, width). The function with the value direction · φ(t) at each start + direction · t, and 0
    everywhere else, is additive at every pair (x, y) where π is.
    """

    width: Number
    copies: tuple[tuple[Number, int], ...]

    @property
    def length(self) -> Number:
        """The total length of the subintervals."""
        return self.width * len(self.copies)


class _Action:
    """The moves and their inverses as (domain, sign, offset), indexed by the uncovered intervals that they act on."""

    def __init__(self, covering: Covering) -> None:
        self.intervals = tuple(covering.uncovered)
        self.lows, highs = zip(*self.intervals)
        self.moves: list[set[tuple[Interval, int, Number]]] = [set() for _ in self.intervals]
        for move in covering.moves:
            sign = 1 if move.kind == "translation" else -1
            for domain, offset in ((move.domain, move.offset), (move.image, -sign * move.offset)):
                for k in range(bisect_right(highs, domain[0]), bisect_left(self.lows, domain[1])):
                    self.moves[k].add((domain, sign, offset))

    def is_uncovered(self, x: Number) -> bool:
        k = bisect_left(self.lows, x) - 1
        return k >= 0 and x < self.intervals[k][1]

    def images(self, x: Number) -> Iterator[tuple[Number, int]]:
        """The images of an uncovered point under single moves, each with 1 for a translation or -1 for a reflection."""
        for (low, high), sign, offset in self.moves[bisect_left(self.lows, x) - 1]:
            if low < x < high:
                yield sign * x + offset, sign


def subinterval_orbits(covering: Covering) -> list[SubintervalOrbit]:
    """The orbits of subintervals that fill the uncovered intervals. `LimitError` says if they are too many to list."""
    if not covering.uncovered_components:
        return []
    _require_few_subintervals(size_of(covering.uncovered))
    action = _Action(covering)
    pieces = (((low + high) / 2, (high - low) / 2) for low, high in pairwise(_cuts(covering, action)))
    half_widths = {middle: half for middle, half in pieces if action.is_uncovered(middle)}
    orbits, seen = [], set[Number]()
    for middle, half in half_widths.items():
        if middle in seen:
            continue
        found, queue = {(middle, 1)}, [(middle, 1)]
        for x, direction in queue:
            new = {(image, sign * direction) for image, sign in action.images(x)} - found
            found |= new
            queue += [copy for copy in new if copy[0] in half_widths]
        seen.update(x for x, _ in found)
        # An image can fail to be one of the subintervals only if the search for covered intervals was stopped early.
        if all(half_widths.get(x) == half for x, _ in found):
            # If the moves reflect a subinterval onto itself, its two halves are copies of each other.
            width = half if (middle, -1) in found else 2 * half
            orbits.append(SubintervalOrbit(width, tuple(sorted((x - side * half, side) for x, side in found))))
    return orbits


def _cuts(covering: Covering, action: _Action) -> list[Number]:
    """The ends of the uncovered intervals, the coordinates of additive vertices within them, and all their images."""
    coordinates = {x % 1 for vertex in covering.faces.of_dimension(0) for x, _ in vertex.projections}
    queue = list(filter(action.is_uncovered, coordinates))
    cuts = set(queue).union(*action.intervals)
    for x in queue:
        new = {image for image, _ in action.images(x) if image not in cuts and action.is_uncovered(image)}
        cuts |= new
        queue += new
        _require_few_subintervals(len(cuts))
    return sorted(cuts)


def _require_few_subintervals(count: int) -> None:
    limits.require_at_most(2 * count, limits.BREAKPOINTS, "the number of breakpoints, two for each cell")
