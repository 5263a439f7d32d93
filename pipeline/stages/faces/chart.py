"""The chart of the additive faces in ΔP."""

from collections.abc import Iterable

import altair as alt
import numpy as np

from pipeline.exact.lattice import Array
from pipeline.functions.chart import digest, graph_layers
from pipeline.render.frame import click_selection
from pipeline.render.layout import INK, OWN_COLOUR
from pipeline.render.style import DARK_GREEN, GREEN, GREY, exact, unique_name
from pipeline.render.window import Size, Window
from pipeline.stages.complex.chart import signed_vertices, vertex_marks
from pipeline.stages.complex.diagram import DIAGRAM_SIZE, Diagram, is_picked, merged, small_group
from pipeline.stages.complex.face_indices import count_with_mirrors
from pipeline.stages.complex.sketch import Sketch
from pipeline.stages.faces.record import AdditiveFaces, face_blocks, face_count, faces_at, is_partial, maximal_rows

MOST_FACES = 3_000  # of each dimension
# To tell which edges are maximal, all edges and polygons must be listed; and likewise for points.
MOST_LISTED = 1_500_000
_WORDS = ("points", "edges", "polygons")


def can_list(faces: AdditiveFaces, dimension: int) -> bool:
    """Whether there are few enough faces to find the maximal ones of this dimension for a chart."""
    return dimension == 2 or face_count(faces, dimension + 1) + face_count(faces, 1) * (dimension == 1) <= MOST_LISTED


def drawn_faces(faces: AdditiveFaces, dimension: int, diagram: Diagram) -> list[Sketch]:
    """The maximal faces of one dimension that may be in the window. If they are too many, only the widest."""
    blocks: Iterable[Array]
    if diagram.is_detail:
        blocks = [maximal_rows(faces, dimension, diagram.meets)]
    elif can_list(faces, dimension):
        blocks = face_blocks(faces, 2) if dimension == 2 else [maximal_rows(faces, dimension)]
    else:
        diagram.notes.append(f"Thinned: the {_WORDS[dimension]} are left out; a window shows them.")
        return []
    # The width at each face index, over two periods. A point does not make a face narrow.
    widths = np.append(np.tile(np.insert(np.diff(diagram.breakpoints)[:, None], 0, 1, axis=1).ravel(), 2), 1)
    most = MOST_FACES // diagram.effort
    total, rows = 0, np.empty((0, 3), np.int32)
    for block in blocks:
        total, rows = total + count_with_mirrors(block), np.concatenate([rows, block])
        if total > most and dimension == 0:
            rows = rows[:: len(rows) // (most // 2) + 1]
        elif total > most and len(rows) > most // 2:
            sizes = np.minimum.reduce([widths[column] for column in rows.T])
            rows = rows[np.argsort(-sizes, kind="stable")[: most // 2]]
    kept = faces_at(faces, rows)
    if len(kept) < total:
        which = f"the {len(kept):,} widest" if dimension else f"{len(kept):,}"
        diagram.notes.append(f"Thinned: {which} of {total:,} {_WORDS[dimension]} are drawn.")
    return list(map(diagram.sketch, kept))


def faces_chart(
    faces: AdditiveFaces, window: Window | None = None, size: Size = DIAGRAM_SIZE, show_function: bool = True
) -> alt.LayerChart:
    """The maximal additive faces in green, with the projections of the polygons on the borders."""
    complex = faces.complex
    diagram = Diagram(complex, window, size, show_function)
    polygons, edges, points = (drawn_faces(faces, dimension, diagram) for dimension in (2, 1, 0))
    selection = unique_name("face", "faces", digest(diagram.graph), window)
    picked, weight = is_picked(selection), diagram.mark_scale
    outline = alt.ExprRef(f"{picked} ? ({INK.expr}) : '{DARK_GREEN}'")
    dots = [
        diagram.face_row(face) | {"x": x, "y": y, "tooltip": {k: exact(a) for k, (a, _) in zip("xy", face.projections)}}
        for face in points
        for x, y in face.corners
    ]
    square = [
        diagram.grid(),
        *diagram.polygons(
            "polygons",
            ((face.corners, diagram.face_row(face) | {"colour": GREEN}) for face in polygons),
            highlight=picked,
            fillOpacity=0.3 if small_group(complex) else 0.6,
            stroke=DARK_GREEN,
            strokeWidth=weight,
        ),
        diagram.segments("edges", [face.segment() | diagram.face_row(face) for face in edges]).mark_rule(
            stroke=outline, strokeWidth=alt.ExprRef(f"{picked} ? 4 : {2.4 * weight}")
        ),
        diagram.points("points", dots).mark_circle(
            fill=outline, opacity=1, size=alt.ExprRef(f"{picked} ? 90 : {36 * weight**1.5}")
        ),
    ]
    if small_group(complex) and not is_partial(faces):
        square.append(vertex_marks(diagram, [(vertex, vertex.slacks[0]) for vertex in signed_vertices(diagram)]))
    elif diagram.violations:
        worst = ((vertex, min(vertex.slacks)) for vertex in signed_vertices(diagram))
        square.append(vertex_marks(diagram, [(vertex, slack) for vertex, slack in worst if slack < 0]))

    shown = list(filter(diagram.shows, polygons))
    shadows = [
        (axis, interval, dict[str, object]())
        for axis in range(3)
        for interval in merged({face.projections[axis] for face in shown})
    ]
    borders = [
        diagram.shadows("shadows", shadows).mark_rect(fill=GREY, opacity=0.35),
        *diagram.picked_projections(selection),
        *graph_layers(diagram, complex.function, dot_size=20),
    ]
    if shadows:
        sums = "bottom" if diagram.model.on_triangle else "bottom, right"
        diagram.notes.insert(0, f"Grey: the polygons' projections x (top), y (left) and x + y ({sums}).")
    return diagram.chart(
        diagram.with_borders(square, borders),
        "Chosen additive faces" if is_partial(faces) else "Additive faces",
        complex.function.name,
        color=OWN_COLOUR,
        params=[click_selection(selection, "face")],
    )
