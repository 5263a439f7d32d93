"""What all charts share: colours, exact labels, axes and layers."""

import json
import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import altair as alt

from pipeline.exact import Number, brief
from pipeline.exact.spelling import pretty
from pipeline.records.base import Interval

Chart: TypeAlias = Any
Row: TypeAlias = dict[str, Any]

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, YELLOW = PALETTE = (
    *("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#C9B800"),
)
INK, GREY, SHADOW = "#1A1A1A", "#8C8C8C", "#D4D4D4"
# Stops along viridis, for more colours than the palette has.
_RAMP = ((68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (216, 200, 20))
FONT_SIZE = 11
# The default font has no π̃, ∈ or ⁺, and the renderer would set the whole line in a serif face.
WIDE_FONT = "DejaVu Sans, Verdana, sans-serif"
_COMMON_GLYPHS = re.compile("[ -ÿΔπε−≈√…]*")
_LONGEST_LABEL = 14
_LARGEST = 1e150


def colours(count: int) -> list[str]:
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    places = [divmod(k * (len(_RAMP) - 1) / (count - 1) * 0.9999, 1) for k in range(count)]
    mixed = ([round(a + (b - a) * t) for a, b in zip(_RAMP[int(i)], _RAMP[int(i) + 1])] for i, t in places)
    return ["#{:02X}{:02X}{:02X}".format(*rgb) for rgb in mixed]


def real(x: Number | int) -> float:
    """A coordinate. Exact values go in labels and tooltips."""
    try:
        return max(-_LARGEST, min(float(x), _LARGEST))
    except OverflowError:
        return _LARGEST if x > 0 else -_LARGEST


def exact(x: object) -> str:
    """A number for a tooltip."""
    return pretty(brief(x, 160))


def label(x: Number | int, most: int = _LONGEST_LABEL) -> str:
    """A number for an axis or a legend: exact if that is short."""
    text = pretty(x).replace(" ", "")
    return text if len(text) <= most else pretty(f"≈{real(x):.4g}")


def interval_text(interval: Interval, brackets: str = "()") -> str:
    a, b = interval
    return f"{{{exact(a)}}}" if a == b else f"{brackets[0]}{exact(a)}, {exact(b)}{brackets[1]}"


def plain(text: str, most: int = 70) -> str:
    """A user's text for a title. Altair puts specifications into <script> unescaped, so a tag is broken invisibly."""
    text = "".join(c if c.isprintable() else " " for c in text)
    return re.sub(r"<(?=[/!\w])", "<\u200b", text if len(text) <= most else text[: most - 1] + "…")


def title(text: str, name: str | None = None, notes: Iterable[str] = ()) -> Any:
    heading = f"{text} of {plain(name, 56)}" if text and name else text or plain(name or "π")
    subtitle = [note for note in notes if note]
    options: Row = {"subtitle": subtitle, "subtitleColor": "#555555"} if subtitle else {}
    if not _COMMON_GLYPHS.fullmatch("".join([heading, *subtitle])):
        options |= {"font": WIDE_FONT, "subtitleFont": WIDE_FONT, "fontSize": 12, "subtitleFontSize": 11}
    return alt.Title(heading, anchor="start", offset=8, **options)


def ticks(
    points: Iterable[Number], pixels_per_unit: float, horizontal: bool, first: Sequence[Number] = ()
) -> list[Number]:
    """As many of the points as can be labelled without overlap: those of `first`, then the simplest."""

    def awkwardness(x: Number) -> tuple[int, int]:
        return (0, x.denominator) if isinstance(x, Fraction) and x.denominator < 10**6 else (1, len(str(label(x))))

    candidates = sorted(points, key=awkwardness)[:2000]
    pixels_per_unit /= 1 if len(candidates) < 60 else 1.3 if horizontal else 2.5  # a crowd of labels needs more air
    taken: list[tuple[float, float, Number]] = []
    for x in [*first, *candidates]:
        centre, half = (
            real(x) * pixels_per_unit,
            (0.33 * FONT_SIZE * len(label(x)) + 3 if horizontal else 0.62 * FONT_SIZE),
        )
        i = bisect_left(taken, centre, key=lambda tick: tick[0])
        if all(abs(centre - other) >= half + width for other, width, _ in taken[max(i - 1, 0) : i + 1]):
            taken.insert(i, (centre, half, x))
    return [x for _, _, x in taken]


def exact_axis(values: Sequence[Number], **options: Any) -> Any:
    floats, labels = (json.dumps(list(map(real, values))), json.dumps(list(map(label, values)), ensure_ascii=False))
    defaults: Row = {
        "title": None,
        "grid": False,
        "labelFontSize": FONT_SIZE,
        "labelOverlap": False,
        "labelFlush": False,
    }
    return alt.Axis(
        values=json.loads(floats), labelExpr=f"{labels}[indexof({floats}, datum.value)]", **defaults | options
    )


def table(rows: Sequence[Row], name: str) -> Chart:
    """A chart of some rows, named for what they show. As one string they skip Altair's slow validation."""
    data = alt.InlineData(values=json.dumps(rows, ensure_ascii=False), format={"type": "json"})
    return alt.Chart(data, description=name)


def tooltips(rows: Sequence[Row]) -> list[Any]:
    """The columns whose names begin with a space are for reading, in their order."""
    return [alt.Tooltip(f"{key}:N", title=key.strip()) for key in (rows[0] if rows else ()) if key.startswith(" ")]


class Canvas:
    """Layers on one pair of axes. Each method adds a layer, unless it has no rows."""

    def __init__(self, width: float, height: float, x: tuple[float, float], y: tuple[float, float]) -> None:
        self.width, self.height, self.x, self.y = round(width), round(height), x, y
        self.x_axis: Any = None
        self.y_axis: Any = None
        self.layers: list[Chart] = []
        self.notes: list[str] = []

    def add(self, name: str, rows: Sequence[Row], mark: str, style: Row | None = None, **channels: Any) -> None:
        if not rows:
            return
        x = alt.X("x:Q", scale=alt.Scale(domain=list(self.x), nice=False, zero=False), axis=self.x_axis)
        y = alt.Y("y:Q", scale=alt.Scale(domain=list(self.y), nice=False, zero=False), axis=self.y_axis)
        channels |= {key: f"{key}:Q" for key in ("x2", "y2") if key in rows[0]}
        channels |= {"tooltip": tips} if (tips := tooltips(rows)) else {}
        marked = getattr(table(rows, name), f"mark_{mark}")(aria=False, **style or {})
        self.layers.append(marked.encode(x=x, y=y, **channels))

    def polygons(
        self, name: str, outlines: Iterable[tuple[Sequence[tuple[float, float]], Row]], style: Row, **channels: Any
    ) -> None:
        rows, targets = [], []
        for number, (corners, details) in enumerate(outlines):
            keys = {key: value for key, value in details.items() if not key.startswith(" ")}
            rows += [{"x": x, "y": y, "polygon": number, "corner": k, **keys} for k, (x, y) in enumerate(corners)]
            targets.append({"x": corners[0][0], "y": corners[0][1], "outline": self._path(corners), **details})
        style = {"interpolate": "linear-closed", "strokeJoin": "round", **style}
        self.add(name, rows, "line", style, detail="polygon:N", order="corner:Q", **channels)
        # A line has tooltips only at its corners, so a clear symbol of the same outline lies over each polygon.
        clear = {"size": 4, "fill": "transparent", "stroke": None}
        self.add(f"tooltips of {name}", targets, "point", clear, shape=alt.Shape("outline:N", scale=None))

    def _path(self, corners: Sequence[tuple[float, float]]) -> str:
        """In pixels, from the first corner."""
        (x0, y0), right, down = corners[0], self.width / (self.x[1] - self.x[0]), self.height / (self.y[0] - self.y[1])
        return f"M{'L'.join(f'{(x - x0) * right:.1f},{(y - y0) * down:.1f}' for x, y in corners)}Z"

    def chart(self, text: str, name: str | None = None) -> Chart:
        layered = alt.layer(*self.layers, width=self.width, height=self.height, view=alt.ViewBackground(stroke=None))
        own: Row = dict.fromkeys(("color", "fill", "shape", "size", "strokeDash", "opacity"), "independent")
        return layered.properties(title=title(text, name, self.notes)).resolve_scale(**own)


def keyed(
    channel: Any, field: str, keys: Sequence[str], values: Sequence[Any], legend: str | None = None, **options: Any
) -> Any:
    """A channel that maps each key to its value. It has a legend if that has a title, even an empty one."""
    shown = None if legend is None else alt.Legend(title=legend or None, labelLimit=260, symbolOpacity=1, **options)
    return channel(f"{field}:N", scale=alt.Scale(domain=list(keys), range=list(values)), legend=shown)


def thinned(items: Sequence[Any], most: int, what: str, notes: list[str]) -> Sequence[Any]:
    """Evenly spaced items, if there are too many; the notes then say so."""
    if len(items) <= most:
        return items
    kept = items[:: -(-len(items) // most)]
    notes.append(f"Thinned: {len(kept):,} of {len(items):,} {what} are drawn.")
    return kept
