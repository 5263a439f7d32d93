"""Passing over the additive faces that can add nothing. In a large function that is nearly all of them.

A face is settled if each piece that it moves in is filled by one covered interval, and these are in one class. The
test needs only the cells of the face, so it runs on arrays, again after each batch of faces has had its turn. Once
every piece is filled, and there are no more classes than the function has slopes, all faces are settled.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array
from pipeline.stages.components.covered import CoveredSet
from pipeline.stages.components.moves import Row
from pipeline.stages.faces.record import AdditiveFaces, face_blocks, face_count

_FEW = 64  # so many rows are not worth a call of NumPy
_LARGEST_BATCH = 50_000


def unsettled(covered: CoveredSet, faces: AdditiveFaces, dimension: int, progress: Progress | None) -> Iterator[Row]:
    """The edges (1) or polygons (2) that may add something when their turn comes."""
    filled, roots, pieces = covered.filled, covered.roots, len(covered.filled)
    for batch in _batches(covered, faces, dimension, progress):
        for row in batch:
            x, y, z = row
            # Along an edge one cell is a breakpoint, and another stands in for it.
            first = roots[filled[(x if x & 1 else y) >> 1]]
            if x and not (
                first
                and (not y & 1 or first == roots[filled[y >> 1]])
                and (not z & 1 or first == roots[filled[(z >> 1) % pieces]])
            ):  # the edges on x = 0 are identities
                yield row


def _batches(
    covered: CoveredSet, faces: AdditiveFaces, dimension: int, progress: Progress | None
) -> Iterator[list[Row]]:
    slopes, done, sieve = 0, 0, None
    size, total = len(covered.filled) + _FEW, face_count(faces, dimension) if progress else 0
    for rows in face_blocks(faces, dimension):
        done += len(rows)
        if len(rows) <= _FEW:
            listed = rows.tolist()
            if dimension == 2 and listed:
                last = max(row[1] for row in listed)
                listed.sort(key=partial(_is_along_an_axis, last), reverse=True)  # which keeps ties in order
            yield listed
            continue
        if dimension == 2:
            first = _is_along_an_axis(int(rows[:, 1].max()), rows.T)
            rows = np.concatenate([rows[first], rows[~first]])
        while len(rows):
            if not covered.unfilled:
                slopes = slopes or _slope_count(faces)
                if covered.classes.count - 1 == slopes:
                    return
            if progress:
                progress("polygons" if dimension == 2 else "edges", done - len(rows), total)
            if not sieve or 4 * sieve.passed > len(covered.filled):  # an older one only lets more through
                sieve = _Sieve(covered)
            ahead = sieve.may_add(rows[: 16 * size])[:size]  # to look further is wasted, once the classes change
            sieve.passed += len(ahead)
            yield rows[ahead].tolist()
            rows = rows[ahead[-1] + 1 if len(ahead) == size else 16 * size :]
            size = min(size + size // 2, _LARGEST_BATCH)


def _slope_count(faces: AdditiveFaces) -> int:
    slopes = faces.complex.piecewise.slopes
    return len({x.as_integer_ratio() if isinstance(x, Fraction) else x for x in slopes})  # pairs hash faster


def _is_along_an_axis(last: int, cells: Row | Array) -> Any:
    """Such a polygon fills a piece, so it goes first: x + y is in the cell of y, or y is in the `last` cell."""
    x, y, z = cells
    return (z == y) | (z == x + last + 1)


class _Sieve:
    """For each cell of two periods, the least and the greatest class that it agrees with.

    A breakpoint agrees with every class, and a piece that is not filled with none.
    """

    def __init__(self, covered: CoveredSet) -> None:
        self.passed = 0  # rows that it has let through
        classes, beyond = np.array(covered.roots, np.int32)[covered.filled], len(covered.roots)
        least, greatest = bounds = np.zeros((2, 2, len(classes), 2), np.int32)
        least[:, :, 1], greatest[:, :, 0], greatest[:, :, 1] = np.where(classes, classes, beyond), beyond, classes
        self.least, self.greatest = bounds.reshape(2, -1)

    def may_add(self, rows: Array) -> Array:
        cells = rows.T.astype(np.intp, order="C")
        disagree: Array = self.least.take(cells).max(axis=0) > self.greatest.take(cells).min(axis=0)
        return disagree.nonzero()[0]
