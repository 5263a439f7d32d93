"""The set of covered intervals, and two filters that skip the additive faces which cannot add to it.

A perturbation that is affine on two overlapping open intervals is affine on their union. So a `CoveredSet` is a sorted
list of disjoint intervals, each within one piece of the function. They are grouped into classes of one slope, and an
overlap unites two classes. Intervals that only touch are joined only if they are in one class and no perturbation can
jump between them.

The ends of the intervals are codes on a `CodedLine`. A *label* is a number that names a class, and `UNCOVERED` names
none. Adding (0, 2) with the label 1 and (5, 8) with the label 2 gives two classes. Adding (6, 9) with the label 1 then
leaves (0, 2) and (5, 9), in one class.

In a large function, nearly all additive faces add nothing. `useful_faces` and `ImpliedMoves` skip those.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise, repeat
from typing import Any

import numpy as np

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array
from pipeline.stages.components.moves import Arrow, CodedLine, FaceIndices, Span
from pipeline.stages.faces.record import AdditiveFaces, face_blocks, face_count

type Label = int
UNCOVERED: Label = 0


class DisjointSets:
    """Union-find on the numbers 0, 1, …. `roots[i]` always names the class of i: a union renames the smaller one."""

    def __init__(self, size: int) -> None:
        self.roots, self.count = list(range(size)), size
        self._members = [[i] for i in range(size)]
        self._array: Array | None = None

    def root_array(self) -> Array:
        """The `roots` as an array, which is built again only after a change."""
        if self._array is None:
            self._array = np.array(self.roots, np.int32)
        return self._array

    def new(self) -> int:
        """Add a number in a class of its own, and return it."""
        self.roots.append(i := len(self.roots))
        self._members.append([i])
        self.count, self._array = self.count + 1, None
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
            members[small], self.count, self._array = [], self.count - 1, None


class CoveredSet:
    """Sorted, disjoint open intervals with labels. With `joins_touching`, perturbations are continuous on pieces."""

    def __init__(self, line: CodedLine, joins_touching: bool) -> None:
        self.line, self.joins_touching = line, joins_touching
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.labels: list[Label] = []
        self.classes = DisjointSets(1)
        self.roots = self.classes.roots
        # For each piece, the label of the covered interval that is the whole piece, if there is one.
        self.filled: list[Label] = [UNCOVERED] * (len(line.xs) - 1)
        self.unfilled = len(self.filled)
        self._piece_from = dict(zip(line.xs, range(len(line.xs))))

    def label_of(self, low: int, high: int) -> Label:
        """The class of the covered interval that contains (low, high), or `UNCOVERED`."""
        i = bisect_right(self.lows, low) - 1
        return self.roots[self.labels[i]] if i >= 0 and high <= self.highs[i] else UNCOVERED

    def meeting(self, low: int, high: int) -> list[tuple[int, int, Label]]:
        """The covered intervals that meet (low, high), with their labels."""
        i, j = bisect_right(self.highs, low), bisect_left(self.lows, high)
        return list(zip(self.lows[i:j], self.highs[i:j], self.labels[i:j])) if i < j else []

    def add(self, low: int, high: int, label: Label = UNCOVERED) -> Label:
        """Cover an interval and return its label. Without one, it joins the classes it meets or starts a class."""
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

    def add_separately(self, spans: list[Span]) -> None:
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
        """The intervals of each class, from left to right."""
        groups: dict[Label, list[Span]] = defaultdict(list)
        for low, high, label in zip(self.lows, self.highs, self.labels):
            group = groups[self.roots[label]]
            if group and group[-1][1] == low and self._joins(low, label, label):
                low = group.pop()[0]
            group.append((low, high))
        return list(groups.values())

    def gaps(self) -> list[Span]:
        """The open intervals that are not covered, cut at the breakpoints."""
        xs = self.line.xs
        gaps: list[Span] = []
        for low, high in zip([0, *self.highs], [*self.lows, self.line.one]) if self.unfilled else ():
            if low < high:
                points = [low, *xs[bisect_right(xs, low) : bisect_left(xs, high)], high]
                gaps += zip(points, points[1:])
        return gaps


_FEW = 64  # up to this many faces, plain Python is faster than NumPy
_PARTS_TO_SKIP = 2048


class ImpliedMoves:
    """Recognizes the moves that are compositions of earlier ones.

    A function with m equal parts has about m² moves between them, and m of those imply the rest. There are only two
    moves from one interval onto another, so it is enough to keep classes of oriented intervals: 2k is the interval k,
    and 2k + 1 is that interval reversed. After the translations from interval 0 onto 1 and from 1 onto 2, the
    translation from 0 onto 2 is implied, but no reflection is.

    The classes are built only after the first `skipped` arrows, so small functions pay nothing. They begin with the
    whole pieces, and take in parts of pieces once there have been `_PARTS_TO_SKIP` arrows on such.
    """

    def __init__(self, line: CodedLine, skipped: int) -> None:
        self.line, self._arrows_to_skip, self._parts_to_skip = line, skipped, _PARTS_TO_SKIP
        self._classes = DisjointSets(0)
        self._numbers: dict[tuple[int, int], int] = {}

    def imply(self, arrow: Arrow) -> bool:
        """Whether the arrow is a composition of those asked about before. If not, the caller must use it."""
        if self._arrows_to_skip:
            self._arrows_to_skip -= 1
            return False
        for piece in () if self._numbers else pairwise(self.line.xs):
            self._number(piece)
        domain, image = arrow[:2], arrow.carry(arrow.low, arrow.high)
        if self._parts_to_skip and not (domain in self._numbers and image in self._numbers):
            self._parts_to_skip -= 1
            return False
        source, target = self._number(domain), self._number(image) + (arrow.sign < 0)
        if self._classes.roots[source] == self._classes.roots[target]:
            return True
        self._classes.unite(source, target)
        self._classes.unite(source ^ 1, target ^ 1)
        return False

    def _number(self, span: Span) -> int:
        if span not in self._numbers:
            self._numbers[span], _ = self._classes.new(), self._classes.new()
        return self._numbers[span]

    def unsettled(self, blocks: Iterable[Array]) -> Iterator[Array]:
        """Blocks of edges, in shorter blocks and without the edges that are implied by the time they are reached."""
        size = len(self.line.xs) + 16 * _FEW
        for block in blocks:
            for start in range(0, len(block), size):
                rows = block[start : start + size]
                yield rows[~self._are_implied(rows)] if self._numbers else rows

    def _are_implied(self, rows: Array) -> Array:
        (x, _, z), (lows, highs) = rows.T, self.line.many_projections(rows)
        moves_x, is_translation = x & 1 != 0, z & 1 != 0
        lengths, pieces = self.line.lengths, len(self.line.xs) - 1

        def numbers(is_first: Array, first: int, second: int) -> Array:
            """The number of one of two projections of each edge, or -1. The whole pieces were numbered in order."""
            index, low, high = (np.where(is_first, each[first], each[second]) for each in (rows.T, lows, highs))
            found = (index >> 1) % pieces
            parts, found = np.flatnonzero(high - low != lengths.take(found)), 2 * found
            spans = zip(low[parts].tolist(), high[parts].tolist())
            found[parts] = np.fromiter(map(self._numbers.get, spans, repeat(-1)), found.dtype, len(parts))
            return found  # type: ignore[no-any-return]

        # An edge moves x, or y if x is fixed, onto x + y, or onto y if x + y is fixed.
        source, target, root = numbers(moves_x, 0, 1), numbers(is_translation, 2, 1), self._classes.root_array().take
        return (source >= 0) & (target >= 0) & (root(source) == root(target + ~is_translation))  # type: ignore[no-any-return]


_LARGEST_BATCH = 50_000


def useful_faces(
    covered: CoveredSet,
    faces: AdditiveFaces,
    dimension: int,
    progress: Progress | None,
    implied: ImpliedMoves | None = None,
) -> Iterator[FaceIndices]:
    """The additive edges (dimension 1) or polygons (dimension 2) that may add to the set when they are yielded.

    A face adds nothing if each piece that it projects into is filled by one covered interval, and those are all in one
    class. This test needs only the face indices, so it runs on arrays, and is repeated after each batch of faces. Once
    every piece is filled and there are no more classes than the function has slopes, no face can add anything.
    Most of the edges that are `implied` are left out too.
    """
    filled, roots, pieces = covered.filled, covered.roots, len(covered.filled)
    for batch in _batches(covered, faces, dimension, progress, implied):
        for row in batch:
            x, y, z = row
            # Along an edge x may be a breakpoint, and then the piece of y gives the class.
            first = roots[filled[(x if x & 1 else y) >> 1]]
            if x and not (
                first
                and (not y & 1 or first == roots[filled[y >> 1]])
                and (not z & 1 or first == roots[filled[(z >> 1) % pieces]])
            ):  # the edges on x = 0 are identities
                yield row


def _batches(
    covered: CoveredSet, faces: AdditiveFaces, dimension: int, progress: Progress | None, implied: ImpliedMoves | None
) -> Iterator[list[FaceIndices]]:
    """The faces in batches of growing size. Large batches are filtered by the classes as they then are."""
    slopes, done, face_filter = 0, 0, None
    size, total = len(covered.filled) + _FEW, face_count(faces, dimension) if progress else 0
    for rows in face_blocks(faces, dimension):
        done += len(rows)
        if len(rows) <= _FEW:
            listed = rows.tolist()
            if dimension == 2 and listed:
                last = max(row[1] for row in listed)
                listed.sort(key=partial(_is_along_an_axis, last), reverse=True)  # which keeps ties in order
            yield listed
            continue
        if dimension == 2:
            first = _is_along_an_axis(int(rows[:, 1].max()), rows.T)
            rows = np.concatenate([rows[first], rows[~first]])
        while len(rows):
            if not covered.unfilled:
                slopes = slopes or _slope_count(faces)
                if covered.classes.count - 1 == slopes:
                    return
            if progress:
                progress("polygons" if dimension == 2 else "edges", done - len(rows), total)
            # An outdated filter is safe, since it only lets more faces through.
            if not face_filter or 4 * face_filter.passed > len(covered.filled):
                face_filter = _FaceFilter(covered)
            # Filtering further ahead would be wasted, since the classes will change.
            ahead = face_filter.may_add(rows[: 16 * size])[:size]
            face_filter.passed += len(ahead)
            for batch in implied.unsettled([rows[ahead]]) if implied else [rows[ahead]]:
                yield batch.tolist()
            rows = rows[ahead[-1] + 1 if len(ahead) == size else 16 * size :]
            size = min(size + size // 2, _LARGEST_BATCH)


def _slope_count(faces: AdditiveFaces) -> int:
    slopes = faces.complex.piecewise.slopes
    return len({x.as_integer_ratio() if isinstance(x, Fraction) else x for x in slopes})  # pairs hash faster


def _is_along_an_axis(last: int, indices: FaceIndices | Array) -> Any:
    """Whether x + y is in the same face of P as y, or y is in the `last` face and x + y − 1 is in that of x.

    Such a polygon covers a whole piece, so it is applied first.
    """
    x, y, z = indices
    return (z == y) | (z == x + last + 1)


class _FaceFilter:
    """For each face of P over two periods, the least and the greatest class with which it is compatible.

    A breakpoint is compatible with every class, a filled piece with its own, and any other piece with none.
    """

    def __init__(self, covered: CoveredSet) -> None:
        self.passed = 0  # the number of faces that it has let through
        classes, beyond = covered.classes.root_array()[covered.filled], len(covered.roots)
        least, greatest = bounds = np.zeros((2, 2, len(classes), 2), np.int32)
        least[:, :, 1], greatest[:, :, 0], greatest[:, :, 1] = np.where(classes, classes, beyond), beyond, classes
        self.least, self.greatest = bounds.reshape(2, -1)

    def may_add(self, rows: Array) -> Array:
        """The positions of the faces of ΔP whose three faces of P are compatible with no common class."""
        indices = rows.T.astype(np.intp, order="C")
        disagree: Array = self.least.take(indices).max(axis=0) > self.greatest.take(indices).min(axis=0)
        return disagree.nonzero()[0]
