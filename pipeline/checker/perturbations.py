"""The proof that a minimal function is not extreme: π ± επ̃ are minimal, for some ε > 0 and some π̃ ≠ 0.

The perturbation π̃ is a piecewise linear function, a zigzag, or a microperiodic function. `orbits` has a fourth form.

A zigzag or a microperiodic function that passes its check is 0 on the first piece of π, since an additive polygon lies
over that piece. So these two need not call the hook `Function.allows_first_slope`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from operator import itemgetter

from pipeline.checker.covering import is_dense
from pipeline.checker.function import Function, Interval, Projection, edges_of, ends, projections
from pipeline.checker.minimality import check_minimal, low_corners
from pipeline.checker.rejection import Progress, check, checking, silent
from pipeline.exact import Number
from pipeline.exact.linear import in_group
from pipeline.exact.nodes import Node

_ZERO, _START = Fraction(0), itemgetter(0)
type _Pairs = tuple[tuple[Number, Number], ...]


def check_explicit(pi: Function, f: Number, tilde: Function, epsilon: Number, progress: Progress = silent) -> None:
    """Require that π ± επ̃ are minimal for a piecewise linear π̃ ≠ 0, by building and testing both functions."""
    check(any(any(row) for row in tilde.table), "the perturbation is 0")
    xs = sorted({*pi.xs, *tilde.xs})
    pairs = [list(zip(pi.limits(x), tilde.limits(x))) for x in xs]
    for step in (epsilon, -epsilon):
        with checking(f"one of the two perturbed functions is not {pi.best}"):
            check_minimal(pi.with_table(xs, [[a + step * b for a, b in row] for row in pairs]), f, progress)


class Zigzag:
    """A perturbation with the values 0, 1, 0, −1, 0 at the quarters of each of some disjoint subintervals.

    It is linear between those points, and 0 elsewhere. The subintervals all have one `width`, and messages call them
    cells. A run (start, count) stands for `count` of them, which begin at `start` and are one `period` apart.
    """

    def __init__(self, width: Number, period: Number, runs: _Pairs) -> None:
        self.width, self.period, self.runs = width, period, sorted(runs)
        check(runs, "the perturbation is 0")
        check(width > 0, "the cells have no width")
        check(width <= period, "the cells of a run overlap")
        self._ends: list[Number] = []  # where the runs up to each one have all ended
        for i, (start, count) in enumerate(self.runs):
            check(count >= 1, "a run has no cells")
            check(count % 1 == 0, "a run has no whole number of cells")
            end = start + (count - 1) * period + width
            check(start >= 0, "a cell starts before 0")
            check(end <= 1, "a cell ends after 1")
            self._ends.append(max([end, *self._ends[-1:]]))
            for later, _ in self.runs[i + 1 : bisect_left(self.runs, end, i + 1, key=_START)]:
                check(width <= (later - start) % period <= period - width, "two cells overlap")

    def subintervals_meeting(self, a: Number, b: Number) -> _Pairs:
        """The maximal runs of subintervals that meet (a, b), or that contain the point a if a = b.

        Each run is given by the left ends of its first and its last subinterval, measured from a.
        """
        width, period = self.width, self.period
        found: dict[Number, Number] = {}  # last start → first start
        for start, count in self.runs[bisect_right(self._ends, a) : bisect_left(self.runs, b, key=_START)]:
            first, last = max((a - width - start) // period + 1, 0), min(-((start - b) // period) - 1, count - 1)
            if first <= last:
                low = start + first * period
                found[start + last * period] = found.pop(low - period, low)
        return tuple(sorted((first - a, last - a) for last, first in found.items()))


def check_zigzag(pi: Function, zigzag: Zigzag, epsilon: Number, progress: Progress = silent) -> None:
    """Require that π ± επ̃ are minimal, for a zigzag π̃.

    Lemma. Suppose that Δπ̃ = 0 on each face where Δπ is 0 or tends to 0. Suppose also that, at each corner of a face
    that meets a subinterval, Δπ is 0 or at least m = 12ε/width. Then π ± επ̃ are minimal.

    Proof. The line x + y = f and the vertex (0, f) are additive, so symmetry is kept. Any other point of a face is a
    convex combination of a point where Δπ = 0 and of corners where Δπ ≥ m. If those corners have the total weight μ,
    then Δπ ≥ μm. And |Δπ̃| ≤ 3 · (4/width) · μ, since π̃ is continuous with the slopes ±4/width. So Δπ ≥ ε|Δπ̃|.
    """

    @cache
    def subintervals_meeting(part: Projection) -> _Pairs:
        return zigzag.subintervals_meeting(*ends(pi.reduced(part) if isinstance(part, Interval) else pi.wrapped(part)))

    faces, piece_at = set(), cache(lambda x, side: ends(pi.piece(x, side)))
    for x, y, cone, slack in low_corners(pi, 12 * epsilon / zigzag.width, (), subintervals_meeting, progress):
        check(slack == 0, "epsilon is too large to be proved at ({}, {})", x, y)
        # Collect the face that the cone enters, the vertex, and for a polygon also its edges at this vertex.
        for sides in [cone, (0, 0, 0), *edges_of(cone)]:
            faces.add(tuple(map(piece_at, (x, y, x + y), sides)))
    for ranges in filter(pi.has_constant_slack, map(projections, faces)):  # on other faces Δπ is not 0 throughout
        moving = [part for part in ranges if isinstance(part, Interval)]
        if len(moving) != 2:
            check(
                not any(map(subintervals_meeting, ranges)), "a cell meets the additive face over {} × {}", *ranges[:2]
            )
            continue
        first, second = map(subintervals_meeting, moving)
        if not isinstance(ranges[2], Interval):  # a reflection, under which an odd zigzag changes its sign
            length = moving[0].length - zigzag.width
            first = tuple(sorted((length - high, length - low) for low, high in first))
        check(first == second, "the additive edge over {} × {} does not map cells onto cells", *ranges[:2])


def check_microperiodic(
    pi: Function,
    generators: Sequence[Number],
    pieces: Sequence[tuple[Interval, _Pairs]],
    epsilon: Number,
    progress: Progress = silent,
) -> None:
    """Require that π ± επ̃ are minimal, for a microperiodic π̃.

    Such a π̃ is 0 outside some *special intervals*. Within each it has given values on some cosets of a dense group,
    and is 0 on the other cosets. A corner is *tight* if Δπ is 0 there.

    Lemma (Köppe and Zhou). Refine the complex at the ends of the special intervals. Suppose that Δπ̃ = 0 throughout
    each face with a tight corner. Suppose that at each corner of any other face, Δπ is at least ε times the largest
    |Δπ̃| that the values of π̃ allow. Then π ± επ̃ are minimal.

    Symmetry is kept, because along a tight ray π̃ must vanish at whichever of x, y and x + y stays fixed.
    """
    cuts = [x for interval, _ in pieces for x in interval]
    check(cuts == sorted(cuts), "the special intervals overlap")
    check(any(is_dense(a, b) for a, b in combinations(generators, 2)), "the group is not dense")
    is_in_group = cache(lambda x: in_group(x, generators))

    def value(cosets: _Pairs, x: Number) -> Number:
        return next((v for representative, v in cosets if is_in_group(x - representative)), _ZERO)

    @cache
    def pattern(x: Number, side: int) -> _Pairs:
        """The cosets and their values immediately on one side of x, shifted so that x is at 0."""
        x = pi.wrapped(x, side)
        (a, b), cosets = pieces[max(bisect_left(pieces, (x, side), key=lambda piece: (piece[0][0], 0)) - 1, 0)]
        return tuple((r - x, v) for r, v in cosets) if (a, 0) < (x, side) < (b, 0) else ()

    def shape(piece: Interval) -> tuple[_Pairs, ...]:
        inside = pattern(piece[0], 1)
        return (inside, pattern(piece[0], 0), pattern(piece[1], 0)) if inside else ()

    check(any(value(cosets, r) for _, cosets in pieces for r, _ in cosets), "the perturbation is 0")
    safe_slack = 3 * epsilon * max(abs(v) for _, cosets in pieces for _, v in cosets)
    for x, y, cone, slack in low_corners(pi, safe_slack, cuts, shape, progress):
        a, b, c = patterns = list(map(pattern, (x, y, x + y), cone))
        us, vs, ws = ([_ZERO, *(v for _, v in p)] if side else [value(p, _ZERO)] for p, side in zip(patterns, cone))
        if slack > 0 or not any(cone):
            largest = max(abs(u + v - w) for u, v, w in product(us, vs, ws))
            check(epsilon * largest <= slack, "epsilon is too large for the slack at ({}, {})", x, y)
            continue
        check(not all(cone), "a special interval meets the tight sector at ({}, {})", x, y)
        fixed, first, second = (
            (us, b, c) if not cone[0] else (vs, a, c) if not cone[1] else (ws, a, tuple((-r, -v) for r, v in b))
        )
        check(fixed == [0], "the perturbation is not 0 at the fixed point of the tight ray at ({}, {})", x, y)
        cancels = all(value(first, r) == value(second, r) for r, _ in (*first, *second))
        check(cancels, "the perturbation is not additive along the tight ray at ({}, {})", x, y)


def read_zigzag(node: Node) -> Zigzag:
    return Zigzag(node["width"].number(), node["period"].number(), node.each("runs", Node.pair))


def read_special_interval(node: Node) -> tuple[Interval, _Pairs]:
    """A special interval, with a (representative, value) for each of its cosets."""
    return Interval(*node["interval"].interval()), node.each("cosets", Node.pair)
