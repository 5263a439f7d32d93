"""The merit index of a function, which measures its additive faces, and its arithmetic complexity."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, to_number, to_positive_integer
from pipeline.exact.lattice import Array, lattice_of
from pipeline.functions.periodic import DiscreteFunction, Function, group_points, natural_order, require_function
from pipeline.stages.complex.scaled import integer_type
from pipeline.stages.complex.stage import build_complex, chosen_f
from pipeline.stages.faces.record import face_blocks
from pipeline.stages.faces.stage import classify_additive_faces


def merit_index(fn: Function) -> Number:
    """Twice the area of the part of the unit square where Δπ = 0; in a finite group, twice the share of such pairs.

    >>> from pipeline import gmic
    >>> print(merit_index(gmic("4/5")))
    17/25
    """
    faces = classify_additive_faces(build_complex(fn))
    ends, one = _scaled_breakpoints(
        faces.complex.piecewise.breakpoints, fn.order if isinstance(fn, DiscreteFunction) else 1
    )
    measure = _twice_the_interior_points if isinstance(fn, DiscreteFunction) else _twice_the_area
    total: Any = 0
    for dimension in (0, 1, 2) if isinstance(fn, DiscreteFunction) else (2,):
        for block in face_blocks(faces, dimension):
            # A face is given by three face indices of P, and stands for its mirror image in the diagonal too.
            mirror_images = np.where(block[:, 0] == block[:, 1], 1, 2)
            total += (measure(ends[block.T >> 1], ends[block.T + 1 >> 1]) * mirror_images).sum(keepdims=True).item()
    return to_number(total) / (one * one)


def _scaled_breakpoints(breakpoints: Sequence[Number], order: int) -> tuple[Array, int]:
    """The breakpoints in [0, 2], and the period. Rational ones are scaled to integers by a common denominator."""
    lattice = lattice_of([*breakpoints, Fraction(1, order)])
    xs: list[Any] = lattice.encode(breakpoints) if lattice.is_rational else list(breakpoints)
    one = lattice.one if lattice.is_rational else 1
    # An area is computed from eight squares of lengths up to two periods. All areas add up to at most period².
    kind = integer_type(8 * one * one) if lattice.is_rational else object
    return np.array(xs + [x + one for x in xs[1:]], kind), one


def _twice_the_area(lows: Array, highs: Array) -> Any:
    """Twice the area of each face with these bounds on x, y and x + y, by inclusion and exclusion of triangles."""
    (a, c, e), (b, d, f) = lows, highs

    def below(z: Array) -> Any:
        legs = [np.maximum(z - corner, 0) for corner in (a + c, a + d, b + c, b + d)]
        return legs[0] * legs[0] - legs[1] * legs[1] - legs[2] * legs[2] + legs[3] * legs[3]

    return below(f) - below(e)


def _twice_the_interior_points(lows: Array, highs: Array) -> Any:
    """Twice the number of grid points in the relative interior of each face with these bounds."""
    (a, c, e), (b, d, f) = lows, highs
    widths = np.minimum(highs, [f - c, f - a, b + d]) - np.maximum(lows, [e - d, e - b, a + c])
    # Pick's theorem. The three widths of such a polygon add up to its perimeter, in grid steps.
    of_polygon, length = _twice_the_area(lows, highs) - widths.sum(axis=0) + 2, widths.max(axis=0)
    return np.where(widths.all(axis=0), of_polygon, np.where(length, 2 * (length - 1), 2))


def arithmetic_complexity(fn: Function, f: NumberLike = None, q: int | None = None) -> int:
    """The least common denominator of the values and limits on the grid 1/q (Köppe and Zhou).

    Without q, the grid is the coarsest that holds f and the breakpoints.

    >>> from pipeline import drlm_not_extreme_1
    >>> arithmetic_complexity(drlm_not_extreme_1())
    10
    """
    function = require_function(fn)
    if isinstance(function, DiscreteFunction):
        values = list(function.values)
    elif q is not None:
        values = [value for x in group_points(to_positive_integer(q, "q")) for value in function.limits(x)]
    else:
        # Along a piece the values are an arithmetic progression, so two of them have all its denominators.
        step = Fraction(1, natural_order(function, chosen_f(function, f)))
        values = [value for x in function.breakpoints for value in (*function.limits(x), function(x + step))]
    denominators = [value.denominator for value in values if isinstance(value, Fraction)]
    if len(denominators) < len(values):
        raise InputError("a value of the function is irrational, so there is no common denominator")
    return math.lcm(*denominators)
