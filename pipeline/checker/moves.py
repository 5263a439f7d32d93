"""The first half of a proof of extremality: every effective perturbation π̃ is piecewise linear.

Lemma. If π ± π̃ are minimal, then π̃ is bounded and |Δπ̃| ≤ Δπ. So π̃ is additive wherever π is, limits included.

A *move* is a map γ(x) = ±x + offset on an open interval: a translation or a reflection. It *holds* if, for every
effective π̃,

(a) π̃ is affine near x if and only if it is affine near γ(x), and then with the same slope; and
(b) π̃(γ(x)) ∓ π̃(x) is constant, provided that π is continuous on one side of 0.

If a move holds, so do its inverse and its restrictions. The lemmas `compose`, `join` and `gcd` each assume that two
moves hold, and conclude that a third does.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pipeline.checker.coding import Coding
from pipeline.checker.function import Function
from pipeline.checker.intervals import Interval, Projection, read_interval
from pipeline.checker.rejection import check
from pipeline.exact import Algebraic, Number
from pipeline.exact.nodes import Node


class Move(NamedTuple):
    """The map x ↦ sign · x + offset on the open interval `domain`."""

    sign: int
    offset: Number
    domain: Interval

    def at(self, x: Number) -> Number:
        return self.offset + x if self.sign > 0 else self.offset - x

    def image(self, interval: Interval) -> Interval:
        return Interval(*map(self.at, interval[:: self.sign]))

    def inverse(self) -> "Move":
        return Move(self.sign, -self.offset if self.sign > 0 else self.offset, self.image(self.domain))

    def extends(self, other: "Move") -> bool:
        """Whether the other move is a restriction of this one."""
        return self[:2] == other[:2] and other.domain.within(self.domain)

    def implies(self, other: "Move") -> bool:
        """Whether the other move is a restriction of this one or of its inverse."""
        return self.extends(other) or self.inverse().extends(other)


def move_along(pi: Function, edge: Sequence[Projection]) -> Move:
    """The move between the two intervals among the projections of an edge. It is a reflection if x + y is fixed."""
    domain, image = (pi.reduced(part) for part in edge if isinstance(part, Interval))
    if isinstance(edge[2], Interval):
        return Move(1, image[0] - domain[0], domain)
    return Move(-1, domain[0] + image[1], domain)


def compose(first: Move, second: Move) -> Move:
    """Lemma. The first move followed by the second holds wherever it is defined. That set must not be empty."""
    domain = first.domain.intersection(first.inverse().image(second.domain))
    return Move(first.sign * second.sign, second.at(first.offset), domain)


def join(first: Move, second: Move, is_continuous_at: Callable[[Number], bool]) -> Move:
    """Lemma. If one map holds on two intervals that overlap, then it holds on their union.

    If the intervals only touch, π̃ must be continuous at the common end and at its image.
    """
    check(first[:2] == second[:2], "the moves are not one map")
    (a, b), (c, d) = sorted((first.domain, second.domain))
    check(c <= b, "the domains are apart")
    if c == b:
        for x in (c, first.at(c)):
            check(is_continuous_at(x), "it assumes continuity at {}", x)
    return Move(first.sign, first.offset, Interval(a, max(b, d)))


def reach(*moves: Move) -> Interval:
    """The *reach* of some translations: the interval in which each holds whenever it maps one point to another.

    The reach must be at least as long as the translations together. For two translations, by s and t, the map that adds
    |s| if it can, and otherwise subtracts |t|, is then a rotation of any window of the length |s| + |t|. It is
    undefined at one point only.
    """
    check(all(move.sign == 1 for move in moves), "it needs translations")
    check(all(move.offset != 0 for move in moves), "a translation by 0 leads nowhere")
    low = max(move.domain[0] + min(move.offset, 0) for move in moves)
    high = min(move.domain[1] + max(move.offset, 0) for move in moves)
    check(sum(abs(move.offset) for move in moves) <= high - low, "the translations are too long for their interval")
    return Interval(low, high)


def gcd(first: Move, second: Move, coding: Coding) -> Move:
    """Lemma (Fine and Wilf). If two translations have a rational ratio, their gcd holds within their reach.

    Proof. The orbits of the rotation in `reach` are cycles whose points are spaced by the greatest common divisor. A
    cycle stays connected when the rotation is undefined at one of its points.
    """
    low, high = reach(first, second)
    s, t = map(coding.decode, (first.offset, second.offset))
    ratio: Any = s / t
    check(isinstance(ratio, Fraction), "the translations have no rational ratio")
    [divisor] = coding.encode([abs(t) / ratio.denominator])
    return Move(1, divisor, Interval(low, high - divisor))


def is_dense(first: Number, second: Number) -> bool:
    """Whether the integer combinations of two numbers are known to be dense: their ratio is irrational."""
    return second != 0 and isinstance(first / second, Algebraic)


def read_move(node: Node) -> Move:
    sign = 1 if node["kind"].one_of("translation", "reflection") == "translation" else -1
    return Move(sign, node["offset"].number(), read_interval(node["domain"]))
