"""The complex ΔP, with the sign of Δπ at its vertices and in their limit cones."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from pipeline.charts.diagram import SIDE, Diagram, small_group
from pipeline.core.pclass import assemble
from pipeline.exact import Number
from pipeline.functions.chart import add_graph
from pipeline.records.cells import CONES
from pipeline.records.complex import SIDE_MARKS, Complex, Vertex
from pipeline.render.style import CROSS, GREEN, INK, VERMILION, Row, Spec, exact, keyed, when
from pipeline.render.window import Window
from pipeline.stages.complex.marked import marked_vertices

MOST_VERTICES = 4_000
MOST_VERTICES_WITH_CONES = 600
# The directions of the six rays; CONES lists them with the sectors between.
_RAYS = ((1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1), (1, 0))
_MIRRORED = [CONES.index((b, a, c)) for a, b, c in CONES]


def _cone_path(k: int, aspect: float) -> str:
    """The symbol of CONES[k], where a unit of y takes `aspect` times the pixels of a unit of x."""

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
    """The name of the slack, and the words for its two marked signs."""
    slack = f"Δ{diagram.model.symbol}"
    return f" {slack}", (f"{slack} = 0", f"{slack} < 0")


def signed_vertices(diagram: Diagram) -> list[Vertex]:
    """The vertices with a slack of 0 or less."""
    complex = diagram.complex
    if small_group(complex):
        return [vertex for vertex in complex.vertices() if vertex.slacks[0] <= 0]
    most = MOST_VERTICES if complex.piecewise.is_continuous() else MOST_VERTICES_WITH_CONES
    vertices, total = marked_vertices(complex, most, diagram.meets if diagram.is_detail else None)
    if len(vertices) < total:
        diagram.notes.append(f"Thinned: {len(vertices):,} of {total:,} pairs of marked vertices are drawn.")
    if diagram.model.on_triangle:  # its corners (1, 0) and (0, 1) were met as (0, 0)
        points = {(v.x, v.y) for v in vertices if v.x + v.y <= 1} | {(Fraction(0), Fraction(1))}
        return [complex.vertex(x, y) for x, y in sorted(points | {(y, x) for x, y in points})]
    return vertices + [
        assemble(Vertex, x=v.y, y=v.x, slacks=tuple(v.slacks[k] for k in _MIRRORED)) for v in vertices if v.x != v.y
    ]


def add_vertices(diagram: Diagram, slacks: Sequence[tuple[Vertex, Number]], size: float = 60) -> None:
    """A dot where the slack is 0, and over those a cross where it is negative."""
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


def _cone_rows(diagram: Diagram, vertices: Sequence[Vertex]) -> Iterator[Row]:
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
    diagram = Diagram(complex, window, size, show_function)
    side = "" if diagram.model.on_triangle else f" for f = {exact(complex.f)[:40]}"
    diagram.notes.insert(0, diagram.model.worded(f"Minimal{side}." if complex.is_minimal else "Not minimal."))
    diagram.add_grid()
    add_graph(diagram, complex.function, dot_size=20)
    vertices, has_cones = signed_vertices(diagram), not diagram.graph.is_continuous()
    if has_cones:
        _add_cones(diagram, vertices)
    add_vertices(diagram, [(vertex, vertex.slacks[0]) for vertex in vertices], 36 if has_cones else 60)
    return diagram.chart("The complex ΔP", complex.function.name)
