"""Arrays over the grid of the standard triangulation P_q: values as integers, slacks, and the largest step ε.

An array of values has the entry [i, j] for the point (i/q, j/q). The diagonal of each square runs from its upper left
corner to its lower right one. By Theorem A of docs/two_rows.md, π is minimal iff its values on the grid are.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array
from pipeline.two_rows.geometry import Point

# The corners of the lower and of the upper triangle of a square. The barycentric coordinate λᵢ is 1 at corner i.
CORNERS = np.array([[(1, 0), (0, 1), (0, 0)], [(0, 1), (1, 0), (1, 1)]])


def integer_type(bound: int) -> Any:
    """The smallest NumPy type that holds every integer of at most this size."""
    return next((dtype for dtype in (np.int16, np.int32, np.int64) if bound <= np.iinfo(dtype).max), object)


def common_denominator(numbers: Iterable[Fraction]) -> int:
    """The least common multiple of the denominators."""
    return math.lcm(*{number.denominator for number in numbers})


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
    """The slacks Δπ(x, y) of some integer values, in one block for each first coordinate of x."""

    def __init__(self, values: Array) -> None:
        self.values = compact(values)
        self._at_sums = sliding_window_view(np.tile(self.values, (2, 2)), values.shape)

    def block(self, i: int, start: int = 0) -> Array:
        """The entry [j, k, l] is the slack at the grid points (i, j) and (start + k, l)."""
        block: Array = self.values[start:] - self._at_sums[i, :-1, start:]
        block += self.values[i, :, None, None]
        return block


def reported(count: int, what: str, progress: Progress | None) -> Iterator[int]:
    """`range(count)`, with a call of `progress` after each item."""
    for done in range(count):
        yield done
        if progress:
            progress(what, done + 1, count)


def largest_step(pi: Array, rho: Array, progress: Progress | None) -> Fraction:
    """The largest ε for which π ± ερ are subadditive, for integer values on one grid, where ρ is not 0.

    A pair that violates subadditivity for the current ε gives a smaller one, as in Dinkelbach's method.
    """
    n = len(pi)
    step = Fraction(pi.max(), abs(rho).max())  # a larger one would make a value negative

    def both_sides() -> list[Slacks]:
        return [Slacks(step.denominator * pi + sign * step.numerator * rho) for sign in (1, -1)]

    sides = both_sides()
    for i in reported(n, "slacks of the perturbed functions", progress):
        for side in (0, 1):
            while (block := sides[side].block(i, start=i)).min() < 0:
                j, k, m = np.unravel_index(block.argmin(), block.shape)
                x, y, z = (i, j), (i + k, m), ((2 * i + k) % n, (j + m) % n)
                step = Fraction(pi[x] + pi[y] - pi[z], abs(rho[x] + rho[y] - rho[z]))
                sides = both_sides()
    return step
