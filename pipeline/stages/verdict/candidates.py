"""The perturbations that `solve` tries, simplest first."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from pipeline.core.record import listing, span
from pipeline.core.steps import Progress
from pipeline.exact import Number
from pipeline.functions.model import model_of
from pipeline.functions.periodic import DiscreteFunction, Function, refined
from pipeline.orbits import described
from pipeline.stages.system.creeping import OrbitUnknowns
from pipeline.stages.system.record import SymbolicSystem, nullity, solutions
from pipeline.stages.verdict.creeping import orbit_zigzag, with_epsilon
from pipeline.stages.verdict.epsilon import effective_epsilon, least_positive_slack
from pipeline.stages.verdict.microperiodic import find_epsilon_for_crazy_perturbation, microperiodic_candidates
from pipeline.stages.verdict.perturbations import Perturbation, normalized
from pipeline.stages.verdict.zigzag import MOST_LISTED_SUBINTERVALS, zigzag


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
