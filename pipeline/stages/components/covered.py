"""A set of covered intervals, in classes of one slope."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pipeline.records.cells import Array
from pipeline.stages.components.moves import Line, Span


class CoveredSet:
    """Sorted, disjoint open intervals, each with a label. Overlapping ones merge, and so do their labels.

    Touching intervals of one label merge only at points where `joins_touching` says that every
    perturbation is continuous.
    """

    def __init__(self, line: Line, joins_touching: bool) -> None:
        self.line, self.joins_touching = line, joins_touching
        self.breakpoints = set(line.xs)
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.labels: list[int] = []
        self.parents: list[int] = []

    def new_label(self) -> int:
        self.parents.append(len(self.parents))
        return self.parents[-1]

    def root(self, label: int) -> int:
        parents = self.parents
        while parents[label] != label:
            parents[label] = parents[parents[label]]
            label = parents[label]
        return label

    def label_of(self, low: int, high: int) -> int:
        """The label of the covered interval that holds (low, high), or -1."""
        i = bisect_right(self.lows, low) - 1
        return self.root(self.labels[i]) if i >= 0 and high <= self.highs[i] else -1

    def meeting(self, low: int, high: int) -> list[tuple[int, int, int]]:
        i, j = bisect_right(self.highs, low), bisect_left(self.lows, high)
        return list(zip(self.lows[i:j], self.highs[i:j], self.labels[i:j]))

    def add(self, low: int, high: int, label: int) -> None:
        lows, highs, labels = self.lows, self.highs, self.labels
        i, j = bisect_right(highs, low), bisect_left(lows, high)
        label = self.root(label)
        if i < j:
            low, high = min(low, lows[i]), max(high, highs[j - 1])
            for other in map(self.root, labels[i:j]):
                label, other = min(label, other), max(label, other)
                self.parents[other] = label
        while i > 0 and highs[i - 1] == low and self._joins(low, labels[i - 1], label):
            i -= 1
            low = lows[i]
        while j < len(lows) and lows[j] == high and self._joins(high, labels[j], label):
            high = highs[j]
            j += 1
        lows[i:j], highs[i:j], labels[i:j] = [low], [high], [label]

    def _joins(self, point: int, label: int, root: int) -> bool:
        return self.joins_touching and point not in self.breakpoints and self.root(label) == root

    def components(self) -> list[list[Span]]:
        groups: dict[int, list[Span]] = defaultdict(list)
        for low, high, label in zip(self.lows, self.highs, self.labels):
            group = groups[self.root(label)]
            if group and group[-1][1] == low and self._joins(low, label, self.root(label)):
                low = group.pop()[0]
            group.append((low, high))
        return list(groups.values())

    def gaps(self) -> list[Span]:
        """The open intervals that are left, cut at the breakpoints."""
        xs = self.line.xs
        gaps: list[Span] = []
        for low, high in zip([0, *self.highs], [*self.lows, self.line.one]):
            if low < high:
                points = [low, *xs[bisect_right(xs, low) : bisect_left(xs, high)], high]
                gaps += zip(points, points[1:])
        return gaps

    def unsettled(self, rows: Array) -> Iterator[list[int]]:
        """The faces of `rows`, less many that cannot add anything by the time their turn comes."""
        xs, size = self.line.xs, len(self.line.xs) + 64
        while len(rows) > size:
            yield from rows[:size].tolist()
            # A face adds nothing if all its pieces are wholly covered, with one label.
            whole = np.array([self.label_of(a, b) for a, b in zip(xs, xs[1:])] * 2, np.int32).repeat(2)
            rows = rows[size:]
            x, y, z = rows.T
            a, b, c = whole[x], whole[y], whole[z]
            a, b, c = np.where(x & 1, a, b), np.where(y & 1, b, a), np.where(z & 1, c, b)
            rows = rows[(a != b) | (b != c) | (a < 0)]
            size += size // 2
        yield from rows.tolist()
