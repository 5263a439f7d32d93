"""The tests, with the options that scripts give them, and the parts of the extremality test."""

import logging
from collections.abc import Iterator
from itertools import islice

from pipeline import paper
from pipeline.errors import UndecidedError
from pipeline.exact import NumberLike
from pipeline.functions.periodic import Function
from pipeline.igp.plots import plot_perturbation_diagram
from pipeline.paper.queries import covering_for
from pipeline.procedures import restrict_to_finite_group
from pipeline.stages.analysis import analyze
from pipeline.stages.components.stage import DEFAULT_BUDGET
from pipeline.stages.system.record import nullity
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.candidates import perturbation_from
from pipeline.stages.verdict.perturbations import Perturbation

__all__ = [
    "extremality_test",
    "finite_dimensional_extremality_test",
    "generate_perturbations",
    "minimality_test",
    "simple_finite_dimensional_extremality_test",
]

_log = logging.getLogger("pipeline")


def minimality_test(
    fn: Function, show_plots: bool | NumberLike = False, f: NumberLike = None, full_certificates: bool = True
) -> bool:
    """`pipeline.minimality_test`. The last option changes nothing."""
    return paper.minimality_test(fn, show_plots, f)


def extremality_test(
    fn: Function,
    show_plots: bool | NumberLike = False,
    f: NumberLike = None,
    max_num_it: object = None,
    phase_1: bool = False,
    finite_dimensional_test_first: bool = False,
    show_all_perturbations: bool = False,
    crazy_perturbations: bool = True,
    full_certificates: bool = True,
    *,
    budget: int = DEFAULT_BUDGET,
) -> bool:
    """`pipeline.extremality_test`. With `show_plots`, `show_all_perturbations` draws each of `generate_perturbations`.

    The other options would cut the test short, or assume a kind of perturbation away. They change nothing,
    so True is always proved.

    >>> from pipeline import kzh_minimal_has_only_crazy_perturbation_1
    >>> extremality_test(kzh_minimal_has_only_crazy_perturbation_1(), crazy_perturbations=False)
    False
    """
    is_extreme = paper.extremality_test(fn, show_plots, f, budget=budget)
    if show_plots is True and show_all_perturbations and not is_extreme:
        for perturbation in islice(generate_perturbations(fn, f=f, budget=budget), 1, None):
            plot_perturbation_diagram(fn, perturbation, f=f).show()
    return is_extreme


def generate_perturbations(
    fn: Function, show_plots: bool = False, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET
) -> Iterator[Perturbation]:
    """The effective perturbation of the verdict, if it has one, and then a basis of the linear system's solutions.

    >>> from pipeline import drlm_not_extreme_1, gmic
    >>> len(list(generate_perturbations(gmic()))), len(list(generate_perturbations(drlm_not_extreme_1())))
    (0, 1)
    """
    verdict = analyze(fn, f, budget=budget)
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    if verdict.perturbation is None:
        return
    solutions = (perturbation_from(verdict.system, solution) for solution in verdict.system.kernel())
    for perturbation in dict.fromkeys([verdict.perturbation, *solutions]):
        if show_plots:
            plot_perturbation_diagram(fn, perturbation, f=f).show()
        yield perturbation


def finite_dimensional_extremality_test(
    function: Function,
    show_plots: bool = False,
    f: NumberLike = None,
    warn_about_uncovered_intervals: bool = True,
    show_all_perturbations: bool = False,
    full_certificates: bool = True,
) -> bool:
    """Whether π is minimal, and the linear system in the slopes and jumps of a perturbation has only the zero solution.

    False proves that π is not extreme. True is only half of `extremality_test`: where intervals are uncovered,
    a warning is logged.

    >>> from pipeline import drlm_backward_3_slope, gmic
    >>> [finite_dimensional_extremality_test(h) for h in (gmic(), drlm_backward_3_slope(1/12, 1/3))]
    [True, False]
    """
    covering = covering_for(function, f)
    if not covering.complex.is_minimal:
        return False
    system = build_symbolic_system(covering)
    dimension = nullity(system)
    _log.info("Finite dimensional test: Solution space has dimension %s", dimension)
    if show_plots:
        for solution in system.kernel()[: None if show_all_perturbations else 1]:
            plot_perturbation_diagram(function, perturbation_from(system, solution), f=f).show()
    if not dimension and covering.uncovered_components and warn_about_uncovered_intervals:
        _log.warning("Some intervals are uncovered, so this does NOT prove extremality; extremality_test decides it.")
    return not dimension


def simple_finite_dimensional_extremality_test(
    fn: Function,
    show_plots: bool = False,
    f: NumberLike = None,
    oversampling: NumberLike = 3,
    order: NumberLike = None,
    show_all_perturbations: bool = False,
    full_certificates: bool = True,
) -> bool:
    """Whether the restriction to a finite group is extreme. `restrict_to_finite_group` says what that proves.

    >>> from pipeline import drlm_not_extreme_1
    >>> [simple_finite_dimensional_extremality_test(drlm_not_extreme_1(), oversampling=k) for k in (1, 3)]
    [True, False]
    """
    restriction = restrict_to_finite_group(fn, f, oversampling if order is None else None, order)
    return extremality_test(restriction, show_plots, show_all_perturbations=show_all_perturbations)
