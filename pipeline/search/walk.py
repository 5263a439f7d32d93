"""A local search for an extreme function with many slopes, for orders that are too large to enumerate.

It walks from vertex to vertex of the polytope of minimal functions. At each vertex it chooses a face of low dimension,
on which one additive triangle for each slope stays additive if possible. It lists the vertices of that face by the
double description method, and moves to one with many slopes on covered intervals and few uncovered intervals.
Floating-point numbers affect only the choice of the next face and vertex.
"""

from __future__ import annotations  # otherwise the annotation np.random.Generator would import numpy.random

from collections import Counter
from collections.abc import Iterator

import numpy as np

from pipeline.batch.many import reporting
from pipeline.core.steps import Progress
from pipeline.exact import NumberLike, to_positive_integer
from pipeline.exact.double_description import (
    TooManyRaysError,
    distinct_rows,
    exact_product,
    extreme_rays,
    kernel_rows,
    primitive,
)
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.search.enumeration import is_extreme
from pipeline.search.polytope import (
    Group,
    Polytope,
    checked_seed,
    count_distinct,
    covered_intervals,
    increments,
    minimal_polytope,
    piecewise_function,
    sampled_group,
)

DEFAULT_FACES = 1_000
# The dimension of the faces is adjusted so that they have the usual number of vertices. A far larger face is abandoned.
_USUAL_VERTICES, _MOST_VERTICES = 256, 4_000
_FIRST_DIMENSION, _DRIFT = 8.0, 0.3
# A vertex scores 1 for each slope. These are the penalties for an uncovered interval and a visit, and the noise scale.
_UNCOVERED, _REVISIT, _NOISE = 0.25, 0.3, 0.3
_TOLERANCE = 1e-9


def find_extreme_function(
    q: NumberLike,
    f: NumberLike,
    slopes: NumberLike,
    seed: NumberLike = 0,
    *,
    budget: NumberLike = DEFAULT_FACES,
    progress: Progress | None = None,
) -> PiecewiseLinearFunction | None:
    """A continuous extreme function with breakpoints in (1/q)Z and at least `slopes` slopes, or None if none turns up.

    The search starts from Gomory's mixed-integer function, and lists the vertices of at most `budget` small faces of
    the polytope of minimal functions. What it returns has been proved extreme by `analyze`; None proves nothing.
    The same `seed` gives the same answer.

    >>> from pipeline import number_of_slopes
    >>> number_of_slopes(find_extreme_function(40, "1/4", slopes=5, seed=1)) >= 5
    True
    """
    group, least = sampled_group(q, f), to_positive_integer(slopes, "the number of slopes")
    random, most = np.random.default_rng(checked_seed(seed)), to_positive_integer(budget, "the budget")
    faces = (face for _, face in zip(range(most), _walk(group, random)))
    for tables, counts in reporting(faces, progress, "faces", most):
        for table in tables[counts >= least]:
            if is_extreme(function := piecewise_function(group, table)):
                return function
    return None


def _walk(group: Group, random: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """For each face: the tables of the vertices whose intervals are all covered, and their numbers of slopes."""
    q, f = group
    polytope, triangles = minimal_polytope(group), _triangles(group)
    ray = polytope.ray(np.array([[min(x * (q - f), (q - x) * f) for x in range(q)]]))
    dimension, visits = _FIRST_DIMENSION, Counter[tuple[int, ...]]()
    while True:
        codimension = max(0, len(ray) - 1 - int(dimension))
        try:
            rays = _vertices_of_a_face(polytope, triangles, ray, codimension, random)
        except TooManyRaysError:
            dimension -= 1
            yield polytope.tables(ray[None])[:0], np.zeros(0)  # an abandoned face counts towards the budget
            continue
        tables = polytope.tables(rays)
        covered = covered_intervals(polytope, polytope.tight(tables))
        slopes, is_covered = _covered_slopes(tables, covered), covered.all(axis=1)
        yield tables[is_covered], slopes[is_covered]
        if codimension == 0:
            return  # that was the whole polytope
        keys = list(map(tuple, rays.tolist()))
        penalties = _UNCOVERED * (~covered).sum(axis=1) + _REVISIT * np.array([visits[key] for key in keys])
        best = (slopes - penalties + _NOISE * random.gumbel(size=len(rays))).argmax()
        ray = rays[best]
        visits[keys[best]] += 1
        dimension += _DRIFT if len(rays) < _USUAL_VERTICES else -_DRIFT


def _covered_slopes(tables: Array, covered: Array) -> Array:
    """For each function, the number of distinct slopes on its covered intervals."""
    steps = increments(tables)
    a_covered_one = steps[np.arange(len(steps)), covered.argmax(axis=1), None]
    return count_distinct(np.where(covered, steps, a_covered_one))


def _triangles(group: Group) -> Array:
    """The triangles of the grid up to symmetry, each as the points x, y and f − x − y at its three corners.

    The points are not reduced modulo q, so the least x of a triangle is the index of the interval that it projects to.
    """
    q, f = group
    i, j = np.triu_indices(q)
    triangles = []
    for offsets in (np.eye(3, dtype=int), 1 - np.eye(3, dtype=int)):
        k = (f - offsets[0].sum() - i - j) % q
        triangles.append(np.stack([i, j, k], axis=1)[j <= k, None] + offsets)
    return np.vstack(triangles)


def _vertices_of_a_face(
    polytope: Polytope, triangles: Array, ray: Array, codimension: int, random: np.random.Generator
) -> Array:
    """The vertices of a random face that contains a given vertex, and is defined by at most `codimension` equations."""
    tables = polytope.tables(ray[None])
    x, y, z = np.moveaxis(tables[0, 0].take(triangles, mode="wrap"), 2, 0)
    additive = random.permutation(triangles[(x + y == 2 * int(ray[0]) - z).all(axis=1)])
    _, one_for_each_slope = np.unique(increments(tables)[0, additive[:, :, 0].min(axis=1)], return_index=True)
    corners = additive[np.sort(one_for_each_slope)].reshape(-1, 3)
    kept = polytope.expansion[0].take(corners, axis=0, mode="wrap").sum(axis=1)
    kept[:, 0] -= 2  # π(x) + π(y) + π(z) − π(f)
    slacks = exact_product(polytope.inequalities, ray)
    tight = np.vstack([kept, random.permutation(polytope.inequalities[slacks == 0])])
    span = kernel_rows(tight[_rows_of_a_face(tight, ray, codimension)])
    # The inequalities with the least slack at the vertex are added first, so that the later ones cut off few rays.
    inequalities, _ = distinct_rows(exact_product(polytope.inequalities[np.argsort(slacks, kind="stable")], span.T))
    return primitive(exact_product(extreme_rays(inequalities, most=_MOST_VERTICES), span))


def _rows_of_a_face(tight: Array, ray: Array, count: int) -> list[int]:
    """Choose up to `count` of the inequalities that are tight at a vertex, preferring early ones, to define a face.

    A vertex is so degenerate that most choices would define only the vertex itself. So the method keeps a direction
    that points into the face, initially towards π = 1/2. It moves that direction along the normal of the first
    inequality with positive slack, until some inequality becomes tight. That inequality is chosen, and later moves are
    projected so that it stays tight.
    """
    normals = tight[:, 1:].astype(float)
    slacks = normals @ np.array([1 - x / ray[0] for x in ray[1:]])
    chosen: list[int] = []
    while len(chosen) < count and slacks.max(initial=0) > _TOLERANCE:
        rates = normals @ normals[(slacks > _TOLERANCE).argmax()]
        steps = np.divide(slacks, rates, out=np.full(len(rates), np.inf), where=rates > _TOLERANCE)
        row = int(steps.argmin())
        if np.isinf(steps[row]):
            break
        chosen.append(row)
        slacks = np.maximum(slacks - steps[row] * rates, 0)
        normals -= np.outer(normals @ normals[row], normals[row] / (normals[row] @ normals[row]))
    return chosen
