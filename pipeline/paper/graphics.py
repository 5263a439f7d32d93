"""Altair charts that take the options of Sage's graphics.

Sage lets `show` and `save` choose the window and the size. Our charts fit their ticks and their detail to those,
so a chart keeps the drawing that made it, and is drawn again.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

from pipeline.errors import InputError, excerpt
from pipeline.exact import NumberLike, to_number, to_numbers
from pipeline.functions.periodic import Function
from pipeline.render import output
from pipeline.render.chart import chart
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.record import Covering
from pipeline.stages.faces.record import AdditiveFaces

# From the keywords `window` and `figsize`, which may be None, to a chart.
Drawing: TypeAlias = Callable[..., Any]
Options: TypeAlias = Mapping[str, Any]

_PIXELS_PER_INCH = 70
_FOLLOWED = frozenset({"xmin", "xmax", "ymin", "ymax", "figsize", "title"})
# Sage's options for what our charts settle themselves.
_IGNORED = frozenset(
    {"alpha", "aspect_ratio", "axes", "axes_labels", "discontinuity_markers", "dpi", "fontsize", "frame", "gridlines"}
    | {"legend_label", "legend_loc", "legend_title", "linestyle", "plot_points", "pointsize", "show_legend"}
    | {"tick_formatter", "ticks", "transparent", "zorder"}
    | {"additive_color", "conesize", "function_color", "uncovered_color"}
    # The plots that can follow these do so first. In the others, a colour has a meaning that a legend gives.
    | {"color", "colorful", "show_function", "thickness"}
)


class _Graphics:
    """Mixed into the class of an Altair chart. A copy that Altair has changed has no drawing."""

    _drawing: Drawing | None = None
    _options: Options

    def show(self, **options: Any) -> None:
        """Display the chart, perhaps in another window or size."""
        output.show(self._with(options))

    def save(self, filename: Any, *arguments: Any, **options: Any) -> None:
        """Write the chart to a file, perhaps in another window or size. Altair's own options go to Altair."""
        ours = {name: options.pop(name) for name in options.keys() & (_FOLLOWED | _IGNORED)}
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
        if not _followed(options):
            return self
        if self._drawing is None:
            raise InputError("a chart that Altair has changed cannot be drawn again; give the options to the plot")
        return _drawn(self._drawing, {**self._options, **options})


def graphics(record: object, options: Options, **settings: Any) -> Any:
    """`chart(record, **settings)`, under Sage's options."""
    return _drawn(partial(_chart_of, record, **settings), options)


def _chart_of(record: object, figsize: object, **settings: Any) -> Any:
    # The other charts are made of several panels, and keep their size.
    if figsize is not None and isinstance(record, Function | Complex | AdditiveFaces | Covering):
        is_graph = isinstance(record, Function) or settings.get("view") == "intervals"
        settings["size"] = _size(figsize, is_square=not is_graph)
    return chart(record, **settings)


def _drawn(drawing: Drawing, options: Options) -> Any:
    options = _followed(options)
    window = tuple(_range(options.get(f"{axis}min"), options.get(f"{axis}max")) for axis in "xy")
    drawn = drawing(window=window if any(window) else None, figsize=options.get("figsize"))
    if "title" in options:
        drawn = drawn.properties(title=str(options["title"]))
    kind: type = type(drawn)
    # Altair takes every plain assignment for a part of the specification.
    for name, value in (("__class__", _graphics_class(kind)), ("_drawing", drawing), ("_options", options)):
        object.__setattr__(drawn, name, value)
    return drawn


@cache
def _graphics_class(kind: type) -> type:
    return kind if issubclass(kind, _Graphics) else type(kind.__name__, (_Graphics, kind), {})


def _layered(below: Drawing, above: Drawing, **settings: Any) -> Any:
    return below(**settings) + above(**settings)


def _followed(options: Options) -> Options:
    if unknown := sorted(options.keys() - _FOLLOWED - _IGNORED):
        raise InputError(f"this plot takes no {unknown[0]}; it follows {', '.join(sorted(_FOLLOWED))}")
    return {name: value for name, value in options.items() if name in _FOLLOWED and value is not None}


def _range(low: NumberLike, high: NumberLike) -> tuple[NumberLike, NumberLike] | None:
    if low is None and high is None:
        return None
    return 0 if low is None else low, 1 if high is None else high


def _size(figsize: Any, is_square: bool) -> list[int]:
    """Sage gives inches: the width alone, or the width and the height."""
    if not isinstance(figsize, list | tuple):
        figsize = [figsize, to_number(figsize) / (1 if is_square else 2)]
    return [round(float(side) * _PIXELS_PER_INCH) for side in to_numbers(figsize, "figsize")]


def stroke(thickness: NumberLike) -> dict[str, Any]:
    """The keyword of `chart` for Sage's thickness, which is in points."""
    return {} if thickness is None else {"thickness": float(to_number(thickness)) * 4 / 3}


def css_colour(colour: object) -> str:
    """A name, "#rrggbb", or red, green and blue between 0 and 1."""
    if isinstance(colour, str):
        return colour
    parts = to_numbers(colour, "a colour that is not a name")
    if len(parts) != 3 or not all(0 <= part <= 1 for part in parts):
        raise InputError(f"a colour is a name, or three numbers between 0 and 1, not {excerpt(colour)}")
    return "#" + "".join(f"{round(255 * float(part)):02x}" for part in parts)
