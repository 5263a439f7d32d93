"""The covering and the system again, from true additivities alone: none that holds only in the limit."""

from collections.abc import Iterator

import numpy as np

from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces, face_rows, faces_from_rows
from pipeline.records.complex import Complex, vertex_of
from pipeline.records.system import SymbolicSystem
from pipeline.stages.components import covering_of
from pipeline.stages.components.moves import Line
from pipeline.stages.system import system_of
from pipeline.stages.system.corners import tight_corners
from pipeline.stages.system.equations import Corner
from pipeline.stages.system.unknowns import symbolic_perturbation


def strict_system(faces: AdditiveFaces) -> SymbolicSystem:
    """What binds π′ − π, for every minimal π′ that is additive wherever π is. It need not be continuous anywhere."""
    function = faces.complex.piecewise
    interval, edges = cells.cell_intervals(function.breakpoints), face_rows(faces, 1)

    def is_strict(row: list[int]) -> bool:
        (a, b), (c, d), _ = cells.face_at(interval, row).projections
        return vertex_of(function, (a + b) / 2, (c + d) / 2).slacks[0] == 0

    strict = faces_from_rows(
        faces.complex, edges[np.array(list(map(is_strict, edges.tolist())), bool)], face_rows(faces, 2)
    )
    covering = covering_of(strict, budget=0, continuous=False)  # without a budget, no density argument is made
    g = symbolic_perturbation(function, covering.components + covering.uncovered_components, any_jumps=True)
    return system_of(covering, g, _strict_corners)


def _strict_corners(complex: Complex, line: Line, jumps: list[tuple[int, int]]) -> Iterator[Corner]:
    """The tight corners where Δπ stays 0 on the way in, since the coordinates that move have one slope."""
    slopes = complex.piecewise.slopes
    for x, y, cone in tight_corners(complex, line, jumps):
        assert y is not None
        points = (x, y, x + y - line.one * (x + y >= line.one))
        pieces = [line.piece(t) - (side < 0 and t == line.xs[line.piece(t)]) for t, side in zip(points, cone) if side]
        if len({slopes[piece] for piece in pieces}) <= 1:
            yield x, y, cone
