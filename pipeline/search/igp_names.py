"""The searches as existing scripts call them: the group is given by q, and the right-hand side by the integer q·f.

`pipeline.igp` exports these names.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from pipeline.exact import to_integer, to_positive_integer
from pipeline.functions.periodic import PiecewiseLinearFunction, group_points
from pipeline.search.enumeration import extreme_interpolations, search_extreme_functions
from pipeline.stages.faces.quantities import arithmetic_complexity


def generate_extreme_functions_for_finite_group(q: int, f: int) -> Iterator[PiecewiseLinearFunction]:
    """The interpolations of the extreme functions of (1/q)Z/Z with the right-hand side f/q.

    >>> sorted(h.values_at_end_points() for h in generate_extreme_functions_for_finite_group(5, 4))
    [[0, 2/3, 1/3, 1, 0], [0, 1, 0]]
    """
    return extreme_interpolations(q, _right_hand_side(q, f))


def search_kslope_example(k_slopes: int, q: int, f: int, mode: str = "combined") -> Iterator[tuple[int, ...]]:
    """The continuous extreme functions on the grid 1/q, for the right-hand side f/q, with at least `k_slopes` slopes.

    Each comes as its values at 0, 1/q, …, 1, scaled to integers; `h_from_vertex_values` makes the function.
    There is one method of search, whatever the `mode`.

    >>> list(search_kslope_example(2, 5, 4))
    [(0, 1, 2, 3, 4, 0)]
    """
    return (_vertex_values(h, q) for h in search_extreme_functions(q, _right_hand_side(q, f), k_slopes))


def _right_hand_side(q: int, f: int) -> Fraction:
    return Fraction(to_integer(f, "f, which counts steps of 1/q here,"), to_positive_integer(q, "q"))


def _vertex_values(h: PiecewiseLinearFunction, q: int) -> tuple[int, ...]:
    scale = arithmetic_complexity(h, q=q)
    return tuple(math.floor(scale * h(x)) for x in group_points(to_positive_integer(q, "q")))
