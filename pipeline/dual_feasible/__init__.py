"""Dual-feasible functions: φ on [0, 1] for which Σxᵢ ≤ 1 implies Σφ(xᵢ) ≤ 1.

They go through the same five stages as periodic functions. `records.model` names what differs.

>>> from pipeline import analyze
>>> analyze(phi_ccm_1("5/2")).status, analyze(phi_simple()).status
('extreme', 'not_maximal')
"""

from pipeline.dual_feasible.answers import extremality_test, maximality_test
from pipeline.dual_feasible.constructors import (
    compose,
    from_breakpoints_and_limits,
    from_breakpoints_and_values,
    from_group_function,
)
from pipeline.dual_feasible.families import (
    phi_bj_1,
    phi_ccm_1,
    phi_dg_1,
    phi_fs_1,
    phi_ll_1,
    phi_ll_2,
    phi_mt_0,
    phi_simple,
    phi_vb_2,
    phi_x,
)
from pipeline.dual_feasible.packing import BinPackingBound, KnapsackCut, bin_packing_bound, knapsack_cut
from pipeline.records.dual_feasible import DualFeasibleFunction

__all__ = [
    "BinPackingBound",
    "DualFeasibleFunction",
    "KnapsackCut",
    "bin_packing_bound",
    "compose",
    "extremality_test",
    "from_breakpoints_and_limits",
    "from_breakpoints_and_values",
    "from_group_function",
    "knapsack_cut",
    "maximality_test",
    "phi_bj_1",
    "phi_ccm_1",
    "phi_dg_1",
    "phi_fs_1",
    "phi_ll_1",
    "phi_ll_2",
    "phi_mt_0",
    "phi_simple",
    "phi_vb_2",
    "phi_x",
]
