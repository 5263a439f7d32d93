"""Stage 1: build the complex ΔP, and decide minimality.

By the theorem of Gomory and Johnson, π is minimal iff π(0) = 0, π ≥ 0, π is symmetric, π(x) + π(f − x) = 1, and π is
subadditive, Δπ(x, y) = π(x) + π(y) − π(x + y) ≥ 0. The lines where x, y or x + y is a breakpoint cut the plane into
the faces of ΔP, and Δπ is affine inside each. So it is enough to test symmetry at the breakpoints (`violations`), and
subadditivity at the vertices of ΔP, in the limit from each face around them (`vertices`). The vertices where Δπ is 0
are kept, since the later stages start from them.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.stages.complex.stage import build_complex as build_complex
else:
    __getattr__, __dir__ = lazy_names(__name__)

KINDS = (
    Kind(
        "pipeline.records.complex:Complex",
        "complex",
        version=2,
        write="pipeline.documents.complexes:write_complex",
        read="pipeline.documents.complexes:read_complex",
        tables={
            "vertices": "pipeline.tables.stages:vertices_rows",
            "faces": "pipeline.tables.stages:all_faces_rows",
            "tight_vertices": "pipeline.tables.stages:tight_vertices_rows",
            "violations": "pipeline.tables.stages:violations_rows",
        },
        charts={"complex": "pipeline.charts.complex:complex_chart"},
        audit="pipeline.evidence.audit:audit_complex",
    ),
    Kind("pipeline.records.complex:Vertex", "vertex", tables={"default": "pipeline.tables.stages:vertex_rows"}),
    Kind(
        "pipeline.records.complex:Violation", "violation", tables={"default": "pipeline.tables.stages:violation_rows"}
    ),
    Kind(
        "pipeline.records.face:Face",
        "face",
        write="pipeline.documents.functions:write_face_document",
        read="pipeline.documents.functions:read_face_document",
        tables={"default": "pipeline.tables.stages:face_rows"},
        charts={"face": "pipeline.charts.face:face_chart"},
    ),
    Kind("pipeline.records.face:ClassifiedFace", "classified_face"),
)
