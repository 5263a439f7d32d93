"""Pure steps that turn one function into another, or into a cut.

Given keyword options alone, each returns the step that awaits the function:

>>> from pipeline import analyze, gmic, pipe
>>> pipe(gmic(), multiplicative_homomorphism(multiplier=3), restrict_to_finite_group, analyze).status
'extreme'
"""

from pipeline.procedures.cuts import (
    Cut,
    LiftingFunction,
    SublinearFunction,
    continuous_cut_generating_function_from_group_function,
    cut_from_tableau_row,
    group_function_from_superadditive_lifting_function,
    superadditive_lifting_function_from_group_function,
)
from pipeline.procedures.facets import analyze_facet, facet_test
from pipeline.procedures.fill_ins import (
    injective_2_slope_fill_in,
    symmetric_2_slope_fill_in,
    symmetric_2_slope_fill_in_irrational,
    two_slope_fill_in,
    two_slope_fill_in_extreme,
)
from pipeline.procedures.groups import interpolate_to_infinite_group, restrict_to_finite_group
from pipeline.procedures.homomorphisms import automorphism, multiplicative_homomorphism
from pipeline.procedures.lifting import lift, lift_until_extreme, lifting_steps
from pipeline.procedures.merge import projected_sequential_merge
from pipeline.procedures.sampling import random_piecewise_function
from pipeline.records.facets import FacetVerdict

__all__ = [
    "Cut",
    "FacetVerdict",
    "LiftingFunction",
    "SublinearFunction",
    "analyze_facet",
    "automorphism",
    "continuous_cut_generating_function_from_group_function",
    "cut_from_tableau_row",
    "facet_test",
    "group_function_from_superadditive_lifting_function",
    "injective_2_slope_fill_in",
    "interpolate_to_infinite_group",
    "lift",
    "lift_until_extreme",
    "lifting_steps",
    "multiplicative_homomorphism",
    "projected_sequential_merge",
    "random_piecewise_function",
    "restrict_to_finite_group",
    "superadditive_lifting_function_from_group_function",
    "symmetric_2_slope_fill_in",
    "symmetric_2_slope_fill_in_irrational",
    "two_slope_fill_in",
    "two_slope_fill_in_extreme",
]
