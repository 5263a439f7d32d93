"""Safe rounding: from an exact inequality in the columns to one in floats that follows from it and from the bounds.

If c is the float for the coefficient g of a column x, then c·x ≥ g·x + (c − g)·b, where b is the lower bound of x if c
is above g, and the upper bound if c is below. So each error is charged to the right-hand side, which is rounded down.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pipeline.errors import InputError
from pipeline.exact.lattice import Array
from pipeline.programs.sparse import Variables, Vector, to_float, to_floats

_SMALLEST = 2.0**-29  # solvers drop coefficients below 10⁻⁹
_UNIT = 2 ** (29 + 52)  # so each coefficient is a multiple of the inverse of this
_LARGEST_BITS = 20
_LARGEST_RHS = 2.0**60
_to_integers = np.frompyfunc(int, 1, 1)


class NoCut(InputError):
    """A row gives no cut, or none with this function, although nothing is wrong with either."""


class Rounded(NamedTuple):
    """`vector`·x ≥ `rhs`, which follows from an exact inequality times the positive `scale`."""

    vector: Vector
    rhs: float
    scale: Fraction


def safely_rounded(numerators: Array, denominator: int, rhs: Fraction, variables: Variables) -> Rounded:
    """Round Σ (numerators[j]/denominator)·xⱼ ≥ rhs."""
    columns = np.flatnonzero(numerators)
    (has_lower, has_upper), bounds = variables.is_finite[:, columns], variables.bounds[:, columns]
    is_free, numerators = ~has_lower & ~has_upper, numerators[columns]
    factor = _factor(numerators, denominator, is_free)
    scale, exact, denominator = factor * denominator, numerators * (factor.numerator * _UNIT), factor.denominator

    def errors_of(floats: Array, where: Array | slice) -> Array:
        errors: Array = _to_integers(floats[where] * float(_UNIT)) * denominator - exact[where]
        return errors

    floats = to_floats(exact, denominator * _UNIT)
    floats[np.abs(floats) < _SMALLEST] = 0
    errors = errors_of(floats, slice(None))
    if errors[is_free].any():
        raise NoCut("the coefficient of a free column is no float")
    # Where the bound that would pay is infinite, take the next allowed float on the other side.
    unpaid = (~has_lower & (errors > 0)) | (~has_upper & (errors < 0))
    nearest, direction = floats[unpaid], np.where(has_lower[unpaid], 1.0, -1.0)
    other = np.where(nearest == 0, direction * _SMALLEST, np.nextafter(nearest, direction * math.inf))
    floats[unpaid] = np.where(np.abs(other) < _SMALLEST, 0, other)
    errors[unpaid] = errors_of(floats, unpaid)

    charge = np.dot(errors, np.where(errors > 0, *bounds)) or 0
    rhs = rhs * scale + Fraction(charge, denominator * _UNIT * variables.denominator)
    if not abs(side := to_float(rhs)) < _LARGEST_RHS:
        raise NoCut("the right-hand side is too large for a solver")
    columns, floats = columns[floats != 0], floats[floats != 0]
    vector = Vector(columns.astype(np.int32), _to_integers(floats * float(_UNIT)), _UNIT, floats)
    return Rounded(vector, side if side <= rhs else math.nextafter(side, -math.inf), scale)


def _factor(numerators: Array, denominator: int, is_free: Array) -> Fraction:
    """What the numerators are multiplied by. It brings the largest between about 1 and 2 ** `_LARGEST_BITS`.

    A free column has no bound to pay for rounding. So the coefficients of those columns become coprime integers, up to
    a power of 2, and these are floats if they are short. Without free columns, the scale is a power of 2.
    """
    divisor = math.gcd(*numerators[is_free]) or denominator
    bits = int(np.abs(numerators).max(initial=0) or divisor).bit_length() - divisor.bit_length()
    return Fraction(2) ** (min(max(bits, 0), _LARGEST_BITS) - bits) / divisor
