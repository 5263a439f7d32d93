"""Exact linear algebra: sparse elimination over any field, kernels, and finitely generated groups of reals.

Stiemke's theorem of the alternative is decided by the simplex method, in exact arithmetic.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, Literal

lazy import flint

from pipeline import limits
from pipeline.exact.algebraic import Number
from pipeline.exact.lattice import lattice_of

# An element of whichever field is in use: FLINT's `nmod` or `fmpq`, or one of our numbers.
type Scalar = Any
# A linear form, as pairs (variable, coefficient). A variable may occur twice.
type Terms = Iterable[tuple[int, Scalar]]
# A linear form in which each variable occurs once, and no coefficient is 0.
type Form = dict[int, Scalar]
# FLINT is much faster on dense rows, but it aborts the process when memory runs out.
_MOST_ENTRIES_FOR_FLINT = 250_000


class Elimination:
    """Incremental Gaussian elimination for homogeneous equations in the variables 0, …, size − 1.

    Each new equation is solved for its last variable. That variable is substituted into the forms of the other solved
    variables only when they are next needed, as in the path compression of union-find. So the work depends on the terms
    that are used, and not on `size`.

    >>> one, system = Fraction(1), Elimination(3)
    >>> system.add([(2, one), (1, -one)]), system.add([(1, one), (0, -2 * one)]), system.add([(2, one), (0, -2 * one)])
    (True, True, False)
    >>> system.freedom, system.reduced([(2, one)])
    (1, {0: Fraction(2, 1)})

    Invariant: the form of a solved variable holds only earlier variables.
    """

    def __init__(self, size: int, solved: dict[int, Form] | None = None) -> None:
        self.size, self._solved = size, solved or {}
        self._terms = sum(map(len, self._solved.values()))

    @property
    def freedom(self) -> int:
        """The dimension of the space of solutions."""
        return self.size - len(self._solved)

    def add(self, terms: Terms) -> bool:
        """Add the equation that a linear form is 0. Return whether it is independent of the earlier equations."""
        form = self.reduced(terms)
        if not form:
            return False
        pivot = max(form)
        scale = -1 / form.pop(pivot)
        self._store(pivot, {variable: scale * coefficient for variable, coefficient in form.items()})
        return True

    def reduced(self, terms: Terms) -> Form:
        """The form in the free variables alone that equals the given form on all solutions."""
        terms, solved = list(terms), self._solved
        is_reduced = solved.keys().isdisjoint
        stack = [variable for variable, _ in terms if variable in solved]
        while stack:
            form = solved[stack[-1]]
            if is_reduced(form):
                stack.pop()
            elif waiting := [other for other in form if other in solved and not is_reduced(solved[other])]:
                stack += waiting
            else:
                self._store(stack.pop(), self._substituted(form.items()))
        return self._substituted(terms)

    def _substituted(self, terms: Terms) -> Form:
        total: Form = {}
        for variable, factor in terms:
            form = self._solved.get(variable)
            if form is None:
                total[variable] = total[variable] + factor if variable in total else factor
            else:
                for other, coefficient in form.items():
                    total[other] = total[other] + factor * coefficient if other in total else factor * coefficient
        return total if all(total.values()) else {variable: value for variable, value in total.items() if value}

    def _store(self, variable: int, form: Form) -> None:
        self._terms += len(form) - len(self._solved.get(variable, ()))
        if self._terms > limits.MATRIX_ENTRIES:
            limits.require_at_most(self._terms, limits.MATRIX_ENTRIES, "the terms that an elimination holds")
        self._solved[variable] = form

    def solution(self, free: Iterator[Scalar], zero: Scalar) -> list[Scalar]:
        """The value of every variable, where the free ones take the values of `free` in turn."""
        values: list[Scalar] = []
        for form in map(self._solved.get, range(self.size)):
            if form is None:
                value = next(free)
            else:
                value = zero
                for variable, coefficient in form.items():
                    value += coefficient * values[variable]
            values.append(value)
        return values

    def basis(self, forms: Sequence[Terms]) -> Iterator[tuple[Number, ...]]:
        """Yield the values of the forms on each solution in which one free variable is 1 and the others are 0.

        The last free variable comes first. One on which no form depends is skipped.
        """
        columns: dict[int, Form] = defaultdict(dict)
        held = 0
        for position, terms in enumerate(forms if self.freedom else ()):
            for variable, coefficient in self.reduced(terms).items():
                columns[variable][position] = coefficient
                held += 1
            limits.require_at_most(held, limits.MATRIX_ENTRIES, "the terms that an elimination holds")
        for variable in sorted(columns, reverse=True):
            vector: list[Number] = [Fraction(0)] * len(forms)
            for position, coefficient in columns[variable].items():
                vector[position] = from_scalar(coefficient)
            yield tuple(vector)


def as_scalars(numbers: Sequence[Any]) -> list[Scalar]:
    """The numbers, as FLINT's much faster rationals if all are rational."""
    if all(type(x) is Fraction for x in numbers):
        return [flint.fmpq(*x.as_integer_ratio()) for x in numbers]
    return list(numbers)


def from_scalar(x: Scalar) -> Number:
    """The inverse of `as_scalars`, for one number."""
    return Fraction(int(x.p), int(x.q)) if isinstance(x, flint.fmpq) else x


def kernel(rows: Sequence[Sequence[Number]], width: int) -> Iterator[tuple[Number, ...]]:
    """The basis of the real solutions of rows · v = 0 that the reduced row echelon form gives."""
    limits.require_at_most(len(rows) * width, limits.MATRIX_ENTRIES, "the entries of a dense matrix")
    one, *entries = as_scalars([Fraction(1), *chain.from_iterable(rows)])
    if isinstance(one, flint.fmpq) and len(entries) <= _MOST_ENTRIES_FOR_FLINT:
        entries = flint.fmpq_mat(len(rows), width, entries).rref()[0].entries()
    system = Elimination(width)
    for i in range(len(rows)):
        # The columns are numbered backwards, so that each equation is solved for its first.
        row = reversed(entries[i * width : (i + 1) * width])
        system.add((variable, entry) for variable, entry in enumerate(row) if entry)
    return system.basis([[(variable, one)] for variable in reversed(range(width))])


def _hermite_rows(vectors: list[list[int]]) -> list[list[Any]]:
    """The rows of the Hermite normal form that are not 0."""
    return [row for row in flint.fmpz_mat(vectors).hnf().tolist() if any(row)]


def group_basis(generators: Sequence[Number]) -> tuple[Number, ...]:
    """A basis of the additive group that some numbers generate. With two or more elements, the group is dense."""
    lattice = lattice_of(list(generators))
    rows = _hermite_rows([lattice.coordinates(code) for code in lattice.encode([*generators, Fraction(0)])])
    return tuple(abs(sum((int(a) * unit for a, unit in zip(row, lattice.units())), Fraction(0))) for row in rows)


def in_group(x: Number, generators: Sequence[Number]) -> bool:
    """Whether x is an integer combination of the generators."""
    lattice = lattice_of([x, *generators])
    vectors = [lattice.coordinates(code) for code in lattice.encode([Fraction(0), *generators, x])]
    return _hermite_rows(vectors) == _hermite_rows(vectors[:-1])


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
