"""The encoding of the vertices, edges and polygons of ΔP as rows of small integers.

The faces of the one-dimensional complex P are the breakpoints and the open intervals between them. Each has a *face
index*: 2i for the breakpoint xᵢ, and 2i + 1 for the interval after it. The numbering continues past 1, so that x + y
has an index too. A row of the indices of x, y and x + y names a face of ΔP. That face is a vertex if at least two of
the three are breakpoints, and a polygon if none is. For `gmic(4/5)`:

    index       0   1          2     3          4   5          6     7
    face of P   0   (0, 4/5)   4/5   (4/5, 1)   1   (1, 9/5)   9/5   (9/5, 2)

So (1, 1, 1) is the triangle below x + y = 4/5, (1, 1, 2) is its long edge, and (2, 2, 5) is the vertex (4/5, 4/5).

Invariant: the indices of x and y are below the `period`, which is the index of 1. The rows do not depend on how large
the function's numbers are. Records hold them packed in `bytes`, which is compact, immutable and hashable.
"""

import struct
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from pipeline.core.pclass import assemble
from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.exact.lattice import Array
from pipeline.functions.piecewise import CONES as CONES, Cone as Cone
from pipeline.stages.complex.face import Face, Point

# The face indices of (x, y, x + y) for one face of ΔP, and an array with such a row for each of many faces.
type FaceRow = tuple[int, int, int]
type FaceRows = Array
# The same for tight vertices, with a fourth column for the mask of the cones whose slack is 0. Of (x, y) and (y, x)
# only one is listed, and its x is a breakpoint.
type TightRows = Array

# A set of cones is a mask, with bit k for CONES[k].
ALL_CONES = (1 << len(CONES)) - 1


def pack(rows: Array) -> bytes:
    """An array as 32-bit little-endian integers."""
    return rows.astype("<i4", copy=False).tobytes()


def pack_list(entries: list[int]) -> bytes:
    """The same as `pack`, for a flat list that holds the rows one after another."""
    return struct.pack(f"<{len(entries)}i", *entries)


def unpack(packed: bytes, width: int) -> Array:
    """The read-only array of packed rows that have `width` entries each."""
    return np.frombuffer(packed, "<i4").reshape(-1, width)


def _permuted_masks(image: Callable[[int, int, int], Cone]) -> Array:
    """A table that gives, for each mask, the mask of the images of its cones."""
    masks = np.arange(ALL_CONES + 1, dtype=np.int32)
    bits = np.array([(masks >> k & 1) << CONES.index(image(*cone)) for k, cone in enumerate(CONES)])
    table: Array = bits.sum(axis=0, dtype=np.int32)
    return table


_SWAPPED = _permuted_masks(lambda x, y, z: (y, x, z))
_KEEPING_X = _permuted_masks(lambda x, y, z: (x, -z, -y))
_KEEPING_Y = _permuted_masks(lambda x, y, z: (y, -z, -x))


def swapped(rows: TightRows) -> Array:
    """The same vertices with x and y exchanged."""
    return np.column_stack([rows[:, 1], rows[:, 0], rows[:, 2], _SWAPPED[rows[:, 3]]])


def with_mirror_images(rows: TightRows, period: int, f: int) -> TightRows:
    """All tight vertices of a symmetric function, from those where x and y are both breakpoints.

    With w = f − x − y, symmetry gives Δπ(x, y) = Δπ(x, w) = Δπ(y, w). Here f and the period are face indices.
    """
    inside = (rows[:, 2] & 1 != 0).nonzero()[0]
    if not len(inside):
        return rows
    x, y, z, mask = rows.take(inside, axis=0).T
    w = (f - z) % period
    total = z + w
    keeping_x = np.array([x, w, total - y, _KEEPING_X.take(mask)])
    keeping_y = np.array([y, w, total - x, _KEEPING_Y.take(mask)]).compress(x != y, axis=1)
    return np.concatenate([rows, np.concatenate([keeping_x, keeping_y], axis=1).T.copy()])


def keys(rows: FaceRows) -> Array:
    """A sort key for each face, which is the same for its mirror image and orders the rows with x ≤ y.

    Three indices fit in one integer, since the limit on breakpoints keeps each below 2²¹.
    """
    x, y, z = rows.T[:3].astype(np.int64)
    packed: Array = (np.minimum(x, y) << 42) + (np.maximum(x, y) << 21) + z
    return packed


_KEY_SHIFTS = np.array([[42], [21], [0]])


def with_x_first(rows: FaceRows) -> FaceRows:
    """The faces, with x and y exchanged where that makes x ≤ y."""
    x, y, z = rows.T[:3]
    return np.array([np.minimum(x, y), np.maximum(x, y), z]).T


def from_keys(packed: Array) -> FaceRows:
    """The rows, with x ≤ y, that have these `keys`."""
    return (packed >> _KEY_SHIFTS & (1 << 21) - 1).astype(np.int32).T


def in_order(rows: FaceRows) -> FaceRows:
    """The faces sorted, with x and y exchanged where that makes x ≤ y."""
    packed = keys(rows)
    packed.sort()
    return from_keys(packed)


def distinct(rows: FaceRows) -> FaceRows:
    """The same as `in_order`, with only one row for a face and its mirror image."""
    rows = in_order(rows)
    return np.concatenate([rows[:1], rows[1:][(rows[1:] != rows[:-1]).any(axis=1)]])


# Every edge and polygon has a vertex where x + y is least, and from there one of these cones points into it.
ENTERING: tuple[Cone, ...] = ((1, 0, 1), (0, 1, 1), (1, -1, 0), (-1, 1, 0), (1, 1, 1), (1, -1, 1), (-1, 1, 1))
# For each dimension, the part of `ENTERING` that leads to such faces.
ENTERING_PART = {1: slice(0, 4), 2: slice(4, 7)}
_ENTERING_SIDES = np.array(ENTERING, np.int32).T


def entered(vertices: TightRows, chosen: Array, period: int, part: slice = slice(None)) -> FaceRows:
    """The faces that some cones point into: `ENTERING[k]` at the vertex i, for each k in `part` with `chosen[k, i]`."""
    found = chosen[part].ravel().nonzero()[0]
    cones = found // max(len(vertices), 1)
    at = vertices.take(found - cones * len(vertices), axis=0).T[:3].copy()
    faces: Array = at + (~at & 1) * _ENTERING_SIDES[:, part].take(cones, axis=1)
    wrapped = (faces[:2] < 0) * np.int32(period)  # by periodicity, the piece left of 0 is the one left of 1
    faces[:2] += wrapped
    faces[2] += wrapped[0] + wrapped[1]
    return faces.T


def count_with_mirrors(rows: Array) -> int:
    """The number of faces that `distinct` rows stand for, mirror images included."""
    return 2 * len(rows) - int((rows[:, 0] == rows[:, 1]).sum())


def face_closures(breakpoints: Sequence[Number]) -> Callable[[int], Interval]:
    """The map from a face index to the closure of that face of P."""
    n = len(breakpoints) - 1

    @cache
    def point(i: int) -> Number:
        return breakpoints[i] if i <= n else breakpoints[i - n] + 1

    return lambda index: (point(index // 2), point((index + 1) // 2))


def face_at(interval: Callable[[int], Interval], row: Sequence[int]) -> Face:
    """The `Face` of a row. `interval` is the map that `face_closures` gives."""
    return assemble(Face, intervals=(interval(row[0]), interval(row[1]), interval(row[2])))


def point_at(interval: Callable[[int], Interval], row: Sequence[int]) -> Point:
    """The point (x, y) of the row of a vertex. `interval` is the map that `face_closures` gives."""
    x, y = interval(row[0])[0], interval(row[1])[0]
    if row[0] & 1:
        return interval(row[2])[0] - y, y
    return x, interval(row[2])[0] - x if row[1] & 1 else y
