"""TODO: describe this module."""

from typing import Any

from pipeline.core.codec import Json, present, text_or_none, text_rows, texts, to_document
from pipeline.core.trust import audited
from pipeline.exact import show
from pipeline.exact.nodes import Node
from pipeline.functions.document import saved_subject, write_inner
from pipeline.functions.model import GROUP, model_of
from pipeline.stages.complex import cells
from pipeline.stages.complex.cells import CONES
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import Complex, Violation, tight_square
from pipeline.stages.complex.stage import build_complex


def read_face(node: Node) -> Face:
    return node.built(lambda: Face(node.pairs()))


def write_face_document(face: Face) -> Json:
    return {"intervals": text_rows(face.intervals)}


def read_face_document(node: Node) -> Face:
    return read_face(node["intervals"])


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


def write_complex(complex: Complex) -> Json:
    interval, rows = cells.cell_intervals(complex.piecewise.breakpoints), tight_square(audited(complex))
    points = ((cells.point_at(interval, row), row[3]) for row in rows[rows[:, 0] <= rows[:, 1]].tolist())
    vertices = [[*texts(point), f"{mask:0{len(CONES)}b}"[::-1]] for point, mask in points]
    return {**write_minimality(complex), "tight_vertices": vertices}


def read_complex(node: Node) -> Any:
    return matching(node, read_minimality(node), "tight_vertices")


def matching(node: Node, record: Any, *keys: str) -> Any:
    expected = to_document(record)
    for key in keys:
        # Text is compared first, as that is fast. An irrational number may have another spelling.
        if node[key].value != expected[key] and _exact(node[key]) != _exact(Node(expected[key])):
            raise node[key].damaged("does not match the function")
    return record


def _exact(node: Node) -> Any:
    return list(map(_exact, node)) if isinstance(node.value, list) else node.number()
