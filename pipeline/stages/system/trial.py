"""Testing corners on one pseudo-random solution of the equations so far, modulo a prime.

A corner where that solution is not additive is certainly independent of them, and the test costs three evaluations.
Two corners with the same error, up to sign, have the same equation. An independent corner passes with a chance of
about 2⁻⁴⁹, and that cannot give a wrong verdict: `solve` tests exactly that a solution is an effective perturbation.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from pipeline.exact.lattice import Array, Reduction
from pipeline.stages.complex.cells import CONES
from pipeline.stages.system.corners import CornerArrays
from pipeline.stages.system.layout import Corner, Layout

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
