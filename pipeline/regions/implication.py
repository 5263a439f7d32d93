"""Deciding whether sign conditions are infeasible, and so whether some conditions imply others.

A sample point that satisfies the conditions shows that they are feasible. Without one, the answer comes from the
decomposition of the plane if there are at most two parameters. With more it needs a certificate of infeasibility, which
may not be found, so that "no" can mean "not shown".
"""

import math
from collections.abc import Collection, Iterable, Iterator
from functools import cache, reduce
from itertools import accumulate, combinations_with_replacement, islice
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_mat

from pipeline.regions.plane import Piece, Plane
from pipeline.regions.polynomials import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Conditions,
    Point,
    Polynomial,
    Ring,
    SignCondition,
    both,
)

_MOST_PRODUCTS = 300
_TOLERANCE = 1e-9
_SEARCHES = 2_000
# The sets of signs that contain a given sign, in the order of preference for a description.
_SUPERSETS = {
    NEGATIVE: (NEGATIVE | ZERO, NEGATIVE, NONZERO),
    ZERO: (POSITIVE | ZERO, NEGATIVE | ZERO, ZERO),
    POSITIVE: (POSITIVE | ZERO, POSITIVE, NONZERO),
}


class Samples:
    """Sample points, with the signs of polynomials at them. A set of samples is a bit mask over `points`."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        # For each polynomial: how many points have been evaluated, and the set of samples for each value of `Signs`.
        self._signed: dict[Polynomial, tuple[int, list[int]]] = {}

    def add(self, point: Point) -> int:
        """Add a point, and return its bit."""
        self.points.append(point)
        return 1 << len(self.points) - 1

    def last(self, bits: int) -> Point:
        """The most recently added point of a nonempty set."""
        return self.points[bits.bit_length() - 1]

    def members(self, bits: int) -> list[Point]:
        """The points of a set."""
        return [point for point, bit in zip(self.points, reversed(f"{bits:b}")) if bit == "1"]

    def satisfying(self, conditions: Iterable[SignCondition]) -> int:
        """The set of the samples that satisfy all the conditions."""
        bits = (1 << len(self.points)) - 1
        for polynomial, signs in conditions:
            bits &= self._sets(polynomial)[signs]
        return bits

    def _sets(self, polynomial: Polynomial) -> list[int]:
        done, sets = self._signed.get(polynomial) or (0, [0] * (ANY + 1))
        if done < len(self.points):
            for k in range(done, len(self.points)):
                sets[self.points[k].sign(polynomial)] |= 1 << k
            sets = [sum(sets[sign] for sign in _SUPERSETS if sign & signs) for signs in range(ANY + 1)]
            self._signed[polynomial] = len(self.points), sets
        return sets

    def guess(
        self,
        seed: Point,
        wanted: int,
        unwanted: int,
        polynomials: Iterable[Polynomial],
        preferred: Collection[Polynomial],
    ) -> Conditions:
        """A few conditions that hold at the seed and at many `wanted` samples, and at no `unwanted` one.

        The seed must be a wanted sample, and the signs of the polynomials must separate it from every unwanted one.
        Conditions are chosen greedily by information gain. Then each is weakened or dropped where that is possible.
        """
        conditions = {(p, signs): self._sets(p)[signs] for p in polynomials for signs in _SUPERSETS[seed.sign(p)]}

        def merit(condition: SignCondition) -> tuple[bool, bool, float]:
            kept, admitted = (good & conditions[condition]).bit_count(), (bad & conditions[condition]).bit_count()
            gain = kept * math.log(kept / (kept + admitted) * (good | bad).bit_count() / good.bit_count())
            return kept == good.bit_count(), condition[0] in preferred and condition[1] != NONZERO and gain > 0, gain

        chosen: list[SignCondition] = []
        good, bad = wanted, unwanted
        while bad:
            chosen.append(max((condition for condition, bits in conditions.items() if bad & ~bits), key=merit))
            good, bad = good & conditions[chosen[-1]], bad & conditions[chosen[-1]]
        for polynomial, signs in sorted(chosen, key=lambda condition: condition[0].complexity, reverse=True):
            chosen.remove((polynomial, signs))
            weaker = (other for other in (ANY, *_SUPERSETS[seed.sign(polynomial)]) if other & signs == signs)
            signs = next(other for other in weaker if not unwanted & self.satisfying([*chosen, (polynomial, other)]))
            chosen += [(polynomial, signs)] * (signs != ANY)
        return {p: reduce(and_, (signs for q, signs in chosen if q is p)) for p, _ in chosen}


class _Product(NamedTuple):
    """A product that the conditions make nonnegative. A factor that they make ≤ 0 or < 0 enters with a minus sign."""

    factors: tuple[SignCondition, ...]
    multiplier: tuple[int, int] | None = None  # (±1, index of a parameter); only an equation may have one


class _Column(NamedTuple):
    """An expanded product, as a sparse column with exact `entries` and scaled floating-point `estimates`.

    Row 0 is 1 if the product is strictly positive. Every other row holds the coefficient of one monomial.
    """

    entries: dict[int, int]
    rows: Any
    estimates: Any


class InfeasibilityProver:
    """Searches for certificates that sign conditions hold nowhere, in any number of parameters.

    A product of nonnegative expressions is nonnegative. Suppose that a combination of such products with nonnegative
    weights is the zero polynomial, and that a strictly positive product has a positive weight. Then the conditions are
    infeasible, as in the theorems of Farkas and Handelman. A floating-point solver proposes which products to use, and
    exact arithmetic confirms the weights.
    """

    def __init__(self, ring: Ring) -> None:
        self.ring, self._column = ring, cache(self._expanded)
        self._rows: dict[tuple[int, ...] | None, int] = {None: 0}

    def has_certificate(self, conditions: Conditions) -> bool:
        """Whether a certificate is found. False does not prove that the conditions are feasible."""
        products = list(islice(self._products(conditions), _MOST_PRODUCTS))
        columns = list(map(self._column, products))
        rows, places = np.unique(np.concatenate([column.rows for column in columns]), return_inverse=True)
        matrix = np.zeros((len(rows), len(columns)))
        owners = np.repeat(np.arange(len(columns)), [len(column.rows) for column in columns])
        matrix[places, owners] = np.concatenate([column.estimates for column in columns])
        support = _support_of_a_solution(matrix)
        if not support:
            return False
        system = fmpq_mat([[*(columns[k].entries.get(r, 0) for k in support), int(r == 0)] for r in rows.tolist()])
        reduced, rank = system.rref()
        return all(any(row[:-1]) and row[-1] >= 0 for row in reduced.tolist()[:rank])

    def _products(self, conditions: Conditions) -> Iterator[_Product]:
        """The candidate products, those with the fewest factors first."""
        factors = [
            (polynomial, signs | own)
            for polynomial, signs in sorted(conditions.items(), key=lambda condition: condition[0].complexity)
            for own, against in ((POSITIVE, NEGATIVE), (NEGATIVE, POSITIVE))
            if not signs & against
        ]
        top = max((_degree(polynomial) for polynomial, _ in factors), default=0)
        yield from (_Product(()), *(_Product((factor,)) for factor in factors))
        if top <= 1:
            return
        for polynomial in (polynomial for polynomial, signs in conditions.items() if signs == ZERO):
            yield from (_Product(((polynomial, ZERO),), (s, k)) for k in range(self.ring.count) for s in (1, -1))
        pairs = combinations_with_replacement(factors, 2)
        yield from (_Product((a, b)) for a, b in pairs if _degree(a[0]) + _degree(b[0]) <= top + 1)
        linear = [factor for factor in factors if _degree(factor[0]) == 1 and top > 2]
        yield from map(_Product, combinations_with_replacement(linear, 3))

    def _expanded(self, product: _Product) -> _Column:
        sign, variable = product.multiplier or (1, None)
        start = self.ring.constant(1) if variable is None else sign * self.ring.variables[variable]
        expanded = math.prod((-p.expanded if s & NEGATIVE else p.expanded for p, s in product.factors), start=start)
        entries = {0: int(not any(signs & ZERO for _, signs in product.factors))}
        for powers, coefficient in expanded.terms():
            entries[self._rows.setdefault(tuple(map(int, powers)), len(self._rows))] = int(coefficient)
        height = max(map(abs, entries.values()))
        return _Column(entries, np.array(list(entries)), np.array([entry / height for entry in entries.values()]))


def _degree(polynomial: Polynomial) -> int:
    return polynomial.complexity[0]


def _support_of_a_solution(matrix: Any) -> list[int]:
    """The support of a solution w ≥ 0 of matrix · w = (1, 0, …, 0), or an empty list if none is found.

    This is the nonnegative least squares method of Lawson and Hanson, in floating point.
    """
    target = np.eye(len(matrix))[0]
    support: list[int] = []
    weights = np.zeros(0)
    for _ in range(4 * len(matrix)):
        residual = target - matrix[:, support] @ weights
        if residual @ residual < _TOLERANCE**2:
            return support
        gains = residual @ matrix
        gains[support] = 0
        if gains.max() < _TOLERANCE * (residual @ residual) ** 0.5:
            break
        support, weights = [*support, int(gains.argmax())], np.append(weights, 0)
        while support:
            best = np.linalg.lstsq(matrix[:, support], target)[0]
            if best.min() > 0:
                weights = best
                break
            falling = best <= 0
            step = (weights[falling] / np.maximum(weights[falling] - best[falling], 1e-300)).min()
            weights = weights + step * (best - weights)
            support, weights = [k for k, w in zip(support, weights) if w > 1e-14], weights[weights > 1e-14]
    return []


class ConditionSolver:
    """Decides emptiness and implication for sign conditions, and caches its answers.

    The sample `points` must satisfy the `ambient` conditions, which describe the box.
    """

    def __init__(self, ring: Ring, points: Iterable[Point] = (), ambient: Conditions | None = None) -> None:
        self.ring, self.plane, self.samples, self.ambient = ring, Plane(ring), Samples(), ambient or {}
        for point in points:
            self.samples.add(point)
        self._infeasibility = InfeasibilityProver(ring)
        self._answers: dict[frozenset[SignCondition], bool] = {}
        self._found: dict[tuple[SignCondition, ...], list[Piece]] = {}
        self.allowance = _SEARCHES  # how many more searches for a certificate are allowed

    def is_empty(self, conditions: Conditions) -> bool:
        """True only if no real point satisfies the conditions. With at most two parameters the converse holds too."""
        if self.samples.satisfying(conditions.items()):
            return False
        if not all(conditions.values()):
            return True
        if self.ring.count <= 2:
            return not self._pieces(tuple(conditions.items()))
        return self._is_refuted(self._core(conditions)) or self._is_refuted(conditions)

    def _pieces(self, items: tuple[SignCondition, ...]) -> list[Piece]:
        """The pieces of the plane where the conditions hold. Calls often differ only in their last condition."""
        if items not in self._found:
            known = items[:-1] in self._found
            wholes, conditions = (self._found[items[:-1]], items[-1:]) if known else ([Piece()], items)
            parts = (part for whole in wholes for part in self.plane.split(whole, dict(conditions)))
            self._found[items] = [part for part, _, holds in parts if holds]
        return self._found[items]

    def _core(self, conditions: Conditions) -> Conditions:
        """A small subset of the conditions that no sample satisfies. It is quicker to refute, and tends to recur."""
        core = {p: signs for p, signs in conditions.items() if p in self.ambient}
        others = sorted(conditions.keys() - core.keys(), key=lambda polynomial: polynomial.complexity)
        sets = {p: self.samples.satisfying([(p, conditions[p])]) for p in others}
        left = self.samples.satisfying(core.items())
        while left:
            needed = next(
                p for p, rest in zip(others, accumulate(map(sets.__getitem__, others), and_)) if not rest & left
            )
            core[needed], left = conditions[needed], left & sets[needed]
        return core

    def _is_refuted(self, conditions: Conditions) -> bool:
        """Look for a certificate. If that fails, split one condition p ≠ 0 into p < 0 and p > 0, and refute both."""
        key = frozenset(conditions.items())
        if key not in self._answers and self.allowance > 0:
            unsigned = [p for p, signs in reversed(conditions.items()) if signs == NONZERO][:1]
            self._answers[key] = self._has_certificate(conditions) or any(
                all(self._has_certificate(conditions | {p: sign}) for sign in (NEGATIVE, POSITIVE)) for p in unsigned
            )
        return self._answers.get(key, False)

    def _has_certificate(self, conditions: Conditions) -> bool:
        self.allowance -= 1
        return self._infeasibility.has_certificate(conditions)

    def implies(self, premises: Conditions, conclusions: Conditions) -> bool:
        """True only if the conclusions hold wherever the premises do."""
        if self.ring.count <= 2 and self.is_empty(premises):  # this also caches the pieces of the premises
            return True
        return all(self.is_empty(both(premises, {p: ANY ^ signs})) for p, signs in conclusions.items())

    def irredundant(self, conditions: Conditions) -> Conditions:
        """Conditions for the same set, without those that the others can be shown to imply."""

        def without(polynomial: Polynomial, given: Conditions) -> Conditions:
            return {other: signs for other, signs in given.items() if other is not polynomial}

        def is_witnessed(p: Polynomial) -> bool:
            return bool(self.samples.satisfying([(p, ANY ^ conditions[p]), *without(p, conditions).items()]))

        order = sorted(conditions, key=lambda p: (conditions[p] != ZERO, p.complexity))
        kept = {p: conditions[p] for p in order if p in self.ambient or is_witnessed(p)}
        for polynomial in order:
            if not self.implies(kept, {polynomial: conditions[polynomial]}):
                kept[polynomial] = conditions[polynomial]
        for polynomial in reversed(order) if self.allowance > 0 else ():
            if polynomial in kept and self.implies(without(polynomial, kept), {polynomial: kept[polynomial]}):
                del kept[polynomial]
        return kept
