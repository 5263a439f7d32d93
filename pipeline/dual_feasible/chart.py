"""The charts of a bin packing bound and of a knapsack cut, which mark the sizes of the items on the graph of φ."""

from collections import Counter
from collections.abc import Mapping

import altair as alt

from pipeline.core.record import counted
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.dual_feasible.packing import BinPackingBound, KnapsackCut
from pipeline.exact import Number
from pipeline.functions.chart import FAINT_GRID, GRAPH_SIZE, MOST_PIECES, ONE, ZERO, GraphFrame, frame_for, graph_layers
from pipeline.render.layout import OWN_COLOUR
from pipeline.render.style import GREY, MAGENTA, exact, label, real, thinned
from pipeline.render.ticks import Ticks
from pipeline.render.window import Size, Window


def _with_sizes(
    frame: GraphFrame, function: DualFeasibleFunction, sizes: Mapping[Number, int], capacity: Number
) -> list[alt.Chart]:
    """The graph of the function, with a diamond at each size divided by the capacity."""
    counts = {size / capacity: count for size, count in sizes.items()}
    frame.x_ticks = Ticks([*counts, *function.breakpoints], [ZERO, ONE], **FAINT_GRID)
    frame.notes.append(f"Diamonds: the sizes, as shares of the capacity {label(capacity)}.")
    shown = thinned([x for x in sorted(counts) if frame.sees((x, x))], MOST_PIECES, "sizes", frame.notes)
    rows = [
        {"x": real(x), "y": real(y), "tooltip": {"size": exact(x * capacity), "items": counts[x], "φ": exact(y)}}
        for x, y in zip(shown, map(function, shown))
    ]
    stems = [row | {"x2": row["x"], "y2": 0} for row in rows]
    return [
        frame.segments("identity", [{"x": 0, "y": 0, "x2": 1, "y2": 1}]).mark_rule(stroke=GREY, strokeDash=[3, 3]),
        *graph_layers(frame, function, dot_size=20),
        frame.segments("stems", stems).mark_rule(stroke=MAGENTA, opacity=0.4),
        frame.points("sizes", rows).mark_point(shape="diamond", filled=True, fill=MAGENTA, size=90, opacity=1),
    ]


def bound_chart(bound: BinPackingBound, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph of φ, with the sizes of the items."""
    frame = frame_for(bound.function, None, window, size=size)
    layers = _with_sizes(frame, bound.function, bound.counts, bound.capacity)
    frame.notes.append(
        f"Their values add up to {label(bound.total)}, so it takes {counted(bound.bins, 'bin')} or more."
    )
    return frame.chart(layers, "The bound", bound.function.name, color=OWN_COLOUR)


def cut_chart(cut: KnapsackCut, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph of φ, with the weights of the items."""
    frame = frame_for(cut.function, None, window, size=size)
    layers = _with_sizes(frame, cut.function, Counter(cut.weights), cut.capacity)
    frame.notes.append("Their values are the coefficients of the cut.")
    return frame.chart(layers, "The cut", cut.function.name, color=OWN_COLOUR)
