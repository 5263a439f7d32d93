"""`classify_additive_faces`, which finds the cones of each tight vertex that point into an additive face.

Δπ is affine on a face. So it vanishes on the face iff it does at one vertex and is constant from there, which is so iff
the pieces along which x, y and x + y move all have the same slope.

For `gmic(4/5)`, the cone (1, -1, 0) of the vertex (0, 4/5) moves x into the first piece and y back into the same piece.
So it points into the additive edge x + y = 4/5. The cone (1, 1, 1) moves x into the first piece but y into the second,
and the polygon that it points into is not additive.

Invariant: up to swapping x and y, each face is found once, from its vertex where x + y is least. If x + y is least on a
whole side, x and y are ordered so that their face indices have x ≤ y, and the left end of that side is used.
"""

from collections.abc import Callable, Iterator
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from pipeline.core.steps import Progress, pipeable
from pipeline.errors import InputError
from pipeline.exact.lattice import Array
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face_indices import ALL_CONES, CONES, ENTERING, TightRows
from pipeline.stages.complex.record import (
    Complex,
    index_of_f,
    index_period,
    is_mirrored,
    scanned_rows,
    tight_block_count,
    tight_blocks,
    tight_rows_of,
)
from pipeline.stages.complex.scaled import slope_classes
from pipeline.stages.faces.record import (
    AdditiveFaces,
    chosen_rows,
    faces_from_rows,
    is_partial,
    listed_faces,
    unlisted_faces,
    with_rows,
)
from pipeline.stages.order import dispatched, expect


def _witness_cones(k: int) -> int:
    """The mask of the cones whose tightness counts for CONES[k]: itself, and for a ray the sectors beside it."""
    return 1 << k | k % 2 * (1 << k + 1 | 1 << (k - 1 or len(CONES) - 1))


_WITNESS_CONES = np.array([[_witness_cones(CONES.index(cone))] for cone in ENTERING], np.int32)


class Slopes(NamedTuple):
    """Maps from a face index in [0, 2) to the class of the slope just `right` and just `left` of that face of P."""

    right: Callable[[Any], Any]
    left: Callable[[Any], Any]


def slopes_beside(classes: list[int], for_arrays: bool) -> Slopes:
    """The `Slopes` of pieces with these `slope_classes`. They take arrays of indices, or else single ones."""
    right = [0] * (4 * len(classes))
    right[::2] = right[1::2] = classes * 2
    left = right[-1:] + right[:-1]
    if for_arrays:
        return Slopes(np.array(right, np.int32).take, np.array(left, np.int32).take)
    return Slopes(right.__getitem__, left.__getitem__)


def one_slope(x: Any, y: Any, z: Any, slopes: Slopes) -> tuple[Any, ...]:
    """For each cone of `ENTERING`, whether its face is found from this vertex and has one slope along it.

    The arguments x, y and z are face indices, or arrays of them.
    """
    right, left = slopes
    right_x, right_y, right_z, left_x, left_y = right(x), right(y), right(z), left(x), left(y)
    y_on_line, z_on_line, off_diagonal = y & 1 == 0, z & 1 == 0, x != y
    across, up = right_x == right_z, right_y == right_z
    # Along the line x + y = z. The last piece lies to the left of the index 0.
    down_right = z_on_line & (right_x == left_y) & ((x < y) | (y == 0))
    up_left = z_on_line & (left_x == right_y) & ((x > y) | (x == 0)) & off_diagonal
    along_x = across & y_on_line
    return along_x, up & off_diagonal, down_right, up_left, along_x & up, down_right & across, up_left & up


def additive_cones(vertices: TightRows, slopes: Slopes) -> Array:
    """A Boolean matrix that says which cones of `ENTERING` (rows) at which vertices (columns) are additive."""
    x, y, z, masks = vertices.T.copy()
    chosen: Array = np.array(one_slope(x, y, z, slopes))
    if masks.min(initial=ALL_CONES) < ALL_CONES:
        chosen &= masks & _WITNESS_CONES != 0
    return chosen


_MOST_VERTICES = 24


def faces_one_by_one(complex: Complex, classes: list[int]) -> AdditiveFaces | None:
    """The faces that `_listed` would give, computed in plain Python; or None if this shortcut does not apply.

    It is for symmetric, continuous functions with few tight vertices, where calling NumPy costs more than the
    arithmetic. It repeats `face_indices.with_mirror_images`, `additive_cones` and `face_indices.entered`.
    """
    scanned = scanned_rows(complex)
    if len(scanned) > _MOST_VERTICES or not is_mirrored(complex):
        return None
    period, f = index_period(complex), index_of_f(complex)
    vertices = set()
    for x, y, z, mask in scanned.tolist():
        if mask != ALL_CONES:
            return None
        vertices.add((x, y, z))
        if z & 1:
            w = (f - z) % period
            vertices.update([(x, w, z + w - y), (y, w, z + w - x)])
    edges: list[tuple[int, int, int]] = []
    polygons: list[tuple[int, int, int]] = []
    slopes = slopes_beside(classes, for_arrays=False)
    for x, y, z in vertices:
        for a, b, c in compress(ENTERING, one_slope(x, y, z, slopes)):
            u, v, w = x + a, y if y & 1 else y + b, z | c
            if u < 0 or v < 0:
                u, v, w = u % period, v % period, w + period
            (polygons if a and b and c else edges).append((u, v, w) if u < v else (v, u, w))
    return listed_faces(
        complex, face_indices.pack_list([*chain(*sorted(edges))]), face_indices.pack_list([*chain(*sorted(polygons))])
    )


_MOST_VERTICES_TO_LIST_FROM = 1 << 16


@pipeable
@dispatched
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
    """The record that holds the additive edges and polygons as sorted lists."""
    vertices = tight_rows_of(complex)
    chosen = additive_cones(vertices, slopes)
    keys = face_indices.keys(face_indices.entered(vertices, chosen, index_period(complex)))
    edges = np.count_nonzero(chosen[face_indices.ENTERING_PART[1]])  # they come before the polygons
    keys[:edges].sort()
    keys[edges:].sort()
    rows = face_indices.from_keys(keys)
    return faces_from_rows(complex, rows[:edges], rows[edges:])


def _cones_by_block(complex: Complex, slopes: Slopes, progress: Progress | None) -> Iterator[Array]:
    total = tight_block_count(complex)
    for done, vertices in enumerate(tight_blocks(complex), 1):
        yield additive_cones(vertices, slopes)
        if progress:
            progress("faces", done, total)


def audit_faces(faces: AdditiveFaces) -> AdditiveFaces:
    """Check faces that were edited, chosen or loaded against their complex, and raise `InputError` if one is false."""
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
