"""Carrying what the polygons cover along the moves, one interval at a time.

Mostly that ends within a few steps for each piece. But a short interval and a short translation *creep*: with
(0, 1/10⁹) and x ↦ x + 2/10⁹ there are 10⁸ steps to take. So the steps have an allowance. Past it, a rational function
goes to `creeping`, which needs no steps. For an irrational one, `compositions` looks for a shortcut, within a budget.

The invariant: whenever this stops, what is covered is proved. Only with nothing pending is the rest invariant.
"""

import math
from collections.abc import Iterator
from itertools import islice

from pipeline.core.steps import Progress
from pipeline.stages.components.compositions import Search, loops
from pipeline.stages.components.cover import Cover
from pipeline.stages.components.moves import Arrow
from pipeline.stages.components.orbits import Orbit, orbits
from pipeline.stages.components.unsettled import unsettled
from pipeline.stages.faces.record import AdditiveFaces

_FIRST_TRY = 500  # compositions; enough for a dense pair among a few intervals


def cover_by_polygons(cover: Cover, faces: AdditiveFaces, progress: Progress | None) -> None:
    for row in unsettled(cover, faces, 2, progress):
        cover.add_polygon(row)


def cover_by_edges(cover: Cover, faces: AdditiveFaces, last: float, progress: Progress | None) -> None:
    """Apply each edge, and carry on what it covers until the log is so long. What is left stays pending."""
    for row in unsettled(cover, faces, 1, progress):
        cover.add_edge(row)
        if cover.pending:
            cover.spread(last)
        if cover.pending and len(cover.log) > 2 * last and cover.line.lattice.is_rational:
            return  # `creeping` begins again from the polygons


def cover_finite_group(cover: Cover, faces: AdditiveFaces, order: int, progress: Progress | None) -> None:
    """Every cell between neighbouring points is affine, so all ends up covered."""
    unit = cover.line.one // order
    # Early, so that the many edges between such cells can be skipped in bulk.
    cover.add_cells([(low, high) for low, high in cover.gaps() if high - low == unit])
    cover_by_edges(cover, faces, math.inf, progress)
    for low, high in cover.gaps():
        for start in range(low, high, unit):
            cover.add_cell(start, start + unit)
            cover.spread(math.inf)


def cover_by_compositions(cover: Cover, faces: AdditiveFaces, budget: int, progress: Progress | None) -> list[Orbit]:
    """Finish what is pending, and apply the strip lemma wherever orbits are dense. Return what stays uncovered."""
    if not cover.unfilled:
        return []
    total = budget
    while True:
        budget = _hasten(cover, budget)
        uncovered = orbits(faces, cover.line, cover.gaps())
        for orbit in uncovered:
            if progress:
                progress("compositions", total - budget, total)
            if orbit.period(cover.line) is None:
                pair, budget = _dense_pair(cover, orbit, budget)
                if pair:
                    cover.add_strip(pair)
                    cover.spread(len(cover.log) + len(cover.line.xs) + 64)
                    break
        else:
            return uncovered


def _hasten(cover: Cover, budget: int) -> int:
    """Finish a covering that creeps along by tiny moves, by composing them. Return the budget that is left."""
    if not cover.pending or not budget:
        return budget
    search = iter(Search(cover.line, [a for arrows in cover.arrows.values() for a in arrows], cover.joins_touching))
    shortcuts: list[tuple[Arrow, ...]] = []
    effort = 64
    while cover.pending and budget > 0:
        effort = min(2 * effort, (budget + 1) // 2)
        shortcuts += filter(None, islice(search, effort))
        shortcuts = [arrows for arrows in shortcuts if not cover.add_shortcut(arrows)]
        cover.spread(len(cover.log) + effort)
        budget -= 2 * effort
    return max(budget, 0)


def _dense_pair(cover: Cover, orbit: Orbit, budget: int) -> tuple[tuple[Arrow, ...], int]:
    """Two translations for the strip lemma, and the budget that is left.

    The shortest words give the shortest proof, but they are too many among many intervals. The loops at one
    interval are few, but may miss what a detour shows. So each has a turn.
    """
    arrows = [arrow for leaving in orbit.arrows.values() for arrow, _ in leaving]
    words = iter(Search(cover.line, arrows, cover.joins_touching))

    def attempts() -> Iterator[tuple[Arrow, ...]]:
        yield from islice(words, _FIRST_TRY)
        yield from islice(Search(cover.line, loops(orbit), cover.joins_touching), budget // 4)
        yield from words

    for found in islice(attempts(), budget):
        budget -= 1
        if len(found) == 2:
            return found, budget
    return (), budget
