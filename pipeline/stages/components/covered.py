"""A set of covered intervals, in classes of one slope.

The idea: a perturbation that is affine on two overlapping open intervals is affine on their union. So the set stays
a sorted list of disjoint intervals, and an overlap unites two classes. Intervals that only touch say nothing about
each other. They join if they are in one class and no perturbation can jump between them.

The encoding: ends are codes on a `Line`. A label is a number that names a class; `UNCOVERED` names none.
The invariant: each interval lies within one piece of the function.

Adding (0, 2) with the label 1 and (5, 8) with the label 2 gives two classes. Adding (6, 9) with the label 1 then
leaves (0, 2) and (5, 9), in one class.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import TypeAlias

from pipeline.stages.components.moves import Line, Span

Label: TypeAlias = int
UNCOVERED: Label = 0


class Partition:
    """Classes of the numbers 0, 1, …. `roots[i]` names the class of i, since the smaller class is renamed at once."""

    def __init__(self, size: int) -> None:
        self.roots, self.count = list(range(size)), size
        self._members = [[i] for i in range(size)]

    def new(self) -> int:
        self.roots.append(i := len(self.roots))
        self._members.append([i])
        self.count += 1
        return i

    def unite(self, first: int, second: int) -> None:
        roots, members = self.roots, self._members
        small, large = roots[first], roots[second]
        if small != large:
            if len(members[small]) > len(members[large]):
                small, large = large, small
            for i in members[small]:
                roots[i] = large
            members[large] += members[small]
            members[small], self.count = [], self.count - 1


class CoveredSet:
    """Sorted, disjoint open intervals, each with a label. `joins_touching`: perturbations are continuous on pieces."""

    def __init__(self, line: Line, joins_touching: bool) -> None:
        self.line, self.joins_touching = line, joins_touching
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.labels: list[Label] = []
        self.classes = Partition(1)
        self.roots = self.classes.roots
        # For each piece, the label of the interval that fills it.
        self.filled: list[Label] = [UNCOVERED] * (len(line.xs) - 1)
        self.unfilled = len(self.filled)
        self._piece_from = dict(zip(line.xs, range(len(line.xs))))

    def label_of(self, low: int, high: int) -> Label:
        """The class of the covered interval that holds (low, high)."""
        i = bisect_right(self.lows, low) - 1
        return self.roots[self.labels[i]] if i >= 0 and high <= self.highs[i] else UNCOVERED

    def meeting(self, low: int, high: int) -> list[tuple[int, int, Label]]:
        i, j = bisect_right(self.highs, low), bisect_left(self.lows, high)
        return list(zip(self.lows[i:j], self.highs[i:j], self.labels[i:j])) if i < j else []

    def add(self, low: int, high: int, label: Label = UNCOVERED) -> Label:
        """Cover an interval, and give its label. Without one, it joins what it meets or begins a class."""
        lows, highs, labels = self.lows, self.highs, self.labels
        i = j = bisect_right(highs, low)
        count = len(lows)
        while j < count and lows[j] < high:
            if not label:
                label = labels[j]
            elif self.roots[labels[j]] != self.roots[label]:
                self.classes.unite(labels[j], label)
            j += 1
        if i < j:
            low, high = lows[i] if lows[i] < low else low, highs[j - 1] if highs[j - 1] > high else high
        label = label or self.classes.new()
        piece = self._piece_from.get(low)
        while piece is None and i > 0 and highs[i - 1] == low and self._joins(low, labels[i - 1], label):
            i -= 1
            piece = self._piece_from.get(low := lows[i])
        while j < count and lows[j] == high and self._joins(high, labels[j], label):
            high = highs[j]
            j += 1
        if j == i + 1:
            lows[i], highs[i], labels[i] = low, high, label
        else:
            lows[i:j], highs[i:j], labels[i:j] = (low,), (high,), (label,)
        if piece is not None and self.line.xs[piece + 1] == high and not self.filled[piece]:
            self.filled[piece], self.unfilled = label, self.unfilled - 1
        return label

    def add_apart(self, spans: list[Span]) -> None:
        """Cover some of the `gaps` at once, each as a class of its own."""
        added = [(low, high, self.classes.new()) for low, high in spans]
        for low, high, label in added:
            if (piece := self._piece_from.get(low)) is not None and self.line.xs[piece + 1] == high:
                self.filled[piece], self.unfilled = label, self.unfilled - 1
        if added:
            self.lows, self.highs, self.labels = map(
                list, zip(*sorted([*zip(self.lows, self.highs, self.labels), *added]))
            )

    def _joins(self, point: int, first: Label, second: Label) -> bool:
        return point not in self._piece_from and self.joins_touching and self.roots[first] == self.roots[second]

    def components(self) -> list[list[Span]]:
        """The classes, from left to right."""
        groups: dict[Label, list[Span]] = defaultdict(list)
        for low, high, label in zip(self.lows, self.highs, self.labels):
            group = groups[self.roots[label]]
            if group and group[-1][1] == low and self._joins(low, label, label):
                low = group.pop()[0]
            group.append((low, high))
        return list(groups.values())

    def gaps(self) -> list[Span]:
        """The open intervals that are left, cut at the breakpoints."""
        xs = self.line.xs
        gaps: list[Span] = []
        for low, high in zip([0, *self.highs], [*self.lows, self.line.one]) if self.unfilled else ():
            if low < high:
                points = [low, *xs[bisect_right(xs, low) : bisect_left(xs, high)], high]
                gaps += zip(points, points[1:])
        return gaps
