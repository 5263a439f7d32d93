"""Arrays over the grid of the standard triangulation P_q: values as integers, slacks, and the largest step ε.

An array of values has the entry [i, j] for the point (i/q, j/q). The diagonal of each square runs from its upper left
corner to its lower right one. By Theorem A of docs/two_rows.md, π is minimal iff its values on the grid are.
"""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array
from pipeline.limits import require_at_most
from pipeline.two_rows import limits
from pipeline.two_rows.geometry import Point

# The corners of the lower and of the upper triangle of a square. The barycentric coordinate λᵢ is 1 at corner i.
CORNERS = np.array([[(1, 0), (0, 1), (0, 0)], [(0, 1), (1, 0), (1, 1)]])
_BLOCK_BYTES = 2**19


def integer_type(bound: int) -> Any:
    """The smallest NumPy type that holds every integer of at most this size."""
    return next((dtype for dtype in (np.int16, np.int32, np.int64) if bound <= np.iinfo(dtype).max), object)


def common_denominator(numbers: Iterable[Fraction]) -> int:
    """The least common multiple of the denominators. Many unrelated ones would make every numerator too long."""
    denominators, multiple = [number.denominator for number in numbers], 1
    what = "the bits that the numbers of a function of two rows take over their common denominator"
    for denominator in set(denominators):
        multiple = math.lcm(multiple, denominator)
        require_at_most(len(denominators) * multiple.bit_length(), limits.TABLE_BITS, what)
    return multiple


def numerators(rows: Sequence[Sequence[Fraction]], denominator: int | None = None) -> tuple[Array, int]:
    """A table as Python's integers over a common denominator, and that denominator."""
    scale = denominator or common_denominator(x for row in rows for x in row)
    return np.array([[x.numerator * (scale // x.denominator) for x in row] for row in rows], object), scale


def fractions(values: Array, denominator: int) -> tuple[tuple[Fraction, ...], ...]:
    """The inverse of `numerators`."""
    number = {value: Fraction(value, denominator) for value in set(values.ravel().tolist())}
    return tuple(tuple(map(number.__getitem__, row)) for row in values.tolist())


def compact(values: Array) -> Array:
    """The integers in the smallest type in which sums of three cannot overflow."""
    return values.astype(integer_type(3 * int(abs(values).max(initial=0))))


def grid_points(q: int) -> list[Point]:
    """The points of the grid. The point (i/q, j/q) has the number iq + j."""
    axis = [Fraction(i, q) for i in range(q)]
    return [(x, y) for x in axis for y in axis]


def numbered(points: Array, q: int) -> Array:
    """The number of each point, modulo the period. The last axis holds the two integer coordinates."""
    numbers: Array = points[..., 0] % q * q + points[..., 1] % q
    return numbers


def coordinates(numbers: Array, q: int) -> Array:
    """The inverse of `numbered`."""
    return np.stack(np.divmod(numbers, q), axis=-1)


def triangle_corners(q: int) -> Array:
    """The integer corners of all triangles. The lower triangle of the square k has the number 2k, the upper 2k + 1."""
    corners: Array = (coordinates(np.arange(q * q), q)[:, None, None] + CORNERS).reshape(-1, 3, 2)
    return corners


def refined(values: Array, m: int) -> Array:
    """m times the values of the interpolation on a grid that is m times finer."""
    q = len(values)
    square, offset = np.divmod(np.arange(m * q), m)
    i, j, u, v = square[:, None], square[None], offset[:, None], offset[None]
    here, right, above, across = (values[(i + a) % q, (j + b) % q] for a, b in ((0, 0), (1, 0), (0, 1), (1, 1)))
    lower = u * right + v * above + (m - u - v) * here
    fine: Array = np.where(u + v <= m, lower, (m - v) * right + (m - u) * above + (u + v - m) * across)
    return fine


class Slacks:
    """The slacks Δπ(x, y) of some integer values. They are computed in blocks, for a few points x at a time."""

    def __init__(self, values: Array) -> None:
        self.values = compact(values)
        self._at_sums = sliding_window_view(np.tile(self.values, (2, 2)), values.shape)

    def batches(self, points: Array) -> list[Array]:
        """The numbers of some points, in groups whose blocks stay small however long the integers are."""
        size = sys.getsizeof(abs(self.values).max()) if self.values.dtype == object else self.values.itemsize
        count = max(1, _BLOCK_BYTES // (size * self.values.size))
        return [points[k : k + count] for k in range(0, len(points), count)]

    def block(self, xs: Array) -> Array:
        """The entry [k, y] is the slack at the points with the numbers xs[k] and y."""
        at_x = np.divmod(xs, len(self.values))
        block: Array = self.values - self._at_sums[at_x]
        block += self.values[at_x][:, None, None]
        return block.reshape(len(xs), -1)


def reported(count: int, what: str, progress: Progress | None) -> Iterator[int]:
    """`range(count)`, with a call of `progress` after each item."""
    for done in range(count):
        yield done
        if progress:
            progress(what, done + 1, count)


def largest_step(pi: Array, rho: Array, progress: Progress | None) -> Fraction:
    """The largest ε for which π ± ερ are subadditive, for integer values on one grid. π is minimal, and ρ(f) = 0 ≠ ρ.

    A pair that violates subadditivity for the current ε gives a smaller one, as in Dinkelbach's method. Only the x with
    ρ(x) ≠ 0 are tried. The pairs (x, f − x) among them show that π ± ερ are symmetric, and then a slack stays the same
    when x, y and f − x − y are permuted.
    """
    n = len(pi)
    step = Fraction(pi.max(), abs(rho).max())  # a larger one would make a value negative

    def both_sides() -> list[Slacks]:
        return [Slacks(step.denominator * pi + sign * step.numerator * rho) for sign in (1, -1)]

    sides = both_sides()
    batches = sides[0].batches(np.flatnonzero(rho))
    for k in reported(len(batches), "slacks of the perturbed functions", progress):
        for side in (0, 1):
            while (block := sides[side].block(batches[k])).min() < 0:
                row, column = divmod(int(block.argmin()), n * n)
                x, y = divmod(int(batches[k][row]), n), divmod(column, n)
                z = ((x[0] + y[0]) % n, (x[1] + y[1]) % n)
                step = Fraction(pi[x] + pi[y] - pi[z], abs(rho[x] + rho[y] - rho[z]))
                sides = both_sides()
    return step
