"""Writing functions as JSON documents, and reading them back."""

from collections.abc import Sequence
from typing import TypeVar

from toolz import dissoc

from pipeline.core.codec import Json, present, text_or_none, text_rows, texts, to_document
from pipeline.core.kinds import load
from pipeline.core.record import Record
from pipeline.errors import excerpt
from pipeline.exact import Number
from pipeline.exact.nodes import Node
from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.model import Subject, model_of_saved
from pipeline.functions.names import list_role
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, labelled
from pipeline.functions.piecewise import Piecewise
from pipeline.functions.requirements import right_hand_side

Graph = TypeVar("Graph", bound=Piecewise)


def write_function(function: Subject) -> Json:
    """The document of a function. It has "values" if the function is discrete or continuous, else "limits"."""
    body = present(name=function.name, f=text_or_none(function.f))
    if isinstance(function, DiscreteFunction):
        return {**body, "points": texts(function.points), "values": texts(function.values)}
    body["breakpoints"] = texts(function.breakpoints)
    if function.is_continuous():
        return {**body, "values": texts(function.values_at_end_points())}
    return {**body, "limits": text_rows(function.triples)}


def saved_function(node: Node) -> Function:
    """Read the document of a periodic function, which is discrete if it has "points"."""

    def build() -> Function:
        require_no_other_limits(node)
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
            return with_outer_limits_checked(node, PiecewiseLinearFunction(xs, rows, f, name), rows)
        function = piecewise_function_from_breakpoints_and_values(xs, node["values"].numbers(), merge=False)
        return labelled(function, right_hand_side(f), name)

    return node.built(build)


def require_no_other_limits(node: Node) -> None:
    """Reject keys such as "left" and "right", since the limits under them would be silently ignored."""
    for key, _ in node.entries():
        if key != "limits" and list_role(key) in ("right", "left", "limits"):
            raise node.damaged(f'has {excerpt(key)}, but a saved function has its limits under "limits"')


def with_outer_limits_checked(node: Node, function: Graph, rows: Sequence[Sequence[Number]]) -> Graph:
    """The function, if the saved limits from outside [0, 1] agree with it.

    The constructors do not use those limits, so a jump that is given only there would be lost.
    """
    for end, side in ((0, -1), (-1, 1)):
        if rows[end][side] not in (function.triples[end][side], rows[end][0]):
            raise node["limits"].damaged("has a limit from outside [0, 1] that contradicts the others")
    return function


def saved_subject(node: Node) -> Subject:
    """Read the function within a stage's document, whichever model it belongs to."""
    return load(model_of_saved(node).reader)(node)  # type: ignore[no-any-return]


def write_inner(record: Record) -> Json:
    """The document of a function or a perturbation within a stage's document, whose version it shares."""
    return dissoc(to_document(record), "version")  # type: ignore[no-any-return]
