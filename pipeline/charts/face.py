"""A single face, close up."""

from fractions import Fraction
from itertools import product

from pipeline.charts.diagram import corners, face_tooltip
from pipeline.records.face import Face
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import BLUE, DARK_GREEN, GREEN, GREY, VERMILION, Spec, exact, interval_text, real
from pipeline.render.window import Window


def face_chart(face: Face, window: Window | None = None) -> Spec:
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
