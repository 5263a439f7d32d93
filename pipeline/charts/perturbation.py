"""Perturbations of every kind."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import floor

from pipeline.charts.axes import Axis
from pipeline.charts.canvas import Canvas
from pipeline.charts.function import GraphCanvas, add_graph, canvas_for, graph_canvas
from pipeline.charts.layout import stacked
from pipeline.charts.style import MAGENTA, PURPLE, Row, Spec, exact, interval_text, label, real
from pipeline.charts.window import Window
from pipeline.exact import Number
from pipeline.records.base import Interval
from pipeline.records.function import piecewise
from pipeline.records.pclass import assemble, fields_of
from pipeline.records.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation

_SIZE = (520, 130)
_MOST_CELLS = 300
_UNIT = (Fraction(-1), Fraction(1))


def perturbation_chart(perturbation: Perturbation, window: Window | None = None) -> Spec:
    if isinstance(perturbation, ZigzagPerturbation):
        return _zigzag(perturbation, window)
    if isinstance(perturbation, MicroperiodicPerturbation):
        return _cosets(perturbation, window)
    canvas = canvas_for(piecewise(perturbation), None, window, size=_SIZE)
    add_graph(canvas, perturbation, MAGENTA)
    return canvas.chart("The perturbation π̃")


def support_bands(canvas: GraphCanvas, support: Sequence[Interval], low: float, high: float) -> None:
    rows = [
        {"x": real(a), "x2": real(b), "y": low, "y2": high, " π̃ varies on": interval_text((a, b))}
        for a, b in canvas.visible(support, "intervals")
    ]
    canvas.add("support", rows, "rect", {"fill": PURPLE, "opacity": 0.3, "stroke": PURPLE, "strokeWidth": 0.5})


def _on_its_support(support: Sequence[Interval], values: tuple[Number, Number], window: Window | None) -> GraphCanvas:
    canvas = graph_canvas([x for interval in support for x in interval], values, None, window, _SIZE)
    support_bands(canvas, support, *map(real, values))
    canvas.add("zero", [{"x": 0, "y": 0, "x2": 1, "y2": 0}], "rule", {"color": MAGENTA, "strokeWidth": 1.8})
    return canvas


def _zigzag(zigzag: ZigzagPerturbation, window: Window | None) -> Spec:
    if window and window.x and (part := _cells_within(zigzag, window.x)).cell_count <= _MOST_CELLS:
        return perturbation_chart(part.explicit(), window)
    canvas = _on_its_support(zigzag.support, _UNIT, window)
    canvas.notes.append(
        f"Too fine to draw: the bands hold {label(zigzag.cell_count)} zigzags of width w = {label(zigzag.width, 30)}."
    )
    return stacked(canvas.chart("The perturbation π̃"), _close_up(zigzag))


def _cells_within(zigzag: ZigzagPerturbation, interval: Interval) -> ZigzagPerturbation:
    runs = []
    for start, count in zigzag.runs:
        first, last = (floor((x - start) / zigzag.period) for x in interval)
        first, last = max(first, 0), min(last, count - 1)
        runs += [(start + first * zigzag.period, last - first + 1)] * (first <= last)
    return assemble(ZigzagPerturbation, **fields_of(zigzag) | {"runs": tuple(runs)})


def _close_up(zigzag: ZigzagPerturbation) -> Spec:
    canvas = Canvas(520, 80, (-0.02, 1.02), (-1.1, 1.1))
    quarters = [Fraction(k, 4) for k in range(5)]
    canvas.x_axis = Axis(quarters, title="fraction of the width w", titleFontWeight="normal")
    canvas.y_axis = Axis([*_UNIT, Fraction(0)], grid=True, gridColor="#EEEEEE")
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


def _cosets(perturbation: MicroperiodicPerturbation, window: Window | None) -> Spec:
    values = [*_UNIT, *(value for _, cosets in perturbation.pieces for _, value in cosets)]
    canvas = _on_its_support(perturbation.support, (min(values), max(values)), window)
    canvas.add("cosets", list(_samples(perturbation)), "circle", {"color": MAGENTA, "size": 9, "opacity": 1})
    group = " + ".join(f"({label(t, 24)})ℤ" for t in perturbation.generators)
    canvas.notes.append(f"0, except on dense cosets of {group}; the dots are a sample.")
    return canvas.chart("The perturbation π̃")
