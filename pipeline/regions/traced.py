"""Traced numbers: rational functions of the parameters that record the outcome of each comparison.

A `Trace` decides every comparison at its test point, and records sign conditions that force the same outcome. So a
computation on its numbers takes the same branches at every real point where its `conditions` hold. The proof of a cell
rests on this alone. Any operation that would reveal something about a number without recording a condition must
therefore raise `Untraceable`.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from pipeline import limits
from pipeline.exact import Algebraic, Indeterminate, Number, to_number
from pipeline.regions.expressions import quotient_text
from pipeline.regions.polynomials import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Conditions,
    Expanded,
    Point,
    Polynomial,
    Ring,
    Signs,
    coefficients_in,
    opposite,
    sign_of,
)

# The sign of the constant factor of a polynomial, and its irreducible factors with their exponents.
type _Factored = tuple[Signs, tuple[tuple[Polynomial, int], ...]]
_TERMS_PER_UNIT_OF_WORK = 500


class Untraceable(BaseException):
    """Raised for an operation on a parameter whose outcome no sign condition can describe.

    It is no `Exception`, so that a user's formula does not catch it.
    """


class Formula:
    """A quotient of polynomials in lowest terms. `results` caches its arithmetic with other formulas."""

    def __init__(self, ring: Ring, numerator: Expanded, denominator: Expanded) -> None:
        self.ring, self.numerator, self.denominator = ring, numerator, denominator
        self.results: dict[tuple[str, Formula], Formula] = {}

    @cached_property
    def orders(self) -> tuple[list[_Factored], list[_Factored]]:
        """For the numerator and the denominator, the factored coefficients of the infinitesimal's rising powers."""
        ring, last = self.ring, self.ring.count + 1
        above, below = (
            list(map(ring.factored, coefficients_in(part, last) if part.degrees()[last] > 0 else [part]))
            for part in (self.numerator, self.denominator)
        )
        return above, below

    @cached_property
    def is_constant(self) -> bool:
        degrees = (part.degrees() for part in (self.numerator, self.denominator))
        return all(degree <= 0 for *parameters, _, order in degrees for degree in (*parameters, order))


class Formulas:
    """Creates each `Formula` of a computation once, since different test points repeat nearly the same arithmetic."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self._one = ring, ring.constant(1)
        self._made: dict[tuple[str, str], Formula] = {}
        self._constants: dict[Number | int, Formula] = {}

    def quotient(self, numerator: Expanded, denominator: Expanded = None) -> Formula:
        """The formula numerator/denominator, reduced to lowest terms."""
        denominator = self._one if denominator is None else denominator
        if self.ring.field.degree > 1:
            numerator, denominator = numerator % self.ring.modulus, denominator % self.ring.modulus
        if not denominator.is_one():
            common = numerator.gcd(denominator) * denominator.leading_coefficient()
            numerator, denominator = numerator / common, denominator / common
        degree = max(numerator.total_degree(), denominator.total_degree())
        limits.require_at_most(int(degree), limits.FORMULA_DEGREE, "the degree of a formula")
        terms = max(len(numerator), len(denominator))
        limits.require_at_most(terms, limits.FORMULA_TERMS, "the terms of a formula")
        key = str(numerator), str(denominator)
        if key not in self._made:
            if max(map(len, key)) > limits.SAVED_DIGITS:  # few terms can be costly too, if their coefficients are long
                bits = max(sum(c.height_bits() for c in part.coeffs()) for part in (numerator, denominator))
                limits.require_at_most(int(bits * math.log10(2)), limits.SAVED_DIGITS, "the digits of a formula")
            self.ring.charge(terms // _TERMS_PER_UNIT_OF_WORK)
            self._made[key] = Formula(self.ring, numerator, denominator)
        return self._made[key]

    def constant(self, x: Number | int) -> Formula:
        formula = self._constants.get(x)
        if formula is None:
            formula = self._constants[x] = self.quotient(self.ring.constant(x))
        return formula

    def combined(self, first: Formula, operator: str, second: Formula) -> Formula:
        """The result of one of the operators + - * /, which is also cached in `first.results`."""
        a, b, c, d = first.numerator, first.denominator, second.numerator, second.denominator
        if operator in "*/" or b != d:
            for left, right in {"*": ((a, c), (b, d)), "/": ((a, d), (b, c))}.get(operator, ((a, d), (b, c), (b, d))):
                _require_few_terms(len(left) * len(right), left, right)
        if operator in "+-":
            c = c if operator == "+" else -c
            result = self.quotient(a + c, b) if b == d else self.quotient(a * d + b * c, b * d)
        else:
            result = self.quotient(a * c, b * d) if operator == "*" else self.quotient(a * d, b * c)
        first.results[operator, second] = result
        return result


def _require_few_terms(bound: int, *factors: Expanded) -> None:
    """Refuse a product before it is expanded, if both this bound and its degrees allow it too many terms."""
    if bound > limits.FORMULA_TERMS:
        degrees = [sum(map(int, column)) for column in zip(*(factor.degrees() for factor in factors))]
        count, total = sum(map(bool, degrees)), sum(int(factor.total_degree()) for factor in factors)
        most = min(bound, math.prod(degree + 1 for degree in degrees), math.comb(total + count, count))
        limits.require_at_most(most, limits.FORMULA_TERMS, "the terms of a formula")


class Trace:
    """One computation at a test point, and the `conditions` under which it takes the same branches.

    A set or a dictionary treats numbers with different hashes as different without comparing them, so no condition is
    recorded. That is allowed only in a `hashable` trace. It is sound for the checker, which uses sets only to avoid
    checking the same thing twice.
    """

    def __init__(self, formulas: Formulas, point: Point, hashable: bool = False) -> None:
        self.formulas, self.point, self.hashable = formulas, point, hashable
        self.conditions: Conditions = {}
        self.decided: dict[tuple[Formula, Signs], bool] = {}
        self._numbers: dict[Formula, Traced] = {}

    def number(self, formula: Formula) -> Traced:
        """The traced number of a formula."""
        number = self._numbers.get(formula)
        if number is None:
            number = self._numbers[formula] = Traced(formula, self)
        return number

    def parameters(self) -> list[Traced]:
        """The parameters themselves, as traced numbers."""
        return [self.number(self.formulas.quotient(variable)) for variable in self.formulas.ring.variables]

    def infinitesimal(self) -> Traced:
        """A positive number so small that no comparison would change if it were smaller."""
        return self.number(self.formulas.quotient(self.formulas.ring.infinitesimal))

    def adopt(self, x: Traced | Number | int) -> Traced:
        """A constant, or a number of another trace, as a number of this one. Its denominator is recorded as nonzero."""
        if not isinstance(x, Traced):
            return self.number(self.formulas.constant(x))
        if x.trace is not self and not x.formula.denominator.is_one():
            self.decide(self.formulas.quotient(x.formula.denominator), NONZERO)
        return self.number(x.formula)

    def decide(self, formula: Formula, signs: Signs) -> bool:
        """Whether a formula has one of these signs at the test point. Records conditions that force that answer."""
        holds = self.decided.get((formula, signs))
        if holds is None:
            above, below = formula.orders
            if len(above) == len(below) == 1:
                (unit, factors), (other, divisors) = above[0], below[0]
                quotient = (unit if other == POSITIVE else opposite(unit), factors + divisors)
                holds = bool(self._sign(quotient) & signs)
                self._record_product(quotient, signs if holds else ANY ^ signs)
            else:
                sign = self._leading_sign(above)
                holds = bool((sign if self._leading_sign(below) == POSITIVE else opposite(sign)) & signs)
            self.decided[formula, signs] = holds
        return holds

    def _sign(self, product: _Factored) -> Signs:
        sign, factors = product
        for polynomial, power in factors:
            own = self.point.sign(polynomial)
            if own == ZERO:
                return ZERO
            if own == NEGATIVE and power % 2:
                sign = opposite(sign)
        return sign

    def _leading_sign(self, orders: list[_Factored]) -> Signs:
        """The sign of a polynomial in the infinitesimal, which is that of its first nonzero coefficient."""
        for coefficient in orders:
            sign = self._sign(coefficient)
            self._record_product(coefficient, sign)
            if sign != ZERO:
                break
        return sign

    def _record_product(self, product: _Factored, signs: Signs) -> None:
        """Record conditions on the factors, as weak as possible, that keep the sign of their product among `signs`.

        The factors of a denominator are included. It was recorded as nonzero when the division was made.
        """
        unit, factors = product
        vanishing = [(p, power) for p, power in factors if self.point.sign(p) == ZERO]
        if vanishing and (signs == ZERO or len(vanishing) > 1 or vanishing[0][1] % 2 == 0):
            self._record(vanishing[0][0], ZERO)
            return
        for polynomial, power in factors:
            own = self.point.sign(polynomial)
            if own == ZERO:
                rest = self._sign((unit, tuple(factor for factor in factors if factor[0] is not polynomial)))
                self._record(polynomial, signs if rest == POSITIVE else opposite(signs))
            else:
                self._record(polynomial, (own if power % 2 and signs != NONZERO else NONZERO) | signs & ZERO)

    def _record(self, polynomial: Polynomial, signs: Signs) -> None:
        if signs != ANY and not polynomial.is_constant:
            self.conditions[polynomial] = self.conditions.get(polynomial, ANY) & signs


def _arithmetic(operator: str, reflected: bool = False) -> Callable[[Traced, Any], Traced]:
    """The method of `Traced` for an arithmetic operator."""

    def method(self: Traced, other: Any) -> Traced:
        trace, first = self.trace, self.formula
        second = other.formula if type(other) is Traced and other.trace is trace else self.operand_formula(other)
        if second is None:
            return NotImplemented  # type: ignore[no-any-return]
        if reflected:
            first, second = second, first
        if operator == "/" and not trace.decide(second, NONZERO):
            raise ZeroDivisionError("division by zero")
        return trace.number(first.results.get((operator, second)) or trace.formulas.combined(first, operator, second))

    return method


def _comparison(signs: Signs) -> Callable[[Traced, Any], bool]:
    """The method of `Traced` that tests whether self − other has one of these signs."""

    def method(self: Traced, other: Any) -> bool:
        trace, first = self.trace, self.formula
        if type(other) is float:
            if not math.isfinite(other):
                return signs == NONZERO if math.isnan(other) else bool(signs & sign_of(-other))
            if to_number(other) != Fraction(other):  # such as 1/3, where a fraction was meant
                raise Untraceable(f"it compares a parameter with the float {other}; use Fraction")
            other = Fraction(other)
        second = other.formula if type(other) is Traced and other.trace is trace else self.operand_formula(other)
        if second is None:
            return NotImplemented  # type: ignore[no-any-return]
        return trace.decide(first.results.get(("-", second)) or trace.formulas.combined(first, "-", second), signs)

    return method


def _untraceable(what: str) -> Callable[..., NoReturn]:
    """A method of `Traced` that raises `Untraceable` with this message."""

    def method(*_: object) -> NoReturn:
        raise Untraceable(what)

    return method


class Traced(Indeterminate):
    """A `formula` in the parameters, which behaves as its value at the test point of its `trace`."""

    def __init__(self, formula: Formula, trace: Trace) -> None:
        self.formula, self.trace = formula, trace

    def operand_formula(self, other: object) -> Formula | None:
        """The formula of the other operand, or None if that must handle the operation, as a scaled function does."""
        if isinstance(other, (int, Fraction, Algebraic)):
            return self.trace.formulas.constant(other)
        if isinstance(other, Traced):
            raise Untraceable("it keeps a parameter from an earlier call")
        if hasattr(other, "__float__"):
            raise Untraceable(f"it mixes a parameter with a {type(other).__name__}; use int and Fraction")
        return None

    @cached_property
    def value(self) -> Number:
        """The value at the test point. Reading it records nothing, so it may guide a guess but never a proof."""
        point = self.trace.point
        return point.value(self.formula.numerator) / point.value(self.formula.denominator)

    __add__ = __radd__ = _arithmetic("+")
    __mul__ = __rmul__ = _arithmetic("*")
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", reflected=True)
    _divide, __rtruediv__ = _arithmetic("/"), _arithmetic("/", reflected=True)
    __lt__, __le__ = _comparison(NEGATIVE), _comparison(NEGATIVE | ZERO)
    __gt__, __ge__ = _comparison(POSITIVE), _comparison(POSITIVE | ZERO)
    __eq__, __ne__ = _comparison(ZERO), _comparison(NONZERO)

    def __truediv__(self, other: Any) -> Any:
        """A constant ratio is returned as a plain number, so that the checker can test whether it is rational."""
        ratio = self._divide(other)
        return ratio.value if ratio is not NotImplemented and ratio.formula.is_constant else ratio

    def __bool__(self) -> bool:
        return self.trace.decide(self.formula, NONZERO)

    def __hash__(self) -> int:
        if not self.trace.hashable:
            raise Untraceable("it puts a parameter in a set or a dictionary; use a list")
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.value) if self.trace.point.value(self.formula.denominator) else 0

    def __neg__(self) -> Traced:
        return self * -1

    def __pos__(self) -> Traced:
        return self

    def __abs__(self) -> Traced:
        return self if self >= 0 else -self

    def __pow__(self, exponent: Any) -> Traced:
        if not isinstance(exponent, (int, Fraction)) or exponent % 1:
            raise Untraceable("it takes a root of a parameter")
        limits.require_at_most(abs(int(exponent)), limits.FORMULA_DEGREE, "the degree of a formula")
        k = abs(int(exponent))
        for part in (self.formula.numerator, self.formula.denominator):
            _require_few_terms(math.comb(max(len(part), 1) + k - 1, k), *[part] * k)
        power = math.prod([self] * k, start=self.trace.adopt(1))
        return power if exponent >= 0 else 1 / power

    def __floor__(self) -> int:
        return self._floor

    @cached_property
    def _floor(self) -> int:
        whole = math.floor(self.value)
        whole -= self < whole  # the number may lie below its value by an infinitesimal
        if not whole <= self < whole + 1:
            raise AssertionError("a floor disagrees with the signs at the test point")
        return whole

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __floordiv__(self, other: Any) -> int:
        return self._floor if type(other) is int and other == 1 else math.floor(self._divide(other))

    def __rfloordiv__(self, other: Any) -> int:
        return math.floor(self.__rtruediv__(other))

    def __mod__(self, other: Any) -> Traced:
        whole = self // other
        return self - whole * other if whole else self

    def __rmod__(self, other: Any) -> Traced:
        return other - (other // self) * self  # type: ignore[no-any-return]

    def __divmod__(self, other: Any) -> tuple[int, Traced]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[int, Traced]:
        return other // self, other % self

    __round__ = _untraceable("it rounds a parameter; use math.floor")
    __rpow__ = _untraceable("it has a parameter in an exponent")
    _sympy_ = _untraceable("it hands a parameter to SymPy")
    numerator = denominator = property(_untraceable("it takes the numerator or the denominator of a parameter"))

    def __repr__(self) -> str:
        return quotient_text(self.formula.ring, self.formula.numerator, self.formula.denominator)
