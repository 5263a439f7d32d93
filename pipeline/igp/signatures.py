"""Our own functions, for scripts that give them `field` or `show_plots` by position or by name."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from pipeline import procedures
from pipeline.functions import constructors
from pipeline.functions.periodic import Function
from pipeline.render.chart import show_chart
from pipeline.stages.verdict import microperiodic

__all__ = [
    "facet_test",
    "find_epsilon_for_crazy_perturbation",
    "injective_2_slope_fill_in",
    "lift",
    "lift_until_extreme",
    "piecewise_function_from_breakpoints_and_limits",
    "piecewise_function_from_breakpoints_and_slopes",
    "piecewise_function_from_breakpoints_and_values",
    "piecewise_function_from_breakpoints_slopes_and_jumps",
    "piecewise_function_from_interval_lengths_and_slopes",
    "symmetric_2_slope_fill_in",
    "symmetric_2_slope_fill_in_irrational",
    "two_slope_fill_in_extreme",
]


def _field_before_merge(constructor: Callable[..., Any]) -> Callable[..., Any]:
    """Only `merge` is ever a bool, so either order of the two is understood."""
    lists = list(inspect.signature(constructor).parameters).index("merge")

    @wraps(constructor)
    def construct(*arguments: Any, **options: Any) -> Any:
        merge = [flag for flag in arguments[lists:] if isinstance(flag, bool)]
        return constructor(*arguments[:lists], *merge, **options)

    return construct


def _showing(procedure: Callable[..., Any], position: int, *ignored: str) -> Callable[..., Any]:
    """The procedure with `show_plots` at a position, and then the `ignored` options. The flag draws the result."""
    names = ("show_plots", *ignored)

    @wraps(procedure)
    def run(*arguments: Any, **options: Any) -> Any:
        extra = dict(zip(names, arguments[position:])) | {name: options.pop(name) for name in names if name in options}
        result = procedure(*arguments[:position], *arguments[position + len(names) :], **options)
        if extra.get("show_plots") and isinstance(result, Function):
            show_chart(result)
        return result

    return run


piecewise_function_from_breakpoints_and_limits = _field_before_merge(
    constructors.piecewise_function_from_breakpoints_and_limits
)
piecewise_function_from_breakpoints_and_slopes = _field_before_merge(
    constructors.piecewise_function_from_breakpoints_and_slopes
)
piecewise_function_from_breakpoints_and_values = _field_before_merge(
    constructors.piecewise_function_from_breakpoints_and_values
)
piecewise_function_from_breakpoints_slopes_and_jumps = _field_before_merge(
    constructors.piecewise_function_from_breakpoints_slopes_and_jumps
)
piecewise_function_from_interval_lengths_and_slopes = _field_before_merge(
    constructors.piecewise_function_from_interval_lengths_and_slopes
)

facet_test = _showing(procedures.facet_test, 1)
find_epsilon_for_crazy_perturbation = _showing(microperiodic.find_epsilon_for_crazy_perturbation, 2)
injective_2_slope_fill_in = _showing(procedures.injective_2_slope_fill_in, 2)
lift = _showing(procedures.lift, 1)
lift_until_extreme = _showing(procedures.lift_until_extreme, 1, "pause", "covered_length")
symmetric_2_slope_fill_in = _showing(procedures.symmetric_2_slope_fill_in, 2)
symmetric_2_slope_fill_in_irrational = _showing(procedures.symmetric_2_slope_fill_in_irrational, 2)
two_slope_fill_in_extreme = _showing(procedures.two_slope_fill_in_extreme, 2)
