"""Selecting independent equations from a great many, without building each of them.

A *corner* stands for the equation Δπ̃ = 0 at a vertex and a cone, and an *anchor* for an equation π̃(x) = 0. The
*freedom* is the dimension of the solution space of the equations selected so far.

The method is row generation, modulo a prime. Take a pseudo-random solution of the selected equations, and evaluate its
Δπ̃ at a corner, which costs three look-ups. If the result is not 0, the equation of that corner is independent of them,
so it is built and eliminated. If it is 0, the equation almost surely follows from them. This is repeated on each batch
of corners, until none is violated or the freedom is 0.

For `gj_forward_3_slope` the two anchors leave one of three slopes free. That solution is additive at most corners. The
first corner where it is not gives the third equation, and then the freedom is 0.

The selected equations are independent modulo the prime, and therefore independent. An independent equation is missed
with a probability of about 2⁻⁴⁹. That could give "undecided", but never a wrong verdict, since `solve` tests exactly
whether a solution is an effective perturbation.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, islice
from operator import mul
from typing import NamedTuple

import numpy as np
lazy import flint

from pipeline.exact.lattice import Array, Reduction
from pipeline.stages.complex.face_indices import CONES
from pipeline.stages.system.corners import Batch, CornerArrays
from pipeline.stages.system.layout import Corner, Layout, Scalars, ValueVariables


def independent(layout: Layout, anchors: list[Corner], batches: Iterator[Batch]) -> list[Corner]:
    """Independent equations that span those of the anchors and of all the corners."""
    if layout.is_wide:
        chosen: IndependentEquations = SparseEquations(layout, layout.lattice.reduction(layout.lengths))
    else:
        # A row is made of three values of g, so its entries add up to at most this. That bounds every minor.
        norm = 3 * (layout.one + len(layout.jumps))
        chosen = DenseEquations(layout, layout.lattice.reduction(layout.lengths, min(norm, 2**49) ** layout.size))
    rounds = _Separation(chosen).violations(batches)
    first = next(rounds, []) if layout.size > len(anchors) else []
    # An anchor involves all values left of it. In a wide system these have fewer terms after the first corners.
    chosen.add(first + anchors if layout.is_wide else anchors + first)
    while chosen.freedom and (corners := next(rounds, [])):
        chosen.add(corners)
    return chosen.corners


class _Separation:
    """Finds violated corners in rounds. The caller adds those of each round to `chosen` before it asks for the next."""

    def __init__(self, chosen: IndependentEquations) -> None:
        self.chosen, self.layout = chosen, chosen.layout
        self._cached: tuple[int, RandomSolution] | None = None

    def random_solution(self) -> RandomSolution:
        """A solution of the chosen equations, which is computed again only after one was added."""
        if self._cached is None or self._cached[0] != self.chosen.freedom:
            self._cached = (
                self.chosen.freedom,
                RandomSolution(self.layout, self.chosen.reduction, self.chosen.solution()),
            )
        return self._cached[1]

    def violations(self, batches: Iterator[Batch]) -> Iterator[list[Corner]]:
        for batch in batches:
            yield from self._in_arrays(batch) if isinstance(batch, CornerArrays) else self._one_by_one(iter(batch))

    def _one_by_one(self, corners: Iterator[Corner]) -> Iterator[list[Corner]]:
        while found := list(islice(self.random_solution().distinct_violations(corners), self._round_size())):
            yield sorted(found, key=lambda corner: max(self.layout.terms(corner))) if self.layout.is_wide else found

    def _in_arrays(self, corners: CornerArrays) -> Iterator[list[Corner]]:
        # A random solution costs about as much as adding a sparse equation for every eighth node.
        rest, fewest = locate(self.layout, self.chosen.reduction, corners), len(self.layout.nodes) // 8 + 1
        while len((rest := self.random_solution().violations(rest)).corners.x):
            positions = _from_the_left(rest, fewest) if self.layout.is_wide else slice(self._round_size())
            yield list(rest.corners.listed(positions))
            fewest *= 2

    def _round_size(self) -> int:
        """More corners than can be independent, since a further round costs more than a few needless rows."""
        return 3 * self.chosen.freedom // 2 + 2


def _from_the_left(corners: LocatedCorners, fewest: int) -> Array:
    """The positions of some of the corners, sorted by the rightmost place in their equations.

    One corner is taken for each place. It determines the value there, so few values are free at a time and the
    elimination stays sparse. Then a second and a third are taken for each place, until there are `fewest` corners.
    """
    last = corners.places.max(axis=0)
    order = last.argsort(kind="stable")
    turn = np.arange(len(order)) - last[order].searchsorted(last[order])
    return order[turn <= np.sort(turn)[:fewest][-1]]  # type: ignore[no-any-return]


_SEED = 1_181_783_497_276_652_981


class IndependentEquations:
    """The `corners` selected so far, whose equations are independent modulo a prime."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        self.layout, self.reduction = layout, reduction
        self.corners: list[Corner] = []

    @property
    def freedom(self) -> int:
        return self.layout.size - len(self.corners)

    def add(self, corners: list[Corner]) -> None:
        """Select each corner whose equation does not follow from those before it."""
        raise NotImplementedError

    def solution(self) -> list[int]:
        """The slopes and jumps of a pseudo-random solution."""
        numbers = self._pseudo_random()
        return self._solution(numbers) if self.corners else list(islice(numbers, self.layout.size))

    def _solution(self, numbers: Iterator[int]) -> list[int]:
        raise NotImplementedError

    def _pseudo_random(self) -> Iterator[int]:
        value = step = _SEED + len(self.corners)
        while True:
            value = (value * value + step) % self.reduction.prime
            yield value


class DenseEquations(IndependentEquations):
    """For few unknowns: dense rows in the slopes and jumps, in echelon form. These are too small to repay FLINT."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        super().__init__(layout, reduction)
        self._rows: dict[int, list[int]] = {}  # by its pivot, the part of each row left of that

    def add(self, corners: list[Corner]) -> None:
        (prime, residue), slopes = self.reduction, self.layout.slopes
        for corner in corners:
            if not self.freedom:
                return
            row = self.layout.row(corner)
            row[:slopes] = map(residue, row[:slopes])
            while row:
                if not (factor := row.pop() % prime):
                    continue
                if len(row) not in self._rows:
                    inverse = pow(factor, -1, prime)
                    self._rows[len(row)] = [entry * inverse % prime for entry in row]
                    self.corners.append(corner)
                    break
                row = [entry - factor * other for entry, other in zip(row, self._rows[len(row)])]

    def _solution(self, numbers: Iterator[int]) -> list[int]:
        values: list[int] = []
        for row in map(self._rows.get, range(self.layout.size)):
            values.append(next(numbers) if row is None else -sum(map(mul, row, values)) % self.reduction.prime)
        return values


class SparseEquations(IndependentEquations):
    """For many unknowns: sparse linear forms in the values of π̃."""

    def __init__(self, layout: Layout, reduction: Reduction) -> None:
        super().__init__(layout, reduction)
        prime, residue = reduction
        self._variables = ValueVariables(
            layout, Scalars(flint.nmod(1, prime), lambda code: flint.nmod(residue(code), prime))
        )

    def add(self, corners: list[Corner]) -> None:
        for corner in corners:
            if self.freedom and self._variables.elimination.add(self._variables.terms(corner)):
                self.corners.append(corner)

    def _solution(self, numbers: Iterator[int]) -> list[int]:
        zero = flint.nmod(0, self.reduction.prime)
        values = self._variables.elimination.solution((zero + number for number in numbers), zero)
        return [int(sum([factor * values[k] for k, factor in terms], zero)) for terms in self._variables.unknowns()]


_SIDES = np.array(CONES).T


class LocatedCorners(NamedTuple):
    """Corners with the `places` and the `distances` (as residues) of their terms: a row each for x, y and x + y."""

    corners: CornerArrays
    places: Array
    distances: Array

    def at(self, positions: Array) -> LocatedCorners:
        corners = CornerArrays(*(column[positions] for column in self.corners))
        return LocatedCorners(corners, self.places.take(positions, axis=1), self.distances.take(positions, axis=1))


def locate(layout: Layout, reduction: Reduction, corners: CornerArrays) -> LocatedCorners:
    """`Layout.terms` for many corners at once."""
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
    return LocatedCorners(corners, places, distances.astype(np.int64))


class RandomSolution:
    """The function π̃ modulo the prime, for given residues of the unknowns. It tests corners for violations."""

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
        """The corners where Δπ̃ is not 0, but only the first for each value of ±Δπ̃.

        Two corners with the same value, up to sign, almost surely have the same equation.
        """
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

    def violations(self, batch: LocatedCorners) -> LocatedCorners:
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
