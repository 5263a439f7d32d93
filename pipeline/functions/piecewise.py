"""The base classes of all functions: `Tabulated`, and `Piecewise` for those that are affine between breakpoints.

A function at a number gives an exact value. At a NumPy array it gives floats, from which nothing is ever decided.
"""

import operator
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from pipeline.core.kinds import load
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record, listing, optional, required, sequence
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike, brief, show, to_number
from pipeline.exact.lattice import Array, identities
lazy from pipeline.exact.symbolic import cases, point_cases, variable

# The value, the right limit and the left limit, so that the side 0, 1 or -1 is the index.
type Triple = tuple[Number, Number, Number]
# The sides from which x, y and x + y approach a point (x, y): 0 (at it), 1 (from the right) or -1 (from the left).
type Cone = tuple[int, int, int]
# The point itself, and then six rays and six sectors in turn, counterclockwise from the positive x axis.
CONES: tuple[Cone, ...] = (
    (0, 0, 0),
    *((1, 0, 1), (1, 1, 1), (0, 1, 1), (-1, 1, 1), (-1, 1, 0), (-1, 1, -1)),
    *((-1, 0, -1), (-1, -1, -1), (0, -1, -1), (1, -1, -1), (1, -1, 0), (1, -1, 1)),
)


def jumps(triple: Triple) -> bool:
    """Whether a one-sided limit differs from the value."""
    return triple.count(triple[0]) < 3


class NumberList(list[Any]):
    """A plain list that prints 4/5 where Python would print Fraction(4, 5)."""

    def __repr__(self) -> str:
        return f"[{', '.join(map(show, self))}]"


class LinearFunction(Record):
    """The affine function x ↦ slope · x + intercept."""

    slope: Number = required()
    intercept: Number = required()

    def __call__(self, x: NumberLike) -> Number:
        return self.slope * to_number(x) + self.intercept

    def __repr__(self) -> str:
        slope = brief(self.slope)
        terms = [f"({slope})*x" if " " in slope else f"{slope}*x"] * (self.slope != 0)
        terms += [brief(self.intercept)] * (self.intercept != 0 or not terms)
        return f"<LinearFunction {' + '.join(terms).replace('+ -', '- ')}>"


class ScriptMethods:
    """Two methods that scripts for cutgeneratingfunctionology call. `list` would hide the builtin in a larger class."""

    __slots__ = ()

    def limit(self: Any, x: NumberLike, side: int) -> Any:
        """The value at x for the `side` 0, the right limit for 1, and the left limit for −1."""
        if side not in (0, 1, -1):
            raise InputError(f"a side is 0, 1 or -1, and not {excerpt(side)}")
        return self.limits(x)[int(side)]

    def list(self) -> Any:
        """The pieces [interval, linear function], as `FastPiecewise` takes them. A pair (a, b) is a closed interval."""
        return load("pipeline.paper.pieces:list_of_pieces")(self)


class Tabulated(Record, ScriptMethods):
    """A function that is given by a finite table, with its evaluation, its equality and its arithmetic.

    A declared `f` and the `name` take no part in equality.
    """

    name: str | None = optional()

    def _key(self) -> tuple[Any, ...]:
        """The data that decide equality and the hash."""
        raise NotImplementedError

    def _combined(self, other: Self, operation: Callable[[Number, Number], Number]) -> Self:
        """The function that applies the operation to the values of both, point by point."""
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
            given, error = _as_floats(x)
            return _float_values(*self._table(), given, self._periods(given, error), error)

    def _periods(self, points: Array, error: Array) -> Array:
        """The integers to subtract from some floats to bring them into [0, 1]."""
        return np.floor(points)

    def _cases(self, x: Any) -> Any:
        """The function as a SymPy `Piecewise` in the symbol x."""
        xs, triples, slopes = self._table()
        return point_cases(xs, [triple[0] for triple in triples], x) if slopes is None else cases(xs, triples, x)

    def _latex(self, printer: Any) -> str:
        """The LaTeX form, which `sympy.latex` looks for under this name."""
        return str(printer._print(self._cases(variable(None))))

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __add__(self, other: Self) -> Self:
        if not isinstance(other, Record):
            return self if other == 0 else NotImplemented  # so that sum() works
        if type(other) is not type(self):
            if isinstance(other, Piecewise) and isinstance(self, Piecewise):
                return NotImplemented  # a function on [0, 1] handles the sum with a periodic perturbation
            if isinstance(other, Tabulated):
                raise InputError("cannot add a discrete function and a piecewise linear one; restrict or interpolate")
            raise InputError(f"{excerpt(other)} is not piecewise linear with listed breakpoints; it only evaluates")
        return self._combined(other, operator.add)

    __radd__ = __add__

    def __mul__(self, factor: NumberLike) -> Self:
        if isinstance(factor, Tabulated):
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
            self + (-other if isinstance(other, Tabulated) else other) if isinstance(other, Record) else NotImplemented
        )

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """The graph, as `plot(h)` draws it."""
        return load("pipeline:plot")(self, *arguments, **options)

    def _describe(self, xs: Sequence[Number], detail: str) -> str:
        name = " " + "".join(c if c.isprintable() else repr(c)[1:-1] for c in self.name) if self.name else ""
        return f"<{type(self).__name__}{name}: {detail} {listing(map(brief, xs), most=9)}>"

    # This makes NumPy hand `numpy.int64(2) * h` to `__rmul__`.
    __array_ufunc__ = None


class Piecewise(Tabulated):
    """A function that is affine between its breakpoints. It may be periodic, or defined only on [0, 1]."""

    breakpoints: tuple[Number, ...] = sequence()
    triples: tuple[Triple, ...] = sequence()
    slopes: tuple[Number, ...] = sequence()

    if TYPE_CHECKING:

        @property
        def f(self) -> Number | None:
            """The declared right-hand side, which each subclass has as a field or as a property."""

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
        """The breakpoints, from 0 to 1."""
        return NumberList(self.breakpoints)

    def values_at_end_points(self) -> list[Number]:
        return NumberList(triple[0] for triple in self.triples)

    def limits_at_end_points(self) -> list[list[Number]]:
        """The value, the right limit and the left limit at each breakpoint."""
        return [NumberList(triple) for triple in self.triples]

    def is_continuous(self) -> bool:
        return not any(map(jumps, self.triples))

    def merged(self) -> Self:
        """The same function without redundant breakpoints."""
        slopes, triples = self.slopes, self.triples
        keys = identities(slopes)
        inner = [i for i in range(1, len(slopes)) if keys[i - 1] != keys[i] or jumps(triples[i])]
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


_UNITS_IN_THE_LAST_PLACE = 8  # the same tolerance with which a single float is read as a fraction


def _as_floats(points: Array) -> tuple[Array, Array]:
    """The points as doubles, and a bound on the rounding error that each has from its own type."""
    if points.dtype.kind not in "iufO":
        raise InputError(f"a function takes an array of real numbers, and not one of {points.dtype}")
    try:
        floats = points.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"a function takes an array of real numbers: {error}") from None
    is_short = points.dtype.kind == "f" and points.dtype.itemsize < floats.dtype.itemsize
    return floats, _UNITS_IN_THE_LAST_PLACE * np.spacing(np.abs(points if is_short else floats))


def _float_values(
    xs: Sequence[Number],
    triples: Sequence[Sequence[Number]],
    slopes: Sequence[Number] | None,
    given: Array,
    whole: Array,
    error: Array,
) -> Array:
    """The values at the points `given` − `whole`, which lie in [0, 1]. Without slopes, only the xs have values.

    A float within rounding error of a breakpoint stands for it, so that 0.1 + 0.2 finds the value at 3/10.
    """
    nodes, table, points = np.array(xs, float), np.array(triples, float), given - whole
    piece = np.clip(nodes.searchsorted(points, "right") - 1, 0, len(xs) - 2)
    nearest = piece + (nodes[piece + 1] - points < points - nodes[piece])
    on_a_node = np.abs(points - nodes[nearest]) <= error
    if slopes is None:
        if not on_a_node.all():
            raise InputError(f"{given[~on_a_node].flat[0]} is not a point of this discrete function")
        return np.asarray(table[nearest, 0])
    between = table[piece, 1] + np.array(slopes, float)[piece] * (points - nodes[piece])
    return np.asarray(np.where(on_a_node, table[nearest, 0], between))
