"""Writing functions as JSON documents, and reading them back."""

from collections.abc import Callable, Sequence

from pipeline.core.codec import embedded
from pipeline.core.forms import (
    NUMBER,
    TEXT,
    Form,
    Json,
    Key,
    Object,
    Saved,
    Scope,
    defined,
    exactly_one,
    list_of,
    numbers,
    with_keys,
)
from pipeline.core.kinds import load
from pipeline.errors import excerpt
from pipeline.exact import Number
from pipeline.exact.nodes import Node
from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.model import Subject, model_of_saved
from pipeline.functions.names import list_role
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, labelled
from pipeline.functions.piecewise import Piecewise
from pipeline.functions.requirements import right_hand_side


def _written_values(function: Subject) -> Sequence[Number] | None:
    if isinstance(function, DiscreteFunction):
        return function.values
    return function.values_at_end_points() if function.is_continuous() else None


def _written_limits(function: Subject) -> Sequence[Sequence[Number]] | None:
    return None if isinstance(function, DiscreteFunction) or function.is_continuous() else function.triples


_NAME = Key("name", TEXT, default=None)
_BREAKPOINTS = Key("breakpoints", numbers(2), "Increasing, from 0 to 1.")
_VALUES = Key("values", numbers(2), get=_written_values, default=None)
_LIMITS = Key(
    "limits",
    list_of(numbers(3, 3), 2),
    "For each breakpoint: value, right limit, left limit.",
    get=_written_limits,
    default=None,
)


def graph_form(about: str, load: Callable[[Saved], Piecewise] | None = None) -> Object:
    """The form of the piecewise linear functions of another model than the group problem."""
    return Object(
        _NAME, _BREAKPOINTS, _VALUES, _LIMITS, load=load, rule=exactly_one(["values"], ["limits"]), about=about
    )


def _load_function(saved: Saved) -> Function:
    node = saved.node
    require_no_other_limits(node)
    f, name = saved.read("f"), saved.read("name")
    if "points" in node:
        if "breakpoints" in node or "limits" in node:
            raise node.damaged('has "points", and so should have no "breakpoints" and no "limits"')
        return DiscreteFunction(saved.read("points"), saved.require("values"), f, name)
    xs, rows = saved.require("breakpoints"), saved.read("limits")
    if rows is None:
        function = piecewise_function_from_breakpoints_and_values(xs, saved.require("values"), merge=False)
        return labelled(function, right_hand_side(f), name)
    if "values" in node and saved.read("values") != tuple(row[0] for row in rows):
        raise node.damaged('has "values" that contradict its "limits"')
    return with_outer_limits_checked(node, PiecewiseLinearFunction(xs, rows, f, name), rows)


FUNCTION = Object(
    _NAME,
    Key("f", NUMBER, "The declared right-hand side.", default=None),
    Key(
        "points",
        numbers(2),
        "The points 0, 1/q, ..., 1 of a finite group.",
        get=lambda function: function.points if isinstance(function, DiscreteFunction) else None,
        default=None,
    ),
    _BREAKPOINTS._replace(
        get=lambda function: None if isinstance(function, DiscreteFunction) else function.breakpoints, default=None
    ),
    _VALUES,
    _LIMITS,
    load=_load_function,
    rule=exactly_one(["breakpoints", "values"], ["breakpoints", "limits"], ["points", "values"]),
    about="A periodic function: piecewise linear, or discrete.",
)


def saved_function(node: Node) -> Function:
    """Read the document of a periodic function."""
    return FUNCTION.read(node)  # type: ignore[no-any-return]


def require_no_other_limits(node: Node) -> None:
    """Reject keys such as "left" and "right", since the limits under them would be silently ignored."""
    for key, _ in node.entries():
        if key != "limits" and list_role(key) in ("right", "left", "limits"):
            raise node.damaged(f'has {excerpt(key)}, but a saved function has its limits under "limits"')


def with_outer_limits_checked[Graph: Piecewise](node: Node, function: Graph, rows: Sequence[Sequence[Number]]) -> Graph:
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


# A periodic function within another document. Its "kind" is written, but is not needed for reading.
INNER_FUNCTION = Form(embedded("function").write, saved_function, embedded("function").schema)


def _other_model_schema(scope: Scope) -> Json:
    graph = graph_form("A function of another model than the group problem. Its kind has a schema of its own.")
    return with_keys(graph.schema(scope), kind={"type": "string", "not": {"const": "function"}})


def _subject_schema(scope: Scope) -> Json:
    """It names no extension, so the schemas of the stages are the same whichever extensions are present."""
    periodic = INNER_FUNCTION.schema(scope)
    if scope.version == 1:
        return periodic
    other = defined("other_function", Form(INNER_FUNCTION.write, saved_subject, _other_model_schema))
    return {"oneOf": [periodic, other.schema(scope)]}


# The function within a stage's document.
SUBJECT = Form(INNER_FUNCTION.write, saved_subject, _subject_schema)
