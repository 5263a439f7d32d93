"""The charts of a bin packing bound and of a knapsack cut, which mark the sizes of the items on the graph of φ."""

from collections import Counter
from collections.abc import Sequence

from pipeline.core.record import counted
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.dual_feasible.packing import BinPackingBound, KnapsackCut
from pipeline.exact import Number
from pipeline.functions.chart import MOST_PIECES, GraphCanvas, add_graph, canvas_for
from pipeline.render.style import GREY, MAGENTA, Spec, exact, label, real, thinned
from pipeline.render.window import Window


def _with_sizes(
    function: DualFeasibleFunction, sizes: Sequence[Number], capacity: Number, window: Window | None
) -> GraphCanvas:
    """The graph of the function, with a diamond at each size divided by the capacity."""
    counts = Counter(size / capacity for size in sizes)
    canvas = canvas_for(function, None, window, [*counts, *function.breakpoints])
    canvas.add("identity", [{"x": 0, "y": 0, "x2": 1, "y2": 1}], "rule", {"color": GREY, "strokeDash": [3, 3]})
    add_graph(canvas, function, dot_size=20)
    shown = thinned([x for x in sorted(counts) if canvas.sees((x, x))], MOST_PIECES, "sizes", canvas.notes)
    rows = [
        {
            "x": real(x),
            "y": real(function(x)),
            " size": exact(x * capacity),
            " items": counts[x],
            " φ": exact(function(x)),
        }
        for x in shown
    ]
    canvas.add("stems", [row | {"x2": row["x"], "y2": 0} for row in rows], "rule", {"color": MAGENTA, "opacity": 0.4})
    canvas.add("sizes", rows, "point", {"shape": "diamond", "fill": MAGENTA, "stroke": None, "size": 90, "opacity": 1})
    canvas.notes.append(f"Diamonds: the sizes, as shares of the capacity {label(capacity)}.")
    return canvas


def bound_chart(bound: BinPackingBound, window: Window | None = None) -> Spec:
    canvas = _with_sizes(bound.function, bound.sizes, bound.capacity, window)
    canvas.notes.append(
        f"Their values add up to {label(bound.total)}, so it takes {counted(bound.bins, 'bin')} or more."
    )
    return canvas.chart("The bound", bound.function.name)


def cut_chart(cut: KnapsackCut, window: Window | None = None) -> Spec:
    canvas = _with_sizes(cut.function, cut.weights, cut.capacity, window)
    canvas.notes.append("Their values are the coefficients of the cut.")
    return canvas.chart("The cut", cut.function.name)
