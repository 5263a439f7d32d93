"""`Frame`, the ranges, ticks and size of a chart whose axes zoom and pan.

A frame turns rows into Altair charts that only lack a mark, and then layers the marked charts:

>>> from fractions import Fraction
>>> from pipeline.render.layout import colour_key
>>> frame = Frame((300, 200), x=(0, 1), y=(0, 1))
>>> frame.x_ticks = frame.y_ticks = Ticks([Fraction(k, 3) for k in range(4)])
>>> rows = [{"x": 0, "y": 0, "x2": 1 / 3, "y2": 1, "kind": "up", "tooltip": {"slope": "3"}}]
>>> lines = frame.segments("pieces", rows).mark_rule(strokeWidth=2)
>>> dots = frame.points("dots", [{"x": 1 / 3, "y": 1}]).mark_circle(fill=INK)
>>> frame.chart([lines, dots], "A line", color=colour_key("kind", {"up": "blue"}, "kind")).title.text
'A line'

A row has the floats x and y, and x2 and y2 if it is a segment or a box. Its "tooltip" holds exact values as text.
A mark takes the chart's `color`, which a user can override, unless it sets its own `stroke` or `fill`.
"""

import json
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import altair as alt

from pipeline.render.layout import INK, OWN_COLOUR, FacetChart, LayerChart, data, title
from pipeline.render.style import FONT_SIZE, Datum, unique_name
from pipeline.render.ticks import Ticks
from pipeline.render.window import Point, Range, Size, Window, cut_polygon, cut_row, floats

# Altair validates all channels at each call of `encode`, which is most of the time that a chart takes. So the layers
# start from these charts, and get x and y from the layered chart.
_SEGMENTS = alt.Chart().encode(x2="x2", y2="y2")
_POLYGONS = alt.Chart().encode(detail="polygon:N", order="corner:Q")
_TEXTS = alt.Chart().encode(text="text:N")
_CAPTIONS = alt.Chart().encode(x=alt.value(3), y=alt.value(3))
_POSITIONS = alt.Chart().encode(x="x:Q", y="y:Q").encoding
_TOOLTIP = alt.value(alt.ExprRef("datum.tooltip"))
_APART: Datum = dict.fromkeys(("color", "fill", "stroke", "shape", "size", "strokeDash"), "independent")
_OWN_LEGENDS = alt.Resolve(scale=alt.ScaleResolveMap(**_APART))
_NO_BORDER = alt.ViewBackground(stroke=None)
_NARROW = 250  # up to this width a chart has no room to state its ranges


class Frame:
    """A rectangle of `size` pixels that shows the ranges `x` and `y`, or those of a `window`.

    With a window it keeps only the data that lie inside. The `notes` become the subtitle.
    """

    def __init__(self, size: Size, x: Range, y: Range, window: Window | None = None) -> None:
        (self.width, self.height), self.window = map(round, size), window or Window(None, None)
        self.x, self.y = (floats(chosen) if chosen else own for chosen, own in zip(self.window, (x, y)))
        # The domains of the scales are wider than the ranges if there are margins.
        self.domains = {"x": self.x, "y": self.y}
        self.x_ticks: Ticks | None = None
        self.y_ticks: Ticks | None = None
        self.notes: list[str] = []

    @property
    def is_detail(self) -> bool:
        """Whether there is a window."""
        return any(self.window)

    @property
    def zoom(self) -> str:
        """The name of the selection that is bound to the scales. Equal frames in one figure zoom together."""
        return unique_name("zoom", self.domains, self.width, self.height)

    def magnification(self, axis: str) -> str:
        """A Vega expression for the factor by which the reader has zoomed in."""
        low, high = self.domains[axis]
        return f"(isArray({self.zoom}.{axis}) ? {high - low!r} / span({self.zoom}.{axis}) : 1)"

    def unmoved(self, axis: str, value: str) -> str:
        """A Vega expression for the coordinate that is now drawn where `value` was before any zoom."""
        moved = f"{self.zoom}.{axis}[0] + ({value} - {self.domains[axis][0]!r}) / {self.magnification(axis)}"
        return f"(isArray({self.zoom}.{axis}) ? {moved} : {value})"

    def inside(self, rows: Sequence[Datum], are_boxes: bool = False) -> Sequence[Datum]:
        """The parts of points, segments or boxes that lie in the window."""
        return [part for row in rows if (part := cut_row(row, self.x, self.y, are_boxes))] if self.is_detail else rows

    def points(self, name: str, rows: Sequence[Datum]) -> alt.Chart:
        """A chart of points, for `mark_point` or `mark_circle`. The name becomes its description."""
        return alt.Chart(data(self.inside(rows)), description=name)

    def texts(self, name: str, rows: Sequence[Datum]) -> alt.Chart:
        """A chart of points that have a "text", for `mark_text`."""
        return _TEXTS.properties(data=data(self.inside(rows)), description=name)

    def segments(self, name: str, rows: Sequence[Datum]) -> alt.Chart:
        """A chart of line segments, for `mark_rule`."""
        return _SEGMENTS.properties(data=data(self.inside(rows)), description=name)

    def boxes(self, name: str, rows: Sequence[Datum]) -> alt.Chart:
        """A chart of rectangles, for `mark_rect`."""
        return _SEGMENTS.properties(data=data(self.inside(rows, are_boxes=True)), description=name)

    def polygons(
        self, name: str, shapes: Iterable[tuple[Sequence[Point], Datum]], highlight: str = "false", **style: Any
    ) -> list[alt.Chart]:
        """The layers for polygons, each given by its corners and a row. A window cuts convex ones correctly.

        The `style` is that of `mark_line`. Those for which the Vega expression `highlight` holds get a bold outline.
        """
        rows, targets = [], []
        for number, (whole, row) in enumerate(shapes):
            if corners := cut_polygon(whole, self.x, self.y) if self.is_detail else whole:
                fields = {key: value for key, value in row.items() if key not in ("tooltip", "face")}
                rows += [{"x": x, "y": y, "polygon": number, "corner": k, **fields} for k, (x, y) in enumerate(corners)]
                if "tooltip" in row:
                    targets.append({"x": corners[0][0], "y": corners[0][1], "outline": self._path(corners), **row})
        areas = _POLYGONS.properties(data=data(rows), description=name)
        # A line has tooltips only at its corners, so a clear symbol of the same shape lies over each polygon.
        symbols = alt.Chart(data(targets), description=f"tooltips of {name}").mark_point(
            shape=alt.ExprRef("datum.outline"),
            size=alt.ExprRef(f"4 * pow({self.magnification('x')}, 2)"),
            fill="transparent",
            stroke=alt.ExprRef(f"{highlight} ? ({INK.expr}) : null"),
            strokeWidth=2.5,
            strokeJoin="round",
            opacity=1,
        )
        return [areas.mark_line(interpolate="linear-closed", filled=True, strokeJoin="round", **style), symbols]

    def _path(self, corners: Sequence[Point]) -> str:
        """The SVG path of a polygon, in pixels from its first corner."""
        (x0, y0), (left, right), (bottom, top) = corners[0], self.domains["x"], self.domains["y"]
        across, down = self.width / (right - left), self.height / (bottom - top)
        return f"M{'L'.join(f'{(x - x0) * across:.4g},{(y - y0) * down:.4g}' for x, y in corners)}Z"

    def chart(
        self,
        layers: Iterable[alt.Chart],
        text: str,
        name: str | None = None,
        color: Any = alt.Undefined,
        params: Sequence[alt.Parameter] = (),
        captions: Sequence[str] = (),
        kind: type[LayerChart] = LayerChart,
    ) -> alt.LayerChart:
        """The layers that have rows, on these axes, under the title "`text` of `name`".

        `params` are selections and sliders, and `captions` are Vega expressions for lines under the chart.
        The outer chart holds the encodings that a user may override. The inner one keeps its scales of colour and shape
        from being merged with those of a chart beside it.
        """
        heading = title(text, name, self.notes)
        marks = [self._axes(heading, params), *filter(_has_rows, [*layers, self._captions(captions)])]
        inner = alt.LayerChart(layer=marks[:2], encoding=_POSITIONS, description=heading.text)
        size: Datum = {"width": self.width, "height": self.height, "view": _NO_BORDER}
        outer = kind(layer=[inner], encoding=self._shared(color), title=heading, resolve=_OWN_LEGENDS, **size)
        # The two constructors would copy each layer eight times, in search of parameters that only the axes have.
        outer.layer[0].layer += [mark.copy() for mark in marks[2:]]
        return outer

    def panels(
        self, layers: Iterable[alt.Chart], captions: Sequence[str], heading: alt.TitleParams, columns: int = 3
    ) -> alt.FacetChart:
        """A panel for each caption, on these axes. A row's "panel" is the index of its own, or else it is in all.

        A row's "colour" is that of its mark.
        """
        rows: list[Datum] = []
        marks = []
        for layer in [self._axes(heading, ()), *filter(_has_rows, layers)]:
            for row in json.loads(layer.data.values):
                panels = [row["panel"]] if "panel" in row else range(len(captions))
                rows += [row | {"panel": panel, "layer": layer.description} for panel in panels]
            marks.append(layer.properties(data=alt.Undefined).transform_filter(alt.datum.layer == layer.description))
        size: Datum = {"width": self.width, "height": self.height, "view": _NO_BORDER}
        header = alt.Header(
            title=None,
            labelExpr=f"{json.dumps(list(captions), ensure_ascii=False)}[datum.value]",
            labelFontSize=FONT_SIZE,
            labelLimit=self.width + 10,
            labelPadding=3,
        )
        return FacetChart(
            data(rows),
            alt.LayerChart(layer=marks, encoding=self._shared(OWN_COLOUR), **size),
            alt.Facet("panel:O", header=header),
            columns=columns,
            spacing=14,
            title=heading,
        )

    def _shared(self, color: Any) -> Any:
        """The encodings of all layers. They are made apart, since `encode` on a layered chart copies each layer."""
        x_title, y_title = (ticks.title if ticks else None for ticks in (self.x_ticks, self.y_ticks))
        x = alt.X("x:Q", title=x_title, scale=alt.Scale(domain=list(self.domains["x"])))
        y = alt.Y("y:Q", title=y_title, scale=alt.Scale(domain=list(self.domains["y"])))
        return alt.Chart().encode(x=x, y=y, color=color, tooltip=_TOOLTIP).encoding

    def _axes(self, heading: alt.TitleParams, params: Sequence[alt.Parameter]) -> alt.Chart:
        """An invisible layer with the selections, the ticks and the corners, which outlast a change to x or y."""

        def axis(key: str, ticks: Ticks | None, shown: Range, pixels: float) -> alt.Axis | None:
            share = (shown[1] - shown[0]) / (self.domains[key][1] - self.domains[key][0])
            window = self.window[key == "y"]
            return ticks.axis(shown, pixels * share, key == "x", window, self.magnification(key)) if ticks else None

        corners = [{"x": x, "y": y} for x, y in zip(self.domains["x"], self.domains["y"])]
        # Altair numbers the named layers of charts that it combines, and would lose track of a name without a number.
        name = unique_name("axes", heading.text, self.notes, self.zoom, [param.name for param in params]) + "_0"
        tight = alt.Scale(nice=False, zero=False)
        return (
            alt.Chart(data(corners), name=name, description="axes")
            .mark_point(size=0, aria=False)
            .encode(
                x=alt.X("x:Q", scale=tight, axis=axis("x", self.x_ticks, self.x, self.width)),
                y=alt.Y("y:Q", scale=tight, axis=axis("y", self.y_ticks, self.y, self.height)),
            )
            .add_params(_zoom_selection(self.zoom), *params)
        )

    def _captions(self, captions: Sequence[str]) -> alt.Chart:
        """The visible ranges in a corner, once the reader has zoomed; and the captions, under the chart."""
        ends = ", ".join(
            f"'{key} {sign} ' + format({self.unmoved(key, repr(end))}, '.7~g')"
            for key, shown in (("x", self.x), ("y", self.y))
            for sign, end in zip("≥≤", shown)
        )
        lines = ", ".join(f"({caption}) || ' '" for caption in captions)
        rows = [{"below": False}] * (self.width > _NARROW) + [{"below": True}] * bool(captions)
        return _CAPTIONS.properties(data=data(rows), description="captions").mark_text(
            text=alt.ExprRef(f"datum.below ? [{lines}] : isArray({self.zoom}.x) ? [{ends}] : ''"),
            dy=alt.ExprRef(f"datum.below ? {self.height + 32} : 0"),
            align="left",
            baseline="top",
            fill=INK,
            fontSize=FONT_SIZE,
            limit=self.width + 180,
            clip=False,
        )


def _has_rows(layer: alt.Chart) -> bool:
    return bool(layer.data.values != "[]")


# Altair warns when two charts of a figure have equal selections, unless these are the same object.
@lru_cache(1024)
def _zoom_selection(name: str) -> alt.Parameter:
    return alt.selection_interval(name, bind="scales", encodings=["x", "y"])


@lru_cache(1024)
def click_selection(name: str, field: str, **options: Any) -> alt.Parameter:
    """A selection of one value of a field, by a click on any mark that has it."""
    return alt.selection_point(name, fields=[field], on="click", toggle=False, **options)


def selected(name: str, field: str) -> str:
    """A Vega expression for the value that a `click_selection` holds. It is undefined if there is none."""
    return f"({name}.{field} || [])[0]"
