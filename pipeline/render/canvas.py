"""`Canvas`, which collects the layers of a chart on one pair of axes that zoom and pan.

A canvas with a window keeps only the data that lie in that window.
"""

import json
from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, Self

from pipeline.render.axes import Axis
from pipeline.render.style import FONT, FONT_SIZE, INK, Datum, Spec, data, given, title, tooltips, unique_name, when
from pipeline.render.window import Point, Range, Window, cut_polygon, cut_row, floats

_LEGENDS = ("color", "fill", "shape", "size", "strokeDash", "strokeWidth", "opacity")
_PANEL = 250  # up to this width a chart has no room to state its ranges
_TEXT = {"type": "text", "font": FONT, "fontSize": FONT_SIZE, "align": "left", "baseline": "top", "aria": False}


class Canvas:
    """A chart under construction, `width` by `height` pixels, on the ranges `x` and `y` or those of a `window`.

    A row holds the floats x and y, and x2 and y2 for a segment or a rectangle. Its keys that begin with a space
    make its tooltip. A row with the key "pin" lies in a margin: no window cuts it, and it stays in its place
    along the axes that the pin names, however one zooms.
    """

    def __init__(self, width: float, height: float, x: Range, y: Range, window: Window | None = None) -> None:
        self.width, self.height, self.window = round(width), round(height), window or Window(None, None)
        # The ranges of the content, and those of the scales. They differ if there are margins.
        self.x, self.y = (floats(chosen) if chosen else own for chosen, own in zip(self.window, (x, y)))
        self.domains = {"x": self.x, "y": self.y}
        self.x_axis: Axis | None = None
        self.y_axis: Axis | None = None
        self.notes: list[str] = []
        self.layers: list[Spec] = []
        self.margins: list[Spec] = []
        self.selections: list[Spec] = []
        self.sliders: list[Spec] = []
        self._captions: list[str] = []

    @property
    def is_detail(self) -> bool:
        return any(self.window)

    def fresh(self) -> Self:
        """A copy with the same layers so far, to go on with separately. It has no notes."""
        twin = copy(self)
        twin.layers, twin.margins = (json.loads(json.dumps(layers)) for layers in (self.layers, self.margins))
        twin.notes = []
        return twin

    def add(
        self,
        name: str,
        rows: Sequence[Datum],
        mark: str,
        style: Datum | None = None,
        transform: Sequence[Spec] = (),
        **channels: Any,
    ) -> None:
        """Add a layer of marks, named for what it shows, unless it has no rows."""
        if rows and self.is_detail and "pin" not in rows[0] and mark != "line":
            rows = [part for row in rows if (part := cut_row(row, self.x, self.y, mark == "rect"))]
        if not rows:
            return
        encoding: Spec = {key: {"field": key, "type": "quantitative"} for key in "xy"}
        encoding |= {key: {"field": key} for key in ("x2", "y2") if key in rows[0]}
        encoding |= {"tooltip": tips} if (tips := tooltips(rows)) else {}
        layer: Spec = {
            "description": name,
            "data": data(rows),
            "mark": {"type": mark, "aria": False, **({"font": FONT} if mark == "text" else {}), **(style or {})},
            "encoding": encoding | channels,
            **({"transform": list(transform)} if transform else {}),
        }
        (self.margins if "pin" in rows[0] else self.layers).append(layer)

    def polygons(
        self,
        name: str,
        outlines: Iterable[tuple[Sequence[Point], Datum]],
        style: Datum,
        transform: Sequence[Spec] = (),
        picked: str | None = None,
        **channels: Any,
    ) -> None:
        """Add a layer of polygons, each given by its corners and a row of details. A window cuts convex ones.

        Those that pass the test `picked` get a bold outline.
        """
        rows, targets = [], []
        for number, (corners, details) in enumerate(outlines):
            if corners := cut_polygon(corners, self.x, self.y) if self.is_detail else corners:
                keys = {key: value for key, value in details.items() if not key.startswith((" ", "_"))}
                rows += [{"x": x, "y": y, "polygon": number, "corner": k, **keys} for k, (x, y) in enumerate(corners)]
                targets.append({"x": corners[0][0], "y": corners[0][1], "outline": self._path(corners), **details})
        style = {"interpolate": "linear-closed", "strokeJoin": "round", **style}
        order = {
            "detail": {"field": "polygon", "type": "nominal"},
            "order": {"field": "corner", "type": "quantitative"},
        }
        self.add(name, rows, "line", style, transform, **order, **channels)
        # A line has tooltips only at its corners, so a clear symbol of the same outline lies over each polygon.
        if targets and tooltips(targets):
            clear = {"fill": "transparent", "stroke": None, "strokeWidth": 2.5, "strokeJoin": "round", "opacity": 1}
            bold = {"stroke": when(picked, INK, None)} if picked else {}
            self.add(f"tooltips of {name}", targets, "point", clear, transform, shape=given("outline"), **bold)

    def _path(self, corners: Sequence[Point]) -> str:
        """In pixels, from the first corner."""
        (x0, y0), (left, right), (bottom, top) = corners[0], self.domains["x"], self.domains["y"]
        across, down = self.width / (right - left), self.height / (bottom - top)
        return f"M{'L'.join(f'{(x - x0) * across:.4g},{(y - y0) * down:.4g}' for x, y in corners)}Z"

    def pick(self, name: str, field: str, legend_of: str | None = None) -> str:
        """Let a click on a mark, or on the legend of a named layer, choose a value of a field.

        The result is an expression for the chosen value.
        """
        selection = point_selection(name, field)
        if owners := [layer for layer in self.layers + self.margins if layer["description"] == legend_of]:
            owners[0]["params"] = [selection | {"bind": "legend"}]
        else:
            self.selections.append(selection)
        return picked(name, field)

    def caption(self, expression: str) -> None:
        """A line under the chart, whose text follows the reader's choices."""
        self._captions.append(expression)

    def chart(self, text: str, name: str | None = None) -> Spec:
        heading = title(text, name, self.notes)
        content = [layer["data"]["values"] for layer in self.layers + self.margins]
        zoom = _Zoom(unique_name("zoom", heading, content, self.domains), self.domains)
        for layer in self.layers:
            if layer["description"].startswith("tooltips of"):
                layer["mark"]["size"] = {"expr": f"4 * pow({zoom.factor('x')}, 2)"}
        layers = [*self.layers, *self._pinned_layers(zoom)]
        controls = self._controls(zoom)
        positioned = [*layers, controls[0]]
        for key, axis in (("x", self.x_axis), ("y", self.y_axis)):
            for layer in positioned:
                layer["encoding"][key] |= {} if axis else {"axis": None}
            first = positioned[0]["encoding"][key]
            first["scale"] = {"domain": list(self.domains[key]), "nice": False, "zero": False}
            if axis:
                shown, window = (self.x, self.window.x) if key == "x" else (self.y, self.window.y)
                pixels = (self.width if key == "x" else self.height) * _length(shown) / _length(self.domains[key])
                first["axis"] = axis.specification(shown, pixels, key == "x", window, zoom.factor(key))
        return {
            # Altair would lift the selections of a plain layer to the top, and rename them at each composition.
            "layer": [*({"layer": [layer]} if "params" in layer else layer for layer in layers), {"layer": controls}],
            "width": self.width,
            "height": self.height,
            "title": heading,
            "view": {"stroke": None, "fill": "transparent"},
            "resolve": {"scale": dict.fromkeys(_LEGENDS, "independent")},
            **({"params": self.sliders} if self.sliders else {}),
        }

    def _pinned_layers(self, zoom: "_Zoom") -> list[Spec]:
        """The margins on the left and the top, over blank strips that hide what a zoom moves under them."""
        if not self.margins:
            return []
        (left, right), (bottom, top) = self.domains["x"], self.domains["y"]
        side, head = {"x": left, "x2": self.x[0]}, {"y": self.y[1], "y2": top}
        content, self.margins, zoomed = self.margins, [], [{"filter": zoom.has_begun}]
        strips = [side | {"y": bottom, "y2": top, "pin": "xy"}, head | {"x": left, "x2": right, "pin": "xy"}]
        self.add("blank margins", strips, "rect", {"fill": "white"}, zoomed)
        self.margins += content
        self.add("blank corner", [side | head | {"pin": "xy"}], "rect", {"fill": "white"}, zoomed)
        for layer in self.margins:
            for key in ("x", "y", "x2", "y2"):
                if key in layer["encoding"]:
                    place = f"indexof(datum.pin, '{key[0]}') < 0 ? datum.{key} : {zoom.pinned(key[0], f'datum.{key}')}"
                    layer.setdefault("transform", []).append({"calculate": place, "as": key.upper()})
                    layer["encoding"][key]["field"] = key.upper()
        return self.margins

    def _controls(self, zoom: "_Zoom") -> list[Spec]:
        """A layer of no marks that holds the selections; the visible ranges, once they change; and the captions."""
        scales = {"name": zoom.name, "select": {"type": "interval", "encodings": ["x", "y"]}, "bind": "scales"}
        holder = {
            "description": "controls",
            "data": data([]),
            "mark": {"type": "point", "aria": False},
            "encoding": {key: {"field": key, "type": "quantitative"} for key in "xy"},
            "params": [scales, *self.selections],
        }
        ends = [
            f"'{key} {word} ' + format({zoom.pinned(key, repr(end))}, '.7~g')"
            for key, shown in (("x", self.x), ("y", self.y))
            for word, end in zip("≥≤", shown)
        ]
        corner = {"x": 3, "y": 3, "color": "#555555", "fontSize": FONT_SIZE - 1}
        texts = [corner | {"text": {"expr": f"{zoom.has_begun} ? [{', '.join(ends)}] : ''"}}] * (self.width > _PANEL)
        if self._captions:
            lines = ", ".join(f"({expression}) || ' '" for expression in self._captions)
            below = {"x": 0, "y": "height", "dy": 26, "clip": False, "limit": self.width + 180, "lineHeight": 14}
            texts.append(below | {"text": {"expr": f"[{lines}]"}})
        return [holder, *({"data": data([{}]), "mark": _TEXT | text} for text in texts)]


class _Zoom:
    """Expressions for the state of the selection that is bound to the scales."""

    def __init__(self, name: str, domains: dict[str, Range]) -> None:
        self.name, self.domains, self.has_begun = name, domains, f"isArray({name}.x)"

    def factor(self, key: str) -> str:
        return f"({self.has_begun} ? {_length(self.domains[key])!r} / span({self.name}.{key}) : 1)"

    def pinned(self, key: str, value: str) -> str:
        """The coordinate that is now drawn where the value was at first."""
        moved = f"{self.name}.{key}[0] + ({value} - {self.domains[key][0]!r}) / {self.factor(key)}"
        return f"({self.has_begun} ? {moved} : {value})"


def point_selection(name: str, field: str) -> Spec:
    return {"name": name, "select": {"type": "point", "fields": [field], "on": "click", "toggle": False}}


def picked(name: str, field: str) -> str:
    """An expression for the value that a point selection holds; it is undefined if there is none."""
    return f"({name}.{field} || [])[0]"


def _length(shown: Range) -> float:
    return shown[1] - shown[0]
