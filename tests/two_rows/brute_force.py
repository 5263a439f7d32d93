"""Minimality and extremality on a finite grid, by dense linear algebra and nothing of the package."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
from flint import fmpz_mat, nmod_mat


@cache
def triples(n):
    """The numbers of x, y and x + y, for all pairs x ≤ y of the grid n."""
    x, y = np.triu_indices(n * n)
    return x, y, (x // n + y // n) % n * n + (x + y) % n


def slacks(values, n):
    x, y, z = triples(n)
    return values[x] + values[y] - values[z]


def sample(h, n):
    """The values on the grid as integers, and their denominator."""
    values = [h(Fraction(i, n), Fraction(j, n)) for i, j in product(range(n), repeat=2)]
    one = math.lcm(*(value.denominator for value in values))
    return np.array([int(value * one) for value in values], np.int64 if one < 2**58 else object), one


def number_of(f, n):
    return int(f[0] * n) * n + int(f[1] * n)


def is_minimal(h, f, n):
    values, one = sample(h, n)
    x, y, z = triples(n)
    is_symmetric = ((values[x] + values[y])[z == number_of(f, n)] == one).all()
    return values[0] == 0 <= values.min() and is_symmetric and slacks(values, n).min() >= 0


def normal_matrix(is_tight, at_f, n):
    """AᵀA for the equations of the tight pairs and ρ(f) = 0. It has the kernel of A."""
    columns = [(points[is_tight], sign) for points, sign in zip(triples(n), (1, 1, -1))]
    matrix = np.zeros((n * n, n * n), int)
    for (rows, s), (others, t) in product(columns, repeat=2):
        np.add.at(matrix, (rows, others), s * t)
    matrix[at_f, at_f] += 1
    return matrix.tolist()


def has_full_rank(h, f, n):
    is_tight = slacks(sample(h, n)[0], n) == 0
    return nmod_mat(normal_matrix(is_tight, number_of(f, n), n), 2**31 - 1).rank() == n * n


def random_vertex(q, seed):
    """The values and f of a vertex of the finite polytope, reached by random steps that keep all tight pairs."""
    rng = random.Random(seed)
    at_f = rng.randrange(1, q * q)
    values = np.array([0 if k == 0 else 2 if k == at_f else 1 for k in range(q * q)], object)
    while True:
        slack = slacks(values, q)
        basis, nullity = fmpz_mat(normal_matrix(slack == 0, at_f, q)).nullspace()
        if not nullity:
            table = [[Fraction(value, values[at_f]) for value in row] for row in values.reshape(q, q).tolist()]
            return table, (Fraction(at_f // q, q), Fraction(at_f % q, q))
        weights = [rng.choice([-3, -2, -1, 1, 2, 3]) for _ in range(nullity)]
        direction = np.array([sum(int(a) * w for a, w in zip(row, weights)) for row in basis.tolist()], object)
        step = min(Fraction(a, -b) for a, b in zip(slack, slacks(direction, q)) if b < 0)
        values = values * step.denominator + direction * step.numerator
        values //= math.gcd(*values)
