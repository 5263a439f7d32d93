"""Discarding, cheaply, the vertices whose slack is certainly above a ceiling. A sieve decides nothing else.

Whatever the cone, Δπ(x, y) ≥ low(x) + low(y) − high(x + y), where low and high are the least and the greatest of
the three limits. Two of the three points are breakpoints, and a sieve bounds the term of the third.

Invariant: a vertex with some slack at most the ceiling is always called doubtful. Others may be.
"""

from typing import Protocol

import numpy as np

from pipeline.exact.lattice import Array, Code
from pipeline.stages.complex.scaled import Located, Scaled

_MARGIN = 2.0**-48


class Sieve(Protocol):
    def doubtful(self, sums: bool, rows: slice, columns: slice, ceiling: Code) -> Array:
        """A matrix of truth values: x runs over the breakpoints in `rows`, and y or else x + y over `columns`."""


def sieve_for(scaled: Scaled) -> Sieve | None:
    """None where exact arithmetic on everything is as fast, or floats cannot tell the breakpoints apart."""
    if scaled.n <= (16 if scaled.limits.dtype == object else 48):
        return None
    if scaled.grid is not None:
        return GridSieve(scaled, scaled.grid)
    xs = (scaled.xs[: scaled.n] / scaled.axis.one).astype(float)
    return FloatSieve(scaled, xs) if np.diff(xs, append=1).min() > 16 * _MARGIN else None


class GridSieve:
    """Looks the third point up in the table of a small grid, exactly.

    No slack exceeds 3 · `largest`, so the ceiling is cut off there. Then each side of the comparison is at most
    4 · `largest`, for which the integer type has room.
    """

    def __init__(self, scaled: Scaled, grid: Located) -> None:
        self.xs, self.one, self.top = scaled.xs[: scaled.n], scaled.axis.one, 3 * scaled.largest
        limits = grid.limits.astype(np.int32) if scaled.largest < 2**29 else grid.limits
        self.lower, self.upper = limits.min(axis=1), limits.max(axis=1)
        self.low, self.high = self.lower[self.xs], self.upper[self.xs]

    def doubtful(self, sums: bool, rows: slice, columns: slice, ceiling: Code) -> Array:
        x, other = self.xs[rows, None], self.xs[columns]
        if sums:
            rest = self.low[columns] - self.upper.take(other + x)
        else:
            rest = self.lower.take(other + (self.one - x)) - self.high[columns]
        return rest <= min(ceiling, self.top) - self.low[rows, None]  # type: ignore[no-any-return]


class FloatSieve:
    """Interpolates at the third point in floating point, with values scaled to [-1, 1].

    Why the tolerance suffices, with M = `_MARGIN`:

    1. The float of a breakpoint or a value is within 2⁻⁵¹ of it: there are three roundings, and the codes of
       irrational numbers are in proportion to them within 2⁻⁶⁰. So the third point and the nodes around it, which
       take a sum or two more, are each within M/4 of their places.
    2. Pieces are longer than 16 M. So the true steepest slope S is below 2 · (1 + `steepest`).
    3. At a jump, the polyline `upper` has the greatest limit from −M to M, which by 1 catches the point if it is the
       breakpoint. It reaches the one-sided limits at ±2 M, and joins them straight. So at any other point it falls
       short of π by at most 3 M · S. Without jumps it is the graph, and falls short by at most M · S. Likewise `lower`.
    4. The three values, the ceiling (at most 3), the interpolation and two sums add less than 4 M of rounding.

    Together that is less than 10 M · (1 + `steepest`).
    """

    def __init__(self, scaled: Scaled, xs: Array) -> None:
        self.xs, self.largest = xs, scaled.largest
        limits = (scaled.limits / scaled.largest).astype(float)
        self.low, self.high = limits.min(axis=1), limits.max(axis=1)
        right, left = limits[:, 1 % limits.shape[1]], limits[:, -1]
        steepest = np.abs((np.roll(left, -1) - right) / np.diff(xs, append=1)).max()
        self.tolerance = 16 * _MARGIN * (1 + steepest)
        nodes = np.concatenate([xs - 1, xs, xs + 1, xs + 2])
        if scaled.is_continuous:
            self.nodes, self.lower, self.upper = nodes, np.tile(left, 4), np.tile(left, 4)
        else:
            self.nodes = (nodes[:, None] + _MARGIN * np.array([-2, -1, 1, 2])).ravel()
            self.lower, self.upper = (
                np.tile(np.column_stack([left, worst, worst, right]).ravel(), 4) for worst in (self.low, self.high)
            )

    def doubtful(self, sums: bool, rows: slice, columns: slice, ceiling: Code) -> Array:
        x, other = self.xs[rows, None], self.xs[columns]
        if sums:
            rest = self.low[columns] - np.interp(other + x, self.nodes, self.upper)
        else:
            rest = np.interp(other - x, self.nodes, self.lower) - self.high[columns]
        allowed = min(ceiling, 3 * self.largest) / self.largest + self.tolerance
        return rest <= allowed - self.low[rows, None]  # type: ignore[no-any-return]
