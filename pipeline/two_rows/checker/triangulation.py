"""Functions on the standard triangulation. The vertices of ΔP lie on the grid, so only grid points are tested."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, product
from random import Random
from typing import Any

import numpy as np
from flint import nmod

from pipeline.checker.rejection import Progress, check
from pipeline.exact.lattice import Array
from pipeline.exact.linear import Elimination

type Point = tuple[Fraction, Fraction]
_PRIME = 2**61 - 1


class Triangulated:
    """The function that interpolates a square table of values."""

    def __init__(self, table: list[list[Fraction]]) -> None:
        check(table and all(len(row) == len(table) for row in table), "the table of values is not square")
        self.table, self.q = table, len(table)

    def __call__(self, x: Point) -> Fraction:
        q = self.q
        (i, u), (j, v) = divmod(x[0] * q, 1), divmod(x[1] * q, 1)
        # The corner that is not on the diagonal has the weight |1 − u − v|.
        corner, first, second = ((i, j), u, v) if u + v <= 1 else ((i + 1, j + 1), 1 - v, 1 - u)
        weights = [(corner, abs(1 - u - v)), ((i + 1, j), first), ((i, j + 1), second)]
        return sum((weight * self.table[a % q][b % q] for (a, b), weight in weights if weight), Fraction(0))

    def on_grid(self, n: int) -> list[list[Fraction]]:
        """The values on the grid n, which must refine its own."""
        check(n % self.q == 0, f"the grid {n} does not refine the grid {self.q}")
        axis = [Fraction(k, n) for k in range(n)]
        return self.table if n == self.q else [[self((x, y)) for y in axis] for x in axis]


def _integers(table: list[list[Fraction]]) -> Array:
    """A multiple of the table in integers, in a type that holds every slack."""
    scale = math.lcm(*{value.denominator for row in table for value in row})
    rows = [[int(value * scale) for value in row] for row in table]
    bits = max(abs(value) for row in rows for value in row).bit_length()
    return np.array(rows, np.int32 if bits < 29 else np.int64 if bits < 61 else object)


def _grid_point(f: Point, n: int) -> tuple[int, int]:
    check(f[0] * n % 1 == 0 == f[1] * n % 1, "f is not on the grid")
    return int(f[0] * n) % n, int(f[1] * n) % n


def check_minimal(table: list[list[Fraction]], f: Point, progress: Progress) -> None:
    """The conditions of Gomory and Johnson on the finite group."""
    n = len(table)
    s, t = _grid_point(f, n)
    check(table[0][0] == 0, "the value at 0 is not 0")
    for i, j in product(range(n), repeat=2):
        check(table[i][j] >= 0, "the value at the grid point {} is negative", (i, j))
        check(table[i][j] + table[s - i][t - j] == 1, "symmetry fails at the grid point {}", (i, j))
    values = _integers(table)
    tiled = np.tile(values, (2, 2))
    for i in range(n):
        progress("rows of slacks", i, n)
        for j in range(n):  # the rows before i were tested with x and y swapped
            increase = (tiled[2 * i : i + n, j : j + n] - values[i:]).max()
            check(increase <= values[i, j], "subadditivity fails at the grid point {}", (i, j))


def check_perturbation(pi: Triangulated, rho: Triangulated, epsilon: Fraction, f: Point, progress: Progress) -> None:
    """π is the midpoint of the two different minimal functions π ± ερ, and so is minimal but not extreme."""
    check(epsilon > 0 and any(map(any, rho.table)), "ε must be positive, and the perturbation must not be 0")
    values = pi.on_grid(rho.q)
    for step in (epsilon, -epsilon):
        check_minimal([[a + step * b for a, b in zip(*rows)] for rows in zip(values, rho.table)], f, progress)


def check_full_rank(pi: Triangulated, f: Point, progress: Progress) -> None:
    """On the grid 3q, only ρ = 0 has ρ(f) = 0 and Δρ = 0 at all tight pairs. Full rank modulo a prime proves that.

    An equation that a random solution of the earlier ones satisfies is skipped. That can only lower the rank.
    """
    n = 3 * pi.q
    values, random = _integers(pi.on_grid(n)), Random(0)
    tiled, number = np.tile(values, (2, 2)), np.tile(np.arange(n * n).reshape(n, n), (2, 2))
    system, one = Elimination(n * n), nmod(1, _PRIME)
    system.add([(int(number[_grid_point(f, n)]), one)])

    def random_solution() -> Array:
        free: Iterator[Any] = (one * random.getrandbits(60) for _ in count())
        return np.array(list(map(int, system.solution(free, 0 * one))))

    rho, wasted = random_solution(), 0
    # Short steps come first, since they relate neighbours, which keeps the elimination sparse.
    steps = sorted(product(range(n), repeat=2), key=lambda x: min(x[0], n - x[0]) + min(x[1], n - x[1]))
    for i, j in steps:
        progress("the rank", n * n - system.freedom, n * n)
        is_tight = tiled[i : i + n, j : j + n] - values == values[i, j]
        x, ys, zs = i * n + j, np.flatnonzero(is_tight), number[i : i + n, j : j + n][is_tight]
        is_new = (rho[x] + rho[ys] - rho[zs]) % _PRIME != 0
        for y, z in zip(ys[is_new].tolist(), zs[is_new].tolist()):
            wasted += not system.add([(x, one), (y, one), (z, -one)])
        if not system.freedom:
            return
        if wasted > n * n // 4:
            rho, wasted = random_solution(), 0
    check(False, f"the system on the grid {n} has solutions of dimension {system.freedom}")
