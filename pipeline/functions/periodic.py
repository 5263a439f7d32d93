"""Periodic functions, which are piecewise linear on the real line or discrete on a finite group."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, Self, cast

from pipeline import limits as size_limits
from pipeline.core.kinds import own_stages
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record, optional, sequence
from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic, Number, NumberLike, brief, to_number, to_numbers
from pipeline.functions.piecewise import LinearFunction as LinearFunction, NumberList, Piecewise, Tabulated, Triple
from pipeline.functions.requirements import (
    checked_domain,
    checked_name,
    checked_table,
    require_only_given_fields_edited,
    require_parallel,
    require_periodic,
    right_hand_side,
)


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


class DiscreteFunction(Tabulated):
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
            if x.numerator * q != i * x.denominator if isinstance(x, Fraction) else x * q != i:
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
        """Always False, since the function is not defined between its points."""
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


Function = PiecewiseLinearFunction | DiscreteFunction  # a plain union, since `isinstance` takes no `type` alias


def from_table(
    xs: Sequence[Number], rows: Sequence[Any], kind: type[PiecewiseLinearFunction] = PiecewiseLinearFunction
) -> PiecewiseLinearFunction:
    """The function with the limits `rows` at `xs`. The caller has checked that these are exact, sorted and periodic."""
    value, right, left = rows[0][0], rows[0][1], rows[-1][2]
    origin = (value, right, value if left == value else left)
    slopes = tuple((b[2] - a[1]) / (y - x) for x, y, a, b in zip(xs, xs[1:], rows, rows[1:]))
    triples = (origin, *rows[1:-1], origin)
    return assemble(kind, breakpoints=tuple(xs), triples=triples, slopes=slopes, f=None, name=None)


def labelled[AnyFunction: Tabulated](function: AnyFunction, f: Number | None, name: str | None) -> AnyFunction:
    """The same function with another f, which is already in (0, 1), and another name."""
    fields = fields_of(function)
    return assemble(type(function), **fields | {"name": name} | ({"f": f} if "f" in fields else {}))


def require_function(function: object) -> Function:
    """The function, if it is periodic. Otherwise `InputError` says what it is instead."""
    if isinstance(function, (PiecewiseLinearFunction, DiscreteFunction)):
        return function
    if isinstance(function, Piecewise):
        raise InputError(f"this needs a periodic function; for {excerpt(function)}, see analyze and dual_feasible")
    if "build_complex" in own_stages(function):
        raise InputError(f"this needs a function of one row; for {excerpt(function)}, see analyze and chart")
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
    """The two functions, each refined to the union of their breakpoints."""
    if first.breakpoints == second.breakpoints:
        return first, second
    # Sorting two sorted runs is a linear merge.
    points = [x for x, _ in groupby(sorted(first.breakpoints + second.breakpoints))]
    return refined(first, points), refined(second, points)


def natural_order(function: Function, f: Number | None) -> int:
    """The least common denominator of f and the breakpoints."""
    numbers = [*function.end_points(), f or Fraction(0)]
    denominators = [x.denominator for x in numbers if not isinstance(x, Algebraic)]
    if len(denominators) < len(numbers):
        raise InputError("f or a breakpoint is irrational, so no finite group holds them; give the order")
    return math.lcm(*denominators)


def group_points(order: int) -> list[Fraction]:
    """The points 0, 1/q, …, 1 of the cyclic group of this order q."""
    size_limits.require_at_most(order, size_limits.GROUP_ORDER, "the order of a group")
    return [Fraction(i, order) for i in range(order + 1)]
