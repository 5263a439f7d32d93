"""Stage 2: classify the additive faces.

The additivity domain E(π), where Δπ = 0, is a union of faces of ΔP. With jumps, an edge or a vertex counts too if Δπ
tends to 0 there from a neighbouring face. Every vertex of an additive face is tight, so the faces are found from the
tight vertices that the first stage kept, and the work is in proportion to the result.

The faces are normally stored as a sorted list. If the first stage stored more than 65,536 tight vertices, they are
stored as a bit mask for each vertex instead, which says which of its cones point into an additive face.
"""

from pipeline.core.kinds import Kind
lazy from pipeline.stages.faces.stage import classify_additive_faces as classify_additive_faces

__kinds__ = (
    Kind(
        ".record:AdditiveFaces",
        "additive_faces",
        version=2,
        form=".document:ADDITIVE_FACES",
        tables={"faces": ".table:additive_face_table", "maximal": ".table:maximal_face_table"},
        charts={"faces": ".chart:faces_chart"},
        audit=".stage:audit_faces",
    ),
)
