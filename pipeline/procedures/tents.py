"""Perturbations that give an orbit of uncovered cells the slopes of its neighbours.

A piece gets covered when its slope reaches that of a piece which an additive vertex sets against it. The
symmetric tent reaches only the nearer of its two bounds, and leaves half the cell uncovered, again and again.
So the apex goes where both bounds are reached at once. Where one side has no bound, the steeper that side
the more is covered, and the limit of those tents is a ramp that ends in a jump.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from pipeline.exact import Number
from pipeline.functions.periodic import PiecewiseLinearFunction, from_table
from pipeline.procedures.fundamental import CellOrbit
from pipeline.stages.complex.record import Complex
from pipeline.stages.verdict.epsilon import find_epsilon_interval, least_positive_slack

# A function on [0, 1] that is 0 at both ends, as rows (t, left limit, right limit).
Shape: TypeAlias = list[tuple[Number, int, int]]

_START, _MIDDLE, _END = Fraction(0), Fraction(1, 2), Fraction(1)
_RISING_RAMP: Shape = [(_START, 0, 0), (_END, 1, 0)]
_FALLING_RAMP: Shape = [(_START, 0, 1), (_END, 0, 0)]
_RISING_HALF_RAMP: Shape = [(_START, 0, 0), (_MIDDLE, 1, 0), (_END, 0, 0)]
_FALLING_HALF_RAMP: Shape = [(_START, 0, 0), (_MIDDLE, 0, 1), (_END, 0, 0)]


def directions(complex: Complex, orbit: CellOrbit) -> Iterator[PiecewiseLinearFunction]:
    """Functions to add a positive multiple of, the most promising first. The last two always allow one."""
    bounds = _slope_bounds(complex, orbit)
    apexes = {sign: last / (first + last) for sign, (first, last) in bounds.items() if first and last}
    shapes = [(sign, _tents(apex)) for sign, apex in apexes.items()]
    for rising, falling in ((_RISING_RAMP, _FALLING_RAMP), (_RISING_HALF_RAMP, _FALLING_HALF_RAMP)):
        shapes += [(sign, rising) for sign, (first, last) in bounds.items() if first and not last]
        shapes += [(sign, falling) for sign, (first, last) in bounds.items() if last and not first]
    # Several low tents pass beneath an obstacle that stops a tall one.
    shapes += [(sign, _tents(apex, count)) for count in (2, 3) for sign, apex in apexes.items()]
    shapes += [(sign, _tents(_MIDDLE)) for sign in (1, -1)]
    return (_spread(shape, orbit, sign) for sign, shape in shapes)


def _slope_bounds(complex: Complex, orbit: CellOrbit) -> dict[int, tuple[Number | None, Number | None]]:
    """For a tent (1) and a valley (-1): how much steeper its first and its last side can get; None if unbounded.

    They are measured with a tent whose one side is so short that, at any slope of π, it uses up no positive slack.
    """
    function, (start, direction) = complex.piecewise, orbit.copies[0]
    slopes, own = set(function.slopes), function.which_function(start + direction * orbit.width / 2).slope
    height = orbit.width * (max(slopes) - min(slopes))
    short = Fraction(1, 2 ** max(int(8 * height // least_positive_slack(complex)).bit_length(), 8))

    def bounds(apex: Number, side: int) -> list[Number | None]:
        low, high = find_epsilon_interval(function, _spread(_tents(apex), orbit))
        return [abs(end) / short if own + side * end / short in slopes else None for end in (high, low)]

    return dict(zip((1, -1), zip(bounds(short, 1), bounds(1 - short, -1))))


def _tents(apex: Number, count: int = 1) -> Shape:
    rows = (row for k in range(count) for row in (((k + apex) / count, 1, 1), (Fraction(k + 1, count), 0, 0)))
    return [(_START, 0, 0), *rows]


def _spread(shape: Shape, orbit: CellOrbit, sign: int = 1) -> PiecewiseLinearFunction:
    """The shape, times the sign, on each cell. It is scaled in both directions, so its slopes stay as they are."""
    triples: dict[Number, list[Number]] = {x: [Fraction(0)] * 3 for x in (_START, _END)}
    for start, direction in orbit.copies:
        scale = sign * direction * orbit.width
        for t, before, after in shape:
            triple = triples.setdefault(start + direction * t * orbit.width, [Fraction(0)] * 3)
            # Cells may touch, so each sets only the limits from within itself.
            if t > 0:
                triple[-direction] = scale * before
            if t < 1:
                triple[direction] = scale * after
            if 0 < t < 1:
                triple[0] = scale * before
    xs = sorted(triples)
    return from_table(xs, [tuple(triples[x]) for x in xs])
