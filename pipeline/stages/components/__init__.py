"""Stage 3: merge the covered intervals into components.

An effective perturbation π̃ is additive wherever π is. By the interval lemma it is affine, with one slope, on the three
projections of an additive polygon. These intervals are *covered*. An additive edge is a *move*, a translation or a
reflection, and π̃ has the same slope at a point and at its image. So the moves cover further intervals, and show that
some slopes are equal. A *component* is a union of intervals that share one slope. An interval that no sequence of moves
reaches from a covered one stays uncovered.

`cover` applies the faces and moves one interval at a time. It works on the integer codes of `moves`, and keeps its
result in the set of `covered`. How it ends depends on the function:

- On a finite group, every interval between neighbouring points is covered.
- With rational breakpoints every orbit is finite. If the orbits are too long to list, `counted` counts them.
- With irrational breakpoints an orbit may be dense, and `move_graph` searches for a proof of that.
"""

from pipeline.core.kinds import Kind
lazy from pipeline.stages.components.stage import merge_components as merge_components

__kinds__ = (
    Kind(
        ".record:Covering",
        "covering",
        version=2,
        form=".document:COVERING",
        tables={
            "components": ".table:covering_component_rows",
            "moves": ".table:covering_move_rows",
            "steps": ".table:covering_step_rows",
        },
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
