"""`chart` and `gallery`, which look up the drawing of a record and call it, and the decorator `chart.register`.

Importing Altair is slow, so it is imported only when a chart is drawn.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, cast, overload

lazy import altair as alt

from pipeline.core.kinds import chosen_view, declare_view, load, views_of
from pipeline.core.steps import pipeable, signature_of
from pipeline.core.trust import NOT_CHECKED, StageResult, audited, is_unchecked
from pipeline.errors import InputError, excerpt
lazy from pipeline.render.layout import AnyChart, retitled
lazy from pipeline.render.output import show
lazy from pipeline.render.window import read_size, read_window

# A drawing takes a record, and perhaps keyword options, and returns an Altair chart or a Vega-Lite dictionary.
type Drawing = Callable[..., Any]

# The address of the drawing of any collection that has no chart of its own.
_GALLERY = "pipeline.functions.gallery:gallery_chart"
_OTHER_SPELLING = {"color": "colour", "colour": "color"}


def _draw(record: object, view: str | None = None, **options: Any) -> AnyChart:
    """Call the drawing that the record's kind declares, and return an Altair chart."""
    kind = type(record).__name__
    if has_chart(record):
        drawing = chosen_view(record, "charts", view)
    elif isinstance(record, Iterable) and not isinstance(record, str | bytes) and view in (None, "gallery"):
        drawing = _GALLERY
    else:
        raise InputError(f"there is no chart of {excerpt(record)}; @chart.register({kind}) gives its kind one")
    function = load(drawing)
    options = _options_for(function, record, options, is_ours=isinstance(drawing, str))
    size = None if _takes(function, record, "size") else options.pop("size", None)
    record = audited(record) if isinstance(record, StageResult) else record
    drawn: AnyChart | dict[str, Any] = function(record, **options)
    if isinstance(drawn, dict):
        drawn = alt.Chart.from_dict(drawn)
    if size is not None:
        drawn = drawn.properties(width=size[0], height=size[1])
    return _marked_as_unchecked(drawn) if is_unchecked(record) else drawn


def _takes(function: Drawing, record: object, option: str) -> bool:
    try:
        signature_of(function).bind_partial(record, **{option: None})
    except TypeError:
        return False
    return True


def _options_for(function: Drawing, record: object, given: Mapping[str, Any], is_ours: bool) -> dict[str, Any]:
    """The options as the drawing takes them. A user's drawing that has a `size` of its own reads it itself."""
    options = {}
    for name, value in given.items():
        if name in ("window", "size") and value is None:
            continue
        is_taken, other = _takes(function, record, name), _OTHER_SPELLING.get(name)
        if other and not is_taken and _takes(function, record, other):
            if other in given:
                raise InputError("give either colour or color, not both")
            options[other] = value
        elif name == "size" and (is_ours or not is_taken):
            options[name] = read_size(value)
        elif is_taken:
            options[name] = read_window(value) if name == "window" else value
        else:
            raise InputError(f"this chart of a {type(record).__name__} takes no {name}")
    return options


def _marked_as_unchecked(drawn: AnyChart) -> AnyChart:
    """The chart, with a warning in its title."""

    def marked(lines: list[str]) -> list[str]:
        return [f"{lines[0]} ({NOT_CHECKED})", *lines[1:]] if lines else [NOT_CHECKED]

    return drawn.properties(title=retitled(drawn.title, marked))


def has_chart(record: object) -> bool:
    """Whether the kind of the record declares a chart."""
    return bool(views_of(record, "charts"))


class _Charting(Protocol):
    """The type of `chart`: a function with the attribute `register`."""

    @overload
    def __call__(self, record: object, view: str | None = ..., **options: Any) -> AnyChart: ...
    @overload
    def __call__(self, **options: Any) -> Callable[[object], AnyChart]: ...
    def register[AnyDrawing: Drawing](
        self, kind: type, view: str | None = None
    ) -> Callable[[AnyDrawing], AnyDrawing]: ...


def _register[AnyDrawing: Drawing](kind: type, view: str | None = None) -> Callable[[AnyDrawing], AnyDrawing]:
    """Make the decorated function the chart of a class, or its named `view`. The first view is the default.

    The function takes a record, and returns an Altair chart or a Vega-Lite dictionary. Further keywords
    of `chart` go to it. The record then draws itself in a notebook and in a report.
    """
    if not isinstance(kind, type) or not isinstance(view, str | None):
        raise InputError(f'write @chart.register(Kind) or @chart.register(Kind, "view"); found {excerpt((kind, view))}')

    def decorator(drawing: AnyDrawing) -> AnyDrawing:
        declare_view(kind, "charts", view, drawing)
        if kind.__module__ != "builtins" and not hasattr(kind, "_repr_mimebundle_"):
            kind._repr_mimebundle_ = _in_a_notebook  # type: ignore[attr-defined]
        return drawing

    return decorator


def _in_a_notebook(record: object, include: object = None, exclude: object = None) -> Any:
    return chart(record)._repr_mimebundle_()


def _with_register(function: Any) -> _Charting:
    function.register = _register
    return cast(_Charting, function)


@_with_register
@pipeable
def chart(record: object, view: str | None = None, *, window: object = None, **options: Any) -> AnyChart:
    """An ordinary Altair chart of a record, or of a list of functions. It zooms and pans; tooltips are exact.

    A covering also has the views "intervals", "steps" and "moves"; a system has "matrix", "basis" and "linked".
    With `window=((x0, x1), (y0, y1))` the chart has only that rectangle; a range that is None fits the data.
    `size=(width, height)` is in pixels; in a chart of several panels it is that of the main one, or of each.
    Above the sizes in docs/charts.md a chart leaves out some of its marks, and its subtitle says so.
    `@chart.register(Kind)` gives a class of your own a chart.

    >>> from pipeline import gmic
    >>> chart(gmic("4/5")).to_dict()["title"]["text"]
    'gmic(f=4/5)'
    """
    return _draw(record, view, window=window, **options)


@pipeable
def gallery(
    functions: Iterable[object] | Mapping[str, object],
    columns: int | None = None,
    title: str | None = None,
    window: object = None,
    size: object = None,
) -> alt.FacetChart:
    """Many functions as small multiples on the same axes, in one Altair chart.

    They may come from any iterable, which is read no further than can be drawn. A verdict stands for its function,
    and the keys of a dictionary are the captions. `size` is (width, height) of a panel, in pixels.

    >>> from pipeline import gmic
    >>> gallery(gmic(f) for f in ("1/5", "2/5", "3/5")).title.text
    '3 functions'
    """
    if has_chart(functions):
        raise InputError(f"a gallery takes several functions, as a list or an iterator, not {excerpt(functions)}")
    return cast("alt.FacetChart", _draw(functions, columns=columns, heading=title, window=window, size=size))


def show_chart(record: object) -> None:
    """Display the chart of a record in the notebook, or else in the browser."""
    show(chart(record))
