"""Stage 1: build the complex ΔP, and decide minimality."""

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief
from pipeline.records import cells
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex, Vertex, Violation, vertex_of
from pipeline.records.function import (
    DiscreteFunction,
    Function,
    PiecewiseLinearFunction,
    piecewise,
    require_function,
    right_hand_side,
)
from pipeline.stages._scaled import Scaled
from pipeline.stages._vertices import blocks, scan, slacks
from pipeline.stages.piping import Progress, pipeable

_SIDE_OF_COLUMN = (0, 1, -1)


@pipeable
def build_complex(function: Function, f: NumberLike = None, *, progress: Progress | None = None) -> Complex:
    """The complex ΔP with the slacks Δπ(x, y) = π(x) + π(y) − π(x + y) at its vertices, limits included.

    π is minimal for f if π(0) = 0, 0 ≤ π ≤ 1, Δπ ≥ 0 and π(x) + π(f − x) = 1. Without `f`, that of `find_f`
    is used. `progress(what, done, total)` is called now and then. Time grows as the square of the number
    of breakpoints, and not with their denominators.

    >>> from pipeline import gmic, not_minimal_2
    >>> build_complex(gmic("4/5"))
    <Complex on 3 breakpoints, minimal for f = 4/5>
    >>> build_complex(not_minimal_2()).witness.condition
    'subadditivity'
    """
    *_, complex = findings(function, f, progress)
    assert isinstance(complex, Complex)
    return complex


def findings(function: Function, f: NumberLike, progress: Progress | None = None) -> Iterator[Violation | Complex]:
    """The violations that need no pass over the vertices, and last the complex. A yes-or-no test takes the first."""
    unmerged = piecewise(function, merge=False)
    f = chosen_f(unmerged, f)
    if isinstance(function, DiscreteFunction):
        order = function.order
        if f is not None and f * order % 1:
            raise InputError(f"f = {brief(f)} is not a point of the group of order {order}")
    violations = list(_pointwise_violations(unmerged, f))
    yield from violations
    linear = unmerged.merged()
    scaled = Scaled(linear, [] if f is None else [f])
    mirrored, asymmetry = (False, None) if f is None else _symmetry(linear, scaled, f)
    if asymmetry:
        yield asymmetry
    tight, worst = scan(scaled, mirrored, progress)
    if worst:
        slack, row, cone = worst
        x, y = cells.point_at(cells.cell_intervals(linear.breakpoints), row)
        amount = scaled.values.decode(-slack)
        violations.append(Violation._trusted(condition="subadditivity", x=x, y=y, cone=CONES[cone], amount=amount))
    yield Complex._trusted(
        function=function,
        piecewise=linear,
        f=f,
        violations=(*violations, asymmetry) if asymmetry else tuple(violations),
        _tight=cells.pack(tight),
        _mirrored=mirrored,
    )


def find_f(fn: Function, no_error_if_not_minimal_anyway: bool = False) -> Number | None:
    """The right-hand side f: the one the function was built with, else the first breakpoint where its value is 1.

    If there is none, or a value lies outside [0, 1], the function is not minimal. That is an error,
    or gives None if the flag is set.

    >>> from pipeline import piecewise_function_from_breakpoints_and_values as through
    >>> print(find_f(through([0, "1/3", 1], [0, 1, 0])))
    1/3
    """
    function = require_function(fn)
    if not no_error_if_not_minimal_anyway:
        return required_f(function)
    if function.f is not None:
        return function.f
    high = [(x, value) for x, value in zip(function.end_points(), function.values_at_end_points()) if math.floor(value)]
    if any(value != 1 for _, value in high):
        return None
    return next((x for x, _ in high if x not in (0, 1)), None)


def chosen_f(function: Function, f: NumberLike) -> Number | None:
    """The given f, else the function's own if it has one."""
    return find_f(function, True) if f is None else right_hand_side(f)


def required_f(function: Function) -> Number:
    f = find_f(function, True)
    if f is None:
        in_range = all(0 <= value <= 1 for value in function.values_at_end_points())
        cause = "has the value 1 at no breakpoint in (0, 1)" if in_range else "does not stay in the range [0, 1]"
        raise InputError(f"the function has no right-hand side f, since it {cause}")
    return f


def marked_vertices(complex: Complex, most: int) -> tuple[list[Vertex], int]:
    """Up to swapping x and y, the vertices with a slack of 0 or less; and how many there are.

    Past `most`, evenly spaced ones of each sign stand for the rest.
    """
    scaled, negative, tight = Scaled(complex.piecewise), [], []
    for block in blocks(scaled, mirrored=False, sift=True):
        rows, slack = slacks(scaled, block)
        least = slack.min(axis=1)
        negative.append(rows[least < 0])
        tight.append(rows[least == 0])
    groups = [np.concatenate(negative), np.concatenate(tight)]
    total = sum(map(len, groups))
    if total > most:
        groups = [rows[:: -(-2 * len(rows) // most) or 1] for rows in groups]
    interval = cells.cell_intervals(complex.piecewise.breakpoints)
    points = [cells.point_at(interval, row) for rows in groups for row in rows.tolist()]
    return [vertex_of(complex.piecewise, x, y) for x, y in points], total


def _pointwise_violations(function: PiecewiseLinearFunction, f: Number | None) -> Iterator[Violation]:
    def violation(condition: str, x: Number, side: int, amount: Number) -> Violation:
        return Violation._trusted(condition=condition, x=x, y=None, cone=(side, 0, 0), amount=amount)

    xs, triples = function.breakpoints, function.triples
    if triples[0][0]:
        yield violation("origin", xs[0], 0, abs(triples[0][0]))
    outside = [
        (value - 1 if whole > 0 else -value, x, side)
        for x, triple in zip(xs, triples[:-1])
        for side, value in zip(_SIDE_OF_COLUMN, triple)
        if (not side or value is not triple[0]) and (whole := math.floor(value)) and value != 1
    ]
    if outside:
        excess, x, side = max(outside, key=itemgetter(0))
        yield violation("range", x, side, excess)
    elif f is None:
        x, (top, _, _) = max(zip(xs, triples), key=lambda point: point[1][0])
        if top < 1:
            yield violation("f", x, 0, 1 - top)


def _symmetry(function: PiecewiseLinearFunction, scaled: Scaled, f: Number) -> tuple[bool, Violation | None]:
    """Whether symmetry maps the complex to itself, and its worst violation."""
    permutes, sums = scaled.reflected_sums(f)
    errors = np.abs(sums - scaled.values.one)
    index, column = divmod(int(errors.argmax()), errors.shape[1])
    if not errors[index, column]:
        return permutes, None
    x, side, amount = function.breakpoints[index], _SIDE_OF_COLUMN[column], int(errors[index, column])
    return False, Violation._trusted(
        condition="symmetry", x=x, y=(f - x) % 1, cone=(side, -side, 0), amount=scaled.values.decode(amount)
    )
