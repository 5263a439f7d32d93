"""The vertices that a diagram marks: those where subadditivity is tight, or fails."""

import numpy as np

from pipeline.records import cells
from pipeline.records.complex import Complex, Vertex, vertex_of
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import blocks, slacks


def marked_vertices(complex: Complex, most: int) -> tuple[list[Vertex], int]:
    """Up to swapping x and y, the vertices with a slack of 0 or less; and how many there are.

    Past `most`, evenly spaced ones of each sign stand for the rest.
    """
    scaled, negative, tight = Scaled(complex.piecewise), [], []
    for block in blocks(scaled, mirrored=False, sift=True):
        rows, slack = slacks(scaled, block)
        least = slack.min(axis=1)
        negative.append(rows[least < 0])
        tight.append(rows[least == 0])
    groups = [np.concatenate(negative), np.concatenate(tight)]
    total = sum(map(len, groups))
    if total > most:
        groups = [rows[:: -(-2 * len(rows) // most) or 1] for rows in groups]
    interval = cells.cell_intervals(complex.piecewise.breakpoints)
    points = [cells.point_at(interval, row) for rows in groups for row in rows.tolist()]
    return [vertex_of(complex.piecewise, x, y) for x, y in points], total
