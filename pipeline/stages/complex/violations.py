"""The worst failure of each condition of minimality. Among equally bad ones it is the leftmost."""

import math
from collections.abc import Iterator
from fractions import Fraction
from operator import itemgetter

from pipeline.core.pclass import assemble
from pipeline.exact import Number
from pipeline.functions.model import Model, mirror_sum, model_of
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.functions.piecewise import Piecewise
from pipeline.records import cells
from pipeline.records.complex import Violation
from pipeline.records.dual_feasible import Subject
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import Deficit

_SIDE_OF_COLUMN = (0, 1, -1)


def pointwise_violations(function: Piecewise, f: Number | None) -> Iterator[Violation]:
    model = model_of(function)

    def violation(condition: str, x: Number, side: int, amount: Number) -> Violation:
        return assemble(Violation, condition=condition, x=x, y=None, cone=(side, 0, 0), amount=amount, model=model.name)

    xs, triples = function.breakpoints, function.triples
    if triples[0][0]:
        yield violation("origin", xs[0], 0, abs(triples[0][0]))
    outside = [
        (value - 1 if whole > 0 else -value, x, side)
        for x, triple in zip(xs, triples if model.on_triangle else triples[:-1])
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


def symmetry(
    function: Subject, periodic: PiecewiseLinearFunction, scaled: Scaled, f: Number
) -> tuple[bool, Violation | None]:
    """Whether symmetry maps the complex to itself, and its worst violation."""
    model, wanted, decode = model_of(function), mirror_sum(function), scaled.values.decode
    permutes, sums = scaled.reflected_sums(f)
    # The worst sum is the greatest or the least.
    errors = {int(position): abs(decode(sums.item(position)) - wanted) for position in (sums.argmax(), sums.argmin())}
    position = max(sorted(errors), key=errors.__getitem__)
    if not errors[position]:
        return permutes, None
    index, column = divmod(position, sums.shape[1])
    x, side = periodic.breakpoints[index], _SIDE_OF_COLUMN[column]
    y = f - x if model.on_triangle else (f - x) % 1
    return False, assemble(
        Violation, condition="symmetry", x=x, y=y, cone=(side, -side, 0), amount=errors[position], model=model.name
    )


def negative_slack(model: Model, periodic: PiecewiseLinearFunction, scaled: Scaled, worst: Deficit) -> Violation:
    x, y = cells.point_at(cells.cell_intervals(periodic.breakpoints), worst.row)
    if model.on_triangle:  # left of 0 is left of 1
        x, y = (t or Fraction(side < 0) for t, side in zip((x, y), worst.cone))
    amount = scaled.values.decode(worst.amount)
    return assemble(Violation, condition=model.inequality, x=x, y=y, cone=worst.cone, amount=amount, model=model.name)
