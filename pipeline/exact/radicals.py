"""Irrational numbers arise from `power`, with a rational exponent, and from `polynomial_root`. Each adjoins a generator
to a number field.
"""

import math
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from pipeline import limits
from pipeline.errors import InputError
from pipeline.exact.algebraic import Algebraic, Number, in_field, parts
from pipeline.exact.field import RATIONALS, Generator, NumberField, RealRoot, adjoin, columns, isolate, real_roots
from pipeline.exact.spelling import brief, format_polynomial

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
    found = fmpz(n).factor() if n < _FACTOR_FULLY_BELOW else fmpz(n).factor_smooth(12, proved=0)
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
    factors = [factor for factor, _ in fmpz_poly([-radicand, *[0] * (degree - 1), 1]).factor()[1]]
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
    multiples = [integer * fmpq_poly([0, 1]) ** k % field.modulus for k in range(field.degree)]
    polynomial = columns(multiples, field.degree).minpoly().numer()(fmpz_poly([0, 1]) ** index)
    root = isolate(polynomial, lambda: integer.numer()(field.theta.ball()).root(index))
    return _value(field, Generator(((str(x), Fraction(1, index)),), root, scale))


def polynomial_root(coefficients: list[Fraction], position: int) -> Number:
    """A real root of a polynomial, counted from the left with multiplicity, as in SymPy's `CRootOf`."""
    polynomial = fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients]).numer()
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
