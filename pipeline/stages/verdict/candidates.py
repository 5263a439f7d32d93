"""The perturbations to try, from the plainest to the strangest."""

from collections.abc import Iterator

from pipeline.exact import Number
from pipeline.records.base import listing, span
from pipeline.records.function import DiscreteFunction, Function, refined
from pipeline.records.perturbations import Perturbation
from pipeline.records.system import SymbolicSystem, nullity
from pipeline.stages.verdict.epsilon import effective_epsilon, least_positive_slack
from pipeline.stages.verdict.microperiodic import find_epsilon_for_crazy_perturbation, microperiodic_candidates
from pipeline.stages.verdict.zigzag import MOST_LISTED_CELLS, zigzag


def candidate_perturbations(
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
        cause = f"the solutions π̃ of the linear system form a space of dimension {nullity(system):,}"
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
