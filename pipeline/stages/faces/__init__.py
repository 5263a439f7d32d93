"""Stage 2: classify the additive faces.

The additivity domain E(π), where Δπ = 0, is a union of faces of ΔP. With jumps, an edge or a vertex counts too if Δπ
tends to 0 there from a neighbouring face. Every corner of an additive face is tight, so the faces are found from the
tight vertices that the first stage kept (`cones`), and the work is in proportion to the answer.

Few faces are listed. Many are held as one bit each, at the vertex that they are entered from.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.stages.faces.stage import classify_additive_faces as classify_additive_faces
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(
        ".record:AdditiveFaces",
        "additive_faces",
        version=2,
        write=".document:write_faces",
        read=".document:read_faces",
        tables={"faces": ".table:additive_faces_rows", "maximal": ".table:maximal_rows"},
        charts={"faces": ".chart:faces_chart"},
        audit=".stage:audit_faces",
    ),
)
