"""What all charts share: colours, the font, exact labels, and small parts of a Vega-Lite specification.

The functions that arrange several charts as panels of one are here too.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from pipeline.core.record import Interval
from pipeline.exact import Number, brief
from pipeline.exact.printing import pretty

Spec: TypeAlias = dict[str, Any]
Datum: TypeAlias = dict[str, Any]
Row: TypeAlias = dict[str, Any]
Item = TypeVar("Item")

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, YELLOW = PALETTE = (
    *("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#C9B800"),
)
DARK_GREEN = "#00694D"
INK, GREY, SHADOW, HIGHLIGHT, MAGENTA = "#1A1A1A", "#8C8C8C", "#D4D4D4", "#F0E442", "#A8327D"
# Stops along viridis, for more colours than the palette has.
_RAMP = ((68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (216, 200, 20))
# Every text names the font itself: a chart with a `config` could not be composed with others.
FONT = "DejaVu Sans, Verdana, sans-serif"
AXIS_FONT = {"labelFont": FONT, "titleFont": FONT}
FONT_SIZE = 10
CROSS = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z"
LONGEST_LABEL = 14
MOST_IN_A_LEGEND = 14
_LARGEST = 1e150
_JAVASCRIPT_MEMBER = re.compile(
    r"constructor|to(Locale)?String|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable|__\w+__"
)


def colours(count: int) -> list[str]:
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    places = [divmod(k * (len(_RAMP) - 1) / (count - 1) * 0.9999, 1) for k in range(count)]
    mixed = ([round(a + (b - a) * t) for a, b in zip(_RAMP[int(i)], _RAMP[int(i) + 1])] for i, t in places)
    return ["#{:02X}{:02X}{:02X}".format(*rgb) for rgb in mixed]


def real(x: Number | float) -> float:
    """A coordinate. Exact values go in labels and tooltips."""
    try:
        return max(-_LARGEST, min(float(x), _LARGEST))
    except OverflowError:
        return _LARGEST if x > 0 else -_LARGEST


def exact(x: object) -> str:
    """A number for a tooltip."""
    text = brief(x, 160)
    return text.replace("-", "−") if type(x) is Fraction else pretty(text)


def label(x: Number | int, most: int = LONGEST_LABEL, digits: int = 4) -> str:
    """A number for an axis or a legend: exact if that is short."""
    text = pretty(x).replace(" ", "")
    return text if len(text) <= most else pretty(f"≈{real(x):.{digits}g}")


def interval_text(interval: Interval, brackets: str = "()") -> str:
    a, b = interval
    return f"{{{exact(a)}}}" if a == b else f"{brackets[0]}{exact(a)}, {exact(b)}{brackets[1]}"


def plain(text: str, most: int = 70) -> str:
    """A user's text for a chart, with an invisible space wherever it could be taken for something else.

    Altair puts specifications into <script> unescaped, and Vega takes a text such as "constructor" for the member
    that every JavaScript object has.
    """
    text = "".join(c if c.isprintable() else " " for c in text)
    text += "\u200b" * bool(_JAVASCRIPT_MEMBER.fullmatch(text.strip()))
    return re.sub(r"<(?=[/!\w])", "<\u200b", text if len(text) <= most else text[: most - 1] + "…")


def title(text: str, name: str | None = None, notes: Iterable[str] = ()) -> Spec:
    heading = f"{text} of {plain(name, 56)}" if text and name else text or plain(name or "π")
    subtitle = list(dict.fromkeys(filter(None, notes)))
    below = {"subtitle": subtitle, "subtitleColor": "#555555", "subtitleFont": FONT, "subtitleFontSize": FONT_SIZE}
    return {"text": heading, "anchor": "start", "offset": 8, "font": FONT, **(below if subtitle else {})}


def data(rows: Sequence[Datum]) -> Spec:
    """Rows as one string, which Altair neither walks nor validates."""
    return {"values": json.dumps(rows, ensure_ascii=False), "format": {"type": "json"}}


def tooltips(rows: Sequence[Datum]) -> list[Spec]:
    """The columns whose names begin with a space are for reading, in their order."""
    return [{"field": key, "type": "nominal", "title": key.strip()} for key in rows[0] if key.startswith(" ")]


def keyed(field: str, keys: Iterable[str], values: Iterable[Any], legend: str | None = None, **options: Any) -> Spec:
    """A channel that maps each key to its value. It has a legend if that has a title, even an empty one."""
    shown = {"title": legend or None, "labelLimit": 300, "symbolOpacity": 1, **AXIS_FONT, **options}
    scale = {"domain": list(keys), "range": list(values)}
    return {"field": field, "type": "nominal", "scale": scale, "legend": None if legend is None else shown}


def given(field: str) -> Spec:
    """A channel whose values stand in the rows."""
    return {"field": field, "type": "nominal", "scale": None}


def when(test: str, then: Any, otherwise: Any) -> Spec:
    """A channel that takes one of two values, by a Vega expression."""
    return {"condition": {"test": test, "value": then}, "value": otherwise}


def unique_name(purpose: str, *content: object) -> str:
    """A name for a parameter. It depends on the content alone, so charts repeat exactly, and can be composed."""
    return f"{purpose}_{hashlib.blake2b(repr(content).encode(), digest_size=4).hexdigest()}"


def thinned(items: Sequence[Item], most: int, what: str, notes: list[str]) -> Sequence[Item]:
    """Evenly spaced items, if there are too many; the notes then say so."""
    if len(items) <= most:
        return items
    kept = items[:: -(-len(items) // most)]
    notes.append(f"Thinned: {len(kept):,} of {len(items):,} {what} are drawn.")
    return kept


def stacked(*parts: Spec, spacing: int = 24) -> Spec:
    return _joined("vconcat", parts, spacing)


def side_by_side(*parts: Spec, spacing: int = 24) -> Spec:
    return _joined("hconcat", parts, spacing)


def panels(parts: Sequence[Spec], title: Spec, columns: int = 3) -> Spec:
    """In rows, under one title."""
    return _joined("concat", parts, 16) | {"columns": columns, "title": title}


def _joined(key: str, parts: Sequence[Spec], spacing: int) -> Spec:
    """Each part keeps its legends. Its sliders go to the top, where Vega-Lite wants them."""
    sliders = [slider for part in parts if "mark" not in part for slider in part.get("params", ())]
    inner = [{name: value for name, value in part.items() if name != "params" or "mark" in part} for part in parts]
    resolve = {"scale": dict.fromkeys(("color", "fill"), "independent")}
    return {key: inner, "spacing": spacing, "resolve": resolve, **({"params": sliders} if sliders else {})}
