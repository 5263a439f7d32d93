"""Irreducible polynomials in the parameters, and their exact signs at a point whose coordinates are `Real` numbers."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly

from pipeline.exact import Algebraic, Number
from pipeline.exact.algebraic import in_field, parts
from pipeline.exact.field import RATIONALS, NumberField, compositum, precisions, substitute
from pipeline.regions.reals import Real, roots_of, to_real

type Expanded = Any  # a `flint.fmpq_mpoly`, which need not be irreducible
type Box = Sequence[tuple[Fraction, Fraction]]  # an open interval for each parameter
# A set of signs is stored as a sum of these bits.
type Signs = int
NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NONZERO, ANY = NEGATIVE | POSITIVE, NEGATIVE | ZERO | POSITIVE
# A sign condition says that a polynomial has one of the given signs. `Conditions` is a conjunction of them.
type SignCondition = tuple[Polynomial, Signs]
type Conditions = dict[Polynomial, Signs]

_DEGREE_OF_A_UNIT_OF_WORK, _BITS_OF_A_UNIT_OF_WORK = 40, 64


def sign_of(x: Any) -> Signs:
    return POSITIVE if x > 0 else NEGATIVE if x < 0 else ZERO


def opposite(signs: Signs) -> Signs:
    """The signs that −p may have when p has one of these."""
    return signs & ZERO | signs >> 2 | (signs & NEGATIVE) << 2


def both(first: Conditions, second: Conditions) -> Conditions:
    """The conjunction of two sets of conditions."""
    return first | {polynomial: signs & first.get(polynomial, ANY) for polynomial, signs in second.items()}


def without(whole: Conditions, part: Conditions) -> Iterator[Conditions]:
    """The set difference `whole` − `part`, as a disjoint union of conjunctions."""
    for polynomial, signs in part.items():
        yield both(whole, {polynomial: ANY ^ signs})
        whole = both(whole, {polynomial: signs})


class LargerField(BaseException):
    """Raised when a constant lies outside the number field of the ring, so that the work restarts over `field`.

    It is no `Exception`, so that a user's formula does not catch it.
    """

    def __init__(self, field: NumberField) -> None:
        self.field = field


class OverBudget(BaseException):
    """Raised before an algebraic operation that would cost more than is left of the budget.

    It is no `Exception`, so that a user's formula does not catch it.
    """


class Ring:
    """The polynomial ring of one computation. It creates each irreducible polynomial once, and caches factorizations.

    Its variables are the parameters, then the generator θ of the number `field` of the constants, then an
    infinitesimal. `work` counts what the computation has cost, in units of one simple proof. No costly operation on
    polynomials is begun that would take it past the `budget`.
    """

    def __init__(self, names: Sequence[str], field: NumberField = RATIONALS) -> None:
        self.names, self.field, self.count = tuple(names), field, len(names)
        self.context = fmpq_mpoly_ctx.get(tuple(f"v{k}" for k in range(self.count + 2)), "lex")
        *self.variables, self.theta, self.infinitesimal = self.context.gens()
        self.modulus = in_variable(field.theta.coefficients, self.theta)
        self.generator = to_real(in_field(field, fmpq_poly([0, 1]) % field.modulus))
        self.work, self.budget = 0, math.inf
        self._polynomials: dict[str, Polynomial] = {}
        self._factored: dict[str, tuple[Signs, tuple[tuple[Polynomial, int], ...]]] = {}

    def allow(self, budget: int) -> None:
        """Allow this much work from now on."""
        self.budget = self.work + budget

    @property
    def has_budget(self) -> bool:
        return self.work < self.budget

    def charge(self, cost: int) -> None:
        """Count the cost of an operation before it is begun, or raise `OverBudget`."""
        if cost and self.work + cost > self.budget:
            raise OverBudget
        self.work += cost

    def charge_elimination(self, degree: int, height: int) -> None:
        """Charge for computing a resultant of this degree, and for finding its factors and roots.

        `height` is the size of the coefficients that go into it. Long ones cost more, and allow closer roots.
        """
        words = 1 + height.bit_length() // _BITS_OF_A_UNIT_OF_WORK
        self.charge(degree**3 * words // _DEGREE_OF_A_UNIT_OF_WORK**3)

    def constant(self, x: Number | int) -> Expanded:
        """A number as a polynomial in θ. Raises `LargerField` if it is not in the ring's field."""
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
        """The distinct irreducible factors."""
        return [polynomial for polynomial, _ in self.factored(expanded)[1]]

    def minimal_polynomial(self, x: Real, variable: int) -> Polynomial:
        """The minimal polynomial of a number, written in the parameter with this index."""
        return self.factors(in_variable(x.coefficients, self.variables[variable]))[0]

    def terms(self, expanded: Expanded) -> dict[tuple[int, ...], Number]:
        """The coefficient of each monomial in the parameters, with the infinitesimal set to 0."""
        elements: dict[tuple[int, ...], Any] = {}
        for (*powers, theta, order), coefficient in expanded.terms():
            if not order:
                key = tuple(map(int, powers))
                elements[key] = elements.get(key, 0) + fmpq_poly([0] * int(theta) + [coefficient])
        return {key: in_field(self.field, element % self.field.modulus) for key, element in elements.items()}


def over_smallest_field[Result](names: Sequence[str], task: Callable[[Ring], Result]) -> Result:
    """Run a task in a ring over the smallest number field that contains all the constants that the task uses."""
    field = RATIONALS
    while True:
        try:
            return task(Ring(names, field))
        except LargerField as larger:
            field = larger.field


def in_variable(coefficients: Iterable[Any], variable: Expanded) -> Expanded:
    """The polynomial in one variable that has these coefficients, lowest degree first."""
    return sum((coefficient * variable**k for k, coefficient in enumerate(coefficients)), 0 * variable)


def univariate(expanded: Expanded, variable: int) -> Any:
    """An `fmpz_poly` with the same roots as a polynomial that involves only the given variable."""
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
    """An irreducible polynomial of a `Ring`. The ring creates each one once, so equality is identity."""

    def __init__(self, ring: Ring, expanded: Expanded) -> None:
        self.ring, self.expanded = ring, expanded
        self.degrees = tuple(map(int, expanded.degrees()))
        self.is_constant = not any(self.degrees[: ring.count])
        self.is_rational = not self.degrees[ring.count]

    @cached_property
    def degree(self) -> int:
        """The total degree in the parameters."""
        return max(int(sum(powers[: self.ring.count])) for powers in self.expanded.monoms())

    @cached_property
    def height(self) -> int:
        """The sum of the absolute values of the coefficients."""
        return sum(abs(int(c)) for c in self.expanded.coeffs())

    @cached_property
    def walls(self) -> list[Polynomial]:
        """Irreducible polynomials over the rationals whose zeros include those of this one: the factors of its norm."""
        if self.is_rational:
            return [self]
        return self.ring.factors(self.expanded.resultant(self.ring.modulus, self.ring.count))

    @cached_property
    def complexity(self) -> tuple[int, int, int, str]:
        """A sort key that puts simple polynomials first: by degree, number of terms and size of the coefficients."""
        return int(self.expanded.total_degree()), len(self.expanded), self.height, str(self.expanded)

    def __repr__(self) -> str:
        return f"<Polynomial {self.expanded}>"


class Point:
    """A point of the parameter space. It caches the signs of the polynomials that are evaluated at it."""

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
        """The coordinates as `Number`s. A degree past the limit raises `LimitError`."""
        return tuple(x.number() for x in self.coordinates)

    def value(self, expanded: Expanded) -> Number:
        """The exact value of a polynomial here, with the infinitesimal set to 0."""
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
        """Raise the precision until the interval excludes 0, or is so small that the value must be 0."""
        expanded = expanded.subs({k: x.rational for k, x in enumerate(self._all) if x.rational is not None})
        if len(irrational) == 1:  # then the value is 0 only if the minimal polynomial is a factor
            [k] = irrational
            if fmpq_poly(univariate(expanded, k)) % fmpq_poly(list(self._all[k].coefficients)) == 0:
                return ZERO
        least = None
        for bits in precisions():
            with ctx.workprec(bits):
                balls = [(k, self._all[k].ball(bits)) for k in irrational]
                value = sum((math.prod((x ** ks[k] for k, x in balls), start=c) for ks, c in expanded.terms()), arb(0))
                if not value.contains(0):
                    return sign_of(value)
                if len(irrational) > 1:
                    least = least or self._lower_bound_if_nonzero(expanded, irrational)
                    if abs(value) < least:
                        return ZERO
        raise AssertionError("precisions() does not end")

    def _lower_bound_if_nonzero(self, expanded: Expanded, irrational: list[int]) -> Any:
        """A lower bound on the absolute value if that is not 0: Cauchy's bound for a polynomial with it as a root."""
        ring, minimal = self.ring, [self._all[k].coefficients for k in irrational]
        ring.charge_elimination(math.prod(len(p) - 1 for p in minimal), max(abs(c) for p in minimal for c in p))
        vanishing = ring.infinitesimal - expanded
        for k in irrational:
            vanishing = in_variable(self._all[k].coefficients, ring.context.gen(k)).resultant(vanishing, k)
        sizes = [abs(c) for c in univariate(vanishing, ring.count + 1).coeffs() if c]
        return fmpq(sizes[0], sizes[0] + max(sizes))


def within(ring: Ring, box: Box) -> Conditions:
    """The conditions that describe an open box."""
    return {
        ring.factors(variable - ring.constant(end))[0]: sign
        for variable, ends in zip(ring.variables, box)
        for end, sign in zip(ends, (POSITIVE, NEGATIVE))
    }


def point_at(ring: Ring, numbers: Sequence[Number]) -> Point:
    """The point with these coordinates."""
    return Point(ring, list(map(to_real, numbers)), numbers)


def zeros(expanded: Expanded, variable: int) -> list[Real]:
    """The real roots of a nonzero polynomial in one variable."""
    return [] if expanded.is_constant() else roots_of(univariate(expanded, variable))
