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

__kinds__ = (
    Kind(
        ".record:Covering",
        "covering",
        version=2,
        write=".document:write_covering",
        read=".document:read_covering",
        tables={"components": ".table:components_rows", "moves": ".table:moves_rows", "steps": ".table:steps_rows"},
        charts={
            "components": ".chart:components_chart",
            "intervals": ".chart:intervals_chart",
            "moves": ".chart:moves_chart",
            "steps": ".step_charts:steps_chart",
        },
        audit=".audit:audit_covering",
    ),
    Kind(
        ".record:Component",
        "component",
        tables={"default": ".table:component_rows"},
        charts={"component": ".step_charts:component_chart"},
    ),
    Kind(".record:Move", "move", tables={"default": ".table:move_rows"}, charts={"move": ".step_charts:move_chart"}),
    Kind(".record:Step", "step", tables={"default": ".table:step_rows"}, charts={"step": ".step_charts:step_chart"}),
)
