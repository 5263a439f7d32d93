"""The constructors and tests that scripts for dual-feasible functions call. The functions live on [0, 1]."""

from abc import ABCMeta
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any

import pipeline
from pipeline.exact import NumberLike, to_numbers
from pipeline.functions.constructors import limits_from_jumps, values_from_slopes
from pipeline.functions.model import model_named, model_of
from pipeline.igp.plots import plot_2d_diagram, plot_2d_diagram_with_cones
from pipeline.paper.pieces import table_of_pieces

type Numbers = Iterable[NumberLike]
plot_2d_diagram_dff, plot_2d_diagram_with_cones_dff = plot_2d_diagram, plot_2d_diagram_with_cones


def _extension() -> Any:
    model_named("dual_feasible")  # a clear error if its folder is absent
    return pipeline.dual_feasible


def maximality_test_dff(f: Any) -> bool:
    """`dual_feasible.maximality_test`."""
    return bool(_extension().maximality_test(f))


def extremality_test_dff(f: Any) -> bool:
    """`dual_feasible.extremality_test`."""
    return bool(_extension().extremality_test(f))


def piecewise_function_from_breakpoints_and_values(
    bkpt: Numbers, values: Numbers, field: object = None, merge: bool = True
) -> Any:
    """The continuous function on [0, 1] through the points (bkpt[i], values[i])."""
    return _extension().from_breakpoints_and_values(bkpt, values, merge)


def piecewise_function_from_breakpoints_and_limits(
    bkpt: Numbers, limits: Iterable[Any], field: object = None, merge: bool = True
) -> Any:
    """The function on [0, 1] with limits[i] = (value, right limit, left limit) at bkpt[i]."""
    return _extension().from_breakpoints_and_limits(bkpt, limits, merge)


def piecewise_function_from_breakpoints_and_slopes(
    bkpt: Numbers, slopes: Numbers, field: object = None, merge: bool = True
) -> Any:
    """The continuous function that starts at (0, 0) and has the slope slopes[i] after bkpt[i]."""
    xs = to_numbers(bkpt, "the breakpoints")
    return piecewise_function_from_breakpoints_and_values(xs, values_from_slopes(xs, slopes), merge=merge)


def piecewise_function_from_interval_lengths_and_slopes(
    interval_lengths: Numbers, slopes: Numbers, field: object = None, merge: bool = True
) -> Any:
    """The continuous function that starts at (0, 0) and has these slopes on intervals of these lengths."""
    xs = accumulate([Fraction(0), *to_numbers(interval_lengths, "the lengths")])
    return piecewise_function_from_breakpoints_and_slopes(xs, slopes, merge=merge)


def piecewise_function_from_breakpoints_slopes_and_jumps(
    bkpt: Numbers, slopes: Numbers, jumps: Numbers, field: object = None, merge: bool = True
) -> Any:
    """The function from (0, 0) that jumps by jumps[2i] at the start of piece i and jumps[2i + 1] at its end."""
    xs = to_numbers(bkpt, "the breakpoints")
    return piecewise_function_from_breakpoints_and_limits(xs, limits_from_jumps(xs, slopes, jumps), merge=merge)


class _Functions(ABCMeta):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, pipeline.FastPiecewise) or model_of(instance).name == "dual_feasible"


class FastPiecewise(metaclass=_Functions):
    """The function on [0, 1] with the given pieces (interval, linear function). They must give both ends a value."""

    def __new__(
        cls, list_of_pairs: Iterable[Any], var: object = None, periodic_extension: bool = True, merge: bool = True
    ) -> Any:
        return piecewise_function_from_breakpoints_and_limits(*table_of_pieces(list_of_pairs), merge=merge)
