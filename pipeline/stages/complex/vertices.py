"""The pass over the vertices of ΔP. It goes in blocks, so that memory grows with the result and not with n².

A vertex lies on two of the three families of lines. Up to swapping x and y it is a *sum* (xᵢ, xⱼ) with i ≤ j, or a
*difference* (xᵢ, xₖ − xᵢ). So it is given by a pair of breakpoints, and the third point is found by a search. Where
symmetry maps the complex to itself, it maps the sums to the differences, and the sums are enough.

`gmic(4/5)` has the sums (0, 0), (0, 4/5) and (4/5, 4/5). As rows of face indices (see `face_indices.py`) they are
(0, 0, 0), (0, 2, 2) and (2, 2, 5), and their slacks are 0, 0 and 5/4.

Invariant: `blocks` gives each vertex once, the sums first, and then by i and by j. The worst violation is the first of
its size in this order, and then in the order of the cones. Saved documents depend on that.

Before the exact slacks are computed, a `Sieve` discards most vertices cheaply.
"""

import io
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from pipeline import limits as size_limits
from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array, Code
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face_indices import ALL_CONES, CONES, Cone, FaceRows, TightRows
from pipeline.stages.complex.scaled import Located, Scaled

_BLOCK = 1 << 16
_ALWAYS_STORED = 1 << 22
_SIDES = np.array(CONES).T
_BITS = 1 << np.arange(len(CONES))


class Block(NamedTuple):
    """Pairs of breakpoints, by their indices: x and y if `sums`, else x and x + y."""

    sums: bool
    first: Array
    second: Array
    share: float  # the fraction of the pass that is done after this block


class Slacks(NamedTuple):
    """Some vertices, and the codes of Δπ in the 13 cones of each. If π is continuous, one column serves all cones."""

    rows: FaceRows
    codes: Array


class Deficit(NamedTuple):
    """A negative slack: at the vertex with the face indices `row`, Δπ in the `cone` is minus the coded `amount`."""

    amount: Code
    row: list[int]
    cone: Cone


class Scan(NamedTuple):
    """The result of the pass: the packed `TightRows`, and the worst violation of subadditivity."""

    tight: bytes
    worst: Deficit | None


def blocks(
    scaled: Scaled, mirrored: bool, ceiling: Callable[[], Code] | None = None, progress: Progress | None = None
) -> Iterator[Block]:
    """All vertices, or only the sums if `mirrored`, in blocks. Every pass over the vertices uses this function.

    Vertices whose slacks all exceed `ceiling()` may be left out. It is called again for each block.
    """
    n, sieve = scaled.n, sieve_for(scaled) if ceiling else None
    index = np.arange(n)
    done, total = 0, n * (n + 1) // 2 + (0 if mirrored else n * n)
    for sums in [True] if mirrored else [True, False]:
        start = 0
        while start < n:
            if progress:
                progress("vertices", done, total)
            columns = slice(start if sums else 0, n)
            width = n - columns.start
            height = min(max(_BLOCK // width, 1), n - start)
            rows = slice(start, start + height)
            if sieve and ceiling:
                wanted = sieve.doubtful(sums, rows, columns, ceiling())
            else:
                wanted = np.ones((height, width), bool)
            done += height * width
            if sums:  # only i ≤ j
                wanted[:, :height] &= index[:height, None] <= index[:height]
                done -= height * (height - 1) // 2
            found = wanted.ravel().nonzero()[0]
            first = found // width
            yield Block(sums, first + start, found - first * width + columns.start, done / total)
            start = rows.stop
    if progress:
        progress("vertices", total, total)


def slacks(scaled: Scaled, block: Block) -> Slacks:
    """The exact slacks of a block. Differences that are sums too are left out."""
    i, j, xs, limits = block.first, block.second, scaled.xs, scaled.limits
    if block.sums:
        third, c = scaled.locate(xs.take(i) + xs.take(j))
        columns, a, b = [i + i, j + j, third], limits.take(i, axis=0), limits.take(j, axis=0)
    else:
        k = j + scaled.n * (j < i)
        third, b = scaled.locate(xs.take(k) - xs.take(i))
        new = (third & 1).nonzero()[0]
        columns, a, b, c = [2 * i[new], third[new], 2 * k[new]], limits[i[new]], b[new], limits[j[new]]
    if not scaled.is_continuous:
        a, b, c = a[:, _SIDES[0]], b[:, _SIDES[1]], c[:, _SIDES[2]]
    return Slacks(*scaled.model.restrict_slacks(np.array(columns, np.int32).T, a + b - c, 2 * scaled.n))


def tight_rows(rows: FaceRows, codes: Array) -> TightRows:
    """The vertices with some slack 0, each with the mask of the cones where it is 0."""
    is_zero = codes == 0
    masks = is_zero[:, 0] if codes.shape[1] == 1 else is_zero @ _BITS
    found = masks.nonzero()[0]
    tight = np.empty((len(found), 4), np.int32)
    for k, column in enumerate(rows.T):
        tight[:, k] = column if len(found) == len(rows) else column.take(found)
    tight[:, 3] = ALL_CONES if codes.shape[1] == 1 else masks.take(found)
    return tight


def scan(scaled: Scaled, mirrored: bool, progress: Progress | None = None, *, counted: bool = False) -> Scan:
    """The tight vertices, and the most negative slack.

    If tight vertices turn up at a rate that would exceed the limit, the rest of the pass only counts them, which takes
    no memory. If they stay within the limit after all, a second pass, with `counted` set, stores them.
    """
    stored: io.BytesIO | None = io.BytesIO()  # it grows in place, and getvalue makes no copy
    count, worst = 0, None
    for block in blocks(scaled, mirrored, lambda: 0, progress):
        rows, codes = slacks(scaled, block)
        if not len(rows):
            continue
        row, cone = divmod(int(codes.argmin()), codes.shape[1])
        if -codes[row, cone] > (worst.amount if worst else 0):
            worst = Deficit(-int(codes[row, cone]), rows[row].tolist(), CONES[cone])
        tight = scaled.model.restrict_cones(tight_rows(rows, codes), 2 * scaled.n)
        count += len(tight)
        size_limits.require_at_most(count, size_limits.TIGHT_VERTICES, "the number of tight vertices")
        if not counted and count > max(_ALWAYS_STORED, block.share * size_limits.TIGHT_VERTICES):
            stored = None
        if stored is not None:
            stored.write(face_indices.pack(tight))
    return scan(scaled, mirrored, progress, counted=True) if stored is None else Scan(stored.getvalue(), worst)


_MARGIN = 2.0**-48


class Sieve(Protocol):
    """A cheap filter that discards vertices whose slack is certainly above a ceiling. It decides nothing else.

    In every cone, Δπ(x, y) ≥ low(x) + low(y) − high(x + y), where low and high are the least and the greatest of the
    three limits. Two of the three points are breakpoints, and a sieve bounds the term of the third.

    Invariant: a vertex with some slack at most the ceiling is always kept as doubtful. Others may be kept too.
    """

    def doubtful(self, sums: bool, rows: slice, columns: slice, ceiling: Code) -> Array:
        """A Boolean matrix of the vertices to keep: x by `rows`, and y (if `sums`) or x + y by `columns`."""


def sieve_for(scaled: Scaled) -> Sieve | None:
    """The best sieve, or None if exact arithmetic is as fast or floats cannot tell the breakpoints apart."""
    if scaled.n <= (16 if scaled.limits.dtype == object else 48):
        return None
    if scaled.grid is not None:
        return GridSieve(scaled, scaled.grid)
    xs = (scaled.xs[: scaled.n] / scaled.axis.one).astype(float)
    return FloatSieve(scaled, xs) if np.diff(xs, append=1).min() > 16 * _MARGIN else None


class GridSieve:
    """A sieve that looks the third point up, exactly, in the table `Scaled.grid`.

    No slack exceeds 3 · `largest`, so the ceiling is capped there. Then each side of the comparison is at most 4 ·
    `largest`, for which the integer type has room.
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
    """A sieve that interpolates at the third point in floating point, with values scaled to [-1, 1].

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


_MOST_PIECES = 32


def confirmed_tight_vertices(scaled: Scaled, f: Code, progress: Progress | None) -> bytes | None:
    """The packed tight vertices that `scan` would give, computed in plain Python; or None.

    This is a shortcut for continuous functions with few pieces, where calling NumPy costs more than the arithmetic. It
    can only confirm symmetry and subadditivity. In any other case it returns None, and the general pass finds the
    witness.
    """
    if scaled.n > _MOST_PIECES or not scaled.is_continuous or not scaled.axis.is_rational or scaled.model.on_triangle:
        return None
    n, one = scaled.n, scaled.axis.one
    xs, levels, steps = scaled.points + [x + one for x in scaled.points], scaled.levels * 2, scaled.steps[0] * 2
    mirror = bisect_left(xs, f) + n  # where f + 1 is, if it is a breakpoint
    if mirror == 2 * n:
        return None
    tight: list[int] = []
    for i in range(n):
        x, level = xs[i], levels[i]
        if x + xs[mirror - i] != f + one or level + levels[mirror - i] != scaled.values.one:
            return None
        room = scaled.largest - level  # a higher level leaves a positive slack, whatever is at x + y
        for j in [j for j in range(i, n) if levels[j] <= room]:
            z = x + xs[j]
            k = bisect_right(xs, z) - 1
            slack = level + levels[j] - levels[k] - steps[k] * (z - xs[k])
            if slack <= 0:
                if slack:
                    return None
                tight += 2 * i, 2 * j, 2 * k + (z != xs[k]), ALL_CONES
    if progress:
        progress("vertices", n * (n + 1) // 2, n * (n + 1) // 2)
    return face_indices.pack_list(tight)
