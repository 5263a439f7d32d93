"""Stage 1: build the complex ΔP, and decide minimality.

By the theorem of Gomory and Johnson, π is minimal iff π(0) = 0, π ≥ 0, π is symmetric, π(x) + π(f − x) = 1, and π is
subadditive, Δπ(x, y) = π(x) + π(y) − π(x + y) ≥ 0. The lines where x, y or x + y is a breakpoint cut the plane into the
faces of ΔP, and Δπ is affine inside each. So it is enough to test symmetry at the breakpoints (`stage.py`), and
subadditivity at the vertices of ΔP, in the limit from each face around them (`vertices.py`). A vertex is *tight* if Δπ
or one of its limits is 0 there. The tight vertices are kept, since the later stages start from them.
"""

from pipeline.core.kinds import Kind
lazy from pipeline.stages.complex.stage import build_complex as build_complex

__kinds__ = (
    Kind(
        ".record:Complex",
        "complex",
        version=2,
        form=".document:COMPLEX",
        tables={
            "vertices": ".table:vertex_table",
            "faces": ".table:face_table",
            "tight_vertices": ".table:tight_vertex_table",
            "violations": ".table:violation_table",
        },
        charts={"complex": ".chart:complex_chart"},
        audit=".stage:audit_complex",
    ),
    Kind(".record:Vertex", "vertex", tables={"default": ".table:one_vertex_table"}),
    Kind(".record:Violation", "violation", tables={"default": ".table:one_violation_table"}),
    Kind(
        ".face:Face",
        "face",
        form=".document:FACE_DOCUMENT",
        tables={"default": ".table:one_face_table"},
        charts={"face": ".chart:face_chart"},
    ),
    Kind(".face:ClassifiedFace", "classified_face"),
)
