"""The worst failure of each condition of minimality. Among equally bad ones it is the leftmost."""

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from pipeline.exact import Number
from pipeline.records import cells
from pipeline.records.complex import Violation
from pipeline.records.function import PiecewiseLinearFunction
from pipeline.records.pclass import assemble
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import Deficit

_SIDE_OF_COLUMN = (0, 1, -1)


def pointwise_violations(function: PiecewiseLinearFunction, f: Number | None) -> Iterator[Violation]:
    def violation(condition: str, x: Number, side: int, amount: Number) -> Violation:
        return assemble(Violation, condition=condition, x=x, y=None, cone=(side, 0, 0), amount=amount)

    xs, triples = function.breakpoints, function.triples
    if triples[0][0]:
        yield violation("origin", xs[0], 0, abs(triples[0][0]))
    outside = [
        (value - 1 if whole > 0 else -value, x, side)
        for x, triple in zip(xs, triples[:-1])
        if not triple[0] is triple[1] is triple[2] or math.floor(triple[0])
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


def symmetry(function: PiecewiseLinearFunction, scaled: Scaled, f: Number) -> tuple[bool, Violation | None]:
    """Whether symmetry maps the complex to itself, and its worst violation."""
    permutes, sums = scaled.reflected_sums(f)
    errors = np.abs(sums - scaled.values.one)
    index, column = divmod(int(errors.argmax()), errors.shape[1])
    if not errors[index, column]:
        return permutes, None
    x, side, amount = function.breakpoints[index], _SIDE_OF_COLUMN[column], int(errors[index, column])
    return False, assemble(
        Violation, condition="symmetry", x=x, y=(f - x) % 1, cone=(side, -side, 0), amount=scaled.values.decode(amount)
    )


def subadditivity(function: PiecewiseLinearFunction, scaled: Scaled, worst: Deficit) -> Violation:
    x, y = cells.point_at(cells.cell_intervals(function.breakpoints), worst.row)
    amount = scaled.values.decode(worst.amount)
    return assemble(Violation, condition="subadditivity", x=x, y=y, cone=worst.cone, amount=amount)
