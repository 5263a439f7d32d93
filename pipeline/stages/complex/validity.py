"""Whether a function that need not be minimal is valid: Σπ(rᵢ) ≥ 1 whenever r₁ + … + rₙ = f modulo 1.

A subadditive function is valid if and only if π(f) ≥ 1. Any other may be valid too, if it lies above a minimal one.

Lemma. Fix n and the piece of each rᵢ. Then Σπ(rᵢ) is affine, under one equation, so it approaches its infimum where
all the rᵢ but one approach breakpoints. So validity is a question of shortest paths, whose steps are breakpoints.
"""

import heapq
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from pipeline.core.record import listing
from pipeline.core.trust import audited
from pipeline.exact import Number, brief
from pipeline.functions.model import GROUP, model_of
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, require_function
from pipeline.stages.complex.record import Complex, Violation, approached
from pipeline.stages.complex.stage import build_complex

_MOST_STEPS = 20_000


class Validity(NamedTuple):
    """Whether a function is valid, or None if neither answer is proved, and a sentence that says why."""

    holds: bool | None
    sentence: str


def subadditivity_test(fn: Function) -> bool:
    """Whether π(x) + π(y) ≥ π(x + y) for all x and y. `build_complex` gives the worst violation.

    >>> from pipeline import gomory_fractional, not_minimal_2
    >>> subadditivity_test(gomory_fractional()), subadditivity_test(not_minimal_2())
    (True, False)
    """
    return _violation(build_complex(require_function(fn)), "subadditivity") is None


def _violation(complex: Complex, condition: str) -> Violation | None:
    return next((violation for violation in complex.violations if violation.condition == condition), None)


def obstacle_to_cuts(function: Function, f: Number) -> str | None:
    """Why the function is not subadditive with π(0) = 0 and π(f) = 1; or None if it is, and so gives cuts.

    A bounded subadditive function is never negative, so that needs no test.
    """
    complex = build_complex(require_function(function), f)
    violation = _violation(complex, "origin") or _violation(complex, "subadditivity")
    if violation is None and function(f) == 1:
        return None
    cause = violation or f"π({brief(complex.f)}) is {brief(function(f))}"
    return f"this row needs a subadditive function with π(0) = 0 and π(f) = 1 for f = {brief(complex.f)}, but {cause}"


def validity(complex: Complex) -> Validity | None:
    """Whether a periodic function that is not minimal is valid all the same. For any other function this is None."""
    complex = audited(complex)
    if complex.is_minimal or model_of(complex.function) is not GROUP:
        return None
    pi, f = complex.piecewise, complex.f
    if min(map(min, pi.triples)) < 0:
        return Validity(False, "π is not valid, since it takes negative values.")
    if f is None:
        if max(map(max, pi.triples)) < 1:
            return Validity(False, "π is not valid for any f, since it stays below 1.")
        return Validity(None, "Whether π is valid depends on f, which is not given.")
    if pi(f) < 1:
        return Validity(False, f"π is not valid, since π({brief(f)}) is less than 1.")
    violation = _violation(complex, "subadditivity")
    if violation is None:
        return Validity(True, "π is valid all the same, since it is subadditive and π(f) ≥ 1.")
    if _violation(complex, "symmetry") is None:
        assert violation.y is not None
        points = violation.x, violation.y, f - violation.x - violation.y
        return _refuted(list(zip(points, (*violation.cone[:2], -violation.cone[2]))))
    return _by_shortest_paths(pi, f)


def _refuted(points: list[tuple[Number, int]]) -> Validity:
    total = listing((f"π({approached(x % 1, side)})" for x, side in points), " + ")
    return Validity(False, f"π is not valid, since {total} is less than 1, at points that add up to f modulo 1.")


def _by_shortest_paths(pi: PiecewiseLinearFunction, f: Number) -> Validity:
    """Dijkstra's algorithm on the sums of breakpoints, for a nonnegative π. Each sum s is completed by f − s.

    A state also holds the sides from which its terms are approached. A term from the right needs one from the left.
    """
    sides_that_matter = (0,) if pi.is_continuous() else (0, 1, -1)
    steps = [
        (x, side, limits[side])
        for x, limits in zip(pi.breakpoints[:-1], pi.triples)
        for side in sides_that_matter
        if limits[side] < 1
    ]
    start: tuple[Number, frozenset[int]] = (Fraction(0), frozenset())
    costs: dict[tuple[Number, frozenset[int]], Number] = {start: Fraction(0)}
    order = count()
    queue: list[tuple[Number, int, tuple[Number, frozenset[int]], list[tuple[Number, int]]]] = []
    queue.append((Fraction(0), next(order), start, []))
    while queue:
        cost, _, (total, sides), path = heapq.heappop(queue)
        if cost > costs[total, sides]:
            continue
        for x, side, value in steps:
            if (number := next(order)) > _MOST_STEPS:
                return Validity(None, "π is not subadditive, and whether it is valid is undecided.")
            state = ((total + x) % 1, sides | {side} - {0})
            if (dearer := cost + value) >= costs.get(state, 1):
                continue
            costs[state], longer, last = dearer, [*path, (x, side)], pi.limits(f - state[0])
            for closing in (0, 1, -1):
                if sum(state[1] | {closing}) == 0 and dearer + last[closing] < 1:
                    return _refuted([*longer, (f - state[0], closing)])
            heapq.heappush(queue, (dearer, number, state, longer))
    return Validity(True, "π is valid all the same, since no sum of values at points that add up to f is below 1.")
