"""Stage 3: merge the covered intervals into components.

An effective perturbation π̃ is additive wherever π is. By the interval lemma it is affine, with one slope, on the three
projections of an additive polygon: these are *covered*. An additive edge is a *move*, a translation or a reflection,
and π̃ has the same slope at a point and at its image. So the moves cover further intervals, and tie slopes together.
A *component* is all that shares one slope. What no move reaches from a covered interval stays uncovered.

`cover` does this an interval at a time, and `spreading` drives it. Three cases differ in how it ends. In a finite
group every cell is covered. With rational breakpoints every orbit is finite, and `creeping` counts the copies where
they are too many to list. With irrational ones an orbit may be dense, which `compositions` looks for.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.stages.components.stage import merge_components as merge_components
else:
    __getattr__, __dir__ = lazy_names(__name__)

KINDS = (
    Kind(
        "pipeline.records.components:Covering",
        "covering",
        version=2,
        write="pipeline.documents.coverings:write_covering",
        read="pipeline.documents.coverings:read_covering",
        tables={
            "components": "pipeline.tables.stages:components_rows",
            "moves": "pipeline.tables.stages:moves_rows",
            "steps": "pipeline.tables.stages:steps_rows",
        },
        charts={
            "components": "pipeline.charts.components:components_chart",
            "intervals": "pipeline.charts.components:intervals_chart",
            "moves": "pipeline.charts.components:moves_chart",
            "steps": "pipeline.charts.steps:steps_chart",
        },
        audit="pipeline.evidence.audit:audit_covering",
    ),
    Kind(
        "pipeline.records.components:Component",
        "component",
        tables={"default": "pipeline.tables.stages:component_rows"},
        charts={"component": "pipeline.charts.parts:component_chart"},
    ),
    Kind(
        "pipeline.records.components:Move",
        "move",
        tables={"default": "pipeline.tables.stages:move_rows"},
        charts={"move": "pipeline.charts.parts:move_chart"},
    ),
    Kind(
        "pipeline.records.components:Step",
        "step",
        tables={"default": "pipeline.tables.stages:step_rows"},
        charts={"step": "pipeline.charts.parts:step_chart"},
    ),
)
