"""Parts of a covering, each alone: a component, a move, a step."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from pipeline.charts.components import move_rows, move_text
from pipeline.charts.progress import argument
from pipeline.core.record import Interval
from pipeline.functions.chart import FAINT_GRID, MOST_PIECES, drawable
from pipeline.records.components import Component, Move, Step
from pipeline.records.orbits.copies import size_of
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import GREY, INK, SHADOW, Spec, interval_text, label, real, stacked, thinned
from pipeline.render.window import Window, floats
from pipeline.stages.complex.chart import face_chart

_UNIT, _ENDS = (-0.02, 1.02), [Fraction(0), Fraction(1)]


def number_lines(lines: Mapping[str, Sequence[Interval]], window: Window | None) -> Canvas:
    """For each name a copy of [0, 1], with its intervals in bold."""
    canvas = Canvas(520, 36 * len(lines), _UNIT, (0, len(lines)), window._replace(y=None) if window else None)
    heights = dict(zip(lines, (len(lines) - k - 0.7 for k in range(len(lines)))))
    parts = [
        (name, (a, b)) for name in lines for a, b in lines[name] if real(a) < canvas.x[1] and canvas.x[0] < real(b)
    ]
    shown = thinned(parts, MOST_PIECES, "intervals", canvas.notes)
    canvas.x_axis = Axis([x for _, interval in shown for x in interval], _ENDS, **FAINT_GRID)
    canvas.add("lines", [{"x": 0, "x2": 1, "y": y, "y2": y} for y in heights.values()], "rule", {"color": SHADOW})
    rows = [
        {"x": real(a), "x2": real(b), "y": heights[name], "y2": heights[name], " interval": interval_text((a, b))}
        for name, (a, b) in shown
    ]
    canvas.add("intervals", rows, "rule", {"color": INK, "strokeWidth": 7})
    names = [{"x": max(canvas.x[0], 0), "y": y + 0.4, "text": name} for name, y in heights.items() if name]
    canvas.add("names", names, "text", {"align": "left", "fontSize": 10}, text={"field": "text"})
    return canvas


def component_chart(component: Component, window: Window | None = None) -> Spec:
    (intervals, is_outline), count = drawable(component.intervals, window), size_of(component.intervals)
    canvas = number_lines({"": intervals}, window)
    canvas.notes.insert(
        0, f"{label(count)} open interval{'s' * (count != 1)}{', drawn as their outline' * is_outline}."
    )
    return canvas.chart(f"A component of slope {label(component.slope, 30)}")


def move_chart(move: Move, window: Window | None = None) -> Spec:
    canvas = Canvas(320, 320, _UNIT, _UNIT, window)
    canvas.x_axis, canvas.y_axis = Axis(_ENDS, move.domain, title="x"), Axis(_ENDS, move.image, title="image of x")
    (a, b), (c, d) = floats(move.domain), floats(move.image)
    bands = [
        {"x": a, "x2": b, "y": 0, "y2": 1, " interval": f"domain {interval_text(move.domain)}"},
        {"x": 0, "x2": 1, "y": c, "y2": d, " interval": f"image {interval_text(move.image)}"},
    ]
    canvas.add("shadows", bands, "rect", {"fill": GREY, "opacity": 0.18})
    canvas.add("identity", [{"x": 0, "y": 0, "x2": 1, "y2": 1}], "rule", {"color": GREY, "strokeDash": [3, 3]})
    canvas.add("moves", move_rows(move)[:1], "rule", {"color": INK, "strokeWidth": 2.6})
    canvas.notes.append(move_text(move)[:90])
    return canvas.chart(f"A {move.kind}")


def step_chart(step: Step, window: Window | None = None) -> Spec:
    if step.result:
        return move_chart(step.result, window)
    lines = ({"from": [step.source]} if step.source else {}) | {"covers": step.intervals}
    canvas = number_lines(lines, window)
    canvas.notes += [move_text(move)[:90] for move in step.moves[:3]]
    covers = canvas.chart(f"A step: {argument(step)}")
    return stacked(covers, face_chart(step.face, window)) if step.face else covers
