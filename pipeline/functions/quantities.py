"""Numbers that describe a function: its slack and its slopes."""

import math
from collections.abc import Iterable
from typing import Any

from pipeline.exact import Indeterminate, Number, NumberLike, to_number, to_numbers
from pipeline.exact.lattice import lattice_of
from pipeline.functions.periodic import Function, piecewise
from pipeline.functions.piecewise import NumberList


def delta_pi(fn: Any, x: NumberLike, y: NumberLike) -> Number:
    """The slack of subadditivity, Δπ(x, y) = π(x) + π(y) − π(x + y).

    >>> from pipeline import gmic
    >>> print(delta_pi(gmic("4/5"), "1/5", "3/5"), delta_pi(gmic("4/5"), "3/5", "3/5"))
    0 5/4
    """
    x, y = to_number(x), to_number(y)
    return to_number(fn(x) + fn(y) - fn(x + y))


def number_of_slopes(fn: Function) -> int:
    """The number of distinct slopes; for a discrete function, those of its interpolation.

    >>> from pipeline import hildebrand_discont_3_slope_1
    >>> number_of_slopes(hildebrand_discont_3_slope_1())
    3
    """
    slopes = piecewise(fn).slopes
    if any(isinstance(slope, Indeterminate) for slope in slopes):  # a formula can be compared, but not hashed
        return sum(slope not in slopes[:k] for k, slope in enumerate(slopes))
    return len(set(slopes))


def limiting_slopes(fn: Function) -> tuple[Any, Any]:
    """The limits of π(t)/t as t tends to 0 from the right and from the left: ±`math.inf` at a jump.

    >>> from pipeline import hildebrand_discont_3_slope_1
    >>> print(*limiting_slopes(hildebrand_discont_3_slope_1()))
    6 -inf
    """
    function = piecewise(fn)
    _, right, left = function.triples[0]
    return math.inf if right > 0 else function.slopes[0], -math.inf if left > 0 else function.slopes[-1]


def nice_field_values(values: Iterable[NumberLike], field: object = None) -> list[Number]:
    """The exact numbers, held in one common field so that arithmetic among them is fast. `field` is ignored.

    >>> nice_field_values([0.5, "sqrt(8)", "1/sqrt(3)"])
    [1/2, 2*sqrt(2), sqrt(3)/3]
    """
    numbers = to_numbers(values, "the values")
    lattice = lattice_of(numbers)
    return NumberList(map(lattice.decode, lattice.encode(numbers)))
