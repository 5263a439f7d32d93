"""The complex ΔP, with the sign of Δπ at its vertices and in their limit cones."""

import math
from collections.abc import Iterator, Sequence

import altair as alt

from pipeline.charts.diagram import Diagram, small_group
from pipeline.charts.function import add_plain_graph
from pipeline.charts.style import BLUE, GREEN, INK, VERMILION, Chart, Row, exact, keyed, real
from pipeline.records.cells import CONES
from pipeline.records.complex import SIDE_MARKS, Complex, Vertex
from pipeline.records.pclass import assemble
from pipeline.stages.complex.marked import marked_vertices

MOST_VERTICES = 4_000
MOST_VERTICES_WITH_CONES = 600
SIGNS = ("Δπ = 0", "Δπ < 0")
CROSS = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z"
# The directions of the six rays, in degrees; CONES lists them with the sectors between.
_RAYS = (0, 90, 135, 180, 270, 315, 360)


def _cone_path(k: int) -> str:
    def tip(degrees: float, radius: float) -> str:
        return f"{radius * math.cos(math.radians(degrees)):.3f},{-radius * math.sin(math.radians(degrees)):.3f}"

    start = _RAYS[(k - 1) // 2]
    if k % 2:
        return f"M{tip(start - 90, 0.06)}L{tip(start - 3, 1.2)}L{tip(start + 3, 1.2)}L{tip(start + 90, 0.06)}Z"
    end = _RAYS[k // 2]
    arc = "L".join(tip(start + 9 + (end - start - 18) * step / 6, 0.9) for step in range(7))
    return f"M{tip((start + end) / 2, 0.12)}L{arc}Z"


def _copies(vertex: Vertex) -> Iterator[tuple[float, float]]:
    """The vertex, and its periodic copies on the far sides of the square."""
    for x in (0.0, 1.0) if vertex.x == 0 else (real(vertex.x),):
        for y in (0.0, 1.0) if vertex.y == 0 else (real(vertex.y),):
            yield x, y


def _with_mirror_images(vertices: Sequence[Vertex]) -> list[Vertex]:
    swap = [CONES.index((b, a, c)) for a, b, c in CONES]
    mirrors = (assemble(Vertex, x=v.y, y=v.x, slacks=tuple(v.slacks[k] for k in swap)) for v in vertices if v.x != v.y)
    return [*vertices, *mirrors]


def signed_vertices(complex: Complex, notes: list[str]) -> list[Vertex]:
    if small_group(complex):
        return [vertex for vertex in complex.vertices() if vertex.slacks[0] <= 0]
    most = MOST_VERTICES if complex.piecewise.is_continuous() else MOST_VERTICES_WITH_CONES
    vertices, total = marked_vertices(complex, most)
    if len(vertices) < total:
        notes.append(f"Thinned: {len(vertices):,} of {total:,} pairs of marked vertices are drawn.")
    return _with_mirror_images(vertices)


def add_vertices(diagram: Diagram, vertices: Sequence[Vertex], size: float = 60) -> None:
    rows = [
        {"x": x, "y": y, "sign": SIGNS[v.slacks[0] < 0], " x": exact(v.x), " y": exact(v.y), " Δπ": exact(v.slacks[0])}
        for v in sorted(vertices, key=lambda vertex: vertex.slacks[0] < 0)
        if v.slacks[0] <= 0
        for x, y in _copies(v)
    ]
    size *= diagram.mark_scale**2 if len(rows) > 2000 else diagram.mark_scale
    diagram.add(
        "vertices",
        rows,
        "point",
        {"filled": True, "opacity": 1, "stroke": "white", "strokeWidth": 0.4 * (size > 15)},
        fill=keyed(alt.Fill, "sign", SIGNS, [GREEN, VERMILION], "", orient="bottom", symbolSize=80),
        shape=keyed(alt.Shape, "sign", SIGNS, ["circle", CROSS], "", orient="bottom", symbolSize=80),
        size=alt.when(alt.datum.sign == SIGNS[0]).then(alt.value(size)).otherwise(alt.value(1.6 * size)),
    )


def _cone_rows(vertices: Sequence[Vertex]) -> Iterator[Row]:
    for vertex in vertices:
        for x, y in _copies(vertex):
            for k, (cone, slack) in enumerate(zip(CONES, vertex.slacks)):
                leaves = any(side and at == (side > 0) for at, side in zip((x, y), cone))
                if k and slack <= 0 and not leaves:
                    a, b, c = (
                        exact(t) + SIDE_MARKS[side] for t, side in zip((vertex.x, vertex.y, vertex.x + vertex.y), cone)
                    )
                    yield {
                        "x": x,
                        "y": y,
                        "cone": str(k),
                        "sign": SIGNS[slack < 0],
                        " x": a,
                        " y": b,
                        " x + y": c,
                        " Δπ": exact(slack),
                    }


def complex_chart(complex: Complex) -> Chart:
    diagram = Diagram(complex)
    diagram.notes.insert(0, f"Minimal for f = {exact(complex.f)[:40]}." if complex.is_minimal else "Not minimal.")
    diagram.add_grid()
    add_plain_graph(diagram, complex.function, diagram.borders, BLUE, dot_size=20)
    vertices, has_cones = signed_vertices(complex, diagram.notes), not complex.piecewise.is_continuous()
    if has_cones:
        rows, numbers = list(_cone_rows(vertices)), range(1, len(CONES))
        size = (26 * diagram.mark_scale) ** 2
        diagram.notes.append("A cone shows the limit from its direction.")
        diagram.notes += ["Negative ones are longer, and outlined."] * any(row["sign"] == SIGNS[1] for row in rows)
        diagram.add(
            "cones",
            rows,
            "point",
            {"filled": True, "opacity": 1, "stroke": INK},
            shape=keyed(alt.Shape, "cone", list(map(str, numbers)), list(map(_cone_path, numbers))),
            fill=keyed(alt.Fill, "sign", SIGNS, [GREEN, VERMILION]),
            size=keyed(alt.Size, "sign", SIGNS, [size, 1.7 * size]),
            strokeWidth=keyed(alt.StrokeWidth, "sign", SIGNS, [0, 0.5]),
        )
    add_vertices(diagram, vertices, 36 if has_cones else 60)
    return diagram.chart("The complex ΔP", complex.function.name)
