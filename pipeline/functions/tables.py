"""The tables of a function. Each holds all that is needed to read the function back."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.functions.model import GROUP, Subject, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import Piecewise


def piece_table(function: Piecewise) -> Iterator[Row]:
    """A row for each piece. Its start and end values are the limits from within the piece.

    Those do not determine a function with jumps, so its table also has the values at both ends.
    """
    xs, triples, labels = function.breakpoints, function.triples, _labels(function)
    has_jumps = not function.is_continuous()
    for a, b, first, last, slope in zip(xs, xs[1:], triples, triples[1:], function.slopes):
        row = {"start": a, "end": b, "start_value": first[1], "end_value": last[-1], "slope": slope}
        yield {**row, **({"value_at_start": first[0], "value_at_end": last[0]} if has_jumps else {}), **labels}


def breakpoint_table(function: Piecewise) -> Iterator[Row]:
    """A row for each breakpoint, with the value and both limits there."""
    labels = _labels(function)
    for x, (value, right, left) in zip(function.breakpoints, function.triples):
        yield {"x": x, "value": value, "right_limit": right, "left_limit": left, **labels}


def point_table(function: DiscreteFunction) -> Iterator[Row]:
    """A row for each point of the group."""
    labels = _labels(function)
    return ({"x": x, "value": value, **labels} for x, value in zip(function.points, function.values))


def _labels(function: Subject) -> Row:
    """The columns for what a reader would not assume: another model, or an f that is not the first x with value 1."""
    model = "finite" if isinstance(function, DiscreteFunction) else model_of(function).name
    if model_of(function) is not GROUP:
        return {"model": model}
    assumed = next((x for x, value in zip(function.end_points(), function.values_at_end_points()) if value == 1), None)
    labels = {"f": None if function.f == assumed else function.f, "model": None if model == GROUP.name else model}
    return {column: label for column, label in labels.items() if label is not None}
