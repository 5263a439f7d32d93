"""The third stage, `merge_components`. The docstring of the package explains the method."""

from collections.abc import Iterable
from functools import partial

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import made
from pipeline.errors import InputError
from pipeline.exact import to_integer
from pipeline.functions.model import own_slope
from pipeline.functions.periodic import DiscreteFunction
from pipeline.stages.components.counted import orbit_covering, orbit_steps
from pipeline.stages.components.cover import (
    Cover,
    cover_by_compositions,
    cover_by_edges,
    cover_by_polygons,
    cover_finite_group,
    steps_of,
)
from pipeline.stages.components.move_graph import Orbit
from pipeline.stages.components.moves import Span
from pipeline.stages.components.record import Component, Covering
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.order import dispatched, expect

DEFAULT_BUDGET = 100_000
# How many steps along moves are taken for each breakpoint. Every function of the compendium needs fewer than two.
_STEPS_BEFORE_COUNTING, _STEPS_BEFORE_SEARCHING = 4, 32


@pipeable
@dispatched
def merge_components(
    faces: AdditiveFaces, budget: int = DEFAULT_BUDGET, *, progress: Progress | None = None
) -> Covering:
    """Find where every effective perturbation is affine, and which of those intervals share a slope.

    An additive polygon covers its three projections (the interval lemma). An additive edge is a move, which carries
    covered intervals to others. For rational breakpoints that is all, and takes time polynomial in their digits.
    For irrational ones, compositions of moves with dense orbits cover too (the strip lemma). No bound on that search
    is known, so it stops after `budget` compositions and steps. `progress` is as in `build_complex`.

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
    cover = Cover(complex, joins_touching=not complex.piecewise.is_two_sided_discontinuous())
    can_count = cover.line.lattice.is_rational
    _cover_directly(cover, faces, _STEPS_BEFORE_COUNTING if can_count else _STEPS_BEFORE_SEARCHING, progress)
    if cover.pending and can_count:
        return orbit_covering(faces, orbit_steps(faces, progress), budget, progress)
    uncovered = cover_by_compositions(cover, faces, budget if complex.is_minimal else 0, progress)
    return _record(cover, faces, uncovered, budget)


def covering_of(faces: AdditiveFaces, budget: int, continuous: bool) -> Covering:
    """A covering with every interval listed, so long orbits may be left unfinished.

    `continuous` says that perturbations are continuous within each piece.
    """
    cover = Cover(faces.complex, continuous)
    _cover_directly(cover, faces, _STEPS_BEFORE_SEARCHING, None)
    return _record(cover, faces, cover_by_compositions(cover, faces, budget, None), budget)


def _cover_directly(cover: Cover, faces: AdditiveFaces, steps_per_breakpoint: int, progress: Progress | None) -> None:
    """Apply the polygons, and then the edges. Intervals stay pending only if an orbit is long."""
    cover_by_polygons(cover, faces, progress)
    if isinstance(function := faces.function, DiscreteFunction):
        cover_finite_group(cover, faces, len(function.points) - 1, progress)
    else:
        cover_by_edges(cover, faces, len(cover.log) + steps_per_breakpoint * (len(cover.line.xs) + 16), progress)


def _record(cover: Cover, faces: AdditiveFaces, uncovered: list[Orbit], budget: int) -> Covering:
    line, function, slopes = cover.line, faces.function, faces.complex.piecewise.slopes

    def components(groups: Iterable[list[Span]]) -> tuple[Component, ...]:
        return tuple(
            assemble(
                Component,
                intervals=tuple(map(line.interval, spans)),
                slope=own_slope(function, slopes[line.piece(spans[0][0])]),
            )
            for spans in groups
        )

    return made(
        Covering,
        faces=faces,
        components=components(cover.components()),
        uncovered_components=components(list(orbit.arrows) for orbit in uncovered) if uncovered else (),
        steps=partial(steps_of, line, cover.log),
        budget=budget,
    )
