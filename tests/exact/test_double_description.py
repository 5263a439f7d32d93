import random
from itertools import combinations, product
from math import gcd

import numpy as np
import pytest
from flint import fmpz_mat

from pipeline.exact import double_description
from pipeline.exact.double_description import extreme_rays


def by_brute_force(rows):
    """Every feasible direction in which d − 1 independent inequalities are tight."""
    rays = set()
    for chosen in combinations(rows, len(rows[0]) - 1):
        kernel, nullity = fmpz_mat(list(chosen)).nullspace()
        line = [int(row[0]) for row in kernel.tolist()]
        for sign in (1, -1) if nullity == 1 else ():
            if all(sign * sum(a * x for a, x in zip(row, line)) >= 0 for row in rows):
                rays.add(tuple(sign * x // gcd(*line) for x in line))
    return sorted(map(list, rays))


def random_cone(seed, size):
    """Entries of size 1 make it degenerate; often it is flat, or just the origin."""
    draw = random.Random(seed)
    dimension = draw.randint(2, 5)
    rows = np.eye(dimension, dtype=int).tolist()
    rows += [[draw.randint(-size, size) for _ in range(dimension)] for _ in range(draw.randint(1, 6))]
    rows += [[-a for a in rows[-1]]] * (seed % 4 == 0)
    draw.shuffle(rows)
    return rows


@pytest.mark.parametrize("size", [1, 2, 10**3, 10**6, 2**31, 2**62])
def test_random_cones_against_brute_force(size):
    """The larger entries cross the bound of int64 at the start, midway, or back again."""
    for seed in range(30):
        rows = random_cone(seed, size)
        assert sorted(extreme_rays(np.array(rows)).tolist()) == by_brute_force(rows)


def test_rays_past_int64_are_exact():
    rays = extreme_rays(np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [3**30, -(2**45), 0], [0, 5**20, -(7**16)]]))
    assert [2**45 * 7**16, 3**30 * 7**16, 3**30 * 5**20] in rays.tolist()


def test_many_words_of_bits_and_small_batches(monkeypatch):
    """Each vertex of the cross-polytope in nine dimensions is on 256 facets, which a byte cannot count."""
    monkeypatch.setattr(double_description, "_PAIRS_IN_CACHE", 50)
    monkeypatch.setattr(double_description, "_PAIRS_IN_MEMORY", 100)
    rays = extreme_rays(np.array([(1, *signs) for signs in product((1, -1), repeat=9)]))
    assert sorted(rays.tolist()) == sorted([1, *row] for sign in (1, -1) for row in (sign * np.eye(9)).tolist())


def test_pruning_gives_the_wanted_rays_and_no_others():
    for seed in range(150):
        rows = np.array(random_cone(seed, 1 + seed % 2))
        needs = np.random.default_rng(seed).integers(len(rows), size=(3, 2))

        def wanted(tight, needs=needs):
            return tight[needs].all(axis=1).any(axis=0)

        expected = [ray for ray in by_brute_force(rows.tolist()) if wanted(rows @ ray == 0)]
        assert sorted(extreme_rays(rows, wanted=wanted).tolist()) == expected
