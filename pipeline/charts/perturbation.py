"""Perturbations of every kind."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import floor

from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.functions.chart import FAINT_GRID, GraphCanvas, add_graph, canvas_for, graph_canvas, spread
from pipeline.functions.model import graph_of
from pipeline.records.dual_feasible import Subject
from pipeline.records.orbit_perturbation import OrbitPerturbation
from pipeline.records.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import MAGENTA, PURPLE, Row, Spec, exact, interval_text, label, real, stacked
from pipeline.render.window import Window

_SIZE = (520, 130)
_MOST_CELLS, _PARTS = 300, 307
_UNIT = (Fraction(-1), Fraction(1))


def perturbation_chart(perturbation: Perturbation | Subject, window: Window | None = None, symbol: str = "π") -> Spec:
    heading = f"The perturbation {symbol}\u0303"
    if isinstance(perturbation, ZigzagPerturbation):
        if not (window and window.x and (part := _cells_within(perturbation, window.x)).cell_count <= _MOST_CELLS):
            return stacked(_envelope(perturbation, window).chart(heading), _close_up(perturbation))
        perturbation = part.explicit()
    if isinstance(perturbation, MicroperiodicPerturbation):
        return _cosets(perturbation, window).chart(heading)
    if isinstance(perturbation, OrbitPerturbation):
        return _sampled(perturbation, window).chart(heading)
    canvas = canvas_for(graph_of(perturbation), None, window, size=_SIZE)
    add_graph(canvas, perturbation, MAGENTA)
    return canvas.chart(heading)


def support_bands(canvas: GraphCanvas, support: Sequence[Interval], low: float, high: float) -> None:
    rows = [
        {"x": real(a), "x2": real(b), "y": low, "y2": high, " perturbed on": interval_text((a, b))}
        for a, b in canvas.visible(support, "intervals")
    ]
    canvas.add("support", rows, "rect", {"fill": PURPLE, "opacity": 0.3, "stroke": PURPLE, "strokeWidth": 0.5})


def _on_its_support(support: Sequence[Interval], values: tuple[Number, Number], window: Window | None) -> GraphCanvas:
    canvas = graph_canvas([x for interval in support for x in interval], values, None, window, _SIZE)
    support_bands(canvas, support, *map(real, values))
    canvas.add("zero", [{"x": 0, "y": 0, "x2": 1, "y2": 0}], "rule", {"color": MAGENTA, "strokeWidth": 1.8})
    return canvas


def _sampled(perturbation: OrbitPerturbation, window: Window | None) -> Canvas:
    low, high = window.x if window and window.x else (Fraction(0), Fraction(1))
    # The number of parts is a prime, so that the points fall on many phases of the copies.
    xs = [low + (high - low) * Fraction(k, _PARTS) for k in range(_PARTS + 1)]
    # It is sure to vary in the first and the last cell of each band.
    cell = Fraction(1, perturbation.grid)
    xs += [x + k * cell / 4 for a, b in perturbation.support for x in (a, b - cell) for k in (1, 3)]
    points = [(x, perturbation(x)) for x in xs if low <= x <= high]
    reach = spread([value for _, value in points])
    canvas = graph_canvas([x for interval in perturbation.support for x in interval], reach, None, window, _SIZE)
    support_bands(canvas, perturbation.support, *canvas.y)
    rows = [{"x": real(x), "y": real(value), " x": exact(x), " value": exact(value)} for x, value in points]
    canvas.add("samples", rows, "circle", {"color": MAGENTA, "size": 7, "opacity": 1})
    canvas.notes.append("Too fine to draw: it varies in the shaded bands, and the dots are a sample.")
    return canvas


def _envelope(zigzag: ZigzagPerturbation, window: Window | None) -> Canvas:
    canvas = _on_its_support(zigzag.support, _UNIT, window)
    canvas.notes.append(
        f"Too fine to draw: the bands hold {label(zigzag.cell_count)} zigzags of width w = {label(zigzag.width, 30)}."
    )
    return canvas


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
    canvas.y_axis = Axis([*_UNIT, Fraction(0)], **FAINT_GRID)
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


def _cosets(perturbation: MicroperiodicPerturbation, window: Window | None) -> Canvas:
    values = [*_UNIT, *(value for _, cosets in perturbation.pieces for _, value in cosets)]
    canvas = _on_its_support(perturbation.support, (min(values), max(values)), window)
    canvas.add("cosets", list(_samples(perturbation)), "circle", {"color": MAGENTA, "size": 9, "opacity": 1})
    group = " + ".join(f"({label(t, 24)})ℤ" for t in perturbation.generators)
    canvas.notes.append(f"0, except on dense cosets of {group}; the dots are a sample.")
    return canvas
