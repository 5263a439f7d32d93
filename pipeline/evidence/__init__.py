"""Checking a verdict without trusting the stages, and writing its proof for a person."""

from pipeline.core.kinds import Kind

__kinds__ = (
    Kind(".verification:Verification", "verification"),
    Kind(
        ".space:PerturbationSpace",
        "perturbation_space",
        tables={"parts": ".space:parts_rows"},
        charts={"space": ".chart:space_chart"},
        audit=".space:audit_space",
    ),
    Kind(
        ".space:EquivariantPart",
        "equivariant_part",
        tables={"cells": ".space:cells_rows"},
        charts={"equivariant": ".chart:equivariant_chart"},
    ),
)
