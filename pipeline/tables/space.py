"""The rows of a space of perturbations."""

from collections.abc import Iterator

from pipeline.core.table import Row, rows_of
from pipeline.evidence.space import EquivariantPart, PerturbationSpace


def cells_rows(part: EquivariantPart) -> Iterator[Row]:
    (a, b), images = part.fundamental_interval, [(move.image, move.kind) for move in part.moves]
    return ({"start": a, "end": b, "role": role} for (a, b), role in [((a, b), "fundamental"), *images])


def parts_rows(space: PerturbationSpace) -> Iterator[Row]:
    for name, items in (("basis", space.basis), ("uncovered", space.uncovered)):
        for number, item in enumerate(items, 1):
            yield from ({"part": name, "number": number, **row} for row in rows_of(item, None))
