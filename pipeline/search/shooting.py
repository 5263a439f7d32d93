"""Optimizing over the minimal functions of a group: for given weights, and for random ones."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pipeline.batch.many import reporting
from pipeline.core.steps import Progress
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, NumberLike, to_number, to_numbers, to_positive_integer
from pipeline.functions.periodic import DiscreteFunction
from pipeline.search.arguments import checked_seed, sampled_group
from pipeline.search.experiment import FacetHits, ShootingExperiment
from pipeline.search.polytope import discrete_functions
from pipeline.search.programs import Program

_RESOLUTION = 2**40  # of a random direction, which is rounded to integers


def best_group_function(
    q: NumberLike, f: NumberLike, weights: Sequence[NumberLike] | Mapping[Any, NumberLike]
) -> DiscreteFunction:
    """An extreme function π of the group (1/q)Z/Z for which Σ weight(x)·π(x) is least among the minimal functions.

    If the weights are a point to be cut off, this is the most violated group cut. Give them as a mapping from points,
    or as a list for 1/q, …, (q − 1)/q; the list may also begin at 0, and may then end at 1. Needs the extra "highs".
    The vertex and its optimality are both established in exact arithmetic.

    >>> best_group_function(5, "4/5", {"1/5": 1}).values_at_end_points()
    [0, 1/4, 1/2, 3/4, 1, 0]
    >>> best_group_function(5, "4/5", [0, 0, 1, 0]).values_at_end_points()
    [0, 2/3, 1/2, 1/3, 1, 0]
    """
    group = sampled_group(q, f)
    by_point, program = _weights(weights, group.q), Program(group)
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
            if x.denominator == 1 and x != 0:  # surely meant as a numerator, and would count for nothing
                raise InputError(f"give the point as a fraction, such as {excerpt(x.numerator)}/{q}")
            totals[int(x * q) % q] += to_number(weight)
    return totals


def shooting_experiment(
    q: NumberLike, f: NumberLike, shots: NumberLike = 1_000, seed: NumberLike = 0, *, progress: Progress | None = None
) -> ShootingExperiment:
    """Gomory's shooting experiment: which facets of the master corner polyhedron do random rays hit first?

    A shot draws a direction v ≥ 0 uniformly from the sphere, and hits the extreme function with the least v·π. A
    facet's share of the hits measures how large it looks from the origin. Needs the extra "highs".

    >>> shooting_experiment(7, "6/7", shots=100, seed=1)
    <ShootingExperiment q = 7, f = 6/7: 100 shots hit 4 facets, the largest ...>
    """
    group, count, start = sampled_group(q, f), to_positive_integer(shots, "the number of shots"), checked_seed(seed)
    program, random = Program(group), np.random.default_rng(start)
    directions = (abs(random.normal(scale=_RESOLUTION, size=group.q)).astype(np.int64).tolist() for _ in range(count))
    hits = Counter(tuple(program.minimum(v).tolist()) for v in reporting(directions, progress, "shots", count))
    functions = discrete_functions(group, program.polytope.tables(np.array(list(hits), object)))
    facets = [FacetHits(function=h, hits=n, share=Fraction(n, count)) for h, n in zip(functions, hits.values())]
    facets.sort(key=lambda facet: (-facet.hits, facet.function.values))
    return ShootingExperiment(q=group.q, f=group.right_hand_side, shots=count, seed=start, facets=facets)
