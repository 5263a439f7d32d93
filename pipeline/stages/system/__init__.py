"""Stage 4: build the symbolic perturbation g and its linear equations.

An effective perturbation π̃ is affine on each component, with one slope, and jumps only at known points. So π̃(x) =
g(x) · (slopes, jumps), where g(x) holds the length of each component left of x, and a 1 for each jump up to x. It must
vanish at f and at 1, and be additive wherever π is. Since Δπ̃ is affine on each face, that is one linear equation for
each *tight corner*: a vertex of ΔP and a cone, through which Δπ tends to 0.

`corners` lists the tight corners, and `layout` gives the equation of each. There may be millions, in far fewer
unknowns, so `equations` keeps only an independent set that implies the rest. `counted` does the same for a covering
whose orbits are too long to list, and `strict` builds the system that the facet test needs.
"""

from pipeline.core.kinds import Kind
lazy from pipeline.stages.system.stage import build_symbolic_system as build_symbolic_system

__kinds__ = (
    Kind(
        ".record:SymbolicSystem",
        "system",
        version=2,
        form=".document:SYSTEM",
        tables={"equations": ".table:system_equation_rows", "unknowns": ".table:system_unknown_rows"},
        charts={
            "system": ".chart:system_chart",
            "matrix": ".chart:matrix_chart",
            "basis": ".chart:basis_chart",
            "linked": ".chart:linked_chart",
        },
        audit=".stage:audit_system",
    ),
    Kind(
        ".record:SymbolicPerturbation",
        "symbolic_perturbation",
        tables={"unknowns": ".table:symbolic_unknown_rows"},
        charts={"unknowns": ".chart:unknowns_chart"},
    ),
    Kind(".counted:OrbitUnknowns", "orbit_unknowns"),
    Kind(
        ".record:Unknown",
        "unknown",
        tables={"default": ".table:unknown_rows"},
        charts={"unknown": ".chart:unknown_chart"},
    ),
    Kind(".record:Equation", "equation", tables={"default": ".table:equation_rows"}),
    Kind(
        ".counted:OrbitPerturbation",
        "orbit_perturbation",
        form=".document:ORBIT_PERTURBATION",
        charts={"perturbation": "pipeline.stages.verdict.chart:perturbation_chart"},
    ),
)
