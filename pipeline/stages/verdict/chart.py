"""Charts of a verdict with its evidence, and of each kind of perturbation."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import floor
from typing import Any

import altair as alt
from toolz import groupby

from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.functions.chart import (
    FAINT_GRID,
    GRAPH_SIZE,
    ONE,
    ZERO,
    GraphFrame,
    dot_rows,
    dots,
    frame_for,
    graph_frame,
    graph_layers,
    pieces,
    segment_rows,
    spread,
    stroke_width,
    value_range,
)
from pipeline.functions.model import Subject, graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import Piecewise
from pipeline.render.frame import Frame
from pipeline.render.layout import INK, OWN_COLOUR, PAPER, AnyChart, scale, stacked
from pipeline.render.style import CROSS, MAGENTA, VERMILION, exact, interval_text, label, plain, real
from pipeline.render.ticks import Ticks
from pipeline.render.window import Size, Window, along_x
from pipeline.stages.complex.chart import complex_chart
from pipeline.stages.complex.record import Violation
from pipeline.stages.components.chart import covered_graph
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict


def verdict_chart(verdict: Verdict, window: Window | None = None, size: Size = GRAPH_SIZE) -> AnyChart:
    """The evidence of a verdict: the violation, or the perturbation, or else the covered intervals."""
    status, name = verdict.status.replace("_", " ").capitalize(), verdict.function.name
    heading = status + (f": {plain(name, 56)}" if name else "")
    if verdict.witness:
        return _violation(verdict, verdict.witness, heading, window, size)
    if verdict.perturbation is not None:
        symbol = model_of(verdict.function).symbol
        below = perturbation_chart(verdict.perturbation, along_x(window), (size[0], size[1] / 2), symbol)
        return stacked(_perturbed(verdict, heading, window, size), below)
    return covered_graph(verdict.covering, heading, _reason(verdict), window, size)


def _reason(verdict: Verdict) -> list[str]:
    return textwrap.wrap(plain(verdict.reason, 400), 100)


def _perturbed(verdict: Verdict, heading: str, window: Window | None, size: Size) -> alt.LayerChart:
    function, perturbation, epsilon = verdict.function, verdict.perturbation, verdict.epsilon or 0
    pi, model = graph_of(function), model_of(function)
    plus, minus, both = (f"{model.symbol} {sign} ε{model.symbol}\u0303" for sign in "+−±")
    claim = f"{model.symbol} is the midpoint of the {model.best} functions {both}, with ε = {label(epsilon, 30)}."
    if not isinstance(perturbation, Piecewise | DiscreteFunction):
        assert perturbation is not None
        frame = frame_for(pi, verdict.f, window, size=size)
        frame.notes += [claim, "The perturbation varies only in the shaded bands."]
        layers = [_support(frame, perturbation.support, *frame.y), *graph_layers(frame, function)]
        return frame.chart(layers, heading, color=OWN_COLOUR)
    step: Any = epsilon * graph_of(perturbation)
    graphs = {plus: pi + step, minus: pi + -step}
    values = value_range(graphs.values(), 0, within=window.x if window else None)
    frame = graph_frame(pi.breakpoints, values, verdict.f, window, size, pi.values_at_end_points())
    frame.notes.append(claim)
    rows = [row | {"graph": name} for name, h in graphs.items() for row in segment_rows(h, frame.visible(pieces(h)))]
    legend = alt.Legend(title=None, symbolType="stroke", symbolSize=500)
    layers = [
        frame.segments("graphs", rows)
        .mark_rule(strokeWidth=0.6 * stroke_width(len(rows) // 2))
        .encode(
            color=alt.Color("graph:N", scale=scale({plus: MAGENTA, minus: INK}), legend=legend),
            strokeDash=alt.StrokeDash("graph:N", scale=scale({plus: [6, 2], minus: [2, 1.5]}), legend=legend),
        )
    ]
    for h, colour in zip(graphs.values(), (MAGENTA, None)):
        if isinstance(function, DiscreteFunction):
            h = DiscreteFunction(function.points, map(h, function.points))
        layers.append(dots(frame, dot_rows(frame, h), 20, colour))
    return frame.chart([*layers, *graph_layers(frame, function, dot_size=28)], heading, color=OWN_COLOUR)


def _violation(verdict: Verdict, violation: Violation, heading: str, window: Window | None, size: Size) -> AnyChart:
    pi, model, x, y = graph_of(verdict.function), model_of(verdict.function), violation.x, violation.y
    points = {"x": x} if y is None else {"x": x, "y": y}
    if y is not None and violation.condition == model.inequality:
        points["x + y"] = x + y if model.on_triangle else (x + y) % 1
    marks = [(name, t or t + (side < 0), pi.limits(t)[side]) for (name, t), side in zip(points.items(), violation.cone)]
    # What the last marked value should have been, or stayed within.
    others = sum(value for _, _, value in marks[:-1])
    bounds = {"origin": 0, "range": int(marks[0][2] > 1), "f": 1, "symmetry": 1 - others, model.inequality: others}
    bound = bounds[violation.condition]
    frame = graph_frame([t for _, t, _ in marks], value_range([pi], 0, 1, bound), None, window, size)
    frame.notes += _reason(verdict)
    (at, value), tooltip = map(real, marks[-1][1:]), {"violation": exact(violation.amount)}
    gap = [
        {"x": at, "x2": at, "y": value, "y2": real(bound), "tooltip": tooltip},
        {"x": at - 0.015, "x2": at + 0.015, "y": real(bound), "y2": real(bound), "tooltip": tooltip},
    ]
    crosses = [{"x": real(t), "y": real(y), "tooltip": {name: exact(t), "value": exact(y)}} for name, t, y in marks]
    nearby = groupby(lambda mark: (round(real(mark[1]), 2), round(real(mark[2]), 2)), marks)
    labels = [{"x": t, "y": y, "text": ", ".join(name for name, _, _ in group)} for (t, y), group in nearby.items()]
    layers = [
        *graph_layers(frame, verdict.function, color=INK),
        frame.segments("violation", gap).mark_rule(stroke=VERMILION, strokeWidth=2.5),
        frame.points("witness", crosses).mark_point(
            shape=CROSS, fill=VERMILION, stroke=PAPER, strokeWidth=0.5, size=130, opacity=1
        ),
        frame.texts("labels", labels).mark_text(
            dx=alt.ExprRef("datum.x > 0.1 ? -10 : 10"),
            dy=alt.ExprRef("datum.y > 0.9 ? 9 : -9"),
            align=alt.ExprRef("datum.x > 0.1 ? 'right' : 'left'"),
            fill=VERMILION,
            fontWeight="bold",
        ),
    ]
    graph, side = frame.chart(layers, heading), 0.8 * size[0]
    has_diagram = violation.condition == model.inequality and not window
    return stacked(graph, complex_chart(verdict.complex, size=(side, side))) if has_diagram else graph


_MOST_CELLS, _PARTS = 300, 307
_UNIT = (Fraction(-1), Fraction(1))


def perturbation_chart(
    perturbation: Perturbation | Subject, window: Window | None = None, size: Size = (520, 130), symbol: str = "π"
) -> AnyChart:
    """The graph of a perturbation; or its support and a sample, if it is too fine to draw."""
    heading = f"The perturbation {symbol}\u0303"
    if isinstance(perturbation, ZigzagPerturbation):
        if not (window and window.x and (part := _cells_within(perturbation, window.x)).cell_count <= _MOST_CELLS):
            return stacked(_envelope(perturbation, heading, window, size), _close_up(perturbation, size))
        perturbation = part.explicit()
    if isinstance(perturbation, MicroperiodicPerturbation):
        return _cosets(perturbation, heading, window, size)
    if isinstance(perturbation, OrbitPerturbation):
        return _sampled(perturbation, heading, window, size)
    frame = frame_for(graph_of(perturbation), None, window, size=size)
    return frame.chart(graph_layers(frame, perturbation, color=MAGENTA), heading)


def _support(frame: GraphFrame, support: Sequence[Interval], low: float, high: float) -> alt.Chart:
    rows = [
        {"x": real(a), "x2": real(b), "y": low, "y2": high, "tooltip": {"perturbed on": interval_text((a, b))}}
        for a, b in frame.visible(support, "intervals")
    ]
    return frame.boxes("support", rows).mark_rect(fill=MAGENTA, opacity=0.2, stroke=MAGENTA, strokeWidth=0.5)


def _on_its_support(
    support: Sequence[Interval], values: tuple[Number, Number], window: Window | None, size: Size
) -> tuple[GraphFrame, list[alt.Chart]]:
    """A frame, with bands for the support and a line at 0."""
    frame = graph_frame([x for interval in support for x in interval], values, None, window, size)
    zero = frame.segments("zero", [{"x": 0, "y": 0, "x2": 1, "y2": 0}]).mark_rule(color=MAGENTA, strokeWidth=1.8)
    return frame, [_support(frame, support, *map(real, values)), zero]


def _samples(frame: Frame, name: str, points: Iterable[tuple[Number, Number]]) -> alt.Chart:
    rows = [{"x": real(x), "y": real(y), "tooltip": {"x": exact(x), "value": exact(y)}} for x, y in points]
    return frame.points(name, rows).mark_circle(color=MAGENTA, size=8, opacity=1)


def _sampled(perturbation: OrbitPerturbation, heading: str, window: Window | None, size: Size) -> alt.LayerChart:
    low, high = window.x if window and window.x else (ZERO, ONE)
    # The number of parts is a prime, so that the points fall on many phases of the copies.
    xs = [low + (high - low) * Fraction(k, _PARTS) for k in range(_PARTS + 1)]
    # It is sure to vary in the first and the last cell of each band.
    cell = Fraction(1, perturbation.grid)
    xs += [x + k * cell / 4 for a, b in perturbation.support for x in (a, b - cell) for k in (1, 3)]
    points = [(x, perturbation(x)) for x in xs if low <= x <= high]
    reach = spread([value for _, value in points])
    frame = graph_frame([x for interval in perturbation.support for x in interval], reach, None, window, size)
    frame.notes.append("Too fine to draw: it varies in the shaded bands, and the dots are a sample.")
    return frame.chart([_support(frame, perturbation.support, *frame.y), _samples(frame, "samples", points)], heading)


def _envelope(zigzag: ZigzagPerturbation, heading: str, window: Window | None, size: Size) -> alt.LayerChart:
    frame, layers = _on_its_support(zigzag.support, _UNIT, window, size)
    frame.notes.append(
        f"Too fine to draw: the bands hold {label(zigzag.cell_count)} zigzags of width w = {label(zigzag.width, 30)}."
    )
    return frame.chart(layers, heading)


def _cells_within(zigzag: ZigzagPerturbation, interval: Interval) -> ZigzagPerturbation:
    runs = []
    for start, count in zigzag.runs:
        first, last = (floor((x - start) / zigzag.period) for x in interval)
        first, last = max(first, 0), min(last, count - 1)
        runs += [(start + first * zigzag.period, last - first + 1)] * (first <= last)
    return assemble(ZigzagPerturbation, **fields_of(zigzag) | {"runs": tuple(runs)})


def _close_up(zigzag: ZigzagPerturbation, size: Size) -> alt.LayerChart:
    frame = Frame((size[0], 0.6 * size[1]), (-0.02, 1.02), (-1.1, 1.1))
    frame.x_ticks = Ticks([Fraction(k, 4) for k in range(5)], title="fraction of the width w", titleFontWeight="normal")
    frame.y_ticks = Ticks([*_UNIT, ZERO], **FAINT_GRID)
    rows = [{"x": x, "y": y} for x, y in ((0, 0), (0.25, 1), (0.75, -1), (1, 0))]
    heading = f"One cell, from {label(zigzag.runs[0][0], 30)}" if zigzag.runs else "One cell"
    return frame.chart([frame.points("cell", rows).mark_line(color=MAGENTA)], heading)


def _coset_points(perturbation: MicroperiodicPerturbation) -> Iterator[tuple[Number, Number]]:
    """Some points of each coset. They are dense, so any few give the picture."""
    first, second = sorted([*perturbation.generators, Fraction(1), Fraction(1)][:2], key=abs)
    for (a, b), cosets in perturbation.pieces[:40]:
        for (start, value), k in product(cosets, range(-2, 3)):
            step = abs(first) or Fraction(1)
            step *= max(1, (b - a) // step // 2)
            x = a + (start + k * second - a) % step
            yield from ((point, value) for point in (x, x + step, x + 2 * step) if a < point < b)


def _cosets(perturbation: MicroperiodicPerturbation, heading: str, window: Window | None, size: Size) -> alt.LayerChart:
    values = [*_UNIT, *(value for _, cosets in perturbation.pieces for _, value in cosets)]
    frame, layers = _on_its_support(perturbation.support, (min(values), max(values)), window, size)
    group = " + ".join(f"({label(t, 24)})ℤ" for t in perturbation.generators)
    frame.notes.append(f"0, except on dense cosets of {group}; the dots are a sample.")
    return frame.chart([*layers, _samples(frame, "cosets", _coset_points(perturbation))], heading)
