"""Carrying what the polygons cover along the moves: in a finite group, and on the line."""

import math
from collections.abc import Iterator
from itertools import islice

from pipeline.records.additive_faces import AdditiveFaces, face_rows
from pipeline.stages.components.compositions import Search
from pipeline.stages.components.cover import Cover
from pipeline.stages.components.moves import Arrow
from pipeline.stages.components.orbits import Orbit, orbits


def _edges(cover: Cover, faces: AdditiveFaces) -> Iterator[list[int]]:
    rows = face_rows(faces, 1)
    return cover.unsettled(rows[rows[:, 0].searchsorted(1) :])  # the edges on x = 0 are identities


def cover_finite_group(cover: Cover, faces: AdditiveFaces, order: int) -> None:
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


def cover_line(cover: Cover, faces: AdditiveFaces, budget: int) -> list[Orbit]:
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
