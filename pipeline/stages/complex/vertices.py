"""The pass over the vertices of ΔP, in blocks, so that memory follows the answer and not n².

Up to swapping x and y a vertex is a sum (xᵢ, xⱼ) with i ≤ j, or a difference (xᵢ, xₖ − xᵢ).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pipeline.records.cells import ALL_CONES, CONES, Array
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.piping import Progress

_BLOCK = 1 << 16
_SIDES = np.array(CONES).T
_BITS = 1 << np.arange(len(CONES))
# Floats of points in [-1, 2] are good to 2⁻⁵¹, so this margin has a factor of eight to spare.
_MARGIN = 2.0**-48


class Block(NamedTuple):
    """Pairs of breakpoints: x and y if `sums`, else x and x + y."""

    sums: bool
    first: Array
    second: Array


class _Sieve:
    """Discards vertices whose slack is certainly positive, in floating point. It decides nothing else.

    Rounding moves the graph and the point by less than 3 · _MARGIN sideways, which changes a value by at
    most the steepest slope times that, and moves values, scaled to [-1, 1], by less than _MARGIN.
    Within _MARGIN of a jump the bounds take the worst of the three limits.
    """

    def __init__(self, scaled: Scaled, xs: Array) -> None:
        self.xs = xs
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

    def doubtful(self, sums: bool, rows: slice, columns: slice) -> Array:
        x, other = self.xs[rows, None], self.xs[columns]
        if sums:
            rest = self.low[columns] - np.interp(other + x, self.nodes, self.upper)
        else:
            rest = np.interp(other - x, self.nodes, self.lower) - self.high[columns]
        return rest <= self.tolerance - self.low[rows, None]  # type: ignore[no-any-return]


def _sieve(scaled: Scaled) -> _Sieve | None:
    """None where exact arithmetic on everything is as fast, or floats cannot tell the breakpoints apart."""
    if scaled.n <= (16 if scaled.limits.dtype == object else 48):
        return None
    xs = (scaled.xs[: scaled.n] / scaled.axis.one).astype(float)
    return _Sieve(scaled, xs) if np.diff(xs, append=1).min() > 16 * _MARGIN else None


def blocks(scaled: Scaled, mirrored: bool, sift: bool = False, progress: Progress | None = None) -> Iterator[Block]:
    """All vertices; only the sums if `mirrored`; and with `sift`, perhaps not those of positive slack."""
    n, sieve = scaled.n, _sieve(scaled) if sift else None
    index = np.arange(n)
    done, total = 0, n * (n + 1) // 2 + (0 if mirrored else n * n)
    for sums in [True] if mirrored else [True, False]:
        start = 0
        while start < n:
            columns = slice(start if sums else 0, n)
            rows = slice(start, start + max(_BLOCK // (n - columns.start), 1))
            wanted = index[rows, None] <= index[columns] + (0 if sums else n)
            if progress:
                progress("vertices", done, total)
                done += int(wanted.sum())
            if sieve:
                wanted &= sieve.doubtful(sums, rows, columns)
            first, second = np.divmod(wanted.ravel().nonzero()[0], n - columns.start)
            yield Block(sums, first + start, second + columns.start)
            start = rows.stop
    if progress:
        progress("vertices", total, total)


def slacks(scaled: Scaled, block: Block) -> tuple[Array, Array]:
    """The cells (x, y, x + y) of a block, and Δπ in each cone: in one column, if π is continuous."""
    sums, i, j = block
    xs, limits = scaled.xs, scaled.limits
    if sums:
        cell, third = scaled.locate(xs[i] + xs[j])
        rows, terms = [2 * i, 2 * j, cell], (limits[i], limits[j], third)
    else:
        k = j + scaled.n * (j < i)
        cell, second = scaled.locate(xs[k] - xs[i])
        new = (cell & 1).nonzero()[0]  # the others are sums too
        rows, terms = [2 * i[new], cell[new], 2 * k[new]], (limits[i[new]], second[new], limits[j[new]])
    a, b, c = terms if scaled.is_continuous else (term[:, side] for term, side in zip(terms, _SIDES))
    return np.array(rows, np.int32).T, a + b - c


def tight_rows(rows: Array, slack: Array) -> Array:
    """The rows with some slack 0, each with the mask of those cones as a fourth column."""
    masks = (slack[:, 0] == 0) * ALL_CONES if slack.shape[1] == 1 else (slack == 0) @ _BITS
    tight = masks.nonzero()[0]
    return np.concatenate([rows[tight], masks[tight, None]], axis=1, dtype=np.int32)


def scan(
    scaled: Scaled, mirrored: bool, progress: Progress | None = None
) -> tuple[Array, tuple[int, list[int], int] | None]:
    """The tight vertices; and the most negative slack, with its row and its cone, if there is one."""
    found, worst = [], None
    for block in blocks(scaled, mirrored, sift=True, progress=progress):
        rows, slack = slacks(scaled, block)
        found.append(tight_rows(rows, slack))
        if len(rows):
            row, cone = divmod(int(slack.argmin()), slack.shape[1])
            if slack[row, cone] < (worst[0] if worst else 0):
                worst = (int(slack[row, cone]), rows[row].tolist(), cone)
    return np.concatenate(found), worst
