"""Orbits and their sums, against listing every atom."""

import random
from itertools import accumulate

import pytest

from pipeline.orbits.folding import Pairing, Weighted, fold, prefix_sums
from tests.stages.components.pairings import listed_roots, random_pairings


def test_roots_and_sums_are_those_of_the_listed_orbits():
    for seed in range(600):
        rng = random.Random(seed)
        size = rng.randint(2, 80)
        pairings = random_pairings(rng, size, rng.randint(0, 6))
        folding, roots = fold(Pairing(*each) for each in pairings), listed_roots(pairings, size)
        assert list(map(folding.root, range(size))) == roots
        assert [x for low, high in folding.roots(size) for x in range(low, high)] == sorted(set(roots))
        chosen = {root for root in set(roots) if rng.random() < 0.5}
        counts = prefix_sums(folding, [Weighted(root, root + 1, 1) for root in chosen])
        assert list(map(counts.below, range(size + 1))) == list(accumulate((r in chosen for r in roots), initial=0))
        assert list(map(counts.atom, range(counts.total))) == [x for x in range(size) if roots[x] in chosen]


def exchange(lengths, order, flips):
    """The pairings of an interval exchange. No translation in it is short, so no merger helps."""
    starts = list(accumulate(lengths, initial=0))
    targets = dict(zip(order, accumulate((lengths[i] for i in order), initial=0)))
    for i, (low, high) in enumerate(zip(starts, starts[1:])):
        yield Pairing(low, high, -1, targets[i] + high) if i in flips else Pairing(low, high, 1, targets[i] - low)


@pytest.mark.parametrize("flips", [(), (2,)])
@pytest.mark.parametrize("digits", [30, 120])
def test_the_folds_of_an_interval_exchange_grow_with_the_digits(digits, flips):
    rng = random.Random(digits)
    lengths = [rng.randrange(10 ** rng.choice([digits // 3, digits])) + 1 for _ in range(8)]
    pairings = list(exchange(lengths, range(7, -1, -1), flips))
    folding = fold(pairings)
    assert len(folding.folds) < 40 * digits
    for low, high, sign, offset in pairings:
        x = rng.randrange(low, high)
        assert folding.root(x) == folding.root(x + offset if sign > 0 else offset - 1 - x)
    assert prefix_sums(folding, [Weighted(*each, 1) for each in folding.roots(sum(lengths))]).total == sum(lengths)


def test_a_rotation_has_as_many_orbits_as_the_gcd():
    a, b = 1, 1
    for _ in range(300):  # neighbouring Fibonacci numbers take Euclid the longest
        a, b = b, a + b
    assert fold(exchange([7 * a, 7 * b], [1, 0], ())).roots(7 * (a + b)) == [(0, 7)]
