"""The rows of functions, of perturbations and of cuts."""

from collections.abc import Iterator

from pipeline.procedures.cuts import Cut
from pipeline.records.function import DiscreteFunction
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.piecewise import Piecewise
from pipeline.tables.registry import Row, register


@register(Piecewise, "pieces")
def pieces(function: Piecewise) -> Iterator[Row]:
    """The values of a piece are its limits at its ends."""
    xs, triples = function.breakpoints, function.triples
    for a, b, first, last, slope in zip(xs, xs[1:], triples, triples[1:], function.slopes):
        yield {"start": a, "end": b, "start_value": first[1], "end_value": last[-1], "slope": slope}


@register(Piecewise, "breakpoints")
def breakpoints(function: Piecewise) -> Iterator[Row]:
    for x, (value, right, left) in zip(function.breakpoints, function.triples):
        yield {"x": x, "value": value, "right_limit": right, "left_limit": left}


@register(DiscreteFunction, "points")
def points(function: DiscreteFunction) -> Iterator[Row]:
    return ({"x": x, "value": value} for x, value in zip(function.points, function.values))


@register(ZigzagPerturbation, "runs")
def runs(zigzag: ZigzagPerturbation) -> Iterator[Row]:
    return ({"start": x, "cells": n, "width": zigzag.width, "period": zigzag.period} for x, n in zigzag.runs)


@register(MicroperiodicPerturbation, "cosets")
def cosets(pattern: MicroperiodicPerturbation) -> Iterator[Row]:
    for (a, b), values in pattern.pieces:
        yield from ({"start": a, "end": b, "representative": x, "value": value} for x, value in values)


@register(Cut, "coefficients")
def coefficients(cut: Cut) -> Iterator[Row]:
    for kind, values in (("integer", cut.integer), ("continuous", cut.continuous)):
        yield from ({"kind": kind, "column": k, "coefficient": value} for k, value in enumerate(values))
