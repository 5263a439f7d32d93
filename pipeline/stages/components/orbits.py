"""How the moves act on uncovered intervals.

The idea: once nothing is pending, moves lead from uncovered intervals only to uncovered ones. So these are the nodes
of a graph. A spanning tree lays the intervals of one connected part, an `Orbit`, side by side in one coordinate. Any
other arrow then reads as a translation or a reflection of that coordinate, and orbits are finite if these
translations have a common period.

The encoding: a `Chart` takes an interval to the common coordinate. The invariant: each arrow of the tree is the
identity there.

Let x ↦ x + 10 and x ↦ x + 12 both lead from (0, 5) into (10, 15). The first gives (10, 15) the chart x ↦ x − 10, and
the second then reads as the translation by 2.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pipeline import limits
from pipeline.exact.lattice import Array
from pipeline.stages.components.links import Links
from pipeline.stages.components.moves import Arrow, Line, Row, Span
from pipeline.stages.faces.record import AdditiveFaces, face_blocks


class Chart(NamedTuple):
    """x ↦ sign · x + offset, into the coordinate of the first interval of an orbit."""

    sign: int
    offset: int


class Link(NamedTuple):
    """An arrow out of an interval, and the interval that it leads into."""

    arrow: Arrow
    target: Span


class Orbit(NamedTuple):
    """Intervals that moves connect, each with the arrows that leave it, and one coordinate for them all.

    In that coordinate the arrows generate the `translations`, and r ↦ `reflection` − r if there is a reflection.
    """

    arrows: dict[Span, list[Link]]
    charts: dict[Span, Chart]
    translations: list[int]
    reflection: int | None
    is_invariant: bool  # False if a move leads out, which happens only when the covering was cut short

    def period(self, line: Line) -> int | None:
        """The generator of the translations, 0 if there are none, or None if they are dense."""
        period = 0
        for translation in self.translations:
            if (common := line.lattice.common_measure(period, translation)) is None:
                return None
            period = common
        return period


def touching(blocks: Iterable[Array], line: Line, spans: Iterable[Span]) -> Iterator[Row]:
    """The faces or vertices with a coordinate inside a piece that holds one of the spans."""
    marked, count = np.zeros((2, 2 * (len(line.xs) - 1)), bool), 0
    marked[:, [2 * line.piece(low) + 1 for low, _ in spans]] = True
    is_marked = np.append(marked, False).take
    for rows in blocks:
        found = rows[is_marked(rows[:, 0]) | is_marked(rows[:, 1]) | is_marked(rows[:, 2])]
        count += len(found)
        limits.require_at_most(count, limits.LISTED_FACES, "the faces that meet uncovered intervals")
        yield from found.tolist()


def orbits(faces: AdditiveFaces, line: Line, spans: list[Span]) -> list[Orbit]:
    """Group sorted, disjoint open intervals by the moves between them."""
    if not spans:
        return []
    lows, highs = [low for low, _ in spans], [high for _, high in spans]
    arrows: dict[Span, list[Link]] = {span: [] for span in spans}
    leaking, links = set(), Links(line)
    for row in touching(face_blocks(faces, 1), line, spans):
        whole = line.arrow(row)
        if not row[0] or links.imply(whole):  # the edges on x = 0 are identities
            continue
        for arrow in (whole, whole.inverse()):
            for span in spans[bisect_right(highs, arrow.low) : bisect_left(lows, arrow.high)]:
                part = arrow.restricted(*span)
                low, high = part.carry(part.low, part.high)
                target = bisect_right(lows, low) - 1
                if target >= 0 and high <= highs[target]:
                    arrows[span].append(Link(part, spans[target]))
                else:
                    leaking.add(span)
    found, seen = [], set[Span]()
    for span in spans:
        if span not in seen:
            found.append(_orbit(span, arrows, leaking, seen))
    return found


def _orbit(first: Span, arrows: dict[Span, list[Link]], leaking: set[Span], seen: set[Span]) -> Orbit:
    charts, queue = {first: Chart(1, 0)}, [first]
    translations, reflections, is_invariant = set(), [], True
    for span in queue:
        sign, offset = charts[span]
        for arrow, target in arrows[span]:
            chart = Chart(sign * arrow.sign, offset - sign * arrow.sign * arrow.offset)
            if target in seen:
                is_invariant = False
            elif target not in charts:
                charts[target] = chart
                queue.append(target)
            elif charts[target].sign == chart.sign:
                translations.add(abs(chart.offset - charts[target].offset))
            else:
                reflections.append(chart.offset + charts[target].offset)
    seen.update(queue)
    translations.update(abs(other - reflections[0]) for other in reflections)
    return Orbit(
        {span: arrows[span] for span in sorted(queue)},
        charts,
        sorted(translations - {0}),
        reflections[0] if reflections else None,
        is_invariant and leaking.isdisjoint(queue),
    )
