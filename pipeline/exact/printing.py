"""Numbers as text. Both `parser` and SymPy read back what `show` prints."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import SupportsFloat

lazy import flint

from pipeline.exact.field import Monomial


def show(x: object) -> str:
    """Like `str`, but without Python's limit on the digits of an integer."""
    try:
        return str(x)
    except ValueError:
        assert isinstance(x, (int, Fraction))
        return str(flint.fmpz(x.numerator)) + (f"/{flint.fmpz(x.denominator)}" if x.denominator > 1 else "")


def brief(x: object, most: int = 48) -> str:
    """A number for use in a sentence: exact if that is short, and otherwise six digits after "≈"."""
    text = show(x)
    if len(text) <= most or not isinstance(x, SupportsFloat):
        return text
    try:
        approximation = float(x)
    except OverflowError, TypeError:
        approximation = 0.0
    return f"≈{approximation:.6g}" if approximation else f"{text[:12]}...{text[-12:]}"


def pretty(x: object) -> str:
    """A number as it is printed in a book: √2/200 − 1/5."""
    text = re.sub(r"sqrt\((\d+)\)", r"√\1", show(x)).replace("sqrt", "√").replace("**", "^")
    return text.replace("*√", "√").replace("*", "·").replace("-", "−")


def powers_in(monomial: Monomial) -> list[tuple[int | str, Fraction]]:
    """The factors of a monomial, with the roots of primes gathered under one radical sign."""
    primes = [(base, exponent) for base, exponent in monomial if isinstance(base, int)]
    others = [factor for factor in monomial if isinstance(factor[0], str)]
    if len(primes) < 2:
        return list(monomial)
    index = math.lcm(*(exponent.denominator for _, exponent in primes))
    return [(math.prod(base ** int(exponent * index) for base, exponent in primes), Fraction(1, index)), *others]


def _format_power(base: int | str, exponent: Fraction) -> str:
    text = show(base)
    if exponent == Fraction(1, 2):
        return f"sqrt({text})"
    if exponent.denominator == 1 and re.fullmatch(r"x|CRootOf\([^()]*\)", text):
        return text if exponent == 1 else f"{text}**{exponent}"
    return f"{text if isinstance(base, int) else f'({text})'}**({exponent})"


def sorted_terms(terms: list[tuple[Monomial, Fraction]]) -> list[tuple[Monomial, Fraction]]:
    """Sort the terms of a sum so that equal numbers print alike: the rational term, then the radicals by size."""
    return sorted(terms, key=lambda term: [(isinstance(b, str), e.denominator, b, e) for b, e in powers_in(term[0])])


def format_polynomial(coefficients: list[int]) -> str:
    """A polynomial in x as text, from its coefficients with the constant first."""
    terms = [((("x", Fraction(k)),) if k else (), Fraction(c)) for k, c in enumerate(coefficients) if c]
    return format_sum(terms[::-1])


def format_sum(terms: Sequence[tuple[Monomial, Fraction]]) -> str:
    """A rational combination of monomials as text, such as 3/20 + sqrt(2)/200."""
    text = ""
    for monomial, coefficient in terms:
        factors = [_format_power(*factor) for factor in powers_in(monomial)]
        if abs(coefficient.numerator) != 1 or not factors:
            factors.insert(0, show(abs(coefficient.numerator)))
        sign = (" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)
        divisor = f"/{show(coefficient.denominator)}" if coefficient.denominator > 1 else ""
        text += sign + "*".join(factors) + divisor
    return text
