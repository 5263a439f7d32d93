"""The paper's tests of minimality and extremality, and its functions that list additive faces and covered intervals.

The tests report their progress to the logger "pipeline", at the level INFO, in the words of the paper's transcripts.
"""

import logging
from collections.abc import Iterable
from fractions import Fraction

from pipeline.core.kinds import own_stages
from pipeline.core.record import Interval, counted, span
from pipeline.errors import InputError, UndecidedError
from pipeline.exact import Algebraic, NumberLike, brief, to_number, to_numbers
from pipeline.functions.model import require_subject
from pipeline.functions.periodic import Function, piecewise, require_function
from pipeline.orbits import Intervals, described, is_counted
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import Complex
from pipeline.stages.complex.stage import build_complex, findings
from pipeline.stages.components.record import Component, Covering, listed
from pipeline.stages.components.stage import DEFAULT_BUDGET, merge_components
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.record import SymbolicPerturbation, nullity
from pipeline.stages.system.stage import build_symbolic_system, symbolic_perturbation
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import solve
lazy from pipeline.render.chart import show_chart

_log = logging.getLogger("pipeline")


def minimality_test(fn: Function, show_plots: bool | NumberLike = False, f: NumberLike = None) -> bool:
    """Whether π is minimal: π(0) = 0, and π is nonnegative, subadditive and symmetric.

    A number in second place is f. `build_complex` gives the evidence. The function may have two rows.

    >>> from pipeline import gmic, gomory_fractional
    >>> minimality_test(gmic(4/5)), minimality_test(gmic(4/5), 1/5), minimality_test(gomory_fractional())
    (True, False, False)
    """
    show_plots, f = _options(show_plots, f)
    if "build_complex" in own_stages(fn):
        own = build_complex(fn, f)
        _log.info("Thus pi is minimal." if own.is_minimal else f"pi is not minimal because {own.witness}.")
        if show_plots:
            _plot(own, "slacks")
        return own.is_minimal
    complex = _minimal_complex(fn, f, show_plots)
    if complex and show_plots:
        _plot(complex, "2d diagram")
    return complex is not None


def extremality_test(
    fn: Function, show_plots: bool | NumberLike = False, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET
) -> bool:
    """Whether π is extreme: minimal, and not the midpoint of two other minimal functions.

    It raises `UndecidedError` where neither answer is proved. `analyze` gives the evidence.
    The function may have two rows.

    >>> from pipeline import drlm_backward_3_slope, gmic
    >>> extremality_test(gmic(4/5)), extremality_test(drlm_backward_3_slope(f=1/12, bkpt=4/12))
    (True, False)
    """
    show_plots, f = _options(show_plots, f)
    if "build_complex" in own_stages(fn):
        return _is_extreme(analyze(fn, f, budget=budget), show_plots)
    complex = _minimal_complex(fn, f, show_plots)
    if complex is None:
        _log.info("Thus the function is NOT extreme.")
        return False
    _log.info("Computing maximal additive faces...")
    faces = classify_additive_faces(complex)
    _log.info("Computing maximal additive faces... done")
    if show_plots:
        _plot(faces, "2d diagram")
    _log.info("Computing covered intervals...")
    covering = merge_components(faces, budget)
    _log.info("Computing covered intervals... done")
    if show_plots:
        _plot(covering, "covered intervals")
    system = build_symbolic_system(covering)
    if covering.uncovered_components:
        _log.info("Uncovered intervals: %s", _closures(covering.uncovered))
    else:
        components = counted(len(covering.components), "component")
        _log.info("All intervals are covered (or connected-to-covered). %s.", components)
        _log.info("Finite dimensional test: Solution space has dimension %s", nullity(system))
    return _is_extreme(solve(system), show_plots)


def _is_extreme(verdict: Verdict, show_plots: bool) -> bool:
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    if show_plots and verdict.perturbation is not None:
        _plot(verdict, "perturbation")
    _log.info("Thus the function is %sextreme.", "" if verdict.status == "extreme" else "NOT ")
    return verdict.status == "extreme"


def generate_maximal_additive_faces(fn: Function) -> list[Face]:
    """The additive faces of the unit square that lie in no larger one.

    >>> from pipeline import gmic
    >>> [face.dimension for face in generate_maximal_additive_faces(gmic())]
    [2, 2, 1, 1]
    """
    return list(classify_additive_faces(build_complex(require_function(fn))).maximal())


def generate_maximal_additive_faces_continuous(function: Function) -> list[Face]:
    """`generate_maximal_additive_faces`, for a function that has to be continuous.

    >>> from pipeline import gj_2_slope
    >>> generate_maximal_additive_faces_continuous(gj_2_slope()) == generate_maximal_additive_faces(gj_2_slope())
    True
    """
    if not require_function(function).is_continuous():
        raise InputError("the function is not continuous; generate_maximal_additive_faces takes any function")
    return generate_maximal_additive_faces(function)


def generate_covered_components(fn: Function) -> list[Component]:
    """The sets of intervals on which every effective perturbation is affine with one slope.

    >>> from pipeline import gmic
    >>> generate_covered_components(gmic("4/5"))
    [<Component of slope 5/4: (0, 4/5)>, <Component of slope -5: (4/5, 1)>]
    """
    return list(covering_for(fn).components)


def generate_covered_intervals(fn: Function) -> list[Component]:
    """Another name for `generate_covered_components`.

    >>> from pipeline import gmic
    >>> len(generate_covered_intervals(gmic()))
    2
    """
    return generate_covered_components(fn)


def generate_uncovered_intervals(fn: Function) -> list[Interval]:
    """The intervals (a, b) that are in no covered component, from left to right.

    >>> from pipeline import drlm_backward_3_slope
    >>> generate_uncovered_intervals(drlm_backward_3_slope(f=1/12, bkpt=4/12))
    [(Fraction(5, 12), Fraction(2, 3))]
    """
    return list(covering_for(fn).uncovered)


def generate_symbolic(
    fn: Function, components: Iterable[Iterable[Interval]] | None = None, field: object = None
) -> SymbolicPerturbation:
    """The function g that gives a perturbation from its slopes on the components, and its jumps.

    The components must fill [0, 1]; without them, those of the function are used. `field` is ignored.

    >>> from pipeline import hildebrand_discont_3_slope_1
    >>> h = hildebrand_discont_3_slope_1()
    >>> generate_symbolic(h, generate_covered_intervals(h), field=QQ)(1)
    Matrix([[1/4, 1/2, 1/4, 1, 1, 1, 1]])
    """
    if components is None:
        covering = listed(covering_for(fn))
        components = covering.components + covering.uncovered_components
    classes = [tuple(sorted(tuple(to_numbers(i, "an interval")) for i in component)) for component in components]
    ends = [x for interval in sorted(i for intervals in classes for i in intervals) for x in interval]
    for reached, start in zip([Fraction(0), *ends[1::2]], [*ends[::2], Fraction(1)]):
        if reached != start:
            raise InputError(
                f"the components must fill [0, 1] once, but do not between {brief(reached)} and {brief(start)}"
            )
    return symbolic_perturbation(piecewise(fn), classes)


def QQ(x: NumberLike) -> Fraction:
    """A rational number, as Sage writes it. A free parameter of a family is returned as it is.

    >>> QQ("4/5")
    Fraction(4, 5)
    """
    number = to_number(x)
    if isinstance(number, Algebraic):
        raise InputError(f"{brief(number)} is not rational")
    return number


def covering_for(fn: Function, f: NumberLike = None) -> Covering:
    """The result of the first three stages."""
    return merge_components(classify_additive_faces(build_complex(require_subject(fn), f)))


def _options(second: bool | NumberLike, f: NumberLike) -> tuple[bool, NumberLike]:
    """(show_plots, f). The second argument of a test is f in the paper's text, and `show_plots` in its transcripts."""
    if second is None or isinstance(second, bool):
        return bool(second), f
    if f is not None:
        raise InputError("f was given twice: a number in second place is f")
    return False, second


def _minimal_complex(fn: Function, f: NumberLike, show_plots: bool) -> Complex | None:
    """The complex if the function is minimal, and else None. Without plots or logging, it stops at one violation."""
    fn = require_function(fn)
    if not (show_plots or _log.isEnabledFor(logging.INFO)):
        first = next(findings(fn, f))
        return first if isinstance(first, Complex) and first.is_minimal else None
    complex = build_complex(fn, f)
    _log_minimality(complex)
    if show_plots and not complex.is_minimal:
        _plot(complex, "2d diagram")
    return complex if complex.is_minimal else None


def _log_minimality(complex: Complex) -> None:
    """Log the conditions of minimality in the paper's order, up to the first that fails."""
    failures = {violation.condition: violation for violation in complex.violations}
    for condition, passed in (
        ("origin", "pi(0) = 0"),
        ("range", ""),
        ("f", ""),
        ("subadditivity", "pi is subadditive."),
        ("symmetry", "pi is symmetric."),
    ):
        if condition in failures:
            because = "it does not stay in the range of [0, 1]" if condition == "range" else failures[condition]
            _log.info("pi is not minimal because %s.", because)
            return
        if passed:
            _log.info(passed)
    _log.info("Thus pi is minimal.")


def _closures(intervals: Intervals) -> str:
    """The text of the intervals: closed, as the paper prints them, or a summary if they are too many to list."""
    return described(intervals) if is_counted(intervals) else ", ".join(span(i, "[]") for i in intervals)


def _plot(record: object, what: str) -> None:
    _log.info("Plotting %s...", what)
    show_chart(record)
    _log.info("Plotting %s... done", what)
