"""The tables of the additive faces: all of them, or only the maximal ones."""

from collections.abc import Iterator

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.stages.complex.table import one_face_table
from pipeline.stages.faces.record import AdditiveFaces


def additive_face_table(faces: AdditiveFaces) -> Iterator[Row]:
    limits.require_at_most(len(faces), limits.TABLE_ROWS, "the rows of a table")
    return joined_rows(map(one_face_table, faces))


def maximal_face_table(faces: AdditiveFaces) -> Iterator[Row]:
    return joined_rows(map(one_face_table, faces.maximal()))
