"""The *strict* covering and system, for the facet test. They use no additivity that holds only in the limit."""

from collections.abc import Iterator

import numpy as np

from pipeline.core.trust import Standing, with_standing
from pipeline.exact import Number
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face_indices import Cone
from pipeline.stages.complex.record import Complex, vertex_of
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.components.stage import covering_of
from pipeline.stages.faces.record import AdditiveFaces, face_rows, faces_from_rows
from pipeline.stages.system.corners import tight_corners
from pipeline.stages.system.layout import Corner, Jump
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.stage import symbolic_perturbation, system_of


def strict_system(faces: AdditiveFaces) -> SymbolicSystem:
    """The system that π′ − π solves for every minimal π′ that is additive wherever π is, continuous or not."""
    function = faces.complex.piecewise
    interval, edges = face_indices.face_closures(function.breakpoints), face_rows(faces, 1)

    def is_strict(row: list[int]) -> bool:
        (a, b), (c, d), _ = face_indices.face_at(interval, row).projections
        return vertex_of(function, (a + b) / 2, (c + d) / 2).slacks[0] == 0

    strict = faces_from_rows(
        faces.complex, edges[np.array(list(map(is_strict, edges.tolist())), bool)], face_rows(faces, 2)
    )
    covering = covering_of(strict, budget=0, continuous=False)  # without a budget, no density argument is made
    g = symbolic_perturbation(function, covering.components + covering.uncovered_components, any_jumps=True)
    return vouched_for(system_of(covering, g, _strict_corners), faces)


def vouched_for(system: SymbolicSystem, faces: AdditiveFaces) -> SymbolicSystem:
    """A strict system, marked as valid although the fourth stage did not make it. Its steps cite these faces."""
    return with_standing(system, Standing.CUSTOM, covering=with_standing(system.covering, Standing.CUSTOM, faces=faces))


def limit_corners(system: SymbolicSystem) -> Iterator[tuple[Number, Number, Cone]]:
    """The corners where Δπ is 0 only in the limit, in the complex refined at the jumps of a strict system."""
    jumps = [(unknown.point, unknown.side or 0) for unknown in system.unknowns if unknown.point is not None]
    line = CodedLine(system.complex, [point for point, _ in jumps])
    coded = [Jump(line.lattice.encode([point])[0], side) for point, side in jumps]
    for corner in tight_corners(system.complex, line, coded):
        x, y, cone = corner
        if y is not None and not _is_strict(system.complex, line, corner):
            yield line.number(x), line.number(y), cone


def _strict_corners(complex: Complex, line: CodedLine, jumps: list[Jump]) -> Iterator[Corner]:
    return (corner for corner in tight_corners(complex, line, jumps) if _is_strict(complex, line, corner))


def _is_strict(complex: Complex, line: CodedLine, corner: Corner) -> bool:
    """Whether Δπ is 0 all along the cone of a tight corner. It is if the coordinates that vary have one slope."""
    x, y, cone = corner
    assert y is not None
    points = (x, y, x + y - line.one * (x + y >= line.one))
    pieces = [line.piece(t) - (side < 0 and t == line.xs[line.piece(t)]) for t, side in zip(points, cone) if side]
    slopes = [complex.piecewise.slopes[piece] for piece in pieces]
    return slopes[1:] == slopes[:-1]
