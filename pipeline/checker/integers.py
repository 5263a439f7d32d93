"""Replaying a covering on integer codes of its points. This only saves time.

The rules add, subtract and compare points, and so cannot tell them from their codes. Where one needs the number
itself, it asks `pi.coding` for it.
"""

from collections.abc import Callable
from copy import copy
from fractions import Fraction
from typing import Any

from pipeline.checker.coding import Coding, Uncoded, coded
from pipeline.checker.function import Function
from pipeline.checker.rejection import Rejected
from pipeline.exact import Number
from pipeline.exact.nodes import Node

_SPARE = 2**16  # a code must bear being added up so many times


class _NoCode(Exception):
    """A point is far away, or is no integer combination of the units of the breakpoints."""


class _Codes(dict[str, Any]):
    """The table in which a `Node` keeps the numbers that it has read. This one keeps their codes."""

    def __init__(self, coding: Coding) -> None:
        self.coding = coding

    def __setitem__(self, text: str, x: Number) -> None:
        coding = self.coding
        if isinstance(x, Fraction) and coding.is_rational:
            code, is_wrong = divmod(x.numerator * coding.one, x.denominator)
        elif coding.is_rational:
            raise _NoCode
        else:
            [code] = coding.encode([x])
            is_wrong = abs(code) > 2 * coding.one or coding.decode(_SPARE * code) != _SPARE * x
        if is_wrong:
            raise _NoCode
        super().__setitem__(text, code)


def in_integers(pi: Function, document: Node, work: Callable[[Function, Node], None]) -> None:
    """Do the work on the function and the document, with all points coded if they can be."""
    coding, codes = coded([*pi.xs, Fraction(1, pi.order or 1)])
    if isinstance(coding, Uncoded):
        return work(pi, document)
    twin = copy(pi)
    twin.coding, twin.period, twin.xs = coding, coding.one, codes.tolist()[: len(pi.xs)]

    def decoded(detail: Any) -> Any:
        if isinstance(detail, tuple):
            return tuple(map(decoded, detail))
        return coding.decode(detail) if isinstance(detail, int) else detail

    table, texts = _Codes(coding), document["function"]["points" if pi.order else "breakpoints"].value
    if len(texts) == len(twin.xs):  # no breakpoint was dropped, so these need not be read again
        table.update(zip(texts, twin.xs))
    try:
        work(twin, Node(document.value, document.path, table))
    except Rejected as rejection:
        raise Rejected(*map(decoded, rejection.args)) from None
    except _NoCode:
        work(pi, document)
