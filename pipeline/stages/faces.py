"""Stage 2: classify the additive faces.

Δπ is affine on a face. So a face is additive iff Δπ vanishes in its direction at one vertex, and the
pieces along which x, y and x + y move have one slope. The work is in proportion to the tight vertices.
"""

import numpy as np

from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.cells import CONES, Array
from pipeline.records.complex import Complex
from pipeline.stages._scaled import slope_classes
from pipeline.stages.piping import expect

_BLOCK = 1 << 14
# Every face is entered through one of these cones from a vertex where x + y is least.
_ENTERING = [k for k, cone in enumerate(CONES) if cone[2] >= 0 and k]
_SIDES = np.array([CONES[k] for k in _ENTERING], np.int32).T[:, :, None]
# A ray is additive in the limit, too, if one of the two sectors beside it is tight.
_EVIDENCE = np.array([[1 << k | (k % 2) * (1 << k + 1 | 1 << (k - 1 or len(CONES) - 1))] for k in _ENTERING], np.int32)


def classify_additive_faces(complex: Complex) -> AdditiveFaces:
    """The vertices, edges and polygons of ΔP on which Δπ is 0, or tends to 0 from a neighbouring face.

    >>> from pipeline import build_complex, gmic
    >>> classify_additive_faces(build_complex(gmic("4/5")))
    <AdditiveFaces: 2 polygons, 6 edges, 3 vertices>
    """
    complex = expect(complex, Complex)
    period, vertices = complex._period, complex._rows()
    # The slope of each cell. A breakpoint goes with any slope: it has no lower and no upper bound.
    upper = np.full(2 * period, period, np.int32)
    upper[1::2] = slope_classes(complex.piecewise)[1] * 2
    lower = np.where(upper == period, -1, upper)
    found = [
        _entered(vertices[start : start + _BLOCK].T, lower, upper, period)
        for start in range(0, len(vertices) or 1, _BLOCK)
    ]
    rows = cells.distinct(np.concatenate(found), period)
    is_polygon = (rows[:, 0] & rows[:, 1] & rows[:, 2] & 1).astype(bool)
    return AdditiveFaces._trusted(
        complex=complex, _edges=cells.pack(rows[~is_polygon]), _polygons=cells.pack(rows[is_polygon])
    )


def _entered(columns: Array, lower: Array, upper: Array, period: int) -> Array:
    """The additive faces that begin at some tight vertices."""
    at = columns[:3, None, :]
    faces: Array = at + (~at & 1) * _SIDES
    additive = (lower.take(faces).max(axis=0) == upper.take(faces).min(axis=0)) & (columns[3] & _EVIDENCE != 0)
    faces = faces.reshape(3, -1).take(additive.ravel().nonzero()[0], axis=1)
    wrapped = (faces[:2] < 0) * np.int32(period)  # left of 0 is left of 1
    faces[:2] += wrapped
    faces[2] += wrapped[0] + wrapped[1]
    return np.transpose(faces)
