"""Theorems about families: the exact sets of parameters on which each status holds. See docs/regions.md.

Read it in this order. Numbers: `reals`, `polynomials`, `traced`. One cell: `arguments`, `proving`. All cells of
the plane: `pieces`, `decomposition`, `merging`. Of more parameters: `walking`, `implication`, `uniting`.
The doors: `slices`, `survey`, `questions`, `verification`.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.regions.questions import (
        compare_condition as compare_condition,
        parameter_regions as parameter_regions,
        region_around as region_around,
    )
    from pipeline.regions.records import (
        Comparison as Comparison,
        ParameterRegions as ParameterRegions,
        Region as Region,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(
        ".records:ParameterRegions",
        "parameter_regions",
        tables={"cells": ".records:cells_rows"},
        charts={"regions": ".chart:regions_chart"},
        check=".verification:verify_regions",
    ),
    Kind(
        ".records:Region",
        "region",
        tables={"conditions": ".records:conditions_rows"},
        charts={"region": ".chart:region_chart"},
        check=".verification:verify_region",
    ),
    Kind(
        ".records:Comparison",
        "comparison",
        tables={"findings": ".records:findings_rows"},
        charts={"comparison": ".chart:comparison_chart"},
        check=".verification:verify_comparison",
    ),
)

__commands__ = {"regions": ".command:regions_command"}
