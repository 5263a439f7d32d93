"""Stage 5: solve the system, and give the verdict."""

from collections.abc import Iterator

from pipeline.exact import Number, brief
from pipeline.exact.linear import kernel
from pipeline.records.base import counted, listing, span
from pipeline.records.function import DiscreteFunction, Function, refined
from pipeline.records.perturbations import Perturbation
from pipeline.records.system import SymbolicSystem
from pipeline.records.verdict import Status, Verdict
from pipeline.stages._rounding import slack_hint, violation_hint
from pipeline.stages._zigzag import MOST_LISTED_CELLS, zigzag
from pipeline.stages.epsilon import effective_epsilon, least_positive_slack
from pipeline.stages.microperiodic import find_epsilon_for_crazy_perturbation, is_strip_lemma, microperiodic_candidates
from pipeline.stages.piping import expect


def solve(system: SymbolicSystem) -> Verdict:
    """Decide whether a function is extreme: minimal, and not the midpoint of two other minimal functions.

    "Extreme" needs every interval covered and only the zero solution. "Not extreme" needs a perturbation:
    a zigzag on uncovered intervals, a solution of the system, or a microperiodic one. Otherwise the status
    is "undecided".

    >>> from pipeline import analyze, drlm_not_extreme_1
    >>> verdict = solve(analyze(drlm_not_extreme_1()).system)
    >>> verdict.status, verdict.epsilon > 0
    ('not_extreme', True)
    """
    covering = expect(system, SymbolicSystem).covering
    complex = covering.complex

    def verdict(
        status: Status, reason: str, perturbation: Perturbation | None = None, epsilon: Number | None = None
    ) -> Verdict:
        return Verdict._trusted(system=system, status=status, reason=reason, perturbation=perturbation, epsilon=epsilon)

    if not complex.is_minimal:
        return verdict("not_minimal", f"The function is not minimal: {complex.witness}{violation_hint(complex)}.")
    solution = next(kernel([equation.coefficients for equation in system.equations], len(system.unknowns)), None)
    unproved = []
    if complex.piecewise.is_two_sided_discontinuous():
        unproved = [step.intervals[0] for step in covering.steps if is_strip_lemma(step)]
    if not (solution or covering.uncovered_components or unproved):
        return verdict(
            "extreme",
            f"The function is extreme: every interval is covered, in {counted(len(covering.components), 'component')}, "
            f"and the linear system in {counted(len(system.unknowns), 'unknown')} has only the zero solution.",
        )
    for perturbation, epsilon, cause in _perturbations(system, solution):
        if epsilon:
            reason = (
                f"The function is minimal but not extreme: {cause}, "
                f"and π ± επ̃ are minimal for ε = {brief(epsilon)}{slack_hint(complex)}."
            )
            return verdict("not_extreme", reason, perturbation, epsilon)
    if covering.uncovered_components:
        cause = (
            f"the moves on {listing(map(span, covering.uncovered))} showed neither a finite orbit nor a dense one "
            f"within the budget of {covering.budget:,}, which can be raised"
        )
    elif unproved:
        cause = (
            f"only the strip lemma covers {listing(map(span, unproved))}, which needs a continuity that a function "
            "with jumps on both sides of 0 does not give, and no microperiodic perturbation was found"
        )
    else:
        cause = (
            "a solution of the linear system is no effective perturbation, so the covering or the system is incomplete"
        )
    return verdict("undecided", f"The function is minimal, but its extremality is undecided: {cause}.")


def _perturbations(
    system: SymbolicSystem, solution: tuple[Number, ...] | None
) -> Iterator[tuple[Perturbation, Number | None, str]]:
    """Candidates, each with an ε if it is effective, and with what makes it possible."""
    covering, complex = system.covering, system.complex
    if covering.uncovered_components and (compact := zigzag(covering)):
        cause = f"a zigzag π̃ fits on the uncovered {listing(map(span, covering.uncovered), ' ∪ ', most=4)}"
        if compact.cell_count <= MOST_LISTED_CELLS:
            explicit = compact.explicit()
            yield explicit, effective_epsilon(complex, explicit), cause
        else:
            # Δπ̃ is 0 where Δπ is. Away from there it grows at most 3 · 4/width times as fast as the
            # distance, while Δπ grows at least as fast as the least positive slack.
            yield compact, least_positive_slack(complex) * compact.width / 12, cause
    if solution:
        perturbation = perturbation_from(system, solution)
        cause = f"the solutions π̃ of the linear system form a space of dimension {system._nullity:,}"
        yield perturbation, effective_epsilon(complex, perturbation), cause
    if complex.piecewise.is_two_sided_discontinuous():
        for candidate in microperiodic_candidates(covering):
            cause = f"a microperiodic π̃ fits on {listing(map(span, candidate.support), ' ∪ ', most=4)}"
            yield candidate, find_epsilon_for_crazy_perturbation(complex.piecewise, candidate), cause


def perturbation_from(system: SymbolicSystem, solution: tuple[Number, ...]) -> Function:
    """The function of a nonzero solution, scaled to the largest absolute value 1."""
    perturbation = system.g.substitute(solution)
    perturbation /= max(abs(value) for triple in perturbation.triples for value in triple)
    if isinstance(system.function, DiscreteFunction):
        points = system.function.points
        return DiscreteFunction(points, refined(perturbation, points).values_at_end_points())
    return perturbation
