"""The tables of a complex, and those of a single vertex, violation or face, which have one row."""

from collections.abc import Iterator
from itertools import chain, groupby

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.stages.complex.face import ClassifiedFace, Face, area_of, dimension_of
from pipeline.stages.complex.record import Complex, Vertex, Violation


def _require_few_pairs(complex: Complex, what: str, way: str) -> None:
    """Refuse a table that would be too long, before any row is made. Each pair of breakpoints is a vertex."""
    count = len(complex.function.end_points() if complex.is_discrete else complex.piecewise.breakpoints) - 1
    limits.require_at_most(count * count, limits.TABLE_ROWS, f"the rows of a table (for all {what}; {way})")


def one_vertex_table(vertex: Vertex) -> Iterator[Row]:
    slacks = [slack for slack, _ in groupby(vertex.slacks)]  # most vertices have one slack in all cones
    yield {"x": vertex.x, "y": vertex.y, "slack": slacks[0], "least_slack": min(slacks), "tight": 0 in slacks}


def one_violation_table(found: Violation) -> Iterator[Row]:
    yield {"condition": found.condition, "x": found.x, "y": found.y, "amount": found.amount, "reason": str(found)}


def one_face_table(face: Face) -> Iterator[Row]:
    ranges = face.projections
    ends = dict(zip(("x_start", "x_end", "y_start", "y_end", "sum_start", "sum_end"), chain(*ranges)))
    flag = {"additive": face.is_additive} if isinstance(face, ClassifiedFace) else {}
    yield {"dimension": dimension_of(ranges), **ends, "area": area_of(ranges), **flag}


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
