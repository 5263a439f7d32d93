"""A shortcut for continuous functions with few pieces, where calling NumPy costs more than the arithmetic.

It can only confirm minimality. At the first doubt it gives up, and the general pass finds the witness.
"""

from bisect import bisect_left, bisect_right

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Code
from pipeline.stages.complex import cells
from pipeline.stages.complex.cells import ALL_CONES
from pipeline.stages.complex.scaled import Scaled

_MOST_PIECES = 32


def confirmed_tight_vertices(scaled: Scaled, f: Code, progress: Progress | None) -> bytes | None:
    """What `scan` stores, if the function is small, symmetric on its breakpoints, and subadditive."""
    if scaled.n > _MOST_PIECES or not scaled.is_continuous or not scaled.axis.is_rational or scaled.on_triangle:
        return None
    n, one = scaled.n, scaled.axis.one
    xs, levels, steps = scaled.points + [x + one for x in scaled.points], scaled.levels * 2, scaled.steps[0] * 2
    mirror = bisect_left(xs, f) + n  # where f + 1 is, if it is a breakpoint
    if mirror == 2 * n:
        return None
    tight: list[int] = []
    for i in range(n):
        x, level = xs[i], levels[i]
        if x + xs[mirror - i] != f + one or level + levels[mirror - i] != scaled.values.one:
            return None
        room = scaled.largest - level  # a higher level leaves a positive slack, whatever is at x + y
        for j in [j for j in range(i, n) if levels[j] <= room]:
            z = x + xs[j]
            k = bisect_right(xs, z) - 1
            slack = level + levels[j] - levels[k] - steps[k] * (z - xs[k])
            if slack <= 0:
                if slack:
                    return None
                tight += 2 * i, 2 * j, 2 * k + (z != xs[k]), ALL_CONES
    if progress:
        progress("vertices", n * (n + 1) // 2, n * (n + 1) // 2)
    return cells.pack_list(tight)
