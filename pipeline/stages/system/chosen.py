"""The corners of some chosen additive faces. A face speaks for each of its corners, approached from within."""

from bisect import bisect_right
from collections.abc import Iterator

from pipeline.functions.model import cones_at
from pipeline.stages.complex.cells import CONES
from pipeline.stages.complex.face import Face, Point
from pipeline.stages.complex.record import Complex, vertex_at
from pipeline.stages.components.moves import Line
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.system.layout import Corner, Jump


def chosen_corners(faces: AdditiveFaces, complex: Complex, line: Line, jumps: list[Jump]) -> Iterator[Corner]:
    """The tight corners of the faces, once these are cut by the lines on which π̃ may jump and π does not."""
    cuts = sorted({line.number(point) for point, _ in jumps} - set(complex.piecewise.breakpoints))
    cuts += [x + 1 for x in cuts]
    for face in faces:
        ranges = face.projections
        inner = [cuts[bisect_right(cuts, a) : bisect_right(cuts, b)] for a, b in ranges]
        xs, ys, zs = ([*ends, *more] for ends, more in zip(ranges, inner))
        points = [(x, y) for x in xs for y in (*ys, *(z - x for z in zs))] + [(z - y, y) for y in ys for z in zs]
        for point in dict.fromkeys(points):
            if cones := sorted({*_cones_within(face, point)} & {*cones_at(complex.function, *point)}):
                slacks = vertex_at(complex, *point).slacks
                # Codes lie in [0, 1), where the cone tells 1⁻ from 0⁺.
                x, y = line.lattice.encode(t % 1 for t in point)
                yield from (Corner(x, y, CONES[k]) for k in (cones if jumps else [0]) if slacks[k] == 0)


def _cones_within(face: Face, point: Point) -> list[int]:
    """The cones from a point into a face, or beside an edge or a vertex, which may be additive in the limit."""
    coordinates = (*point, point[0] + point[1])
    sides = []
    for t, (a, b) in zip(coordinates, face.projections):
        if not a <= t <= b:
            return []
        sides.append((0, 1, -1) if a == b or a < t < b else (1,) if t == a else (-1,))
    return [k for k, cone in enumerate(CONES) if all(side in allowed for side, allowed in zip(cone, sides))]
