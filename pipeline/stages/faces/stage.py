"""Stage 2: classify the additive faces.

The additivity domain E(π), where Δπ = 0, is a union of faces of ΔP. With jumps, an edge or a vertex counts too if Δπ
tends to 0 there from a neighbouring face. Every corner of an additive face is tight, so the faces are found from the
tight vertices that the first stage kept (`cones`), and the work is in proportion to the answer.

Few faces are listed. Many are held as one bit each, at the vertex that they are entered from.
"""

from collections.abc import Iterator

import numpy as np

from pipeline.core.steps import Progress, pipeable
from pipeline.errors import InputError
from pipeline.exact.lattice import Array
from pipeline.stages.complex import cells
from pipeline.stages.complex.record import (
    Complex,
    cells_per_period,
    scanned_rows,
    tight_block_count,
    tight_blocks,
    tight_rows_of,
)
from pipeline.stages.complex.scaled import slope_classes
from pipeline.stages.faces.cones import Slopes, additive_cones, faces_one_by_one, slopes_beside
from pipeline.stages.faces.record import (
    AdditiveFaces,
    chosen_rows,
    faces_from_rows,
    is_partial,
    unlisted_faces,
    with_rows,
)
from pipeline.stages.order import expect

_MOST_VERTICES_TO_LIST_FROM = 1 << 16


@pipeable
def classify_additive_faces(complex: Complex, *, progress: Progress | None = None) -> AdditiveFaces:
    """The vertices, edges and polygons of ΔP on which Δπ is 0, or tends to 0 from a neighbouring face.

    `progress(what, done, total)` is called now and then.

    >>> from pipeline import build_complex, gmic
    >>> classify_additive_faces(build_complex(gmic("4/5")))
    <AdditiveFaces: 2 polygons, 6 edges, 3 vertices>
    """
    complex = expect(complex, Complex)
    _, classes = slope_classes(complex.piecewise)
    faces = faces_one_by_one(complex, classes)
    if faces is None:
        slopes = slopes_beside(classes, for_arrays=True)
        if len(scanned_rows(complex)) > _MOST_VERTICES_TO_LIST_FROM:
            return unlisted_faces(complex, _cones_by_block(complex, slopes, progress))
        faces = _listed(complex, slopes)
    if progress:
        progress("faces", 1, 1)
    return faces


def _listed(complex: Complex, slopes: Slopes) -> AdditiveFaces:
    vertices = tight_rows_of(complex)
    chosen = additive_cones(vertices, slopes)
    keys = cells.keys(cells.entered(vertices, chosen, cells_per_period(complex)))
    edges = np.count_nonzero(chosen[cells.ENTERING_PART[1]])  # they come before the polygons
    keys[:edges].sort()
    keys[edges:].sort()
    rows = cells.from_keys(keys)
    return faces_from_rows(complex, rows[:edges], rows[edges:])


def _cones_by_block(complex: Complex, slopes: Slopes, progress: Progress | None) -> Iterator[Array]:
    total = tight_block_count(complex)
    for done, vertices in enumerate(tight_blocks(complex), 1):
        yield additive_cones(vertices, slopes)
        if progress:
            progress("faces", done, total)


def audit_faces(faces: AdditiveFaces) -> AdditiveFaces:
    true = classify_additive_faces(faces.complex)
    if not is_partial(faces):
        if faces != true:
            raise InputError("these additive faces are not those of their complex; use classify_additive_faces")
        return true
    chosen = with_rows(true, chosen_rows(faces).tolist())
    try:
        listed = [(face, face in true) for face in chosen]
    except IndexError:
        raise InputError("these faces belong to another complex") from None
    for face, holds in listed:
        if not holds:
            raise InputError(f"{face!r} is not an additive face of the function")
    return true if len(listed) == len(true) else chosen
