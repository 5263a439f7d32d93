"""Many functions at once: collections, resumable runs, and maps of a family's parameters."""

from pipeline.core.kinds import Kind

__kinds__ = (
    Kind(".many:Failure", "failure", tables={"default": ".many:failure_rows"}),
    Kind(
        ".sweeps:Sweep",
        "sweep",
        version=2,
        form=".sweeps:SWEEP",
        tables={"points": ".sweeps:point_rows"},
        charts={"sweep": ".chart:sweep_chart"},
    ),
    Kind(".sweeps:SweepPoint", "sweep_point"),
)
