"""The document of the additive faces.

Loading runs the first two stages again and compares, so a damaged document cannot pass a false face to a later stage.
A user's choice of faces cannot be recomputed. It is saved as "chosen_faces", and audited by the stage that takes it.
"""

from functools import partial

from pipeline.core.forms import Inline, Key, Object, Saved, exactly_one, list_of, texts, unchanged
from pipeline.core.trust import audited
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.document import (
    FACE,
    MINIMALITY,
    TIGHT_VERTICES,
    recomputed,
    require_match,
    tight_vertex_rows,
)
from pipeline.stages.complex.record import index_period
from pipeline.stages.faces.record import AdditiveFaces, face_rows, is_partial
from pipeline.stages.faces.stage import classify_additive_faces


def _load_faces_used(saved: Saved) -> AdditiveFaces:
    complex, chosen = saved.read("complex"), saved.read("chosen_faces")
    if chosen is None:
        return classify_additive_faces(complex)
    return saved.node["chosen_faces"].built(lambda: AdditiveFaces(complex=complex, faces=chosen))


# What the documents of the later stages keep of the first two.
FACES_USED = Object(
    Inline("complex", MINIMALITY),
    Key(
        "chosen_faces",
        list_of(FACE),
        "Present if only these additive faces are used.",
        get=lambda faces: audited(faces) if is_partial(faces) else None,
        default=None,
        since=2,
    ),
    load=_load_faces_used,
    needs_version_2=lambda written: "chosen_faces" in written,
)

# The keys that list all the additive faces. A choice of faces has none of them.
_LISTS = ("tight_vertices", "edges", "polygons")


def _written_vertices(faces: AdditiveFaces) -> list[list[str]] | None:
    return None if is_partial(faces) else tight_vertex_rows(audited(faces.complex))


def _written_faces(dimension: int, faces: AdditiveFaces) -> list[list[list[str]]] | None:
    if is_partial(faces):
        return None
    interval = face_indices.face_closures(faces.complex.piecewise.breakpoints)
    ends = [texts(interval(index)) for index in range(2 * index_period(faces.complex))]
    return [[ends[index] for index in row] for row in face_rows(faces, dimension).tolist()]


def _load_faces(saved: Saved) -> AdditiveFaces:
    faces: AdditiveFaces = saved.read("faces")
    if "chosen_faces" not in saved.node:
        require_match(saved, faces, _LISTS)
    return faces


ADDITIVE_FACES = Object(
    Inline("faces", FACES_USED, get=unchanged),
    TIGHT_VERTICES._replace(get=_written_vertices, default=None),
    Key("edges", recomputed(FACE), "Up to swapping x and y.", get=partial(_written_faces, 1), default=None),
    Key("polygons", recomputed(FACE), "Up to swapping x and y.", get=partial(_written_faces, 2), default=None),
    load=_load_faces,
    prepare=audited,
    rule=exactly_one(_LISTS, ["chosen_faces"]),
    about="The result of classify_additive_faces.",
)
