"""Stage 4: build the symbolic perturbation g and its linear equations.

An effective perturbation π̃ is affine on each component, with one slope, and jumps only at known points. So
π̃(x) = g(x) · (slopes, jumps), where g(x) holds the length of each component left of x, and a 1 for each jump that x
has passed (`unknowns`). It must vanish at f and at 1, and be additive wherever π is. Since Δπ̃ is affine on each face,
that is one linear equation for each tight corner (`corners`). They may be millions, in far fewer unknowns, and only an
independent set that implies the rest is kept (`equations`).
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.stages.system.stage import build_symbolic_system as build_symbolic_system
else:
    __getattr__, __dir__ = lazy_names(__name__)

KINDS = (
    Kind(
        "pipeline.records.system:SymbolicSystem",
        "system",
        version=2,
        write="pipeline.documents.verdicts:write_system",
        read="pipeline.documents.verdicts:read_system",
        tables={
            "equations": "pipeline.tables.stages:equations_rows",
            "unknowns": "pipeline.tables.stages:unknowns_rows",
        },
        charts={
            "system": "pipeline.charts.system:system_chart",
            "matrix": "pipeline.charts.system:matrix_chart",
            "basis": "pipeline.charts.system:basis_chart",
            "linked": "pipeline.charts.system:linked_chart",
        },
        audit="pipeline.evidence.audit:audit_system",
    ),
    Kind(
        "pipeline.records.system:SymbolicPerturbation",
        "symbolic_perturbation",
        tables={"unknowns": "pipeline.tables.stages:perturbation_unknowns_rows"},
        charts={"unknowns": "pipeline.charts.system:unknowns_chart"},
    ),
    Kind("pipeline.records.orbit_unknowns:OrbitUnknowns", "orbit_unknowns"),
    Kind(
        "pipeline.records.system:Unknown",
        "unknown",
        tables={"default": "pipeline.tables.stages:unknown_rows"},
        charts={"unknown": "pipeline.charts.system:unknown_chart"},
    ),
    Kind("pipeline.records.system:Equation", "equation", tables={"default": "pipeline.tables.stages:equation_rows"}),
)
