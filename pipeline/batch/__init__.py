"""Many functions at once: collections, resumable runs, and maps of a family's parameters."""

from pipeline.core.kinds import Kind

KINDS = (
    Kind(".many:Failure", "failure", tables={"default": "pipeline.tables.stages:failure_rows"}),
    Kind(
        "pipeline.records.sweep:Sweep",
        "sweep",
        version=2,
        write="pipeline.documents.sweeps:write_sweep",
        read="pipeline.documents.sweeps:read_sweep",
        tables={"points": "pipeline.tables.stages:sweep_points_rows"},
        charts={"sweep": "pipeline.charts.sweep:sweep_chart"},
    ),
    Kind("pipeline.records.sweep:SweepPoint", "sweep_point"),
)
