"""Not extreme: π ± επ̃ are minimal, for a perturbation π̃ ≠ 0 in one of three forms."""

from collections.abc import Sequence
from fractions import Fraction

from pipeline.documents.nodes import Node
from pipeline.evidence.checker.function import Function, Interval, Rejected, check, projections, reduced
from pipeline.evidence.checker.minimal import check_minimal
from pipeline.exact import Number
from pipeline.exact.linear import in_group

_ZERO = Fraction(0)
_Pairs = Sequence[tuple[Number, Number]]


def check_explicit(pi: Function, f: Number, tilde: Function, epsilon: Number) -> None:
    check(any(any(row) for row in tilde.table), "the perturbation is 0")
    xs = sorted({*pi.xs, *tilde.xs})
    for sign, step in (("+", epsilon), ("−", -epsilon)):
        table = [[a + step * b for a, b in zip(pi.limits(x), tilde.limits(x))] for x in xs]
        try:
            check_minimal(Function(xs, table), f)
        except Rejected as rejection:
            raise Rejected(f"π {sign} επ̃ is not minimal: {rejection}") from None


def check_zigzag(pi: Function, node: Node, epsilon: Number) -> None:
    """π̃ is the odd zigzag (0, 1, 0, −1, 0) on each cell, so it is continuous and its slope is ±4/width.

    We check that Δπ̃ = 0 on each face where Δπ is 0 or tends to 0; x + y = f is among them, so symmetry is
    kept. Any other point of a face is a mean of a point there and of vertices with Δπ ≥ m. If those have
    the weight μ, then Δπ ≥ μm and |Δπ̃| ≤ 3 · (4/width) · μ. So any ε ≤ m · width/12 will do.
    """
    width, period = node["width"].number(), node["period"].number()
    runs = sorted(node.each("runs", Node.pair))
    check(
        runs and 0 < width <= period and all(count >= 1 and count % 1 == 0 for _, count in runs),
        "the perturbation is 0",
    )
    for i, (start, count) in enumerate(runs):
        end = start + (count - 1) * period + width
        check(start >= 0 and end <= 1, "a cell is outside [0, 1]")
        for later, _ in runs[i + 1 :]:
            if later >= end:
                break
            check(width <= (later - start) % period <= period - width, "two cells overlap")

    def cells_meeting(interval: Interval) -> list[Interval]:
        """The first and last start of each maximal run of cells that meets an interval, or holds a point."""
        a, b = reduced(interval)
        found: dict[Number, Number] = {}  # last start → first start
        for start, count in runs:
            first, last = (max((a - width - start) // period + 1, 0), min(-((start - b) // period) - 1, count - 1))
            if first <= last:
                low = start + first * period
                found[start + last * period] = found.pop(low - period, low)
        return sorted((first - a, last - a) for last, first in found.items())

    faces, least = set(), None
    for x, y, cone, slack in pi.corners():
        if slack > 0:
            least = slack if least is None else min(least, slack)
            continue
        # The face that the cone enters; and if that is a polygon, also its edges at this vertex.
        for sides in [cone] + [(*cone[:k], 0, *cone[k + 1 :]) for k in range(3) if all(cone)]:
            faces.add(tuple(map(pi.piece, (x, y, x + y), sides)))
        faces.add(((x, x), (y, y), (x + y, x + y)))
    for face in faces:
        ranges = projections(face)
        moving = [interval for interval in ranges if interval[0] < interval[1]]
        if len({pi.slope_on(interval) for interval in moving}) > 1:
            continue  # Δπ grows along it, so it is not additive
        cells = list(map(cells_meeting, moving if len(moving) == 2 else ranges))
        where = " × ".join(f"[{a}, {b}]" for a, b in ranges[:2])
        if len(moving) != 2:
            check(not any(cells), f"a cell meets the additive face in {where}")
            continue
        if ranges[2] not in moving:  # a reflection, under which an odd zigzag changes its sign
            length = moving[0][1] - moving[0][0] - width
            cells[0] = sorted((length - last, length - first) for first, last in cells[0])
        check(cells[0] == cells[1], f"the additive edge in {where} does not map cells onto cells")
    check(least is not None and epsilon <= least * width / 12, "epsilon is too large to be proved")


def check_microperiodic(pi: Function, node: Node, epsilon: Number) -> None:
    """π̃ is constant on the cosets of a group within each special interval (the test of Köppe and Zhou).

    On a face with a corner where Δπ = 0, we check that Δπ̃ = 0 throughout. On any other face Δπ is at least
    its least value at a corner, and that must outweigh ε times the largest |Δπ̃| possible there.
    """
    generators = node["generators"].numbers()
    pieces = node.each("pieces", lambda piece: (piece["interval"].interval(), piece.each("cosets", Node.pair)))
    ends = [x for interval, _ in pieces for x in interval]
    check(ends == sorted(ends), "the special intervals overlap")
    ratios = (a / b for a in generators for b in generators if b)
    check(any(not isinstance(ratio, Fraction) for ratio in ratios), "the group is not dense")

    def value(cosets: _Pairs, x: Number) -> Number:
        return next((v for representative, v in cosets if in_group(x - representative, generators)), _ZERO)

    def pattern(x: Number, side: int) -> _Pairs:
        """The cosets that hold just to one side of x, shifted so that x is at 0."""
        x = x % 1 or Fraction(side < 0)
        return [(r - x, v) for (a, b), cosets in pieces if (a, 0) < (x, side) < (b, 0) for r, v in cosets]

    check(any(value(cosets, r) for _, cosets in pieces for r, _ in cosets), "the perturbation is 0")
    for x, y, cone, slack in pi.corners(extra=ends):
        a, b, c = patterns = list(map(pattern, (x, y, x + y), cone))
        if not (a or b or c):
            continue
        us, vs, ws = ([_ZERO, *(v for _, v in p)] if side else [value(p, _ZERO)] for p, side in zip(patterns, cone))
        if slack > 0 or not any(cone):
            largest = max(abs(u + v - w) for u in us for v in vs for w in ws)
            check(epsilon * largest <= slack, f"epsilon is too large for the slack at ({x}, {y})")
            continue
        check(not all(cone), f"a special interval meets the tight sector at ({x}, {y})")
        fixed, first, second = (
            (us, b, c) if not cone[0] else (vs, a, c) if not cone[1] else (ws, a, [(-r, -v) for r, v in b])
        )
        cancels = all(value(first, r) == value(second, r) for r, _ in (*first, *second))
        check(fixed == [0] and cancels, f"the perturbation is not additive along the tight ray at ({x}, {y})")
