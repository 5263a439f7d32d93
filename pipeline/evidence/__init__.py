"""What can be done with a verdict: checking it, writing its proof, and studying the function further.

| module | subject |
|---|---|
| `verification` | `verify`, which passes a certificate to the independent checker |
| `proofs` | `proof`, which writes the argument for a person to read |
| `coq` | the same verdict as a theorem that Coq checks |
| `essential` | the additive faces and the steps of the covering that the argument needs |
| `differences`, `differences_chart` | how two results or two runs differ, and one laid over the other |
| `space`, `chart` | the space of effective perturbations, and its charts |
| `subinterval_orbits` | the uncovered intervals, cut into subintervals that the moves permute |
"""

from pipeline.core.kinds import Kind

__kinds__ = (
    Kind(
        ".differences:Differences",
        "differences",
        form=".differences:DIFFERENCES",
        tables={"counts": ".differences:count_rows", "items": ".differences:item_rows"},
        charts={"overlay": ".differences_chart:differences_chart"},
    ),
    Kind(".verification:Verification", "verification"),
    Kind(
        ".space:PerturbationSpace",
        "perturbation_space",
        tables={"parts": ".space:space_table"},
        charts={"space": ".chart:space_chart"},
        audit=".space:audit_space",
    ),
    Kind(
        ".space:EquivariantPart",
        "equivariant_part",
        tables={"cells": ".space:equivariant_table"},
        charts={"equivariant": ".chart:equivariant_chart"},
    ),
)
