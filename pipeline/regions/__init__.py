"""Theorems about families: the exact sets of parameters on which each status holds. See docs/regions.md.

Read it in this order. Numbers: `reals`, `polynomials`, `traced`. One cell: `arguments`, `proving`. All cells of
the plane: `pieces`, `decomposition`, `merging`. Of more parameters: `walking`, `implication`, `uniting`.
The doors: `slices`, `survey`, `questions`, `verification`.
"""

from pipeline.regions import verification as _verification  # noqa: F401  (it tells `verify` about these records)
from pipeline.regions.questions import compare_condition, parameter_regions, region_around
from pipeline.regions.records import Comparison, ParameterRegions, Region

__all__ = ["Comparison", "ParameterRegions", "Region", "compare_condition", "parameter_regions", "region_around"]
