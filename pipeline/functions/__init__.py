"""Periodic functions: their records, constructors, documents, tables and charts."""

from pipeline.core.kinds import Kind

KINDS = (
    Kind(
        "pipeline.records.piecewise:Piecewise",
        tables={
            "pieces": "pipeline.tables.functions:pieces_rows",
            "breakpoints": "pipeline.tables.functions:breakpoints_rows",
        },
    ),
    Kind(
        "pipeline.records.function:PiecewiseLinearFunction",
        "function",
        write="pipeline.documents.functions:write_function",
        read="pipeline.documents.functions:saved_function",
        charts={"function": "pipeline.charts.function:function_chart"},
    ),
    Kind(
        "pipeline.records.function:DiscreteFunction",
        "function",
        write="pipeline.documents.functions:write_function",
        read="pipeline.documents.functions:saved_function",
        tables={"points": "pipeline.tables.functions:points_rows"},
        charts={"function": "pipeline.charts.function:function_chart"},
    ),
    Kind(
        "pipeline.records.piecewise:LinearFunction",
        "linear_function",
        charts={"linear": "pipeline.charts.formulas:linear_chart"},
    ),
)
