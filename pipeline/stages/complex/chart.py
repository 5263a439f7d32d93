"""The chart of the complex ΔP, and that of a single face.

The chart of ΔP marks the vertices and the limit cones where subadditivity is tight or fails.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product

from pipeline.core.pclass import assemble
from pipeline.exact import Number
from pipeline.exact.lattice import Array
from pipeline.functions.chart import add_graph
from pipeline.functions.model import model_of
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import (
    BLUE,
    CROSS,
    DARK_GREEN,
    GREEN,
    GREY,
    INK,
    VERMILION,
    Datum,
    Spec,
    exact,
    interval_text,
    keyed,
    real,
    when,
)
from pipeline.render.window import Window
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.diagram import SIDE, Diagram, corners, face_tooltip, small_group
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import CONES, FaceRows
from pipeline.stages.complex.record import SIDE_MARKS, Complex, Vertex, vertex_at
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import blocks, slacks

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


def _signs(diagram: Diagram) -> tuple[str, tuple[str, str]]:
    """The tooltip key of the slack, and the legend's labels for a zero and a negative slack."""
    slack = f"Δ{diagram.model.symbol}"
    return f" {slack}", (f"{slack} = 0", f"{slack} < 0")


def signed_vertices(diagram: Diagram) -> list[Vertex]:
    """The vertices to draw, which are those with a slack of 0 or less. If they are too many, it is a sample."""
    complex = diagram.complex
    if small_group(complex):
        return [vertex for vertex in complex.vertices() if vertex.slacks[0] <= 0]
    most = MOST_VERTICES if complex.piecewise.is_continuous() else MOST_VERTICES_WITH_CONES
    vertices, total = marked_vertices(complex, most, diagram.meets if diagram.is_detail else None)
    if len(vertices) < total:
        diagram.notes.append(f"Thinned: {len(vertices):,} of {total:,} pairs of marked vertices are drawn.")
    if diagram.model.on_triangle:  # the pass finds the corners (1, 0) and (0, 1) as (0, 0)
        points = {(v.x, v.y) for v in vertices if v.x + v.y <= 1} | {(Fraction(0), Fraction(1))}
        return [complex.vertex(x, y) for x, y in sorted(points | {(y, x) for x, y in points})]
    return vertices + [
        assemble(Vertex, x=v.y, y=v.x, slacks=tuple(v.slacks[k] for k in _MIRRORED)) for v in vertices if v.x != v.y
    ]


def add_vertices(diagram: Diagram, slacks: Sequence[tuple[Vertex, Number]], size: float = 60) -> None:
    """Draw a dot where the slack is 0, and on top of the dots a cross where it is negative."""
    name, signs = _signs(diagram)
    rows = [
        {"x": x, "y": y, "sign": signs[slack < 0], " x": exact(v.x), " y": exact(v.y), name: exact(slack)}
        for v, slack in sorted(slacks, key=lambda pair: pair[1] < 0)
        if slack <= 0
        for x, y, _ in diagram.copies(v)
    ]
    size *= diagram.mark_scale**2 if len(rows) > 2000 else diagram.mark_scale
    diagram.add(
        "vertices",
        rows,
        "point",
        {"filled": True, "opacity": 1, "stroke": "white", "strokeWidth": 0.4 * (size > 15)},
        fill=keyed("sign", signs, [GREEN, VERMILION], "", orient="bottom", symbolSize=80),
        shape=keyed("sign", signs, ["circle", CROSS], "", orient="bottom", symbolSize=80),
        size=when(f"datum.sign == '{signs[0]}'", size, 1.6 * size),
    )


def _cone_rows(diagram: Diagram, vertices: Sequence[Vertex]) -> Iterator[Datum]:
    name, signs = _signs(diagram)
    for vertex in vertices:
        texts = [exact(t) for t in (vertex.x, vertex.y, vertex.x + vertex.y)]
        marked = [(k, slack < 0, exact(slack)) for k, slack in enumerate(vertex.slacks) if k and slack <= 0]
        for x, y, inside in diagram.copies(vertex):
            for k, is_negative, slack in marked:
                if k in inside:
                    a, b, c = (text + SIDE_MARKS[side] for text, side in zip(texts, CONES[k]))
                    details = {" x": a, " y": b, " x + y": c, name: slack}
                    yield {"x": x, "y": y, "cone": str(k), "sign": signs[is_negative], **details}


def _add_cones(diagram: Diagram, vertices: Sequence[Vertex]) -> None:
    rows, numbers = list(_cone_rows(diagram, vertices)), range(1, len(CONES))
    size, (_, signs) = (26 * diagram.mark_scale) ** 2, _signs(diagram)
    aspect = diagram.height / (diagram.y[1] - diagram.y[0]) / (diagram.width / (diagram.x[1] - diagram.x[0]))
    diagram.notes.append("A cone shows the limit from its direction.")
    diagram.notes += ["Negative ones are longer, and outlined."] * any(row["sign"] == signs[1] for row in rows)
    diagram.add(
        "cones",
        rows,
        "point",
        {"filled": True, "opacity": 1, "stroke": INK},
        shape=keyed("cone", map(str, numbers), (_cone_path(k, aspect) for k in numbers)),
        fill=keyed("sign", signs, [GREEN, VERMILION]),
        size=keyed("sign", signs, [size, 1.7 * size]),
        strokeWidth=keyed("sign", signs, [0, 0.5]),
    )


def complex_chart(
    complex: Complex, window: Window | None = None, size: object = (SIDE, SIDE), show_function: bool = True
) -> Spec:
    """The grid of ΔP, with its tight and its violated vertices, and their cones if the function jumps."""
    diagram = Diagram(complex, window, size, show_function)
    side = "" if diagram.model.on_triangle else f" for f = {exact(complex.f)[:40]}"
    best = diagram.model.best
    diagram.notes.insert(0, f"{best.capitalize()}{side}." if complex.is_minimal else f"Not {best}.")
    diagram.add_grid()
    add_graph(diagram, complex.function, dot_size=20)
    vertices, has_cones = signed_vertices(diagram), not diagram.graph.is_continuous()
    if has_cones:
        _add_cones(diagram, vertices)
    add_vertices(diagram, [(vertex, vertex.slacks[0]) for vertex in vertices], 36 if has_cones else 60)
    return diagram.chart("The complex ΔP", complex.function.name)


def marked_vertices(
    complex: Complex, most: int, wanted: Callable[[FaceRows], Array] | None = None
) -> tuple[list[Vertex], int]:
    """The vertices with a slack of 0 or less, up to swapping x and y, and their number.

    `wanted` selects the rows to consider. If there are more than `most`, an evenly spaced sample of each sign is
    returned.
    """
    scaled = Scaled(complex.piecewise, model=model_of(complex.function))

    def negative_and_tight() -> Iterator[list[FaceRows]]:
        for block in blocks(scaled, mirrored=False, ceiling=lambda: 0):
            rows, codes = slacks(scaled, block)
            least = codes.min(axis=1)
            groups = [rows[least < 0], rows[least == 0]]
            yield [group[wanted(group)] for group in groups] if wanted else groups

    # One pass counts and another picks, since there may be too many to hold.
    counts = [sum(sizes) for sizes in zip(*(map(len, groups) for groups in negative_and_tight()))]
    strides = [1 if sum(counts) <= most else -(-2 * count // most) or 1 for count in counts]
    seen = [0, 0]
    picked: list[list[list[int]]] = [[], []]
    for groups in negative_and_tight():
        for k, rows in enumerate(groups):
            picked[k] += rows[-seen[k] % strides[k] :: strides[k]].tolist()
            seen[k] += len(rows)
    interval = face_indices.face_closures(complex.piecewise.breakpoints)
    points = [face_indices.point_at(interval, row) for rows in picked for row in rows]
    return [vertex_at(complex, x, y) for x, y in points], sum(counts)


def face_chart(face: Face, window: Window | None = None) -> Spec:
    """A close-up of one face, with the six lines that define it and the points where they cross."""
    (a, b), (c, d), (e, f) = face.intervals
    crossings = {
        *product((a, b), (c, d)),
        *((x, z - x) for x in (a, b) for z in (e, f)),
        *((z - y, y) for y in (c, d) for z in (e, f)),
    }
    xs, ys = (sorted({point[axis] for point in crossings}) for axis in (0, 1))
    size = max(xs[-1] - xs[0], ys[-1] - ys[0]) or Fraction(1, 10)
    left, bottom, side = real(xs[0] - size / 6), real(ys[0] - size / 6), real(size * 4 / 3)
    side = max(side, 1e-12)  # floats cannot show less
    right, top, strip = left + side, bottom + side, side / 28
    canvas = Canvas(400, 400, (left - strip, right + strip), (bottom - strip, top + strip), window)
    canvas.x_axis = Axis(xs, [a, b], domain=False)
    canvas.y_axis = Axis(ys, [c, d], domain=False)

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
    names = (f"{name} ∈ {interval_text(p, '[]')}" for name, p in zip(("x", "y", "x + y"), face.projections))
    details = [{" projection": name} for name in names]
    canvas.polygons("shadows", zip(bands, details), {"fill": GREY, "fillOpacity": 0.18, "strokeWidth": 0})
    lines = [[(x, bottom), (x, top)] for x in (left, right, real(a), real(b))]
    lines += [[(left, y), (right, y)] for y in (bottom, top, real(c), real(d))] + [diagonal(real(z)) for z in (e, f)]
    canvas.add(
        "grid",
        [dict(zip(("x", "y", "x2", "y2"), (*p, *q))) for p, q in lines],
        "rule",
        {"color": GREY, "strokeWidth": 0.7},
    )
    canvas.polygons(
        "polygons", [(corners(face), face_tooltip(face))], {"fill": GREEN, "fillOpacity": 0.6, "stroke": DARK_GREEN}
    )
    for name, points, style in (
        ("infeasible", sorted(crossings - set(face.vertices)), {"stroke": VERMILION, "fill": "white"}),
        ("vertices", list(face.vertices), {"stroke": BLUE, "fill": BLUE}),
    ):
        rows = [{"x": real(x), "y": real(y), " x": exact(x), " y": exact(y)} for x, y in points]
        canvas.add(name, rows, "point", {"size": 50, "opacity": 1, **style})
    canvas.notes += [
        f"Projections: {', '.join(row[' projection'] for row in details)}."[:110],
        "Filled: vertices. Open: crossings that are not in the face.",
    ]
    return canvas.chart(repr(face)[:70])
