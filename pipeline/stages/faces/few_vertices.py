"""A shortcut for continuous functions with few tight vertices, where calling NumPy costs more than the arithmetic."""

from itertools import chain, compress

from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces, listed_faces
from pipeline.records.cells import ALL_CONES, ENTERING
from pipeline.records.complex import Complex, cell_of_f, cells_per_period, is_mirrored, scanned_rows
from pipeline.stages.faces.cones import one_slope, slopes_beside

_MOST_VERTICES = 24


def faces_one_by_one(complex: Complex, classes: list[int]) -> AdditiveFaces | None:
    """What `cells.with_mirror_images`, `additive_cones` and `cells.entered` give, if the function is of that kind."""
    scanned = scanned_rows(complex)
    if len(scanned) > _MOST_VERTICES or not is_mirrored(complex):
        return None
    period, f = cells_per_period(complex), cell_of_f(complex)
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
        complex, cells.pack_list([*chain(*sorted(edges))]), cells.pack_list([*chain(*sorted(polygons))])
    )
