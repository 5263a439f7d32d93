"""The corners at which a perturbation must be additive.

A corner is a tight vertex with one of its tight cones. The first stage holds vertices as rows of cells, and here they
become coded points. For `gmic(4/5)`, in fifths, the row (0, 2, 2) becomes the corner (0, 4). If π̃ has no jumps, the
cones of a vertex all say the same, and the first stands for them.

A mere change of slope of π̃ needs no line of the complex: the components keep Δπ̃ constant along each additive face.
The mirror images that the first stage leaves out follow from the equations on x + y = f.

Invariant: every jump of π̃ is on a line of the complex that the vertices are taken from.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

import numpy as np

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array, Code
from pipeline.functions.periodic import refined
from pipeline.stages.complex import cells
from pipeline.stages.complex.cells import CONES, TightRows
from pipeline.stages.complex.record import Complex, scanned_rows
from pipeline.stages.complex.scaled import Scaled, integer_type
from pipeline.stages.complex.vertices import scan
from pipeline.stages.components.moves import Line
from pipeline.stages.system.layout import Corner, Jump

_FEWEST_FOR_ARRAYS = 128
_CONE_BITS = 1 << np.arange(len(CONES))


class CornerArrays(NamedTuple):
    """Many corners: their codes, and the positions of their cones in `CONES`."""

    x: Array
    y: Array
    cones: Array

    def listed(self, positions: Array | slice = slice(None)) -> Iterator[Corner]:
        x, y, cones = (column[positions].tolist() for column in self)
        return map(Corner, x, y, map(CONES.__getitem__, cones))


Batch: TypeAlias = Iterable[Corner] | CornerArrays


def tight_batches(complex: Complex, line: Line, jumps: list[Jump], progress: Progress | None = None) -> Iterator[Batch]:
    """Every tight corner. A batch has a few for each breakpoint, and those with a small x come first."""
    xs, rows = line.xs, scanned_rows(complex)
    if jumps and len(lines := {*xs, *(point for point, _ in jumps)}) > len(xs):
        xs = sorted(lines)
        function = refined(complex.piecewise, list(map(line.number, xs)))
        rows = cells.unpack(scan(Scaled(function), mirrored=False, progress=progress).tight, 4)
    size, xs = _batch_size(line), xs + [x + line.one for x in xs[1:]]
    if len(rows) < _FEWEST_FOR_ARRAYS:
        yield _one_by_one(rows, xs, bool(jumps))
        return
    points: Array = np.array(xs, integer_type(line.one))
    for start in range(0, len(rows), size):
        if progress:
            progress("equations", start, len(rows))
        yield _as_arrays(rows[start : start + size], points, bool(jumps))


def tight_corners(complex: Complex, line: Line, jumps: list[Jump]) -> Iterator[Corner]:
    """The same, one at a time."""
    batches = tight_batches(complex, line, jumps)
    return chain.from_iterable(batch.listed() if isinstance(batch, CornerArrays) else batch for batch in batches)


def in_batches(corners: Iterator[Corner], line: Line) -> Iterator[Batch]:
    while batch := list(islice(corners, _batch_size(line))):
        if len(batch) < _FEWEST_FOR_ARRAYS:
            yield batch
        else:
            x, y, cones = zip(*batch)
            kind = integer_type(line.one)
            yield CornerArrays(np.array(x, kind), np.array(y, kind), np.array(list(map(CONES.index, cones))))


def _batch_size(line: Line) -> int:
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
