"""Numbers that are rational functions of the parameters, and note what each comparison assumed.

A `Trace` decides every comparison at its test point. Whatever ran on its numbers runs the same way at each
real point where its `conditions` hold. That is the whole proof of a cell, so nothing may learn about a number
in any other way: what would, raises `Untraceable`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from pipeline import limits
from pipeline.exact import Algebraic, Indeterminate, Number, to_number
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
from pipeline.regions.spelling import quotient_text

_Factored = tuple[Signs, tuple[tuple[Polynomial, int], ...]]


class Untraceable(BaseException):
    """A formula asked of a parameter what no polynomial condition can answer. No formula may catch this."""


class Formula:
    """A quotient of polynomials in lowest terms. Each is made once, and remembers what it gave with others."""

    def __init__(self, ring: Ring, numerator: Expanded, denominator: Expanded) -> None:
        self.ring, self.numerator, self.denominator = ring, numerator, denominator
        self.results: dict[tuple[str, Formula], Formula] = {}

    @cached_property
    def orders(self) -> tuple[list[_Factored], list[_Factored]]:
        """For the numerator and the denominator, the coefficient of each power of the infinitesimal."""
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
    """The rational functions of one run. Its test points repeat nearly the same arithmetic."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self._one = ring, ring.constant(1)
        self._made: dict[tuple[str, str], Formula] = {}
        self._constants: dict[Number | int, Formula] = {}

    def quotient(self, numerator: Expanded, denominator: Expanded = None) -> Formula:
        denominator = self._one if denominator is None else denominator
        if self.ring.field.degree > 1:
            numerator, denominator = numerator % self.ring.modulus, denominator % self.ring.modulus
        if not denominator.is_one():
            common = numerator.gcd(denominator) * denominator.leading_coefficient()
            numerator, denominator = numerator / common, denominator / common
        degree = max(numerator.total_degree(), denominator.total_degree())
        limits.require_at_most(int(degree), limits.FORMULA_DEGREE, "the degree of a formula")
        key = str(numerator), str(denominator)
        if key not in self._made:
            self._made[key] = Formula(self.ring, numerator, denominator)
        return self._made[key]

    def constant(self, x: Number | int) -> Formula:
        formula = self._constants.get(x)
        if formula is None:
            formula = self._constants[x] = self.quotient(self.ring.constant(x))
        return formula

    def combined(self, first: Formula, operator: str, second: Formula) -> Formula:
        a, b, c, d = first.numerator, first.denominator, second.numerator, second.denominator
        if operator in "+-":
            c = c if operator == "+" else -c
            result = self.quotient(a + c, b) if b == d else self.quotient(a * d + b * c, b * d)
        else:
            result = self.quotient(a * c, b * d) if operator == "*" else self.quotient(a * d, b * c)
        first.results[operator, second] = result
        return result


class Trace:
    """One run at a test point, and the `conditions` under which it goes the same way.

    A set takes two numbers for different without comparing them, and so without a note. Only a `hashable` trace
    allows that. It is for the checker, whose sets merely spare it from checking one thing twice.
    """

    def __init__(self, formulas: Formulas, point: Point, hashable: bool = False) -> None:
        self.formulas, self.point, self.hashable = formulas, point, hashable
        self.conditions: Conditions = {}
        self.decided: dict[tuple[Formula, Signs], bool] = {}
        self._numbers: dict[Formula, Traced] = {}

    def number(self, formula: Formula) -> Traced:
        number = self._numbers.get(formula)
        if number is None:
            number = self._numbers[formula] = Traced(formula, self)
        return number

    def parameters(self) -> list[Traced]:
        return [self.number(self.formulas.quotient(variable)) for variable in self.formulas.ring.variables]

    def infinitesimal(self) -> Traced:
        """A positive number so small that no comparison would change if it were smaller."""
        return self.number(self.formulas.quotient(self.formulas.ring.infinitesimal))

    def adopt(self, x: Traced | Number | int) -> Traced:
        """A constant, or the formula of another trace, which must then be defined wherever this one holds."""
        if not isinstance(x, Traced):
            return self.number(self.formulas.constant(x))
        if x.trace is not self and not x.formula.denominator.is_one():
            self.decide(self.formulas.quotient(x.formula.denominator), NONZERO)
        return self.number(x.formula)

    def decide(self, formula: Formula, signs: Signs) -> bool:
        """Whether a formula has one of these signs, here and wherever the conditions will hold."""
        holds = self.decided.get((formula, signs))
        if holds is None:
            above, below = formula.orders
            if len(above) == len(below) == 1:
                (unit, factors), (other, divisors) = above[0], below[0]
                quotient = (unit if other == POSITIVE else opposite(unit), factors + divisors)
                holds = bool(self._sign(quotient) & signs)
                self._keep(quotient, signs if holds else ANY ^ signs)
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
        for coefficient in orders:
            sign = self._sign(coefficient)
            self._keep(coefficient, sign)
            if sign != ZERO:
                break
        return sign

    def _keep(self, product: _Factored, signs: Signs) -> None:
        """Note as little about the factors as keeps their product within the signs.

        Those of a denominator are among them. It was noted as nonzero when it came to be.
        """
        unit, factors = product
        vanishing = [(p, power) for p, power in factors if self.point.sign(p) == ZERO]
        if vanishing and (signs == ZERO or len(vanishing) > 1 or vanishing[0][1] % 2 == 0):
            self._note(vanishing[0][0], ZERO)
            return
        for polynomial, power in factors:
            own = self.point.sign(polynomial)
            if own == ZERO:
                rest = self._sign((unit, tuple(factor for factor in factors if factor[0] is not polynomial)))
                self._note(polynomial, signs if rest == POSITIVE else opposite(signs))
            else:
                self._note(polynomial, (own if power % 2 and signs != NONZERO else NONZERO) | signs & ZERO)

    def _note(self, polynomial: Polynomial, signs: Signs) -> None:
        if signs != ANY and not polynomial.is_constant:
            self.conditions[polynomial] = self.conditions.get(polynomial, ANY) & signs


def _arithmetic(operator: str, reflected: bool = False) -> Callable[[Traced, Any], Traced]:
    def method(self: Traced, other: Any) -> Traced:
        trace, first = self.trace, self.formula
        second = other.formula if type(other) is Traced and other.trace is trace else self.beside(other)
        if second is None:
            return NotImplemented  # type: ignore[no-any-return]
        if reflected:
            first, second = second, first
        if operator == "/" and not trace.decide(second, NONZERO):
            raise ZeroDivisionError("division by zero")
        return trace.number(first.results.get((operator, second)) or trace.formulas.combined(first, operator, second))

    return method


def _comparison(signs: Signs) -> Callable[[Traced, Any], bool]:
    def method(self: Traced, other: Any) -> bool:
        trace, first = self.trace, self.formula
        if type(other) is float:
            if not math.isfinite(other):
                return signs == NONZERO if math.isnan(other) else bool(signs & sign_of(-other))
            if to_number(other) != Fraction(other):  # as 1/3, which is not what its author meant
                raise Untraceable(f"it compares a parameter with the float {other}; use Fraction")
            other = Fraction(other)
        second = other.formula if type(other) is Traced and other.trace is trace else self.beside(other)
        if second is None:
            return NotImplemented  # type: ignore[no-any-return]
        return trace.decide(first.results.get(("-", second)) or trace.formulas.combined(first, "-", second), signs)

    return method


def _refusal(what: str) -> Callable[..., NoReturn]:
    def method(*_: object) -> NoReturn:
        raise Untraceable(what)

    return method


class Traced(Indeterminate):
    """A `formula` in the parameters, which behaves as its value at the test point of its `trace`."""

    def __init__(self, formula: Formula, trace: Trace) -> None:
        self.formula, self.trace = formula, trace

    def beside(self, other: object) -> Formula | None:
        """The formula of another operand. None leaves the operation to it, as to a function that is scaled."""
        if isinstance(other, (int, Fraction, Algebraic)):
            return self.trace.formulas.constant(other)
        if isinstance(other, Traced):
            raise Untraceable("it keeps a parameter from an earlier call")
        if hasattr(other, "__float__"):
            raise Untraceable(f"it mixes a parameter with a {type(other).__name__}; use int and Fraction")
        return None

    @cached_property
    def value(self) -> Number:
        """For choosing among arguments. A proof must not look at it."""
        point = self.trace.point
        return point.value(self.formula.numerator) / point.value(self.formula.denominator)

    __add__ = __radd__ = _arithmetic("+")
    __mul__ = __rmul__ = _arithmetic("*")
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", reflected=True)
    _over, __rtruediv__ = _arithmetic("/"), _arithmetic("/", reflected=True)
    __lt__, __le__ = _comparison(NEGATIVE), _comparison(NEGATIVE | ZERO)
    __gt__, __ge__ = _comparison(POSITIVE), _comparison(POSITIVE | ZERO)
    __eq__, __ne__ = _comparison(ZERO), _comparison(NONZERO)

    def __truediv__(self, other: Any) -> Any:
        """A ratio that is the same everywhere is a plain number, so the checker can see whether it is rational."""
        ratio = self._over(other)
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
        power = math.prod([self] * abs(int(exponent)), start=self.trace.adopt(1))
        return power if exponent >= 0 else 1 / power

    def __floor__(self) -> int:
        return self._floor

    @cached_property
    def _floor(self) -> int:
        whole = math.floor(self.value)
        whole -= self < whole  # by an infinitesimal
        if not whole <= self < whole + 1:
            raise AssertionError("a floor disagrees with the signs at the test point")
        return whole

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __floordiv__(self, other: Any) -> int:
        return self._floor if type(other) is int and other == 1 else math.floor(self._over(other))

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

    __round__ = _refusal("it rounds a parameter; use math.floor")
    __rpow__ = _refusal("it has a parameter in an exponent")
    _sympy_ = _refusal("it hands a parameter to SymPy")
    numerator = denominator = property(_refusal("it takes a root of a parameter, or its numerator or denominator"))

    def __repr__(self) -> str:
        return quotient_text(self.formula.ring, self.formula.numerator, self.formula.denominator)
