"""Periodic functions: their records, constructors, documents, tables and charts."""

from pipeline.core.kinds import Kind

__kinds__ = (
    Kind(".piecewise:Piecewise", tables={"pieces": ".tables:piece_table", "breakpoints": ".tables:breakpoint_table"}),
    Kind(
        ".periodic:PiecewiseLinearFunction",
        "function",
        form=".document:FUNCTION",
        charts={"function": ".chart:function_chart"},
    ),
    Kind(
        ".periodic:DiscreteFunction",
        "function",
        form=".document:FUNCTION",
        tables={"points": ".tables:point_table"},
        charts={"function": ".chart:function_chart"},
    ),
    Kind(".piecewise:LinearFunction", "linear_function", charts={"linear": ".chart:linear_chart"}),
)
