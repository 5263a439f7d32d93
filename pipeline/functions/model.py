"""What differs between the group problem and dual-feasible functions. The stages ask here, and nowhere else.

| | group | dual-feasible |
|---|---|---|
| the best valid functions | minimal π | maximal φ |
| the slack, which must not be negative | π(x) + π(y) − π(x + y) | φ(x + y) − φ(x) − φ(y) |
| where | on the whole plane | on the triangle x, y ≥ 0, x + y ≤ 1 |
| symmetry | π(x) + π(f − x) = 1 | φ(x) + φ(1 − x) = 1, so f is 1 |
| staying nonnegative | follows from the rest | is a constraint of its own |

The kernels see only periodic functions. A φ reaches them as cx − φ(x) with c = φ(1) − φ(0), which has one value at 0
and 1, the same breakpoints, and the slack of φ on the triangle. Its perturbations are those of φ, up to their sign.
A maximal φ is continuous at 0 and 1, so that function does not jump at 0.

A superadditive φ is nonnegative iff it is so on its first piece. So that constraint is one about the first slope.

A function as its reader knows it. Charts and proofs show this, and never the form that the kernels work on.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from pipeline.core.kinds import load
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.exact import Number
from pipeline.exact.lattice import Array
from pipeline.exact.nodes import Node
from pipeline.functions.periodic import (
    Function,
    PiecewiseLinearFunction,
    from_table,
    labelled,
    piecewise,
    require_function,
)
from pipeline.functions.piecewise import Piecewise
from pipeline.index import public_names
from pipeline.stages.complex.cells import CONES

ModelName: TypeAlias = Literal["group", "dual_feasible"]
_SIDES = np.array(CONES)


class Model(NamedTuple):
    name: ModelName
    symbol: str
    best: str
    failure: Literal["not_minimal", "not_maximal"]
    inequality: Literal["subadditivity", "superadditivity"]
    on_triangle: bool
    kind: str  # of the documents of its functions
    checker: str  # the address of the checker's reader of such a document
    proof_writer: str  # the address of the class that writes its proofs

    def families(self) -> dict[str, Any]:
        """The model's published families, by name."""
        package = "pipeline.compendium" if self is GROUP else "pipeline.dual_feasible"
        members = {name: load(f"{package}:{name}") for name in public_names(package)}
        return {name: member for name, member in members.items() if isinstance(member, load("pipeline:Family"))}

    def function(self, breakpoints: Any, triples: Any, name: str | None = None) -> Any:
        """The model's function with these (value, right limit, left limit) at its breakpoints."""
        cls: Any = PiecewiseLinearFunction if self is GROUP else DualFeasibleFunction
        return cls(breakpoints, triples, name=name)

    def worded(self, text: str) -> str:
        """A sentence of ours about π, in the words of this model. It must hold no text of a user's."""
        if self is GROUP:
            return text
        for old, new in (("π", self.symbol), ("inimal", self.best[1:]), ("ubadditiv", self.inequality[1:-3])):
            text = text.replace(old, new)
        return text


GROUP = Model(
    "group",
    "π",
    "minimal",
    "not_minimal",
    "subadditivity",
    False,
    "function",
    "pipeline.checker.function:read_function",
    "pipeline.evidence.proofs:Writer",
)
DUAL_FEASIBLE = Model(
    "dual_feasible",
    "φ",
    "maximal",
    "not_maximal",
    "superadditivity",
    True,
    "dual_feasible_function",
    "pipeline.dual_feasible.checker:read_triangle",
    "pipeline.evidence.proofs:Writer",
)
MODELS = {model.name: model for model in (GROUP, DUAL_FEASIBLE)}


def models() -> list[Model]:
    """The group model, and then those of the extensions that are present."""
    return list(MODELS.values())


def model_named(name: str) -> Model:
    """The model of this name. `InputError` says so if its extension is absent."""
    return {str(model.name): model for model in models()}[name]


def model_of_saved(function: Node) -> Model:
    """The model of the "function" within a document."""
    if function.optional("kind", Node.text) in (None, GROUP.kind):
        return GROUP
    kinds = {model.kind: model for model in models()}
    return kinds[function["kind"].one_of(*kinds)]


def checker_reader(function: Node) -> Any:
    """The checker's own form of the "function" within a document, by the rules of its model."""
    return load(model_of_saved(function).checker)(function)


def model_of(function: object) -> Model:
    return DUAL_FEASIBLE if isinstance(function, DualFeasibleFunction) else GROUP


def periodic_form(function: object, merge: bool = True) -> PiecewiseLinearFunction:
    """What the kernels work on: the function itself, its interpolation, or cx − φ(x)."""
    function = require_subject(function)
    if not isinstance(function, DualFeasibleFunction):
        return piecewise(function, merge)
    rise, rows = _rise(function), []
    for x, (value, right, left) in zip(function.breakpoints, function.triples):
        level = rise * x - value
        rows.append((level, *(level if limit == value else level + value - limit for limit in (right, left))))
    periodic = labelled(from_table(function.breakpoints, rows), None, function.name)
    return periodic.merged() if merge else periodic


def _rise(function: DualFeasibleFunction) -> Number:
    return function.triples[-1][0] - function.triples[0][0]


def mirror_sum(function: Subject) -> Number:
    """What symmetry asks of the periodic form: its values at x and f − x add up to this."""
    return _rise(function) - 1 if isinstance(function, DualFeasibleFunction) else Fraction(1)


def own_slope(function: Subject, slope: Number) -> Number:
    """The function's slope where its periodic form has the given one."""
    return _rise(function) - slope if isinstance(function, DualFeasibleFunction) else slope


def flat_until(function: Subject) -> Number | None:
    """The end of the first piece, if φ is 0 there. Then so is every perturbation, since φ ± εφ̃ ≥ 0."""
    if isinstance(function, DualFeasibleFunction) and not function.slopes[0]:
        return function.merged().breakpoints[1]
    return None


def nonnegative_steps(function: Subject, slope: Number) -> tuple[Any, Any]:
    """The ε for which a perturbation with this first slope keeps the function nonnegative, if that is a constraint."""
    if not (isinstance(function, DualFeasibleFunction) and slope):
        return -np.inf, np.inf
    end = -function.slopes[0] / slope
    return (end, np.inf) if slope > 0 else (-np.inf, end)


def cones_in_triangle(rows: Array, period: int) -> Array:
    """For vertices as rows of cells, and each of the `CONES`, whether it stays in the triangle.

    Left of the cell 0 is the last piece, so the row of (0, 0) stands for (1, 0) and (0, 1) too.
    """
    cells = rows[:, None, :3]
    x, y, z = np.moveaxis(cells + (~cells & 1) * _SIDES, 2, 0)
    within: Array = z + period * (x < 0) + period * (y < 0) <= period
    return within


def cones_at(function: Subject, x: Number, y: Number) -> list[int]:
    """The positions in `CONES` of those that count at a point. Outside the triangle there are none."""
    if not isinstance(function, DualFeasibleFunction):
        return list(range(len(CONES)))
    return [k for k, (a, b, c) in enumerate(CONES) if (x, a) >= (0, 0) and (y, b) >= (0, 0) and (x + y, c) <= (1, 0)]


def graph_of(function: object) -> Piecewise:
    """The function without redundant breakpoints, or the interpolation of a discrete one."""
    return function.merged() if isinstance(function, DualFeasibleFunction) else piecewise(function)


# What the five stages take.
Subject: TypeAlias = Function | DualFeasibleFunction


def require_subject(function: object) -> Subject:
    return function if isinstance(function, DualFeasibleFunction) else require_function(function)
