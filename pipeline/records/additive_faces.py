"""The second stage's result: the faces of ΔP on which Δπ vanishes."""

import numpy as np

from pipeline.records import cells
from pipeline.records.base import Record, counted, required
from pipeline.records.cells import CONES, Array
from pipeline.records.complex import Complex
from pipeline.records.face import Face
from pipeline.records.function import Function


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
        return self._faces(self._rows(dimension))

    def maximal(self) -> tuple[Face, ...]:
        """The additive faces that lie in no other: first the polygons, then the edges, then the vertices."""
        return tuple(face for dimension in (2, 1, 0) for face in self._faces(self._maximal_rows(dimension)))

    def _rows(self, dimension: int) -> Array:
        if dimension == 0:
            return cells.distinct(self.complex._rows(), self.complex._period)
        return cells.unpack({1: self._edges, 2: self._polygons}.get(dimension, b""), 3)

    def _maximal_rows(self, dimension: int) -> Array:
        rows = self._rows(dimension)
        if dimension == 2:
            return rows
        # A face lies in a larger additive face iff one of the faces around it is additive.
        larger = self._keys(self._rows(dimension + 1))
        on_line, inside = 1 - (rows & 1), np.zeros(len(rows), bool)
        for cone in CONES[1 + dimension :: 2]:
            inside |= np.isin(self._keys(rows + on_line * cone), larger)
        return rows[~inside]

    def _keys(self, rows: Array) -> Array:
        base = 2 * self.complex._period + 4
        x, y, z = (rows.astype(np.int64) + 1).T
        keys: Array = (np.minimum(x, y) * base + np.maximum(x, y)) * base + z
        return keys

    def _faces(self, rows: Array) -> tuple[Face, ...]:
        interval = cells.cell_intervals(self.complex.piecewise.breakpoints)
        mirrors = rows[rows[:, 0] != rows[:, 1]][:, [1, 0, 2]]
        return tuple(cells.face_at(interval, row) for row in sorted(rows.tolist() + mirrors.tolist()))

    def __repr__(self) -> str:
        polygons, edges, vertices = (cells.count_with_mirrors(self._rows(dimension)) for dimension in (2, 1, 0))
        return (
            f"<AdditiveFaces: {counted(polygons, 'polygon')}, {counted(edges, 'edge')}, "
            f"{counted(vertices, 'vertex', 'vertices')}>"
        )
