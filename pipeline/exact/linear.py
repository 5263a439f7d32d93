"""Exact linear algebra: kernels over the field of the entries, and finitely generated groups of reals."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpz_mat, nmod_mat

from pipeline.exact.algebraic import Number
from pipeline.exact.lattice import lattice_of


def kernel(rows: Sequence[Sequence[Number]], width: int) -> Iterator[tuple[Number, ...]]:
    """A basis of the real solutions of rows · v = 0."""
    if len(rows) >= width > 0 and _rank_modulo_a_prime(rows) == width:
        return  # a determinant that is not 0 modulo a prime is not 0
    # SymPy's sparse elimination asks only for field arithmetic, so it runs on our numbers as they are.
    from sympy.polys.matrices.sdm import sdm_irref

    sparse = {i: {j: entry for j, entry in enumerate(row) if entry} for i, row in enumerate(rows) if any(row)}
    reduced, pivots, _ = sdm_irref(sparse)
    for free in sorted(set(range(width)) - set(pivots)):
        vector: list[Number] = [Fraction(0)] * width
        vector[free] = Fraction(1)
        for i, pivot in enumerate(pivots):
            vector[pivot] = -reduced[i].get(free, Fraction(0))
        yield tuple(vector)


def _rank_modulo_a_prime(rows: Sequence[Sequence[Number]]) -> int:
    entries = {id(entry): entry for row in rows for entry in row}  # few objects, each used many times
    lattice = lattice_of(list(entries.values()))
    prime, residue = lattice.reduction([])
    residues = dict(zip(entries, map(residue, lattice.encode(entries.values()))))
    return int(nmod_mat([[residues[id(entry)] for entry in row] for row in rows], prime).rank())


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
