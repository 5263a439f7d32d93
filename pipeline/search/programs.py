"""Linear programs over the minimal functions of a group. HiGHS proposes a basis, and exact arithmetic decides."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat

from pipeline.errors import InputError
from pipeline.exact import Number
from pipeline.exact.lattice import Array
from pipeline.search.arguments import Group
from pipeline.search.integers import integer_array, primitive
from pipeline.search.polytope import minimal_polytope

_MOST_PROPOSALS = 12
_WIDEST_RATIO = 10**4


class Program:
    """One polytope, for many objectives. HiGHS starts from its last basis, so keep this within one function call.

    A *basis* lists as many independent `rows` as the polytope has dimensions. They are tight at a single point.
    """

    def __init__(self, group: Group) -> None:
        self.polytope = minimal_polytope(group)
        self.dimension = self.polytope.inequalities.shape[1] - 1
        unit = np.eye(self.dimension + 1, dtype=np.int64)
        # π ≥ 0 and π ≤ 1 are implied. They are listed first, since a corner of this box is a start for any objective.
        self.rows = np.vstack([unit[1:], 2 * unit[0] - unit[1:], self.polytope.inequalities])
        self._exact_rows = fmpz_mat(self.rows.tolist())
        self._highs = _dual_program(self.polytope.inequalities)

    def _proposal(self, costs: Array) -> list[int]:
        """The basis that HiGHS takes to be optimal for float costs of the coordinates x₁, x₂, …; it may be wrong."""
        n = self.dimension
        self._highs.changeRowsBounds(n, np.arange(n, dtype=np.int32), np.full(n, -np.inf), costs)
        self._highs.run()
        _, basic = self._highs.getBasicVariables()
        return [2 * n + i if i >= 0 else -1 - i for i in basic.tolist()]

    def minimum(self, weights: Sequence[Number]) -> Array:
        """The ray of a vertex at which Σ weights[x]·π(x) is exactly least.

        This is the dual simplex method. Each basis has multipliers ≥ 0, which combine its rows to the costs, so no
        point of the polytope costs less than that of the basis. Once that point is feasible, it is an optimal vertex.
        From the proposal of HiGHS this rarely takes a pivot.
        """
        costs = (np.array(weights, object) @ self.polytope.expansion[0, :, 1:]).tolist()
        basis = self._start(costs)
        stalled = False
        while True:
            ray, *edges = self._corner(basis)
            slacks = integer_array(self._exact_rows * fmpz_mat(len(ray), 1, ray.tolist()))[:, 0]
            if slacks.min() >= 0:
                vertex: Array = primitive(ray[None])[0]
                return vertex
            # Only steps that gain nothing can form a cycle, and Bland's rule of the least index forbids that.
            entering = int((slacks < 0).argmax() if stalled else slacks.argmin())
            gains = [edge @ self.rows[entering] for edge in edges]
            ratio, leaving = min(
                (_cost(edge, costs) / Fraction(gain), row) for edge, gain, row in zip(edges, gains, basis) if gain > 0
            )
            basis[basis.index(leaving)], stalled = entering, ratio == 0

    def _corner(self, basis: list[int]) -> Array:
        """The point of a basis, and for each of its rows the direction that keeps the others tight."""
        square = fmpz_mat([[1] + [0] * self.dimension, *self.rows[basis].tolist()])
        inverse, _ = square.inv().numer_denom()
        return integer_array(inverse.transpose())

    def _start(self, costs: Sequence[Number]) -> list[int]:
        """A basis with multipliers ≥ 0: that of HiGHS, or else a corner of the box.

        HiGHS overlooks small costs beside large ones. It is then asked again, with the multipliers that are wrong
        magnified, and those that would drown them cut down.
        """
        largest = max(map(abs, costs), default=0) or 1
        floats = np.array([float(cost / largest) for cost in costs])
        for _ in range(_MOST_PROPOSALS if costs else 0):
            basis = self._proposal(floats)
            try:
                edges = self._corner(basis)[1:]
            except (IndexError, ValueError, ZeroDivisionError):  # no such rows, too few, or dependent ones
                break
            multipliers = [_cost(edge, costs) / Fraction(edge @ self.rows[row]) for edge, row in zip(edges, basis)]
            if (worst := min(multipliers)) >= 0:
                return basis
            floats = np.array([float(min(m / -worst, _WIDEST_RATIO)) for m in multipliers]) @ self.rows[basis, 1:]
        return [j if cost >= 0 else self.dimension + j for j, cost in enumerate(costs)]


def _cost(direction: Array, costs: Sequence[Number]) -> Any:
    return sum(cost * x for cost, x in zip(costs, direction[1:]) if x)


def _dual_program(inequalities: Array) -> Any:
    """The dual has a row for each coordinate, and so far smaller bases. The costs become the bounds of its rows."""
    try:
        import highspy
    except ImportError:
        raise InputError('this needs the solver HiGHS; install it with: pip install "cgf-pipeline[highs]"') from None
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
        highs.setOptionValue(option, value)
    constants, matrix = inequalities[:, 0], inequalities[:, 1:]
    count, n = matrix.shape
    highs.addRows(n, np.full(n, -np.inf), np.zeros(n), 0, [], [], [])
    columns, rows = np.nonzero(matrix)
    starts = np.searchsorted(columns, np.arange(count))
    highs.addCols(
        count, constants, np.zeros(count), np.full(count, np.inf), len(rows), starts, rows, matrix[columns, rows]
    )
    return highs
