"""The polytope of the minimal functions on the grid (1/q)Z, and the slopes and covered intervals of its points.

The polytope is homogenized to a cone. Grid points are the integers modulo q, and interval i runs from i to i + 1. A
*table* is an array of a function's numerators, indexed by side and grid point; the denominator is the entry at f. With
jumps the sides are 0, 1 and −1, for the value and the right and left limits. Without jumps there is one side. In both
cases, side s is at the index s modulo the number of sides.

Slopes and covered intervals are computed for many tables at once, and serve only to discard vertices. Whether the
remaining ones are extreme is decided by `analyze`.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import compress, product
from typing import NamedTuple

import numpy as np

from pipeline import limits
from pipeline.core.pclass import assemble
from pipeline.errors import InputError, LimitError, excerpt
from pipeline.exact import NumberLike, brief, to_integer, to_number
from pipeline.exact.double_description import distinct_rows, exact_product, kernel_rows
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction, from_table, group_points, labelled
from pipeline.functions.piecewise import Triple
from pipeline.stages.complex.face_indices import CONES, Cone


class Polytope(NamedTuple):
    """The cone over the minimal functions. These are `tables(x)` for the x ≠ 0 with `inequalities` · x ≥ 0.

    x₀ is half of π(f). Each other coordinate is one of two values or limits whose sum is fixed by the symmetry
    condition.
    """

    expansion: Array  # the linear map from coordinates to tables, indexed by side, grid point and coordinate
    inequalities: Array
    # For each cone of directions, and indexed by x and y: the row of Δπ(x, y) ≥ 0, or −1 if symmetry makes Δπ zero.
    row_of: dict[Cone, Array]

    def tables(self, rays: Array) -> Array:
        """The table of each ray."""
        sides, q, dimension = self.expansion.shape
        return exact_product(rays, self.expansion.reshape(-1, dimension).T).reshape(-1, sides, q)

    def tight(self, tables: Array) -> Array:
        """For each inequality and each function, whether the inequality holds with equality."""
        limits = np.ascontiguousarray(tables.transpose(1, 2, 0))
        tight = np.ones((len(self.inequalities), len(tables)), bool)
        for (a, b, c), rows in self.row_of.items():
            numbers, places = np.unique(rows, return_index=True)
            x, y = np.divmod(places[numbers >= 0], len(rows))
            tight[numbers[numbers >= 0]] = limits[a, x] + limits[b, y] == limits[c, (x + y) % len(rows)]
        return tight

    def ray(self, table: Array) -> Array:
        """The coordinates of a symmetric function, given its table."""
        rows = self.expansion.reshape(table.size, -1)
        return abs(kernel_rows(np.column_stack([rows, -table.ravel()]))[0, :-1])


def minimal_polytope(group: Group, jumps: bool = False) -> Polytope:
    """The polytope of a group. Symmetry is built into the coordinates, and subadditivity gives the inequalities.

    With jumps, Δπ is affine on each face of the grid's triangulation, so it is enough that its limit within each of the
    13 cones at each grid point is nonnegative. The homogenized polytope is a pointed cone, since these inequalities
    imply π ≥ 0: summing gives q·π(x) ≥ π(0) = 0, and on either side q·π(x±) ≥ π(0±) and 2π(0±) ≥ π(0±).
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
    order = _insertion_order(group, terms)
    slacks = expansion.reshape(sides * q, -1)[terms[order]].sum(axis=1) - expansion[0, f]
    inequalities, row_of = distinct_rows(np.vstack([slacks, expansion[0, f]]))
    by_cone = row_of[np.argsort(order)][triple_of].reshape(-1, q, q)
    return Polytope(
        expansion, inequalities, {(a % sides, b % sides, c % sides): rows for (a, b, c), rows in zip(cones, by_cone)}
    )


def _insertion_order(group: Group, terms: Array) -> Array:
    """The order in which the double description method adds the inequalities.

    It goes inwards from the points farthest from f/2. With jumps, the inequalities that involve no limits come last. Of
    the orders that we measured, this one keeps the number of rays smallest. It also finishes one interval and its
    mirror image before the next, so a search can soon prune the rays that leave them uncovered.
    """
    q, f = group
    side, x = np.divmod(terms, q)
    offsets = (2 * x + np.array([0, 1, -1])[side] - f) % (2 * q)
    distances = np.sort(np.minimum(offsets, 2 * q - offsets), axis=1)
    return np.lexsort([*-distances.T, ~side.any(axis=1)])  # type: ignore[no-any-return]


def _symmetric_tables(group: Group, sides: int) -> Array:
    """The array `Polytope.expansion`, which parametrizes the tables with π(0) = 0 and π(x) + π(f − x) = π(f)."""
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
    """The function on the finite group for each table."""
    points, f = tuple(group_points(group.q)), group.right_hand_side
    fraction = cache(Fraction)  # the same few values recur, and constructing a Fraction is the main cost here
    for table in tables:
        row = table[0].tolist()
        values = tuple([fraction(numerator, row[group.f]) for numerator in (*row, 0)])
        yield assemble(DiscreteFunction, points=points, values=values, f=f, name=None)


def piecewise_function(group: Group, table: Array) -> PiecewiseLinearFunction:
    """The piecewise linear function that interpolates a table."""
    denominator = int(table[0, group.f])
    sides = [[Fraction(numerator, denominator) for numerator in table[s % len(table)].tolist()] for s in (0, 1, -1)]
    triples = list(zip(*sides))
    return labelled(from_table(group_points(group.q), [*triples, triples[0]]).merged(), group.right_hand_side, None)


def interpolations(group: Group, tables: Array) -> Iterator[PiecewiseLinearFunction]:
    """The same as `piecewise_function` for many tables without jumps. They share their numbers, which saves time."""
    points, f, rises = tuple(group_points(group.q)), group.right_hand_side, increments(tables)
    is_breakpoint = np.column_stack([np.ones(len(tables), bool), np.diff(rises) != 0, np.ones(len(tables), bool)])

    @cache
    def numbers(denominator: int) -> tuple[Callable[[int], Triple], Callable[[int], Fraction]]:
        """The maps from a numerator to its limits, and from a rise to its slope."""
        return (
            cache(lambda numerator: (Fraction(numerator, denominator),) * 3),
            cache(lambda rise: Fraction(rise * group.q, denominator)),
        )

    for table, steps, mask in zip(tables, rises, is_breakpoint):
        values, kept = [*table[0].tolist(), 0], mask.tolist()
        triple, slope = numbers(values[group.f])
        yield assemble(
            PiecewiseLinearFunction,
            breakpoints=tuple(compress(points, kept)),
            triples=tuple(map(triple, compress(values, kept))),
            slopes=tuple(map(slope, compress(steps.tolist(), kept))),
            f=f,
            name=None,
        )


def increments(tables: Array) -> Array:
    """The increase of each function over each interval, which is proportional to its slope there."""
    differences: Array = np.roll(tables[:, -1], -1, axis=1) - tables[:, 1 % tables.shape[1]]
    return differences


def count_distinct(rows: Array) -> Array:
    """The number of distinct entries in each row."""
    counts: Array = 1 + np.count_nonzero(np.diff(np.sort(rows, axis=1), axis=1), axis=1)
    return counts


def covered_intervals(polytope: Polytope, tight: Array) -> Array:
    """For each function and interval, whether it is covered. `tight` is indexed by inequality and function.

    An interval is covered if it is a projection of an additive triangle of the grid, or is connected to such an
    interval by additive edges. An edge is additive if Δπ vanishes along it, or in the limit from either side. More
    tight inequalities can only cover more intervals. A minimal function with an uncovered interval is not extreme.

    Proof. Take an odd zigzag that is zero at the ends and the middle of an interval. Let π̃ be a copy of it on each
    uncovered interval, and 0 elsewhere. Then π̃ is continuous, and Δπ̃ vanishes at every grid point, on every additive
    triangle, whose intervals are all covered, and on every additive edge, whose two intervals carry the same copy. On a
    closed triangle or edge, Δπ extends to a nonnegative affine function, whose zero set is therefore one of those
    faces, and Δπ̃ is Lipschitz. So |εΔπ̃| ≤ Δπ for a small ε, and both π ± επ̃ are minimal.

    Symmetry permutes x, y and f − x − y. So it is enough to look at the first projection of each triangle, and at the
    edges on which x + y is constant.
    """
    sides, count = len(polytope.expansion), tight.shape[1]
    additive = np.packbits(np.vstack([tight, np.ones(count, bool)]), axis=1)  # one bit per function

    def corner(right: int, up: int, side: int) -> Array:
        """For each square (i, j) of the grid and each function, whether a limit of Δπ at one corner is zero.

        `right` and `up` choose the corner. It is approached from within the square, with x + y on the given side.
        """
        rows = polytope.row_of[(1 - 2 * right) % sides, (1 - 2 * up) % sides, side % sides]
        at_corners: Array = additive[np.roll(rows, (-right, -up), axis=(0, 1))]
        return at_corners

    on, above, below = (corner(1, 0, side) & corner(0, 1, side) for side in (0, 1, -1))  # the square's diagonal
    joined = on | above | below
    covered = np.bitwise_or.reduce(corner(0, 0, 1) & below | corner(1, 1, -1) & above, axis=1)
    while (reached := np.bitwise_or.reduce(joined & covered, axis=1) & ~covered).any():
        covered |= reached
    return np.unpackbits(covered, axis=1, count=count).T.astype(bool)


class Group(NamedTuple):
    """The cyclic group of the integers modulo q, with the right-hand side f/q."""

    q: int
    f: int

    @property
    def right_hand_side(self) -> Fraction:
        return Fraction(self.f, self.q)


def _group(q: NumberLike, f: NumberLike) -> Group:
    order, number = to_integer(q, "the order q"), to_number(f)
    if order < 2:
        raise InputError(f"the order q must be at least 2, but is {excerpt(order)}")
    if not isinstance(number, Fraction) or order % number.denominator:
        raise InputError(f"f must be a multiple of 1/{excerpt(order)}, but is {brief(number)}")
    if number.denominator == 1:
        hint = f", such as {brief(number)}/{excerpt(order)}" if 0 < number < order else ""
        raise InputError(f"f must not be an integer, but is {brief(number)}; give it as a fraction{hint}")
    return Group(order, int(number * order) % order)


def enumerated_group(q: NumberLike, f: NumberLike, jumps: bool = False) -> Group:
    """The validated group, which must be small enough for a complete list of vertices."""
    group = _group(q, f)
    limit = limits.ENUMERATION_ORDER_WITH_JUMPS if jumps else limits.ENUMERATION_ORDER
    try:
        limits.require_at_most(group.q, limit, "the order of a complete enumeration" + " with jumps" * jumps)
    except LimitError as error:
        others = "find_extreme_function looks for a single continuous function, and shooting_experiment samples facets"
        raise LimitError(f"{error}; for a larger order, {others}") from None
    return group


def sampled_group(q: NumberLike, f: NumberLike) -> Group:
    """The validated group, which must be small enough that its q²/6 inequalities fit in memory."""
    group = _group(q, f)
    limits.require_at_most(group.q, limits.SAMPLING_ORDER, "the order of a group to search or optimize over")
    return group


def checked_seed(seed: NumberLike) -> int:
    """The seed as an integer, which must not be negative."""
    number = to_integer(seed, "the seed")
    if number < 0:
        raise InputError(f"the seed must not be negative, but is {excerpt(seed)}")
    return number
