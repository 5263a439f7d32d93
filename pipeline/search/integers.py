"""Integer matrices as NumPy arrays: in int64 where a bound shows that this is exact, else in Python's integers."""

import numpy as np
from flint import fmpz_mat

from pipeline.exact.lattice import Array


def independent_rows(matrix: Array) -> list[int]:
    """The numbers of the rows that are no combination of earlier ones."""
    echelon, _, rank = fmpz_mat(matrix.T.tolist()).rref()
    return [next(j for j in range(i, len(matrix)) if echelon[i, j]) for i in range(rank)]


def integer_array(matrix: fmpz_mat) -> Array:
    return np.array(list(map(int, matrix.entries())), object).reshape(matrix.nrows(), matrix.ncols())


def exact_product(left: Array, right: Array) -> Array:
    """The product of integer matrices: in int64 if twice any partial sum fits, so that two entries may be added."""
    largest_left, largest_right = (int(abs(factor).max(initial=1)) for factor in (left, right))
    kind = np.int64 if len(right) * largest_left * largest_right < 2**62 else object
    product: Array = left.astype(kind, copy=False) @ right.astype(kind, copy=False)
    return product


def primitive(rows: Array) -> Array:
    """Each row, none of which is zero, divided by the greatest common divisor of its entries."""
    quotients: Array = rows // abs(np.gcd.reduce(rows, axis=1, keepdims=True))
    return quotients


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The same inequalities in the same order, without zeros and repetitions; and where each went, −1 for a zero."""
    is_nonzero = (rows != 0).any(axis=1)
    numbers: dict[tuple[int, ...], int] = {}
    places = np.full(len(rows), -1)
    places[is_nonzero] = [numbers.setdefault(tuple(row), len(numbers)) for row in primitive(rows[is_nonzero]).tolist()]
    return np.array(list(numbers), rows.dtype), places


def kernel_rows(matrix: Array) -> Array:
    """A basis of the solutions of matrix · x = 0."""
    columns, nullity = fmpz_mat(*matrix.shape, matrix.ravel().tolist()).nullspace()
    return primitive(np.array([[int(columns[i, j]) for i in range(matrix.shape[1])] for j in range(nullity)], object))
