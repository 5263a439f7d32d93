"""Irrational real algebraic numbers that mix with `Fraction`."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import singledispatch
from numbers import Rational, Real
from typing import Any, TypeAlias, TypeGuard, Union

from flint import fmpq, fmpq_poly

from pipeline.exact.field import NumberField, Polynomial, compositum, precisions, substitute
from pipeline.exact.floats import from_float
from pipeline.exact.spelling import in_order, spell_sum

Number: TypeAlias = Union[Fraction, "Algebraic"]
Operand: TypeAlias = Union[int, float, Fraction, "Algebraic"]


def in_field(field: NumberField, element: Polynomial) -> Number:
    """The number that a reduced polynomial in θ stands for: a `Fraction` if it is rational."""
    if element.degree() > 0:
        return Algebraic(field, element)
    constant = element[0]
    return Fraction(int(constant.p), int(constant.q))


def _quotient(a: Polynomial, b: Polynomial, modulus: Polynomial) -> Polynomial:
    if b.is_zero():
        raise ZeroDivisionError("division by zero")
    return a * b.xgcd(modulus)[1] % modulus


def _is_float(x: object) -> TypeGuard[float]:
    """Of any width: only one of NumPy's floats is a `float`."""
    return type(x) not in (Algebraic, int, Fraction) and isinstance(x, Real) and not isinstance(x, Rational)


def _arithmetic(operation: Callable[..., Polynomial]) -> Callable[[Algebraic, Operand], Number]:
    def method(self: Algebraic, other: Operand) -> Number:
        if _is_float(other):
            other = from_float(other)
        operands = self._beside(other)
        if operands is None:
            return NotImplemented  # type: ignore[no-any-return]
        field, a, b = operands
        return in_field(field, operation(a, b, field.modulus))

    return method


def _comparison(holds: Callable[[float, float], bool]) -> Callable[[Algebraic, Operand], bool]:
    def method(self: Algebraic, other: Operand) -> bool:
        if _is_float(other):
            if not math.isfinite(other):
                return holds(0, other)
            other = Fraction(*other.as_integer_ratio())
        if isinstance(other, Algebraic) and other._field is not self._field:
            # Most pairs differ early, and then need no common field, whose degree might be past the limit.
            mine, theirs = self.scaled_floor(64), other.scaled_floor(64)
            if mine != theirs:
                return holds(mine, theirs)
        operands = self._beside(other)
        if operands is None:
            return NotImplemented  # type: ignore[no-any-return]
        field, a, b = operands
        return holds(_sign(field, a - b), 0)

    return method


def _estimate(field: NumberField, element: Polynomial, bits: int) -> tuple[int, int]:
    """The numerator of an element times 2^bits, and a bound on the error."""
    coordinates = list(map(int, element.numer().coeffs()))
    return sum(map(operator.mul, coordinates, field.powers(bits))), 2 * sum(map(abs, coordinates))


def _sign(field: NumberField, element: Polynomial) -> int:
    if element.is_zero():
        return 0
    estimates = (_estimate(field, element, bits) for bits in precisions())
    return next(1 if value > 0 else -1 for value, error in estimates if abs(value) > error)


class Algebraic:
    """An irrational real algebraic number, exact. A result that is rational comes back as a `Fraction`.

    Make one with `sqrt` or `to_number`. Comparisons are exact however close two numbers are.

    >>> from pipeline import sqrt, to_number
    >>> x = to_number("(1 + sqrt(5))/2")
    >>> x * x - x, 1 / x, x < sqrt(3)
    (Fraction(1, 1), -1/2 + sqrt(5)/2, True)
    """

    __slots__ = ("_element", "_field")

    def __init__(self, field: NumberField, element: Polynomial) -> None:
        self._field = field
        self._element = element

    def _beside(self, other: object) -> tuple[NumberField, Polynomial, Polynomial] | None:
        """Both numbers as elements of one field."""
        if isinstance(other, Algebraic):
            if other._field is self._field:
                return self._field, self._element, other._element
            field, mine, theirs = compositum(self._field, other._field)
            return field, substitute(self._element, mine, field), substitute(other._element, theirs, field)
        if isinstance(other, (Fraction, int, Rational)):
            return self._field, self._element, fmpq_poly([fmpq(int(other.numerator), int(other.denominator))])
        return None

    __add__ = __radd__ = _arithmetic(lambda a, b, _: a + b)
    __sub__ = _arithmetic(lambda a, b, _: a - b)
    __rsub__ = _arithmetic(lambda a, b, _: b - a)
    __mul__ = __rmul__ = _arithmetic(lambda a, b, modulus: a * b % modulus)
    __truediv__ = _arithmetic(_quotient)
    __rtruediv__ = _arithmetic(lambda a, b, modulus: _quotient(b, a, modulus))
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)
    _equals = _comparison(operator.eq)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Algebraic):
            return self._element == other._element if other._field is self._field else self._equals(other)
        return False if isinstance(other, (Fraction, int, float)) else NotImplemented

    def __hash__(self) -> int:
        # Leading digits do not depend on the field in which the number happens to be held.
        return hash(self.scaled_floor(96))

    def __neg__(self) -> Algebraic:
        return Algebraic(self._field, -self._element)

    def __pos__(self) -> Algebraic:
        return self

    def __abs__(self) -> Fraction:  # not so, but with its true type abs(Number) is a mere object to mypy
        return -self if self < 0 else self  # type: ignore[return-value]

    def __pow__(self, exponent: Operand) -> Number:
        return raised(self, exponent)

    def __floordiv__(self, other: Operand) -> int:
        return math.floor(self / other)

    def __rfloordiv__(self, other: Operand) -> int:
        return math.floor(self.__rtruediv__(other))

    def __mod__(self, other: Operand) -> Number:
        return (self / other - self // other) * other  # type: ignore[return-value]

    def __rmod__(self, other: Operand) -> Number:
        return self.__rsub__(other) + self * (1 - self.__rfloordiv__(other))

    def scaled_floor(self, bits: int) -> int:
        """⌊x · 2^bits⌋."""
        denominator = int(self._element.denom())
        for extra in precisions():
            value, error = _estimate(self._field, self._element, bits + extra)
            low = (value - error) // (denominator << extra)
            if low == (value + error) // (denominator << extra):
                break
        return low

    def __floor__(self) -> int:
        return self.scaled_floor(0)

    def __ceil__(self) -> int:
        return self.scaled_floor(0) + 1

    def __trunc__(self) -> int:
        return self.__floor__() if self > 0 else self.__ceil__()

    __int__ = __trunc__

    def __round__(self, digits: int | None = None) -> int | Fraction:
        unit = Fraction(10) ** -int(digits or 0)
        nearest = math.floor(self / unit + Fraction(1, 2))
        return nearest if digits is None else nearest * unit

    def __float__(self) -> float:
        floors = ((self.scaled_floor(2 * bits), 1 << 2 * bits) for bits in precisions())
        return next(value / unit for value, unit in floors if abs(value) >> 80)

    def __repr__(self) -> str:
        return spell_sum(in_order(self._field.terms(self._element)))

    def __format__(self, specification: str) -> str:
        numeric = specification[-1:] in set("eEfFgG%")
        return format(float(self) if numeric else repr(self), specification)

    def __reduce__(self) -> tuple[Any, ...]:
        numerators = [int(c) for c in self._element.numer().coeffs()]
        return _restore, (self._field, numerators, int(self._element.denom()))

    def _sympy_(self) -> Any:
        return as_sympy(self)


# Two operations that are built on `Algebraic`, and so cannot be imported here. `reading` supplies them.


@singledispatch
def raised(base: object, exponent: Operand) -> Number:
    raise NotImplementedError


@singledispatch
def as_sympy(x: object) -> Any:
    raise NotImplementedError


def _restore(field: NumberField, numerators: list[int], denominator: int) -> Algebraic:
    return Algebraic(field, fmpq_poly(numerators, denominator))


def parts(x: Algebraic) -> tuple[NumberField, Polynomial]:
    """The field that holds a number, and its polynomial there. For this package's own modules."""
    return x._field, x._element
