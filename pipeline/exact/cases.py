"""A piecewise linear function on [0, 1] converts to a `Piecewise`. In the other direction, `pieces_of` finds the
breakpoints and the pieces of any expression that is piecewise linear.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.exact.algebraic import Number
from pipeline.exact.spelling import brief
from pipeline.exact.symbolic import from_sympy, to_sympy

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

    def __sub__(self, other: "Line") -> "Line":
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
