"""Which function draws which kind of record. Ours and users' register here alike."""

import inspect
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, TypeAlias, TypeVar

from pipeline.errors import InputError, excerpt
from pipeline.records.standing import StageResult, audited
from pipeline.records.views import Views

# From a record, and perhaps keyword options, to an Altair chart or a Vega-Lite dictionary.
Drawing: TypeAlias = Callable[..., Any]
AnyDrawing = TypeVar("AnyDrawing", bound=Drawing)

# A drawing of ours waits as "module:function" until it is needed.
VIEWS = Views[Drawing | str]()
_GALLERY = "pipeline.charts.multiples:gallery_chart"


def draw(record: object, view: str | None = None, **options: Any) -> Any:
    """The Altair chart that the registered drawing gives. Several functions make a gallery."""
    kind = type(record).__name__
    if VIEWS.of(record):
        drawing = VIEWS.chosen(record, view)
    elif isinstance(record, Iterable) and not isinstance(record, str | bytes) and view in (None, "gallery"):
        drawing = _GALLERY
    else:
        raise InputError(f"there is no chart of {excerpt(record)}; @chart.register({kind}) gives its kind one")
    function = _imported(drawing) if isinstance(drawing, str) else drawing
    if options.get("window") is None:
        options.pop("window", None)
    else:
        from pipeline.charts.window import read_window

        options["window"] = read_window(options["window"])
    for option in options:
        try:
            inspect.signature(function).bind_partial(record, **{option: None})
        except TypeError:
            raise InputError(f"this chart of a {kind} takes no {option}") from None
    drawn = function(audited(record) if isinstance(record, StageResult) else record, **options)
    if isinstance(drawn, dict):
        from pipeline.charts.wrapping import altair_chart  # loads Altair

        return altair_chart(drawn, is_ours=isinstance(drawing, str))
    return drawn


def _imported(name: str) -> Drawing:
    module, function = name.split(":")
    drawing: Drawing = getattr(import_module(module), function)
    return drawing
