"""Which function draws which kind of record. Ours and users' register here alike."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeAlias, TypeVar

from pipeline.errors import InputError, excerpt

# From a record, and perhaps keyword options, to an Altair chart or a Vega-Lite dictionary.
Drawing: TypeAlias = Callable[..., Any]
AnyDrawing = TypeVar("AnyDrawing", bound=Drawing)

# For each kind its views, the default first. A drawing of ours waits as "module:function" until it is needed.
_VIEWS: dict[type, dict[str, Drawing | str]] = {}


def add_view(kind: type, view: str | None, drawing: Drawing | str) -> None:
    """Add or replace a view of a kind. Without a name it is the default one."""
    views = _VIEWS.setdefault(kind, {})
    views[view or next(iter(views), "default")] = drawing


def views_of(record: object) -> dict[str, Drawing | str]:
    """The views of a record's class, then those that it inherits."""
    views: dict[str, Drawing | str] = {}
    for kind in type(record).__mro__:
        for name, drawing in _VIEWS.get(kind, {}).items():
            views.setdefault(name, drawing)
    return views


def draw(record: object, view: str | None = None, **options: Any) -> Any:
    """What the registered drawing gives."""
    views, kind = views_of(record), type(record).__name__
    if not views:
        raise InputError(f"there is no chart of {excerpt(record)}; @chart.register({kind}) gives its kind one")
    if view is not None and (not isinstance(view, str) or view not in views):
        raise InputError(f"{kind} has no view {excerpt(view)}; it has {', '.join(views)}")
    drawing = views[view or next(iter(views))]
    if isinstance(drawing, str):
        module, name = drawing.split(":")
        drawing = getattr(import_module(module), name)
    assert callable(drawing)
    for option in options:
        try:
            inspect.signature(drawing).bind_partial(record, **{option: None})
        except TypeError:
            raise InputError(f"this chart of a {kind} takes no {option}") from None
    return drawing(record, **options)
