"""Passing over moves between whole pieces that earlier ones imply.

A function with m equal parts has about m² such moves, of which m say everything. There are only two moves from one
whole piece onto another, so it is enough to keep classes of directed pieces: 2k is the piece k, and 2k + 1 is the
same reversed. After translations from piece 0 to 1 and from 1 to 2, that from 0 to 2 is implied, but no reflection is.
"""

from pipeline.stages.components.covered import Partition
from pipeline.stages.components.moves import Arrow, Line


class Links:
    """The classes begin only once there have been several arrows for each piece, so small functions pay nothing."""

    def __init__(self, line: Line) -> None:
        self.line, self._patience = line, 4 * len(line.xs) + 64
        self._classes: Partition | None = None
        self._pieces: dict[tuple[int, int], int] = {}

    def imply(self, arrow: Arrow) -> bool:
        """Whether the arrow is a composition of those asked about before. If not, the caller must use it."""
        if self._patience:
            self._patience -= 1
            return False
        if self._classes is None:
            xs = self.line.xs
            self._classes, self._pieces = Partition(2 * len(xs)), dict(zip(zip(xs, xs[1:]), range(0, 2 * len(xs), 2)))
        source, target = self._pieces.get(arrow[:2]), self._pieces.get(arrow.carry(arrow.low, arrow.high))
        if source is None or target is None:
            return False
        target += arrow.sign < 0
        if self._classes.roots[source] == self._classes.roots[target]:
            return True
        self._classes.unite(source, target)
        self._classes.unite(source ^ 1, target ^ 1)
        return False
