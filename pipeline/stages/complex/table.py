"""The tables of a complex, and those of a single vertex, violation or face, which have one row."""

from collections.abc import Iterator

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.stages.complex.face import ClassifiedFace, Face
from pipeline.stages.complex.record import Complex, Vertex, Violation


def _require_few_pairs(complex: Complex, what: str, way: str) -> None:
    """Refuse a table that would be too long, before any row is made. Each pair of breakpoints is a vertex."""
    count = len(complex.function.end_points() if complex.is_discrete else complex.piecewise.breakpoints) - 1
    limits.require_at_most(count * count, limits.TABLE_ROWS, f"the rows of a table (for all {what}; {way})")


def one_vertex_table(vertex: Vertex) -> Iterator[Row]:
    least = min(vertex.slacks)
    yield {"x": vertex.x, "y": vertex.y, "slack": vertex.slacks[0], "least_slack": least, "tight": 0 in vertex.slacks}


def one_violation_table(found: Violation) -> Iterator[Row]:
    yield {"condition": found.condition, "x": found.x, "y": found.y, "amount": found.amount, "reason": str(found)}


def one_face_table(face: Face) -> Iterator[Row]:
    names = [(f"{axis}_start", f"{axis}_end") for axis in ("x", "y", "sum")]
    ends = {name: end for pair, interval in zip(names, face.projections) for name, end in zip(pair, interval)}
    flag = {"additive": face.is_additive} if isinstance(face, ClassifiedFace) else {}
    yield {"dimension": face.dimension, **ends, "area": face.area, **flag}


def vertex_table(complex: Complex) -> Iterator[Row]:
    _require_few_pairs(complex, "vertices", 'the view "tight_vertices" has fewer')
    return joined_rows(map(one_vertex_table, complex.vertices()))


def face_table(complex: Complex) -> Iterator[Row]:
    _require_few_pairs(complex, "faces", "the additive ones are fewer")
    return joined_rows(map(one_face_table, complex.faces()))


def tight_vertex_table(complex: Complex) -> Iterator[Row]:
    return joined_rows(map(one_vertex_table, complex.tight_vertices()))


def violation_table(complex: Complex) -> Iterator[Row]:
    return joined_rows(map(one_violation_table, complex.violations))
