"""The rows of functions, of perturbations and of cuts."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.procedures.cuts import Cut
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation


def runs_rows(zigzag: ZigzagPerturbation) -> Iterator[Row]:
    return ({"start": x, "cells": n, "width": zigzag.width, "period": zigzag.period} for x, n in zigzag.runs)


def cosets_rows(pattern: MicroperiodicPerturbation) -> Iterator[Row]:
    for (a, b), values in pattern.pieces:
        yield from ({"start": a, "end": b, "representative": x, "value": value} for x, value in values)


def coefficients_rows(cut: Cut) -> Iterator[Row]:
    for kind, values in (("integer", cut.integer), ("continuous", cut.continuous)):
        yield from ({"kind": kind, "column": k, "coefficient": value} for k, value in enumerate(values))
