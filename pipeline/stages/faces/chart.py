"""The chart of the additive faces in ΔP."""

import numpy as np

from pipeline.functions.chart import add_graph, digest
from pipeline.render.style import DARK_GREEN, GREEN, INK, SHADOW, Datum, Spec, exact, real, thinned, unique_name, when
from pipeline.render.window import Window
from pipeline.stages.complex.chart import add_vertices, signed_vertices
from pipeline.stages.complex.diagram import SIDE, Diagram, corners, edge_row, merged, small_group
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import count_with_mirrors
from pipeline.stages.faces.record import AdditiveFaces, faces_at, is_partial, maximal_rows

MOST_FACES = 3_000  # of each dimension


def drawn_faces(faces: AdditiveFaces, dimension: int, diagram: Diagram) -> tuple[Face, ...]:
    """The maximal faces of one dimension that may be in the window. If they are too many, only the widest."""
    rows = maximal_rows(faces, dimension)
    rows = rows[diagram.meets(rows)] if diagram.is_detail else rows
    total, what = count_with_mirrors(rows), ("points", "edges", "polygons")[dimension]
    if total <= MOST_FACES:
        return faces_at(faces, rows)
    if dimension == 0:
        return faces_at(faces, np.array(thinned(rows.tolist(), MOST_FACES // 2, "pairs of points", diagram.notes)))
    widths = np.diff(list(map(real, faces.complex.piecewise.breakpoints))).repeat(2)
    sizes = np.where(rows & 1, widths[rows % len(widths)], 1).min(axis=1)
    kept = faces_at(faces, rows[np.argsort(-sizes, kind="stable")[: MOST_FACES // 2]])
    diagram.notes.append(f"Thinned: the {len(kept):,} widest of {total:,} {what} are drawn.")
    return kept


def faces_chart(
    faces: AdditiveFaces, window: Window | None = None, size: object = (SIDE, SIDE), show_function: bool = True
) -> Spec:
    """The maximal additive faces in green, with the projections of the polygons on the borders."""
    complex = faces.complex
    diagram = Diagram(complex, window, size, show_function)
    polygons, edges, points = (drawn_faces(faces, dimension, diagram) for dimension in (2, 1, 0))
    projections = [face.projections for face in polygons if diagram.shows(face)]
    shadows = [
        (axis, interval, Datum()) for axis in range(3) for interval in merged(each[axis] for each in projections)
    ]
    diagram.add_shadows("shadows", shadows, {"fill": SHADOW})
    diagram.add_grid()
    is_picked = diagram.mark_picked_face(unique_name("face", "faces", digest(diagram.graph), window))
    weight, outline = diagram.mark_scale, when(is_picked, INK, DARK_GREEN)
    diagram.polygons(
        "polygons",
        ((corners(face), diagram.face_row(face)) for face in polygons),
        {
            "fill": GREEN,
            "fillOpacity": 0.3 if small_group(complex) else 0.6,
            "stroke": DARK_GREEN,
            "strokeWidth": weight,
        },
        picked=is_picked,
    )
    rows = [edge_row(face) | diagram.face_row(face) for face in edges]
    diagram.add("edges", rows, "rule", color=outline, strokeWidth=when(is_picked, 4, 2.4 * weight))
    rows = [
        {"x": real(x), "y": real(y), " x": exact(x), " y": exact(y), "_marks": diagram.face_row(face)["_marks"]}
        for face in points
        for x, y in face.vertices
    ]
    diagram.add("points", rows, "circle", {"opacity": 1}, color=outline, size=when(is_picked, 90, 36 * weight**1.5))
    add_graph(diagram, complex.function, dot_size=20)
    if small_group(complex) and not is_partial(faces):
        add_vertices(diagram, [(vertex, vertex.slacks[0]) for vertex in signed_vertices(diagram)])
    elif any(violation.condition == diagram.model.inequality for violation in complex.violations):
        worst = ((vertex, min(vertex.slacks)) for vertex in signed_vertices(diagram))
        add_vertices(diagram, [(vertex, slack) for vertex, slack in worst if slack < 0])
    sums = "bottom" if diagram.model.on_triangle else "bottom, right"
    diagram.notes.insert(0, f"Grey: the polygons' projections x (top), y (left) and x + y ({sums}).")
    return diagram.chart("Chosen additive faces" if is_partial(faces) else "Additive faces", complex.function.name)
