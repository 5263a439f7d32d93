"""The gallery, a chart that draws many functions side by side in small panels."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice

import altair as alt

from pipeline.core.kinds import load, own_stages
from pipeline.core.record import counted
from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.chart import dot_rows, dots, graph_frame, piece_rows, value_range
from pipeline.functions.model import Subject, graph_of, require_subject
from pipeline.functions.periodic import DiscreteFunction
from pipeline.render.layout import title
from pipeline.render.style import Datum, plain
from pipeline.render.window import Size, Window

MOST_PANELS = 240
_MOST_IN_A_PANEL = 1_000


def _captioned(functions: object) -> list[tuple[str, Subject]]:
    """The functions with their captions. The source may be endless, so at most `MOST_PANELS` + 1 are read."""
    if not isinstance(functions, Iterable) or isinstance(functions, str):
        raise InputError(f"a gallery takes several functions, as a list or an iterator, not {excerpt(functions)}")
    items = functions.items() if isinstance(functions, Mapping) else ((None, item) for item in functions)
    found, verdict = [], load("pipeline:Verdict")
    for number, (key, item) in enumerate(islice(items, MOST_PANELS + 1), 1):
        with blaming(f"item {number} of the gallery"):
            if "build_complex" in own_stages(getattr(item, "function", item)):
                raise InputError(f"a gallery draws functions of one row; chart draws {excerpt(item)} by itself")
            function = require_subject(item.function if isinstance(item, verdict) else item)
        status = f" ({item.status.replace('_', ' ')})" if isinstance(item, verdict) else ""
        found.append((plain(str(function.name or number if key is None else key), 60) + status, function))
    return found


def gallery_chart(
    functions: object,
    window: Window | None = None,
    columns: int | None = None,
    heading: str | None = None,
    size: Size | None = None,
) -> alt.FacetChart:
    """A panel for each function or verdict, all on the same axes."""
    if columns is not None and (type(columns) is not int or columns < 1):
        raise InputError(f"the number of columns must be a positive integer, not {excerpt(columns)}")
    shown = _captioned(functions)
    notes = [f"Thinned: the first {MOST_PANELS} functions are drawn."] * (len(shown) > MOST_PANELS)
    shown = shown[:MOST_PANELS]
    linear, is_small = [graph_of(function) for _, function in shown], len(shown) > 24
    values = value_range(linear, 0, 1, within=window.x if window else None)
    sides = {function.f for _, function in shown}
    pixels = size or ((120, 60) if is_small else (200, 90))
    frame = graph_frame([Fraction(1, 2)], values, sides.pop() if len(sides) == 1 else None, window, pixels)
    frame.notes += notes
    lines: list[Datum] = []
    points: list[Datum] = []
    for panel, ((_, function), h) in enumerate(zip(shown, linear)):
        rows = piece_rows(frame, h, _MOST_IN_A_PANEL)
        width = 1 if isinstance(function, DiscreteFunction) or len(rows) > 60 else 1.8
        lines += [row | {"panel": panel, "width": width} for row in rows]
        points += [row | {"panel": panel} for row in dot_rows(frame, function, _MOST_IN_A_PANEL)]
    layers = [
        frame.segments("pieces", lines).mark_rule(strokeCap="round", strokeWidth=alt.ExprRef("datum.width")),
        dots(frame, points, 9 if is_small else 16),
    ]
    whole = title(plain(heading) if heading else counted(len(shown), "function"), None, frame.notes[:4])
    columns = columns or (6 if is_small else 4 if len(shown) > 9 else 3)
    return frame.panels(layers, [caption for caption, _ in shown], whole, columns)
