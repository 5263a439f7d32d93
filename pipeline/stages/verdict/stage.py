"""The fifth stage, `solve`, and the sentences that give its reasons. The package's docstring explains the method.

If a function seems to fail a test only because its numbers were rounded, the reason says so.

The faces, the covering or the system may be a user's own. After the audit such records claim nothing false, but they
may omit true additivities. So "extreme" is still proved. A perturbation may violate an omitted additivity, so it counts
only once the checker has tested it on the function itself.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from typing import NamedTuple

from pipeline.core.record import Interval, counted, listing, span
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import Standing, audited, made, standing, with_standing
from pipeline.errors import InputError, LimitError
from pipeline.exact import Number, brief
from pipeline.functions.model import model_of
from pipeline.functions.periodic import DiscreteFunction, Function, refined
from pipeline.orbits import described
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.record import Covering, is_strip_lemma
from pipeline.stages.faces.record import is_partial
from pipeline.stages.order import dispatched, expect
from pipeline.stages.system.counted import OrbitUnknowns
from pipeline.stages.system.record import SymbolicSystem, nullity, solutions
from pipeline.stages.verdict.counted import orbit_zigzag, with_epsilon
from pipeline.stages.verdict.epsilon import effective_epsilon, least_positive_slack
from pipeline.stages.verdict.microperiodic import find_epsilon_for_crazy_perturbation, microperiodic_candidates
from pipeline.stages.verdict.perturbations import Perturbation, normalized
from pipeline.stages.verdict.record import Status, Verdict
from pipeline.stages.verdict.zigzag import MOST_LISTED_SUBINTERVALS, zigzag


@pipeable
@dispatched
def solve(system: SymbolicSystem, *, progress: Progress | None = None) -> Verdict:
    """Decide whether a function is extreme: minimal, and not the midpoint of two other minimal functions.

    "Extreme" needs every interval covered and only the zero solution. "Not extreme" needs a perturbation:
    a zigzag on uncovered intervals, a solution of the system, or a microperiodic one. Otherwise the status
    is "undecided", which needs irrational breakpoints. `progress` is as in `build_complex`.

    >>> from pipeline import analyze, drlm_not_extreme_1
    >>> verdict = solve(analyze(drlm_not_extreme_1()).system)
    >>> verdict.status, verdict.epsilon > 0
    ('not_extreme', True)
    """
    system = expect(system, SymbolicSystem)
    if change := what_was_changed(system):
        return checked_verdict(system, lambda custom: _solve(custom, progress), change)
    return _solve(system, progress)


def _solve(system: SymbolicSystem, progress: Progress | None) -> Verdict:
    covering = system.covering
    complex = covering.complex
    model = model_of(complex.function)
    best, symbol = model.best, model.symbol

    def verdict(
        status: Status, reason: str, perturbation: Perturbation | None = None, epsilon: Number | None = None
    ) -> Verdict:
        return made(Verdict, system=system, status=status, reason=reason, perturbation=perturbation, epsilon=epsilon)

    if not complex.is_minimal:
        return verdict(model.failure, f"The function is not {best}: {complex.witness}{_violation_hint(complex)}.")
    if proves_extremality(system):
        return verdict(
            "extreme",
            f"The function is extreme: every interval is covered, in {counted(len(covering.components), 'component')}, "
            f"and the linear system in {counted(len(system.unknowns), 'unknown')} has only the zero solution.",
        )
    for perturbation, epsilon, cause in candidate_perturbations(system, progress):
        if epsilon:
            reason = (
                f"The function is {best} but not extreme: {cause}, "
                f"and {symbol} ± ε{symbol}\u0303 are {best} for ε = {brief(epsilon)}{_slack_hint(complex)}."
            )
            return verdict("not_extreme", reason, perturbation, epsilon)
    return verdict(
        "undecided", f"The function is {best}, but its extremality is undecided: {_why_undecided(covering)}."
    )


def proves_extremality(system: SymbolicSystem) -> bool:
    """Whether `solve` would say "extreme" of a minimal function. This looks for no perturbation."""
    return not (system.covering.uncovered_components or nullity(system) or _unproved_intervals(system.covering))


def _unproved_intervals(covering: Covering) -> list[Interval]:
    """The intervals that the strip lemma covers, if the function lacks the continuity that the lemma needs."""
    function = covering.complex.piecewise
    if not function.is_two_sided_discontinuous() or all(isinstance(x, Fraction) for x in function.breakpoints):
        return []
    return [step.intervals[0] for step in covering.steps if is_strip_lemma(step)]


def _why_undecided(covering: Covering) -> str:
    """A clause for the reason of the status "undecided"."""
    if covering.uncovered_components:
        return (
            f"the moves on {described(covering.uncovered)} showed neither a finite orbit nor a dense one "
            f"within the budget of {covering.budget:,}, which can be raised"
        )
    if unproved := _unproved_intervals(covering):
        return (
            f"only the strip lemma covers {listing(map(span, unproved))}, which needs a continuity that a function "
            "with jumps on both sides of 0 does not give, and no microperiodic perturbation was found"
        )
    return "a solution of the linear system is no effective perturbation, so the covering or the system is incomplete"


_FEWEST_PLACES = 2
_MOST_PLACES = 30
_RELIABLE_PLACES = 15  # a float may be printed with more
_LARGEST_MARGIN = Fraction(1, 20)
_ADVICE = "give exact fractions (1/3, not 0.3333), or use rationalize or --tolerance"


def _violation_hint(complex: Complex) -> str:
    """A clause for the reason, if rounding decimals in their last place could explain every violation."""
    error = _rounding_error(complex, least_denominator=25, choose=min)
    if not error or max(violation.amount for violation in complex.violations) > min(error, _LARGEST_MARGIN):
        return ""
    return f"; so small a margin suggests rounding as the likely reason, so {_ADVICE}"


def _slack_hint(complex: Complex) -> str:
    """A clause for the reason, if rounding could have broken an additivity that extremality needs."""
    error = _rounding_error(complex, least_denominator=2_000, choose=max)
    if not error or least_positive_slack(complex) > error:
        return ""
    return f"; some slacks are as small as a rounding error, so if the numbers are rounded, {_ADVICE}"


def _rounding_error(complex: Complex, least_denominator: int, choose: Callable[[list[int]], int]) -> Number:
    """A bound on how far rounding can change Δπ, or 0 if no number looks rounded.

    A number looks rounded if it is a decimal whose denominator is at least `least_denominator`. If the numbers differ
    in their decimal places, `choose` picks how many to assume.
    """
    function = complex.piecewise
    xs = _denominators([*function.breakpoints, complex.f or Fraction(0)])
    values = _denominators(value for triple in function.triples for value in triple)

    def looks_rounded(d: int) -> bool:
        return d >= least_denominator and d % 5 == 0 and 10**_MOST_PLACES % d == 0

    def last_place(denominators: set[int]) -> Fraction:
        places = [next(k for k in count(_FEWEST_PLACES) if 10**k % d == 0) for d in denominators if looks_rounded(d)]
        return Fraction(1, 10 ** min(choose(places), _RELIABLE_PLACES)) if places else Fraction(0)

    if 10**_MOST_PLACES % max(xs | values):  # the largest denominator is not that of a decimal, so the input is exact
        return Fraction(0)
    # A condition has three terms, and each moves with its value and with the breakpoints around it.
    return 3 * (last_place(values) + 2 * last_place(xs) * max(map(abs, function.slopes)))


def _denominators(numbers: Iterable[Number]) -> set[int]:
    return {x.denominator for x in numbers if isinstance(x, Fraction)}


class Candidate(NamedTuple):
    """A perturbation, its `epsilon` if it is effective, and the `cause`: a clause for the reason of the verdict."""

    perturbation: Perturbation
    epsilon: Number | None
    cause: str


def candidate_perturbations(system: SymbolicSystem, progress: Progress | None = None) -> Iterator[Candidate]:
    """The perturbations to try, simplest first. They are made lazily, so the system is not solved if a zigzag works."""
    covering, complex, g = system.covering, system.complex, system.g
    name = f"{model_of(complex.function).symbol}\u0303"
    report = partial(progress, "kinds of perturbation") if progress else lambda done, total: None
    report(0, 3)
    if covering.uncovered_components:
        cause = f"a zigzag {name} fits on the uncovered {described(covering.uncovered, ' ∪ ', most=4)}"
        compact = zigzag(covering)
        if compact and compact.cell_count <= MOST_LISTED_SUBINTERVALS:
            explicit = compact.explicit()
            yield Candidate(explicit, effective_epsilon(complex, explicit), cause)
        elif isinstance(g, OrbitUnknowns):
            yield Candidate(*with_epsilon(complex, orbit_zigzag(covering, g)), cause)
        elif compact:
            # Δπ̃ is 0 where Δπ is. Away from there it grows at most 3 · 4/width times as fast as the
            # distance, while Δπ grows at least as fast as the least positive slack.
            yield Candidate(compact, least_positive_slack(complex) * compact.width / 12, cause)
    report(1, 3)
    if dimension := nullity(system):
        solution = next(solutions(system))
        cause = f"the solutions {name} of the linear system form a space of dimension {dimension:,}"
        if isinstance(g, OrbitUnknowns):
            yield Candidate(*with_epsilon(complex, g.compact(solution)), cause)
        else:
            perturbation = perturbation_from(system, solution)
            yield Candidate(perturbation, effective_epsilon(complex, perturbation), cause)
    report(2, 3)
    if complex.piecewise.is_two_sided_discontinuous() and not covering.has_orbits:
        for pattern in microperiodic_candidates(covering):
            cause = f"a microperiodic {name} fits on {listing(map(span, pattern.support), ' ∪ ', most=4)}"
            yield Candidate(pattern, find_epsilon_for_crazy_perturbation(complex.piecewise, pattern), cause)


def perturbation_from(system: SymbolicSystem, solution: tuple[Number, ...]) -> Function:
    """The function of a nonzero solution, scaled so that its largest absolute value is 1."""
    perturbation = normalized(system.g.substitute(solution))
    if isinstance(system.function, DiscreteFunction):
        points = system.function.points
        return DiscreteFunction(points, refined(perturbation, points).values_at_end_points())
    return perturbation


def what_was_changed(system: SymbolicSystem) -> str:
    """A clause that names the first record which differs from the result of its stage, or "" if none does."""
    if is_partial(system.covering.faces):
        return "only some of the additive faces were given"
    if standing(system.covering) is not Standing.MADE:
        return "the covering is not the one that merge_components gives"
    return "" if standing(system) is Standing.MADE else "the system is not the one that build_symbolic_system gives"


def checked_verdict(system: SymbolicSystem, decide: Callable[[SymbolicSystem], Verdict], change: str) -> Verdict:
    """The verdict of `decide`, if the checker accepts it. Otherwise "undecided", with `change` in the reason."""
    # The audit does not solve a CUSTOM system again, but goes straight to the checker.
    system = with_standing(system, Standing.CUSTOM)
    try:
        verdict = decide(system)
        if verdict.status != "undecided":
            return audited(with_standing(verdict, Standing.EDITED))
    except LimitError:
        raise
    except InputError:  # the checker's refusal, or a solution that is not even periodic
        pass
    gap = "some intervals stay uncovered" if system.covering.uncovered_components else "the equations prove too little"
    reason = (
        f"The function is {model_of(system.function).best}, but its extremality is undecided: {change}, and {gap}, "
        "yet no perturbation was found that works for the function itself."
    )
    return made(Verdict, system=system, status="undecided", reason=reason, perturbation=None, epsilon=None)
