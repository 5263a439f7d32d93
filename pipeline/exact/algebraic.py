"""`Algebraic`, the class of irrational real algebraic numbers. It mixes with `Fraction` in arithmetic.

Irrational numbers arise from `power`, with a rational exponent, and from `polynomial_root`. Each adjoins a generator
to a number field.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import singledispatch
from numbers import Rational, Real
from typing import Any, TypeGuard

lazy import flint

from pipeline import limits
from pipeline.errors import InputError
from pipeline.exact.field import (
    RATIONALS,
    Generator,
    NumberField,
    Polynomial,
    RealRoot,
    adjoin,
    columns,
    compositum,
    isolate,
    precisions,
    real_roots,
    substitute,
)
from pipeline.exact.floats import from_float
from pipeline.exact.printing import brief, format_polynomial, format_sum, sorted_terms

type Number = Fraction | Algebraic
type Operand = int | float | Fraction | Algebraic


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
    """Whether x is a float of any width. Of NumPy's floats, only `float64` is a subclass of `float`."""
    return type(x) not in (Algebraic, int, Fraction) and isinstance(x, Real) and not isinstance(x, Rational)


def _arithmetic(operation: Callable[..., Polynomial]) -> Callable[[Algebraic, Operand], Number]:
    """Make a method of `Algebraic` from an operation on two polynomials in θ and the minimal polynomial of θ."""

    def method(self: Algebraic, other: Operand) -> Number:
        if _is_float(other):
            other = from_float(other)
        operands = self._in_common_field(other)
        if operands is None:
            return NotImplemented  # type: ignore[no-any-return]
        field, a, b = operands
        return in_field(field, operation(a, b, field.modulus))

    return method


def _comparison(holds: Callable[[float, float], bool]) -> Callable[[Algebraic, Operand], bool]:
    """Make an exact comparison method of `Algebraic`. A float is compared by its exact binary value."""

    def method(self: Algebraic, other: Operand) -> bool:
        if _is_float(other):
            if not math.isfinite(other):
                return holds(0, other)
            other = Fraction(*other.as_integer_ratio())
        if isinstance(other, Algebraic) and other._field is not self._field:
            # Most pairs differ in their leading bits. They need no common field, whose degree might be past the limit.
            mine, theirs = self.scaled_floor(64), other.scaled_floor(64)
            if mine != theirs:
                return holds(mine, theirs)
        operands = self._in_common_field(other)
        if operands is None:
            return NotImplemented  # type: ignore[no-any-return]
        field, a, b = operands
        return holds(_sign(field, a - b), 0)

    return method


def _estimate(field: NumberField, element: Polynomial, bits: int) -> tuple[int, int]:
    """An integer near 2^bits times the numerator of an element, and a bound on its error."""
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

    def _in_common_field(self, other: object) -> tuple[NumberField, Polynomial, Polynomial] | None:
        """A field that contains both numbers, and their polynomials in it. None if `other` is no exact number."""
        if isinstance(other, Algebraic):
            if other._field is self._field:
                return self._field, self._element, other._element
            field, mine, theirs = compositum(self._field, other._field)
            return field, substitute(self._element, mine, field), substitute(other._element, theirs, field)
        if isinstance(other, (Fraction, int, Rational)):
            return (
                self._field,
                self._element,
                flint.fmpq_poly([flint.fmpq(int(other.numerator), int(other.denominator))]),
            )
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

    def __abs__(self) -> Fraction:  # really Algebraic, but then mypy would infer `object` for abs(Number)
        return -self if self < 0 else self  # type: ignore[return-value]

    def __pow__(self, exponent: Operand) -> Number:
        return algebraic_power(self, exponent)

    def __floordiv__(self, other: Operand) -> int:
        return math.floor(self / other)

    def __rfloordiv__(self, other: Operand) -> int:
        return math.floor(self.__rtruediv__(other))

    def __mod__(self, other: Operand) -> Number:
        return (self / other - self // other) * other  # type: ignore[return-value]

    def __rmod__(self, other: Operand) -> Number:
        return self.__rsub__(other) + self * (1 - self.__rfloordiv__(other))

    def scaled_floor(self, bits: int) -> int:
        """The integer ⌊x · 2^bits⌋."""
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
        return format_sum(sorted_terms(self._field.terms(self._element)))

    def __format__(self, specification: str) -> str:
        numeric = specification[-1:] in set("eEfFgG%")
        return format(float(self) if numeric else repr(self), specification)

    def __reduce__(self) -> tuple[Any, ...]:
        numerators = [int(c) for c in self._element.numer().coeffs()]
        return _restore, (self._field, numerators, int(self._element.denom()))

    def _sympy_(self) -> Any:
        return as_sympy(self)


# These two operations need modules that import this one. `conversion`, which the package always loads, registers them.


@singledispatch
def algebraic_power(base: object, exponent: Operand) -> Number:
    """The implementation of `Algebraic.__pow__`."""
    raise NotImplementedError


@singledispatch
def as_sympy(x: object) -> Any:
    """The implementation of `Algebraic._sympy_`, by which SymPy converts the number."""
    raise NotImplementedError


def _restore(field: NumberField, numerators: list[int], denominator: int) -> Algebraic:
    """Unpickle a number. Saved pickles name this function, so it must keep its name and its module."""
    return Algebraic(field, flint.fmpq_poly(numerators, denominator))


def parts(x: Algebraic) -> tuple[NumberField, Polynomial]:
    """The field in which a number is stored, and its polynomial in the primitive element θ of that field."""
    return x._field, x._element


# From larger radicands only small prime factors are removed. At worst the root then prints less simply.
_FACTOR_FULLY_BELOW = 2**96


def digits_of(x: Number) -> int:
    """The approximate number of decimal digits of the longest integer in the representation of x."""
    if isinstance(x, Algebraic):
        element = parts(x)[1]
        bits = max(element.numer().height_bits(), element.denom().bit_length())
    else:
        bits = max(x.numerator.bit_length(), x.denominator.bit_length())
    return int((bits - 1) * math.log10(2)) + 1


def power(base: Number, exponent: Number, most_digits: int = limits.DIGITS) -> Number:
    """base ** exponent. It is an error unless the result is a real algebraic number within the limits."""
    if isinstance(exponent, Algebraic):
        raise InputError(f"a power with the irrational exponent {brief(exponent)} is not supported")
    limits.require_at_most(abs(exponent.numerator), limits.EXPONENT, "the size of an exponent")
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    if exponent.denominator > 1:
        base = _root(base, exponent.denominator)
    result: Number = Fraction(1)
    for bit in bin(abs(exponent.numerator))[2:]:
        result = result * result * base if bit == "1" else result * result
        limits.require_at_most(digits_of(result), most_digits, "the digits of a number")
    return 1 / result if exponent < 0 else result


def _root(x: Number, index: int) -> Number:
    if x < 0:
        raise InputError(f"a root of the negative number {brief(x)} is complex; only real numbers are supported")
    if x == 0:
        return x
    limits.require_at_most(index, limits.EXPONENT, "the size of an exponent")
    return _nested_root(x, index) if isinstance(x, Algebraic) else _rational_root(x, index)


def _factors(n: int) -> list[tuple[int, int]]:
    found = flint.fmpz(n).factor() if n < _FACTOR_FULLY_BELOW else flint.fmpz(n).factor_smooth(12, proved=0)
    return [(int(base), int(exponent)) for base, exponent in found]


def _rational_root(x: Fraction, index: int) -> Number:
    """The positive root of a positive fraction, as a fraction times a product of roots of primes."""
    exponents = [(p, Fraction(e, index)) for p, e in _factors(x.numerator)]
    exponents += [(p, Fraction(-e, index)) for p, e in _factors(x.denominator)]
    whole = math.prod((Fraction(p) ** (e // 1) for p, e in exponents), start=Fraction(1))
    monomial = tuple(sorted((p, e % 1) for p, e in exponents if e % 1))
    if not monomial:
        return whole
    degree = math.lcm(*(e.denominator for _, e in monomial))
    limits.require_at_most(degree, limits.FIELD_DEGREE, "the degree of a number field")
    radicand = math.prod(p ** int(e * degree) for p, e in monomial)
    # The positive root is the last real root of its factor, and the largest of all real roots.
    factors = [factor for factor, _ in flint.fmpz_poly([-radicand, *[0] * (degree - 1), 1]).factor()[1]]
    factor = next(factor for factor in factors if factor[0] < 0)
    root = RealRoot(tuple(map(int, factor.coeffs())), 1 - factor.degree() % 2)
    return whole * _value(RATIONALS, Generator(monomial, root, 1))


def _nested_root(x: Algebraic, index: int) -> Number:
    """The positive root of a positive irrational number."""
    limits.require_at_most(index, limits.FIELD_DEGREE, "the degree of a number field")
    field, element = parts(x)
    (monomial, _), *others = field.terms(element)
    if not others and all(isinstance(base, int) for base, _ in monomial):  # a root of a root
        inner = math.lcm(*(exponent.denominator for _, exponent in monomial))
        return _root(power(x, Fraction(inner), limits.SAVED_DIGITS), inner * index)
    scale = int(element.denom())
    integer = element * scale**index
    multiples = [integer * flint.fmpq_poly([0, 1]) ** k % field.modulus for k in range(field.degree)]
    polynomial = columns(multiples, field.degree).minpoly().numer()(flint.fmpz_poly([0, 1]) ** index)
    root = isolate(polynomial, lambda: integer.numer()(field.theta.ball()).root(index))
    return _value(field, Generator(((str(x), Fraction(1, index)),), root, scale))


def polynomial_root(coefficients: list[Fraction], position: int) -> Number:
    """A real root of a polynomial, counted from the left with multiplicity, as in SymPy's `CRootOf`."""
    polynomial = flint.fmpq_poly([flint.fmpq(c.numerator, c.denominator) for c in coefficients]).numer()
    limits.require_at_most(polynomial.degree(), limits.FIELD_DEGREE, "the degree of a number field")
    roots: list[Number] = []
    for factor, multiplicity in polynomial.factor()[1] if polynomial.degree() > 0 else []:
        integers = [int(c) for c in factor.coeffs()]
        degree, lead = factor.degree(), integers[-1]
        monic = (*(c * lead ** (degree - 1 - k) for k, c in enumerate(integers[:-1])), 1)
        text = format_polynomial(integers)
        for k in range(len(real_roots(factor))):
            generator = Generator(((f"CRootOf({text}, {k})", Fraction(1)),), RealRoot(monic, k), lead)
            roots += [_value(RATIONALS, generator)] * multiplicity
    if not 0 <= position < len(roots):
        raise InputError(f"root number {position} of this polynomial is not real; only real numbers are supported")
    return sorted(roots)[position]


def _value(field: NumberField, generator: Generator) -> Number:
    """The number that a generator stands for, in the field that results from adjoining it."""
    field, _, element = adjoin(field, generator)
    return in_field(field, element)
