"""Linear optimization over the minimal functions of a finite group, and Gomory's shooting experiment.

The solver HiGHS only proposes a basis. Feasibility and optimality are decided in exact arithmetic.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat
lazy import highspy

from pipeline.batch.many import reporting
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import unaudited_from_document
from pipeline.core.record import counted, listing, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.table import Row
from pipeline.core.trust import StageResult, Standing, audited, made, with_standing
from pipeline.errors import InputError, blaming, excerpt
from pipeline.evidence.verification import verify
from pipeline.exact import Number, NumberLike, brief, to_number, to_numbers, to_positive_integer
from pipeline.exact.double_description import integer_array, primitive
from pipeline.exact.lattice import Array
from pipeline.exact.nodes import Node
from pipeline.functions.periodic import DiscreteFunction
from pipeline.search.polytope import Group, checked_seed, discrete_functions, minimal_polytope, sampled_group
from pipeline.stages.analysis import analyze

_RESOLUTION = 2**40  # a random direction is scaled by this, and then rounded to integers
_MOST_PROPOSALS = 12
_WIDEST_RATIO = 10**4  # the largest cost that HiGHS is given in a retry, relative to the most negative multiplier


class FacetHits(StageResult):
    """A facet that was hit: its extreme `function`, its number of `hits`, and their `share` of all the shots."""

    function: DiscreteFunction = required()
    hits: int = required()
    share: Number = required()

    def _require(self) -> None:
        if self.hits < 1 or not 0 < self.share <= 1:
            raise InputError("a facet that was hit needs at least one hit, and a share in (0, 1]")

    def __repr__(self) -> str:
        return f"<FacetHits {float(self.share):.1%}: values {listing(map(brief, self.function.values), most=9)}>"


class ShootingExperiment(StageResult):
    """The `facets` that `shots` random rays hit, for the order `q` and the right-hand side `f`, most hits first.

    >>> from pipeline import shooting_experiment
    >>> shooting_experiment(3, "2/3", shots=10).facets
    (<FacetHits 100.0%: values 0, 1/2, 1, 0>,)
    """

    q: int = required()
    f: Number = required()
    shots: int = required()
    seed: int = required()
    facets: tuple[FacetHits, ...] = sequence()

    def _require(self) -> None:
        if not self.facets or sum(facet.hits for facet in self.facets) != self.shots:
            raise InputError("the hits of the facets must add up to the number of shots")
        if any(facet.share != Fraction(facet.hits, self.shots) for facet in self.facets):
            raise InputError("the share of a facet must be its hits divided by the number of shots")
        if any((facet.function.order, facet.function.f) != (self.q, self.f) for facet in self.facets):
            raise InputError("each facet must have the experiment's order q and its right-hand side f")
        if len({facet.function for facet in self.facets}) < len(self.facets):
            raise InputError("a facet is listed twice")

    def __repr__(self) -> str:
        result = f"{counted(self.shots, 'shot')} hit {counted(len(self.facets), 'facet')}"
        largest = float(max(facet.share for facet in self.facets))
        return f"<ShootingExperiment q = {self.q}, f = {brief(self.f)}: {result}, the largest with {largest:.1%}>"


def verify_experiment(saved: Node, progress: Progress) -> str:
    """Check that each function of a saved experiment is extreme, by verifying the certificate from `analyze`."""
    experiment: ShootingExperiment = unaudited_from_document(saved)
    for number, facet in enumerate(experiment.facets, 1):
        progress("facets", number, len(experiment.facets))
        if cause := _why_no_facet(facet.function):
            raise Rejected(f"facet {number}: {cause}")
    group = f"the cyclic group of order {experiment.q}, for f = {brief(experiment.f)}"
    return f"each function listed is extreme on {group}; the shots are not replayed"


def _why_no_facet(function: DiscreteFunction) -> str:
    """Why a function is not proved to be extreme on its group, or "" if it is."""
    verdict = analyze(function)
    if verdict.status != "extreme":
        return verdict.reason
    return "" if (verification := verify(verdict)) else verification.reason


def audit_facet(facet: FacetHits) -> FacetHits:
    """Mark an edited or loaded facet as checked, or raise `InputError` if its function is not extreme."""
    if cause := _why_no_facet(facet.function):
        raise InputError(f"the function is no facet: {cause}")
    return with_standing(facet, Standing.CUSTOM)


def audit_experiment(experiment: ShootingExperiment) -> ShootingExperiment:
    """Audit each facet of an edited or loaded experiment. The shots are not replayed."""
    return with_standing(experiment, Standing.CUSTOM, facets=tuple(map(audited, experiment.facets)))


def facet_table(hit: FacetHits) -> Iterator[Row]:
    """One row with the hits, the share and the values of a facet."""
    yield {"hits": hit.hits, "share": hit.share, "values": repr(hit.function.values_at_end_points())}


def hits_table(experiment: ShootingExperiment) -> Iterator[Row]:
    """A row for each facet."""
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, **row} for row in facet_table(hit))


def values_table(experiment: ShootingExperiment) -> Iterator[Row]:
    """A row for each facet and each point of the group."""
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, "x": x, "value": y} for x, y in zip(hit.function.points, hit.function.values))


def best_group_function(
    q: NumberLike, f: NumberLike, weights: Sequence[NumberLike] | Mapping[Any, NumberLike]
) -> DiscreteFunction:
    """An extreme function π of the group (1/q)Z/Z for which Σ weight(x)·π(x) is least among the minimal functions.

    If the weights are a point to be cut off, this is the most violated group cut. Give them as a mapping from points,
    or as a list for 1/q, …, (q − 1)/q; the list may also begin at 0, and may then end at 1.
    The vertex and its optimality are both established in exact arithmetic.

    >>> best_group_function(5, "4/5", {"1/5": 1}).values_at_end_points()
    [0, 1/4, 1/2, 3/4, 1, 0]
    >>> best_group_function(5, "4/5", [0, 0, 1, 0]).values_at_end_points()
    [0, 2/3, 1/2, 1/3, 1, 0]
    """
    group = sampled_group(q, f)
    by_point, program = _weights(weights, group.q), LinearProgram(group)
    return next(discrete_functions(group, program.polytope.tables(program.minimum(by_point)[None])))


def _weights(weights: object, q: int) -> list[Number]:
    """The weights of 0, 1/q, …, (q − 1)/q."""
    if not isinstance(weights, Mapping):
        listed = to_numbers(weights, "the weights")
        if abs(len(listed) - q) > 1:
            raise InputError(f"expected {q - 1} weights, one for each point but 0, or {q} with 0; found {len(listed)}")
        return [Fraction(0), *listed] if len(listed) < q else listed[:q]
    totals: list[Number] = [Fraction(0)] * q
    for point, weight in weights.items():
        with blaming(f"the weight of {excerpt(point)}"):
            x = to_number(point)
            if not isinstance(x, Fraction) or q % x.denominator:
                raise InputError(f"the point must be a multiple of 1/{q}")
            if x.denominator == 1 and x != 0:  # probably meant as a numerator; the point 0 would have no effect
                raise InputError(f"give the point as a fraction, such as {excerpt(x.numerator)}/{q}")
            totals[int(x * q) % q] += to_number(weight)
    return totals


def shooting_experiment(
    q: NumberLike, f: NumberLike, shots: NumberLike = 1_000, seed: NumberLike = 0, *, progress: Progress | None = None
) -> ShootingExperiment:
    """Gomory's shooting experiment: which facets of the master corner polyhedron do random rays hit first?

    A shot draws a direction v ≥ 0 uniformly from the sphere, and hits the extreme function with the least v·π. A
    facet's share of the hits measures how large it looks from the origin.

    >>> shooting_experiment(7, "6/7", shots=100, seed=1)
    <ShootingExperiment q = 7, f = 6/7: 100 shots hit 4 facets, the largest ...>
    """
    group, count, start = sampled_group(q, f), to_positive_integer(shots, "the number of shots"), checked_seed(seed)
    program, random = LinearProgram(group), np.random.default_rng(start)
    directions = (abs(random.normal(scale=_RESOLUTION, size=group.q)).astype(np.int64).tolist() for _ in range(count))
    hits = Counter(tuple(program.minimum(v).tolist()) for v in reporting(directions, progress, "shots", count))
    functions = discrete_functions(group, program.polytope.tables(np.array(list(hits), object)))
    facets = [made(FacetHits, function=h, hits=n, share=Fraction(n, count)) for h, n in zip(functions, hits.values())]
    facets.sort(key=lambda facet: (-facet.hits, facet.function.values))
    return made(ShootingExperiment, q=group.q, f=group.right_hand_side, shots=count, seed=start, facets=tuple(facets))


class LinearProgram:
    """Minimizes linear objectives over the polytope of minimal functions of one group.

    HiGHS warm-starts from its last basis, so results depend on earlier calls. Keep an instance within one function
    call.

    A *basis* lists as many linearly independent `rows` as the polytope has dimensions. They are tight at a single
    point.
    """

    def __init__(self, group: Group) -> None:
        self.polytope = minimal_polytope(group)
        self.dimension = self.polytope.inequalities.shape[1] - 1
        unit = np.eye(self.dimension + 1, dtype=np.int64)
        # The bounds 0 ≤ π ≤ 1 are implied. They come first, since some corner of that box is always dual feasible.
        self.rows = np.vstack([unit[1:], 2 * unit[0] - unit[1:], self.polytope.inequalities])
        self._exact_rows = fmpz_mat(self.rows.tolist())
        self._highs = _dual_program(self.polytope.inequalities)

    def _proposed_basis(self, costs: Array) -> list[int]:
        """The basis that HiGHS finds optimal for floating-point costs of x₁, x₂, …. It may be wrong."""
        n = self.dimension
        for row, cost in enumerate(costs.tolist()):  # highspy before 1.13 cannot change them all in one call
            self._highs.changeRowBounds(row, -math.inf, cost)
        self._highs.run()
        _, basic = self._highs.getBasicVariables()
        return [2 * n + i if i >= 0 else -1 - i for i in basic.tolist()]

    def minimum(self, weights: Sequence[Number]) -> Array:
        """The ray of a vertex that minimizes Σ weights[x]·π(x), by the dual simplex method in exact arithmetic.

        Each basis is dual feasible: the costs are a nonnegative combination of its rows, so no point of the polytope
        costs less than its point. Once that point is feasible, it is an optimal vertex. The basis that HiGHS proposes
        rarely needs a pivot.
        """
        costs = (np.array(weights, object) @ self.polytope.expansion[0, :, 1:]).tolist()
        basis = self._start(costs)
        stalled = False
        while True:
            ray, *edges = self._point_and_edges(basis)
            slacks = integer_array(self._exact_rows * fmpz_mat(len(ray), 1, ray.tolist()))[:, 0]
            if slacks.min() >= 0:
                vertex: Array = primitive(ray[None])[0]
                return vertex
            # Only degenerate pivots can cycle, so after one of those Bland's rule of the least index is used.
            entering = int((slacks < 0).argmax() if stalled else slacks.argmin())
            gains = [edge @ self.rows[entering] for edge in edges]
            ratio, leaving = min(
                (_cost(edge, costs) / Fraction(gain), row) for edge, gain, row in zip(edges, gains, basis) if gain > 0
            )
            basis[basis.index(leaving)], stalled = entering, ratio == 0

    def _point_and_edges(self, basis: list[int]) -> Array:
        """The point of a basis, and for each of its rows the edge direction that keeps the other rows tight."""
        square = fmpz_mat([[1] + [0] * self.dimension, *self.rows[basis].tolist()])
        inverse, _ = square.inv().numer_denom()
        return integer_array(inverse.transpose())

    def _start(self, costs: Sequence[Number]) -> list[int]:
        """A dual feasible basis: the one from HiGHS if it is, and otherwise a corner of the box 0 ≤ π ≤ 1.

        HiGHS overlooks costs that are tiny compared with others. It is then run again on rescaled costs, in which the
        negative multipliers are magnified and the large positive ones are capped.
        """
        largest = max(map(abs, costs), default=0) or 1
        floats = np.array([float(cost / largest) for cost in costs])
        for _ in range(_MOST_PROPOSALS if costs else 0):
            basis = self._proposed_basis(floats)
            try:
                edges = self._point_and_edges(basis)[1:]
            except IndexError, ValueError, ZeroDivisionError:  # the rows do not form a basis
                break
            multipliers = [_cost(edge, costs) / Fraction(edge @ self.rows[row]) for edge, row in zip(edges, basis)]
            if (worst := min(multipliers)) >= 0:
                return basis
            floats = np.array([float(min(m / -worst, _WIDEST_RATIO)) for m in multipliers]) @ self.rows[basis, 1:]
        return [j if cost >= 0 else self.dimension + j for j, cost in enumerate(costs)]


def _cost(direction: Array, costs: Sequence[Number]) -> Any:
    return sum(cost * x for cost, x in zip(costs, direction[1:]) if x)


def _dual_program(inequalities: Array) -> Any:
    """The dual linear program, as a HiGHS model whose row bounds will be set to the costs.

    The dual has one row for each coordinate, so its bases are much smaller than those of the primal.
    """
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
        highs.setOptionValue(option, value)
    constants, matrix = inequalities[:, 0], inequalities[:, 1:]
    count, n = matrix.shape
    highs.addRows(n, np.full(n, -np.inf), np.zeros(n), 0, [], [], [])
    columns, rows = np.nonzero(matrix)
    starts = np.searchsorted(columns, np.arange(count))
    highs.addCols(
        count, constants, np.zeros(count), np.full(count, np.inf), len(rows), starts, rows, matrix[columns, rows]
    )
    return highs
