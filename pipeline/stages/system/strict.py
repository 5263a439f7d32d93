"""The *strict* covering and system, for the facet test. They use no additivity that holds only in the limit.

Where the strict covering leaves intervals uncovered, `subdivided_system` and `lower_bounds` go on. The lemmas that they
rest on are in checker/facets.py.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pipeline.core.record import Interval
from pipeline.core.trust import Standing, with_standing
from pipeline.exact import Number
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import Cone
from pipeline.stages.complex.record import Complex, vertex_of
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.components.record import Covering, Move
from pipeline.stages.components.stage import covering_of
from pipeline.stages.faces.record import AdditiveFaces, face_rows, faces_from_rows
from pipeline.stages.system.corners import tight_corners
from pipeline.stages.system.layout import Corner, Jump
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.stage import symbolic_perturbation, system_of

MOST_CUTS = 200  # each cut of an uncovered interval adds three unknowns


def strict_system(faces: AdditiveFaces) -> SymbolicSystem:
    """The system that π′ − π solves for every minimal π′ that is additive wherever π is, continuous or not."""
    interval, edges = face_indices.face_closures(faces.complex.piecewise.breakpoints), face_rows(faces, 1)
    is_strict = [_is_strict_edge(faces.complex, face_indices.face_at(interval, row)) for row in edges.tolist()]
    strict = faces_from_rows(faces.complex, edges[np.array(is_strict, bool)], face_rows(faces, 2))
    covering = covering_of(strict, budget=0, continuous=False)  # without a budget, no density argument is made
    return _system_on(covering, faces)


def _system_on(covering: Covering, faces: AdditiveFaces) -> SymbolicSystem:
    components = covering.components + covering.uncovered_components
    g = symbolic_perturbation(faces.complex.piecewise, components, any_jumps=True)
    return vouched_for(system_of(covering, g, _strict_corners), faces)


def _is_strict_edge(complex: Complex, edge: Face) -> bool:
    """Whether Δπ is 0 on an additive edge itself, and not only beside it."""
    (a, b), (c, d), _ = edge.projections
    return vertex_of(complex.piecewise, (a + b) / 2, (c + d) / 2).slacks[0] == 0


def _inverse(move: Move) -> Move:
    return move.set(domain=move.image, offset=-move.offset if move.kind == "translation" else move.offset)


def subdivided_system(system: SymbolicSystem) -> SymbolicSystem | None:
    """The strict system with its uncovered intervals cut into subintervals, each with a slope of its own.

    The cuts are the orbits of the ends of all intervals and of the coordinates of all additive vertices, under the
    moves of all edges, limits included. So no tight corner has a coordinate inside a subinterval, and each move takes a
    subinterval onto another or into a covered interval. The result is None if that needs more than `MOST_CUTS`.
    """
    covering = system.covering
    uncovered, moves = tuple(covering.uncovered), [each for move in covering.moves for each in (move, _inverse(move))]

    def is_uncovered(x: Number) -> bool:
        k = bisect_left(uncovered, (x,))
        return k > 0 and x < uncovered[k - 1][1]

    points = {x for unknown in system.unknowns for interval in unknown.intervals for x in interval}
    cuts = {x % 1 for vertex in covering.faces.of_dimension(0) for x, _ in vertex.projections if is_uncovered(x % 1)}
    queue = [*points, *cuts]
    for x in queue:
        new = set(filter(is_uncovered, (move(x) for move in moves if move.domain[0] < x < move.domain[1]))) - cuts
        cuts |= new
        queue += new
        if len(cuts) > MOST_CUTS:
            return None
    parts = [
        component.set(intervals=(part,))
        for component in covering.uncovered_components
        for a, b in component
        for part in pairwise([a, *sorted(x for x in cuts if a < x < b), b])
    ]
    parts.sort(key=lambda component: component[0])
    return _system_on(with_standing(covering, Standing.CUSTOM, uncovered_components=tuple(parts)), covering.faces)


def lower_bounds(covering: Covering) -> tuple[tuple[Move, ...], list[Interval]]:
    """The translations that prove π′ ≥ π on subintervals of a subdivided system, in order; and the other subintervals.

    Each carries its subinterval to where π′ ≥ π is already known: into a covered interval, or onto an earlier one.
    """
    subintervals = dict.fromkeys(covering.uncovered)
    translations = [move for move in covering.moves if move.kind == "translation" and move.edge]
    translations += [
        _inverse(move) for move in translations if move.edge and _is_strict_edge(covering.complex, move.edge)
    ]
    onto: dict[Interval | None, list[Move]] = defaultdict(list)  # None stands for the covered intervals
    for move in translations:
        for a, b in subintervals:
            if move.domain[0] <= a and b <= move.domain[1]:
                part = move.set(domain=(a, b))
                onto[part.image if part.image in subintervals else None].append(part)
    bounds: dict[Interval, Move] = {}
    queue = onto[None]
    for move in queue:
        if move.domain not in bounds:
            bounds[move.domain] = move
            queue += onto[move.domain]
    return tuple(bounds.values()), [interval for interval in subintervals if interval not in bounds]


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
