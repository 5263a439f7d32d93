"""The plots of the paper, and Altair charts that take the options of Sage's graphics.

In Sage, `show` and `save` can still change the ranges of the axes and the size. Our charts choose their ticks and their
level of detail from those, so such a chart keeps the function that drew it, and calls it again with the new options.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial, reduce
from operator import add
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, excerpt
from pipeline.exact import NumberLike, to_list, to_number, to_numbers
from pipeline.functions.periodic import Function, require_function
from pipeline.paper.queries import covering_for
from pipeline.render.chart import chart
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import Complex
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.record import Covering
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.faces.stage import classify_additive_faces
lazy from pipeline.render import output


def plot(fn: object, *ends: Any, color: object = "blue", f: NumberLike = None, **options: Any) -> Any:
    """The graph of a function, or of each in a list, in one colour. It is also `fn.plot()`.

    As in Sage, `ends` is the range of x, and the options are `thickness`, `figsize`, `xmin`, `xmax`, `ymin`,
    `ymax` and `title`. The result is an Altair chart whose `show` and `save` take those from `figsize` on.

    >>> from pipeline import gmic
    >>> plot(gmic(), 0, "1/2", color="black").title.text
    'gmic(f=4/5)'
    """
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
    return graphics(with_f(fn, f), options, colour=colour, **thickness_setting(options.get("thickness")))


def with_f(fn: Function, f: NumberLike) -> Function:
    """The function with this right-hand side, which its graph will mark. If f is None, the function is unchanged."""
    return require_function(fn) if f is None else require_function(fn).set(f=f)


def plot_with_colored_slopes(fn: Function) -> Any:
    """The graph of a function, with a colour for each slope.

    >>> from pipeline import gmic
    >>> plot_with_colored_slopes(gmic()).title.text
    'gmic(f=4/5)'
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


# A function that draws a chart. It takes the keywords `window` and `figsize`, and either may be None.
type Drawing = Callable[..., Any]
type Options = Mapping[str, Any]

_PIXELS_PER_INCH = 70
_SUPPORTED = frozenset({"xmin", "xmax", "ymin", "ymax", "figsize", "title"})
# These options of Sage are accepted and have no effect, since our charts choose such details themselves.
_IGNORED = frozenset(
    {"alpha", "aspect_ratio", "axes", "axes_labels", "discontinuity_markers", "dpi", "fontsize", "frame", "gridlines"}
    | {"legend_label", "legend_loc", "legend_title", "linestyle", "plot_points", "pointsize", "show_legend"}
    | {"tick_formatter", "ticks", "transparent", "zorder"}
    | {"additive_color", "conesize", "function_color", "uncovered_color"}
    # A plot that supports one of these reads it beforehand. In the others, a legend fixes what each colour means.
    | {"color", "colorful", "show_function", "thickness"}
)


class _Graphics:
    """A mixin that gives an Altair chart the `show`, `save` and `+` of Sage's graphics.

    A copy made by one of Altair's own methods has no `_drawing`, and so cannot be drawn again.
    """

    _drawing: Drawing | None = None
    _options: Options

    def show(self, **options: Any) -> None:
        """Display the chart, perhaps in another window or size."""
        output.show(self._with(options))

    def save(self, filename: Any, *arguments: Any, **options: Any) -> None:
        """Write the chart to a file, perhaps in another window or size. Altair's own options go to Altair."""
        ours = {name: options.pop(name) for name in options.keys() & (_SUPPORTED | _IGNORED)}
        if arguments or options or not isinstance(filename, str | Path):
            super(_Graphics, self._with(ours)).save(filename, *arguments, **options)  # type: ignore[misc]
        else:
            output.save(self._with(ours), Path(filename))

    def __add__(self, other: Any) -> Any:
        if self._drawing is None or not isinstance(other, _Graphics) or other._drawing is None:
            return super().__add__(other)  # type: ignore[misc]
        return _drawn(partial(_layered, self._drawing, other._drawing), {**self._options, **other._options})

    __iadd__ = __add__

    def __radd__(self, other: object) -> Any:
        return self if isinstance(other, int) and other == 0 else NotImplemented  # so that sum() works

    def _with(self, options: Options) -> Any:
        """The chart, drawn again if these options change it."""
        if not _supported(options):
            return self
        if self._drawing is None:
            raise InputError("a chart that Altair has changed cannot be drawn again; give the options to the plot")
        return _drawn(self._drawing, {**self._options, **options})


def graphics(record: object, options: Options, **settings: Any) -> Any:
    """`chart(record, **settings)` with Sage's options applied, and with the methods of Sage's graphics."""
    return _drawn(partial(_chart_of, record, **settings), options)


def _chart_of(record: object, figsize: object, **settings: Any) -> Any:
    if figsize is not None:
        is_diagram = (
            isinstance(record, Complex | AdditiveFaces | Covering | Face) and settings.get("view") != "intervals"
        )
        settings["size"] = _size(figsize, is_square=is_diagram)
    return chart(record, **settings)


def _drawn(drawing: Drawing, options: Options) -> Any:
    options = _supported(options)
    window = tuple(_range(options.get(f"{axis}min"), options.get(f"{axis}max")) for axis in "xy")
    drawn = drawing(window=window if any(window) else None, figsize=options.get("figsize"))
    if "title" in options:
        drawn = drawn.properties(title=str(options["title"]))
    kind: type = type(drawn)
    # Altair would treat an ordinary assignment as a property of the Vega-Lite specification.
    for name, value in (("__class__", _graphics_class(kind)), ("_drawing", drawing), ("_options", options)):
        object.__setattr__(drawn, name, value)
    return drawn


@cache
def _graphics_class(kind: type) -> type:
    return kind if issubclass(kind, _Graphics) else type(kind.__name__, (_Graphics, kind), {})


def _layered(below: Drawing, above: Drawing, **settings: Any) -> Any:
    return below(**settings) + above(**settings)


def _supported(options: Options) -> Options:
    """The options that have an effect. An unknown option is an error."""
    if unknown := sorted(options.keys() - _SUPPORTED - _IGNORED):
        raise InputError(f"this plot takes no {unknown[0]}; it follows {', '.join(sorted(_SUPPORTED))}")
    return {name: value for name, value in options.items() if name in _SUPPORTED and value is not None}


def _range(low: NumberLike, high: NumberLike) -> tuple[NumberLike, NumberLike] | None:
    if low is None and high is None:
        return None
    return 0 if low is None else low, 1 if high is None else high


def _size(figsize: Any, is_square: bool) -> list[int]:
    """The width and height in pixels. Sage's `figsize` is in inches: the width alone, or the width and the height."""
    if not isinstance(figsize, list | tuple):
        figsize = [figsize, to_number(figsize) / (1 if is_square else 2)]
    return [round(float(side) * _PIXELS_PER_INCH) for side in to_numbers(figsize, "figsize")]


def thickness_setting(thickness: NumberLike) -> dict[str, Any]:
    """The keyword of `chart` for Sage's thickness, which is in points."""
    return {} if thickness is None else {"thickness": float(to_number(thickness)) * 4 / 3}


def css_colour(colour: object) -> str:
    """The CSS text of a colour that is given as a name, as "#rrggbb", or as red, green and blue between 0 and 1."""
    if isinstance(colour, str):
        return colour
    parts = to_numbers(colour, "a colour that is not a name")
    if len(parts) != 3 or not all(0 <= part <= 1 for part in parts):
        raise InputError(f"a colour is a name, or three numbers between 0 and 1, not {excerpt(colour)}")
    return "#" + "".join(f"{round(255 * float(part)):02x}" for part in parts)
