"""Vertices and faces of ΔP as rows of small integers.

The cell 2i is the breakpoint xᵢ and the cell 2i + 1 is the open piece after it. The numbering goes on
past 1, so that x + y has a cell too. A row (cell of x, cell of y, cell of x + y) names a face; it names
a vertex when at least two cells are breakpoints. Rows do not depend on how large the numbers are.
Records hold them packed in `bytes`, which is compact, immutable and hashable.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from pipeline.exact import Number
from pipeline.records.base import Interval
from pipeline.records.face import Face, Point
from pipeline.records.pclass import assemble

Array: TypeAlias = np.ndarray[Any, Any]
Cone: TypeAlias = tuple[int, int, int]

# The sides from which x, y and x + y approach a vertex: the point itself, then six rays and six sectors
# in turn, counterclockwise from the positive x axis.
CONES: tuple[Cone, ...] = (
    (0, 0, 0),
    *((1, 0, 1), (1, 1, 1), (0, 1, 1), (-1, 1, 1), (-1, 1, 0), (-1, 1, -1)),
    *((-1, 0, -1), (-1, -1, -1), (0, -1, -1), (1, -1, -1), (1, -1, 0), (1, -1, 1)),
)
# A set of cones is a mask, with bit k for CONES[k].
ALL_CONES = (1 << len(CONES)) - 1


def pack(rows: Array) -> bytes:
    return rows.astype("<i4", copy=False).tobytes()


def unpack(packed: bytes, width: int) -> Array:
    return np.frombuffer(packed, "<i4").reshape(-1, width)


def _permuted_masks(image: Callable[[int, int, int], Cone]) -> Array:
    masks = np.arange(ALL_CONES + 1, dtype=np.int32)
    bits = np.array([(masks >> k & 1) << CONES.index(image(*cone)) for k, cone in enumerate(CONES)])
    table: Array = bits.sum(axis=0, dtype=np.int32)
    return table


_SWAPPED = _permuted_masks(lambda x, y, z: (y, x, z))
_KEEPING_X = _permuted_masks(lambda x, y, z: (x, -z, -y))
_KEEPING_Y = _permuted_masks(lambda x, y, z: (y, -z, -x))


def swapped(rows: Array) -> Array:
    """Vertices (x, y, x + y, mask) with x and y exchanged."""
    return np.column_stack([rows[:, 1], rows[:, 0], rows[:, 2], _SWAPPED[rows[:, 3]]])


def with_mirror_images(rows: Array, period: int, f: int) -> Array:
    """Complete the tight vertices of a symmetric function, given those where x and y are breakpoints.

    With w = f − x − y, symmetry gives Δπ(x, y) = Δπ(x, w) = Δπ(y, w). Here f and the period are cells.
    """
    x, y, z, mask = rows[(rows[:, 2] & 1).nonzero()[0]].T
    w = (f - z) % period
    total = z + w
    images = [[x, w, total - y, _KEEPING_X[mask]], [y, w, total - x, _KEEPING_Y[mask]]]
    return np.concatenate([rows, *(np.array(columns).T for columns in images)])


def distinct(rows: Array, period: int) -> Array:
    """Sorted faces (x, y, x + y) with x ≤ y, one for each pair of mirror images."""
    x, y = rows[:, 0], rows[:, 1]
    base = 2 * period + 1
    keys = (np.minimum(x, y).astype(np.int64) * base + np.maximum(x, y)) * base + rows[:, 2]
    keys.sort()
    keys = np.concatenate([keys[:1], keys[1:][keys[1:] != keys[:-1]]])
    return np.array([keys // base**2, keys // base % base, keys % base], np.int32).T


def count_with_mirrors(rows: Array) -> int:
    """How many faces `distinct` rows stand for."""
    return 2 * len(rows) - int((rows[:, 0] == rows[:, 1]).sum())


def cell_intervals(breakpoints: Sequence[Number]) -> Callable[[int], Interval]:
    """The closure of each cell."""
    n = len(breakpoints) - 1

    @cache
    def point(i: int) -> Number:
        return breakpoints[i] if i <= n else breakpoints[i - n] + 1

    return lambda cell: (point(cell // 2), point((cell + 1) // 2))


def face_at(interval: Callable[[int], Interval], row: Sequence[int]) -> Face:
    return assemble(Face, intervals=(interval(row[0]), interval(row[1]), interval(row[2])))


def point_at(interval: Callable[[int], Interval], row: Sequence[int]) -> Point:
    x, y = interval(row[0])[0], interval(row[1])[0]
    if row[0] & 1:
        return interval(row[2])[0] - y, y
    return x, interval(row[2])[0] - x if row[1] & 1 else y
