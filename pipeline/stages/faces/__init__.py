"""Stage 2: classify the additive faces.

Δπ is affine on a face. So a face is additive iff Δπ vanishes in its direction at one vertex, and the
pieces along which x, y and x + y move have one slope. The work is in proportion to the tight vertices.
"""

import numpy as np

from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces, faces_from_rows
from pipeline.records.complex import Complex, cells_per_period, tight_rows_of
from pipeline.stages.complex.scaled import slope_classes
from pipeline.stages.faces.cones import entered
from pipeline.stages.piping import expect

_BLOCK = 1 << 14


def classify_additive_faces(complex: Complex) -> AdditiveFaces:
    """The vertices, edges and polygons of ΔP on which Δπ is 0, or tends to 0 from a neighbouring face.

    >>> from pipeline import build_complex, gmic
    >>> classify_additive_faces(build_complex(gmic("4/5")))
    <AdditiveFaces: 2 polygons, 6 edges, 3 vertices>
    """
    complex = expect(complex, Complex)
    period, vertices = cells_per_period(complex), tight_rows_of(complex)
    # The slope of each cell. A breakpoint goes with any slope: it has no lower and no upper bound.
    upper = np.full(2 * period, period, np.int32)
    upper[1::2] = slope_classes(complex.piecewise)[1] * 2
    lower = np.where(upper == period, -1, upper)
    found = [
        entered(vertices[start : start + _BLOCK].T, lower, upper, period)
        for start in range(0, len(vertices) or 1, _BLOCK)
    ]
    rows = cells.distinct(np.concatenate(found), period)
    is_polygon = (rows[:, 0] & rows[:, 1] & rows[:, 2] & 1).astype(bool)
    return faces_from_rows(complex, rows[~is_polygon], rows[is_polygon])
