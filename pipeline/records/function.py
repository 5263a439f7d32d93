"""Periodic functions: piecewise linear on the real line, or discrete on a finite group."""

from __future__ import annotations

import math
import operator
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any, Self, TypeAlias, TypeVar, cast, overload

import numpy as np

from pipeline import limits as size_limits
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike, brief, rounding_advice, show, to_list, to_number, to_numbers
from pipeline.records import bulk
from pipeline.records.base import Record, listing, optional, plot_view, required, sequence
from pipeline.records.cells import Array
from pipeline.records.pclass import assemble, edited_fields, fields_of

# The value, the right limit and the left limit, so that the side 0, 1 or -1 is the index.
Triple: TypeAlias = tuple[Number, Number, Number]


def jumps(triple: Triple) -> bool:
    return triple.count(triple[0]) < 3


class NumberList(list[Any]):
    """A plain list that prints 4/5 where Python would print Fraction(4, 5)."""

    def __repr__(self) -> str:
        return f"[{', '.join(map(show, self))}]"


class LinearFunction(Record):
    """x ↦ slope · x + intercept."""

    slope: Number = required()
    intercept: Number = required()

    def __call__(self, x: NumberLike) -> Number:
        return self.slope * to_number(x) + self.intercept

    def __repr__(self) -> str:
        slope = brief(self.slope)
        terms = [f"({slope})*x" if " " in slope else f"{slope}*x"] * (self.slope != 0)
        terms += [brief(self.intercept)] * (self.intercept != 0 or not terms)
        return f"<LinearFunction {' + '.join(terms).replace('+ -', '- ')}>"


class _Tabulated(Record):
    """What all kinds of function share. A declared `f` and the `name` take no part in equality."""

    name: str | None = optional()

    def _key(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def _combined(self, other: Self, operation: Callable[[Number, Number], Number]) -> Self:
        raise NotImplementedError

    def _at(self, x: NumberLike) -> Number:
        raise NotImplementedError

    def _table(self) -> tuple[Sequence[Number], Sequence[Triple], Sequence[Number] | None]:
        """The points, the limits there, and the slopes between them, if there are any."""
        raise NotImplementedError

    @overload
    def __call__(self, x: Array) -> Array: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, x: object) -> Number: ...
    def __call__(self, x: NumberLike) -> Any:
        """The exact value at a number; or, at a NumPy array, an array of floats."""
        if not isinstance(x, np.ndarray):
            return self._at(x)
        with np.errstate(invalid="ignore"):
            given, error = bulk.as_floats(x)
            return bulk.evaluated(*self._table(), given, self._periods(given, error), error)

    def _periods(self, points: Array, error: Array) -> Array:
        """What to take off some floats to bring them into [0, 1]."""
        return np.floor(points)

    def _cases(self, x: Any) -> Any:
        from pipeline.exact.cases import cases, point_cases

        xs, triples, slopes = self._table()
        return point_cases(xs, [triple[0] for triple in triples], x) if slopes is None else cases(xs, triples, x)

    def _latex(self, printer: Any) -> str:
        """What `sympy.latex` asks for."""
        from pipeline.exact.cases import variable

        return str(printer._print(self._cases(variable(None))))

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __add__(self, other: Self) -> Self:
        if not isinstance(other, Record):
            return self if other == 0 else NotImplemented  # so that sum() works
        if type(other) is not type(self):
            if isinstance(other, Piecewise) and not isinstance(other, PiecewiseLinearFunction):
                return other + self  # a function on [0, 1] takes a periodic one as its perturbation
            require_function(other)
            raise InputError("cannot add a discrete function and a piecewise linear one; restrict or interpolate")
        return self._combined(other, operator.add)

    __radd__ = __add__

    def __mul__(self, factor: NumberLike) -> Self:
        if isinstance(factor, _Tabulated):
            return NotImplemented
        scalar = to_number(factor)
        return self._combined(self, lambda value, _: scalar * value)

    __rmul__ = __mul__

    def __truediv__(self, divisor: NumberLike) -> Self:
        return self * (1 / to_number(divisor))

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Self) -> Self:
        return (
            self + (-other if isinstance(other, _Tabulated) else other) if isinstance(other, Record) else NotImplemented
        )

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """The graph, as `plot(h)` draws it."""
        return plot_view(self, *arguments, **options)

    def _describe(self, xs: Sequence[Number], detail: str) -> str:
        name = " " + "".join(c if c.isprintable() else repr(c)[1:-1] for c in self.name) if self.name else ""
        return f"<{type(self).__name__}{name}: {detail} {listing(map(brief, xs), most=9)}>"

    # NumPy must leave `numpy.int64(2) * h` to us.
    __array_ufunc__ = None


class Piecewise(_Tabulated):
    """What functions share that are affine between their breakpoints, whether they are periodic or not."""

    breakpoints: tuple[Number, ...] = sequence()
    triples: tuple[Triple, ...] = sequence()
    slopes: tuple[Number, ...] = sequence()

    def _reduced(self, x: Number) -> Number:
        """The point of [0, 1] that x stands for."""
        raise NotImplementedError

    def _at(self, x: NumberLike) -> Number:
        return self.limits(x)[0]

    def _table(self) -> tuple[Sequence[Number], Sequence[Triple], Sequence[Number] | None]:
        return self.breakpoints, self.triples, self.slopes

    def limits(self, x: NumberLike) -> Triple:
        """The value at x, the right limit and the left limit."""
        x = self._reduced(to_number(x))
        i = bisect_left(self.breakpoints, x)
        if self.breakpoints[i] == x:
            return self.triples[i]
        value = self.triples[i][-1] + self.slopes[i - 1] * (x - self.breakpoints[i])
        return value, value, value

    def which_function(self, x: NumberLike) -> LinearFunction:
        """The affine function of the piece that holds x; at a breakpoint, the constant value there."""
        x = to_number(x)
        i = bisect_left(self.breakpoints, point := self._reduced(x))
        slope = Fraction(0) if self.breakpoints[i] == point else self.slopes[i - 1]
        return LinearFunction(slope=slope, intercept=self(x) - slope * x)

    def end_points(self) -> list[Number]:
        return NumberList(self.breakpoints)

    def values_at_end_points(self) -> list[Number]:
        return NumberList(triple[0] for triple in self.triples)

    def limits_at_end_points(self) -> list[list[Number]]:
        return [NumberList(triple) for triple in self.triples]

    def is_continuous(self) -> bool:
        return not any(map(jumps, self.triples))

    def merged(self) -> Self:
        """The same function without redundant breakpoints."""
        slopes, triples = self.slopes, self.triples
        inner = [i for i in range(1, len(slopes)) if slopes[i - 1] != slopes[i] or jumps(triples[i])]
        if len(inner) == len(slopes) - 1:
            return self
        kept = [0, *inner, len(slopes)]
        changes = {
            "breakpoints": tuple(self.breakpoints[i] for i in kept),
            "triples": tuple(triples[i] for i in kept),
            "slopes": tuple(slopes[i] for i in kept[:-1]),
        }
        return assemble(type(self), **fields_of(self) | changes)

    def _key(self) -> tuple[Any, ...]:
        merged = self.merged()
        return merged.breakpoints, merged.triples

    def __repr__(self) -> str:
        continuity = "continuous" if self.is_continuous() else "discontinuous"
        return self._describe(self.breakpoints, f"{continuity}, breakpoints")


class PiecewiseLinearFunction(Piecewise):
    """A function of period 1 that is affine between its `breakpoints` 0 = x₀ < … < xₙ = 1.

    `triples[i]` holds the value, the right limit and the left limit at xᵢ, and `slopes[i]` the slope after it.
    Functions add, subtract and scale. Two are equal when they are the same mathematical function.

    >>> from pipeline import gmic
    >>> h = gmic("4/5")
    >>> h.end_points(), h.values_at_end_points(), h.which_function("1/2")
    ([0, 4/5, 1], [0, 1, 0], <LinearFunction 5/4*x>)
    >>> print(h("7/5"), (h + h) / 2 == h)
    1/2 True
    """

    f: Number | None = optional()

    def __new__(
        cls, breakpoints: Any, triples: Any, f: NumberLike = None, name: str | None = None, **edit: Any
    ) -> Self:
        require_only_given_fields_edited(cls, edit, derived="slopes")
        xs, rows = checked_table(breakpoints, triples)
        require_periodic(rows[0][0], rows[-1][0])
        return cast(Self, labelled(from_table(xs, rows, cls), right_hand_side(f), checked_name(name)))

    def _reduced(self, x: Number) -> Number:
        return x % 1

    def is_two_sided_discontinuous(self) -> bool:
        """Whether the function jumps on both sides of 0. Its perturbations then inherit no continuity."""
        return self.triples[0].count(self.triples[0][0]) == 1

    def _combined(self, other: Self, operation: Callable[[Number, Number], Number]) -> Self:
        first, second = on_common_breakpoints(self, other)
        rows = [tuple(map(operation, a, b)) for a, b in zip(first.triples, second.triples)]
        return cast(Self, from_table(first.breakpoints, rows, type(self)).merged())


class DiscreteFunction(_Tabulated):
    """A function of period 1 that has `values` at the `points` 0, 1/q, …, 1 of a cyclic group, and no others.

    >>> h = DiscreteFunction([0, "1/3", "2/3", 1], [0, "1/2", 1, 0])
    >>> print(h.order, h("4/3"))
    3 1/2
    """

    points: tuple[Number, ...] = sequence()
    values: tuple[Number, ...] = sequence()
    f: Number | None = optional()

    def __new__(cls, points: Any, values: Any, f: NumberLike = None, name: str | None = None, **edit: Any) -> Self:
        require_only_given_fields_edited(cls, edit)
        xs = checked_domain(to_numbers(points, "the points"), "points", size_limits.GROUP_ORDER + 1)
        ys = to_numbers(values, "the values")
        require_parallel(xs, "points", ys, "values")
        require_periodic(ys[0], ys[-1])
        return assemble(cls, points=tuple(xs), values=tuple(ys), f=right_hand_side(f), name=checked_name(name))

    @property
    def order(self) -> int:
        """The q of the group (1/q)Z/Z. It is an error if the points are not such a group."""
        q = len(self.points) - 1
        for i, x in enumerate(self.points):
            if not isinstance(x, Fraction) or x.numerator * q != i * x.denominator:
                raise InputError(
                    f"the {q + 1} points are not the cyclic group 0, 1/{q}, ..., 1: "
                    f"found {brief(x)} in place of {Fraction(i, q)}"
                )
        return q

    def _table(self) -> tuple[Sequence[Number], Sequence[Triple], Sequence[Number] | None]:
        return self.points, [(value, value, value) for value in self.values], None

    def _at(self, x: NumberLike) -> Number:
        x = to_number(x)
        i = bisect_left(self.points, x % 1)
        if self.points[i] != x % 1:
            raise InputError(f"{brief(x)} is not a point of this discrete function")
        return self.values[i]

    def limits(self, x: NumberLike) -> Triple:
        """The value three times: an isolated point has no other limits."""
        value = self._at(x)
        return value, value, value

    def end_points(self) -> list[Number]:
        return NumberList(self.points)

    def values_at_end_points(self) -> list[Number]:
        return NumberList(self.values)

    def limits_at_end_points(self) -> list[list[Number]]:
        return [NumberList([value] * 3) for value in self.values]

    def is_continuous(self) -> bool:
        """False: there is nothing between the points."""
        return False

    def _key(self) -> tuple[Any, ...]:
        return self.points, self.values

    def _combined(self, other: Self, operation: Callable[[Number, Number], Number]) -> Self:
        if self.points != other.points:
            raise InputError("cannot add discrete functions on different groups")
        values = tuple(map(operation, self.values, other.values))
        return assemble(type(self), points=self.points, values=values, f=None, name=None)

    def __repr__(self) -> str:
        return self._describe(self.values, f"{len(self.points):,} points, values")


Function: TypeAlias = PiecewiseLinearFunction | DiscreteFunction
AnyFunction = TypeVar("AnyFunction", bound=_Tabulated)


def from_table(
    xs: Sequence[Number], rows: Sequence[Any], kind: type[PiecewiseLinearFunction] = PiecewiseLinearFunction
) -> PiecewiseLinearFunction:
    """The function with the limits `rows` at `xs`. The caller has checked that these are exact, sorted and periodic."""
    value, right, left = rows[0][0], rows[0][1], rows[-1][2]
    origin = (value, right, value if left == value else left)
    slopes = tuple((b[2] - a[1]) / (y - x) for x, y, a, b in zip(xs, xs[1:], rows, rows[1:]))
    triples = (origin, *rows[1:-1], origin)
    return assemble(kind, breakpoints=tuple(xs), triples=triples, slopes=slopes, f=None, name=None)


def labelled(function: AnyFunction, f: Number | None, name: str | None) -> AnyFunction:
    """The same function with another f, which is already in (0, 1), and another name."""
    fields = fields_of(function)
    return assemble(type(function), **fields | {"name": name} | ({"f": f} if "f" in fields else {}))


def require_function(function: object) -> Function:
    if isinstance(function, (PiecewiseLinearFunction, DiscreteFunction)):
        return function
    if isinstance(function, Piecewise):
        raise InputError(f"this needs a periodic function; for {excerpt(function)}, see analyze and dual_feasible")
    if isinstance(function, Record) and callable(function):
        raise InputError(f"{excerpt(function)} is not piecewise linear with listed breakpoints; it only evaluates")
    hint = "; call it to get one" if callable(function) else ""
    raise InputError(f"expected a piecewise linear or discrete function, not {excerpt(function)}{hint}")


def piecewise(function: object, merge: bool = True) -> PiecewiseLinearFunction:
    """The function itself, or the interpolation of a discrete one."""
    function = require_function(function)
    if isinstance(function, DiscreteFunction):
        table = from_table(function.points, [(v, v, v) for v in function.values])
        function = labelled(table, function.f, function.name)
    return function.merged() if merge else function


def right_hand_side(f: NumberLike) -> Number | None:
    """f reduced to (0, 1), or None if it is not given."""
    if f is None:
        return None
    number = to_number(f)
    whole = math.floor(number)
    if number == whole:
        raise InputError(f"f must not be an integer, but is {brief(number)}")
    return number - whole if whole else number


def checked_domain(xs: list[Number], what: str, most: int) -> list[Number]:
    size_limits.require_at_most(len(xs), most, f"the number of {what}")
    for x, y in pairwise(xs):
        if x >= y:
            raise InputError(f"the {what} must be sorted in increasing order, but {brief(y)} follows {brief(x)}")
    if len(xs) < 2 or xs[0] != 0 or xs[-1] != 1:
        found = f"run from {brief(xs[0])} to {brief(xs[-1])}" if xs else "are empty"
        advice = (rounding_advice(xs[0], Fraction(0)) or rounding_advice(xs[-1], Fraction(1))) if xs else ""
        raise InputError(f"the domain must be [0, 1], but the {what} {found}{advice}")
    return xs


def checked_table(breakpoints: object, triples: object) -> tuple[list[Number], list[tuple[Number, ...]]]:
    xs = checked_domain(to_numbers(breakpoints, "the breakpoints"), "breakpoints", size_limits.BREAKPOINTS)
    rows = [tuple(to_numbers(row, "the limits")) for row in to_list(triples, "the limits")]
    require_parallel(xs, "breakpoints", rows, "limits")
    if any(len(row) != 3 for row in rows):
        raise InputError("each entry of the limits needs three numbers: value, right limit, left limit")
    # Equal limits become one object, which later comparisons see at a glance.
    return xs, [(value, *(value if limit == value else limit for limit in sides)) for value, *sides in rows]


def require_parallel(first: Sequence[Any], firsts: str, second: Sequence[Any], seconds: str) -> None:
    if len(first) != len(second):
        raise InputError(f"the lists differ in length: {len(first)} {firsts} but {len(second)} {seconds}")


def require_periodic(first: Number, last: Number) -> None:
    if first != last:
        raise InputError(
            f"a periodic function has the same value at 0 and 1, but these are {brief(first)} and {brief(last)}"
            + rounding_advice(first, last)
        )


def require_only_given_fields_edited(kind: type, edit: dict[str, Any], derived: str = "") -> None:
    """`set` hands a constructor every field, and the names of those that changed; a derived one is computed anew."""
    changed = edited_fields(edit)
    for name in edit:
        if name == derived and (changed is None or name in changed):
            raise InputError(f"the {name} follow from the breakpoints and the triples; change those")
        if name != derived and name[0] != "_":
            raise InputError(f"{kind.__name__} has no field {excerpt(name)}")


def checked_name(name: object) -> str | None:
    if name is not None and not isinstance(name, str):
        raise InputError(f"a name must be text, not {excerpt(name)}")
    return name


def refined(function: PiecewiseLinearFunction, points: Sequence[Number]) -> PiecewiseLinearFunction:
    """The same function on the given breakpoints, which are sorted and include its own."""
    if len(points) == len(function.breakpoints):
        return function
    triples, slopes, k = [], [], -1
    for x in points[:-1]:
        if x == function.breakpoints[k + 1]:
            k += 1
            triples.append(function.triples[k])
        else:
            value = function.triples[k][1] + function.slopes[k] * (x - function.breakpoints[k])
            triples.append((value, value, value))
        slopes.append(function.slopes[k])
    triples.append(triples[0])
    return assemble(
        type(function),
        breakpoints=tuple(points),
        triples=tuple(triples),
        slopes=tuple(slopes),
        f=function.f,
        name=function.name,
    )


def on_common_breakpoints(
    first: PiecewiseLinearFunction, second: PiecewiseLinearFunction
) -> tuple[PiecewiseLinearFunction, PiecewiseLinearFunction]:
    if first.breakpoints == second.breakpoints:
        return first, second
    # Sorting two sorted runs is a linear merge.
    points = [x for x, _ in groupby(sorted(first.breakpoints + second.breakpoints))]
    return refined(first, points), refined(second, points)


def natural_order(function: Function, f: Number | None) -> int:
    """The least common denominator of f and the breakpoints."""
    numbers = [*function.end_points(), f or Fraction(0)]
    denominators = [x.denominator for x in numbers if isinstance(x, Fraction)]
    if len(denominators) < len(numbers):
        raise InputError("f or a breakpoint is irrational, so no finite group holds them; give the order")
    return math.lcm(*denominators)


def group_points(order: int) -> list[Fraction]:
    size_limits.require_at_most(order, size_limits.GROUP_ORDER, "the order of a group")
    return [Fraction(i, order) for i in range(order + 1)]
