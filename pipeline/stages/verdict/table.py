"""The tables of a verdict, of a zigzag and of a microperiodic perturbation."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.functions.quantities import number_of_slopes
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict


def verdict_rows(verdict: Verdict) -> Iterator[Row]:
    yield {
        "name": verdict.function.name,
        "status": verdict.status,
        "f": verdict.f,
        "breakpoints": len(verdict.complex.piecewise.breakpoints),
        "slopes": number_of_slopes(verdict.complex.piecewise),
        "components": len(verdict.covering.components),
        "epsilon": verdict.epsilon,
        "reason": verdict.reason,
    }


def zigzag_rows(zigzag: ZigzagPerturbation) -> Iterator[Row]:
    return ({"start": x, "cells": n, "width": zigzag.width, "period": zigzag.period} for x, n in zigzag.runs)


def microperiodic_rows(pattern: MicroperiodicPerturbation) -> Iterator[Row]:
    for (a, b), values in pattern.pieces:
        yield from ({"start": a, "end": b, "representative": x, "value": value} for x, value in values)
