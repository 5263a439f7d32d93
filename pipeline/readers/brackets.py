"""Lists in brackets, as programs print them and as people type them into programs."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.readers.columns import without_comment
from pipeline.readers.lines import Line, is_blank, is_comment

# The text inside an innermost list, or a list of lists.
Nested: TypeAlias = str | list["Nested"]

INNERMOST = re.compile(r"\[([^][]*)\]")
_PRINTED = [
    (re.compile(r"\b(?:Fraction|Rational)\(\s*(-?\d+)\s*,\s*(\d+)\s*\)"), r"\1/\2"),
    (re.compile(r"\bnp\.(?:float|int)\d+\(([^()]*)\)"), r"\1"),
    (re.compile(r"\b(?:(?:np|numpy)\.)?(?:array|vector)\((\[[^()]*\])\)"), r"\1"),
    (re.compile(r"\bc\("), "("),
]


def plain_numbers(text: str) -> str:
    """Without the names of types that Python prints around numbers."""
    for pattern, plain in _PRINTED if "(" in text else ():
        text = pattern.sub(plain, text)
    return text


def squared(text: str) -> str:
    """With square brackets for every list. Round ones make a list only around a comma, and not in a call."""
    text = plain_numbers(text)
    if "\\" not in text:
        text = text.replace("{", "[").replace("}", "]")
    if "(" not in text:
        return text
    pieces = re.split(r"([()])", text)
    opened: list[int] = []
    lists: set[int] = set()
    for i, piece in enumerate(pieces):
        if piece == "(":
            opened.append(i)
        elif piece == ")" and opened:
            start = opened.pop()
            if start in lists and not pieces[start - 1][-1:].isalpha():
                pieces[start], pieces[i] = "[", "]"
        elif opened and ("," in piece or ";" in piece):
            lists.add(opened[-1])
    return "".join(pieces)


def whole_statements(lines: Iterable[Line]) -> Iterator[Line]:
    """Lines, but one that leaves a bracket open runs on to where it closes. Comments are left out."""
    parts: list[str] = []
    first = depth = 0
    for number, text in lines:
        if is_comment(text) or (parts and is_blank(text)):
            continue
        first, text = first if parts else number, without_comment(text)
        parts.append(text)
        depth += sum(map(text.count, "[({")) - sum(map(text.count, "])}"))
        if depth <= 0 or (len(parts) == 1 and not re.search(r"(?:^|[=:,]|<-)\s*[\w.]*[\[({]", text)):
            yield first, " ".join(parts).strip()
            parts, depth = [], 0
    if parts:
        yield first, " ".join(parts).strip()


def nested(text: str) -> list[Nested]:
    """The lists in a text with square brackets, which holds nothing else but separators."""
    stack: list[list[Nested]] = [[]]
    pieces = re.split(r"([][])", text)
    for before, between, after in zip(["", *pieces[1::2]], pieces[::2], [*pieces[1::2], ""]):
        is_innermost = before + after == "[]"
        if between.strip(" \t\n,;\"'") and not is_innermost:
            raise InputError(f"cannot tell what {excerpt(between.strip())} beside the lists is")
        if after == "[":
            stack.append([])
            limits.require_at_most(len(stack) - 1, limits.NESTING, "nesting")
        elif after == "]":
            if len(stack) == 1:
                raise InputError("a bracket is closed that was not opened")
            inner = stack.pop()
            stack[-1].append(between if is_innermost else inner)
    if len(stack) > 1:
        raise InputError("a bracket is opened and not closed")
    return stack[0]
