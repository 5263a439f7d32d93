"""Periodic functions: their records, constructors, documents, tables and charts."""

from pipeline.core.kinds import Kind

__kinds__ = (
    Kind(".piecewise:Piecewise", tables={"pieces": ".table:pieces_rows", "breakpoints": ".table:breakpoints_rows"}),
    Kind(
        ".periodic:PiecewiseLinearFunction",
        "function",
        write=".document:write_function",
        read=".document:saved_function",
        charts={"function": ".chart:function_chart"},
    ),
    Kind(
        ".periodic:DiscreteFunction",
        "function",
        write=".document:write_function",
        read=".document:saved_function",
        tables={"points": ".table:points_rows"},
        charts={"function": ".chart:function_chart"},
    ),
    Kind(".piecewise:LinearFunction", "linear_function", charts={"linear": ".chart:linear_chart"}),
)
