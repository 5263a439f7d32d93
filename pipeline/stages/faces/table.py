"""TODO: describe this module."""

from collections.abc import Iterator

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.stages.complex.table import face_rows
from pipeline.stages.faces.record import AdditiveFaces


def additive_faces_rows(faces: AdditiveFaces) -> Iterator[Row]:
    limits.require_at_most(len(faces), limits.TABLE_ROWS, "the rows of a table")
    return joined_rows(map(face_rows, faces))


def maximal_rows(faces: AdditiveFaces) -> Iterator[Row]:
    return joined_rows(map(face_rows, faces.maximal()))
