"""The second stage's result: the faces of ΔP on which Δπ vanishes."""

import numpy as np

from pipeline.records import cells
from pipeline.records.base import Record, counted, required
from pipeline.records.cells import CONES, Array
from pipeline.records.complex import Complex, cells_per_period, tight_rows_of
from pipeline.records.face import Face
from pipeline.records.function import Function
from pipeline.records.pclass import assemble


class AdditiveFaces(Record):
    """The additive faces of a `complex`: those on which Δπ is 0, or tends to 0 from a neighbouring face.

    The methods list the faces of the unit square, mirror images included. Faces on the lines x = 1 and
    y = 1 repeat those on x = 0 and y = 0, and are left out. For a finite group the faces are those of
    the interpolation, and the additive pairs are the points of the group that lie in them.

    >>> from pipeline import build_complex, classify_additive_faces, gmic
    >>> faces = classify_additive_faces(build_complex(gmic("4/5")))
    >>> faces.of_dimension(2)
    (F([0, 4/5], [0, 4/5], [0, 4/5]), F([4/5, 1], [4/5, 1], [9/5, 2]))
    """

    complex: Complex = required()
    # Sorted rows of cells (x, y, x + y) with x ≤ y.
    _edges: bytes = required()
    _polygons: bytes = required()

    @property
    def function(self) -> Function:
        return self.complex.function

    def of_dimension(self, dimension: int) -> tuple[Face, ...]:
        """All additive vertices (0), edges (1) or polygons (2)."""
        return faces_at(self, face_rows(self, dimension))

    def maximal(self) -> tuple[Face, ...]:
        """The additive faces that lie in no other: first the polygons, then the edges, then the vertices."""
        return tuple(face for dimension in (2, 1, 0) for face in faces_at(self, maximal_rows(self, dimension)))

    def __repr__(self) -> str:
        polygons, edges, vertices = (cells.count_with_mirrors(face_rows(self, dimension)) for dimension in (2, 1, 0))
        return (
            f"<AdditiveFaces: {counted(polygons, 'polygon')}, {counted(edges, 'edge')}, "
            f"{counted(vertices, 'vertex', 'vertices')}>"
        )


def face_rows(faces: AdditiveFaces, dimension: int) -> Array:
    """The additive faces of one dimension, as sorted rows of cells (x, y, x + y) with x ≤ y."""
    if dimension == 0:
        return cells.distinct(tight_rows_of(faces.complex), cells_per_period(faces.complex))
    return cells.unpack({1: faces._edges, 2: faces._polygons}.get(dimension, b""), 3)


def maximal_rows(faces: AdditiveFaces, dimension: int) -> Array:
    """Those of `face_rows` that lie in no larger additive face."""
    rows = face_rows(faces, dimension)
    if dimension == 2:
        return rows
    # A face lies in a larger additive face iff one of the faces around it is additive.
    larger = _keys(faces, face_rows(faces, dimension + 1))
    on_line, inside = 1 - (rows & 1), np.zeros(len(rows), bool)
    for cone in CONES[1 + dimension :: 2]:
        inside |= np.isin(_keys(faces, rows + on_line * cone), larger)
    return rows[~inside]


def _keys(faces: AdditiveFaces, rows: Array) -> Array:
    base = 2 * cells_per_period(faces.complex) + 4
    x, y, z = (rows.astype(np.int64) + 1).T
    keys: Array = (np.minimum(x, y) * base + np.maximum(x, y)) * base + z
    return keys


def faces_at(faces: AdditiveFaces, rows: Array) -> tuple[Face, ...]:
    """The faces of some rows, with their mirror images."""
    interval = cells.cell_intervals(faces.complex.piecewise.breakpoints)
    mirrors = rows[rows[:, 0] != rows[:, 1]][:, [1, 0, 2]]
    return tuple(cells.face_at(interval, row) for row in sorted(rows.tolist() + mirrors.tolist()))


def faces_from_rows(complex: Complex, edges: Array, polygons: Array) -> AdditiveFaces:
    """The record of some additive edges and polygons, given as `face_rows` gives them."""
    return assemble(AdditiveFaces, complex=complex, _edges=cells.pack(edges), _polygons=cells.pack(polygons))
