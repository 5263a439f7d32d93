"""The documents of the first two stages.

Loading runs these stages again and compares, so a damaged document cannot slip a false face into a later stage.
"""

from typing import Any

from pipeline.core.codec import Json, present, text_or_none, text_rows, texts, to_document
from pipeline.core.trust import audited
from pipeline.documents.functions import read_face
from pipeline.exact import show
from pipeline.exact.nodes import Node
from pipeline.functions.document import saved_subject, write_inner
from pipeline.functions.model import GROUP, model_of
from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces, face_rows, is_partial
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex, Violation, cells_per_period, tight_square
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.faces.stage import classify_additive_faces


def write_minimality(complex: Complex) -> Json:
    violations = list(map(_write_violation, complex.violations))
    return {
        "version": 1 if model_of(complex.function) is GROUP else 2,
        "function": write_inner(complex.function),
        "f": text_or_none(complex.f),
        "violations": violations,
    }


def read_minimality(node: Node) -> Complex:
    function, f = saved_subject(node["function"]), node.optional("f", Node.number)
    complex = node.built(lambda: build_complex(function, f))
    model = model_of(function).name
    if complex.f != f or complex.violations != tuple(_read_violation(item, model) for item in node["violations"]):
        raise node["violations"].damaged("does not match the function")
    return complex


def _write_violation(v: Violation) -> Json:
    return present(condition=v.condition, x=show(v.x), y=text_or_none(v.y), cone=list(v.cone), amount=show(v.amount))


def _read_violation(node: Node, model: str) -> Violation:
    sides = tuple(side.one_of(0, 1, -1) for side in node["cone"])
    x, y, amount = node["x"].number(), node.optional("y", Node.number), node["amount"].number()
    return node.built(
        lambda: Violation(condition=node["condition"].text(), x=x, y=y, cone=sides, amount=amount, model=model)
    )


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


def write_complex(complex: Complex) -> Json:
    interval, rows = cells.cell_intervals(complex.piecewise.breakpoints), tight_square(audited(complex))
    points = ((cells.point_at(interval, row), row[3]) for row in rows[rows[:, 0] <= rows[:, 1]].tolist())
    vertices = [[*texts(point), f"{mask:0{len(CONES)}b}"[::-1]] for point, mask in points]
    return {**write_minimality(complex), "tight_vertices": vertices}


def read_complex(node: Node) -> Any:
    return matching(node, read_minimality(node), "tight_vertices")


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


def matching(node: Node, record: Any, *keys: str) -> Any:
    expected = to_document(record)
    for key in keys:
        # Text is compared first, as that is fast. An irrational number may have another spelling.
        if node[key].value != expected[key] and _exact(node[key]) != _exact(Node(expected[key])):
            raise node[key].damaged("does not match the function")
    return record


def _exact(node: Node) -> Any:
    return list(map(_exact, node)) if isinstance(node.value, list) else node.number()
