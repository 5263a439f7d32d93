"""Procedures that turn one function into another or into a cut, and the test of whether a function is a facet.

They are pure. Called with keyword options alone, each returns a step for `pipe`, which takes the function:

>>> from pipeline import analyze, gmic, pipe
>>> pipe(gmic(), multiplicative_homomorphism(multiplier=3), restrict_to_finite_group, analyze).status
'extreme'
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.procedures.cuts import (
        Cut as Cut,
        LiftingFunction as LiftingFunction,
        SublinearFunction as SublinearFunction,
        continuous_cut_generating_function_from_group_function as continuous_cut_generating_function_from_group_function,
        cut_from_tableau_row as cut_from_tableau_row,
        group_function_from_superadditive_lifting_function as group_function_from_superadditive_lifting_function,
        superadditive_lifting_function_from_group_function as superadditive_lifting_function_from_group_function,
    )
    from pipeline.procedures.facet_verdict import FacetVerdict as FacetVerdict
    from pipeline.procedures.facets import analyze_facet as analyze_facet, facet_test as facet_test
    from pipeline.procedures.fill_ins import (
        injective_2_slope_fill_in as injective_2_slope_fill_in,
        symmetric_2_slope_fill_in as symmetric_2_slope_fill_in,
        symmetric_2_slope_fill_in_irrational as symmetric_2_slope_fill_in_irrational,
        two_slope_fill_in as two_slope_fill_in,
        two_slope_fill_in_extreme as two_slope_fill_in_extreme,
    )
    from pipeline.procedures.lifting import (
        lift as lift,
        lift_until_extreme as lift_until_extreme,
        lifting_steps as lifting_steps,
    )
    from pipeline.procedures.sampling import random_piecewise_function as random_piecewise_function
    from pipeline.procedures.transformations import (
        automorphism as automorphism,
        interpolate_to_infinite_group as interpolate_to_infinite_group,
        multiplicative_homomorphism as multiplicative_homomorphism,
        projected_sequential_merge as projected_sequential_merge,
        restrict_to_finite_group as restrict_to_finite_group,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(
        ".facet_verdict:FacetVerdict",
        "facet_verdict",
        version=2,
        form=".facet_verdict:FACET_VERDICT",
        tables={
            "summary": ".facet_verdict:summary_table",
            "balance": ".facet_verdict:balance_table",
            "bounds": ".facet_verdict:bounds_table",
        },
        charts={"facet": ".chart:facet_chart"},
        audit=".facet_verdict:audit_facet_verdict",
        check=".facet_verdict:verify_facet_verdict",
    ),
    Kind(".facet_verdict:WeightedCorner", "weighted_corner"),
    Kind(".cuts:Cut", "cut", tables={"coefficients": ".cuts:coefficient_table"}),
    Kind(".cuts:SublinearFunction", "sublinear_function", charts={"sublinear": ".chart:sublinear_chart"}),
    Kind(".cuts:LiftingFunction", "lifting_function", charts={"lifting": ".chart:lifting_chart"}),
)
