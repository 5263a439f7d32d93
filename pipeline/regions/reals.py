"""Real algebraic numbers: the roots of a polynomial, their order, and rational numbers between them.

Unlike the numbers of `pipeline.exact`, these have no arithmetic, so they can be compared at any degree and need no
common number field.
"""

import math
from fractions import Fraction
from functools import reduce, total_ordering
from random import Random
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from pipeline.exact import Algebraic, Number
from pipeline.exact.algebraic import parts, polynomial_root
from pipeline.exact.field import Ball, columns, precisions, real_roots

_GENERIC_BITS = 20  # a random point of an interval is chosen from about 2²⁰ candidates
_FLOAT_BITS = 1_000  # a rational above 2¹⁰⁰⁰ gets no floating-point estimate


@total_ordering
class Real:
    """A real algebraic number, given by its minimal polynomial and its position among the real roots.

    The `coefficients` are integers, lowest degree first, and the leading one is positive. `position` counts from the
    left. `estimate` is a float near the number, and `rational` is its value if it is rational and otherwise None.
    """

    __slots__ = ("_balls", "coefficients", "estimate", "position", "rational")

    def __init__(self, coefficients: tuple[int, ...], position: int = 0) -> None:
        self.coefficients, self.position = coefficients, position
        self.rational: Any = fmpq(-coefficients[0], coefficients[1]) if len(coefficients) == 2 else None
        self._balls: dict[int, Ball] = {}
        if self.rational is None:
            self.estimate = next(float(ball) for ball in map(self.ball, precisions()) if ball.rel_accuracy_bits() > 56)
        else:
            is_huge = coefficients[0].bit_length() - coefficients[1].bit_length() > _FLOAT_BITS
            self.estimate = math.nan if is_huge else -coefficients[0] / coefficients[1]

    def ball(self, bits: int) -> Ball:
        """An Arb interval that contains the number, computed at this precision."""
        if bits not in self._balls:
            with ctx.workprec(bits):
                if self.rational is None:
                    roots = sorted(real_roots(fmpz_poly(list(self.coefficients))), key=arb.mid)
                    self._balls[bits] = roots[self.position]
                else:
                    self._balls[bits] = arb(self.rational)
        return self._balls[bits]

    def enclosure(self, bits: int) -> tuple[Fraction, Fraction]:
        """Rational lower and upper bounds, computed at this precision."""
        if self.rational is not None:
            return (Fraction(-self.coefficients[0], self.coefficients[1]),) * 2
        middle, radius = (_dyadic(part) for part in (self.ball(bits).mid(), self.ball(bits).rad()))
        return middle - radius, middle + radius

    def number(self) -> Number:
        """The same value as a `Number`, which supports arithmetic. A degree past the limit raises `LimitError`."""
        if self.rational is not None:
            return self.enclosure(0)[0]
        return polynomial_root(list(map(Fraction, self.coefficients)), self.position)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real) and self.coefficients == other.coefficients and self.position == other.position

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __lt__(self, other: Real) -> bool:
        # An estimate has a relative error below 2⁻⁵², unless it underflows. An overflow fails this test.
        if math.inf > abs(self.estimate - other.estimate) > 1e-14 * abs(self.estimate) + 1e-300:
            return self.estimate < other.estimate
        if self == other:
            return False
        pairs = ((self.enclosure(bits), other.enclosure(bits)) for bits in precisions())
        return next(mine < theirs for mine, theirs in pairs if mine[1] < theirs[0] or theirs[1] < mine[0])


def _dyadic(ball: Ball) -> Fraction:
    mantissa, exponent = map(int, ball.man_exp())
    return mantissa * Fraction(2) ** exponent


def to_real(x: Number | int) -> Real:
    """A number of `pipeline.exact` as a `Real`."""
    if not isinstance(x, Algebraic):
        return Real((-x.numerator, x.denominator))
    field, element = parts(x)
    multiples = [element * fmpq_poly([0, 1]) ** k % field.modulus for k in range(field.degree)]
    roots = roots_of(columns(multiples, field.degree).minpoly().numer())
    near = ([root for root in roots if root.enclosure(bits)[0] < x < root.enclosure(bits)[1]] for bits in precisions())
    return next(found[0] for found in near if len(found) == 1)


def roots_of(polynomial: Any) -> list[Real]:
    """The distinct real roots of a nonzero `fmpz_poly`, from left to right."""
    if polynomial.degree() == 1:
        return [to_real(Fraction(-int(polynomial[0]), int(polynomial[1])))]
    roots = []
    for factor, _ in polynomial.factor()[1]:
        coefficients = tuple(map(int, factor.coeffs()))
        count = 1 if len(coefficients) == 2 else len(real_roots(factor))
        roots += [Real(coefficients, position) for position in range(count)]
    return sorted(roots)


def between(low: Real | None, high: Real | None, random: Random | None) -> Real:
    """A rational number in an open interval, where an end that is None is infinite.

    With `random` it is a generic number near the middle. Without, it is the one with the least denominator.
    """
    a, b = gap(low, high)
    if random is None:
        return to_real(_simplest(a, b))
    width = b - a
    unit = 1 << max(_GENERIC_BITS + width.denominator.bit_length() - width.numerator.bit_length(), 0)
    first, last = math.ceil(a * unit), math.floor(b * unit)
    return to_real(Fraction(random.randint((2 * first + last) // 3, (first + 2 * last) // 3) | 1, unit))


def gap(low: Real | None, high: Real | None) -> tuple[Fraction, Fraction]:
    """Rational numbers a and b with low ≤ a < b ≤ high."""
    if low is None or high is None:
        a = low.enclosure(64)[1] if low else high.enclosure(64)[0] - 2 if high else Fraction(-1)
        return a, a + 2
    assert low < high
    gaps = ((low.enclosure(bits)[1], high.enclosure(bits)[0]) for bits in precisions())
    return next((a, b) for a, b in gaps if a < b)


def _simplest(a: Fraction, b: Fraction) -> Fraction:
    """The fraction with the least denominator in (a, b), found from the continued fractions of a and b."""
    wholes = []
    while (whole := math.floor(a)) + 1 >= b and a != whole:
        wholes.append(whole)
        a, b = 1 / (b - whole), 1 / (a - whole)
    last = Fraction(whole + 1) if whole + 1 < b else whole + Fraction(1, math.floor(1 / (b - whole)) + 1)
    return reduce(lambda tail, head: head + 1 / tail, reversed(wholes), last)
