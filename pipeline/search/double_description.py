"""The extreme rays of a pointed cone {x : Ax ≥ 0}, by the double description method on NumPy bit sets.

Inequalities enter one by one. Each removes the rays that violate it, and adds one ray for each edge that it cuts.
Rays are primitive integer vectors. The inequalities that are tight at a ray are the bits of a column of `tight`.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from flint import fmpz_mat

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array
from pipeline.search.integers import independent_rows, integer_array, primitive

_PAIRS_IN_CACHE = 2**16
_PAIRS_IN_MEMORY = 2**18


class TooManyRaysError(Exception):
    """The list of rays grew past what the caller would pay for."""


def extreme_rays(
    inequalities: Array,
    progress: Progress | None = None,
    most: float = math.inf,
    wanted: Callable[[Array], Array] | None = None,
) -> Array:
    """The extreme rays as rows, each once: in int64 if a bound shows that this is exact, else in Python's integers.

    The integer matrix must have full column rank. The order of its rows decides the time, and not the result.

    `wanted` picks rays by their tight sets, which it gets as Booleans by inequality and ray. It must be monotone: if
    it wants a set, it wants every larger one. Then a ray can go as soon as it is not wanted even with all the
    inequalities yet to enter; call such a ray hopeless. None is lost, since a new ray's old tight set lies within
    those of both ends of its edge, which are hopeless only if it is. None is false: if we take a pair for an edge
    because a ray that shares more has gone, then that ray was hopeless, and so the new one is and goes at once.

    >>> sorted(extreme_rays(np.array([[1, 1, 0], [1, -1, 0], [1, 0, 2], [1, 0, -2]])).tolist())
    [[2, -2, -1], [2, -2, 1], [2, 2, -1], [2, 2, 1]]
    """
    entered = independent_rows(inequalities)  # the inequality of each bit
    dimension, norm = len(entered), int(abs(inequalities.astype(object)).sum(axis=1).max())
    inverse, _ = fmpz_mat(inequalities[entered].tolist()).inv().numer_denom()
    rays = _wide_enough(primitive(integer_array(inverse.transpose())), norm)
    tight = np.zeros((0, dimension), np.uint64)
    for bit in range(dimension):
        tight = _with_bit(tight, bit, np.arange(dimension) != bit)
    for row in sorted(set(range(len(inequalities))) - set(entered)):
        if progress:
            progress("inequalities", row, len(inequalities))
        slack = rays @ inequalities[row]
        if not wanted and not (slack < 0).any():
            continue  # implied by the earlier ones, so that no face needs its bit
        inside, outside = _cut_edges(tight, slack, dimension)
        new = primitive(slack[inside, None] * rays[outside] - slack[outside, None] * rays[inside])
        kept = slack >= 0
        rays = _wide_enough(np.vstack([rays[kept], new]), norm)
        tight = np.hstack([tight[:, kept], tight[:, inside] & tight[:, outside]])
        tight = _with_bit(tight, len(entered), np.append(slack[kept] == 0, np.ones(len(new), bool)))
        entered.append(row)
        if wanted:
            hopeful = wanted(_may_be_tight(tight, entered, len(inequalities)))
            rays, tight = rays[hopeful], tight.compress(hopeful, axis=1)
        if len(rays) > most:
            raise TooManyRaysError
    return rays[wanted(_may_be_tight(tight, entered, len(inequalities)))] if wanted else rays


def _may_be_tight(tight: Array, entered: list[int], count: int) -> Array:
    possible = np.ones((count, tight.shape[1]), bool)
    for bit, row in enumerate(entered):
        possible[row] = tight[bit // 64] & np.uint64(1 << bit % 64)
    return possible


def _wide_enough(rays: Array, norm: int) -> Array:
    """The rays in a type in which the next step cannot overflow.

    If no entry exceeds M in size, and no inequality has a 1-norm above `norm`, then a slack and its partial sums
    are at most norm·M. An entry of a new ray is the difference of two products of a slack and an entry,
    so at most 2·norm·M².
    """
    largest = int(abs(rays).max(initial=1))
    return rays.astype(np.int64 if 2 * norm * largest**2 < 2**63 else object, copy=False)


def _with_bit(tight: Array, bit: int, is_set: Array) -> Array:
    word = tight[-1] if bit % 64 else np.uint64(0)
    return np.vstack([tight[: bit // 64], word | is_set.astype(np.uint64) << np.uint64(bit % 64)])


def _cut_edges(tight: Array, slack: Array, dimension: int) -> tuple[Array, Array]:
    """The pairs of adjacent rays of which the first has a positive slack and the second a negative one."""
    positive, negative = slack > 0, slack < 0
    if positive.sum() < negative.sum():  # the work is in proportion to the side that we start from
        return _edges(tight, positive, negative, dimension)
    outside, inside = _edges(tight, negative, positive, dimension)
    return inside, outside


def _edges(tight: Array, is_start: Array, is_end: Array, dimension: int) -> tuple[Array, Array]:
    """The edges from one set of rays to another.

    Let C be the inequalities that are tight at both r and s. They define the least face that holds the two. If it is
    an edge, then C has rank dimension − 2, so at least as many members, and no third ray is tight on all of C.
    If it is larger, it has an edge from r to some t, and r shares with t a proper superset of C. So r and s are
    adjacent exactly when s is near r, in that |C| ≥ dimension − 2, and no ray near r shares a proper superset of C.
    """
    edges = [np.zeros((2, 0), np.intp)]
    for starts, ends, sizes in _near_pairs(tight, np.flatnonzero(is_start), dimension - 2):
        # Sort the pairs of each start by falling |C|. The rivals of a pair then run from `first` to before `last`.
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
    """In batches of whole starts: each start, each other ray that shares at least `least` bits, and their number."""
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
    """Whether each of the sets lies within one of its rivals, whose complements are the columns first:last.

    Most are caught by an early, large rival, so the rivals come in rounds of growing width.
    """
    caught = np.zeros(len(first), bool)
    undecided, tried = np.flatnonzero(first < last), 0
    while len(undecided):
        width = max(1, min(tried + 4, _PAIRS_IN_MEMORY // len(undecided)))
        rivals = np.minimum(first[undecided] + np.arange(tried, tried + width)[:, None], last[undecided] - 1)
        within = np.ones(rivals.shape, bool)
        for word, complement in zip(sets, complements):
            within &= (word[undecided] & complement[rivals]) == 0
        caught[undecided] = within.any(axis=0)
        tried += width
        undecided = undecided[~caught[undecided] & (first[undecided] + tried < last[undecided])]
    return caught
