"""What all charts share that does not need Altair: colours, exact labels, and the thinning of large data."""

import hashlib
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pipeline.core.record import Interval
from pipeline.exact import Number, brief
from pipeline.exact.printing import pretty

type Spec = dict[str, Any]
type Datum = dict[str, Any]

# The colours of Okabe and Ito, which colour-blind readers can tell apart. Green and vermilion are kept for the sign
# of Δπ, so the palette for slopes has an indigo and a brown in their place.
GREEN, DARK_GREEN, VERMILION = "#009E73", "#007A59", "#D55E00"
BLUE, ORANGE, PURPLE, SKY, *_ = PALETTE = ("#0072B2", "#E69F00", "#CC79A7", "#56B4E9", "#7B52D1", "#C9B800", "#8C6A4F")
GREY, SHADOW, HIGHLIGHT, MAGENTA = "#8C8C8C", "#BBBBBB", "#F0E442", "#C2389A"
# From indigo to gold, for more colours than the palette has.
_RAMP = ((84, 62, 190), (0, 114, 178), (86, 180, 233), (204, 121, 167), (226, 176, 0))
FONT, FONT_SIZE = "DejaVu Sans, Verdana, sans-serif", 10
CROSS = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z"
LONGEST_LABEL = 14
MOST_IN_A_LEGEND = 14
_LARGEST = 1e150
_JAVASCRIPT_MEMBER = re.compile(
    r"constructor|to(Locale)?String|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable|__\w+__"
)


def colours(count: int) -> list[str]:
    """This many colours, none of which is green or vermilion."""
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    places = [divmod(k * (len(_RAMP) - 1) / (count - 1) * 0.9999, 1) for k in range(count)]
    mixed = ([round(a + (b - a) * t) for a, b in zip(_RAMP[int(i)], _RAMP[int(i) + 1])] for i, t in places)
    return ["#{:02X}{:02X}{:02X}".format(*rgb) for rgb in mixed]


def shades(colour: str, count: int) -> list[str]:
    """The colour itself, and then lighter and darker ones in turn."""
    rgb, found = bytes.fromhex(colour[1:]), []
    for k in range(count):
        share, goal = 0.45 * ((k + 1) // 2) / max(count // 2, 1), 255 * (k % 2)
        found.append("#" + bytes(round(part + (goal - part) * share) for part in rgb).hex().upper())
    return found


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


def unique_name(purpose: str, *content: object) -> str:
    """A name for a parameter. It depends on the content alone, so charts repeat exactly, and can be composed."""
    return f"{purpose}_{hashlib.blake2b(repr(content).encode(), digest_size=4).hexdigest()}"


def thinned[Item](items: Sequence[Item], most: int, what: str, notes: list[str]) -> Sequence[Item]:
    """Evenly spaced items, if there are too many; the notes then say so."""
    if len(items) <= most:
        return items
    kept = items[:: -(-len(items) // most)]
    notes.append(f"Thinned: {len(kept):,} of {len(items):,} {what} are drawn.")
    return kept
