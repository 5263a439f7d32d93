"""Axes whose ticks are exact numbers. An axis shows as many ticks as fit, and more of them when it is zoomed."""

import json
import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import altair as alt

from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.render.style import FONT_SIZE, LONGEST_LABEL, label, real
from pipeline.render.window import Range, floats

MOST_TICKS = 1_000
# More ticks appear each time that the zoom has grown by this factor, so many times.
_FACTOR, _LEVELS = 3, 10
_LONGEST_IN_A_DETAIL = 32


class Ticks:
    """Ticks at those of `first`, then at the simplest `points`, that can be labelled without overlap.

    The ticks of `later` wait for a zoom or a window. The `options` are those of `alt.Axis`.
    """

    def __init__(
        self,
        points: Iterable[Number],
        first: Sequence[Number] = (),
        later: Iterable[Number] = (),
        title: str | None = None,
        **options: Any,
    ) -> None:
        self.points, self.first, self.later, self.options = list(points), list(first), list(later), options
        self.title = title

    def axis(self, shown: Range, pixels: float, horizontal: bool, window: Interval | None, zoom: str) -> alt.Axis:
        """The axis for a range that is `pixels` long. The Vega expression `zoom` is its present magnification."""
        now, later = [*self.first, *_simplest_first(self.points, shown)], _simplest_first(self.later, shown)
        if window:
            now, later = [*window, *now, *later], []
            now += _round_numbers(window) if sum(shown[0] < real(x) < shown[1] for x in now) < 2 else []
        scale = pixels / (shown[1] - shown[0])
        digits = 4 + max(0, round(-math.log10((shown[1] - shown[0]) / (max(map(abs, shown)) or 1))))
        # A crowd of labels needs more air.
        ticks = _Placed(horizontal, air=1 if len(now) < 60 else 1.3 if horizontal else 2.5)
        waiting = ticks.place(
            _candidates(now, shown, _LONGEST_IN_A_DETAIL if window else LONGEST_LABEL, digits), scale
        ) + _candidates(later, shown)
        counts = [len(ticks.values)]
        # A label that appears later finds no more room beside a vertical axis than was set aside.
        waiting = _candidates([x for x, _, _ in waiting], shown, _LONGEST_IN_A_DETAIL if horizontal else 8, digits + 1)
        while waiting and len(counts) <= _LEVELS:
            waiting = ticks.place(waiting, scale * _FACTOR ** len(counts))
            counts.append(len(ticks.values))
        listed, labels = json.dumps(ticks.values), json.dumps(ticks.labels, ensure_ascii=False)
        values: Any = sorted(ticks.values)
        options: dict[str, Any] = {"grid": False, "labelFlush": False, "labelOverlap": "greedy"} | self.options
        # Vega would drop every second tick of those that exceed one in 40 pixels, the ends among them.
        options["tickCount"] = max(len(values), 1)
        if counts[-1] > counts[0]:
            level = f"clamp(floor(log({zoom}) / log({_FACTOR})), 0, {len(counts) - 1})"
            values = alt.ExprRef(f"sort(slice({listed}, 0, {counts}[{level}]))")
            options |= {} if horizontal else {"minExtent": round(_width(max(ticks.labels, key=len))) + 4}
        return alt.Axis(values=values, labelExpr=f"{labels}[indexof({listed}, datum.value)] || datum.label", **options)


type _Candidate = tuple[Number, float, str]


class _Placed:
    """The ticks so far, in the order of their appearance."""

    def __init__(self, horizontal: bool, air: float) -> None:
        self.horizontal, self.air = horizontal, air
        self.values: list[float] = []
        self.labels: list[str] = []
        self._taken: list[tuple[float, float]] = []  # sorted positions, with half the size of each label

    def place(self, candidates: Sequence[_Candidate], pixels_per_unit: float) -> list[_Candidate]:
        """Take those that fit at this scale, and return the others."""
        left_over, scale = [], pixels_per_unit / self.air
        for candidate in candidates:
            _, x, text = candidate
            half, i = _width(text) / 2 if self.horizontal else 0.7 * FONT_SIZE, bisect_left(self._taken, (x,))
            neighbours = self._taken[max(i - 1, 0) : i + 1]
            if all(abs(x - other) * scale >= half + room for other, room in neighbours):
                self._taken.insert(i, (x, half))
                self.values.append(x)
                self.labels.append(text)
            elif all(x != other for other, _ in neighbours):
                left_over.append(candidate)
        return left_over


def _width(text: str) -> float:
    return 0.66 * FONT_SIZE * len(text) + 7


def _candidates(points: Sequence[Number], shown: Range, most: int = LONGEST_LABEL, digits: int = 4) -> list[_Candidate]:
    return [(x, at, label(x, most, digits)) for x in points if shown[0] <= (at := real(x)) <= shown[1]]


def _simplest_first(points: Sequence[Number], shown: Range) -> list[Number]:
    def awkwardness(x: Number) -> tuple[int, int]:
        return (0, x.denominator) if isinstance(x, Fraction) else (1, len(label(x)))

    visible = [x for x in points if shown[0] <= real(x) <= shown[1]]
    if not all(isinstance(x, Fraction) for x in visible):  # labels of irrational numbers are slow to write
        visible = visible[:: len(visible) // MOST_TICKS + 1]
    return sorted(visible, key=awkwardness)[:MOST_TICKS]


def _round_numbers(window: Interval) -> list[Number]:
    """The multiples of 1, 2 or 5 times a power of ten that cut a window into a few parts."""
    low, high = floats(window)
    power = Fraction(10) ** math.floor(math.log10((high - low) / 5))
    step = next(k * power for k in (1, 2, 5, 10) if 5 * k * power >= high - low)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
