"""The facet test. A minimal function π is a facet if no other minimal function is additive wherever π is.

A facet is extreme, and the converse holds for continuous functions. For a function with jumps, extremality also uses
the additivities that hold only in the limit. So the test builds a second linear system, the strict system, without
those. The record of the result is in facet_verdict.py.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from pipeline.core.record import Interval, counted, listing, span
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import made
from pipeline.errors import UndecidedError
from pipeline.exact import Number, NumberLike
from pipeline.exact.linear import kernel, ray_or_weights
from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, labelled, require_function
from pipeline.procedures.facet_verdict import FacetStatus, FacetVerdict, WeightedCorner
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.face_indices import Cone
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.record import Move
from pipeline.stages.components.stage import DEFAULT_BUDGET
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.strict import MOST_CUTS, limit_corners, lower_bounds, strict_system, subdivided_system
from pipeline.stages.verdict.epsilon import find_epsilon_interval
from pipeline.stages.verdict.record import Verdict


@pipeable
def analyze_facet(
    function: Function, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
) -> FacetVerdict:
    """Decide whether π is a facet: the only minimal function that is additive at every (x, y) where π is.

    For a continuous or discrete function this is extremality. For a function with jumps, additivities that hold only
    in the limit do not count. It is decided unless the others leave intervals uncovered, on which the orbits of the
    breakpoints are infinite or very long. The arguments are those of `analyze`, and `verify` checks the result.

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

    Let π′ be minimal and additive wherever π is. First the strict system shows that π̃ = π′ − π is 0 on the covered
    intervals and at the ends of the others. Then edges show that π̃ ≥ 0 on the others, and symmetry that π̃ = 0. Where
    either part fails, it yields a π̃ for which π + επ̃ is such a π′.
    """
    system = strict_system(verdict.faces)
    tilde, balance = _direction_or_balance(system)
    bounds: tuple[Move, ...] = ()
    if tilde is None and (uncovered := system.covering.uncovered):
        if (subdivided := subdivided_system(system)) is None:
            reason = (
                "It is undecided whether the function is a facet: without limits, its additivities do not cover "
                f"{listing(map(span, uncovered), ' ∪ ')}, where its orbits have over {MOST_CUTS} points."
            )
            return _result(verdict, "undecided", reason)
        system = subdivided
        tilde, balance = _direction_or_balance(system)
        bounds, unbounded = lower_bounds(system.covering)
        if tilde is None and unbounded:
            tilde = _dents(unbounded, verdict.f)
    if tilde is not None:
        other = _perturbed(verdict, tilde, find_epsilon_interval(verdict.function, tilde)[1])
        reason = "The function is not a facet: another minimal function is additive wherever it is, limits aside."
        return _result(verdict, "not_facet", reason, other=other)
    inequalities = f" and {counted(len(balance), 'inequality', 'inequalities')}" if balance else ""
    fixed = (
        f"{counted(len(system.equations), 'equation')}{inequalities} fix all {len(system.unknowns):,} slopes and jumps"
    )
    reason = f"The function is a facet: without limits, its additivities cover every interval, and {fixed}."
    if bounds:
        where = listing(map(span, system.covering.uncovered), " ∪ ")
        reason = (
            f"The function is a facet: {fixed}; on the uncovered {where}, "
            "additivity in the limit gives π′ ≥ π, and symmetry gives π′ ≤ π."
        )
    return _result(verdict, "facet", reason, system=system, balance=balance, bounds=bounds)


def _direction_or_balance(system: SymbolicSystem) -> tuple[PiecewiseLinearFunction | None, tuple[WeightedCorner, ...]]:
    """A solution π̃ ≠ 0 of a strict system with Δπ̃ ≥ 0 in each limit where Δπ tends to 0, or else None and a balance.

    By a theorem of the alternative, if there is no such solution, then positive weights prove that.
    """
    if not (solutions := system.kernel()):
        return None, ()
    corners = _limit_inequalities(system, solutions)
    direction = next(kernel(list(corners), len(solutions)), None)
    if direction is None:
        kind, numbers = ray_or_weights(list(corners))
        if kind == "weights":
            weighted = zip(corners.values(), numbers)
            return None, tuple(WeightedCorner(x=x, y=y, cone=cone, weight=weight) for (x, y, cone), weight in weighted)
        direction = tuple(numbers)
    return system.g.substitute([sum(a * b for a, b in zip(direction, column)) for column in zip(*solutions)]), ()


def _dents(unbounded: Sequence[Interval], f: Any) -> PiecewiseLinearFunction:
    """The π̃ with an inverted tent on the left half of each subinterval that has no bound, and with π̃(f − x) = −π̃(x).

    A translation that could give a bound takes these subintervals only to each other. So Δπ̃ ≥ 0 along each edge where
    Δπ tends to 0, with equality where Δπ is 0. Since π̃ is continuous and is 0 at the vertices, a small ε > 0 will do.
    """
    values: dict[Number, int] = {Fraction(0): 0, Fraction(1): 0}
    for a, b in unbounded:
        for x, value in ((a, 0), ((3 * a + b) / 4, -1), ((a + b) / 2, 0)):
            values |= {x: value, (f - x) % 1: -value}
    xs = sorted(values)
    return piecewise_function_from_breakpoints_and_values(xs, [values[x] for x in xs])


def _limit_inequalities(
    system: SymbolicSystem, solutions: Sequence[Sequence[Number]]
) -> dict[tuple[Number, ...], tuple[Number, Number, Cone]]:
    """The inequalities Δπ̃ ≥ 0 for the limits in which Δπ tends to 0, as coefficients of the `solutions`.

    Each distinct nonzero vector of coefficients is mapped to one (x, y, cone) that gives it.
    """
    functions = list(map(system.g.substitute, solutions))
    limits = cache(lambda x: list(zip(*(function.limits(x) for function in functions))))
    rows: dict[tuple[Number, ...], tuple[Number, Number, Cone]] = {}
    for x, y, (i, j, k) in limit_corners(system):
        row = tuple(a + b - c for a, b, c in zip(limits(x)[i], limits(y)[j], limits(x + y)[k]))
        if any(row):
            rows.setdefault(row, (x, y, (i, j, k)))
    return rows


def _perturbed(verdict: Verdict, perturbation: Any, epsilon: Any) -> Function:
    other: Function = verdict.function + epsilon * perturbation
    return labelled(other, verdict.f, None)


def _result(verdict: Verdict, status: FacetStatus, reason: str, **evidence: Any) -> FacetVerdict:
    none = {"system": None, "balance": (), "bounds": (), "other": None}
    return made(FacetVerdict, verdict=verdict, status=status, reason=reason, **none | evidence)
