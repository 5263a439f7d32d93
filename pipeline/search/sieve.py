"""Slopes and covered intervals of many tables at once, so that only promising vertices go through the stages.

The interval i runs from the grid point i to i + 1. The sieve only discards; what it keeps is decided by `analyze`.
"""

from functools import cache

import numpy as np

from pipeline.records.cells import Array

_ENTRIES_AT_ONCE = 2**19


def rises(tables: Array) -> Array:
    """How much each function rises over each interval: its slope, up to a factor."""
    differences: Array = np.roll(tables[:, -1], -1, axis=1) - tables[:, 1 % tables.shape[1]]
    return differences


def count_distinct(rows: Array) -> Array:
    counts: Array = 1 + np.count_nonzero(np.diff(np.sort(rows, axis=1), axis=1), axis=1)
    return counts


def covered_intervals(tables: Array) -> Array:
    """For each minimal function and each interval, whether it is covered. If one is not, the function is not extreme.

    An interval is covered if it is a projection of an additive triangle of the grid, or is joined to such a one by
    additive edges. An edge counts if Δπ vanishes along it, or in the limit from either side.

    Proof. Take an odd zigzag that is zero at the ends and the middle of an interval. Put a copy on each uncovered one,
    and 0 elsewhere. This π̃ is continuous, and Δπ̃ vanishes at every grid point, on every additive triangle, whose
    intervals are all covered, and on every additive edge, whose two intervals carry the same copy. On a closed
    triangle or edge, Δπ extends to an affine function ≥ 0, whose zeros are therefore one of these; and Δπ̃ is
    Lipschitz. So |εΔπ̃| ≤ Δπ for a small ε, and both π ± επ̃ are minimal.

    Symmetry permutes x, y and f − x − y. So it is enough to look at the first projection of each triangle, and at the
    edges on which x + y is constant.
    """
    step = max(1, _ENTRIES_AT_ONCE // tables.shape[2] ** 2)
    return np.vstack([_covered(tables[i : i + step]) for i in range(0, max(1, len(tables)), step)])


def _covered(tables: Array) -> Array:
    _, sides, q = tables.shape
    limits = np.ascontiguousarray(tables.transpose(1, 2, 0))
    sums = np.add.outer(np.arange(q), np.arange(q)) % q

    @cache
    def additive(a: int, b: int, c: int) -> Array:
        vanishes: Array = limits[a, :, None] + limits[b] == limits[c, sums]
        return vanishes

    def corner(right: int, up: int, side: int) -> Array:
        """By i, j and function: is Δπ zero in a corner of the square i, j, seen from within, with x + y on a side?"""
        at_points = additive((1 - 2 * right) % sides, (1 - 2 * up) % sides, side % sides)
        return np.roll(at_points, (-right, -up), axis=(0, 1))

    diagonals = {side: corner(1, 0, side) & corner(0, 1, side) for side in (0, 1, -1)[:sides]}
    lower = corner(0, 0, 1) & diagonals.get(-1, diagonals[0])
    upper = corner(1, 1, -1) & diagonals.get(1, diagonals[0])
    joined = np.logical_or.reduce(list(diagonals.values()))
    covered: Array = (lower | upper).any(axis=1)
    while (reached := (joined & covered).any(axis=1) & ~covered).any():
        covered |= reached
    return covered.T
