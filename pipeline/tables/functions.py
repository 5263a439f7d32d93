"""The rows of functions, of perturbations and of cuts."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.procedures.cuts import Cut
from pipeline.records.function import DiscreteFunction
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.piecewise import Piecewise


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


def runs_rows(zigzag: ZigzagPerturbation) -> Iterator[Row]:
    return ({"start": x, "cells": n, "width": zigzag.width, "period": zigzag.period} for x, n in zigzag.runs)


def cosets_rows(pattern: MicroperiodicPerturbation) -> Iterator[Row]:
    for (a, b), values in pattern.pieces:
        yield from ({"start": a, "end": b, "representative": x, "value": value} for x, value in values)


def coefficients_rows(cut: Cut) -> Iterator[Row]:
    for kind, values in (("integer", cut.integer), ("continuous", cut.continuous)):
        yield from ({"kind": kind, "column": k, "coefficient": value} for k, value in enumerate(values))
