"""The additive faces, and a single face."""

from fractions import Fraction
from itertools import product

import numpy as np

from pipeline.charts.complex import add_vertices, signed_vertices
from pipeline.charts.diagram import Diagram, corners, edge_row, face_details, merged, small_group
from pipeline.charts.function import add_plain_graph
from pipeline.charts.style import (
    BLUE,
    GREEN,
    GREY,
    SHADOW,
    VERMILION,
    Canvas,
    Chart,
    Row,
    exact,
    exact_axis,
    interval_text,
    real,
    thinned,
    ticks,
)
from pipeline.records.additive_faces import AdditiveFaces, faces_at, maximal_rows
from pipeline.records.cells import count_with_mirrors
from pipeline.records.face import Face

MOST_FACES = 3_000  # of each dimension
DARK_GREEN = "#00694D"


def drawn_faces(faces: AdditiveFaces, dimension: int, notes: list[str], most: int = MOST_FACES) -> tuple[Face, ...]:
    """The maximal faces of one dimension; past the limit, the largest."""
    rows = maximal_rows(faces, dimension)
    total, what = count_with_mirrors(rows), ("points", "edges", "polygons")[dimension]
    if total <= most:
        return faces_at(faces, rows)
    if dimension == 0:
        return faces_at(faces, np.array(thinned(rows.tolist(), most // 2, "pairs of points", notes)))
    widths = np.diff(list(map(real, faces.complex.piecewise.breakpoints))).repeat(2)
    sizes = np.where(rows & 1, widths[rows % len(widths)], 1).min(axis=1)
    kept = faces_at(faces, rows[np.argsort(-sizes, kind="stable")[: most // 2]])
    notes.append(f"Thinned: the {len(kept):,} widest of {total:,} {what} are drawn.")
    return kept


def faces_chart(faces: AdditiveFaces) -> Chart:
    complex = faces.complex
    diagram = Diagram(complex)
    polygons, edges, points = (drawn_faces(faces, dimension, diagram.notes) for dimension in (2, 1, 0))
    projections = [face.projections for face in polygons]
    ranges = [merged((each[axis] for each in projections), touching=True) for axis in range(3)]
    shadows = [(axis, interval, Row()) for axis in range(3) for interval in ranges[axis]]
    diagram.add_shadows("shadows", shadows, {"fill": SHADOW})
    diagram.add_grid()
    weight = diagram.mark_scale
    style = {
        "fill": GREEN,
        "fillOpacity": 0.3 if small_group(complex) else 0.6,
        "stroke": DARK_GREEN,
        "strokeWidth": weight,
    }
    diagram.polygons("polygons", ((corners(face), face_details(face)) for face in polygons), style)
    diagram.add("edges", list(map(edge_row, edges)), "rule", {"color": DARK_GREEN, "strokeWidth": 2.4 * weight})
    rows = [
        dict(zip("xy", corners(face)[0])) | {" x": exact(face.vertices[0][0]), " y": exact(face.vertices[0][1])}
        for face in points
    ]
    diagram.add("points", rows, "circle", {"color": DARK_GREEN, "size": 36 * weight**1.5, "opacity": 1})
    add_plain_graph(diagram, complex.function, diagram.borders, BLUE, dot_size=20)
    if small_group(complex):
        add_vertices(diagram, signed_vertices(complex, diagram.notes))
    elif any(violation.condition == "subadditivity" for violation in complex.violations):
        worst = (vertex.set(slacks=[min(vertex.slacks)]) for vertex in signed_vertices(complex, diagram.notes))
        add_vertices(diagram, [vertex for vertex in worst if vertex.slacks[0] < 0])
    diagram.notes.insert(0, "Grey: the polygons' projections x (top), y (left) and x + y (bottom, right).")
    return diagram.chart("Additive faces", complex.function.name)


def face_chart(face: Face) -> Chart:
    """Close up, with the lines that define it and the crossings of those that it cuts off."""
    (a, b), (c, d), (e, f) = face.intervals
    crossings = {
        *product((a, b), (c, d)),
        *((x, z - x) for x in (a, b) for z in (e, f)),
        *((z - y, y) for y in (c, d) for z in (e, f)),
    }
    xs, ys = (sorted({point[axis] for point in crossings}) for axis in (0, 1))
    size = max(xs[-1] - xs[0], ys[-1] - ys[0]) or Fraction(1, 10)
    left, bottom, side = real(xs[0] - size / 6), real(ys[0] - size / 6), real(size * 4 / 3)
    right, top, strip = left + side, bottom + side, side / 28
    canvas = Canvas(400, 400, (left - strip, right + strip), (bottom - strip, top + strip))
    canvas.x_axis = exact_axis(ticks(xs, 370 / (side or 1), True, [a, b]), domain=False)
    canvas.y_axis = exact_axis(ticks(ys, 370 / (side or 1), False, [c, d]), domain=False)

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
        "polygons", [(corners(face), face_details(face))], {"fill": GREEN, "fillOpacity": 0.6, "stroke": DARK_GREEN}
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
