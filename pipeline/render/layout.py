"""The Altair objects that all charts share: data, titles, colour keys, and the arrangement of charts as panels.

Marks name no font, and take black and white from the background, so that Altair's themes apply.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import altair as alt

from pipeline.render.output import require_renderer
from pipeline.render.style import FONT, FONT_SIZE, Datum, plain
from pipeline.render.window import Size

type AnyChart = alt.Chart | alt.LayerChart | alt.FacetChart | alt.ConcatChart | alt.HConcatChart | alt.VConcatChart

INK = alt.ExprRef("luminance(background) < 0.3 ? '#F2F2F2' : '#1A1A1A'")
PAPER = alt.ExprRef("background || 'white'")
# The encoding that gives each mark the "colour" of its row.
OWN_COLOUR = alt.Color("colour:N", scale=None)
# Each chart of an arrangement keeps its own colours and their legend.
OWN_LEGENDS = alt.Resolve(scale=alt.ScaleResolveMap(color="independent", fill="independent"))
# The options of a legend whose symbols are strokes.
STROKES: Datum = {"symbolType": "stroke", "symbolStrokeWidth": 3, "symbolOpacity": 1, "labelLimit": 400}
_JSON = alt.JsonDataFormat(type="json")


def data(rows: Sequence[Datum]) -> alt.InlineData:
    """Rows as JSON text. Altair would copy and validate a list row by row, each time that a chart is changed."""
    return alt.InlineData(values=json.dumps(rows, ensure_ascii=False), format=_JSON)


def title(text: str, name: str | None = None, notes: Iterable[str] = ()) -> alt.TitleParams:
    """The title "`text` of `name`", with a line beneath it for each note."""
    heading = f"{text} of {plain(name, 56)}" if text and name else text or plain(name or "π")
    subtitle = list(dict.fromkeys(filter(None, notes))) or alt.Undefined
    return alt.Title(heading, subtitle=subtitle, subtitleFontSize=FONT_SIZE, anchor="start", offset=8)


def retitled(old: Any, change: Callable[[list[str]], list[str]]) -> alt.TitleParams:
    """The title of any chart, with its lines changed. It may have had none."""
    fields: Datum = (
        old.to_dict() if isinstance(old, alt.TitleParams) else old if isinstance(old, dict) else {"text": old}
    )
    text = fields.get("text")
    lines = change([text] if isinstance(text, str) else text if isinstance(text, list) else [])
    changed: Datum = {"anchor": "start"} | fields | {"text": lines if len(lines) > 1 else lines[0]}
    return alt.TitleParams(**changed)


def scale(values: Mapping[str, Any]) -> alt.Scale:
    """The scale that maps each key to its value."""
    return alt.Scale(domain=list(values), range=list(values.values()))


def colour_key(field: str, colours: Mapping[str, Any], heading: str | None = None, **legend: Any) -> alt.Color:
    """The colour for each value of a field. It has a legend, with strokes for symbols, if there is a heading."""
    shown = alt.Legend(title=heading or None, **STROKES | legend) if heading is not None and colours else None
    return alt.Color(f"{field}:N", scale=scale(colours), legend=shown)


class _Output(alt.TopLevelMixin):
    """What the classes below add to Altair's. `|` and `&` keep it."""

    def to_dict(self, *args: Any, **options: Any) -> dict[str, Any]:
        """The specification, with our font unless a theme or `configure` names one.

        The chart cannot hold that itself, since Altair does not compose charts that have a configuration.
        """
        specification = super().to_dict(*args, **options)
        if "$schema" in specification:  # it is not a part of another chart
            specification["config"] = {"font": FONT} | specification.get("config", {})
        return specification

    def save(self, fp: Any, format: Any = None, *args: Any, **options: Any) -> None:
        """Altair's `save`, with an error where a renderer that cannot start would abort the process."""
        if (format or Path(str(fp)).suffix[1:]) in ("svg", "png", "pdf"):
            require_renderer()
        super().save(fp, format, *args, **options)

    def __or__(self, other: Any) -> Any:
        return HConcatChart(hconcat=[self, other])

    def __and__(self, other: Any) -> Any:
        return VConcatChart(vconcat=[self, other])


class Chart(alt.Chart, _Output):
    """Altair's chart of one mark."""


class FacetChart(alt.FacetChart, _Output):
    """Altair's chart with a panel for each value of a field."""


class HConcatChart(alt.HConcatChart, _Output):
    """Altair's row of charts."""


class VConcatChart(alt.VConcatChart, _Output):
    """Altair's column of charts."""


class ConcatChart(alt.ConcatChart, _Output):
    """Altair's grid of charts."""


class LayerChart(alt.LayerChart, _Output):
    """Altair's layered chart. A layer that is added with `+` shares its axes, but not its colours or tooltips."""

    def __add__(self, other: Any) -> Self:
        result = self.copy(deep=["encoding", "layer"])
        if isinstance(shared := result.encoding, alt.FacetedEncoding):
            own = {key: shared[key] for key in ("color", "tooltip") if shared[key] is not alt.Undefined}
            if own:
                result.layer = [alt.layer(*result.layer).encode(**own)]
                shared.color = shared.tooltip = alt.Undefined
        return _with_one_view_each(alt.LayerChart.__iadd__(result, other))

    __iadd__ = __add__


def _with_one_view_each[Layered: alt.LayerChart](chart: Layered) -> Layered:
    """Equal frames have equal selections. Vega refuses one that two layers on the same axes both declare."""
    for param in chart.params if isinstance(chart.params, list) else []:
        if isinstance(views := getattr(param, "views", None), list):
            param.views = views[:1]
    names, waiting = set(), list(chart.layer)
    for layer in waiting:
        waiting += layer.layer if isinstance(layer, alt.LayerChart) else []
        layer.name = alt.Undefined if layer.name in names else layer.name
        names.add(layer.name)
    return chart


def stacked(*charts: AnyChart, **properties: Any) -> alt.VConcatChart:
    """Charts one above the other, each with its own legends."""
    return VConcatChart(vconcat=charts, spacing=24, resolve=OWN_LEGENDS, **properties)


def message(text: str, heading: alt.TitleParams, size: Size | None = None) -> alt.Chart:
    """A sentence in place of a chart that would be empty."""
    width, height = size or (400, 40)
    chart = Chart(data([{"text": text}]), description="message", title=heading, width=width, height=height)
    return chart.mark_text(fontSize=12, fill=INK).encode(text="text:N").properties(view=alt.ViewBackground(stroke=None))
