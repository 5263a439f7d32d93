"""Conversion of numbers and functions to and from SymPy.

Importing SymPy is slow, so other modules import this one inside the functions that need it.
"""

import math
from fractions import Fraction
from typing import Any

import sympy
from flint import arb, fmpq, fmpz_poly

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.exact.algebraic import Algebraic, Number, parts
from pipeline.exact.field import isolate
from pipeline.exact.floats import from_float
from pipeline.exact.parser import parse_number, parse_saved_number
from pipeline.exact.radicals import polynomial_root, power
from pipeline.exact.spelling import powers_in


def from_sympy(x: Any, depth: int = 0) -> Number:
    """The exact number that a SymPy expression stands for.

    It is computed along the expression tree, since SymPy's own minimal polynomials can take unbounded time.
    """
    limits.require_at_most(depth, limits.NESTING, "nesting")
    if not isinstance(x, sympy.Expr):
        raise InputError(f"{excerpt(x)} is not a number")
    if x.is_Rational:
        return Fraction(int(x.p), int(x.q))
    if x.is_Float:
        return from_float(float(x))
    if x.is_Add or x.is_Mul or x.is_Pow:
        operands = [from_sympy(operand, depth + 1) for operand in x.args]
        if x.is_Pow:
            return power(operands[0], operands[1])
        return sum(operands, Fraction(0)) if x.is_Add else math.prod(operands, start=Fraction(1))
    if x is sympy.GoldenRatio:
        return parse_number("(1 + sqrt(5))/2")
    if isinstance(x, sympy.AlgebraicNumber):
        return from_sympy(x.as_expr(), depth + 1)
    if isinstance(x, sympy.CRootOf):
        return polynomial_root([Fraction(int(c)) for c in reversed(x.poly.all_coeffs())], int(x.index))
    if isinstance(x, (sympy.cos, sympy.sin, sympy.tan)) and (half_turns := x.args[0] / sympy.pi).is_Rational:
        turn = Fraction(int(half_turns.p), 2 * int(half_turns.q))
        if isinstance(x, sympy.cos):
            return _cosine(turn)
        sine = _cosine(Fraction(1, 4) - turn)
        return sine if isinstance(x, sympy.sin) else sine / _cosine(turn)
    if x.free_symbols:
        raise InputError(f"{excerpt(x)} is a free symbol or holds one; give it a value first")
    kind = "complex" if x.has(sympy.I) else "transcendental, or not in a form known to be algebraic"
    raise InputError(f"{excerpt(x)} is {kind}; only real algebraic numbers are supported")


def _cosine(turn: Fraction) -> Number:
    """cos(2π · turn)."""
    # Its degree is φ(n)/2, and φ(n) ≥ √(n/2).
    limits.require_at_most(math.isqrt(turn.denominator // 8), limits.FIELD_DEGREE, "the degree of a number field")
    polynomial = fmpz_poly.cos_minpoly(turn.denominator)
    limits.require_at_most(polynomial.degree(), limits.FIELD_DEGREE, "the degree of a number field")
    root = isolate(polynomial, lambda: 2 * arb.cos_pi_fmpq(fmpq(2 * turn.numerator, turn.denominator)))
    return polynomial_root([Fraction(c) for c in root.coefficients], root.position) / 2


def to_sympy(x: Number | int) -> Any:
    """A number as a SymPy expression in radicals and `CRootOf`."""
    if not isinstance(x, Algebraic):
        return sympy.Rational(x.numerator, x.denominator)
    field, element = parts(x)
    terms = (
        sympy.Mul(to_sympy(c), *(_base(base) ** to_sympy(exponent) for base, exponent in powers_in(monomial)))
        for monomial, c in field.terms(element)
    )
    return sympy.Add(*terms)


def _base(base: int | str) -> Any:
    """The base of a power in a `Monomial`, as a SymPy expression."""
    if isinstance(base, int):
        return sympy.Integer(base)
    value = parse_saved_number(base)
    assert isinstance(value, Algebraic)
    field, element = parts(value)
    generator = field.generators[0]
    if field.terms(element) != [(((base, Fraction(1)),), Fraction(1))]:
        return to_sympy(value)
    # The text names a root of a polynomial, and nothing simpler.
    coefficients = [c * generator.scale**k for k, c in enumerate(generator.root.coefficients)]
    return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("x")), generator.root.position)
