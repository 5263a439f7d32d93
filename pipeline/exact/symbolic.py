"""Conversion of numbers and functions to and from SymPy.

Importing SymPy is slow, so other modules import this one inside the functions that need it.

A piecewise linear function on [0, 1] converts to a `Piecewise`. In the other direction, `pieces_of` finds the
breakpoints and the pieces of any expression that is piecewise linear.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import sympy
from flint import arb, fmpq, fmpz_poly

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.exact.algebraic import Algebraic, Number, parts, polynomial_root, power
from pipeline.exact.field import isolate
from pipeline.exact.floats import from_float
from pipeline.exact.parser import parse_number, parse_saved_number
from pipeline.exact.printing import brief, powers_in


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


_ZERO, _ONE = Fraction(0), Fraction(1)


def cases(xs: Sequence[Number], triples: Sequence[Sequence[Number]], x: Any) -> Any:
    """The `Piecewise` in x that has these (value, right limit, left limit) at the breakpoints `xs`.

    A breakpoint is included in an adjacent piece if its value lies on that piece, and otherwise has its own case.
    """
    found, starts_closed = [], triples[0][0] == triples[0][1]
    if not starts_closed:
        found.append((to_sympy(triples[0][0]), sympy.Eq(x, 0, evaluate=False)))
    for (a, b), (first, last) in zip(pairwise(xs), pairwise(triples)):
        slope, ends_closed = (last[-1] - first[1]) / (b - a), last[-1] == last[0]
        low = (sympy.Ge if starts_closed else sympy.Gt)(x, to_sympy(a), evaluate=False)
        high = (sympy.Le if ends_closed else sympy.Lt)(x, to_sympy(b), evaluate=False)
        found.append((to_sympy(slope) * x + to_sympy(first[1] - slope * a), sympy.And(low, high)))
        starts_closed = not ends_closed and b != 1 and last[0] == last[1]
        if not (ends_closed or starts_closed):
            found.append((to_sympy(last[0]), sympy.Eq(x, to_sympy(b), evaluate=False)))
    return sympy.Piecewise(*found, evaluate=False)


def point_cases(xs: Sequence[Number], values: Sequence[Number], x: Any) -> Any:
    """The `Piecewise` in x that has these values at the points `xs`, and is undefined elsewhere."""
    pairs = ((to_sympy(v), sympy.Eq(x, to_sympy(point), evaluate=False)) for point, v in zip(xs, values))
    return sympy.Piecewise(*pairs, evaluate=False)


def variable(x: Any, expression: Any = None) -> Any:
    """The symbol to use: x itself, or the symbol named x. For None, the expression's only symbol, or a new "x"."""
    free: set[Any] = getattr(expression, "free_symbols", set())
    if x is None:
        return next(iter(free)) if len(free) == 1 else sympy.Symbol("x")
    if isinstance(x, str):
        return next((symbol for symbol in free if symbol.name == x), sympy.Symbol(x))
    if not isinstance(x, sympy.Symbol):
        raise InputError(f"the variable must be a SymPy symbol, and not {excerpt(x)}")
    return x


class Line(NamedTuple):
    """The affine function slope · x + intercept."""

    slope: Number
    intercept: Number

    def at(self, x: Number) -> Number:
        return self.slope * x + self.intercept

    def __sub__(self, other: Line) -> Line:
        return Line(self.slope - other.slope, self.intercept - other.intercept)


class _Undefined(Exception):
    """No case of a `Piecewise` applies."""


class _Linearization:
    """Evaluates an expression to the `Line` that it equals near one point.

    Each comparison on the way adds to `crossings` the point at which its outcome would change. The line is valid up to
    the nearest of those points.
    """

    def __init__(self, x: Any, point: Number, constants: dict[Any, Number]) -> None:
        self.x, self.point, self.constants = x, point, constants
        self.crossings: set[Number] = set()

    def sign(self, line: Line) -> int:
        if line.slope:
            self.crossings.add(-line.intercept / line.slope)
        value = line.at(self.point)
        return (value > 0) - (value < 0)

    def floor(self, line: Line) -> Line:
        whole = Fraction(math.floor(line.at(self.point)))
        for bound in (whole, whole + 1):
            self.sign(line - Line(_ZERO, bound))
        return Line(_ZERO, whole)

    def line(self, e: Any) -> Line:
        if e is sympy.nan:
            raise _Undefined
        if e == self.x:
            return Line(_ONE, _ZERO)
        if e in self.constants or not (e.has(self.x) or isinstance(e, sympy.Piecewise)):
            return Line(
                _ZERO, self.constants[e] if e in self.constants else self.constants.setdefault(e, from_sympy(e))
            )
        if isinstance(e, sympy.Piecewise):
            return self.line(next((value for value, condition in e.args if self.holds(condition)), sympy.nan))
        parts = list(map(self.line, e.args))
        if e.is_Add:
            return Line(sum((p.slope for p in parts), _ZERO), sum((p.intercept for p in parts), _ZERO))
        moving = [part for part in parts if part.slope]
        if e.is_Mul and len(moving) <= 1:
            factor = math.prod((part.intercept for part in parts if not part.slope), start=_ONE)
            return _scaled(moving[0] if moving else Line(_ZERO, _ONE), factor)
        if e.is_Pow and not moving:
            return Line(_ZERO, from_sympy(to_sympy(parts[0].intercept) ** to_sympy(parts[1].intercept)))
        return self._function(e, parts)

    def _function(self, e: Any, parts: list[Line]) -> Line:
        first = parts[0]
        if isinstance(e, (sympy.Min, sympy.Max)):
            for other in parts[1:]:
                first = other if self.sign(other - first) == (1 if isinstance(e, sympy.Max) else -1) else first
            return first
        if isinstance(e, sympy.Abs):
            return _scaled(first, Fraction(self.sign(first)))
        if isinstance(e, sympy.sign):
            return Line(_ZERO, Fraction(self.sign(first)))
        if isinstance(e, sympy.Heaviside):
            return (parts[1], Line(_ZERO, _ONE), Line(_ZERO, _ZERO))[self.sign(first)]
        if isinstance(e, sympy.floor):
            return self.floor(first)
        if isinstance(e, sympy.ceiling):
            return _scaled(self.floor(_scaled(first, -_ONE)), -_ONE)
        if isinstance(e, sympy.frac):
            return first - self.floor(first)
        if isinstance(e, sympy.Mod) and not parts[1].slope and (modulus := parts[1].intercept):
            return first - _scaled(self.floor(_scaled(first, 1 / modulus)), modulus)
        raise InputError(f"{excerpt(e)} is not piecewise linear in {self.x}")

    def holds(self, condition: Any) -> bool:
        if condition in (sympy.true, sympy.false):
            return bool(condition)
        if isinstance(condition, sympy.Rel):
            return bool(condition.func(self.sign(self.line(condition.lhs) - self.line(condition.rhs)), 0))
        if isinstance(condition, sympy.logic.boolalg.BooleanFunction):
            return bool(condition.func(*map(self.holds, condition.args)))
        raise InputError(f"cannot read the condition {excerpt(condition)}; write it with <, ≤, Eq, & and |")


def _scaled(line: Line, factor: Number) -> Line:
    return Line(line.slope * factor, line.intercept * factor)


def pieces_of(expression: Any, x: Any) -> tuple[list[Number], list[Number | None], list[Line | None]]:
    """The breakpoints of an expression on [0, 1], its value at each, and its line on each piece.

    A value or a line is None where the expression is undefined.
    """
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"expected a SymPy expression, and not {excerpt(expression)}; text is never evaluated")
    if others := expression.free_symbols - {x}:
        raise InputError(f"the expression depends on {', '.join(sorted(map(str, others)))}; only {x} may be free")
    constants: dict[Any, Number] = {}

    def near(point: Number) -> tuple[Line | None, set[Number]]:
        local = _Linearization(x, point, constants)
        try:
            return local.line(expression), local.crossings
        except _Undefined:
            return None, local.crossings
        except ZeroDivisionError:
            raise InputError(f"the expression divides by zero at {brief(point)}") from None

    xs: list[Number] = [_ZERO]
    lines, ends = [], [_ONE]
    while ends:  # split the next interval until no comparison changes its outcome within it
        line, crossings = near((xs[-1] + ends[-1]) / 2)
        if inner := [crossing for crossing in crossings if xs[-1] < crossing < ends[-1]]:
            ends += sorted(inner, reverse=True)  # type: ignore[arg-type]
            limits.require_few_breakpoints(len(xs) + len(ends))
        else:
            xs.append(ends.pop())
            lines.append(line)
    return xs, [line and line.at(point) for point in xs for line in [near(point)[0]]], lines
