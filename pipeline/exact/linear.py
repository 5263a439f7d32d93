"""Exact linear algebra: sparse elimination over any field, and finitely generated groups of reals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz_mat

from pipeline import limits
from pipeline.exact.algebraic import Number
from pipeline.exact.lattice import lattice_of

# An element of whichever field is in use: FLINT's `nmod` or `fmpq`, or one of our numbers.
Scalar: TypeAlias = Any
# A linear form, as pairs (variable, coefficient). A variable may occur twice.
Terms: TypeAlias = Iterable[tuple[int, Scalar]]
# The same, collected and without zeros.
Form: TypeAlias = dict[int, Scalar]
# FLINT is much faster on dense rows, but it aborts the process when memory runs out.
_MOST_ENTRIES_FOR_FLINT = 250_000


class Elimination:
    """Homogeneous equations in the variables 0, …, size − 1, each solved for its last variable as it comes.

    A solved variable is replaced in the forms of the others only when they are next needed, as union-find
    compresses its paths. So the work follows the terms that are touched, and not the size.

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
        """The dimension of the solutions."""
        return self.size - len(self._solved)

    def add(self, terms: Terms) -> bool:
        """Require a form to be 0. Say whether that is new."""
        form = self.reduced(terms)
        if not form:
            return False
        pivot = max(form)
        scale = -1 / form.pop(pivot)
        self._store(pivot, {variable: scale * coefficient for variable, coefficient in form.items()})
        return True

    def reduced(self, terms: Terms) -> Form:
        """The same form on the solutions, in free variables alone."""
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
        """The values of some forms, for each solution that has one free variable 1 and the others 0; the last first."""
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
        return [fmpq(*x.as_integer_ratio()) for x in numbers]
    return list(numbers)


def from_scalar(x: Scalar) -> Number:
    return Fraction(int(x.p), int(x.q)) if isinstance(x, fmpq) else x


def kernel(rows: Sequence[Sequence[Number]], width: int) -> Iterator[tuple[Number, ...]]:
    """The basis of the real solutions of rows · v = 0 that the reduced row echelon form gives."""
    limits.require_at_most(len(rows) * width, limits.MATRIX_ENTRIES, "the entries of a dense matrix")
    one, *entries = as_scalars([Fraction(1), *chain.from_iterable(rows)])
    if isinstance(one, fmpq) and len(entries) <= _MOST_ENTRIES_FOR_FLINT:
        entries = fmpq_mat(len(rows), width, entries).rref()[0].entries()
    system = Elimination(width)
    for i in range(len(rows)):
        # The columns are numbered backwards, so that each equation is solved for its first.
        row = reversed(entries[i * width : (i + 1) * width])
        system.add((variable, entry) for variable, entry in enumerate(row) if entry)
    return system.basis([[(variable, one)] for variable in reversed(range(width))])


def _hermite_rows(vectors: list[list[int]]) -> list[list[Any]]:
    return [row for row in fmpz_mat(vectors).hnf().tolist() if any(row)]


def group_basis(generators: Sequence[Number]) -> tuple[Number, ...]:
    """A basis of the integer combinations of some numbers. The group is dense iff it has two or more."""
    lattice = lattice_of(list(generators))
    rows = _hermite_rows([lattice.coordinates(code) for code in lattice.encode([*generators, Fraction(0)])])
    return tuple(abs(sum((int(a) * unit for a, unit in zip(row, lattice.units())), Fraction(0))) for row in rows)


def in_group(x: Number, generators: Sequence[Number]) -> bool:
    """Whether x is an integer combination of the generators."""
    lattice = lattice_of([x, *generators])
    vectors = [lattice.coordinates(code) for code in lattice.encode([Fraction(0), *generators, x])]
    return _hermite_rows(vectors) == _hermite_rows(vectors[:-1])
