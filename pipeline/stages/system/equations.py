"""Choosing independent equations from a great many, without building each.

A *corner* is a tight vertex with a cone, and says Δπ̃ = 0 there. An *anchor* says π̃(x) = 0. The *freedom* is the
dimension of the solutions of the equations chosen so far.

The idea: take one random solution of those, and evaluate its Δπ̃ at a corner, which costs three look-ups (`trial`).
If that is not 0, the corner's equation is independent of them, so it is built and eliminated (`residues`). If it is 0,
the equation almost surely follows from them. This is repeated on each batch of corners until all pass, or no freedom
is left. All of it is done modulo a prime.

For `gj_forward_3_slope` the two anchors leave one of three slopes free. A multiple of that solution is additive at
most corners. The first where it is not gives the third equation, and then the freedom is 0.

Invariant: the chosen equations are independent. A dropped one follows from them, but for the chance that `trial`
states; that could give "undecided", and never a wrong verdict.

A growing set of independent equations, modulo a prime: as dense rows while the unknowns are few, else sparsely.

Invariant: the equations of `corners` are independent modulo the prime, and so they are independent.

Testing corners on one pseudo-random solution of the equations so far, modulo a prime.

A corner where that solution is not additive is certainly independent of them, and the test costs three evaluations.
Two corners with the same error, up to sign, have the same equation. An independent corner passes with a chance of
about 2⁻⁴⁹, and that cannot give a wrong verdict: `solve` tests exactly that a solution is an effective perturbation.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, islice
from typing import Any, NamedTuple

import numpy as np
from flint import nmod, nmod_mat

from pipeline.exact.lattice import Array, Reduction
from pipeline.stages.complex.cells import CONES
from pipeline.stages.system.corners import Batch, CornerArrays
from pipeline.stages.system.layout import Corner, Field, InValues, Layout


def independent(layout: Layout, anchors: list[Corner], batches: Iterator[Batch]) -> list[Corner]:
    """Independent equations that span those of the anchors and of all the corners."""
    if layout.is_wide:
        chosen: Residues = Sparse(layout, layout.lattice.reduction(layout.lengths))
    else:
        # A row is made of three values of g, so its entries add up to at most this. That bounds every minor.
        norm = 3 * (layout.one + len(layout.jumps))
        chosen = Dense(layout, layout.lattice.reduction(layout.lengths, min(norm, 2**49) ** layout.size))
    rounds = _Rounds(chosen).violations(batches)
    first = next(rounds, []) if layout.size > len(anchors) else []
    # An anchor reaches far to the right. After the first corners, the values on its way have few terms.
    chosen.add(first + anchors if layout.is_wide else anchors + first)
    while chosen.freedom and (corners := next(rounds, [])):
        chosen.add(corners)
    return chosen.corners


class _Rounds:
    """Finds the corners to add next, given that those of the round before were added to the `chosen`."""

    def __init__(self, chosen: Residues) -> None:
        self.chosen, self.layout = chosen, chosen.layout
        self._trial: tuple[int, Trial] | None = None

    def trial(self) -> Trial:
        if self._trial is None or self._trial[0] != self.chosen.freedom:
            self._trial = self.chosen.freedom, Trial(self.layout, self.chosen.reduction, self.chosen.solution())
        return self._trial[1]

    def violations(self, batches: Iterator[Batch]) -> Iterator[list[Corner]]:
        for batch in batches:
            yield from self._in_arrays(batch) if isinstance(batch, CornerArrays) else self._one_by_one(iter(batch))

    def _one_by_one(self, corners: Iterator[Corner]) -> Iterator[list[Corner]]:
        while found := list(islice(self.trial().distinct_violations(corners), self._plenty())):
            yield sorted(found, key=lambda corner: max(self.layout.spots(corner))) if self.layout.is_wide else found

    def _in_arrays(self, corners: CornerArrays) -> Iterator[list[Corner]]:
        # A trial costs about as much as adding a sparse equation for every eighth node.
        rest, fewest = placed(self.layout, self.chosen.reduction, corners), len(self.layout.nodes) // 8 + 1
        while len((rest := self.trial().violations(rest)).corners.x):
            positions = _from_the_left(rest, fewest) if self.layout.is_wide else slice(self._plenty())
            yield list(rest.corners.listed(positions))
            fewest *= 2

    def _plenty(self) -> int:
        """More than can be independent, since a further round costs more than a few needless rows."""
        return 3 * self.chosen.freedom // 2 + 2


def _from_the_left(corners: Placed, fewest: int) -> Array:
    """The positions of some corners, in the order of their last places.

    Each place gets one, which fixes the value there, so that few values are free at a time. Then each gets a second
    and a third, as far as is needed to reach `fewest`.
    """
    last = corners.places.max(axis=0)
    order = last.argsort(kind="stable")
    turn = np.arange(len(order)) - last[order].searchsorted(last[order])
    return order[turn <= np.sort(turn)[:fewest][-1]]  # type: ignore[no-any-return]


_SEED = 1_181_783_497_276_652_981


class Residues:
    """The `corners` chosen so far. While there are none, every vector is a solution."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        self.layout, self.reduction = layout, reduction
        self.corners: list[Corner] = []

    @property
    def freedom(self) -> int:
        return self.layout.size - len(self.corners)

    def add(self, corners: list[Corner]) -> None:
        """Choose each that those before it do not imply."""
        raise NotImplementedError

    def solution(self) -> list[int]:
        """The slopes and jumps of a pseudo-random solution."""
        numbers = self._pseudo_random()
        return list(map(int, islice(self._solution(numbers) if self.corners else numbers, self.layout.size)))

    def _solution(self, numbers: Iterator[nmod]) -> Any:
        raise NotImplementedError

    def _pseudo_random(self) -> Iterator[nmod]:
        value = step = nmod(_SEED + len(self.corners), self.reduction.prime)
        while True:
            value = value * value + step
            yield value


class Dense(Residues):
    """Rows in the slopes and jumps, for FLINT."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        super().__init__(layout, reduction)
        self._rows: list[list[int]] = []

    def add(self, corners: list[Corner]) -> None:
        rows, slopes = list(map(self.layout.row, corners)), self.layout.slopes
        if not self.layout.lattice.is_rational:  # FLINT reduces the codes of rationals itself
            rows = [[*map(self.reduction.residue, row[:slopes]), *row[slopes:]] for row in rows]
        corners, rows = self.corners + corners, self._rows + rows
        echelon, rank = nmod_mat(rows, self.reduction.prime).transpose().rref()
        pivots, column = [], 0
        for row in range(rank):
            while not echelon[row, column]:
                column += 1
            pivots.append(column)
        self.corners, self._rows = [corners[k] for k in pivots], [rows[k] for k in pivots]

    def _solution(self, numbers: Iterator[nmod]) -> Any:
        size, prime = self.layout.size, self.reduction.prime
        solutions = nmod_mat(self._rows, prime).nullspace()[0]
        return (solutions * nmod_mat(size, 1, list(islice(numbers, size)), prime)).entries()


class Sparse(Residues):
    """Forms in the values of π̃."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        super().__init__(layout, reduction)
        prime, residue = reduction
        self._variables = InValues(layout, Field(nmod(1, prime), lambda code: nmod(residue(code), prime)))

    def add(self, corners: list[Corner]) -> None:
        for corner in corners:
            if self.freedom and self._variables.elimination.add(self._variables.terms(corner)):
                self.corners.append(corner)

    def _solution(self, numbers: Iterator[nmod]) -> Any:
        zero = nmod(0, self.reduction.prime)
        values = self._variables.elimination.solution(numbers, zero)
        return (sum([factor * values[k] for k, factor in terms], zero) for terms in self._variables.unknowns())


_SIDES = np.array(CONES).T


class Placed(NamedTuple):
    """Corners, and for each of x, y and x + y a row of `places` and of the residues of `distances`, as in a `Spot`."""

    corners: CornerArrays
    places: Array
    distances: Array

    def at(self, positions: Array) -> "Placed":
        corners = CornerArrays(*(column[positions] for column in self.corners))
        return Placed(corners, self.places.take(positions, axis=1), self.distances.take(positions, axis=1))


def placed(layout: Layout, reduction: Reduction, corners: CornerArrays) -> Placed:
    """`Layout.spots` for many corners at once."""
    x, y, cones = corners
    points, nodes = np.array([x, y, (x + y) % layout.one]), np.array(layout.nodes, x.dtype)
    node = nodes.searchsorted(points, "right") - 1
    distances = points - nodes.take(node)
    inside = distances != 0
    places = (3 * node + np.where(inside, 1, _SIDES.take(cones, axis=1))) % (3 * len(nodes))
    if layout.lattice.is_rational:
        distances %= reduction.prime
    else:
        distances[inside] = list(map(reduction.residue, distances[inside]))
    return Placed(corners, places, distances.astype(np.int64))


class Trial:
    """π̃ for the given residues of the unknowns."""

    def __init__(self, layout: Layout, reduction: Reduction, unknowns: list[int]) -> None:
        self.layout, self.reduction = layout, reduction
        prime, residue = reduction
        self.slopes = [unknowns[k] for k in layout.classes]
        rises = [0] * (3 * len(layout.nodes) + 1)  # from the place before to each place
        rises[2::3] = [slope * residue(length) % prime for slope, length in zip(self.slopes, layout.lengths)]
        for place, jump in zip(layout.landings, unknowns[layout.slopes :]):
            rises[place] = jump
        self.at_place = list(accumulate(rises[:-1]))

    def distinct_violations(self, corners: Iterable[Corner]) -> Iterator[Corner]:
        """The corners where π̃ is not additive, one for each size of error."""
        (prime, residue), one, nodes = self.reduction, self.layout.one, self.layout.nodes
        at_place, slopes, seen = self.at_place, self.slopes, {0}

        def at(x: int, side: int) -> int:
            i = bisect_right(nodes, x) - 1
            return at_place[3 * i + side] if x == nodes[i] else at_place[3 * i + 1] + slopes[i] * residue(x - nodes[i])

        for corner in corners:
            x, y, (a, b, c) = corner
            assert y is not None
            error = (at(x, a) + at(y, b) - at(x + y if x + y < one else x + y - one, c)) % prime
            if error not in seen:
                seen.update((error, prime - error))
                yield corner

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        return np.array(list(map(self.reduction.prime.__rmod__, self.at_place))), np.array(self.slopes).repeat(3)

    def violations(self, batch: Placed) -> Placed:
        """`distinct_violations` for many corners at once.

        Residues are below p < 2⁵⁰, so their floats are exact. The quotient ab/p is below 2⁵⁰ and is rounded twice,
        so its float is within 1/2 of it, and `quotients` within 2. Then |ab − quotient · p| < 2p. That fits in
        int64, so it comes out right although both products wrap around.
        """
        prime, (at_place, slopes) = self.reduction.prime, self._arrays
        a, b = slopes.take(batch.places), batch.distances
        quotients = (a.astype(float) * b / prime).astype(np.int64)
        values = at_place.take(batch.places) + (a * b - quotients * prime)
        errors = (values[0] + values[1] - values[2]) % prime
        violated = errors.nonzero()[0]
        errors = errors[violated]
        _, first = np.unique(np.minimum(errors, prime - errors), return_index=True)
        first.sort()
        return batch.at(violated[first])
