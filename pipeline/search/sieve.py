"""Slopes and covered intervals of many tables at once, so that only promising vertices go through the stages.

The interval i runs from the grid point i to i + 1. The sieve only discards; what it keeps is decided by `analyze`.
"""

import numpy as np

from pipeline.exact.lattice import Array
from pipeline.search.polytope import Polytope


def rises(tables: Array) -> Array:
    """How much each function rises over each interval: its slope, up to a factor."""
    differences: Array = np.roll(tables[:, -1], -1, axis=1) - tables[:, 1 % tables.shape[1]]
    return differences


def count_distinct(rows: Array) -> Array:
    counts: Array = 1 + np.count_nonzero(np.diff(np.sort(rows, axis=1), axis=1), axis=1)
    return counts


def covered_intervals(polytope: Polytope, tight: Array) -> Array:
    """By function and interval, whether it is covered; `tight` has a Boolean for each inequality and function.

    An interval is covered if it is a projection of an additive triangle of the grid, or is joined to such a one by
    additive edges. An edge counts if Δπ vanishes along it, or in the limit from either side. More tight inequalities
    can only cover more. A minimal function with an uncovered interval is not extreme.

    Proof. Take an odd zigzag that is zero at the ends and the middle of an interval. Put a copy on each uncovered one,
    and 0 elsewhere. This π̃ is continuous, and Δπ̃ vanishes at every grid point, on every additive triangle, whose
    intervals are all covered, and on every additive edge, whose two intervals carry the same copy. On a closed
    triangle or edge, Δπ extends to an affine function ≥ 0, whose zeros are therefore one of these; and Δπ̃ is
    Lipschitz. So |εΔπ̃| ≤ Δπ for a small ε, and both π ± επ̃ are minimal.

    Symmetry permutes x, y and f − x − y. So it is enough to look at the first projection of each triangle, and at the
    edges on which x + y is constant.
    """
    sides, count = len(polytope.expansion), tight.shape[1]
    additive = np.packbits(np.vstack([tight, np.ones(count, bool)]), axis=1)  # eight functions a byte

    def corner(right: int, up: int, side: int) -> Array:
        """By i, j and function: is Δπ zero in a corner of the square i, j, seen from within, with x + y on a side?"""
        rows = polytope.row_of[(1 - 2 * right) % sides, (1 - 2 * up) % sides, side % sides]
        at_corners: Array = additive[np.roll(rows, (-right, -up), axis=(0, 1))]
        return at_corners

    on, above, below = (corner(1, 0, side) & corner(0, 1, side) for side in (0, 1, -1))  # the square's diagonal
    joined = on | above | below
    covered = np.bitwise_or.reduce(corner(0, 0, 1) & below | corner(1, 1, -1) & above, axis=1)
    while (reached := np.bitwise_or.reduce(joined & covered, axis=1) & ~covered).any():
        covered |= reached
    return np.unpackbits(covered, axis=1, count=count).T.astype(bool)
