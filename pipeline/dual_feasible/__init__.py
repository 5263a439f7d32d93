"""Dual-feasible functions: φ on [0, 1] for which Σxᵢ ≤ 1 implies Σφ(xᵢ) ≤ 1.

They go through the same five stages as periodic functions. `model.py` holds all that differs.

>>> from pipeline import analyze
>>> analyze(phi_ccm_1("5/2")).status, analyze(phi_simple()).status
('extreme', 'not_maximal')
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.dual_feasible.constructors import (
        compose as compose,
        from_breakpoints_and_limits as from_breakpoints_and_limits,
        from_breakpoints_and_values as from_breakpoints_and_values,
        from_group_function as from_group_function,
    )
    from pipeline.dual_feasible.enumeration import search_extreme_functions as search_extreme_functions
    from pipeline.dual_feasible.extremality import (
        extremality_test as extremality_test,
        maximality_test as maximality_test,
    )
    from pipeline.dual_feasible.families import (
        phi_2_slope as phi_2_slope,
        phi_bj_1 as phi_bj_1,
        phi_ccm_1 as phi_ccm_1,
        phi_dg_1 as phi_dg_1,
        phi_forward_3_slope as phi_forward_3_slope,
        phi_fs_1 as phi_fs_1,
        phi_ll_1 as phi_ll_1,
        phi_ll_2 as phi_ll_2,
        phi_mt_0 as phi_mt_0,
        phi_simple as phi_simple,
        phi_thirds as phi_thirds,
        phi_vb_2 as phi_vb_2,
        phi_x as phi_x,
        w_2slope_3covered as w_2slope_3covered,
    )
    from pipeline.dual_feasible.function import DualFeasibleFunction as DualFeasibleFunction
    from pipeline.dual_feasible.packing import (
        BinPackingBound as BinPackingBound,
        KnapsackCut as KnapsackCut,
        bin_packing_bound as bin_packing_bound,
        knapsack_cut as knapsack_cut,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)

__model__ = "pipeline.dual_feasible.model:DUAL_FEASIBLE"
__commands__ = {"bound": ".command:bound_command"}

__kinds__ = (
    Kind(
        ".function:DualFeasibleFunction",
        "dual_feasible_function",
        form=".model:DUAL_FEASIBLE_FUNCTION",
        charts={"function": "pipeline.functions.chart:function_chart"},
    ),
    Kind(
        ".packing:BinPackingBound",
        "bin_packing_bound",
        version=2,
        form=".packing:BOUND",
        tables={"sizes": ".packing:size_table"},
        charts={"bound": ".chart:bound_chart"},
        audit="pipeline.evidence.verification:audit_by_verifying",
        check=".packing:verify_bound",
    ),
    Kind(
        ".packing:KnapsackCut",
        "knapsack_cut",
        tables={"coefficients": ".packing:coefficient_table"},
        charts={"cut": ".chart:cut_chart"},
        audit="pipeline.evidence.verification:audit_by_verifying",
        check=".packing:verify_cut",
    ),
)
