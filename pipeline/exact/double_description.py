"""The extreme rays of a pointed cone {x : Ax ≥ 0} by the double description method, and its integer linear algebra.

The inequalities are added one by one. Each removes the rays that violate it, and adds one ray for each edge that it
cuts. Rays are primitive integer vectors. The array `tight` has a column for each ray, whose bits mark the inequalities
that are tight at it.

Integer matrices are NumPy arrays. They use int64 where a bound shows that this is exact, and otherwise Python integers.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from flint import fmpz_mat

from pipeline.exact.lattice import Array

_PAIRS_IN_CACHE = 2**16
_PAIRS_IN_MEMORY = 2**18


class TooManyRaysError(Exception):
    """The number of rays exceeded the limit that the caller set."""


def extreme_rays(
    inequalities: Array,
    progress: Callable[[str, int, int], object] | None = None,
    most: float = math.inf,
    wanted: Callable[[Array], Array] | None = None,
) -> Array:
    """The extreme rays as the rows of a matrix, each once. More than `most` at any step raises `TooManyRaysError`.

    The integer matrix must have full column rank. The order of its rows affects the running time, but not the result.

    `wanted` selects rays by their sets of tight inequalities, which it receives as a Boolean array indexed by
    inequality and ray. It must be monotone: if it accepts a set, it accepts every superset. Call a ray *viable* if it
    would be accepted with all the remaining inequalities tight. Every other ray is pruned at once. No wanted ray is
    lost: among the inequalities already added, those tight at a new ray are tight at both ends of its edge, so both
    ends of a viable ray are viable. No false ray is kept: if a pair is mistaken for an edge because a third ray that is
    tight on all their common inequalities was pruned, then the new ray is not viable either, and is pruned.

    >>> sorted(extreme_rays(np.array([[1, 1, 0], [1, -1, 0], [1, 0, 2], [1, 0, -2]])).tolist())
    [[2, -2, -1], [2, -2, 1], [2, 2, -1], [2, 2, 1]]
    """
    entered = independent_rows(inequalities)  # the row of the inequality that each bit stands for
    dimension, norm = len(entered), int(abs(inequalities.astype(object)).sum(axis=1).max())
    inverse, _ = fmpz_mat(inequalities[entered].tolist()).inv().numer_denom()
    rays = _in_safe_dtype(primitive(integer_array(inverse.transpose())), norm)
    tight = np.zeros((0, dimension), np.uint64)
    for bit in range(dimension):
        tight = _with_bit(tight, bit, np.arange(dimension) != bit)
    for row in sorted(set(range(len(inequalities))) - set(entered)):
        if progress:
            progress("inequalities", row, len(inequalities))
        slack = rays @ inequalities[row]
        if not wanted and not (slack < 0).any():
            continue  # the earlier inequalities imply this one, so the adjacency test needs no bit for it
        inside, outside = _cut_edges(tight, slack, dimension)
        new = primitive(slack[inside, None] * rays[outside] - slack[outside, None] * rays[inside])
        kept = slack >= 0
        rays = _in_safe_dtype(np.vstack([rays[kept], new]), norm)
        tight = np.hstack([tight[:, kept], tight[:, inside] & tight[:, outside]])
        tight = _with_bit(tight, len(entered), np.append(slack[kept] == 0, np.ones(len(new), bool)))
        entered.append(row)
        if wanted:
            is_viable = wanted(_may_be_tight(tight, entered, len(inequalities)))
            rays, tight = rays[is_viable], tight.compress(is_viable, axis=1)
        if len(rays) > most:
            raise TooManyRaysError
    return rays[wanted(_may_be_tight(tight, entered, len(inequalities)))] if wanted else rays


def _may_be_tight(tight: Array, entered: list[int], count: int) -> Array:
    """For each inequality and ray, whether the inequality is tight at the ray or has not been added yet."""
    possible = np.ones((count, tight.shape[1]), bool)
    for bit, row in enumerate(entered):
        possible[row] = tight[bit // 64] & np.uint64(1 << bit % 64)
    return possible


def _in_safe_dtype(rays: Array, norm: int) -> Array:
    """The rays in a type in which the next step cannot overflow.

    If no entry exceeds M in size, and no inequality has a 1-norm above `norm`, then a slack and its partial sums
    are at most norm·M. An entry of a new ray is the difference of two products of a slack and an entry,
    so at most 2·norm·M².
    """
    largest = int(abs(rays).max(initial=1))
    return rays.astype(np.int64 if 2 * norm * largest**2 < 2**63 else object, copy=False)


def _with_bit(tight: Array, bit: int, is_set: Array) -> Array:
    """The array `tight` with one more bit for each ray."""
    word = tight[-1] if bit % 64 else np.uint64(0)
    return np.vstack([tight[: bit // 64], word | is_set.astype(np.uint64) << np.uint64(bit % 64)])


def _cut_edges(tight: Array, slack: Array, dimension: int) -> tuple[Array, Array]:
    """The pairs of adjacent rays of which the first has a positive slack and the second a negative one."""
    positive, negative = slack > 0, slack < 0
    if positive.sum() < negative.sum():  # the work is proportional to the number of starting rays
        return _edges(tight, positive, negative, dimension)
    outside, inside = _edges(tight, negative, positive, dimension)
    return inside, outside


def _edges(tight: Array, is_start: Array, is_end: Array, dimension: int) -> tuple[Array, Array]:
    """The pairs of adjacent rays with one ray in each of two sets.

    Let C be the set of inequalities that are tight at both r and s. It defines the smallest face that contains both. If
    that face is an edge, then C has rank dimension − 2, so it has at least that many members, and no third ray is tight
    on all of C. If the face is larger, it has an edge from r to some t, and r shares with t a proper superset of C.
    Call s *near* r if |C| ≥ dimension − 2. Then r and s are adjacent exactly when s is near r, and no ray near r shares
    a proper superset of C with it.
    """
    edges = [np.zeros((2, 0), np.intp)]
    for starts, ends, sizes in _near_pairs(tight, np.flatnonzero(is_start), dimension - 2):
        # Sort the pairs of each start by decreasing |C|. Those with a larger C than a given pair are then first:last.
        scale = int(sizes.max(initial=0)) + 1
        keys = starts * scale + (scale - 1 - sizes)
        order = np.argsort(keys, kind="stable")
        keys, starts, ends = keys[order], starts[order], ends[order]
        common = tight[:, starts] & tight[:, ends]
        pairs = np.flatnonzero(is_end[ends])
        first, last = np.searchsorted(keys, starts[pairs] * scale), np.searchsorted(keys, keys[pairs])
        pairs = pairs[~_has_superset(common[:, pairs], ~common, first, last)]
        edges.append(np.stack([starts[pairs], ends[pairs]]))
    starts, ends = np.hstack(edges)
    return starts, ends


def _near_pairs(tight: Array, starts: Array, least: int) -> Iterator[tuple[Array, Array, Array]]:
    """Each starting ray, each other ray that shares at least `least` bits with it, and the number of shared bits.

    They come in batches, and all the pairs of one starting ray are in the same batch.
    """
    words, count = tight.shape
    step = max(1, _PAIRS_IN_CACHE // max(1, count))
    counter = np.min_scalar_type(64 * words)
    batch: list[Array] = []
    size = 0
    for i in range(0, len(starts), step):
        block = starts[i : i + step]
        shared = np.bitwise_count(tight[0, block, None] & tight[0]).astype(counter, copy=False)
        for word in tight[1:]:
            shared += np.bitwise_count(word[block, None] & word)
        near = np.flatnonzero(shared >= least)
        batch.append(np.stack([near + i * count, shared.ravel()[near]]))
        size += len(near)
        if size >= _PAIRS_IN_MEMORY or i + step >= len(starts):
            places, sizes = np.hstack(batch)
            rows, ends = np.divmod(places, count)
            other = starts[rows] != ends
            yield starts[rows[other]], ends[other], sizes[other]
            batch, size = [], 0


def _has_superset(sets: Array, complements: Array, first: Array, last: Array) -> Array:
    """Whether each set is contained in one of its candidates, whose complements are the columns first:last.

    An early, large candidate contains most of the sets, so the candidates are tried in rounds of growing size.
    """
    is_contained = np.zeros(len(first), bool)
    undecided, tried = np.flatnonzero(first < last), 0
    while len(undecided):
        width = max(1, min(tried + 4, _PAIRS_IN_MEMORY // len(undecided)))
        onward: Array = first[undecided] + np.arange(tried, tried + width)[:, None]
        candidates = np.minimum(onward, last[undecided] - 1)
        within = np.ones(candidates.shape, bool)
        for word, complement in zip(sets, complements):
            within &= (word[undecided] & complement[candidates]) == 0
        is_contained[undecided] = within.any(axis=0)
        tried += width
        undecided = undecided[~is_contained[undecided] & (first[undecided] + tried < last[undecided])]
    return is_contained


def independent_rows(matrix: Array) -> list[int]:
    """The indices of the rows that are not linear combinations of earlier rows."""
    echelon, _, rank = fmpz_mat(matrix.T.tolist()).rref()
    return [next(j for j in range(i, len(matrix)) if echelon[i, j]) for i in range(rank)]


def integer_array(matrix: fmpz_mat) -> Array:
    """A FLINT matrix as an array of Python integers."""
    return np.array(list(map(int, matrix.entries())), object).reshape(matrix.nrows(), matrix.ncols())


def exact_product(left: Array, right: Array) -> Array:
    """The product of two integer matrices. It uses int64 only if the sum of any two of its entries would fit too."""
    largest_left, largest_right = (int(abs(factor).max(initial=1)) for factor in (left, right))
    kind = np.int64 if len(right) * largest_left * largest_right < 2**62 else object
    product: Array = left.astype(kind, copy=False) @ right.astype(kind, copy=False)
    return product


def primitive(rows: Array) -> Array:
    """Each row, none of which is zero, divided by the greatest common divisor of its entries."""
    quotients: Array = rows // abs(np.gcd.reduce(rows, axis=1, keepdims=True))
    return quotients


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The primitive rows in their order, without zeros and repetitions; and each row's new index, or −1 for a zero."""
    is_nonzero = (rows != 0).any(axis=1)
    numbers: dict[tuple[int, ...], int] = {}
    places = np.full(len(rows), -1)
    places[is_nonzero] = [numbers.setdefault(tuple(row), len(numbers)) for row in primitive(rows[is_nonzero]).tolist()]
    return np.array(list(numbers), rows.dtype), places


def kernel_rows(matrix: Array) -> Array:
    """A basis of the solutions of matrix · x = 0."""
    columns, nullity = fmpz_mat(*matrix.shape, matrix.ravel().tolist()).nullspace()
    return primitive(np.array([[int(columns[i, j]) for i in range(matrix.shape[1])] for j in range(nullity)], object))
