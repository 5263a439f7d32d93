"""Stage 3: merge the covered intervals into components."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from pipeline.errors import InputError
from pipeline.exact import to_integer
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.cells import Array
from pipeline.records.components import Component, Covering
from pipeline.records.function import DiscreteFunction
from pipeline.stages._arrows import Arrow, Search, Span
from pipeline.stages._cover import Cover
from pipeline.stages._orbits import Orbit, orbits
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
    complex = expect(faces, AdditiveFaces).complex
    budget = budget if type(budget) is int else to_integer(budget, "the budget")
    if budget < 0:
        raise InputError(f"the budget must not be negative, but is {budget}")
    return covering_of(faces, budget, not complex.piecewise.is_two_sided_discontinuous())


def covering_of(faces: AdditiveFaces, budget: int, continuous: bool) -> Covering:
    """`continuous` says that perturbations are continuous within each piece of the function."""
    complex = faces.complex
    cover = Cover(complex, continuous)
    for row in cover.unsettled(_widest_first(faces._rows(2))):
        cover.add_polygon(row)
    if isinstance(complex.function, DiscreteFunction):
        _cover_finite_group(cover, faces, len(complex.function.points) - 1)
        uncovered = []
    else:
        uncovered = _cover_line(cover, faces, budget if complex.is_minimal else 0)

    def components(groups: Iterable[list[Span]]) -> tuple[Component, ...]:
        line, slopes = cover.line, complex.piecewise.slopes
        return tuple(
            Component._trusted(intervals=tuple(map(line.interval, spans)), slope=slopes[line.piece(spans[0][0])])
            for spans in groups
        )

    return Covering._trusted(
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


def _edges(cover: Cover, faces: AdditiveFaces) -> Iterator[list[int]]:
    rows = faces._rows(1)
    return cover.unsettled(rows[rows[:, 0].searchsorted(1) :])  # the edges on x = 0 are identities


def _cover_finite_group(cover: Cover, faces: AdditiveFaces, order: int) -> None:
    """Every cell between neighbouring points is affine, so all ends up covered."""
    unit = cover.line.one // order
    for low, high in cover.gaps():
        if high - low == unit:  # early, so that the many edges between such cells can be skipped in bulk
            cover.add_cell(low, high)
    for row in _edges(cover, faces):
        cover.add_edge(row)
        cover.spread(math.inf)
    for low, high in cover.gaps():
        for start in range(low, high, unit):
            cover.add_cell(start, start + unit)
            cover.spread(math.inf)


def _cover_line(cover: Cover, faces: AdditiveFaces, budget: int) -> list[Orbit]:
    """Apply the moves, then search their compositions; return what stays uncovered."""
    free_steps = len(cover.steps) + 32 * len(cover.line.xs) + 256
    for row in _edges(cover, faces):
        cover.add_edge(row)
        if cover.pending:
            cover.spread(free_steps - len(cover.steps))
    while True:
        budget = _hasten(cover, budget)
        uncovered = orbits(faces, cover.line, cover.gaps())
        if cover.line.lattice.is_rational:
            return uncovered
        for orbit in uncovered:
            if orbit.period(cover.line) is None:
                pair, budget = _dense_pair(cover, orbit, budget)
                if pair:
                    cover.add_strip(pair)
                    cover.spread(len(cover.line.xs) + 64)
                    break
        else:
            return uncovered


def _hasten(cover: Cover, budget: int) -> int:
    """Finish a covering that creeps along by tiny moves, by composing them. Return the budget that is left."""
    if not cover.pending:
        return budget
    search = iter(Search(cover.line, [a for arrows in cover.arrows.values() for a in arrows], cover.joins_touching))
    shortcuts: list[tuple[Arrow, ...]] = []
    effort = 64
    while cover.pending and budget > 0:
        effort = min(2 * effort, (budget + 1) // 2)
        shortcuts += filter(None, islice(search, effort))
        shortcuts = [arrows for arrows in shortcuts if not cover.add_shortcut(arrows)]
        cover.spread(effort)
        budget -= 2 * effort
    return max(budget, 0)


def _dense_pair(cover: Cover, orbit: Orbit, budget: int) -> tuple[tuple[Arrow, ...], int]:
    arrows = [arrow for leaving in orbit.arrows.values() for arrow, _ in leaving]
    for found in islice(Search(cover.line, arrows, cover.joins_touching), budget):
        budget -= 1
        if len(found) == 2:
            return found, budget
    return (), budget
