"""The names of cutgeneratingfunctionology whose signatures differ from ours, and the names that are left out.

Scripts pass `field` and `show_plots` by position or by name, so our constructors and procedures are wrapped to accept
them. A name that is left out on purpose raises an error that says what to write instead.
"""

import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, NoReturn

from pipeline import procedures
from pipeline.compendium import bcdsp_arbitrary_slope
from pipeline.errors import CgfError, InputError
from pipeline.exact import NumberLike, to_numbers
from pipeline.functions import constructors
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, group_points
from pipeline.stages.verdict import microperiodic
lazy from pipeline.render.chart import show_chart


def _with_field(constructor: Callable[..., Any]) -> Callable[..., Any]:
    """The constructor, taking `field` and `merge` in either order. Of the two, only `merge` is ever a bool."""
    lists = list(inspect.signature(constructor).parameters).index("merge")

    @wraps(constructor)
    def construct(*arguments: Any, **options: Any) -> Any:
        merge = [flag for flag in arguments[lists:] if isinstance(flag, bool)]
        return constructor(*arguments[:lists], *merge, **options)

    construct.__module__ = __name__  # pickle looks a function up in the module that it names
    return construct


def _with_show_plots(procedure: Callable[..., Any], position: int, *ignored: str) -> Callable[..., Any]:
    """The procedure, taking `show_plots` at this position and then the `ignored` options. The flag draws the result."""
    names = ("show_plots", *ignored)

    @wraps(procedure)
    def run(*arguments: Any, **options: Any) -> Any:
        extra = dict(zip(names, arguments[position:])) | {name: options.pop(name) for name in names if name in options}
        result = procedure(*arguments[:position], *arguments[position + len(names) :], **options)
        if extra.get("show_plots") and isinstance(result, Function):
            show_chart(result)
        return result

    run.__module__ = __name__
    return run


piecewise_function_from_breakpoints_and_limits = _with_field(
    constructors.piecewise_function_from_breakpoints_and_limits
)
piecewise_function_from_breakpoints_and_slopes = _with_field(
    constructors.piecewise_function_from_breakpoints_and_slopes
)
piecewise_function_from_breakpoints_and_values = _with_field(
    constructors.piecewise_function_from_breakpoints_and_values
)
piecewise_function_from_breakpoints_slopes_and_jumps = _with_field(
    constructors.piecewise_function_from_breakpoints_slopes_and_jumps
)
piecewise_function_from_interval_lengths_and_slopes = _with_field(
    constructors.piecewise_function_from_interval_lengths_and_slopes
)

facet_test = _with_show_plots(procedures.facet_test, 1)
find_epsilon_for_crazy_perturbation = _with_show_plots(microperiodic.find_epsilon_for_crazy_perturbation, 2)
injective_2_slope_fill_in = _with_show_plots(procedures.injective_2_slope_fill_in, 2)
lift = _with_show_plots(procedures.lift, 1)
lift_until_extreme = _with_show_plots(procedures.lift_until_extreme, 1, "pause", "covered_length")
symmetric_2_slope_fill_in = _with_show_plots(procedures.symmetric_2_slope_fill_in, 2)
symmetric_2_slope_fill_in_irrational = _with_show_plots(procedures.symmetric_2_slope_fill_in_irrational, 2)
two_slope_fill_in_extreme = injective_2_slope_fill_in
extreme_function_with_world_record_number_of_slopes = bcdsp_arbitrary_slope


def h_from_vertex_values(v_n: Iterable[NumberLike]) -> PiecewiseLinearFunction:
    """The continuous function with these values at equally spaced points of [0, 1], scaled to the maximum 1.

    >>> h_from_vertex_values([0, 1, 2, 3, 4, 0]).end_points()
    [0, 4/5, 1]
    """
    values = to_numbers(v_n, "the values")
    if len(values) < 2 or max(values) <= 0:
        raise InputError("the values must be at least two, and one of them positive")
    points = group_points(len(values) - 1)
    return constructors.piecewise_function_from_breakpoints_and_values(points, values) / max(values)


class NotOfferedError(CgfError, NotImplementedError):
    """A function of cutgeneratingfunctionology is left out here. The message says what to use instead."""


def _left_out(name: str, instead: str) -> Callable[..., NoReturn]:
    """A function of this name that only raises `NotOfferedError`."""

    def refuse(*arguments: object, **options: object) -> NoReturn:
        raise NotOfferedError(refuse.__doc__)

    refuse.__name__ = refuse.__qualname__ = name
    refuse.__doc__ = f"{name} is left out of pipeline.igp on purpose: {instead}."
    return refuse


_NO_COMPLETION = "the moves are composed only as far as the verdict needs"
_REGIONS = "parameter_regions(family, ...) divides the parameters of a family by the status of its functions"

load = _left_out(
    "load",
    "a Sage pickle or script can run any code, and needs Sage. In Sage, write h.end_points() and "
    'h.limits_at_end_points() as strings to a JSON file, under "breakpoints" and "limits"; read_function(path) '
    "reads that, and from_json(text) reads what to_json wrote",
)
save = _left_out("save", "to_json(record) gives a text that from_json reads, and a plot has its own .save(path)")
plot_completion_diagram = _left_out(
    "plot_completion_diagram", f'{_NO_COMPLETION}. chart(analyze(h).covering, "moves") draws them'
)
generate_directed_move_composition_completion = _left_out(
    "generate_directed_move_composition_completion",
    f"{_NO_COMPLETION}. analyze(h).covering has those moves, and the components that they cover",
)
ParametricRealField = _left_out("ParametricRealField", _REGIONS)
SemialgebraicComplex = _left_out("SemialgebraicComplex", _REGIONS)
