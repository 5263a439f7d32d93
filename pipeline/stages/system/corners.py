"""The corners at which a perturbation must be additive."""

from collections.abc import Iterator

from pipeline.records.cells import CONES, Array, unpack
from pipeline.records.complex import Complex, scanned_rows
from pipeline.records.function import refined
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import scan
from pipeline.stages.components.moves import Line
from pipeline.stages.system.equations import Corner


def tight_corners(complex: Complex, line: Line, jumps: list[tuple[int, int]]) -> Iterator[Corner]:
    """The tight corners of a complex that has every jump of π̃ on its lines.

    A mere change of slope of π̃ needs no line: the components keep Δπ̃ constant along each additive face.
    The mirror images that the first stage leaves out follow from the equations on x + y = f.
    """
    xs = sorted({*line.xs, *(point for point, _ in jumps)})
    rows: Array = scanned_rows(complex)
    if len(xs) > len(line.xs):
        rows = unpack(scan(Scaled(refined(complex.piecewise, list(map(line.number, xs)))), mirrored=False).tight, 4)
    xs += [x + line.one for x in xs[1:]]
    for start in range(0, len(rows), 1024):
        for i, j, k, mask in rows[start : start + 1024].tolist():
            x = xs[i >> 1]
            y = xs[k >> 1] - x if j & 1 else xs[j >> 1]
            if jumps:
                yield from ((x, y, cone) for bit, cone in enumerate(CONES) if mask >> bit & 1)
            else:
                yield x, y, CONES[0]
