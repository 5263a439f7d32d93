"""Charts of a verdict with its evidence, and of each kind of perturbation."""

import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import floor
from typing import Any

from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.functions.chart import (
    FAINT_GRID,
    GraphCanvas,
    add_dots,
    add_graph,
    canvas_for,
    graph_canvas,
    pieces,
    segments,
    spread,
    stroke_width,
    value_range,
)
from pipeline.functions.model import Subject, graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import Piecewise
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import (
    CROSS,
    INK,
    MAGENTA,
    PURPLE,
    VERMILION,
    Datum,
    Spec,
    exact,
    interval_text,
    keyed,
    label,
    plain,
    real,
    stacked,
)
from pipeline.render.window import Window
from pipeline.stages.complex.chart import complex_chart
from pipeline.stages.complex.record import Violation
from pipeline.stages.components.chart import intervals_canvas
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict


def verdict_chart(verdict: Verdict, window: Window | None = None) -> Spec:
    status, name = verdict.status.replace("_", " ").capitalize(), verdict.function.name
    heading = status + (f": {plain(name, 56)}" if name else "")
    if verdict.witness:
        return _violation(verdict, verdict.witness, heading, window)
    if verdict.perturbation is not None:
        along_x = window._replace(y=None) if window else None
        below = perturbation_chart(verdict.perturbation, along_x, model_of(verdict.function).symbol)
        return stacked(_perturbed(verdict, heading, window), below)
    canvas = intervals_canvas(verdict.covering, "verdict", window)
    canvas.notes[:1] = _reason(verdict)
    return canvas.chart(heading)


def _reason(verdict: Verdict) -> list[str]:
    return textwrap.wrap(plain(verdict.reason, 400), 100)


def _perturbed(verdict: Verdict, heading: str, window: Window | None) -> Spec:
    function, perturbation, epsilon = verdict.function, verdict.perturbation, verdict.epsilon or 0
    pi, model = graph_of(function), model_of(function)
    plus, minus, both = (f"{model.symbol} {sign} ε{model.symbol}\u0303" for sign in "+−±")
    claim = f"{model.symbol} is the midpoint of the {model.best} functions {both}, with ε = {label(epsilon, 30)}."
    if not isinstance(perturbation, Piecewise | DiscreteFunction):
        assert perturbation is not None
        canvas = canvas_for(pi, verdict.f, window)
        canvas.notes += [claim, "The perturbation varies only in the shaded bands."]
        support_bands(canvas, perturbation.support, *canvas.y)
        add_graph(canvas, function)
        return canvas.chart(heading)
    step: Any = epsilon * graph_of(perturbation)
    graphs, colours = {plus: pi + step, minus: pi + -step}, (MAGENTA, INK)
    values = value_range(graphs.values(), 0, within=window.x if window else None)
    canvas = graph_canvas(pi.breakpoints, values, verdict.f, window, levels=pi.values_at_end_points())
    canvas.notes.append(claim)
    rows = [row | {"graph": name} for name, h in graphs.items() for row in segments(h, canvas.visible(pieces(h)))]
    legend = {"symbolType": "stroke", "symbolSize": 500}
    canvas.add(
        "graphs",
        rows,
        "rule",
        {"strokeWidth": 0.6 * stroke_width(len(rows) // 2)},
        color=keyed("graph", graphs, colours, "", **legend),
        strokeDash=keyed("graph", graphs, [[6, 2], [2, 1.5]], "", **legend),
    )
    for h, colour in zip(graphs.values(), colours):
        is_discrete = isinstance(function, DiscreteFunction)
        points = function.end_points()
        add_dots(canvas, DiscreteFunction(points, map(h, points)) if is_discrete else h, size=20, colour=colour)
    add_graph(canvas, function, dot_size=28)
    return canvas.chart(heading)


def _violation(verdict: Verdict, violation: Violation, heading: str, window: Window | None) -> Spec:
    pi, model, x, y = graph_of(verdict.function), model_of(verdict.function), violation.x, violation.y
    points = {"x": x} if y is None else {"x": x, "y": y}
    if y is not None and violation.condition == model.inequality:
        points["x + y"] = x + y if model.on_triangle else (x + y) % 1
    marks = [(name, t or t + (side < 0), pi.limits(t)[side]) for (name, t), side in zip(points.items(), violation.cone)]
    # What the last marked value should have been, or stayed within.
    others = sum(value for _, _, value in marks[:-1])
    bounds = {"origin": 0, "range": int(marks[0][2] > 1), "f": 1, "symmetry": 1 - others, model.inequality: others}
    bound = bounds[violation.condition]
    canvas = graph_canvas([t for _, t, _ in marks], value_range([pi], 0, 1, bound), None, window)
    canvas.notes += _reason(verdict)
    add_graph(canvas, verdict.function, INK)
    _, at, value = marks[-1]
    gap = {"x": real(at), "x2": real(at), "y": real(value), "y2": real(bound), " violation": exact(violation.amount)}
    ceiling = {
        "x": real(at) - 0.015,
        "x2": real(at) + 0.015,
        "y": real(bound),
        "y2": real(bound),
        " violation": gap[" violation"],
    }
    canvas.add("violation", [gap, ceiling], "rule", {"color": VERMILION, "strokeWidth": 2.5})
    names: dict[tuple[float, float], list[str]] = {}
    for name, t, height in marks:
        names.setdefault((round(real(t), 2), round(real(height), 2)), []).append(name)
    rows = [
        {"x": real(t), "y": real(height), " point": f"{name} = {exact(t)}", " value": exact(height)}
        for name, t, height in marks
    ]
    canvas.add(
        "witness",
        rows,
        "point",
        {"shape": CROSS, "fill": VERMILION, "stroke": "white", "strokeWidth": 0.5, "size": 130, "opacity": 1},
    )
    labels = [{"x": t, "y": height, "text": ", ".join(group)} for (t, height), group in names.items()]
    canvas.add(
        "labels",
        labels,
        "text",
        {
            "dx": {"expr": "datum.x > 0.1 ? -10 : 10"},
            "dy": {"expr": "datum.y > 0.9 ? 9 : -9"},
            "align": {"expr": "datum.x > 0.1 ? 'right' : 'left'"},
            "color": VERMILION,
            "fontWeight": "bold",
        },
        text={"field": "text"},
    )
    graph = canvas.chart(heading)
    has_diagram = violation.condition == model.inequality and not window
    return stacked(graph, complex_chart(verdict.complex)) if has_diagram else graph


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


def _samples(perturbation: MicroperiodicPerturbation) -> Iterator[Datum]:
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
