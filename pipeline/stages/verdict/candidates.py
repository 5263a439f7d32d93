"""The perturbations to try, from the plainest to the strangest."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from pipeline.core.record import listing, span
from pipeline.core.steps import Progress
from pipeline.exact import Number
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, refined
from pipeline.orbits.copies import described
from pipeline.stages.system.creeping import OrbitUnknowns
from pipeline.stages.system.orbit_perturbation import OrbitPerturbation
from pipeline.stages.system.record import SymbolicSystem, nullity, solutions
from pipeline.stages.verdict.creeping import orbit_epsilon, orbit_zigzag
from pipeline.stages.verdict.epsilon import effective_epsilon, least_positive_slack
from pipeline.stages.verdict.microperiodic import find_epsilon_for_crazy_perturbation, microperiodic_candidates
from pipeline.stages.verdict.perturbations import Perturbation
from pipeline.stages.verdict.zigzag import MOST_LISTED_CELLS, zigzag


class Candidate(NamedTuple):
    """A perturbation, with an `epsilon` if it is effective, and a clause on what makes it possible."""

    perturbation: Perturbation
    epsilon: Number | None
    cause: str


def candidate_perturbations(system: SymbolicSystem, progress: Progress | None = None) -> Iterator[Candidate]:
    """Each is made only if those before it fail. So the system is not solved where a zigzag fits."""
    covering, complex, g = system.covering, system.complex, system.g
    report = partial(progress, "kinds of perturbation") if progress else lambda done, total: None
    report(0, 3)
    if covering.uncovered_components:
        cause = f"a zigzag π̃ fits on the uncovered {described(covering.uncovered, ' ∪ ', most=4)}"
        compact = zigzag(covering)
        if compact and compact.cell_count <= MOST_LISTED_CELLS:
            explicit = compact.explicit()
            yield Candidate(explicit, effective_epsilon(complex, explicit), cause)
        elif isinstance(g, OrbitUnknowns):
            yield _recurring(system, orbit_zigzag(covering, g), cause)
        elif compact:
            # Δπ̃ is 0 where Δπ is. Away from there it grows at most 3 · 4/width times as fast as the
            # distance, while Δπ grows at least as fast as the least positive slack.
            yield Candidate(compact, least_positive_slack(complex) * compact.width / 12, cause)
    report(1, 3)
    if dimension := nullity(system):
        solution = next(solutions(system))
        cause = f"the solutions π̃ of the linear system form a space of dimension {dimension:,}"
        if isinstance(g, OrbitUnknowns):
            yield _recurring(system, g.compact(solution), cause)
        else:
            perturbation = perturbation_from(system, solution)
            yield Candidate(perturbation, effective_epsilon(complex, perturbation), cause)
    report(2, 3)
    if complex.piecewise.is_two_sided_discontinuous() and not covering.has_orbits:
        for pattern in microperiodic_candidates(covering):
            cause = f"a microperiodic π̃ fits on {listing(map(span, pattern.support), ' ∪ ', most=4)}"
            yield Candidate(pattern, find_epsilon_for_crazy_perturbation(complex.piecewise, pattern), cause)


def _recurring(system: SymbolicSystem, compact: OrbitPerturbation, cause: str) -> Candidate:
    """Listed, with the largest ε, if its pieces are few."""
    if compact.piece_count > 4 * MOST_LISTED_CELLS + len(system.complex.piecewise.slopes):
        return Candidate(compact, orbit_epsilon(system.complex, compact), cause)
    explicit = _scaled(compact.explicit())
    return Candidate(explicit, effective_epsilon(system.complex, explicit), cause)


def perturbation_from(system: SymbolicSystem, solution: tuple[Number, ...]) -> Function:
    """The function of a nonzero solution, scaled to the largest absolute value 1."""
    perturbation = _scaled(system.g.substitute(solution))
    if isinstance(system.function, DiscreteFunction):
        points = system.function.points
        return DiscreteFunction(points, refined(perturbation, points).values_at_end_points())
    return perturbation


def _scaled(perturbation: PiecewiseLinearFunction) -> PiecewiseLinearFunction:
    return perturbation / max(abs(value) for triple in perturbation.triples for value in triple)
