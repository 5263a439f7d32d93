"""Two-slope functions near a given one, made by putting a tent on each of many small cells."""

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
from pipeline.procedures.groups import restrict_to_finite_group
from pipeline.procedures.homomorphisms import multiplicative_homomorphism
from pipeline.stages.complex.stage import build_complex

_HALF = Fraction(1, 2)


class _Tents:
    """A plan: each piece of a continuous function is cut into equal cells, and each cell gets a tent.

    A tent joins the ends of the chord with the function's two limiting slopes. It lies above the chord
    where `is_upper(x, y)` holds for the chord's midpoint, and otherwise below.
    """

    def __init__(
        self,
        function: PiecewiseLinearFunction,
        cells: Callable[[Number, Number], int],
        is_upper: Callable[[Number, Number], bool],
    ) -> None:
        """`cells(length, height)` is the number of cells for a piece, whose one tent would have that height."""
        self.function, self.is_upper = function, is_upper
        self.up, self.down = function.slopes[0], function.slopes[-1]
        lengths = [b - a for a, b in pairwise(function.breakpoints)]
        heights = [
            w * (self.up - s) * (s - self.down) / (self.up - self.down) for w, s in zip(lengths, function.slopes)
        ]
        self.counts = [cells(length, height) if height else 1 for length, height in zip(lengths, heights)]
        self.height = max(height / cells for height, cells in zip(heights, self.counts))
        self.size = 2 * sum(self.counts)  # at most so many breakpoints

    def build(self) -> PiecewiseLinearFunction:
        limits.require_few_breakpoints(self.size)
        function, up, down = self.function, self.up, self.down
        nodes = []
        for (a, b), (start, _, _), slope, cells in zip(
            pairwise(function.breakpoints), function.triples, function.slopes, self.counts
        ):
            width = (b - a) / cells
            rise, climb = slope * width, width * (slope - down) / (up - down)
            for k in range(cells):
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
    for violation in build_complex(discrete).violations:
        if violation.condition == "subadditivity":
            raise InputError(f"the two-slope fill-in needs a subadditive function, but {violation}")
    q = discrete.order
    return _Tents(piecewise(discrete), lambda length, _: math.ceil(length * q), lambda x, y: True).build()


@pipeable
def symmetric_2_slope_fill_in(function: Function, epsilon: NumberLike, f: NumberLike = None) -> PiecewiseLinearFunction:
    """An extreme function with two slopes within ε of a continuous minimal one (Basu, Hildebrand, Molinaro).

    Coarse candidates are tested exactly, and the smallest that passes is returned.

    >>> from pipeline import extremality_test, not_extreme_1, number_of_slopes
    >>> near = symmetric_2_slope_fill_in(not_extreme_1(), "1/10")
    >>> number_of_slopes(near), extremality_test(near)
    (2, True)
    """
    pi, tolerance = _minimal(function, f), _tolerance(epsilon)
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
    pi = _minimal(fn, None)
    return _injective(pi, natural_order(fn, pi.f), _tolerance(epsilon))


two_slope_fill_in_extreme = injective_2_slope_fill_in


def _injective(pi: PiecewiseLinearFunction, q: int, tolerance: Number) -> PiecewiseLinearFunction:
    if len(set(pi.slopes)) == 2:
        return pi
    values = pi.values_at_end_points()
    zero = values.index(Fraction(0), 1)
    if pi.breakpoints[zero] < 1:  # π repeats, so fill in one repetition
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
    pi: PiecewiseLinearFunction, tolerance: Number, plans: Iterable[_Tents], proved: _Tents
) -> PiecewiseLinearFunction:
    """The smallest result that passes the exact tests; the `proved` plan needs none."""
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


def _minimal(function: Function, f: NumberLike) -> PiecewiseLinearFunction:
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
    """The minimal function that is 1/2 except near 0 and f. Blending it in makes room for the tents."""
    f = pi.f or _HALF
    delta = min(pi.breakpoints[1], 1 - pi.breakpoints[-2], f / 2, (1 - f) / 2)
    xs = [0, delta, f - delta, f, f + delta, 1 - delta, 1]
    return piecewise_function_from_breakpoints_and_values(xs, [0, _HALF, _HALF, 1, _HALF, _HALF, 0])


def _is_outer(f: Number, x: Number) -> bool:
    """Whether x is in the half of the circle that holds 0, of the two that x ↦ f − x exchanges."""
    return not f < 2 * x < 1 + f


def _symmetric_plan(chords: PiecewiseLinearFunction, f: Number | None, height: Number) -> _Tents:
    assert f is not None
    cut = labelled(refined(chords, sorted({*chords.breakpoints, f / 2, (1 + f) / 2})), f, None)
    return _Tents(cut, lambda _, whole: math.ceil(whole / height), lambda x, _: _is_outer(f, x))


def _symmetric_order(pi: PiecewiseLinearFunction, q: int) -> int:
    """q or 2q, so that the grid holds the fixed points of x ↦ f − x."""
    return q if q % 2 == 0 and (pi.f or 0) * q % 2 == 0 else 2 * q


def _grid_plan(pi: PiecewiseLinearFunction, order: int) -> _Tents:
    f = pi.f or _HALF
    return _Tents(
        pi, lambda length, _: math.ceil(length * order), lambda x, y: y < _HALF or (y == _HALF and _is_outer(f, x))
    )


def _grid_plans(pi: PiecewiseLinearFunction, q: int, tolerance: Number) -> Iterator[_Tents]:
    """Ever finer grids, from the first whose tents are within the tolerance."""
    unit = _symmetric_order(pi, q)
    multiple = math.ceil(_grid_plan(pi, unit).height / tolerance)
    while (plan := _grid_plan(pi, unit * multiple)).size <= limits.BREAKPOINTS:
        yield plan
        multiple += 1 + multiple // 8
