"""The corners at which a perturbation must be additive.

A *tight corner* is a vertex of ΔP with one of the cones through which Δπ tends to 0 there. The first stage stores a
vertex as three face indices, and this module turns it into a pair of codes. For `gmic(4/5)`, in fifths, the indices (0,
2, 2) become the point (0, 4). If π̃ has no jumps, all cones of a vertex give the same equation, so only the first is
used.

Every jump of π̃ must lie on a line of the complex from which the vertices are taken, so the complex is refined where
necessary. A change of slope of π̃ needs no such line, since the components keep Δπ̃ constant along each additive face.
The first stage omits some mirror images of vertices; their equations follow from those on x + y = f.

If a user gave only some of the additive faces, `chosen_corners` lists the corners of those.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array, Code
from pipeline.functions.model import cones_at
from pipeline.functions.periodic import refined
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face import Face, Point
from pipeline.stages.complex.face_indices import CONES, TightRows
from pipeline.stages.complex.record import Complex, scanned_rows, vertex_at
from pipeline.stages.complex.scaled import Scaled, integer_type
from pipeline.stages.complex.vertices import scan
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.system.layout import Corner, Jump

_FEWEST_FOR_ARRAYS = 128
_CONE_BITS = 1 << np.arange(len(CONES))


class CornerArrays(NamedTuple):
    """Many corners as arrays: the codes of x and y, and the positions of the cones in `CONES`."""

    x: Array
    y: Array
    cones: Array

    def listed(self, positions: Array | slice = slice(None)) -> Iterator[Corner]:
        x, y, cones = (column[positions].tolist() for column in self)
        return map(Corner, x, y, map(CONES.__getitem__, cones))


type Batch = Iterable[Corner] | CornerArrays


def tight_batches(
    complex: Complex, line: CodedLine, jumps: list[Jump], progress: Progress | None = None
) -> Iterator[Batch]:
    """Every tight corner, in batches of a few corners for each breakpoint. Those with a small x come first."""
    xs, rows = line.xs, scanned_rows(complex)
    if jumps and len(lines := {*xs, *(point for point, _ in jumps)}) > len(xs):
        xs = sorted(lines)
        function = refined(complex.piecewise, list(map(line.number, xs)))
        rows = face_indices.unpack(scan(Scaled(function), mirrored=False, progress=progress).tight, 4)
    size, xs = _batch_size(line), xs + [x + line.one for x in xs[1:]]
    if len(rows) < _FEWEST_FOR_ARRAYS:
        yield _one_by_one(rows, xs, bool(jumps))
        return
    points: Array = np.array(xs, integer_type(line.one))
    for start in range(0, len(rows), size):
        if progress:
            progress("equations", start, len(rows))
        yield _as_arrays(rows[start : start + size], points, bool(jumps))


def tight_corners(complex: Complex, line: CodedLine, jumps: list[Jump]) -> Iterator[Corner]:
    """Every tight corner, one at a time."""
    batches = tight_batches(complex, line, jumps)
    return chain.from_iterable(batch.listed() if isinstance(batch, CornerArrays) else batch for batch in batches)


def in_batches(corners: Iterator[Corner], line: CodedLine) -> Iterator[Batch]:
    """The given corners in batches, which are arrays if they are large."""
    while batch := list(islice(corners, _batch_size(line))):
        if len(batch) < _FEWEST_FOR_ARRAYS:
            yield batch
        else:
            x, y, cones = zip(*batch)
            kind = integer_type(line.one)
            yield CornerArrays(np.array(x, kind), np.array(y, kind), np.array(list(map(CONES.index, cones))))


def _batch_size(line: CodedLine) -> int:
    return 4 * len(line.xs) + 4096


def _one_by_one(rows: TightRows, xs: list[Code], with_cones: bool) -> Iterator[Corner]:
    for i, j, k, mask in rows.tolist():
        x = xs[i >> 1]
        y = xs[k >> 1] - x if j & 1 else xs[j >> 1]
        if with_cones:
            yield from (Corner(x, y, cone) for bit, cone in enumerate(CONES) if mask >> bit & 1)
        elif x:  # π̃(0) + π̃(y) = π̃(y) says nothing
            yield Corner(x, y, CONES[0])


def _as_arrays(rows: TightRows, xs: Array, with_cones: bool) -> CornerArrays:
    x, y, z = xs.take(rows.T[:3] >> 1)
    y = np.where(rows[:, 1] & 1, z - x, y)
    if not with_cones:
        return CornerArrays(x, y, np.zeros(len(rows), np.intp))
    which, cones = (rows[:, 3:] & _CONE_BITS).nonzero()
    return CornerArrays(x.take(which), y.take(which), cones)


def chosen_corners(faces: AdditiveFaces, complex: Complex, line: CodedLine, jumps: list[Jump]) -> Iterator[Corner]:
    """The tight corners of the given faces, each approached from within its face.

    The faces are first cut by the lines on which π̃ may jump and π has no breakpoint.
    """
    cuts = sorted({line.number(point) for point, _ in jumps} - set(complex.piecewise.breakpoints))
    cuts += [x + 1 for x in cuts]
    for face in faces:
        ranges = face.projections
        inner = [cuts[bisect_right(cuts, a) : bisect_right(cuts, b)] for a, b in ranges]
        xs, ys, zs = ([*ends, *more] for ends, more in zip(ranges, inner))
        points = [(x, y) for x in xs for y in (*ys, *(z - x for z in zs))] + [(z - y, y) for y in ys for z in zs]
        for point in dict.fromkeys(points):
            if cones := sorted({*_cones_within(face, point)} & {*cones_at(complex.function, *point)}):
                slacks = vertex_at(complex, *point).slacks
                # Codes lie in [0, 1), where the cone tells 1⁻ from 0⁺.
                x, y = line.lattice.encode(t % 1 for t in point)
                yield from (Corner(x, y, CONES[k]) for k in (cones if jumps else [0]) if slacks[k] == 0)


def _cones_within(face: Face, point: Point) -> list[int]:
    """The positions in `CONES` of the cones that lead from a point into a face.

    An edge or a vertex may be additive only in the limit, so the cones beside it count too.
    """
    coordinates = (*point, point[0] + point[1])
    sides = []
    for t, (a, b) in zip(coordinates, face.projections):
        if not a <= t <= b:
            return []
        sides.append((0, 1, -1) if a == b or a < t < b else (1,) if t == a else (-1,))
    return [k for k, cone in enumerate(CONES) if all(side in allowed for side, allowed in zip(cone, sides))]
