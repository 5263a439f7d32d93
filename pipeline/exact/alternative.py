"""Stiemke's theorem of the alternative is decided by the simplex method, in exact arithmetic."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from pipeline.exact.algebraic import Number


def ray_or_weights(rows: Sequence[Sequence[Number]]) -> tuple[Literal["ray", "weights"], list[Number]]:
    """Find a v for which rows · v is ≥ 0 and not 0, or else positive weights with which the rows add up to 0.

    By Stiemke's theorem exactly one of the two exists. Phase one of the simplex method, with Bland's rule, looks for
    weights 1 + u with u ≥ 0. If there are none, its dual solution gives the ray v.

    >>> for rows in ([[1, 0], [-2, 0]], [[1, 0], [-2, 1]]):
    ...     kind, numbers = ray_or_weights([list(map(Fraction, row)) for row in rows])
    ...     print(kind, *numbers)
    weights 2 1
    ray ...
    """
    count, width = len(rows), len(rows[0])
    totals = [sum(column, Fraction(0)) for column in zip(*rows)]
    signs = [-1 if total > 0 else 1 for total in totals]
    # An equation for each coordinate: the columns of u, one artificial column for each equation, and the right side.
    tableau: list[list[Number]] = [
        [*(sign * row[i] for row in rows), *(Fraction(i == k) for k in range(width)), -sign * totals[i]]
        for i, sign in enumerate(signs)
    ]
    basis = list(range(count, count + width))
    gains = [sum(column, Fraction(0)) for column in zip(*tableau)]  # the sum of the rows of artificial variables
    while (entering := next((k for k in range(count) if gains[k] > 0), None)) is not None:
        *_, leaving = min((row[-1] / row[entering], basis[i], i) for i, row in enumerate(tableau) if row[entering] > 0)
        pivot = [entry / tableau[leaving][entering] for entry in tableau[leaving]]
        *tableau, gains = (
            [a - row[entering] * b if b else a for a, b in zip(row, pivot)] if row[entering] else row
            for row in (*tableau, gains)
        )
        tableau[leaving], basis[leaving] = pivot, entering
    if gains[-1]:
        return "ray", [-sign * price for sign, price in zip(signs, gains[count:])]
    extra = {k: row[-1] for k, row in zip(basis, tableau)}
    return "weights", [1 + extra.get(k, Fraction(0)) for k in range(count)]
