"""The orbits of integers under interval pairings (Agol, Hass and Thurston), and sums over them.

A pairing (low, high, sign, offset) lays [low, high) on its image under x ↦ sign · x + offset. It pairs the integer
x with x + offset, or with offset − 1 − x. Three changes keep the orbits:

- Lemma (transmit). If a pairing's interval lies in that of another, it may be replaced by its image under the other.
- Lemma (merge; Fine and Wilf). Translations by s and t, within intervals that share s + t integers, have the orbits
  of the translation by gcd(s, t) within their union.
- Lemma (truncate). If only one pairing acts on the right end, and leads left, each integer there is in the orbit
  of its image and joins no others. So that part can be set aside, as a *fold*.

Nothing here is searched for: like a rank, the result follows from the given pairings.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from pipeline import limits

Pairing: TypeAlias = tuple[int, int, int, int]


def _leftward(low: int, high: int, sign: int, offset: int) -> Pairing:
    """The same pairs from right to left. A reflection needs only what is right of its centre."""
    if sign > 0:
        return (low + offset, high + offset, 1, -offset) if offset > 0 else (low, high if offset else low, 1, offset)
    return max(low, offset - high, -(-offset // 2)), max(high, offset - low), -1, offset


def _steps_out(x: int, low: int, offset: int) -> int:
    """How often a leftward translation must act to take x below low."""
    return (x - low) // -offset + 1


class Orbits:
    """The `folds`, from left to right. Each orbit has one integer in no fold: its *root*, and its least."""

    def __init__(self, pairings: Iterable[Pairing]) -> None:
        self.folds: list[Pairing] = []
        self._heap: list[Pairing] = []  # (−high, low, sign, offset): the first reaches furthest, and is the widest
        for pairing in pairings:
            self._keep(*pairing)
        while self._heap:
            self._fold_the_end()
        self.folds.reverse()
        self._lows = [low for low, *_ in self.folds]

    def _keep(self, *pairing: int) -> None:
        low, high, sign, offset = _leftward(*pairing)
        if low < high:
            heapq.heappush(self._heap, (-high, low, sign, offset))

    def _fold_the_end(self) -> None:
        key, low, sign, offset = heapq.heappop(self._heap)
        end = -key
        while self._heap and self._heap[0][0] == key:
            _, start, way, shift = heapq.heappop(self._heap)
            if sign == way == 1 and max(low + offset, start + shift) - offset - shift <= end:
                period = math.gcd(offset, shift)
                low, offset = min(low + offset, start + shift) + period, -period
            elif sign > 0:
                by = _steps_out(start, low, offset) * offset
                self._keep(start + by, end + by, way, shift - way * by)
            else:
                self._keep(offset - end, offset - start, -way, shift + way * offset)
        cut = max(low, -self._heap[0][0]) if self._heap else low
        self._keep(low, cut, sign, offset)
        if self.folds and self.folds[-1][0] == end and self.folds[-1][2:] == (sign, offset):
            end = self.folds.pop()[1]
        self.folds.append((cut, end, sign, offset))
        limits.require_at_most(len(self.folds) * (end.bit_length() + 512) // 2, limits.ORBIT_BYTES, "bytes for orbits")

    def root(self, x: int) -> int:
        while (j := bisect_right(self._lows, x) - 1) >= 0 and x < self.folds[j][1]:
            low, _, sign, offset = self.folds[j]
            x = x + _steps_out(x, low, offset) * offset if sign > 0 else offset - 1 - x
        return x

    def roots(self, size: int) -> list[range]:
        ends = [0, *(end for fold in self.folds for end in fold[:2]), size]
        return list(map(range, ends[::2], ends[1::2]))


class Sums:
    """`below(x)` sums, over the integers less than x, the weight of the root of each. Most roots weigh `zero`.

    Lemma. Over a part of a fold the sum is that over its image, or over whole periods and a part of one.
    """

    def __init__(self, orbits: Orbits, weights: Mapping[int, Any], zero: Any) -> None:
        self._parts = sorted([*orbits.folds, *((root, root + 1, 0, 0) for root in weights)])
        self._lows = [low for low, *_ in self._parts]
        self._totals = [zero]  # below each part
        self._at_images: list[Any] = []  # below the image of its low end
        for j, (low, high, sign, offset) in enumerate(self._parts):
            self._at_images.append(self.below(sign * low + offset) if sign else zero)
            self._totals.append(self.below(high) if sign else self._totals[j] + weights[low])

    def below(self, x: int) -> Any:
        total, way = self._totals[0], 1
        while (j := bisect_left(self._lows, x) - 1) >= 0:
            low, high, sign, offset = self._parts[j]
            if x >= high and j + 1 < len(self._totals):
                return total + way * self._totals[j + 1]
            if sign > 0:
                periods = _steps_out(x, low, offset)
                total, x = total + way * periods * (self._totals[j] - self._at_images[j]), x + periods * offset
            else:
                total, x, way = total + way * (self._totals[j] + self._at_images[j]), offset - x, -way
        return total
