"""Lists in brackets, as programs print them, and the two forms that consist of such lists.

| form | example |
|---|---|
| `list_row_entries`: breakpoints and values on each row | `"[0, 4/5]","[0, 1]"` |
| `nested_list_entries`: a list of points, or two lists, over any number of lines | `[[0, 0], [0.8, 1], [1, 0]]` |
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TypeAlias

from pipeline import limits
from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.names import role_of
from pipeline.readers.fields import (
    DELIMITERS,
    PUNCTUATION,
    WHITESPACE,
    items_of,
    number_in,
    read_field,
    read_list,
    split,
    without_comment,
)
from pipeline.readers.lines import (
    Entry,
    Line,
    OpenFile,
    has_arrow,
    has_hash_label,
    has_words,
    is_blank,
    is_comment,
    is_title,
    row_entries,
)
from pipeline.readers.raw_function import Point, RawFunction, Reading, from_points

# The text inside an innermost list, or a list of lists.
Nested: TypeAlias = str | list["Nested"]

_INNERMOST = re.compile(r"\[([^][]*)\]")
# The constructors that Python and R print, each with its replacement.
_PRINTED = [
    (re.compile(r"\b(?:Fraction|Rational)\(\s*(-?\d+)\s*,\s*(\d+)\s*\)"), r"\1/\2"),
    (re.compile(r"\bnp\.(?:float|int)\d+\(([^()]*)\)"), r"\1"),
    (re.compile(r"\b(?:(?:np|numpy)\.)?(?:array|vector)\((\[[^()]*\])\)"), r"\1"),
    (re.compile(r"\bc\("), "("),
]


def _without_type_names(text: str) -> str:
    """The text without the constructors that Python and R print, such as Fraction(4, 5) or array([…])."""
    for pattern, plain in _PRINTED if "(" in text else ():
        text = pattern.sub(plain, text)
    return text


def with_square_brackets(text: str) -> str:
    """The text with square brackets around every list.

    Braces are lists, except in LaTeX. Parentheses are lists only if they enclose a comma or a semicolon, and are not
    a call.
    """
    text = _without_type_names(text)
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


def joined_statements(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines without comments. A line that leaves a bracket open is joined to those up to its closing."""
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


def nested_lists(text: str) -> list[Nested]:
    """Parse the square brackets of a text. Only separators may stand between the lists."""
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


_LIST_OF_NUMBERS = re.compile(r"""\[([\s"']*(?:[-−+.\d$\\√]|sqrt)[^][]*)\]""")
_ONE_WORD_LABEL = re.compile(r'\s*"?#[^\s",;|[]+"?[,;|\t][\s"]*\[')
_LIST = "\0"  # stands for a list while the rest of a row is split

_Header = tuple[str, ...]  # the role of each column


def list_row_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each row of two lists, or None if the file has no such row."""
    rows = [(number, text) for number, text in source.content if not is_title(text)]
    if not any(len(_lists_in(text)) >= 2 for _, text in rows):
        return None
    first, header = rows[0][0], _Header()
    for number, text in source.head:
        if number < rows[0][0] and (roles := _header(text)) and not (header and is_comment(text)):
            is_redundant = roles == ("x", "value") and (is_comment(text) or not _has_fields(text))
            header = () if is_redundant else roles  # saved batches have no such header in their digests
            # Below a header, a line of several fields is a row, however damaged.
            first = next(n for n, row in source.content if n > number and (n == rows[0][0] or _has_fields(row)))
    return row_entries(source, first, f"lists {header}", partial(_parse_list_row, header), partial(_skips, header))


def _lists_in(line: str) -> list[str]:
    return _LIST_OF_NUMBERS.findall(_without_type_names(line))


def _has_fields(line: str) -> bool:
    return bool(re.search(r"[,;\t|]", line.strip(" ,;\t|")))


def _header(line: str) -> _Header:
    """The role of each column, if the line names them. A column of indices may have no name."""
    line = re.sub(r"^\s*#(?![,;|])", "", without_comment(line)).strip(" \t|").rstrip(",;")
    for delimiter in DELIMITERS:
        roles = tuple(role_of(field) or "ignored" for field in split(line[:1000], delimiter))
        if roles.count("x") == roles.count("value") == 1 and (delimiter != WHITESPACE or "ignored" not in roles):
            return roles
    return ()


def _skips(header: _Header, line: str) -> bool:
    """Whether a line is blank, a comment or a repeat of the header. A row with a label such as #1 is kept."""
    if is_comment(line):
        is_labelled = has_hash_label(line) and len(_lists_in(line)) >= 2
        return not (is_labelled and (header[:1] in (("name",), ("ignored",)) or _ONE_WORD_LABEL.match(line)))
    return is_blank(line) or ("[" not in line and bool(header) and _header(line) == header)


def _parse_list_row(header: _Header, line: str, reading: Reading) -> RawFunction:
    parts = _INNERMOST.split(_without_type_names(line))
    if len(parts) != 5:  # a name or a comment may hold brackets too
        parts = _LIST_OF_NUMBERS.split(_without_type_names(without_comment(line)))
    if len(parts) != 5:
        raise InputError(f"expected two bracketed lists, the breakpoints and the values, not {excerpt(line)}")
    xs, values = parts[3:0:-2] if header and header.index("value") < header.index("x") else parts[1::2]
    raw = RawFunction(read_list(reading, xs, "the breakpoints"), read_list(reading, values, "the values"))
    if not "".join(parts[::2]).strip(PUNCTUATION):
        return raw
    named = _other_fields(header, _LIST.join(parts[::2]))
    with blaming("f"):
        f = read_field(reading, named["f"]) if named.get("f") else None
    return raw._replace(f=f, name=named.get("name") or None)


def _other_fields(header: _Header, line: str) -> dict[str, str]:
    """The fields beside the two lists, by role. The positions of the lists align the row with the header."""
    line = without_comment(line)
    if header[-1:] in ((), ("x",), ("value",)):
        line = re.sub(rf"""({_LIST}["'\s,;]*)#[^{_LIST}]*$""", r"\1", line)
    rest = line.replace(_LIST, "").strip(PUNCTUATION)
    if not rest:
        return {}
    places = [i for i, role in enumerate(header) if role in ("x", "value")]
    for delimiter in DELIMITERS if header else ():
        fields = split(line, delimiter)
        found = [i for i, field in enumerate(fields) if field.strip("'“”") == _LIST]
        if len(found) == 2 and found[1] - found[0] == places[1] - places[0]:
            by_column = {i - found[0] + places[0]: field.strip("'") for i, field in enumerate(fields) if field}
            if all(0 <= i < len(header) and header[i] not in ("right", "left") for i in by_column):
                return {header[i]: field for i, field in by_column.items()}
    raise InputError(
        f"cannot tell what {excerpt(rest)} beside the two lists is; "
        'name the columns in a header, the lists as "breakpoints" and "values"'
    )


_NAME = re.compile(r"^\s*[^\W\d]\w*\s*(?::?=|<-)\s*")
_START_OF_NUMBERS = re.compile(r"""\[[\[\s"']*(?:$|[-−+.\d$\\])""")
_LIST_OF_LISTS = re.compile(r"\[\s*(?:$|\[)")
_LIST_OF_FUNCTIONS = re.compile(r"\[\s*(?:$|\[\s*\[)")


def nested_list_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each function in nested lists, or None if the file does not begin with such a list."""
    rows = [(number, text) for number, text in source.content if _opens_a_list(text) or not is_title(text)]
    if not rows or not _opens_a_list(rows[0][1]):
        return None
    first = rows[0][0]
    has_list_rows = any(_are_two_lists(_lists_in(text)) and not _NAME.match(text) for _, text in rows)
    if has_list_rows and not _LIST_OF_FUNCTIONS.match(_without_name(rows[0][1])):
        return None
    lines = _functions(list(joined_statements(line for line in source.all_lines() if line[0] >= first)))
    above = [line for line in source.head if line[0] < first]
    return row_entries(source._replace(head=above, rest=lines), first, "nested", _parse_nested)


def _without_name(text: str) -> str:
    return with_square_brackets(_NAME.sub("", text)).strip()


def _opens_a_list(text: str) -> bool:
    start = _without_name(text[:2000])[:80]
    if _NAME.match(text) and not _LIST_OF_LISTS.match(start):  # one named list belongs to the form of assignments
        return False
    return bool(_START_OF_NUMBERS.match(start)) and not has_arrow(start) and not (is_title(text) and has_words(start))


def _are_two_lists(lists: list[str]) -> bool:
    """Whether two lists are breakpoints and values, and not two points.

    The shapes can be the same. But no function has the breakpoints 0, 0, and none has a second point at 0.
    """
    if len(lists) != 2:
        return False
    first, second = ([number_in(item) for item in items_of(text[:200])[:3]] for text in lists)
    return first != [0, 0] and (0 in first[:1] + second[:1] or len(first) > 2)


def _functions(statements: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Regroup the statements so that each holds the lists of exactly one function. Other lines pass unchanged."""
    loose: list[tuple[int, str]] = []
    for number, text in [*statements, (0, "")]:
        with blaming(f"line {number}"):
            lists = nested_lists(_without_name(text)) if _opens_a_list(text) else []
        if lists and all(isinstance(item, str) for item in lists):  # the lists of one function, a few to a line
            loose += [(number, str(item)) for item in lists]
            continue
        if loose:
            yield loose[0][0], _text([item for _, item in loose])
            loose = []
        for item in lists:
            is_several = item and all(isinstance(inner, list) for inner in item)
            yield from ((number, _text(each)) for each in (item if is_several else [item]))
        if number and not lists:
            yield number, text


def _text(item: Nested) -> str:
    return f"[{item if isinstance(item, str) else ', '.join(map(_text, item))}]"


def _parse_nested(text: str, reading: Reading) -> RawFunction:
    lists = _INNERMOST.findall(text)
    if not lists or nested_lists(text) != [lists]:
        raise InputError("expected a list of points such as [[0, 0], [4/5, 1], [1, 0]], or two lists")
    if _are_two_lists(lists):
        return RawFunction(read_list(reading, lists[0], "the breakpoints"), read_list(reading, lists[1], "the values"))
    points = []
    for place, entry in enumerate(lists, 1):
        numbers = read_list(reading, entry, f"the numbers of point {place}")
        if len(numbers) not in (2, 4):
            raise InputError(f"point {place} has {len(numbers)} numbers; give x and value, or x, value, right and left")
        points.append(Point(place, *numbers))
    return from_points(points, "point")
