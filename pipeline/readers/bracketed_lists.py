"""Lists in brackets, as programs print them, and the two forms that consist of such lists.

| form | example |
|---|---|
| `list_row_entries`: breakpoints and values on each row | `"[0, 4/5]","[0, 1]"` |
| `nested_list_entries`: a list of points, or two lists, over any lines | `[[0, 0], [0.8, 1]]`, `[0 0; 0.8 1]` |
"""

import re
from collections.abc import Iterator
from functools import partial

from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.names import contradicts, roles_of
from pipeline.readers.fields import (
    DELIMITERS,
    PUNCTUATION,
    WHITESPACE,
    items_of,
    number_in,
    read_entry,
    read_field,
    read_list,
    split,
    undecorated,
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
    require_no_header_among,
    require_no_slopes,
    row_entries,
    stated_f,
)
from pipeline.readers.literals import NAME, Nested, nested_lists, statements, with_square_brackets, without_code
from pipeline.readers.raw_function import POSITIONAL, Point, RawFunction, Reading, from_points

_INNERMOST = re.compile(r"\[([^][]*)\]")
_LIST_OF_NUMBERS = re.compile(r"""\[([\s"']*(?:[-−+.\d$\\√]|sqrt)[^][]*)\]""")
_ONE_WORD_LABEL = re.compile(r'\s*"?#[^\s",;|[]+"?[,;|\t][\s"]*\[')
_LIST = "\0"  # stands for a list while the rest of a row is split

_LISTS = ("x", "value", "slope")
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
    if not header:
        lists = _lists_in(rows[0][1])
        starts_at_0 = not lists[1:] or _is_0(lists[1], 0)
        require_no_header_among([line for line in source.head if line[0] < first], starts_at_0)
        require_no_slopes(line for line in source.head if line[0] <= first and not starts_at_0)
    return row_entries(source, first, f"lists {header}", partial(_parse_list_row, header), partial(_skips, header))


def _is_0(items: str, index: int) -> bool:
    return number_in("".join(items_of(items[:200])[index : index + 1])) == 0


def _lists_in(line: str) -> list[str]:
    return _LIST_OF_NUMBERS.findall(undecorated(line))


def _has_fields(line: str) -> bool:
    return bool(re.search(r"[,;\t|]", line.strip(" ,;\t|")))


def _header(line: str) -> _Header:
    """The role of each column, if the line names them. A column of indices may have no name."""
    line = re.sub(r"^\s*#(?![,;|])", "", without_comment(line)).strip(" \t|").rstrip(",;")
    for delimiter in DELIMITERS:
        roles = tuple(role or "ignored" for role in roles_of(split(line[:1000], delimiter)))
        is_complete = roles.count("x") == roles.count("value") + roles.count("slope") == 1
        if is_complete and (delimiter != WHITESPACE or "ignored" not in roles):
            return roles
    return ()


def _skips(header: _Header, line: str) -> bool:
    """Whether a line is blank, a comment or a repeat of the header. A row with a label such as #1 is kept."""
    if is_comment(line):
        is_labelled = has_hash_label(line) and len(_lists_in(line)) >= 2
        return not (is_labelled and (header[:1] in (("name",), ("ignored",)) or _ONE_WORD_LABEL.match(line)))
    return is_blank(line) or ("[" not in line and bool(header) and _header(line) == header)


def _parse_list_row(header: _Header, line: str, reading: Reading) -> RawFunction:
    parts = _INNERMOST.split(undecorated(line))
    if len(parts) != 5:  # a name or a comment may hold brackets too
        parts = _LIST_OF_NUMBERS.split(undecorated(without_comment(line)))
    if len(parts) != 5:
        raise InputError(f"expected two bracketed lists, the breakpoints and the values, not {excerpt(line)}")
    first, second = [role for role in header if role in _LISTS] or _LISTS[:2]
    xs, other = parts[1::2] if first == "x" else parts[3:0:-2]
    what = "slopes" if "slope" in (first, second) else "values"
    raw = RawFunction(read_list(reading, xs, "the breakpoints"), read_list(reading, other, f"the {what}"))
    raw = raw._replace(values=(), slopes=raw.values) if what == "slopes" else raw
    if not "".join(parts[::2]).strip(PUNCTUATION):
        return raw
    named = _other_fields(header, _LIST.join(parts[::2]))
    with blaming("f"):
        f = read_field(reading, named["f"]) if named.get("f") else None
    return raw._replace(f=f, name=named.get("name") or None)


def _other_fields(header: _Header, line: str) -> dict[str, str]:
    """The fields beside the two lists, by role. The positions of the lists align the row with the header."""
    line = without_comment(line)
    if not header or header[-1] in _LISTS:
        line = re.sub(rf"""({_LIST}["'\s,;]*)#[^{_LIST}]*$""", r"\1", line)
    rest = line.replace(_LIST, "").strip(PUNCTUATION)
    if not rest:
        return {}
    places = [i for i, role in enumerate(header) if role in _LISTS]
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


_START_OF_NUMBERS = re.compile(r"""\[[\[\s"']*(?:$|[-−+.\d$\\])""")
_ROWS = re.compile(r"\[(?:\s*\[|[^][;]*(?:$|\n|\d[ ,\t]+[^][;\s]+\s*;))")  # a list of lists, or a matrix of Matlab
_LIST_OF_FUNCTIONS = re.compile(r"\[\s*(?:$|\[\s*\[)")


def nested_list_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each function in nested lists, or None if the file does not begin with such a list."""
    rows = [(number, text) for number, text in source.content if _opens_a_list(text) or not is_title(text)]
    if not rows or not _opens_a_list(rows[0][1]):
        return None
    first = rows[0][0]
    has_list_rows = any(_are_two_lists(_lists_in(text)) and not NAME.match(text) for _, text in rows)
    if has_list_rows and not _LIST_OF_FUNCTIONS.match(_without_name(rows[0][1])):
        return None
    above = [line for line in source.head if line[0] < first]
    require_no_header_among(above, starts_at_0=True)
    lines = list(_functions(without_code(statements(line for line in source.all_lines() if line[0] >= first))))
    if lists := _INNERMOST.findall(lines[0][1]) if lines else []:
        starts_at_0 = _is_0(lists[1], 0) if _are_two_lists(lists) else _is_0(lists[0], 1) or not _is_0(lists[0], 0)
        require_no_slopes(() if starts_at_0 else source.head)
    if sum(text.startswith("[") for _, text in lines) == 1:  # then f may stand below
        lines.sort(key=lambda line: stated_f(line[1]) is None)
    return row_entries(source._replace(head=above, rest=iter(lines)), first, "nested", _parse_nested)


def _without_name(text: str) -> str:
    return with_square_brackets(NAME.sub("", text)).strip()


def _opens_a_list(text: str) -> bool:
    start = re.sub(r"(?i)^(?:array|matrix|tensor)?\((?:QQ, )?(?=\[)", "", _without_name(text[:2000]))[:80]
    if NAME.match(text) and not _ROWS.match(start):  # one named list belongs to the form of assignments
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


def _functions(lines: Iterator[Line]) -> Iterator[Line]:
    """Regroup the statements so that each holds the lists of exactly one function. Other lines pass unchanged."""
    loose: list[Line] = []
    for number, text in [*lines, (0, "")]:
        with blaming(f"line {number}"):
            lists = nested_lists(_without_name(text)) if _opens_a_list(text) else []
            if lists and (name := NAME.match(text)) and contradicts(name[1], "x") and contradicts(name[1], "value"):
                raise InputError(f"cannot tell what {excerpt(name[1])} holds; a point is x and the value")
        if lists and all(isinstance(item, str) for item in lists) and not NAME.match(text):  # a few lists to a line
            loose += [(number, str(item)) for item in lists]
            continue
        if loose:
            yield loose[0][0], _text([item for _, item in loose] if loose[1:] else loose[0][1], is_matrix=True)
            loose = []
        for item in lists:
            is_several = item and all(isinstance(inner, list) for inner in item)
            yield from ((number, _text(each, is_matrix=True)) for each in (item if is_several else [item]))
        if number and not lists:
            yield number, text.replace("\n", " ")


def _text(item: Nested, is_matrix: bool = False) -> str:
    """The item in brackets. In a matrix of Matlab or Julia, semicolons or line breaks end the rows."""
    if is_matrix and isinstance(item, str):
        item = [row for row in re.split(r"[;\n]", item) if row.strip()]
    return "[" + (item.replace("\n", " ") if isinstance(item, str) else ", ".join(map(_text, item))) + "]"


def _parse_nested(text: str, reading: Reading) -> RawFunction:
    lists = _INNERMOST.findall(text)
    if not lists or nested_lists(text) != [lists]:
        raise InputError("expected a list of points such as [[0, 0], [4/5, 1], [1, 0]], or two lists")
    if _are_two_lists(lists):
        return RawFunction(read_list(reading, lists[0], "the breakpoints"), read_list(reading, lists[1], "the values"))
    points = []
    for place, items in enumerate(map(items_of, lists), 1):
        if len(items) not in (2, 4):
            raise InputError(f"point {place} has {len(items)} numbers; give x and value, or x, value, right and left")
        with blaming(f"point {place}"):
            points.append(Point(place, *map(partial(read_entry, reading), POSITIONAL, items)))  # type: ignore[arg-type]
    return from_points(points, "point")
