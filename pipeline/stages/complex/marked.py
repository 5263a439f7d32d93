"""The vertices that a diagram marks: those where subadditivity is tight, or fails."""

from collections.abc import Callable, Iterator

from pipeline.exact.lattice import Array
from pipeline.functions.model import model_of
from pipeline.records import cells
from pipeline.records.cells import Rows
from pipeline.records.complex import Complex, Vertex, vertex_at
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import blocks, slacks


def marked_vertices(
    complex: Complex, most: int, wanted: Callable[[Rows], Array] | None = None
) -> tuple[list[Vertex], int]:
    """Up to swapping x and y, the vertices with a slack of 0 or less; and how many there are.

    `wanted` tells which of some rows count. Past `most`, evenly spaced ones of each sign stand for the rest.
    """
    scaled = Scaled(complex.piecewise, model=model_of(complex.function))

    def negative_and_tight() -> Iterator[list[Rows]]:
        for block in blocks(scaled, mirrored=False, ceiling=lambda: 0):
            rows, codes = slacks(scaled, block)
            least = codes.min(axis=1)
            groups = [rows[least < 0], rows[least == 0]]
            yield [group[wanted(group)] for group in groups] if wanted else groups

    # One pass counts and another picks, since there may be too many to hold.
    counts = [sum(sizes) for sizes in zip(*(map(len, groups) for groups in negative_and_tight()))]
    strides = [1 if sum(counts) <= most else -(-2 * count // most) or 1 for count in counts]
    seen = [0, 0]
    picked: list[list[list[int]]] = [[], []]
    for groups in negative_and_tight():
        for k, rows in enumerate(groups):
            picked[k] += rows[-seen[k] % strides[k] :: strides[k]].tolist()
            seen[k] += len(rows)
    interval = cells.cell_intervals(complex.piecewise.breakpoints)
    points = [cells.point_at(interval, row) for rows in picked for row in rows]
    return [vertex_at(complex, x, y) for x, y in points], sum(counts)
