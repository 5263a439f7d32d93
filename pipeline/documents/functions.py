"""The document of a function."""

from pipeline.documents.nodes import Node
from pipeline.records.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.records.function import DiscreteFunction, Function, PiecewiseLinearFunction, labelled, right_hand_side


def saved_function(node: Node) -> Function:
    def build() -> Function:
        f, name = node.optional("f", Node.number), node.optional("name", Node.text)
        if "points" in node:
            return DiscreteFunction(node["points"].numbers(), node["values"].numbers(), f, name)
        xs = node["breakpoints"].numbers()
        if "limits" in node:
            return PiecewiseLinearFunction(xs, [row.numbers(3) for row in node["limits"]], f, name)
        function = piecewise_function_from_breakpoints_and_values(xs, node["values"].numbers(), merge=False)
        return labelled(function, right_hand_side(f), name)

    return node.built(build)
