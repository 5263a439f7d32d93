"""The verdict and its evidence."""

import textwrap

import altair as alt

from pipeline.charts.complex import CROSS, complex_chart
from pipeline.charts.components import intervals_canvas
from pipeline.charts.function import (
    add_dots,
    add_plain_graph,
    graph_canvas,
    pieces,
    segments,
    stroke_width,
    value_range,
)
from pipeline.charts.perturbation import perturbation_chart, support_bands
from pipeline.charts.style import BLUE, INK, VERMILION, WIDE_FONT, Chart, exact, keyed, label, plain, real
from pipeline.records.complex import Violation
from pipeline.records.function import DiscreteFunction, piecewise
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.verdict import Verdict

_HEADINGS = {"extreme": "Extreme", "not_extreme": "Not extreme", "not_minimal": "Not minimal", "undecided": "Undecided"}


def verdict_chart(verdict: Verdict) -> Chart:
    heading = _HEADINGS[verdict.status] + (f": {plain(verdict.function.name, 56)}" if verdict.function.name else "")
    if verdict.witness:
        return _violation(verdict, verdict.witness, heading)
    if verdict.perturbation is not None:
        return alt.vconcat(_perturbed(verdict, heading), perturbation_chart(verdict.perturbation), spacing=24)
    canvas = intervals_canvas(verdict.covering, "verdict")
    canvas.notes[:1] = textwrap.wrap(plain(verdict.reason, 400), 100)
    return canvas.chart(heading)


def _perturbed(verdict: Verdict, heading: str) -> Chart:
    pi, perturbation, epsilon = verdict.complex.piecewise, verdict.perturbation, verdict.epsilon or 0
    canvas = graph_canvas(pi.breakpoints, value_range([pi], 0), verdict.f)
    canvas.notes.append(f"π is the midpoint of the minimal functions π ± επ̃, with ε = {label(epsilon, 30)}.")
    if isinstance(perturbation, (ZigzagPerturbation, MicroperiodicPerturbation)):
        canvas.notes.append("They leave π by at most ε, and only in the shaded bands.")
        support_bands(canvas, perturbation, *canvas.y)
        add_plain_graph(canvas, verdict.function)
        return canvas.chart(heading)
    step = epsilon * piecewise(perturbation)
    graphs = {"π + επ̃": pi + step, "π − επ̃": pi - step, "π": pi}
    rows = [row | {"graph": name} for name, h in graphs.items() for row in segments(h, pieces(h, canvas.notes))]
    legend = {"symbolType": "stroke", "symbolSize": 500, "labelFont": WIDE_FONT}
    canvas.add(
        "graphs",
        rows,
        "rule",
        {"strokeWidth": 0.7 * stroke_width(step)},
        color=keyed(alt.Color, "graph", list(graphs), [BLUE, VERMILION, INK], "", **legend),
        strokeDash=keyed(alt.StrokeDash, "graph", list(graphs), [[6, 2], [2, 1.5], [1, 0]], "", **legend),
    )
    function = verdict.function
    for h, colour in zip(graphs.values(), (BLUE, VERMILION, INK)):
        dotted = (
            DiscreteFunction(function.points, map(h, function.points)) if isinstance(function, DiscreteFunction) else h
        )
        add_dots(canvas, dotted, size=28, colour=colour)
    return canvas.chart(heading)


def _violation(verdict: Verdict, violation: Violation, heading: str) -> Chart:
    pi, x, y = verdict.complex.piecewise, violation.x, violation.y
    points = {"x": x} if y is None else {"x": x, "y": y}
    points |= {"x + y": (x + y) % 1} if y is not None and violation.condition == "subadditivity" else {}
    marks = [(name, t or t + (side < 0), pi.limits(t)[side]) for (name, t), side in zip(points.items(), violation.cone)]
    # What the last marked value should have been, or stayed within.
    others = sum(value for _, _, value in marks[:-1])
    bounds = {"origin": 0, "range": int(marks[0][2] > 1), "f": 1, "symmetry": 1 - others, "subadditivity": others}
    bound = bounds[violation.condition]
    canvas = graph_canvas([t for _, t, _ in marks], value_range([pi], 0, 1, bound), None)
    canvas.notes += textwrap.wrap(plain(verdict.reason, 400), 100)
    add_plain_graph(canvas, verdict.function)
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
        {"x": real(t), "y": real(height), " point": f"{name} = {exact(t)}", " π": exact(height)}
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
        {"dx": -9, "dy": -9, "align": "right", "color": VERMILION, "fontWeight": "bold"},
        text="text:N",
    )
    graph = canvas.chart(heading)
    return (
        alt.vconcat(graph, complex_chart(verdict.complex), spacing=24)
        if violation.condition == "subadditivity"
        else graph
    )
