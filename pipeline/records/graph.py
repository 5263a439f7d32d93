"""A function as its reader knows it. Charts and proofs show this, and never the form that the kernels work on."""

from pipeline.records.dual_feasible import DualFeasibleFunction
from pipeline.records.function import piecewise
from pipeline.records.piecewise import Piecewise


def graph_of(function: object) -> Piecewise:
    """The function without redundant breakpoints, or the interpolation of a discrete one."""
    return function.merged() if isinstance(function, DualFeasibleFunction) else piecewise(function)
