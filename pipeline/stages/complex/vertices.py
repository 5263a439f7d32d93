"""The pass over the vertices of ΔP, in blocks, so that memory follows the answer and not n².

A vertex lies on two of the three families of lines. Up to swapping x and y it is a sum (xᵢ, xⱼ) with i ≤ j, or a
difference (xᵢ, xₖ − xᵢ). So it is a pair of breakpoints, and the third point is found by a search. Where symmetry
maps the complex to itself, it maps the sums to the differences, and the sums are enough.

`gmic(4/5)` has the sums (0, 0), (0, 4/5) and (4/5, 4/5). The cell 2i is the breakpoint xᵢ and 2i + 1 the piece after
it, on past 1. So as rows of cells they are (0, 0, 0), (0, 2, 2) and (2, 2, 5), and their slacks are 0, 0 and 5/4.

Invariant: `blocks` gives each vertex once, the sums first, and then by i and by j. The worst violation is the first
of its size in this order, and then in the order of the cones. Saved documents depend on that.
"""

import io
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pipeline import limits as size_limits
from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array, Code
from pipeline.functions.model import cones_in_triangle
from pipeline.records import cells
from pipeline.records.cells import ALL_CONES, CONES, Cone, Rows, TightRows
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.sieves import sieve_for

_BLOCK = 1 << 16
_ALWAYS_STORED = 1 << 22
_SIDES = np.array(CONES).T
_BITS = 1 << np.arange(len(CONES))


class Block(NamedTuple):
    """Pairs of breakpoints, by their indices: x and y if `sums`, else x and x + y."""

    sums: bool
    first: Array
    second: Array
    share: float  # how much of the pass is done with this block


class Slacks(NamedTuple):
    """Vertices, and for each the codes of Δπ in the 13 cones: in one column, if π is continuous."""

    rows: Rows
    codes: Array


class Deficit(NamedTuple):
    """At the vertex with the cells `row`, Δπ is negative in the `cone` by the coded `amount`."""

    amount: Code
    row: list[int]
    cone: Cone


class Scan(NamedTuple):
    """The packed `TightRows`, and where subadditivity fails the most."""

    tight: bytes
    worst: Deficit | None


def blocks(
    scaled: Scaled, mirrored: bool, ceiling: Callable[[], Code] | None = None, progress: Progress | None = None
) -> Iterator[Block]:
    """All vertices, or only the sums if `mirrored`. Every pass over the vertices goes through here.

    Vertices whose slacks all exceed `ceiling()` may be left out. It is asked anew for each block.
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
        cell, c = scaled.locate(xs.take(i) + xs.take(j))
        columns, a, b = [i + i, j + j, cell], limits.take(i, axis=0), limits.take(j, axis=0)
    else:
        k = j + scaled.n * (j < i)
        cell, b = scaled.locate(xs.take(k) - xs.take(i))
        new = (cell & 1).nonzero()[0]
        columns, a, b, c = [2 * i[new], cell[new], 2 * k[new]], limits[i[new]], b[new], limits[j[new]]
    if not scaled.is_continuous:
        a, b, c = a[:, _SIDES[0]], b[:, _SIDES[1]], c[:, _SIDES[2]]
    found = Slacks(np.array(columns, np.int32).T, a + b - c)
    return _on_triangle(found, 2 * scaled.n) if scaled.on_triangle else found


def _on_triangle(found: Slacks, period: int) -> Slacks:
    """The vertices with x + y ≤ 1. A cone that leaves the triangle repeats the slack at the point itself."""
    rows, codes = (array[found.rows[:, 2] <= period] for array in found)
    return Slacks(rows, np.where(cones_in_triangle(rows, period), codes, codes[:, :1]) if codes.shape[1] > 1 else codes)


def tight_rows(rows: Rows, codes: Array) -> TightRows:
    """The vertices with some slack 0, each with the mask of those cones."""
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

    If they come at a rate that would pass the limit, they are first only `counted`, so that no memory is taken in vain.
    """
    stored: io.BytesIO | None = io.BytesIO()  # it grows in place, and hands its bytes over without a copy
    count, worst = 0, None
    for block in blocks(scaled, mirrored, lambda: 0, progress):
        rows, codes = slacks(scaled, block)
        if not len(rows):
            continue
        row, cone = divmod(int(codes.argmin()), codes.shape[1])
        if -codes[row, cone] > (worst.amount if worst else 0):
            worst = Deficit(-int(codes[row, cone]), rows[row].tolist(), CONES[cone])
        tight = tight_rows(rows, codes)
        if scaled.on_triangle:
            tight[:, 3] &= cones_in_triangle(tight, 2 * scaled.n) @ _BITS
        count += len(tight)
        size_limits.require_at_most(count, size_limits.TIGHT_VERTICES, "the number of tight vertices")
        if not counted and count > max(_ALWAYS_STORED, block.share * size_limits.TIGHT_VERTICES):
            stored = None
        if stored is not None:
            stored.write(cells.pack(tight))
    return scan(scaled, mirrored, progress, counted=True) if stored is None else Scan(stored.getvalue(), worst)
