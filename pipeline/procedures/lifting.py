"""Lifting a minimal function to an extreme one that keeps its additivities.

The minimal functions with given breakpoints form a polytope. Each solution of the linear system is the direction of a
line in it, and following that line to its end leads to a face of lower dimension. So a vertex is soon reached. It is
extreme unless it leaves intervals uncovered. Only then comes a refinement, which adds breakpoints on one orbit of
uncovered subintervals by perturbing the function with a tent on each.

An uncovered piece becomes covered when its slope reaches that of a piece that meets it at an additive vertex. So each
side of the tent has a bound on its slope. A symmetric tent reaches only the nearer bound, and leaves half of the
subinterval uncovered, however often it is repeated. The apex is therefore placed so that both bounds are reached at
once. If one side has no bound, a steeper side covers more, and the limit of those tents is a ramp that ends in a jump.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from pipeline.core.record import counted
from pipeline.core.steps import pipeable
from pipeline.errors import InputError, LimitError, UndecidedError
from pipeline.evidence.subinterval_orbits import SubintervalOrbit, subinterval_orbits
from pipeline.exact import Number, to_positive_integer
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, from_table, labelled, require_function
from pipeline.orbits import described, measure_of
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.stage import DEFAULT_BUDGET
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.verdict.epsilon import find_epsilon_interval, least_positive_slack
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import perturbation_from

# Lifting gives up after this many refinements in a row that do not lower the least number of uncovered orbits so far.
_MOST_STALLED = 30
_MOST_STALLED_KEEPING_LIMITS = 3  # after these, lifting starts again and may add jumps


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
    perturbation, and `UndecidedError` is raised where the verdict is "undecided". The ε that keep π + επ̃ minimal
    form an interval. With `use_largest_absolute_epsilon` its end farther from 0 is taken, and otherwise the nearer.

    >>> from pipeline import extremality_test, gmic, gj_2_slope
    >>> midpoint = (gmic("3/5") + gj_2_slope("3/5")) / 2
    >>> extremality_test(lift(midpoint))
    True
    """
    verdict = _require_liftable(analyze(require_function(fn), budget=budget))
    perturbations, found = _solutions(verdict), verdict.perturbation
    # Solutions of the linear system are preferred, since they add fewer breakpoints than a zigzag does.
    if not (perturbations or found is None or isinstance(found, MicroperiodicPerturbation)):
        perturbations = [
            _listed(verdict, found) if isinstance(found, ZigzagPerturbation | OrbitPerturbation) else found
        ]
    return _perturbed(verdict, perturbations, use_all_perturbations, use_largest_absolute_epsilon)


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
    """The sequence of minimal functions that leads from `fn`, which comes first, to an extreme one. It is lazy.

    Each is additive wherever the one before it is. A continuous function stays continuous. For a function with jumps,
    a sequence is first sought that also keeps the additivities that hold only in the limit. If none is found, the
    function gets new jumps, at which those are lost. Without `use_all_perturbations`, a step follows one solution of
    the linear system and not each in turn. `budget` is passed to `analyze`.

    The steps always end. In a finite group they end at an extreme function. For the infinite group no theorem promises
    one, and `UndecidedError` is raised if they stop making progress, or meet a verdict "undecided" or a function with
    only microperiodic perturbations. `LimitError` means that the next function has too many breakpoints.

    >>> from pipeline import drlm_backward_3_slope, number_of_slopes
    >>> [number_of_slopes(h) for h in lifting_steps(drlm_backward_3_slope("1/12", "1/3"))]
    [3, 2]
    """
    verdict = _require_liftable(analyze(require_function(fn), budget=budget))
    yield fn
    for verdict in _path_to_a_vertex(verdict, use_all_perturbations):  # noqa: B020 - the last one is kept
        yield require_function(verdict.function)
    path: Iterable[Verdict] = _refinements(verdict, use_all_perturbations, keep_limits=False)
    if not verdict.complex.piecewise.is_continuous():
        with suppress(UndecidedError, LimitError):
            path = list(_refinements(verdict, use_all_perturbations, keep_limits=True))
    yield from (require_function(verdict.function) for verdict in path)


def _refinements(verdict: Verdict, each: bool, keep_limits: bool) -> Iterator[Verdict]:
    """The verdicts of the functions from a vertex of the polytope to an extreme function.

    With `keep_limits`, only effective perturbations are followed, which keep the additivities that hold in the limit.
    """
    fewest, stalled = math.inf, 0
    while _require_liftable(verdict).status != "extreme":
        if not (orbits := subinterval_orbits(verdict.covering)):
            raise UndecidedError(f"no piecewise linear perturbation is left to follow. {verdict.reason}")
        fewest, stalled = (len(orbits), 0) if len(orbits) < fewest else (fewest, stalled + 1)
        if stalled == (_MOST_STALLED_KEEPING_LIMITS if keep_limits else _MOST_STALLED):
            raise UndecidedError(
                f"no extreme function was found: {counted(stalled, 'refinement')} in a row have left as many "
                f"orbits uncovered, now on {described(verdict.covering.uncovered)}"
            )
        path = _best_refinement(verdict, max(orbits, key=lambda orbit: orbit.length), each, keep_limits)
        yield from path
        verdict = path[-1]


def _require_liftable(verdict: Verdict) -> Verdict:
    if verdict.status == "not_minimal":
        raise InputError(f"only a minimal function can be lifted, but {verdict.witness}")
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    return verdict


def _solutions(verdict: Verdict) -> list[Function]:
    """The perturbations that form a basis of the solutions of the linear system."""
    return [perturbation_from(verdict.system, solution) for solution in verdict.system.kernel()]


def _listed(verdict: Verdict, zigzag: ZigzagPerturbation | OrbitPerturbation) -> Function:
    """A tent on each subinterval of the smallest orbit, or the zigzag itself if that has no more pieces.

    A zigzag that was too long to list lies on a grid, which can be far finer than the orbits require.
    """
    with suppress(LimitError):
        orbit = min(subinterval_orbits(verdict.covering), key=lambda orbit: len(orbit.copies), default=None)
        pieces = 4 * zigzag.cell_count if isinstance(zigzag, ZigzagPerturbation) else zigzag.piece_count
        if orbit and 4 * len(orbit.copies) < pieces:
            return _on_orbit(_tents(_MIDDLE), orbit)
    return zigzag.explicit()


def _perturbed(verdict: Verdict, perturbations: list[Function], each: bool, farther: bool = True) -> Function:
    """Add each perturbation that is still effective, with an extreme ε that keeps the function minimal.

    Without `each`, only the first such perturbation is added.
    """
    lifted = require_function(verdict.function)
    for perturbation in perturbations:
        low, high = find_epsilon_interval(lifted, perturbation)
        if low < 0 < high:
            lifted = labelled(lifted + (high if (high >= -low) == farther else low) * perturbation, verdict.f, None)
            if not each:
                break
    return lifted


def _path_to_a_vertex(verdict: Verdict, each: bool) -> Iterator[Verdict]:
    """The verdicts after this one, until the linear system has only the zero solution."""
    while verdict.status == "not_extreme":
        lifted = _perturbed(verdict, _solutions(verdict), each)
        if lifted is verdict.function:
            return
        verdict = analyze(lifted, budget=verdict.covering.budget)
        yield verdict


class _Score(NamedTuple):
    """How far the vertex that a refinement leads to is from being extreme. A smaller tuple is better."""

    is_undecided: bool
    uncovered: Number
    breakpoints: int


def _score(verdict: Verdict) -> _Score:
    uncovered = measure_of(verdict.covering.uncovered)
    return _Score(verdict.status == "undecided", uncovered, len(verdict.complex.piecewise.breakpoints))


def _best_refinement(verdict: Verdict, orbit: SubintervalOrbit, each: bool, keep_limits: bool) -> list[Verdict]:
    """The verdicts on a path to a vertex that has new breakpoints in the orbit.

    It is the first path that reduces the uncovered length by the length of the orbit, or else the best by `_Score`.
    """
    function, enough = verdict.complex.piecewise, _score(verdict).uncovered - orbit.length
    paths = []
    for direction in _refining_perturbations(verdict.complex, orbit):
        back, step = find_epsilon_interval(function, direction)
        if step and (back or not keep_limits):
            first = analyze(labelled(function + step * direction, verdict.f, None), budget=verdict.covering.budget)
            paths.append([first, *_path_to_a_vertex(first, each)])
            if _score(paths[-1][-1])[:2] <= (False, enough):
                break
    return min(paths, key=lambda path: _score(path[-1]))


# A piecewise linear function on [0, 1] that is 0 at both ends, as a list of (t, left limit, right limit).
type _Profile = list[tuple[Number, int, int]]

_START, _MIDDLE, _END = Fraction(0), Fraction(1, 2), Fraction(1)
_RISING_RAMP: _Profile = [(_START, 0, 0), (_END, 1, 0)]
_FALLING_RAMP: _Profile = [(_START, 0, 1), (_END, 0, 0)]
_RISING_HALF_RAMP: _Profile = [(_START, 0, 0), (_MIDDLE, 1, 0), (_END, 0, 0)]
_FALLING_HALF_RAMP: _Profile = [(_START, 0, 0), (_MIDDLE, 0, 1), (_END, 0, 0)]


def _refining_perturbations(complex: Complex, orbit: SubintervalOrbit) -> Iterator[PiecewiseLinearFunction]:
    """Perturbations on the orbit, the most promising first. A positive multiple of one is to be added to π.

    For the last two, some positive multiple always keeps π minimal.
    """
    bounds = _slope_bounds(complex, orbit)
    apexes = {sign: last / (first + last) for sign, (first, last) in bounds.items() if first and last}
    profiles = [(sign, _tents(apex)) for sign, apex in apexes.items()]
    for rising, falling in ((_RISING_RAMP, _FALLING_RAMP), (_RISING_HALF_RAMP, _FALLING_HALF_RAMP)):
        profiles += [(sign, rising) for sign, (first, last) in bounds.items() if first and not last]
        profiles += [(sign, falling) for sign, (first, last) in bounds.items() if last and not first]
    # Several low tents can reach the bounds on the slopes where one tall tent would violate subadditivity first.
    profiles += [(sign, _tents(apex, count)) for count in (2, 3) for sign, apex in apexes.items()]
    profiles += [(sign, _tents(_MIDDLE)) for sign in (1, -1)]
    return (_on_orbit(profile, orbit, sign) for sign, profile in profiles)


def _slope_bounds(complex: Complex, orbit: SubintervalOrbit) -> dict[int, tuple[Number | None, Number | None]]:
    """For a tent (key 1) and an inverted tent (key -1), how much steeper its first and its last side can get.

    None means that there is no bound. Each bound is measured with a tent whose side is so short that, at any slope
    of π, it uses up no positive slack.
    """
    function, (start, direction) = complex.piecewise, orbit.copies[0]
    slopes, own = set(function.slopes), function.which_function(start + direction * orbit.width / 2).slope
    height = orbit.width * (max(slopes) - min(slopes))
    short = Fraction(1, 2 ** max(int(8 * height // least_positive_slack(complex)).bit_length(), 8))

    def bounds(apex: Number, side: int) -> list[Number | None]:
        low, high = find_epsilon_interval(function, _on_orbit(_tents(apex), orbit))
        return [abs(end) / short if own + side * end / short in slopes else None for end in (high, low)]

    return dict(zip((1, -1), zip(bounds(short, 1), bounds(1 - short, -1))))


def _tents(apex: Number, count: int = 1) -> _Profile:
    """`count` equal tents side by side, each with its apex at this fraction of its width."""
    nodes = (node for k in range(count) for node in (((k + apex) / count, 1, 1), (Fraction(k + 1, count), 0, 0)))
    return [(_START, 0, 0), *nodes]


def _on_orbit(profile: _Profile, orbit: SubintervalOrbit, sign: int = 1) -> PiecewiseLinearFunction:
    """The profile, times the sign, on each subinterval of the orbit. Width and height scale alike, so slopes stay."""
    triples: dict[Number, list[Number]] = {x: [Fraction(0)] * 3 for x in (_START, _END)}
    for start, direction in orbit.copies:
        scale = sign * direction * orbit.width
        for t, before, after in profile:
            triple = triples.setdefault(start + direction * t * orbit.width, [Fraction(0)] * 3)
            # Subintervals may share an end, so each sets only the limits from its own side.
            if t > 0:
                triple[-direction] = scale * before
            if t < 1:
                triple[direction] = scale * after
            if 0 < t < 1:
                triple[0] = scale * before
    xs = sorted(triples)
    return from_table(xs, [tuple(triples[x]) for x in xs])
