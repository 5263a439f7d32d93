"""The gallery, a chart that draws many functions side by side in small panels."""

import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice

from pipeline.core.kinds import load
from pipeline.core.record import counted
from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.chart import dot_rows, graph_canvas, pieces, read_size, segments, slope_colours, value_range
from pipeline.functions.model import Subject, graph_of, require_subject
from pipeline.functions.periodic import DiscreteFunction
from pipeline.render.style import FONT, FONT_SIZE, INK, Datum, Spec, data, given, plain, thinned, title, when
from pipeline.render.window import Window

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
            function = require_subject(item.function if isinstance(item, verdict) else item)
        status = f" ({item.status.replace('_', ' ')})" if isinstance(item, verdict) else ""
        found.append((plain(str(function.name or number if key is None else key), 60) + status, function))
    return found


def gallery_chart(
    functions: object,
    window: Window | None = None,
    columns: int | None = None,
    heading: str | None = None,
    size: object = None,
) -> Spec:
    """A panel for each function or verdict, all on the same axes."""
    if columns is not None and (type(columns) is not int or columns < 1):
        raise InputError(f"the number of columns must be a positive integer, not {excerpt(columns)}")
    shown = _captioned(functions)
    notes = [f"Thinned: the first {MOST_PANELS} functions are drawn."] * (len(shown) > MOST_PANELS)
    shown = shown[:MOST_PANELS]
    linear, is_small = [graph_of(function) for _, function in shown], len(shown) > 24
    values = value_range(linear, 0, 1, within=window.x if window else None)
    sides = {function.f for _, function in shown}
    pixels = read_size(size) if size is not None else (120, 60) if is_small else (200, 90)
    canvas = graph_canvas([Fraction(1, 2)], values, sides.pop() if len(sides) == 1 else None, window, pixels)
    rows: list[Datum] = []
    dots: list[Datum] = []
    for panel, ((caption, function), h) in enumerate(zip(shown, linear)):
        palette, slope_after = slope_colours(h), dict(zip(h.breakpoints, h.slopes))
        own = {"panel": panel, " function": caption}
        intervals = thinned(list(filter(canvas.sees, pieces(h))), _MOST_IN_A_PANEL, "pieces of a function", notes)
        thin = {"thin": isinstance(function, DiscreteFunction) or len(intervals) > 60}
        for row, (a, _) in zip(segments(h, intervals), intervals):
            rows.append(own | row | thin | {"colour": palette[slope_after[a]]})
        dots += [own | row for row in dot_rows(function, canvas.sees, _MOST_IN_A_PANEL, notes)]
    line: Spec = {"color": given("colour"), "strokeWidth": when("datum.thin", 1, 1.8)}
    canvas.add("pieces", rows, "rule", {"strokeCap": "round"}, **line)
    style = {"size": 7 if is_small else 14, "stroke": INK, "strokeWidth": 0.6, "opacity": 1}
    canvas.add("dots", dots, "point", style, fill=when("datum.dot == 'value'", INK, "white"))
    whole = title(plain(heading) if heading else counted(len(shown), "function"), None, notes)
    captions = [caption for caption, _ in shown]
    return _faceted(canvas.chart(""), captions, columns or (6 if is_small else 4 if len(shown) > 9 else 3), whole)


def _faceted(panel: Spec, captions: list[str], columns: int, heading: Spec) -> Spec:
    """Repeat the chart for each "panel" of its rows. Vega-Lite draws facets much faster than separate charts."""
    *layers, controls = panel["layer"]
    rows: list[Datum] = [{"panel": k} for k in range(len(captions))]  # so that an empty panel keeps its place
    for number, layer in enumerate(layers):
        rows += [row | {"layer": number} for row in json.loads(layer.pop("data")["values"])]
        layer["transform"] = [{"filter": f"datum.layer === {number}"}]
    holder = {key: value for key, value in controls["layer"][0].items() if key != "data"}
    holder["transform"] = [{"filter": "false"}]
    header = {
        "title": None,
        "labelExpr": f"{json.dumps(captions, ensure_ascii=False)}[datum.value]",
        "labelFont": FONT,
        "labelFontSize": FONT_SIZE - 1,
        "labelLimit": panel["width"] + 10,
        "labelPadding": 3,
    }
    return {
        "description": "gallery",
        "data": data(rows),
        "facet": {"field": "panel", "type": "ordinal", "header": header},
        "spec": {"layer": [*layers, holder], **{key: panel[key] for key in ("width", "height", "view")}},
        "columns": columns,
        "spacing": 12,
        "title": heading,
    }
