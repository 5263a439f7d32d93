"""The equivariant perturbation of uncovered intervals whose orbits are finite.

The moves permute some small subintervals, and the perturbation is the same zigzag on each. The zigzag is odd about the
midpoint of its subinterval, so it is additive along translations and reflections alike.

A *special* point is a coordinate of a tight vertex, or an end of an uncovered interval. No subinterval contains one, so
a move carries a subinterval either whole or not at all. The subintervals are found from a `Germ`, the points just to
one side of a code. The orbit of a germ gives one end of each subinterval, and they are made as wide as possible.

If only x ↦ 3 − x acts on (1, 2), the germ right of 1 goes to the germ left of 2. The one subinterval is (1, 2).
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from pipeline.core.pclass import assemble
from pipeline.core.record import Interval
from pipeline.orbits import is_counted
from pipeline.stages.complex.record import tight_blocks
from pipeline.stages.components.move_graph import Orbit, orbits, touching
from pipeline.stages.components.moves import CodedLine, Span
from pipeline.stages.components.record import Covering
from pipeline.stages.verdict.perturbations import ZigzagPerturbation

# A zigzag on more subintervals than this is not listed piece by piece.
MOST_LISTED_SUBINTERVALS = 200


class Germ(NamedTuple):
    """The points just to one `side` (1 or -1) of x."""

    x: int
    side: int


def zigzag(covering: Covering) -> ZigzagPerturbation | None:
    """A zigzag on the listed uncovered components, if a finite orbit is found. With rational breakpoints one is."""
    listed = [each.intervals for each in covering.uncovered_components if not is_counted(each.intervals)]
    # The first component is usually enough, and there may be thousands of others.
    if listed[1:] and (found := _zigzag_on(covering, listed[0], attempts=1)):
        return found
    return _zigzag_on(covering, [interval for intervals in listed for interval in intervals], attempts=None)


def _zigzag_on(covering: Covering, uncovered: Sequence[Interval], attempts: int | None) -> ZigzagPerturbation | None:
    line = CodedLine(covering.complex, [x for interval in uncovered for x in interval])
    spans = sorted(line.spans(uncovered))
    vertices = touching(tight_blocks(covering.complex), line, spans)
    coordinates = {x for rows in vertices if len(rows) for x in set(line.many_projections(rows)[0].ravel().tolist())}
    special = sorted(coordinates.union(*spans))
    candidates = [orbit for orbit in orbits(covering.faces, line, spans) if orbit.is_invariant]
    return next(filter(None, islice(_attempts(line, candidates, special, covering.budget), attempts)), None)


def _attempts(
    line: CodedLine, candidates: list[Orbit], special: list[int], budget: int
) -> Iterator[ZigzagPerturbation | None]:
    """The result of each attempt, None if it fails: short orbits first, then periodic patterns, then longer orbits."""
    for orbit in candidates:
        yield _by_following_moves(line, orbit, special, min(orbit.arrows)[0], MOST_LISTED_SUBINTERVALS)
    for orbit in candidates:
        if line.lattice.is_rational:
            yield _on_the_grid(line, orbit)
        elif period := orbit.period(line):
            yield _periodic(line, orbit, special, period)
    starts = [(orbit, x) for orbit in candidates for span in orbit.arrows for x in _within(special, span)[:-1]]
    size = MOST_LISTED_SUBINTERVALS
    while starts and budget > 0:
        size *= 4
        for orbit, start in starts:
            yield _by_following_moves(line, orbit, special, start, min(size, budget))
            budget -= size


def _within(points: list[int], span: Span) -> list[int]:
    return points[bisect_left(points, span[0]) : bisect_right(points, span[1])]


def _by_following_moves(
    line: CodedLine, orbit: Orbit, special: list[int], start: int, most: int
) -> ZigzagPerturbation | None:
    """The zigzag on the orbit of the germ right of `start`, or None if that orbit has more than `most` germs."""
    home = next(span for span in orbit.arrows if span[0] <= start < span[1])
    seen, queue = {Germ(start, 1)}, [(start, 1, home)]
    for x, side, span in queue:
        if len(seen) > most:
            return None
        for (low, high, sign, offset, _), target in orbit.arrows[span]:
            if (low <= x < high) if side > 0 else (low < x <= high):
                image = Germ(sign * x + offset, sign * side)
                if image not in seen:
                    seen.add(image)
                    queue.append((*image, target))
    barriers = sorted({x for x, _ in seen}.union(special))
    width = min(abs(barriers[bisect_left(barriers, x) + side] - x) for x, side in seen)
    # The subintervals of two germs that face each other must coincide or be disjoint.
    crowded = any(a.side > b.side and width < b.x - a.x < 2 * width for a, b in pairwise(sorted(seen)))
    length = line.number(width) / (2 if crowded else 1)
    lows = sorted({line.number(x) - (length if side < 0 else 0) for x, side in seen})
    return assemble(ZigzagPerturbation, width=length, period=length, runs=tuple((low, 1) for low in lows))


def _on_the_grid(line: CodedLine, orbit: Orbit) -> ZigzagPerturbation:
    """The zigzag on every subinterval of the grid 1/q, which works because all moves and vertices lie on that grid."""
    unit = line.number(1)
    return ZigzagPerturbation(width=unit, period=unit, runs=[(line.number(a), b - a) for a, b in orbit.arrows])


def _periodic(line: CodedLine, orbit: Orbit, special: list[int], step: int) -> ZigzagPerturbation:
    """A zigzag that is periodic in the common coordinate, where all translations are multiples of `step`."""
    number, period = line.number, line.number(step)
    first = min(orbit.arrows)[0]
    cuts = {sign * x + offset for span, (sign, offset) in orbit.embeddings.items() for x in _within(special, span)}
    if orbit.reflection is not None:
        cuts |= {orbit.reflection - cut for cut in cuts}
    width = min(number(cut - first) % period or period for cut in cuts)
    lows = {number(first) % period}
    if orbit.reflection is not None:
        lows.add((number(orbit.reflection - first) - width) % period)
    runs = []
    for (a, b), (sign, offset) in orbit.embeddings.items():
        for low in lows:
            anywhere = low - number(offset) if sign > 0 else number(offset) - low - width
            start = number(a) + (anywhere - number(a)) % period
            runs.append((start, (number(b) - width - start) // period + 1))
    return ZigzagPerturbation(width=width, period=period, runs=sorted(run for run in runs if run[1] > 0))
