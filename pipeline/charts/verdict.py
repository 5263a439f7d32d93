"""The verdict and its evidence."""

import textwrap
from typing import Any

from pipeline.charts.components import intervals_canvas
from pipeline.charts.perturbation import perturbation_chart, support_bands
from pipeline.functions.chart import (
    add_dots,
    add_graph,
    canvas_for,
    graph_canvas,
    pieces,
    segments,
    stroke_width,
    value_range,
)
from pipeline.functions.model import graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import Piecewise
from pipeline.records.verdict import Verdict
from pipeline.render.style import CROSS, INK, MAGENTA, VERMILION, Spec, exact, keyed, label, plain, real, stacked
from pipeline.render.window import Window
from pipeline.stages.complex.chart import complex_chart
from pipeline.stages.complex.record import Violation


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
    pi, worded = graph_of(function), model_of(function).worded
    claim = worded(f"π is the midpoint of the minimal functions π ± επ̃, with ε = {label(epsilon, 30)}.")
    if not isinstance(perturbation, Piecewise | DiscreteFunction):
        assert perturbation is not None
        canvas = canvas_for(pi, verdict.f, window)
        canvas.notes += [claim, "The perturbation varies only in the shaded bands."]
        support_bands(canvas, perturbation.support, *canvas.y)
        add_graph(canvas, function)
        return canvas.chart(heading)
    step: Any = epsilon * graph_of(perturbation)
    graphs, colours = {worded("π + επ̃"): pi + step, worded("π − επ̃"): pi + -step}, (MAGENTA, INK)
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
