"""TODO: describe this module."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import Piecewise


def pieces_rows(function: Piecewise) -> Iterator[Row]:
    """The values of a piece are its limits at its ends."""
    xs, triples = function.breakpoints, function.triples
    for a, b, first, last, slope in zip(xs, xs[1:], triples, triples[1:], function.slopes):
        yield {"start": a, "end": b, "start_value": first[1], "end_value": last[-1], "slope": slope}


def breakpoints_rows(function: Piecewise) -> Iterator[Row]:
    for x, (value, right, left) in zip(function.breakpoints, function.triples):
        yield {"x": x, "value": value, "right_limit": right, "left_limit": left}


def points_rows(function: DiscreteFunction) -> Iterator[Row]:
    return ({"x": x, "value": value} for x, value in zip(function.points, function.values))
