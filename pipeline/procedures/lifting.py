"""Lifting a minimal function towards an extreme one.

The minimal functions with given breakpoints form a polytope. Each solution of the linear system is a line
in it, and following one to its end leads to a smaller face, so a vertex is soon reached. That vertex is extreme
unless it leaves intervals uncovered. Only then are breakpoints added, on one orbit of cells at a time.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from pipeline.core.record import counted
from pipeline.core.steps import pipeable
from pipeline.errors import InputError, LimitError, UndecidedError
from pipeline.exact import Number, to_positive_integer
from pipeline.functions.periodic import Function, labelled, require_function
from pipeline.orbits.copies import described, measure_of
from pipeline.procedures.fundamental import CellOrbit, cell_orbits
from pipeline.procedures.tents import directions
from pipeline.stages.analysis import analyze
from pipeline.stages.components.stage import DEFAULT_BUDGET
from pipeline.stages.system.orbit_perturbation import OrbitPerturbation
from pipeline.stages.verdict.candidates import perturbation_from
from pipeline.stages.verdict.epsilon import find_epsilon_interval
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict

# How many refinements in a row may fail to bring the number of uncovered orbits to a new low.
_PATIENCE = 30
_PATIENCE_WITHOUT_JUMPS = 3  # then a function with jumps may get new ones


@pipeable
def lift(
    fn: Function,
    use_all_perturbations: bool = True,
    use_largest_absolute_epsilon: bool = True,
    *,
    budget: int = DEFAULT_BUDGET,
) -> Function:
    """Follow effective perturbations of a minimal function as far as it stays minimal.

    The result keeps every additivity and gains one. It is the function itself if that has no piecewise linear
    perturbation, and `UndecidedError` is raised where the verdict is "undecided". The second flag chooses the
    farther end of the interval of ε, else the nearer.

    >>> from pipeline import extremality_test, gmic, gj_2_slope
    >>> midpoint = (gmic("3/5") + gj_2_slope("3/5")) / 2
    >>> extremality_test(lift(midpoint))
    True
    """
    verdict = _liftable(analyze(require_function(fn), budget=budget))
    perturbations, found = _solutions(verdict), verdict.perturbation
    # A solution of the system comes first: unlike a zigzag it adds few breakpoints.
    if not (perturbations or found is None or isinstance(found, MicroperiodicPerturbation)):
        perturbations = [found.explicit() if isinstance(found, ZigzagPerturbation | OrbitPerturbation) else found]
    return _followed(verdict, perturbations, use_all_perturbations, use_largest_absolute_epsilon)


@pipeable
def lift_until_extreme(
    fn: Function, use_all_perturbations: bool = True, *, max_rounds: int | None = None, budget: int = DEFAULT_BUDGET
) -> Function:
    """An extreme function, for the same f, that is additive at every (x, y) where the minimal `fn` is.

    It is the last of `lifting_steps`, and so proved extreme. Where `fn` has jumps, an additivity that held only in
    the limit may be lost. `UndecidedError` is raised where those steps find no such function, or are more than
    `max_rounds`.

    >>> from pipeline import equiv7_example_3, extremality_test
    >>> extremality_test(lift_until_extreme(equiv7_example_3()))
    True
    """
    most = math.inf if max_rounds is None else to_positive_integer(max_rounds, "max_rounds")
    for rounds, lifted in enumerate(lifting_steps(fn, use_all_perturbations, budget=budget)):
        if rounds > most:
            raise UndecidedError(f"the function is not yet extreme after max_rounds={most} steps")
        fn = lifted
    return fn


@pipeable
def lifting_steps(
    fn: Function, use_all_perturbations: bool = True, *, budget: int = DEFAULT_BUDGET
) -> Iterator[Function]:
    """The minimal functions on the way from `fn`, which comes first, to an extreme one. They are found lazily.

    Each is additive wherever the one before it is. A continuous function stays continuous. For another, a way is
    first sought that also keeps the additivities that hold only in the limit; failing that, it gets new jumps, where
    those are lost. Without `use_all_perturbations`, a step follows one solution of the linear system and not each
    in turn. `budget` goes to `analyze`.

    The steps always end. In a finite group they end at an extreme function. On the line no theorem promises
    one, and `UndecidedError` is raised if they stop making progress, or meet a verdict "undecided" or a function
    with only microperiodic perturbations. `LimitError` means that the next function has too many breakpoints.

    >>> from pipeline import drlm_backward_3_slope, number_of_slopes
    >>> [number_of_slopes(h) for h in lifting_steps(drlm_backward_3_slope("1/12", "1/3"))]
    [3, 2]
    """
    verdict = _liftable(analyze(require_function(fn), budget=budget))
    yield fn
    for verdict in _way_to_a_vertex(verdict, use_all_perturbations):  # noqa: B020 - the last one is kept
        yield require_function(verdict.function)
    way: Iterable[Verdict] = _refinements(verdict, use_all_perturbations, keep_limits=False)
    if not verdict.complex.piecewise.is_continuous():
        with suppress(UndecidedError, LimitError):
            way = list(_refinements(verdict, use_all_perturbations, keep_limits=True))
    yield from (require_function(verdict.function) for verdict in way)


def _refinements(verdict: Verdict, each: bool, keep_limits: bool) -> Iterator[Verdict]:
    """From a vertex to an extreme function. With `keep_limits`, only along effective perturbations."""
    fewest, stalled = math.inf, 0
    while _liftable(verdict).status != "extreme":
        if not (orbits := cell_orbits(verdict.covering)):
            raise UndecidedError(f"no piecewise linear perturbation is left to follow. {verdict.reason}")
        fewest, stalled = (len(orbits), 0) if len(orbits) < fewest else (fewest, stalled + 1)
        if stalled == (_PATIENCE_WITHOUT_JUMPS if keep_limits else _PATIENCE):
            raise UndecidedError(
                f"no extreme function was found: {counted(stalled, 'refinement')} in a row have left as many "
                f"orbits uncovered, now on {described(verdict.covering.uncovered)}"
            )
        way = _best_refinement(verdict, max(orbits, key=lambda orbit: orbit.length), each, keep_limits)
        yield from way
        verdict = way[-1]


def _liftable(verdict: Verdict) -> Verdict:
    if verdict.status == "not_minimal":
        raise InputError(f"only a minimal function can be lifted, but {verdict.witness}")
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    return verdict


def _solutions(verdict: Verdict) -> list[Function]:
    return [perturbation_from(verdict.system, solution) for solution in verdict.system.kernel()]


def _followed(verdict: Verdict, perturbations: list[Function], each: bool, farther: bool = True) -> Function:
    """Go to an end of the interval of each perturbation that is still effective, or only of the first."""
    lifted = require_function(verdict.function)
    for perturbation in perturbations:
        low, high = find_epsilon_interval(lifted, perturbation)
        if low < 0 < high:
            lifted = labelled(lifted + (high if (high >= -low) == farther else low) * perturbation, verdict.f, None)
            if not each:
                break
    return lifted


def _way_to_a_vertex(verdict: Verdict, each: bool) -> Iterator[Verdict]:
    """The verdicts after this one, until the linear system has only the zero solution."""
    while verdict.status == "not_extreme":
        lifted = _followed(verdict, _solutions(verdict), each)
        if lifted is verdict.function:
            return
        verdict = analyze(lifted, budget=verdict.covering.budget)
        yield verdict


class _Merit(NamedTuple):
    """Of the vertex that a refinement leads to. Less is better."""

    is_undecided: bool
    uncovered: Number
    breakpoints: int


def _merit(verdict: Verdict) -> _Merit:
    uncovered = measure_of(verdict.covering.uncovered)
    return _Merit(verdict.status == "undecided", uncovered, len(verdict.complex.piecewise.breakpoints))


def _best_refinement(verdict: Verdict, orbit: CellOrbit, each: bool, keep_limits: bool) -> list[Verdict]:
    """The way to a vertex with new breakpoints in the orbit: the first that covers its length, or else the most."""
    function, enough = verdict.complex.piecewise, _merit(verdict).uncovered - orbit.length
    ways = []
    for direction in directions(verdict.complex, orbit):
        back, step = find_epsilon_interval(function, direction)
        if step and (back or not keep_limits):
            first = analyze(labelled(function + step * direction, verdict.f, None), budget=verdict.covering.budget)
            ways.append([first, *_way_to_a_vertex(first, each)])
            if _merit(ways[-1][-1])[:2] <= (False, enough):
                break
    return min(ways, key=lambda way: _merit(way[-1]))
