"""Stage 3: merge the covered intervals into components."""

from collections.abc import Iterable

import numpy as np

from pipeline.errors import InputError
from pipeline.exact import to_integer
from pipeline.records.additive_faces import AdditiveFaces, face_rows
from pipeline.records.cells import Array
from pipeline.records.components import Component, Covering
from pipeline.records.function import DiscreteFunction
from pipeline.records.model import own_slope
from pipeline.records.pclass import assemble
from pipeline.stages.components.cover import Cover
from pipeline.stages.components.moves import Span
from pipeline.stages.components.spreading import cover_finite_group, cover_line
from pipeline.stages.piping import expect, pipeable

DEFAULT_BUDGET = 100_000


@pipeable
def merge_components(faces: AdditiveFaces, budget: int = DEFAULT_BUDGET) -> Covering:
    """Find where every effective perturbation is affine, and which of those intervals share a slope.

    An additive polygon covers its three projections (the interval lemma). An additive edge is a move,
    which carries covered intervals to others. Compositions of moves with dense orbits cover too (the strip
    lemma). No bound on that search is known, so it stops after `budget` compositions and steps.

    >>> from pipeline import build_complex, classify_additive_faces, gj_2_slope, pipe
    >>> covering = pipe(gj_2_slope("3/5", "1/3"), build_complex, classify_additive_faces, merge_components)
    >>> covering.components[0]
    <Component of slope 20/7: (0, 7/30) ∪ (11/30, 3/5)>
    """
    faces = expect(faces, AdditiveFaces)
    complex = faces.complex
    budget = budget if type(budget) is int else to_integer(budget, "the budget")
    if budget < 0:
        raise InputError(f"the budget must not be negative, but is {budget}")
    return covering_of(faces, budget, not complex.piecewise.is_two_sided_discontinuous())


def covering_of(faces: AdditiveFaces, budget: int, continuous: bool) -> Covering:
    """`continuous` says that perturbations are continuous within each piece of the function."""
    complex = faces.complex
    cover = Cover(complex, continuous)
    for row in cover.unsettled(_widest_first(face_rows(faces, 2))):
        cover.add_polygon(row)
    if isinstance(complex.function, DiscreteFunction):
        cover_finite_group(cover, faces, len(complex.function.points) - 1)
        uncovered = []
    else:
        uncovered = cover_line(cover, faces, budget if complex.is_minimal else 0)

    def components(groups: Iterable[list[Span]]) -> tuple[Component, ...]:
        line, slopes = cover.line, complex.piecewise.slopes
        return tuple(
            assemble(
                Component,
                intervals=tuple(map(line.interval, spans)),
                slope=own_slope(complex.function, slopes[line.piece(spans[0][0])]),
            )
            for spans in groups
        )

    return assemble(
        Covering,
        faces=faces,
        components=components(cover.components()),
        uncovered_components=components(list(orbit.arrows) for orbit in uncovered),
        steps=tuple(cover.steps),
        budget=budget,
    )


def _widest_first(rows: Array) -> Array:
    """A face whose x + y is in the piece of x or of y lies along an axis, and covers that whole piece."""
    if len(rows) < 2:
        return rows
    x, y, z = rows.T
    period = int(y.max()) + 1
    along_an_axis = (z == y) | (z == x + period)
    return np.concatenate([rows[along_an_axis], rows[~along_an_axis]])
