"""Irreducible polynomials in the parameters, and their signs at a point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly

from pipeline.exact import Algebraic, Number
from pipeline.exact.algebraic import in_field, parts
from pipeline.exact.field import RATIONALS, NumberField, compositum, precisions, substitute
from pipeline.regions.reals import Real, real, roots_of

Expanded: TypeAlias = Any  # flint.fmpq_mpoly
Box: TypeAlias = Sequence[tuple[Fraction, Fraction]]  # an open range for each parameter
Result = TypeVar("Result")
# A set of signs is a sum of these bits.
Signs: TypeAlias = int
NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NONZERO, ANY = NEGATIVE | POSITIVE, NEGATIVE | ZERO | POSITIVE
# The points where each polynomial has one of its signs.
Conditions: TypeAlias = dict["Polynomial", Signs]


def sign_of(x: Any) -> Signs:
    return POSITIVE if x > 0 else NEGATIVE if x < 0 else ZERO


def opposite(signs: Signs) -> Signs:
    return signs & ZERO | signs >> 2 | (signs & NEGATIVE) << 2


def both(first: Conditions, second: Conditions) -> Conditions:
    return first | {polynomial: signs & first.get(polynomial, ANY) for polynomial, signs in second.items()}


def without(whole: Conditions, part: Conditions) -> Iterator[Conditions]:
    """Disjoint sets that make up the difference of two."""
    for polynomial, signs in part.items():
        yield both(whole, {polynomial: ANY ^ signs})
        whole = both(whole, {polynomial: signs})


class LargerField(BaseException):
    """A constant lies outside the field of the ring, so the work must start again. No formula may catch this."""

    def __init__(self, field: NumberField) -> None:
        self.field = field


class Ring:
    """The polynomials of one run, each made once, so that what is known about it is kept with it.

    The variables are the parameters, then the generator θ of the `field` of constants, then an infinitesimal.
    """

    def __init__(self, names: Sequence[str], field: NumberField = RATIONALS) -> None:
        self.names, self.field, self.count = tuple(names), field, len(names)
        self.context = fmpq_mpoly_ctx.get(tuple(f"v{k}" for k in range(self.count + 2)), "lex")
        *self.variables, self.theta, self.infinitesimal = self.context.gens()
        self.modulus = in_variable(field.theta.coefficients, self.theta)
        self.generator = real(in_field(field, fmpq_poly([0, 1]) % field.modulus))
        self._polynomials: dict[str, Polynomial] = {}
        self._factored: dict[str, tuple[Signs, tuple[tuple[Polynomial, int], ...]]] = {}

    def constant(self, x: Number | int) -> Expanded:
        if not isinstance(x, Algebraic):
            return self.context.constant(fmpq(x.numerator, x.denominator))
        own, element = parts(x)
        field, _, theta = compositum(self.field, own)
        if field.degree > self.field.degree:
            raise LargerField(field)
        return in_variable(substitute(element, theta, field).coeffs(), self.theta)

    def factored(self, expanded: Expanded) -> tuple[Signs, tuple[tuple[Polynomial, int], ...]]:
        """The sign of the constant factor, and the other factors with their exponents."""
        key = str(expanded)
        if key not in self._factored:
            unit, factors = expanded.factor()
            known = self._polynomials
            powers = tuple((known.setdefault(str(p), Polynomial(self, p)), int(power)) for p, power in factors)
            self._factored[key] = sign_of(unit), powers
        return self._factored[key]

    def factors(self, expanded: Expanded) -> list[Polynomial]:
        return [polynomial for polynomial, _ in self.factored(expanded)[1]]

    def minimal(self, x: Real, variable: int) -> Polynomial:
        """The minimal polynomial of a number, in one of the parameters."""
        return self.factors(in_variable(x.coefficients, self.variables[variable]))[0]

    def terms(self, expanded: Expanded) -> dict[tuple[int, ...], Number]:
        """The coefficient of each monomial in the parameters, with the infinitesimal at 0."""
        elements: dict[tuple[int, ...], Any] = {}
        for (*powers, theta, order), coefficient in expanded.terms():
            if not order:
                key = tuple(map(int, powers))
                elements[key] = elements.get(key, 0) + fmpq_poly([0] * int(theta) + [coefficient])
        return {key: in_field(self.field, element % self.field.modulus) for key, element in elements.items()}


def over_some_field(names: Sequence[str], task: Callable[[Ring], Result]) -> Result:
    """Do a task in a ring over the smallest field that holds the constants which it meets."""
    field = RATIONALS
    while True:
        try:
            return task(Ring(names, field))
        except LargerField as larger:
            field = larger.field


def in_variable(coefficients: Iterable[Any], variable: Expanded) -> Expanded:
    return sum((coefficient * variable**k for k, coefficient in enumerate(coefficients)), 0 * variable)


def univariate(expanded: Expanded, variable: int) -> Any:
    """An `fmpz_poly` with the roots of a polynomial in one variable."""
    coefficients = [0] * (int(expanded.degrees()[variable]) + 1)
    for powers, coefficient in expanded.terms():
        coefficients[powers[variable]] = coefficient
    return fmpq_poly(coefficients).numer()


def coefficients_in(expanded: Expanded, variable: int) -> list[Expanded]:
    """The nonzero coefficients of the powers of one variable, from the lowest power up."""
    groups: dict[int, dict[tuple[int, ...], Any]] = {}
    for powers, coefficient in expanded.terms():
        groups.setdefault(powers[variable], {})[(*powers[:variable], 0, *powers[variable + 1 :])] = coefficient
    return [expanded.context().from_dict(groups[power]) for power in sorted(groups)]


class Polynomial:
    """An irreducible polynomial of a `Ring`. Two are equal only if they are one object."""

    def __init__(self, ring: Ring, expanded: Expanded) -> None:
        self.ring, self.expanded = ring, expanded
        self.degrees = tuple(map(int, expanded.degrees()))
        self.is_constant = not any(self.degrees[: ring.count])
        self.is_rational = not self.degrees[ring.count]

    @cached_property
    def walls(self) -> list[Polynomial]:
        """Polynomials with integer coefficients, whose zeros include those of this one."""
        if self.is_rational:
            return [self]
        return self.ring.factors(self.expanded.resultant(self.ring.modulus, self.ring.count))

    @cached_property
    def complexity(self) -> tuple[int, int, int, str]:
        """A key that puts first what is easiest to read."""
        height = sum(abs(int(c)) for c in self.expanded.coeffs())
        return int(self.expanded.total_degree()), len(self.expanded), height, str(self.expanded)

    def __repr__(self) -> str:
        return f"<Polynomial {self.expanded}>"


class Point:
    """Exact values of the parameters."""

    def __init__(self, ring: Ring, coordinates: Sequence[Real], numbers: Sequence[Number] | None = None) -> None:
        self.ring, self.coordinates = ring, tuple(coordinates)
        if numbers is not None:
            self.numbers = tuple(numbers)
        self._all = (*coordinates, ring.generator)
        self._rationals = [*(x.rational or fmpq(0) for x in self._all), fmpq(0)]
        self._irrational = [k for k, x in enumerate(self._all) if x.rational is None]
        self._signs: dict[Polynomial, Signs] = {}

    @cached_property
    def numbers(self) -> tuple[Number, ...]:
        return tuple(x.number() for x in self.coordinates)

    def value(self, expanded: Expanded) -> Number:
        """With the infinitesimal at 0."""
        if not self._irrational:
            value = expanded(*self._rationals)
            return Fraction(int(value.p), int(value.q))
        terms = self.ring.terms(expanded).items()
        products = (math.prod((x for x, k in zip(self.numbers, ks) for _ in range(k)), start=c) for ks, c in terms)
        return sum(products, Fraction(0))

    def sign(self, polynomial: Polynomial) -> Signs:
        sign = self._signs.get(polynomial)
        if sign is None:
            irrational = self._irrational and [k for k in self._irrational if polynomial.degrees[k]]
            if irrational:
                sign = self._algebraic_sign(polynomial.expanded, irrational)
            else:
                sign = sign_of(polynomial.expanded(*self._rationals))
            self._signs[polynomial] = sign
        return sign

    def failing(self, conditions: Mapping[Polynomial, Signs]) -> Polynomial | None:
        """The polynomial of the first condition that does not hold here."""
        return next((polynomial for polynomial, signs in conditions.items() if not self.sign(polynomial) & signs), None)

    def _algebraic_sign(self, expanded: Expanded, irrational: list[int]) -> Signs:
        expanded = expanded.subs({k: x.rational for k, x in enumerate(self._all) if x.rational is not None})
        least = None
        for bits in precisions():
            with ctx.workprec(bits):
                balls = [(k, self._all[k].ball(bits)) for k in irrational]
                value = sum((math.prod((x ** ks[k] for k, x in balls), start=c) for ks, c in expanded.terms()), arb(0))
                if not value.contains(0):
                    return sign_of(value)
                least = least or self._least_size(expanded, irrational)
                if abs(value) < least:
                    return ZERO
        raise AssertionError("precisions() does not end")

    def _least_size(self, expanded: Expanded, irrational: list[int]) -> Any:
        """A value that is not 0 is at least this large, by Cauchy's bound on a polynomial that has it as a root."""
        ring = self.ring
        vanishing = ring.infinitesimal - expanded
        for k in irrational:
            vanishing = in_variable(self._all[k].coefficients, ring.context.gen(k)).resultant(vanishing, k)
        sizes = [abs(c) for c in univariate(vanishing, ring.count + 1).coeffs() if c]
        return fmpq(sizes[0], sizes[0] + max(sizes))


def within(ring: Ring, box: Box) -> Conditions:
    return {
        ring.factors(variable - ring.constant(end))[0]: sign
        for variable, ends in zip(ring.variables, box)
        for end, sign in zip(ends, (POSITIVE, NEGATIVE))
    }


def point_at(ring: Ring, numbers: Sequence[Number]) -> Point:
    return Point(ring, list(map(real, numbers)), numbers)


def zeros(expanded: Expanded, variable: int) -> list[Real]:
    """The real roots of a nonzero polynomial in one variable."""
    return [] if expanded.is_constant() else roots_of(univariate(expanded, variable))
