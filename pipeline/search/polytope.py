"""The polytope of the minimal functions on the grid (1/q)Z, as a cone, and its points as tables and as records.

Grid points are the integers modulo q. A *table* holds a function's numerators, indexed by side and grid point; the
denominator is the value at f. With jumps the sides are 0, 1 and −1: the value and the right and left limits.
Without, there is one side, so the side s is always at the index s modulo the number of sides.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from pipeline.core.pclass import assemble
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction, from_table, group_points, labelled
from pipeline.search.arguments import Group
from pipeline.search.integers import distinct_rows, exact_product, kernel_rows
from pipeline.stages.complex.cells import CONES, Cone


class Polytope(NamedTuple):
    """The minimal functions are `tables(x)` for the x ≠ 0 with `inequalities` · x ≥ 0.

    x₀ is half of π(f). Each other coordinate is one of a pair of numbers whose sum symmetry fixes.
    """

    expansion: Array  # by side, grid point and coordinate
    inequalities: Array
    # For the three sides of a cone, and by x and y: the inequality Δπ(x, y) ≥ 0, or −1 if symmetry makes Δπ zero.
    row_of: dict[Cone, Array]

    def tables(self, rays: Array) -> Array:
        sides, q, dimension = self.expansion.shape
        return exact_product(rays, self.expansion.reshape(-1, dimension).T).reshape(-1, sides, q)

    def tight(self, tables: Array) -> Array:
        """By inequality and function, whether it holds with equality."""
        limits = np.ascontiguousarray(tables.transpose(1, 2, 0))
        tight = np.ones((len(self.inequalities), len(tables)), bool)
        for (a, b, c), rows in self.row_of.items():
            numbers, places = np.unique(rows, return_index=True)
            x, y = np.divmod(places[numbers >= 0], len(rows))
            tight[numbers[numbers >= 0]] = limits[a, x] + limits[b, y] == limits[c, (x + y) % len(rows)]
        return tight

    def ray(self, table: Array) -> Array:
        """The coordinates of a symmetric function."""
        rows = self.expansion.reshape(table.size, -1)
        return abs(kernel_rows(np.column_stack([rows, -table.ravel()]))[0, :-1])


def minimal_polytope(group: Group, jumps: bool = False) -> Polytope:
    """Symmetry is built into the coordinates, and subadditivity gives the inequalities.

    With jumps, Δπ is affine on each face of the grid's triangulation, so it is enough that its limit within each of
    the 13 cones at each grid point is not negative. The cone is pointed, since these imply π ≥ 0: summing gives
    q·π(x) ≥ π(0) = 0, and on either side q·π(x±) ≥ π(0±) and 2π(0±) ≥ π(0±).
    """
    q, f = group
    sides = 3 if jumps else 1
    expansion = _symmetric_tables(group, sides)
    cones = CONES if jumps else CONES[:1]
    # By symmetry an inequality is π(x) + π(y) + π(z) ≥ 1 with x + y + z = f, in whichever order the terms stand.
    x, y = np.indices((q, q)).reshape(2, -1)
    terms = np.vstack(
        [np.stack([x, y, f - x - y], axis=1) % q + q * (np.array([a, b, -c]) % sides) for a, b, c in cones]
    )
    terms, triple_of = np.unique(np.sort(terms, axis=1), axis=0, return_inverse=True)
    order = _good_order(group, terms)
    slacks = expansion.reshape(sides * q, -1)[terms[order]].sum(axis=1) - expansion[0, f]
    inequalities, row_of = distinct_rows(np.vstack([slacks, expansion[0, f]]))
    by_cone = row_of[np.argsort(order)][triple_of].reshape(-1, q, q)
    return Polytope(
        expansion, inequalities, {(a % sides, b % sides, c % sides): rows for (a, b, c), rows in zip(cones, by_cone)}
    )


def _good_order(group: Group, terms: Array) -> Array:
    """Inwards from the points farthest from f/2, and with jumps those on values alone last.

    Of the orders that we measured, this keeps the double description smallest. It also finishes with one interval
    and its mirror image before the next, so that a search soon knows which rays leave them uncovered.
    """
    q, f = group
    side, x = np.divmod(terms, q)
    offsets = (2 * x + np.array([0, 1, -1])[side] - f) % (2 * q)
    distances = np.sort(np.minimum(offsets, 2 * q - offsets), axis=1)
    return np.lexsort([*-distances.T, ~side.any(axis=1)])


def _symmetric_tables(group: Group, sides: int) -> Array:
    q, f = group
    expansion = np.zeros((sides, q, sides * q // 2 + 1), np.int64)
    expansion[0, f, 0] = 2
    used = 1
    for side, x in product(range(sides), range(q)):
        mirror = (-side % sides, (f - x) % q)
        if mirror == (side, x):
            expansion[side, x, 0] = 1
        elif (side, x) < mirror and (side, x) != (0, 0):
            expansion[side, x, used] = 1
            expansion[mirror] = expansion[0, f] - expansion[side, x]
            used += 1
    return expansion[:, :, :used]


def discrete_functions(group: Group, tables: Iterable[Array]) -> Iterator[DiscreteFunction]:
    points, f = tuple(group_points(group.q)), group.right_hand_side
    fraction = cache(Fraction)  # the same few values recur, and making one costs more than all the rest
    for table in tables:
        row = table[0].tolist()
        values = tuple([fraction(numerator, row[group.f]) for numerator in (*row, 0)])
        yield assemble(DiscreteFunction, points=points, values=values, f=f, name=None)


def piecewise_function(group: Group, table: Array) -> PiecewiseLinearFunction:
    denominator = int(table[0, group.f])
    sides = [[Fraction(numerator, denominator) for numerator in table[s % len(table)].tolist()] for s in (0, 1, -1)]
    triples = list(zip(*sides))
    return labelled(from_table(group_points(group.q), [*triples, triples[0]]).merged(), group.right_hand_side, None)
