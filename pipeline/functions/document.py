"""TODO: describe this module."""

from collections.abc import Sequence
from typing import TypeVar

from toolz import dissoc

from pipeline.core.codec import Json, present, text_or_none, text_rows, texts, to_document
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.errors import excerpt
from pipeline.exact import Number
from pipeline.exact.nodes import Node
from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.model import Subject
from pipeline.functions.names import list_role
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, labelled
from pipeline.functions.piecewise import Piecewise
from pipeline.functions.requirements import right_hand_side
from pipeline.stages.verdict.perturbations import Perturbation

Graph = TypeVar("Graph", bound=Piecewise)


def write_function(function: Subject) -> Json:
    body = present(name=function.name, f=text_or_none(function.f))
    if isinstance(function, DiscreteFunction):
        return {**body, "points": texts(function.points), "values": texts(function.values)}
    body["breakpoints"] = texts(function.breakpoints)
    if function.is_continuous():
        return {**body, "values": texts(function.values_at_end_points())}
    return {**body, "limits": text_rows(function.triples)}


def saved_function(node: Node) -> Function:
    def build() -> Function:
        _require_no_other_limits(node)
        f, name = node.optional("f", Node.number), node.optional("name", Node.text)
        if "points" in node:
            if "breakpoints" in node or "limits" in node:
                raise node.damaged('has "points", and so should have no "breakpoints" and no "limits"')
            return DiscreteFunction(node["points"].numbers(), node["values"].numbers(), f, name)
        xs = node["breakpoints"].numbers()
        if "limits" in node:
            rows = [row.numbers(3) for row in node["limits"]]
            if "values" in node and list(node["values"].numbers()) != [row[0] for row in rows]:
                raise node.damaged('has "values" that contradict its "limits"')
            return _with_outer_limits(node, PiecewiseLinearFunction(xs, rows, f, name), rows)
        function = piecewise_function_from_breakpoints_and_values(xs, node["values"].numbers(), merge=False)
        return labelled(function, right_hand_side(f), name)

    return node.built(build)


def saved_dual_feasible(node: Node) -> DualFeasibleFunction:
    _require_no_other_limits(node)
    xs, name = node["breakpoints"].numbers(), node.optional("name", Node.text)
    if ("limits" in node) == ("values" in node) or "points" in node or "f" in node:
        raise node.damaged('should have either "values" or "limits", and no "points" and no "f"')
    rows = (
        [row.numbers(3) for row in node["limits"]] if "limits" in node else [[v] * 3 for v in node["values"].numbers()]
    )
    return node.built(lambda: _with_outer_limits(node, DualFeasibleFunction(xs, rows, name), rows))


def _require_no_other_limits(node: Node) -> None:
    for key, _ in node.entries():
        if key != "limits" and list_role(key) in ("right", "left", "limits"):
            raise node.damaged(f'has {excerpt(key)}, but a saved function has its limits under "limits"')


def _with_outer_limits(node: Node, function: Graph, rows: Sequence[Sequence[Number]]) -> Graph:
    """The constructors do not use the limits from outside [0, 1], so a jump that is given only there would be lost."""
    for end, side in ((0, -1), (-1, 1)):
        if rows[end][side] not in (function.triples[end][side], rows[end][0]):
            raise node["limits"].damaged("has a limit from outside [0, 1] that contradicts the others")
    return function


def saved_subject(node: Node) -> Subject:
    """The function within a stage's document."""
    is_periodic = (
        node.optional("kind", lambda kind: kind.one_of("function", "dual_feasible_function"))
        != "dual_feasible_function"
    )
    return saved_function(node) if is_periodic else saved_dual_feasible(node)


def write_inner(record: Perturbation | Subject) -> Json:
    """A function or a perturbation within a stage's document, whose version it shares."""
    return dissoc(to_document(record), "version")  # type: ignore[no-any-return]
