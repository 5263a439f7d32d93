"""The cutting plane that a function gives for a tableau row, and the sublinear and lifting functions of that cut."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from pipeline.core.record import Record, listing, required, sequence
from pipeline.core.steps import pipeable
from pipeline.core.table import Row
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike, brief, to_number, to_numbers
from pipeline.functions.periodic import Function, labelled, require_function
from pipeline.functions.piecewise import NumberList, ScriptMethods, Triple
from pipeline.functions.quantities import limiting_slopes
from pipeline.functions.requirements import right_hand_side
from pipeline.stages.complex.stage import required_f
from pipeline.stages.complex.validity import obstacle_to_cuts


class SublinearFunction(Record):
    """ψ(c) = `positive_slope` · c for c > 0, and `negative_slope` · c for c < 0. A slope may be infinite.

    >>> print(SublinearFunction(positive_slope=2, negative_slope=-3)("-1/2"))
    3/2
    """

    positive_slope: Any = required()
    negative_slope: Any = required()

    def __call__(self, c: NumberLike) -> Number:
        c = to_number(c)
        if c == 0:
            return Fraction(0)
        slope = self.positive_slope if c > 0 else self.negative_slope
        if abs(slope) == math.inf:
            side = "right" if c > 0 else "left"
            raise InputError(
                f"the function jumps {side} of 0, so it gives no coefficient for the continuous column {brief(c)}"
            )
        return slope * c  # type: ignore[no-any-return]

    def __repr__(self) -> str:
        return f"<SublinearFunction with slopes {brief(self.positive_slope)} and {brief(self.negative_slope)}>"


class Cut(Record):
    """The inequality Σ `integer`[j] · xⱼ + Σ `continuous`[k] · yₖ ≥ 1.

    >>> Cut(integer=[Fraction(1, 2)], continuous=[3])
    <Cut 1/2 x1 + 3 y1 ≥ 1>
    """

    integer: tuple[Number, ...] = sequence()
    continuous: tuple[Number, ...] = sequence()

    def __repr__(self) -> str:
        columns = (("x", self.integer), ("y", self.continuous))
        terms = (f"{brief(c)} {name}{j}" for name, row in columns for j, c in enumerate(row, 1))
        return f"<Cut {listing(terms, ' + ', most=12) or 0} ≥ 1>"


class LiftingFunction(Record, ScriptMethods):
    """φ(x) = x − `periodic`(x), so that φ(x + 1) = φ(x) + 1. It is superadditive iff `periodic` is subadditive.

    >>> from pipeline import gmic
    >>> LiftingFunction(periodic=gmic("1/2") / 2).values_at_end_points()
    [0, 0, 1]
    """

    periodic: Function = required()

    def __call__(self, x: NumberLike) -> Number:
        return self.limits(x)[0]

    def limits(self, x: NumberLike) -> Triple:
        """The value, the right limit and the left limit at x."""
        x = to_number(x)
        value, right, left = self.periodic.limits(x)
        return x - value, x - right, x - left

    @property
    def slopes(self) -> tuple[Number, ...]:
        """The slopes between the breakpoints. A discrete function has none."""
        return tuple(1 - slope for slope in getattr(self.periodic, "slopes", ()))

    def end_points(self) -> list[Number]:
        """The breakpoints in [0, 1]."""
        return self.periodic.end_points()

    def values_at_end_points(self) -> list[Number]:
        return NumberList(map(self, self.end_points()))

    def limits_at_end_points(self) -> list[list[Number]]:
        return [NumberList(self.limits(x)) for x in self.end_points()]

    def is_continuous(self) -> bool:
        return self.periodic.is_continuous()

    def __repr__(self) -> str:
        return f"<LiftingFunction: breakpoints {listing(map(brief, self.end_points()), most=9)}>"


@pipeable
def cut_from_tableau_row(
    function: Function, rhs: NumberLike, integer: Iterable[NumberLike] = (), continuous: Iterable[NumberLike] = ()
) -> Cut:
    """The cut that a function gives for the row x_B + Σ integer[j]·xⱼ + Σ continuous[k]·yₖ = rhs.

    x_B and the xⱼ ≥ 0 are integers, and the yₖ ≥ 0 are real. The function need not be minimal. It must be
    subadditive, with π(0) = 0 and π(f) = 1 for the fractional part f of `rhs`, which is checked. A continuous column
    needs a finite slope on its side of 0. Every solution satisfies the cut, and x = y = 0 does not.

    >>> from pipeline import gmic
    >>> cut_from_tableau_row(gmic("4/5"), "14/5", integer=["7/5", "-1/10"], continuous=[2, "-3/2"])
    <Cut 1/2 x1 + 1/2 x2 + 5/2 y1 + 15/2 y2 ≥ 1>
    """
    if obstacle := obstacle_to_cuts(function, to_number(rhs)):
        raise InputError(obstacle)
    psi = continuous_cut_generating_function_from_group_function(function)
    return Cut(
        integer=map(function, to_numbers(integer, "the integer columns")),
        continuous=map(psi, to_numbers(continuous, "the continuous columns")),
    )


def continuous_cut_generating_function_from_group_function(fn: Function) -> SublinearFunction:
    """ψ(c), the limit of π(tc)/t as t falls to 0: the coefficient of a continuous column c in the cut.

    >>> from pipeline import gmic
    >>> continuous_cut_generating_function_from_group_function(gmic("4/5"))
    <SublinearFunction with slopes 5/4 and -5>
    """
    positive, negative = limiting_slopes(fn)
    return SublinearFunction(positive_slope=positive, negative_slope=negative)


@pipeable
def superadditive_lifting_function_from_group_function(fn: Function, f: NumberLike = None) -> LiftingFunction:
    """φ(x) = x − f·π(x). For `gmic` this is the mixed-integer rounding function.

    >>> from pipeline import gmic
    >>> print(superadditive_lifting_function_from_group_function(gmic("4/5"))("19/10"))
    3/2
    """
    f = required_f(require_function(fn)) if f is None else right_hand_side(f)
    return LiftingFunction(periodic=require_function(fn) * f)


@pipeable
def group_function_from_superadditive_lifting_function(phi: LiftingFunction, f: NumberLike = None) -> Function:
    """π(x) = (x − φ(x))/f. Without f, it is the first breakpoint where x − φ(x) is largest.

    >>> from pipeline import gmic
    >>> phi = superadditive_lifting_function_from_group_function(gmic())
    >>> group_function_from_superadditive_lifting_function(phi) == gmic()
    True
    """
    if not isinstance(phi, LiftingFunction):
        raise InputError(f"expected a LiftingFunction, not {excerpt(phi)}")
    f = right_hand_side(max(phi.end_points(), key=phi.periodic) if f is None else f)
    function: Function = phi.periodic / f
    return labelled(function, f, None)


def coefficient_table(cut: Cut) -> Iterator[Row]:
    """The table of a cut, with a row for the coefficient of each variable."""
    for kind, values in (("integer", cut.integer), ("continuous", cut.continuous)):
        yield from ({"kind": kind, "column": k, "coefficient": value} for k, value in enumerate(values))
