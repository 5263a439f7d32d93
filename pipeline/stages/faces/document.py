"""The documents of the first two stages.

Loading runs these stages again and compares, so a damaged document cannot slip a false face into a later stage.
"""

from typing import Any

from pipeline.core.codec import Json, text_rows, texts
from pipeline.core.trust import audited
from pipeline.exact.nodes import Node
from pipeline.stages.complex import cells
from pipeline.stages.complex.document import matching, read_face, read_minimality, write_complex, write_minimality
from pipeline.stages.complex.record import cells_per_period
from pipeline.stages.faces.record import AdditiveFaces, face_rows, is_partial
from pipeline.stages.faces.stage import classify_additive_faces


def write_faces_used(faces: AdditiveFaces) -> Json:
    """What the later stages keep of the first two. All the faces follow from the function, but a choice does not."""
    if not is_partial(faces):
        return write_minimality(faces.complex)
    chosen = [text_rows(face.intervals) for face in audited(faces)]
    return {**write_minimality(faces.complex), "version": 2, "chosen_faces": chosen}


def read_faces_used(node: Node) -> AdditiveFaces:
    complex = read_minimality(node)
    if "chosen_faces" not in node:
        return classify_additive_faces(complex)
    chosen = node.each("chosen_faces", read_face)
    return node["chosen_faces"].built(lambda: AdditiveFaces(complex=complex, faces=chosen))


def write_faces(faces: AdditiveFaces) -> Json:
    if is_partial(audited(faces)):
        return write_faces_used(faces)
    interval = cells.cell_intervals(faces.complex.piecewise.breakpoints)
    ends = [texts(interval(cell)) for cell in range(2 * cells_per_period(faces.complex))]
    edges, polygons = ([[ends[cell] for cell in row] for row in face_rows(faces, d).tolist()] for d in (1, 2))
    return {**write_complex(faces.complex), "edges": edges, "polygons": polygons}


def read_faces(node: Node) -> Any:
    faces = read_faces_used(node)
    return faces if "chosen_faces" in node else matching(node, faces, "tight_vertices", "edges", "polygons")
