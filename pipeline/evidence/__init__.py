"""Checking a verdict without trusting the stages, and writing its proof for a person."""

from pipeline.core.kinds import Kind

KINDS = (
    Kind(".verification:Verification", "verification"),
    Kind(
        ".space:PerturbationSpace",
        "perturbation_space",
        tables={"parts": "pipeline.tables.space:parts_rows"},
        charts={"space": "pipeline.charts.space:space_chart"},
        audit=".space:audit_space",
    ),
    Kind(
        ".space:EquivariantPart",
        "equivariant_part",
        tables={"cells": "pipeline.tables.space:cells_rows"},
        charts={"equivariant": "pipeline.charts.space:equivariant_chart"},
    ),
)
