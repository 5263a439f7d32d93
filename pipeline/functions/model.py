"""`Model`, which holds all that differs between the kinds of function that go through the five stages.

The class itself is the group problem of Gomory and Johnson, and `GROUP` is its instance. An extension subclasses it,
and gives the address of its instance as `__model__`, both on its class of functions and in its `__init__.py`.

The algorithms of the stages work only on periodic functions. So each model gives a *periodic form* of its functions,
which has the same breakpoints and the same slacks. Charts and proofs show the function itself, and never that form.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from pipeline.core.kinds import load
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike
from pipeline.exact.lattice import Array
from pipeline.exact.nodes import Node
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction, piecewise, require_function
from pipeline.functions.piecewise import CONES, Piecewise, Triple, jumps
from pipeline.index import extensions, public_names

# The first stage takes any of these functions.
Subject = Piecewise | DiscreteFunction  # a plain union, since `isinstance` takes no `type` alias
# The names that a saved `Violation` may hold. Its schema lists them, whichever extensions are present.
type ModelName = Literal["group", "dual_feasible"]


class Model:
    """The conditions that make a function minimal, and the words for them. These are those of the group problem."""

    name: ModelName = "group"
    symbol = "π"
    best = "minimal"  # the word for a valid function that no other one dominates
    failure: Literal["not_minimal", "not_maximal"] = "not_minimal"  # the status of any other function
    inequality: Literal["subadditivity", "superadditivity"] = "subadditivity"
    on_triangle = False  # whether the inequality is required only for x, y ≥ 0 with x + y ≤ 1
    # The sentence for each condition that fails. The fields x, y and z stand for the values at x, y and x + y.
    sentences: Mapping[str, str] = {
        "origin": "π(0) differs from 0 by {amount}",
        "range": "{x} lies outside the range [0, 1] by {amount}",
        "f": "no f has π(f) = 1, for the largest value, {x}, falls short by {amount}",
        "symmetry": "symmetry fails, since {x} + {y} differs from 1 by {amount}",
        "subadditivity": "subadditivity fails, since {x} + {y} is less than {z} by {amount}",
    }

    kind = "function"  # the "kind" of the documents of its functions
    # Addresses, so that each part is imported only when it is used.
    reader = "pipeline.functions.document:saved_function"  # reads such a document as a function
    checker = "pipeline.checker.function:read_function"  # reads it for the checker
    proof_writer = "pipeline.evidence.proofs:Writer"
    family_package = "pipeline.compendium"

    def families(self) -> dict[str, Any]:
        """The model's published families, by name."""
        members = {name: load(f"{self.family_package}:{name}") for name in public_names(self.family_package)}
        return {name: member for name, member in members.items() if isinstance(member, load("pipeline:Family"))}

    def function(self, breakpoints: Any, triples: Any, name: str | None = None) -> Any:
        """The model's function with these (value, right limit, left limit) at its breakpoints."""
        return PiecewiseLinearFunction(breakpoints, triples, name=name)

    def graph(self, function: Any) -> Piecewise:
        """The function without redundant breakpoints, or the interpolation of a discrete one."""
        return piecewise(function)

    def periodic_form(self, function: Any, merge: bool) -> PiecewiseLinearFunction:
        """The periodic function that the algorithms work on. With `merge` it has no redundant breakpoints."""
        return piecewise(function, merge)

    def fixed_f(self, given: NumberLike) -> Number | None:
        """The right-hand side f, if the model fixes it. It is then an error to give another one."""
        return None

    def mirror_sum(self, function: Any) -> Number:
        """The sum of the periodic form's values at x and f − x, if the function is symmetric."""
        return Fraction(1)

    def own_slope(self, function: Any, slope: Number) -> Number:
        """The slope of the function on a piece where its periodic form has the given slope."""
        return slope

    def flat_until(self, function: Any) -> Number | None:
        """The end of the first piece, if nonnegativity forces every perturbation to be 0 on that piece."""
        return None

    def nonnegative_steps(self, function: Any, slope: Number) -> tuple[Any, Any]:
        """The interval of ε that nonnegativity allows for a perturbation with this first slope.

        In the group problem it is the whole line, since nonnegativity follows from the other conditions.
        """
        return -np.inf, np.inf

    def cones_at(self, x: Number, y: Number) -> list[int]:
        """The positions in `CONES` of the cones at (x, y) that lie in the domain of the inequality."""
        return list(range(len(CONES)))

    def slacks_at(self, limits: Callable[[Number], Triple], x: Number, y: Number) -> Sequence[Number]:
        """The slack of the inequality at (x, y) in each of the `CONES`, for the function with these `limits`."""
        a, b, c = limits(x), limits(y), limits(x + y)
        if not (jumps(a) or jumps(b) or jumps(c)):
            return (a[0] + b[0] - c[0],) * len(CONES)
        return tuple(a[i] + b[j] - c[k] for i, j, k in CONES)

    def restrict_slacks(self, rows: Array, slacks: Array, period: int) -> tuple[Array, Array]:
        """Of some vertices, given as rows of face indices, those in the domain of the inequality, with their slacks."""
        return rows, slacks

    def restrict_cones(self, tight: Array, period: int) -> Array:
        """Some tight vertices, with only those cones in their masks that lie in the domain of the inequality."""
        return tight

    def point_in_domain(self, x: Number, side: int) -> Number:
        """The point of the function's domain for the point x of its periodic form, approached from this side."""
        return x

    def mirror_point(self, x: Number, f: Number) -> Number:
        """The point that symmetry pairs with x."""
        return (f - x) % 1

    def __reduce__(self) -> tuple[Any, ...]:
        return model_named, (self.name,)  # each model has one instance, in a worker process too


GROUP = Model()


def _each_model() -> Iterator[Model]:
    """The models in turn, so that a search that ends at the group model imports no extension."""
    yield GROUP
    for package in extensions():
        if address := getattr(load(package), "__model__", None):
            yield load(address)


def models() -> list[Model]:
    """The group model, and then those of the extensions that are present."""
    return list(_each_model())


def model_named(name: str) -> Model:
    """The model of this name. `InputError` says so if its extension is absent."""
    for model in _each_model():
        if model.name == name:
            return model
    raise InputError(f"there is no model {excerpt(name)}, since the extension that defines it is not installed")


def model_of(function: object) -> Model:
    """The model that a function's class names. For any other object it is the group model."""
    address = getattr(type(function), "__model__", None)
    return load(address) if address else GROUP


def model_of_saved(function: Node) -> Model:
    """The model of the "function" within a document."""
    if function.optional("kind", lambda kind: kind.value) in (None, GROUP.kind):
        return GROUP
    kinds = {model.kind: model for model in models()}
    return kinds[function["kind"].one_of(*kinds)]


def checker_reader(function: Node) -> Any:
    """The checker's own form of the "function" within a document, by the rules of its model."""
    return load(model_of_saved(function).checker)(function)


def require_subject(function: object) -> Subject:
    """The function, if the first stage takes it. Otherwise `InputError` says what is wrong."""
    return function if isinstance(function, Piecewise) else require_function(function)


def graph_of(function: object) -> Piecewise:
    """`Model.graph`, by the function's own model."""
    return model_of(function).graph(function)


def periodic_form(function: object, merge: bool = True) -> PiecewiseLinearFunction:
    """`Model.periodic_form`, by the function's own model."""
    return model_of(function).periodic_form(function, merge)


def own_slope(function: Subject, slope: Number) -> Number:
    """`Model.own_slope`, by the function's own model."""
    return model_of(function).own_slope(function, slope)


def flat_until(function: Subject) -> Number | None:
    """`Model.flat_until`, by the function's own model."""
    return model_of(function).flat_until(function)


def nonnegative_steps(function: Subject, slope: Number) -> tuple[Any, Any]:
    """`Model.nonnegative_steps`, by the function's own model."""
    return model_of(function).nonnegative_steps(function, slope)


def cones_at(function: Subject, x: Number, y: Number) -> list[int]:
    """`Model.cones_at`, by the function's own model."""
    return model_of(function).cones_at(x, y)
