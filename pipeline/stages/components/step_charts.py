"""A chart with one panel for each step of a covering, and the charts of a single component, move or step."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

import altair as alt
from toolz import take, unique

from pipeline.core.record import Interval
from pipeline.functions.chart import FAINT_GRID, MOST_PIECES
from pipeline.orbits import size_of
from pipeline.render.frame import Frame
from pipeline.render.layout import INK, AnyChart, message, stacked, title
from pipeline.render.style import FONT_SIZE, GREY, Datum, interval_text, label, real, thinned
from pipeline.render.ticks import Ticks
from pipeline.render.window import Range, Size, Window, along_x, floats
from pipeline.stages.complex.chart import face_chart
from pipeline.stages.complex.diagram import Diagram
from pipeline.stages.complex.sketch import sketches
from pipeline.stages.components.chart import Key, drawable, move_rows, move_text
from pipeline.stages.components.record import Component, Covering, Move, Step
from pipeline.stages.components.slider import argument, first_covered, step_bands, step_outlines

MOST_STEPS = 12
_MOST_IN_A_PANEL = 400


def steps_chart(covering: Covering, window: Window | None = None, size: Size = (170, 170)) -> AnyChart:
    """A small diagram for each step that covers something."""
    notes, steps = ["Yellow: what the step covers. Grey graph: not covered so far."], covering.steps
    shown = numbers = [number for number, step in enumerate(steps, 1) if step.intervals]
    if len(numbers) > MOST_STEPS:  # the first of each kind, the last, and some evenly spaced ones
        firsts = {steps[number - 1].kind: number for number in reversed(numbers)}
        spaced = (numbers[k * len(numbers) // MOST_STEPS] for k in reversed(range(MOST_STEPS)))
        shown = sorted(take(MOST_STEPS, unique([*firsts.values(), numbers[-1], *spaced])))
        notes.append(f"Thinned: {len(shown)} of {len(numbers):,} steps are drawn.")
    if not shown:
        return message("No step covers anything.", title("Covering steps", covering.function.name))
    diagram, key = Diagram(covering.complex, window, size), Key(covering, "steps")
    diagram.y_ticks = None

    def graph(ranges: Iterable[Range]) -> dict[Range, Datum]:
        return {
            part: diagram.over(part) for part in thinned(diagram.in_view(ranges), _MOST_IN_A_PANEL, "intervals", notes)
        }

    step_of = dict(first_covered(steps))
    covered = [(step_of[a, b], row | key.at(Fraction((a + b) / 2))) for (a, b), row in graph(step_of).items()]
    with_faces = [(number, step.face) for number, step in enumerate(steps, 1) if step.face]
    used = thinned(with_faces, _MOST_IN_A_PANEL, "faces", notes)
    faces = [
        (number, face.corners, key.of_face(face.projections))
        for (number, _), face in zip(used, sketches([face for _, face in used]))
    ]
    # A panel shows what its step and all earlier ones have done.
    areas = [(outline, row | {"panel": k}) for k, now in enumerate(shown) for n, outline, row in faces if n <= now]
    lines = [row | {"panel": k} for k, now in enumerate(shown) for n, row in covered if n <= now]
    current = [(k, steps[number - 1]) for k, number in enumerate(shown)]
    layers = [
        diagram.grid(),
        step_bands(diagram, current, "panel"),
        *diagram.polygons("polygons", areas, fillOpacity=0.55),
        step_outlines(diagram, current, "panel"),
        diagram.segments("pieces", diagram.placed(list(graph(pairwise(diagram.breakpoints)).values()))).mark_rule(
            stroke=GREY, strokeWidth=0.7
        ),
        diagram.segments("intervals", diagram.placed(lines)).mark_rule(strokeWidth=2),
    ]
    captions = [f"{number}. {argument(steps[number - 1])}" for number in shown]
    return diagram.panels(layers, captions, title("Covering steps", covering.function.name, notes))


_UNIT, _ENDS = (-0.02, 1.02), [Fraction(0), Fraction(1)]


def _number_lines(
    lines: Mapping[str, Sequence[Interval]], heading: str, notes: list[str], window: Window | None, size: Size | None
) -> alt.LayerChart:
    """For each name a copy of [0, 1], with its intervals in bold."""
    frame = Frame(size or (520, 36 * len(lines)), _UNIT, (0, len(lines)), along_x(window))
    frame.notes += notes
    heights = dict(zip(lines, (len(lines) - k - 0.7 for k in range(len(lines)))))
    parts = [(name, (a, b)) for name in lines for a, b in lines[name] if real(a) < frame.x[1] and frame.x[0] < real(b)]
    shown = thinned(parts, MOST_PIECES, "intervals", frame.notes)
    frame.x_ticks = Ticks([x for _, interval in shown for x in interval], _ENDS, **FAINT_GRID)
    whole = [{"x": 0, "x2": 1, "y": y, "y2": y} for y in heights.values()]
    bold = [
        {"x": real(a), "x2": real(b), "y": heights[name], "y2": heights[name], "tooltip": interval_text((a, b))}
        for name, (a, b) in shown
    ]
    names = [{"x": max(frame.x[0], 0), "y": y + 0.4, "text": name} for name, y in heights.items() if name]
    layers = [
        frame.segments("lines", whole).mark_rule(stroke=GREY, opacity=0.4),
        frame.segments("intervals", bold).mark_rule(color=INK, strokeWidth=7),
        frame.texts("names", names).mark_text(fill=INK, align="left", fontSize=FONT_SIZE),
    ]
    return frame.chart(layers, heading)


def component_chart(component: Component, window: Window | None = None, size: Size | None = None) -> alt.LayerChart:
    """The intervals of a component."""
    (intervals, is_outline), count = drawable(component.intervals, window), size_of(component.intervals)
    note = f"{label(count)} open interval{'s' * (count != 1)}{', drawn as their outline' * is_outline}."
    return _number_lines({"": intervals}, f"A component of slope {label(component.slope, 30)}", [note], window, size)


def move_chart(move: Move, window: Window | None = None, size: Size | None = None) -> alt.LayerChart:
    """The graph of a move, with its domain and its image shaded."""
    frame = Frame(size or (320, 320), _UNIT, _UNIT, window)
    frame.x_ticks, frame.y_ticks = Ticks(_ENDS, move.domain, title="x"), Ticks(_ENDS, move.image, title="image of x")
    frame.notes.append(move_text(move)[:90])
    (a, b), (c, d) = floats(move.domain), floats(move.image)
    bands = [
        {"x": a, "x2": b, "y": 0, "y2": 1, "tooltip": {"domain": interval_text(move.domain)}},
        {"x": 0, "x2": 1, "y": c, "y2": d, "tooltip": {"image": interval_text(move.image)}},
    ]
    layers = [
        frame.boxes("shadows", bands).mark_rect(fill=GREY, opacity=0.18),
        frame.segments("identity", [{"x": 0, "y": 0, "x2": 1, "y2": 1}]).mark_rule(stroke=GREY, strokeDash=[3, 3]),
        frame.segments("moves", move_rows(move)[:1]).mark_rule(color=INK, strokeWidth=2.6),
    ]
    return frame.chart(layers, f"A {move.kind}")


def step_chart(step: Step, window: Window | None = None, size: Size | None = None) -> AnyChart:
    """The move that a step derives; or else the intervals that it covers, and its face."""
    if step.result:
        return move_chart(step.result, window, size)
    lines = ({"from": [step.source]} if step.source else {}) | {"covers": step.intervals}
    heading, notes = f"A step: {argument(step)}", [move_text(move)[:90] for move in step.moves[:3]]
    if not step.face:
        return _number_lines(lines, heading, notes, window, size)
    covers = _number_lines(lines, heading, notes, window, size and (size[0], 36 * len(lines)))
    return stacked(covers, face_chart(step.face, window, size or (400, 400)))
