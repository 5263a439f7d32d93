"""Certificates that polynomial conditions hold nowhere, in any number of parameters.

Products of expressions that are not negative are not negative. If a combination of such products with weights
≥ 0 is the zero polynomial, and one of them is even positive, the conditions hold nowhere (as in the theorems
of Farkas and Handelman). Floats propose the weights, and exact arithmetic confirms them.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, islice
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_mat

from pipeline.regions.polynomials import NEGATIVE, POSITIVE, ZERO, Conditions, Polynomial, Ring
from pipeline.regions.samples import Literal

_MOST_PRODUCTS = 300
_TOLERANCE = 1e-9


class _Product(NamedTuple):
    """Polynomials that are ≥ 0 or > 0, or their negatives if they are ≤ 0 or < 0; perhaps times ± one parameter."""

    causes: tuple[Literal, ...]
    multiplier: tuple[int, int] | None = None  # only for an equation, which is 0 anyway


class _Column(NamedTuple):
    """Row 0 is 1 for a positive product. Each other row is the coefficient of a monomial."""

    entries: dict[int, int]
    rows: Any
    estimates: Any


class Contradictions:
    def __init__(self, ring: Ring) -> None:
        self.ring, self._column = ring, cache(self._expanded)
        self._rows: dict[tuple[int, ...] | None, int] = {None: 0}

    def has_certificate(self, conditions: Conditions) -> bool:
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
        """The short ones come first."""
        factors = [
            (polynomial, signs | own)
            for polynomial, signs in sorted(conditions.items(), key=lambda literal: literal[0].complexity)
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
        expanded = math.prod((-p.expanded if s & NEGATIVE else p.expanded for p, s in product.causes), start=start)
        entries = {0: int(not any(signs & ZERO for _, signs in product.causes))}
        for powers, coefficient in expanded.terms():
            entries[self._rows.setdefault(tuple(map(int, powers)), len(self._rows))] = int(coefficient)
        height = max(map(abs, entries.values()))
        return _Column(entries, np.array(list(entries)), np.array([entry / height for entry in entries.values()]))


def _degree(polynomial: Polynomial) -> int:
    return polynomial.complexity[0]


def _support_of_a_solution(matrix: Any) -> list[int]:
    """The columns in a solution ≥ 0 of matrix · weights = (1, 0, …, 0), by the method of Lawson and Hanson."""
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
