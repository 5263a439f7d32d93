"""The faces that the cones of a tight vertex enter."""

import numpy as np

from pipeline.records.cells import CONES, Array

# Every face is entered through one of these cones from a vertex where x + y is least.
_ENTERING = [k for k, cone in enumerate(CONES) if cone[2] >= 0 and k]


_SIDES = np.array([CONES[k] for k in _ENTERING], np.int32).T[:, :, None]


# A ray is additive in the limit, too, if one of the two sectors beside it is tight.
_EVIDENCE = np.array([[1 << k | (k % 2) * (1 << k + 1 | 1 << (k - 1 or len(CONES) - 1))] for k in _ENTERING], np.int32)


def entered(columns: Array, lower: Array, upper: Array, period: int) -> Array:
    """The additive faces that begin at some tight vertices."""
    at = columns[:3, None, :]
    faces: Array = at + (~at & 1) * _SIDES
    additive = (lower.take(faces).max(axis=0) == upper.take(faces).min(axis=0)) & (columns[3] & _EVIDENCE != 0)
    faces = faces.reshape(3, -1).take(additive.ravel().nonzero()[0], axis=1)
    wrapped = (faces[:2] < 0) * np.int32(period)  # left of 0 is left of 1
    faces[:2] += wrapped
    faces[2] += wrapped[0] + wrapped[1]
    return np.transpose(faces)
