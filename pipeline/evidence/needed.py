"""The steps of a covering that its components rest on.

The search records each step that adds something at the time, and a later step may do that work again. Here a set
of points is an integer: the ends of all intervals cut [0, 1] into points and cells, and each of those is a bit.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.stages.components.record import Covering, Move, Step

# Trying to do without a step replays all others. So many steps are replayed at most; then the rest are kept.
MOST_REPLAYED = 1_000_000


class _Claim(NamedTuple):
    """If `source` has one slope, then so has `covered`, which holds it."""

    source: int
    covered: int


def needed_steps(covering: Covering) -> list[Step]:
    """Steps that still give the components, and of which none can be left out.

    >>> from pipeline import analyze, hildebrand_discont_3_slope_1
    >>> covering = analyze(hildebrand_discont_3_slope_1()).covering
    >>> len(covering.steps), len(needed_steps(covering))
    (6, 5)
    """
    steps = covering.steps
    kept = {k for k, step in enumerate(steps) if not step.result}
    if all(steps[k].intervals for k in kept):  # else a step covers copies that it does not list
        kept = _irredundant(covering, sorted(kept))
    return [steps[k] for k in sorted(_with_derivations(steps, kept))]


def _irredundant(covering: Covering, numbers: list[int]) -> set[int]:
    pi, steps = covering.complex.piecewise, [covering.steps[k] for k in numbers]
    groups: list[tuple[Interval, ...]] = [(*step.intervals, *filter(None, [step.source])) for step in steps]
    ends = {x for group in (*groups, *map(tuple, covering.components)) for interval in group for x in interval}
    bit = {x: 2 * k for k, x in enumerate(sorted(ends))}

    def bits(intervals: Iterable[Interval]) -> int:
        found = 0
        for a, b in intervals:
            found |= (1 << bit[b]) - (2 << bit[a])
        return found

    # Where perturbations are continuous, touching intervals of one slope join.
    joints = 0 if pi.is_two_sided_discontinuous() else sum(1 << bit[x] for x in ends.difference(pi.breakpoints))
    claims = {
        k: _Claim(bits(filter(None, [step.source])) & ~joints, bits(group))
        for k, step, group in zip(numbers, steps, groups)
    }
    goals = [bits(component) & ~joints for component in covering.components]

    once = twice = 0
    for claim in claims.values():
        once, twice = once | claim.covered, twice | once & claim.covered
    # A step that alone covers some point is needed. The last comes first, since it may need earlier ones.
    doubtful = [k for k in reversed(numbers) if not claims[k].covered & ~twice & ~joints]
    for k in doubtful[: MOST_REPLAYED // max(len(numbers), 1)]:
        if _suffice((claim for other, claim in claims.items() if other != k), goals):
            del claims[k]
    return set(claims)


def _suffice(claims: Iterable[_Claim], goals: Sequence[int]) -> bool:
    """Whether each claim finds its source with one slope, and in the end each goal has one slope."""
    classes: list[int] = []
    for source, covered in claims:
        met = [known for known in classes if known & covered]
        if source and not any(source & known == source for known in met):
            return False
        for known in met:
            classes.remove(known)
            covered |= known
        classes.append(covered)
    return all(any(goal & known == goal for known in classes) for goal in goals)


def _with_derivations(steps: Sequence[Step], kept: set[int]) -> set[int]:
    """Add the steps that derive the moves which those cite, and so on."""
    derived: dict[tuple[str, Number], list[tuple[int, Move]]] = defaultdict(list)
    for k, step in enumerate(steps):
        if step.result:
            derived[step.result.kind, abs(step.result.offset)].append((k, step.result))
    found, waiting = set(kept), list(kept)
    while waiting:
        k = waiting.pop()
        for move in steps[k].moves:
            origins = (j for j, known in derived[move.kind, abs(move.offset)] if j < k and _implies(known, move))
            if not move.edge and (origin := next(origins, k)) not in found:
                found.add(origin)
                waiting.append(origin)
    return found


def _implies(known: Move, move: Move) -> bool:
    """Whether a move is a part of a known one, or of its inverse."""
    inverse = -known.offset if known.kind == "translation" else known.offset
    a, b = move.domain
    parts = ((known.offset, known.domain), (inverse, known.image))
    return any(offset == move.offset and low <= a and b <= high for offset, (low, high) in parts)
