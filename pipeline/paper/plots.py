"""The plots of the paper."""

from functools import reduce
from operator import add
from typing import Any

from pipeline.errors import InputError, excerpt
from pipeline.exact import NumberLike, to_list
from pipeline.functions.periodic import Function, require_function
from pipeline.paper.queries import covering_for
from pipeline.render.chart import chart
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.faces.stage import classify_additive_faces


def plot(fn: object, *ends: Any, color: object = "blue", f: NumberLike = None, **options: Any) -> Any:
    """The graph of a function, or of each in a list, in one colour. It is also `fn.plot()`.

    As in Sage, `ends` is the range of x, and the options are `thickness`, `figsize`, `xmin`, `xmax`, `ymin`,
    `ymax` and `title`. The result is an Altair chart whose `show` and `save` take those from `figsize` on.

    >>> from pipeline import gmic
    >>> plot(gmic(), 0, "1/2", color="black").title.text
    'gmic(f=4/5)'
    """
    from pipeline.paper.graphics import css_colour, graphics, stroke

    if isinstance(fn, list | tuple) and fn:
        return reduce(add, (plot(each, *ends, color=color, f=f, **options) for each in fn))
    if ends:
        xs = to_list(ends[0] if len(ends) == 1 else ends, "the range of a plot")
        if len(xs) != 2:
            raise InputError(f"the range of a plot is xmin and xmax, not {excerpt(xs)}")
        options = {"xmin": xs[0], "xmax": xs[1], **options}
    if not isinstance(fn, Function):  # a perturbation, a face or a stage's result has colours of its own
        return graphics(fn, options)
    colour = css_colour(options.pop("rgbcolor", color))
    return graphics(marked(fn, f), options, colour=colour, **stroke(options.get("thickness")))


def marked(fn: Function, f: NumberLike) -> Function:
    """The function, with the f that its graph is to mark, if one is given."""
    return require_function(fn) if f is None else require_function(fn).set(f=f)


def plot_with_colored_slopes(fn: Function) -> Any:
    """The graph of a function, with a colour for each slope.

    >>> from pipeline import gmic
    >>> type(plot_with_colored_slopes(gmic())).__name__
    'LayerChart'
    """
    return chart(require_function(fn))


def plot_2d_diagram_with_cones(fn: Function) -> Any:
    """The complex ΔP, with the vertices and limit cones where Δπ is 0 or negative.

    >>> from pipeline import not_minimal_2
    >>> plot_2d_diagram_with_cones(not_minimal_2()).title.text
    'The complex ΔP of not_minimal_2'
    """
    return chart(build_complex(fn))


def plot_2d_diagram(fn: Function) -> Any:
    """The maximal additive faces of ΔP, with their projections.

    >>> from pipeline import gmic
    >>> plot_2d_diagram(gmic()).title.text
    'Additive faces of gmic(f=4/5)'
    """
    return chart(classify_additive_faces(build_complex(fn)))


def plot_covered_intervals(fn: Function) -> Any:
    """The graph of a function, with a colour for each covered component, and the uncovered intervals marked.

    >>> from pipeline import gmic
    >>> plot_covered_intervals(gmic()).title.text
    'Covered intervals of gmic(f=4/5)'
    """
    return chart(covering_for(fn), "intervals")
