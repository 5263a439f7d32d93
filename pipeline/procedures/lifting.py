"""Lifting a minimal function towards an extreme one."""

from collections.abc import Iterator

from pipeline.errors import InputError, UndecidedError
from pipeline.exact import to_positive_integer
from pipeline.records.function import Function, labelled
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.verdict import Verdict
from pipeline.stages.analysis import analyze
from pipeline.stages.piping import pipeable
from pipeline.stages.verdict.candidates import perturbation_from
from pipeline.stages.verdict.epsilon import find_epsilon_interval


@pipeable
def lift(fn: Function, use_all_perturbations: bool = True, use_largest_absolute_epsilon: bool = True) -> Function:
    """Follow effective perturbations of a minimal function as far as it stays minimal.

    The result keeps every additivity and gains one. It is the function itself if no piecewise linear
    perturbation is found. The second flag chooses the farther end of the interval of ε, else the nearer.

    >>> from pipeline import extremality_test, gmic, gj_2_slope
    >>> midpoint = (gmic("3/5") + gj_2_slope("3/5")) / 2
    >>> extremality_test(lift(midpoint))
    True
    """
    verdict = analyze(fn)
    if verdict.status == "not_minimal":
        raise InputError(f"only a minimal function can be lifted, but {verdict.witness}")
    lifted = fn
    for perturbation in _perturbations(verdict):
        low, high = find_epsilon_interval(lifted, perturbation)
        if low < 0 < high:
            step = high if (high >= -low) == use_largest_absolute_epsilon else low
            lifted = labelled(lifted + step * perturbation, verdict.f, None)
            if not use_all_perturbations:
                break
    return lifted


def _perturbations(verdict: Verdict) -> Iterator[Function]:
    """A basis of the system's solutions, if there are any: unlike a zigzag they add few breakpoints."""
    solutions, found = verdict.system.kernel(), verdict.perturbation
    yield from (perturbation_from(verdict.system, solution) for solution in solutions)
    if not (solutions or found is None or isinstance(found, MicroperiodicPerturbation)):
        yield found.explicit() if isinstance(found, ZigzagPerturbation) else found


@pipeable
def lift_until_extreme(fn: Function, use_all_perturbations: bool = True, *, max_rounds: int = 100) -> Function:
    """Repeat `lift` until no effective piecewise linear perturbation is left.

    That always ends in a finite group. Otherwise no bound is known, so `UndecidedError` is raised after
    `max_rounds`. A function that jumps on both sides of 0 may still have other perturbations.

    >>> from pipeline import drlm_not_extreme_1, extremality_test
    >>> extremality_test(lift_until_extreme(drlm_not_extreme_1()))
    True
    """
    for _ in range(to_positive_integer(max_rounds, "max_rounds") + 1):
        fn, previous = lift(fn, use_all_perturbations), fn
        if fn is previous:
            return fn
    raise UndecidedError(f"the function still has a perturbation after {max_rounds} rounds; raise max_rounds")
