"""The facet test. A minimal function π is a facet if no other minimal function is additive wherever π is.

A facet is extreme, and the converse holds for continuous functions. For a function with jumps, extremality also uses
the additivities that hold only in the limit. So the test builds a second linear system, the strict system, without
those. The record of the result is in facet_verdict.py.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from pipeline.core.record import counted, listing, span
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import made
from pipeline.errors import UndecidedError
from pipeline.exact import Number, NumberLike
from pipeline.exact.linear import kernel, ray_or_weights
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, labelled, require_function
from pipeline.procedures.facet_verdict import FacetStatus, FacetVerdict, WeightedCorner
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.face_indices import Cone
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.stage import DEFAULT_BUDGET
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.strict import limit_corners, strict_system
from pipeline.stages.verdict.epsilon import find_epsilon_interval
from pipeline.stages.verdict.record import Verdict


@pipeable
def analyze_facet(
    function: Function, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
) -> FacetVerdict:
    """Decide whether π is a facet: the only minimal function that is additive at every (x, y) where π is.

    For a continuous or discrete function this is extremality. For a function with jumps, additivities that hold only
    in the limit do not count. It is decided if the other additivities cover [0, 1], or if another piecewise linear
    function shares them on the same intervals. The arguments are those of `analyze`, and `verify` checks the result.

    >>> from pipeline import gmic, hildebrand_discont_3_slope_1, verify
    >>> analyze_facet(gmic())
    <FacetVerdict facet: The function is a facet: it is extreme, and has no jumps.>
    >>> verify(analyze_facet(hildebrand_discont_3_slope_1()))
    <Verification accepted: the function is not a facet, for f = 1/2>
    """
    verdict = analyze(require_function(function), f, budget=budget, progress=progress)
    if verdict.status == "not_minimal":
        return _result(verdict, "not_facet", f"The function is not a facet, as it is not minimal: {verdict.witness}.")
    if verdict.status == "not_extreme":
        reason = "The function is not a facet, as it is not extreme: π + επ̃ is minimal, and has all its additivities."
        is_listed = isinstance(verdict.perturbation, (PiecewiseLinearFunction, DiscreteFunction))
        other = _perturbed(verdict, verdict.perturbation, verdict.epsilon) if is_listed else None
        return _result(verdict, "not_facet", reason, other=other)
    if not verdict.complex.piecewise.is_continuous():
        return _decide_with_jumps(verdict)
    if verdict.status == "undecided":
        return _result(verdict, "undecided", f"A function without jumps is a facet iff it is extreme. {verdict.reason}")
    return _result(verdict, "facet", "The function is a facet: it is extreme, and has no jumps.", system=verdict.system)


@pipeable
def facet_test(fn: Function, known_minimal: bool = False, known_extreme: bool = False) -> bool:
    """Whether π is a facet, as `analyze_facet` finds. `UndecidedError` is raised where neither answer is proved.

    `known_extreme` is taken on trust; minimality is checked in any case.

    >>> from pipeline import gmic, hildebrand_discont_3_slope_1
    >>> facet_test(gmic()), facet_test(hildebrand_discont_3_slope_1())
    (True, False)
    """
    if known_extreme and (complex := build_complex(require_function(fn))).piecewise.is_continuous():
        return complex.is_minimal
    result = analyze_facet(fn)
    if result.status == "undecided":
        raise UndecidedError(result.reason)
    return result.status == "facet"


def _decide_with_jumps(verdict: Verdict) -> FacetVerdict:
    """The facet verdict of a minimal function with jumps for which no perturbation is known.

    If π′ is minimal and additive wherever π is, then π̃ = π′ − π solves the strict system, and Δπ̃ ≥ 0 in each limit
    where Δπ tends to 0. Conversely, for every such π̃ and a small ε > 0, π + επ̃ is such a π′. By a theorem of the
    alternative, either a nonzero solution satisfies those inequalities, or positive weights prove that none does.
    """
    system = strict_system(verdict.faces)
    solutions = system.kernel()
    corners = _limit_inequalities(system, solutions)
    direction = next(kernel(list(corners), len(solutions)), None) if solutions else None
    balance: tuple[WeightedCorner, ...] = ()
    if solutions and direction is None:
        kind, numbers = ray_or_weights(list(corners))
        if kind == "ray":
            direction = tuple(numbers)
        else:
            weighted = zip(corners.values(), numbers)
            balance = tuple(WeightedCorner(x=x, y=y, cone=cone, weight=weight) for (x, y, cone), weight in weighted)
    if direction is not None:
        tilde = system.g.substitute([sum(a * b for a, b in zip(direction, column)) for column in zip(*solutions)])
        other = _perturbed(verdict, tilde, find_epsilon_interval(verdict.function, tilde)[1])
        reason = "The function is not a facet: another minimal function is additive wherever it is, limits aside."
        return _result(verdict, "not_facet", reason, other=other)
    if uncovered := system.covering.uncovered:
        reason = (
            f"It is undecided whether the function is a facet: without limits, its additivities do not cover "
            f"{listing(map(span, uncovered), ' ∪ ')}, but no other minimal function that has them all was found."
        )
        return _result(verdict, "undecided", reason)
    bounds = f" and {counted(len(balance), 'inequality', 'inequalities')}" if balance else ""
    reason = (
        "The function is a facet: without limits, its additivities cover every interval, and "
        f"{counted(len(system.equations), 'equation')}{bounds} fix all {len(system.unknowns):,} slopes and jumps."
    )
    return _result(verdict, "facet", reason, system=system, balance=balance)


def _limit_inequalities(
    system: SymbolicSystem, solutions: Sequence[Sequence[Number]]
) -> dict[tuple[Number, ...], tuple[Number, Number, Cone]]:
    """The inequalities Δπ̃ ≥ 0 for the limits in which Δπ tends to 0, as coefficients of the `solutions`.

    Each distinct nonzero vector of coefficients is mapped to one (x, y, cone) that gives it.
    """
    functions = list(map(system.g.substitute, solutions))
    limits = cache(lambda x: list(zip(*(function.limits(x) for function in functions))))
    rows: dict[tuple[Number, ...], tuple[Number, Number, Cone]] = {}
    for x, y, (i, j, k) in limit_corners(system) if solutions else ():
        row = tuple(a + b - c for a, b, c in zip(limits(x)[i], limits(y)[j], limits(x + y)[k]))
        if any(row):
            rows.setdefault(row, (x, y, (i, j, k)))
    return rows


def _perturbed(verdict: Verdict, perturbation: Any, epsilon: Any) -> Function:
    other: Function = verdict.function + epsilon * perturbation
    return labelled(other, verdict.f, None)


def _result(verdict: Verdict, status: FacetStatus, reason: str, **evidence: Any) -> FacetVerdict:
    none = {"system": None, "balance": (), "other": None}
    return made(FacetVerdict, verdict=verdict, status=status, reason=reason, **none | evidence)
