"""How the moves act on uncovered intervals."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from pipeline.records.additive_faces import AdditiveFaces, face_rows
from pipeline.records.cells import Array
from pipeline.stages.components.moves import Arrow, Line, Span


class Orbit(NamedTuple):
    """Intervals that moves connect, each with the arrows that leave it, and one coordinate for them all.

    Following a spanning tree of arrows, `charts[span]` = (sign, offset) takes x to sign · x + offset in the
    coordinate of the first interval. Each other arrow closes a loop. In that coordinate the loops generate
    the `translations`, and the reflection r ↦ `reflection` − r if there is one.
    """

    arrows: dict[Span, list[tuple[Arrow, Span]]]  # each with the interval that it leads to
    charts: dict[Span, tuple[int, int]]
    translations: list[int]
    reflection: int | None
    is_invariant: bool  # False if a move leads out, which happens only when the covering was cut short

    def period(self, line: Line) -> int | None:
        """The generator of the translations, 0 if there are none, or None if they are dense."""
        return reduce(
            lambda a, b: None if a is None else line.lattice.common_measure(a, b),  # type: ignore[arg-type,return-value]
            self.translations,
            0,
        )


def touching(rows: Array, line: Line, spans: list[Span]) -> Iterator[list[int]]:
    """The faces or vertices with a coordinate inside a piece that holds one of the spans."""
    period = 2 * (len(line.xs) - 1)
    marked = np.zeros(period, bool)
    marked[[2 * line.piece(low) + 1 for low, _ in spans]] = True
    yield from rows[marked[rows[:, :3] % period].any(axis=1)].tolist()


def orbits(faces: AdditiveFaces, line: Line, spans: list[Span]) -> list[Orbit]:
    """Group sorted, disjoint open intervals by the moves between them."""
    if not spans:
        return []
    lows, highs = [low for low, _ in spans], [high for _, high in spans]
    arrows: dict[Span, list[tuple[Arrow, Span]]] = {span: [] for span in spans}
    leaking = set()
    for row in touching(face_rows(faces, 1), line, spans):
        whole = line.arrow(row)
        for arrow in (whole, whole.inverse()) if row[0] else ():  # the edges on x = 0 are identities
            for span in spans[bisect_right(highs, arrow.low) : bisect_left(lows, arrow.high)]:
                part = arrow.restricted(*span)
                low, high = part.carry(part.low, part.high)
                target = bisect_right(lows, low) - 1
                if target >= 0 and high <= highs[target]:
                    arrows[span].append((part, spans[target]))
                else:
                    leaking.add(span)
    found, seen = [], set[Span]()
    for span in spans:
        if span not in seen:
            found.append(_orbit(span, arrows, leaking, seen))
    return found


def _orbit(first: Span, arrows: dict[Span, list[tuple[Arrow, Span]]], leaking: set[Span], seen: set[Span]) -> Orbit:
    charts, queue = {first: (1, 0)}, [first]
    translations, reflections, is_invariant = set(), [], True
    for span in queue:
        sign, offset = charts[span]
        for arrow, target in arrows[span]:
            chart = (sign * arrow.sign, offset - sign * arrow.sign * arrow.offset)
            if target in seen:
                is_invariant = False
            elif target not in charts:
                charts[target] = chart
                queue.append(target)
            elif charts[target][0] == chart[0]:
                translations.add(abs(chart[1] - charts[target][1]))
            else:
                reflections.append(chart[1] + charts[target][1])
    seen.update(queue)
    translations.update(abs(other - reflections[0]) for other in reflections)
    return Orbit(
        {span: arrows[span] for span in sorted(queue)},
        charts,
        sorted(translations - {0}),
        reflections[0] if reflections else None,
        is_invariant and leaking.isdisjoint(queue),
    )
