"""Two-slope fill-ins, which approximate a function by one with only two slopes.

Each piece is cut into short subintervals. On each of those the graph is replaced by a tent: two segments that join the
same end points, and have the two limiting slopes of the function at 0.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import count, pairwise, takewhile

from pipeline import limits
from pipeline.core.steps import pipeable
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.periodic import (
    DiscreteFunction,
    Function,
    PiecewiseLinearFunction,
    labelled,
    natural_order,
    piecewise,
    refined,
)
from pipeline.procedures.premises import why_not_subadditive
from pipeline.procedures.transformations import multiplicative_homomorphism, restrict_to_finite_group
from pipeline.stages.complex.stage import build_complex

_HALF = Fraction(1, 2)


class _Plan:
    """A fill-in that is not yet built: the number of equal subintervals for each piece of a continuous function.

    The tent of a subinterval lies above the graph if `is_upper(x, y)` holds at the midpoint of its chord, and otherwise
    below. `height` is the largest distance of a tent from its chord, and `size` bounds the number of breakpoints.
    """

    def __init__(
        self,
        function: PiecewiseLinearFunction,
        parts: Callable[[Number, Number], int],
        is_upper: Callable[[Number, Number], bool],
    ) -> None:
        """`parts(length, height)` is the number of subintervals for a piece on which a single tent has that height."""
        self.function, self.is_upper = function, is_upper
        self.up, self.down = function.slopes[0], function.slopes[-1]
        lengths = [b - a for a, b in pairwise(function.breakpoints)]
        heights = [
            w * (self.up - s) * (s - self.down) / (self.up - self.down) for w, s in zip(lengths, function.slopes)
        ]
        self.counts = [parts(length, height) if height else 1 for length, height in zip(lengths, heights)]
        self.height = max(height / parts for height, parts in zip(heights, self.counts))
        self.size = 2 * sum(self.counts)

    def build(self) -> PiecewiseLinearFunction:
        """The function that consists of the tents."""
        limits.require_few_breakpoints(self.size)
        function, up, down = self.function, self.up, self.down
        nodes = []
        for (a, b), (start, _, _), slope, parts in zip(
            pairwise(function.breakpoints), function.triples, function.slopes, self.counts
        ):
            width = (b - a) / parts
            rise, climb = slope * width, width * (slope - down) / (up - down)
            for k in range(parts):
                x, y = a + k * width, start + k * rise
                run, first = (climb, up) if self.is_upper(x + width / 2, y + rise / 2) else (width - climb, down)
                nodes += [(x, y), (x + run, y + first * run)]
        xs, ys = zip(*nodes, (1, 0))
        return labelled(piecewise_function_from_breakpoints_and_values(xs, ys), function.f, None)


@pipeable
def two_slope_fill_in(function: Function, order: NumberLike = None) -> PiecewiseLinearFunction:
    """The largest subadditive extension with the two limiting slopes of a subadditive discrete function.

    A piecewise linear function is first restricted to the group of the given order. The result is a valid
    function, but minimal only if it is the interpolation (Gomory and Johnson).

    >>> from pipeline import discrete_function_from_points_and_values as discrete
    >>> two_slope_fill_in(discrete([0, "1/4", "1/2", "3/4", 1], [0, 1, 1, 1, 0])).values_at_end_points()
    [0, 3/2, 1, 3/2, 0]
    """
    discrete = function if isinstance(function, DiscreteFunction) else restrict_to_finite_group(function, order=order)
    if discrete.values[0] != 0 or min(discrete.values) < 0 or not any(discrete.values):
        raise InputError("the two-slope fill-in needs a function that is 0 at 0, nowhere negative, and not all 0")
    q = discrete.order
    if violation := why_not_subadditive(discrete):
        raise InputError(f"the two-slope fill-in needs a subadditive function, but {violation}")
    return _Plan(piecewise(discrete), lambda length, _: math.ceil(length * q), lambda x, y: True).build()


@pipeable
def symmetric_2_slope_fill_in(function: Function, epsilon: NumberLike, f: NumberLike = None) -> PiecewiseLinearFunction:
    """An extreme function with two slopes within ε of a continuous minimal one (Basu, Hildebrand, Molinaro).

    Coarse candidates are tested exactly, and the smallest that passes is returned.

    >>> from pipeline import extremality_test, not_extreme_1, number_of_slopes
    >>> near = symmetric_2_slope_fill_in(not_extreme_1(), "1/10")
    >>> number_of_slopes(near), extremality_test(near)
    (2, True)
    """
    pi, tolerance = _require_continuous_minimal(function, f), _tolerance(epsilon)
    if len(set(pi.slopes)) == 2:
        return pi
    weight = min(Fraction(1), 4 * tolerance / 3)
    blend = (1 - weight) * pi + weight * _plateau(pi)
    heights = list(takewhile(lambda height: height > weight / 6, (tolerance / 2**k for k in count())))
    plans = [_symmetric_plan(chords, pi.f, height) for chords in (pi, blend) for height in heights[-8:]]
    if all(isinstance(x, Fraction) for x in pi.breakpoints):
        plans += _grid_plans(pi, natural_order(pi, pi.f), tolerance)
    return _smallest(pi, tolerance, plans, proved=_symmetric_plan(blend, pi.f, weight / 6))


@pipeable
def symmetric_2_slope_fill_in_irrational(
    function: Function, epsilon: NumberLike, f: NumberLike = None
) -> PiecewiseLinearFunction:
    """Zhou's variant of `symmetric_2_slope_fill_in` for an irrational f. Here one construction serves both.

    >>> from pipeline import drlm_backward_3_slope, number_of_slopes
    >>> number_of_slopes(symmetric_2_slope_fill_in_irrational(drlm_backward_3_slope("sqrt(2)/17"), "1/2"))
    2
    """
    return symmetric_2_slope_fill_in(function, epsilon, f)


@pipeable
def injective_2_slope_fill_in(fn: Function, epsilon: NumberLike = 1) -> PiecewiseLinearFunction:
    """An extreme two-slope function within ε of a minimal one, and equal to it on its finite group (Köppe, Zhou).

    The function is discrete, or continuous with rational breakpoints.

    >>> from pipeline import drlm_not_extreme_1 as pi, restrict_to_finite_group
    >>> restrict_to_finite_group(injective_2_slope_fill_in(pi()), order=7) == restrict_to_finite_group(pi())
    True
    """
    pi = _require_continuous_minimal(fn, None)
    return _injective(pi, natural_order(fn, pi.f), _tolerance(epsilon))


two_slope_fill_in_extreme = injective_2_slope_fill_in


def _injective(pi: PiecewiseLinearFunction, q: int, tolerance: Number) -> PiecewiseLinearFunction:
    """The injective fill-in of a continuous minimal function whose breakpoints lie in (1/q)Z."""
    if len(set(pi.slopes)) == 2:
        return pi
    values = pi.values_at_end_points()
    zero = values.index(Fraction(0), 1)
    if pi.breakpoints[zero] < 1:  # π has a shorter period, so fill in one period and repeat it
        k = math.floor(1 / pi.breakpoints[zero])
        xs = [k * x for x in pi.breakpoints[: zero + 1]]
        one = PiecewiseLinearFunction(xs, pi.triples[: zero + 1], pi.f and k * pi.f)
        return labelled(piecewise(multiplicative_homomorphism(_injective(one, q // k, tolerance), k)), pi.f, None)
    least = min(pi(Fraction(1, q)), pi(Fraction(-1, q)), *values[1:-1])
    enough = max(pi.slopes[0], -pi.slopes[-1]) / min(tolerance, least, Fraction(1, 3))
    unit = _symmetric_order(pi, q)
    proved = _grid_plan(pi, unit * math.ceil(enough / unit))
    return _smallest(pi, tolerance, _grid_plans(pi, q, tolerance), proved)


def _smallest(
    pi: PiecewiseLinearFunction, tolerance: Number, plans: Iterable[_Plan], proved: _Plan
) -> PiecewiseLinearFunction:
    """Of the results of the plans that are minimal and within the tolerance, the one with the fewest breakpoints.

    If there is none, it is the result of the `proved` plan, for which a theorem guarantees both.
    """
    best = None
    for plan in sorted(plans, key=lambda plan: plan.size):
        # Neighbouring tents merge, so a plan a little larger than the best may still win.
        if plan.size > min(limits.BREAKPOINTS, 2 * len(best.breakpoints) + 16 if best else proved.size):
            break
        result = plan.build()
        if (
            (not best or len(result.breakpoints) < len(best.breakpoints))
            and build_complex(result).is_minimal
            and max(map(abs, (result - pi).values_at_end_points())) <= tolerance
        ):
            best = result
    return best or proved.build()


def _require_continuous_minimal(function: Function, f: NumberLike) -> PiecewiseLinearFunction:
    complex = build_complex(function, f)
    if not complex.piecewise.is_continuous():
        raise InputError("this fill-in needs a continuous function")
    if not complex.is_minimal:
        raise InputError(f"this fill-in needs a minimal function, but {complex.witness}")
    return labelled(complex.piecewise, complex.f, None)


def _tolerance(epsilon: NumberLike) -> Number:
    number = to_number(epsilon)
    if number <= 0:
        raise InputError(f"epsilon must be positive, but is {brief(number)}")
    return number


def _plateau(pi: PiecewiseLinearFunction) -> PiecewiseLinearFunction:
    """A minimal function that is 1/2 except near 0 and f. A convex combination with it has slack for the tents."""
    f = pi.f or _HALF
    delta = min(pi.breakpoints[1], 1 - pi.breakpoints[-2], f / 2, (1 - f) / 2)
    xs = [0, delta, f - delta, f, f + delta, 1 - delta, 1]
    return piecewise_function_from_breakpoints_and_values(xs, [0, _HALF, _HALF, 1, _HALF, _HALF, 0])


def _is_in_half_of_zero(f: Number, x: Number) -> bool:
    """The reflection x ↦ f − x exchanges two halves of the circle R/Z. Whether x is in the half that contains 0."""
    return not f < 2 * x < 1 + f


def _symmetric_plan(chords: PiecewiseLinearFunction, f: Number | None, height: Number) -> _Plan:
    """Tents of at most this height, above the graph on one half of the circle and below it on the other."""
    assert f is not None
    cut = labelled(refined(chords, sorted({*chords.breakpoints, f / 2, (1 + f) / 2})), f, None)
    return _Plan(cut, lambda _, whole: math.ceil(whole / height), lambda x, _: _is_in_half_of_zero(f, x))


def _symmetric_order(pi: PiecewiseLinearFunction, q: int) -> int:
    """q or 2q, so that the grid holds the fixed points of x ↦ f − x."""
    return q if q % 2 == 0 and (pi.f or 0) * q % 2 == 0 else 2 * q


def _grid_plan(pi: PiecewiseLinearFunction, order: int) -> _Plan:
    """A tent on each step of the grid (1/order)Z, above the graph where π < 1/2 and below it where π > 1/2."""
    f = pi.f or _HALF
    return _Plan(
        pi,
        lambda length, _: math.ceil(length * order),
        lambda x, y: y < _HALF or (y == _HALF and _is_in_half_of_zero(f, x)),
    )


def _grid_plans(pi: PiecewiseLinearFunction, q: int, tolerance: Number) -> Iterator[_Plan]:
    """The plans for ever finer grids, starting with the first whose tents are within the tolerance."""
    unit = _symmetric_order(pi, q)
    multiple = math.ceil(_grid_plan(pi, unit).height / tolerance)
    while (plan := _grid_plan(pi, unit * multiple)).size <= limits.BREAKPOINTS:
        yield plan
        multiple += 1 + multiple // 8
