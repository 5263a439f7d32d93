"""Moves, and the three ways to make one from two.

A move is a map γ(x) = ±x + offset on an open interval. It *holds* for a perturbation π̃ if

(a) π̃ is affine near x iff it is so near γ(x), with the same slope; and
(b) π̃(γ(x)) ∓ π̃(x) is constant, provided that π is continuous on a side of 0.

If a move holds, so do its inverse and its restrictions. Each lemma here assumes that the given moves hold,
and concludes that the result does.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from pipeline.checker.coding import Coding
from pipeline.checker.intervals import Interval, read_interval
from pipeline.checker.rejection import check
from pipeline.exact import Algebraic, Number
from pipeline.exact.nodes import Node


class Move(NamedTuple):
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
        return self[:2] == other[:2] and other.domain.within(self.domain)

    def implies(self, other: "Move") -> bool:
        return self.extends(other) or self.inverse().extends(other)


def compose(first: Move, second: Move) -> Move:
    """Lemma. The second after the first holds where both are defined. There must be such points."""
    domain = first.domain.intersection(first.inverse().image(second.domain))
    return Move(first.sign * second.sign, second.at(first.offset), domain)


def join(first: Move, second: Move, is_continuous_at: Callable[[Number], bool]) -> Move:
    """Lemma. One map that holds on two intervals holds on their union, if they overlap.

    If they only touch, π̃ must be continuous at that point and at its image.
    """
    check(first[:2] == second[:2], "the moves are not one map")
    (a, b), (c, d) = sorted((first.domain, second.domain))
    check(c <= b, "the domains are apart")
    if c == b:
        for x in (c, first.at(c)):
            check(is_continuous_at(x), "it assumes continuity at {}", x)
    return Move(first.sign, first.offset, Interval(a, max(b, d)))


def reach(*moves: Move) -> Interval:
    """The interval within which translations all act: each holds wherever it maps a point of it to another.

    It must be as long as they are together. For two, by s and t, adding s or else subtracting t is then a
    rotation of any window of the length |s| + |t|, undefined at one point.
    """
    check(all(move.sign == 1 for move in moves), "it needs translations")
    check(all(move.offset != 0 for move in moves), "a translation by 0 leads nowhere")
    low = max(move.domain[0] + min(move.offset, 0) for move in moves)
    high = min(move.domain[1] + max(move.offset, 0) for move in moves)
    check(sum(abs(move.offset) for move in moves) <= high - low, "the translations are too long for their interval")
    return Interval(low, high)


def gcd(first: Move, second: Move, coding: Coding) -> Move:
    """Lemma (Fine and Wilf). Two translations with a rational ratio give their greatest common divisor in their reach.

    The orbits of the rotation are cycles with that spacing, and a cycle less one point is still connected.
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
