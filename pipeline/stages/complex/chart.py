"""The chart of the complex ΔP, and that of a single face.

The chart of ΔP marks the vertices and the limit cones where subadditivity is tight or fails.
"""

import json
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

import altair as alt
import numpy as np

from pipeline.core.pclass import assemble
from pipeline.exact import Number
from pipeline.exact.lattice import Array
from pipeline.functions.chart import graph_layers
from pipeline.render.frame import Frame
from pipeline.render.layout import INK, OWN_COLOUR, PAPER, scale
from pipeline.render.style import BLUE, CROSS, GREEN, GREY, VERMILION, Datum, exact, interval_text, real
from pipeline.render.ticks import Ticks
from pipeline.render.window import Size, Window
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.diagram import DIAGRAM_SIZE, LARGE, Diagram, small_group
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import CONES, FaceRows
from pipeline.stages.complex.record import SIDE_MARKS, Complex, Vertex, tight_blocks, vertex_at
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.sketch import sketches
from pipeline.stages.complex.vertices import Block, blocks, slacks

MOST_VERTICES = 4_000
MOST_VERTICES_WITH_CONES = 600
# The directions of the six rays; CONES lists them with the sectors between.
_RAYS = ((1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1), (1, 0))
_MIRRORED = [CONES.index((b, a, c)) for a, b, c in CONES]


def _cone_path(k: int, aspect: float) -> str:
    """The SVG path that draws CONES[k], where a unit of y takes `aspect` times the pixels of a unit of x."""

    def tip(degrees: float, radius: float) -> str:
        return f"{radius * math.cos(math.radians(degrees)):.3f},{-radius * math.sin(math.radians(degrees)):.3f}"

    angles = [math.degrees(math.atan2(y * aspect, x)) % 360 for x, y in _RAYS[:-1]] + [360]
    start = angles[(k - 1) // 2]
    if k % 2:
        return f"M{tip(start - 90, 0.06)}L{tip(start - 3, 1.2)}L{tip(start + 3, 1.2)}L{tip(start + 90, 0.06)}Z"
    end = angles[k // 2]
    gap = min(9, (end - start) / 5)
    arc = "L".join(tip(start + gap + (end - start - 2 * gap) * step / 6, 0.9) for step in range(7))
    return f"M{tip((start + end) / 2, 0.12)}L{arc}Z"


def signed_vertices(diagram: Diagram) -> list[Vertex]:
    """The vertices to draw, which are those with a slack of 0 or less. If they are too many, it is a sample."""
    complex = diagram.complex
    if small_group(complex):
        return [vertex for vertex in complex.vertices() if vertex.slacks[0] <= 0]
    most = MOST_VERTICES if complex.piecewise.is_continuous() else MOST_VERTICES_WITH_CONES
    interval = face_indices.face_closures(complex.piecewise.breakpoints)
    found = [face_indices.point_at(interval, row) for row in _marked_rows(diagram, most // diagram.effort)]
    found += [(v.x, v.y) for v in diagram.violations if v.y is not None and not diagram.is_detail]
    pairs = dict.fromkeys((min(point), max(point)) for point in found)
    if diagram.model.on_triangle:  # the pass finds the corners (1, 0) and (0, 1) as (0, 0)
        points = {(x, y) for x, y in pairs if x + y <= 1} | {(Fraction(0), Fraction(1))}
        return [complex.vertex(x, y) for x, y in sorted(points | {(y, x) for x, y in points})]
    vertices = [vertex_at(complex, x, y) for x, y in pairs]
    return vertices + [
        assemble(Vertex, x=v.y, y=v.x, slacks=tuple(v.slacks[k] for k in _MIRRORED)) for v in vertices if v.x != v.y
    ]


def vertex_marks(
    diagram: Diagram, slacks: Sequence[tuple[Vertex, Number]], size: float = 60, cones: Sequence[Datum] = ()
) -> alt.Chart:
    """A dot where the slack is 0, and on top of the dots a cross where it is negative.

    The legend lists the signs that these or the `cones` have.
    """
    name = f"Δ{diagram.model.symbol}"
    signs = {GREEN: f"{name} = 0", VERMILION: f"{name} < 0"}
    rows = [
        {"x": x, "y": y, "colour": colour, "sign": signs[colour]}
        | {"tooltip": {"x": exact(v.x), "y": exact(v.y), name: exact(slack)}}
        for v, slack in sorted(slacks, key=lambda pair: pair[1] < 0)
        if slack <= 0
        for colour in [VERMILION if slack else GREEN]
        for x, y, _ in diagram.copies(v)
    ]
    drawn = {row["colour"] for row in diagram.inside([*rows, *cones])}
    present = {sign: colour for colour, sign in signs.items() if colour in drawn}
    shapes = {sign: "circle" if colour == GREEN else CROSS for sign, colour in present.items()}
    size *= diagram.mark_scale**2 if len(rows) > 2000 else diagram.mark_scale
    legend = alt.Legend(title=None, orient="bottom", symbolSize=80, symbolOpacity=1)
    return (
        diagram.points("vertices", rows)
        .mark_point(
            filled=True,
            opacity=1,
            size=alt.ExprRef(f"datum.colour == '{GREEN}' ? {size} : {1.6 * size}"),
            stroke=PAPER,
            strokeWidth=0.4 * (size > 15),
        )
        .encode(
            color=alt.Color("sign:N", scale=scale(present), legend=legend),
            shape=alt.Shape("sign:N", scale=scale(shapes), legend=legend),
        )
    )


def _cone_rows(diagram: Diagram, vertices: Sequence[Vertex]) -> Iterator[Datum]:
    for vertex in vertices:
        texts = [exact(t) for t in (vertex.x, vertex.y, vertex.x + vertex.y)]
        marked = [(k, slack < 0, exact(slack)) for k, slack in enumerate(vertex.slacks) if k and slack <= 0]
        for x, y, inside in diagram.copies(vertex):
            for k, is_negative, slack in marked:
                if k in inside:
                    a, b, c = (text + SIDE_MARKS[side] for text, side in zip(texts, CONES[k]))
                    tooltip = {"x": a, "y": b, "x + y": c, f"Δ{diagram.model.symbol}": slack}
                    yield {"x": x, "y": y, "cone": k, "colour": VERMILION if is_negative else GREEN, "tooltip": tooltip}


def _cone_marks(diagram: Diagram, rows: Sequence[Datum]) -> alt.Chart:
    size, is_negative = (26 * diagram.mark_scale) ** 2, f"datum.colour == '{VERMILION}'"
    aspect = diagram.height / (diagram.y[1] - diagram.y[0]) / (diagram.width / (diagram.x[1] - diagram.x[0]))
    diagram.notes += ["A cone shows the limit from its direction."] * bool(rows)
    diagram.notes += ["Negative ones are longer, and outlined."] * any(row["colour"] == VERMILION for row in rows)
    return diagram.points("cones", rows).mark_point(
        shape=alt.ExprRef(f"{json.dumps([_cone_path(k, aspect) for k in range(1, len(CONES))])}[datum.cone - 1]"),
        size=alt.ExprRef(f"{is_negative} ? {1.7 * size} : {size}"),
        strokeWidth=alt.ExprRef(f"{is_negative} ? 0.5 : 0"),
        stroke=INK,
        filled=True,
        opacity=1,
    )


def complex_chart(
    complex: Complex, window: Window | None = None, size: Size = DIAGRAM_SIZE, show_function: bool = True
) -> alt.LayerChart:
    """The grid of ΔP, with its tight and its violated vertices, and their cones if the function jumps."""
    diagram = Diagram(complex, window, size, show_function)
    side = "" if diagram.model.on_triangle else f" for f = {exact(complex.f)[:40]}"
    best = diagram.model.best
    diagram.notes.insert(0, f"{best.capitalize()}{side}." if complex.is_minimal else f"Not {best}.")
    vertices = signed_vertices(diagram)
    cones = [] if diagram.graph.is_continuous() else diagram.inside(list(_cone_rows(diagram, vertices)))
    square = [
        diagram.grid(),
        _cone_marks(diagram, cones),
        vertex_marks(diagram, [(vertex, vertex.slacks[0]) for vertex in vertices], 36 if cones else 60, cones),
    ]
    layers = diagram.with_borders(square, graph_layers(diagram, complex.function, dot_size=20))
    return diagram.chart(layers, "The complex ΔP", complex.function.name, color=OWN_COLOUR)


def _marked_rows(diagram: Diagram, most: int) -> list[list[int]]:
    """The vertices in view that have a slack of 0 or less, up to swapping x and y, as rows of face indices.

    If there are more than `most`, it is an evenly spaced sample of each sign.
    """
    complex = diagram.complex
    groups = [_sample(diagram, tight_blocks(complex), most), _sample(diagram, _violated_blocks(diagram), most)]
    is_crowded = sum(count for _, count in groups) > most
    share = most // 2 if all(count for _, count in groups) else most
    kept = [rows[:: len(rows) // share + 1] if is_crowded else rows for rows, _ in groups]
    if is_crowded:
        total = sum(count for _, count in groups)
        diagram.notes.append(f"Thinned: {sum(map(len, kept)):,} of {total:,} pairs of marked vertices are drawn.")
    return [row for rows in kept for row in rows.tolist()]


def _sample(diagram: Diagram, blocks: Iterable[Array], most: int) -> tuple[Array, int]:
    """Evenly spaced rows of those in view, at most twice `most` of them; and the number in view."""
    rows, count, stride = np.empty((0, 3), np.int32), 0, 1
    for whole in blocks:
        block = whole[diagram.meets(whole)] if diagram.is_detail else whole
        rows, count = np.concatenate([rows, block[-count % stride :: stride, :3]]), count + len(block)
        while len(rows) > 2 * most:
            rows, stride = rows[::2], 2 * stride
    return rows, count


def _violated_blocks(diagram: Diagram) -> Iterator[FaceRows]:
    """The vertices with a negative slack. Of a large function, only those on some of its grid lines are tried."""
    complex = diagram.complex
    if not diagram.violations:
        return
    scaled = Scaled(complex.piecewise, model=diagram.model)
    candidates: Iterable[Block] = blocks(scaled, mirrored=False, ceiling=lambda: 0)
    if scaled.n > LARGE and not diagram.is_detail:
        diagram.notes.append(f"Thinned: violations are sought on {LARGE} of the grid lines, and at the worst vertex.")
        lines = np.array(sorted(random.Random(0).sample(range(scaled.n), LARGE)))
        i, j = (lines[k.ravel()] for k in np.indices((LARGE, LARGE)))
        candidates = [Block(True, i[i <= j], j[i <= j], 0), Block(False, i, j, 1)]
    for block in candidates:
        rows, codes = slacks(scaled, block)
        yield rows[codes.min(axis=1) < 0]


def face_chart(face: Face, window: Window | None = None, size: Size = (400, 400)) -> alt.LayerChart:
    """A close-up of one face, with the six lines that define it and the points where they cross."""
    (a, b), (c, d), (e, f) = face.intervals
    crossings = {
        *product((a, b), (c, d)),
        *((x, z - x) for x in (a, b) for z in (e, f)),
        *((z - y, y) for y in (c, d) for z in (e, f)),
    }
    xs, ys = (sorted({point[axis] for point in crossings}) for axis in (0, 1))
    extent = max(xs[-1] - xs[0], ys[-1] - ys[0]) or Fraction(1, 10)
    left, bottom, side = real(xs[0] - extent / 6), real(ys[0] - extent / 6), real(extent * 4 / 3)
    side = max(side, 1e-12)  # floats cannot show less
    right, top, strip = left + side, bottom + side, side / 28
    frame = Frame(size, (left - strip, right + strip), (bottom - strip, top + strip), window)
    frame.x_ticks = Ticks(xs, [a, b], domain=False)
    frame.y_ticks = Ticks(ys, [c, d], domain=False)

    def diagonal(z: float) -> list[tuple[float, float]]:
        """Where x + y = z enters and leaves the frame."""
        return [(x, z - x) for x in (max(left, z - top), min(right, z - bottom))]

    (x0, x1), (y0, y1), (z0, z1) = (map(real, interval) for interval in face.projections)
    outline = [diagonal(z0)[0], diagonal(z0)[1], *[(right, bottom)] * (z0 < right + bottom < z1), diagonal(z1)[1]]
    outline += [diagonal(z1)[0], *[(left, top)] * (z0 < left + top < z1)]
    bands = [
        [(x0, bottom), (x1, bottom), (x1, top + strip), (x0, top + strip)],
        [(left - strip, y0), (right, y0), (right, y1), (left - strip, y1)],
        outline,
    ]
    names = [f"{name} ∈ {interval_text(p, '[]')}" for name, p in zip(("x", "y", "x + y"), face.projections)]
    lines = [[(x, bottom), (x, top)] for x in (left, right, real(a), real(b))]
    lines += [[(left, y), (right, y)] for y in (bottom, top, real(c), real(d))] + [diagonal(real(z)) for z in (e, f)]
    grid = [{"x": x, "y": y, "x2": x2, "y2": y2} for (x, y), (x2, y2) in lines]
    others, vertices = (
        [{"x": real(x), "y": real(y), "tooltip": {"x": exact(x), "y": exact(y)}} for x, y in points]
        for points in (sorted(crossings - set(face.vertices)), face.vertices)
    )
    [sketch] = sketches([face])
    shape = (sketch.corners, {"tooltip": sketch.tooltip})
    layers = [
        *frame.polygons("shadows", zip(bands, ({"tooltip": name} for name in names)), fill=GREY, fillOpacity=0.18),
        frame.segments("grid", grid).mark_rule(stroke=GREY, strokeWidth=0.7),
        *frame.polygons("polygons", [shape], color=BLUE, fillOpacity=0.5, stroke=BLUE),
        frame.points("infeasible", others).mark_point(size=50, opacity=1, stroke=GREY, fill=PAPER),
        frame.points("vertices", vertices).mark_circle(size=60, opacity=1, fill=INK),
    ]
    frame.notes.append(f"Projections: {', '.join(names)}."[:110])
    frame.notes.append("Filled: vertices." + " Open: crossings that are not in the face." * bool(others))
    return frame.chart(layers, repr(face)[:70])
