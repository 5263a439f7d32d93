"""Theorems about families: the exact sets of parameters on which each status holds. See docs/regions.md.

A *cell* is a set of parameter values, given by sign conditions on polynomials, on which the status of a family's member
is constant. A *wall* is the zero set of one of those polynomials. The modules build on each other:

| module | subject |
|---|---|
| `reals`, `polynomials` | real algebraic numbers, polynomials in the parameters, and their signs at a point |
| `expressions` | formulas and conditions as text |
| `traced` | rational functions of the parameters that record the outcome of each comparison |
| `members`, `generalizing`, `proving` | the proof of one cell, from the certificate at a test point |
| `plane` | the decomposition of a box in one or two parameters |
| `implication` | whether sign conditions are infeasible, or imply others |
| `polytopes` | the decomposition of a box along hyperplanes, in any number of parameters |
| `merging` | short descriptions of unions of cells |
| `inequalities`, `solving` | reading the conditions of a cell, and solving them for the parameters |
| `records`, `slices` | the results, and a family with some of its parameters fixed |
| `survey` | finding all the cells in a box |
| `questions` | the public functions |
| `audit`, `verification` | the tests of a loaded or edited result: at its sample points, and in full |
| `branches`, `elimination`, `matching` | the formulas of a family, and the parameters for which they give a function |
| `theorem`, `table`, `chart`, `command` | the result as text and typeset, `table`, `chart`, and `cgf regions` |
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.regions.matching import FamilyMatch as FamilyMatch, matching_families as matching_families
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
        tables={"cells": ".table:cell_table"},
        charts={"regions": ".chart:regions_chart"},
        statement=".theorem:theorem_blocks",
        audit=".audit:audit_regions",
        check=".verification:verify_regions",
    ),
    Kind(
        ".records:Region",
        "region",
        version=2,
        form=".records:REGION",
        tables={"conditions": ".table:condition_table"},
        charts={"region": ".chart:region_chart"},
        statement=".theorem:theorem_blocks",
        audit=".audit:audit_region",
        check=".verification:verify_region",
    ),
    Kind(
        ".records:Comparison",
        "comparison",
        tables={"findings": ".table:comparison_table"},
        charts={"comparison": ".chart:comparison_chart"},
        statement=".theorem:theorem_blocks",
        audit=".audit:audit_comparison",
        check=".verification:verify_comparison",
    ),
    Kind(".matching:FamilyMatch", "family_match", tables={"match": ".matching:match_table"}),
)

__commands__ = {"regions": ".command:regions_command"}
