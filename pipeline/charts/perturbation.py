"""Perturbations of every kind."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import altair as alt

from pipeline.charts.function import MOST_PIECES, add_plain_graph, graph_canvas, value_range
from pipeline.charts.style import PURPLE, Canvas, Chart, Row, exact, exact_axis, interval_text, label, real, thinned
from pipeline.exact import Number
from pipeline.records.function import piecewise
from pipeline.records.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation

MAGENTA = "#A8327D"
_HEIGHT = 130
_UNIT = (Fraction(-1), Fraction(1))


def perturbation_chart(perturbation: Perturbation) -> Chart:
    if isinstance(perturbation, ZigzagPerturbation):
        return alt.vconcat(_envelope(perturbation), _close_up(perturbation))
    if isinstance(perturbation, MicroperiodicPerturbation):
        return _cosets(perturbation)
    linear = piecewise(perturbation)
    canvas = graph_canvas(linear.breakpoints, value_range([linear], 0), None, height=_HEIGHT)
    add_plain_graph(canvas, perturbation, colour=MAGENTA)
    return canvas.chart("The perturbation π̃")


def support_bands(
    canvas: Canvas, perturbation: ZigzagPerturbation | MicroperiodicPerturbation, low: float, high: float
) -> None:
    support = thinned(perturbation.support, MOST_PIECES, "intervals", canvas.notes)
    rows = [
        {"x": real(a), "x2": real(b), "y": low, "y2": high, " π̃ varies on": interval_text((a, b))} for a, b in support
    ]
    canvas.add("support", rows, "rect", {"fill": PURPLE, "opacity": 0.3, "stroke": PURPLE, "strokeWidth": 0.5})


def _on_its_support(
    perturbation: ZigzagPerturbation | MicroperiodicPerturbation, values: tuple[Number, Number]
) -> Canvas:
    canvas = graph_canvas([x for interval in perturbation.support for x in interval], values, None, height=_HEIGHT)
    support_bands(canvas, perturbation, *map(real, values))
    canvas.add("zero", [{"x": 0, "y": 0, "x2": 1, "y2": 0}], "rule", {"color": MAGENTA, "strokeWidth": 1.8})
    return canvas


def _envelope(zigzag: ZigzagPerturbation) -> Chart:
    canvas = _on_its_support(zigzag, _UNIT)
    canvas.notes.append(
        f"Too fine to draw: the bands hold {label(zigzag.cell_count)} zigzags of width w = {label(zigzag.width, 30)}."
    )
    return canvas.chart("The perturbation π̃")


def _close_up(zigzag: ZigzagPerturbation) -> Chart:
    canvas = Canvas(520, 80, (-0.02, 1.02), (-1.1, 1.1))
    canvas.x_axis = exact_axis(
        [Fraction(k, 4) for k in range(5)], title="fraction of the width w", titleFontWeight="normal"
    )
    canvas.y_axis = exact_axis([_UNIT[0], Fraction(0), _UNIT[1]], grid=True, gridColor="#EEEEEE")
    rows = [{"x": x, "y": y} for x, y in ((0, 0), (0.25, 1), (0.75, -1), (1, 0))]
    canvas.add("cell", rows, "line", {"color": MAGENTA})
    return canvas.chart(f"One cell, from {label(zigzag.runs[0][0], 30)}" if zigzag.runs else "One cell")


def _samples(perturbation: MicroperiodicPerturbation) -> Iterator[Row]:
    """Some points of each coset. They are dense, so any few give the picture."""
    first, second = sorted([*perturbation.generators, Fraction(1), Fraction(1)][:2], key=abs)
    for (a, b), cosets in perturbation.pieces[:40]:
        for (start, value), k in product(cosets, range(-2, 3)):
            step = abs(first) or Fraction(1)
            step *= max(1, (b - a) // step // 2)
            x = a + (start + k * second - a) % step
            for point in (x, x + step, x + 2 * step):
                if a < point < b:
                    yield {"x": real(point), "y": real(value), " x": exact(point), " π̃": exact(value)}


def _cosets(perturbation: MicroperiodicPerturbation) -> Chart:
    values = [*_UNIT, *(value for _, cosets in perturbation.pieces for _, value in cosets)]
    canvas = _on_its_support(perturbation, (min(values), max(values)))
    canvas.add("cosets", list(_samples(perturbation)), "circle", {"color": MAGENTA, "size": 9, "opacity": 1})
    group = " + ".join(f"({label(t, 24)})ℤ" for t in perturbation.generators)
    canvas.notes.append(f"0, except on dense cosets of {group}; the dots are a sample.")
    return canvas.chart("The perturbation π̃")
