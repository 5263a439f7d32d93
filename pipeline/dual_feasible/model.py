"""The model of dual-feasible functions, which holds all that the stages do differently for them.

| | group | dual-feasible |
|---|---|---|
| the best valid functions | minimal π | maximal φ |
| the slack, which must not be negative | π(x) + π(y) − π(x + y) | φ(x + y) − φ(x) − φ(y) |
| where | on the whole plane | on the triangle x, y ≥ 0, x + y ≤ 1 |
| symmetry | π(x) + π(f − x) = 1 | φ(x) + φ(1 − x) = 1, so f is 1 |
| nonnegativity | follows from the rest | is a constraint of its own |

The periodic form of φ is cx − φ(x), with c = φ(1) − φ(0). It has the same value at 0 and 1, the breakpoints of φ, and
the slack of φ on the triangle. Its perturbations are those of φ, up to their sign. A maximal φ is continuous at 0 and
at 1, so its periodic form does not jump at 0.

A superadditive φ is nonnegative iff it is so on its first piece. So that constraint involves only the first slope.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pipeline.core.forms import Saved
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.exact.lattice import Array
from pipeline.functions.document import graph_form, require_no_other_limits, with_outer_limits_checked
from pipeline.functions.model import Model
from pipeline.functions.periodic import PiecewiseLinearFunction, from_table, labelled
from pipeline.functions.piecewise import CONES, Triple

_SIDES = np.array(CONES)
_BITS = 1 << np.arange(len(CONES))


class DualFeasibleModel(Model):
    """The conditions that make a dual-feasible function maximal. `Model` says what each member is for."""

    name = "dual_feasible"
    symbol = "φ"
    best = "maximal"
    failure = "not_maximal"
    inequality = "superadditivity"
    on_triangle = True
    sentences: Mapping[str, str] = {
        "origin": "φ(0) differs from 0 by {amount}",
        "range": "{x} lies outside the range [0, 1] by {amount}",
        "symmetry": "symmetry fails, since {x} + {y} differs from 1 by {amount}",
        "superadditivity": "superadditivity fails, since {x} + {y} is more than {z} by {amount}",
    }

    kind = "dual_feasible_function"
    reader = "pipeline.dual_feasible.model:DUAL_FEASIBLE_FUNCTION.read"
    checker = "pipeline.dual_feasible.checker:read_triangle"
    proof_writer = "pipeline.dual_feasible.proof:Writer"
    family_package = "pipeline.dual_feasible"

    def function(self, breakpoints: Any, triples: Any, name: str | None = None) -> DualFeasibleFunction:
        return DualFeasibleFunction(breakpoints, triples, name=name)

    def graph(self, function: DualFeasibleFunction) -> DualFeasibleFunction:
        return function.merged()

    def periodic_form(self, function: DualFeasibleFunction, merge: bool) -> PiecewiseLinearFunction:
        rise, rows = _rise(function), []
        for x, (value, right, left) in zip(function.breakpoints, function.triples):
            level = rise * x - value
            rows.append((level, *(level if limit == value else level + value - limit for limit in (right, left))))
        periodic = labelled(from_table(function.breakpoints, rows), None, function.name)
        return periodic.merged() if merge else periodic

    def fixed_f(self, given: NumberLike) -> Number:
        if given is not None and to_number(given) != 1:
            raise InputError("a dual-feasible function takes no right-hand side f; its symmetry is about 1")
        return Fraction(1)

    def mirror_sum(self, function: DualFeasibleFunction) -> Number:
        return _rise(function) - 1

    def own_slope(self, function: DualFeasibleFunction, slope: Number) -> Number:
        return _rise(function) - slope

    def flat_until(self, function: DualFeasibleFunction) -> Number | None:
        """If φ is 0 on its first piece, then so is every perturbation φ̃, since φ ± εφ̃ ≥ 0."""
        return None if function.slopes[0] else function.merged().breakpoints[1]

    def nonnegative_steps(self, function: DualFeasibleFunction, slope: Number) -> tuple[Any, Any]:
        if not slope:
            return -np.inf, np.inf
        end = -function.slopes[0] / slope
        return (end, np.inf) if slope > 0 else (-np.inf, end)

    def cones_at(self, x: Number, y: Number) -> list[int]:
        """At a point outside the triangle there are none."""
        if x > 0 and y > 0 and x + y < 1:
            return list(range(len(CONES)))
        return [
            k for k, (a, b, c) in enumerate(CONES) if (x, a) >= (0, 0) and (y, b) >= (0, 0) and (x + y, c) <= (1, 0)
        ]

    def slacks_at(self, limits: Callable[[Number], Triple], x: Number, y: Number) -> Sequence[Number]:
        """A cone that leaves the triangle repeats the slack at the point itself."""
        if not (inside := self.cones_at(x, y)):
            raise InputError(f"({brief(x)}, {brief(y)}) is outside the triangle x, y ≥ 0, x + y ≤ 1")
        a, b, c = limits(x), limits(y), limits(x + y)
        cones = (cone if position in inside else CONES[0] for position, cone in enumerate(CONES))
        return tuple(c[k] - a[i] - b[j] for i, j, k in cones)

    def restrict_slacks(self, rows: Array, slacks: Array, period: int) -> tuple[Array, Array]:
        """As in `slacks_at`, a cone that leaves the triangle repeats the slack at the point itself."""
        inside = rows[:, 2] <= period
        rows, slacks = rows[inside], slacks[inside]
        if slacks.shape[1] == 1:  # the function is continuous, and one column serves all cones
            return rows, slacks
        return rows, np.where(_cones_in_triangle(rows, period), slacks, slacks[:, :1])

    def restrict_cones(self, tight: Array, period: int) -> Array:
        restricted = tight.copy()
        restricted[:, 3] &= _cones_in_triangle(tight, period) @ _BITS
        return restricted

    def point_in_domain(self, x: Number, side: int) -> Number:
        """The left limit of the periodic form at 0 belongs to the point 1."""
        return x or Fraction(side < 0)

    def mirror_point(self, x: Number, f: Number) -> Number:
        return f - x


DUAL_FEASIBLE = DualFeasibleModel()


def _rise(function: DualFeasibleFunction) -> Number:
    return function.triples[-1][0] - function.triples[0][0]


def _cones_in_triangle(rows: Array, period: int) -> Array:
    """For each vertex, given as a row of face indices, and each of the `CONES`, whether the cone is in the triangle.

    The last piece lies to the left of the index 0, so the row of (0, 0) stands for (1, 0) and (0, 1) too.
    """
    within = np.ones((len(rows), len(CONES)), bool)
    is_outer = (rows[:, 0] == 0) | (rows[:, 1] == 0) | (rows[:, 2] >= period)  # all cones of any other vertex count
    indices = rows[is_outer, None, :3]
    x, y, z = np.moveaxis(indices + (~indices & 1) * _SIDES, 2, 0)
    within[is_outer] = z + period * (x < 0) + period * (y < 0) <= period
    return within


def _load_function(saved: Saved) -> DualFeasibleFunction:
    node = saved.node
    require_no_other_limits(node)
    xs, name = saved.read("breakpoints"), saved.read("name")
    if ("limits" in node) == ("values" in node) or "points" in node or "f" in node:
        raise node.damaged('should have either "values" or "limits", and no "points" and no "f"')
    rows = saved.read("limits") if "limits" in node else [[value] * 3 for value in saved.read("values")]
    return with_outer_limits_checked(node, DualFeasibleFunction(xs, rows, name), rows)


DUAL_FEASIBLE_FUNCTION = graph_form("A function on [0, 1] that is not periodic.", _load_function)
