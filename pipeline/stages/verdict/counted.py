"""Perturbations and their ε for a covering whose orbits are too long to list, and are counted."""

from fractions import Fraction

from pipeline.core.pclass import assemble
from pipeline.exact import Number
from pipeline.functions.model import nonnegative_steps
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.record import Covering
from pipeline.stages.system.counted import OrbitPerturbation, OrbitUnknowns
from pipeline.stages.verdict.epsilon import effective_epsilon, least_positive_slack
from pipeline.stages.verdict.perturbations import Perturbation, normalized
from pipeline.stages.verdict.zigzag import MOST_LISTED_SUBINTERVALS


def orbit_zigzag(covering: Covering, g: OrbitUnknowns) -> OrbitPerturbation:
    """A zigzag on the orbit of the first uncovered subinterval of the grid.

    That orbit meets no projection of a polygon, and contains no point of the grid.
    """
    slopes = sorted((interval, Fraction(0)) for seeds in g.seeds[: len(covering.components)] for interval in seeds)
    start, _ = covering.uncovered_components[0][0]
    return assemble(OrbitPerturbation, grid=g.grid, moves=g.moves, slopes=tuple(slopes), jumps=(), zigzags=(start,))


def with_epsilon(complex: Complex, perturbation: OrbitPerturbation) -> tuple[Perturbation, Number | None]:
    """The perturbation and an ε for it. If it has few pieces, it is listed and gets the largest ε."""
    if perturbation.piece_count > 4 * MOST_LISTED_SUBINTERVALS + len(complex.piecewise.slopes):
        return perturbation, orbit_epsilon(complex, perturbation)
    explicit = normalized(perturbation.explicit())
    return explicit, effective_epsilon(complex, explicit)


def orbit_epsilon(complex: Complex, perturbation: OrbitPerturbation) -> Number:
    """An ε for an effective perturbation. It is seldom the largest.

    Δπ and Δπ̃ are affine on the faces of the grid 1/4q. Where Δπ is not 0 at a corner of that grid, it is at least
    the least positive slack over 4q; and |Δπ̃| is at most three times a bound on |π̃|.
    """
    q, zero = perturbation.grid, Fraction(0)
    height = max((abs(slope) for _, slope in perturbation.slopes), default=zero) + bool(perturbation.zigzags)
    height += 2 * q * max((abs(amount) for _, _, amount in perturbation.jumps), default=zero)
    first_slope = next((slope for (a, _), slope in perturbation.slopes if a == 0), zero)
    least, most = nonnegative_steps(complex.function, first_slope)
    epsilon: Number = min(least_positive_slack(complex) / (12 * q * height), -least, most)
    return epsilon
