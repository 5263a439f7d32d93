"""TODO: describe this module."""

from collections.abc import Iterator

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.stages.complex.face import ClassifiedFace, Face
from pipeline.stages.complex.record import Complex, Vertex, Violation


def _require_few_pairs(complex: Complex, what: str, way: str) -> None:
    """There is a vertex for each pair of breakpoints. Refuse too many before the first is made."""
    count = len(complex.function.end_points() if complex.is_discrete else complex.piecewise.breakpoints) - 1
    limits.require_at_most(count * count, limits.TABLE_ROWS, f"the rows of a table (for all {what}; {way})")


def vertex_rows(vertex: Vertex) -> Iterator[Row]:
    least = min(vertex.slacks)
    yield {"x": vertex.x, "y": vertex.y, "slack": vertex.slacks[0], "least_slack": least, "tight": 0 in vertex.slacks}


def violation_rows(found: Violation) -> Iterator[Row]:
    yield {"condition": found.condition, "x": found.x, "y": found.y, "amount": found.amount, "reason": str(found)}


def face_rows(face: Face) -> Iterator[Row]:
    names = [(f"{axis}_start", f"{axis}_end") for axis in ("x", "y", "sum")]
    ends = {name: end for pair, interval in zip(names, face.projections) for name, end in zip(pair, interval)}
    flag = {"additive": face.is_additive} if isinstance(face, ClassifiedFace) else {}
    yield {"dimension": face.dimension, **ends, "area": face.area, **flag}


def vertices_rows(complex: Complex) -> Iterator[Row]:
    _require_few_pairs(complex, "vertices", 'the view "tight_vertices" has fewer')
    return joined_rows(map(vertex_rows, complex.vertices()))


def all_faces_rows(complex: Complex) -> Iterator[Row]:
    _require_few_pairs(complex, "faces", "the additive ones are fewer")
    return joined_rows(map(face_rows, complex.faces()))


def tight_vertices_rows(complex: Complex) -> Iterator[Row]:
    return joined_rows(map(vertex_rows, complex.tight_vertices()))


def violations_rows(complex: Complex) -> Iterator[Row]:
    return joined_rows(map(violation_rows, complex.violations))
