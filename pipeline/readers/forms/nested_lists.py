"""A function as a list of points, [[0, 0], [0.8, 1], [1, 0]], or as two lists, over any number of lines."""

import re
from collections.abc import Iterator

from pipeline.errors import InputError, blaming
from pipeline.readers.brackets import INNERMOST, Nested, nested, squared, whole_statements
from pipeline.readers.cells import items_of, number_in, read_list
from pipeline.readers.entries import Entry, Source, row_entries
from pipeline.readers.forms.list_rows import lists_in
from pipeline.readers.lines import has_arrow, has_words, is_title
from pipeline.readers.points import Point, from_points
from pipeline.readers.raw_function import Given, Reading

_NAME = re.compile(r"^\s*[^\W\d]\w*\s*(?::?=|<-)\s*")
_LIST_OF_NUMBERS = re.compile(r"""\[[\[\s"']*(?:$|[-−+.\d$\\])""")
_LIST_OF_LISTS = re.compile(r"\[\s*(?:$|\[)")
_LIST_OF_FUNCTIONS = re.compile(r"\[\s*(?:$|\[\s*\[)")


def entries(source: Source) -> Iterator[Entry] | None:
    rows = [(number, text) for number, text in source.content if _opens_a_list(text) or not is_title(text)]
    if not rows or not _opens_a_list(rows[0][1]):
        return None
    first = rows[0][0]
    has_list_rows = any(_are_two_lists(lists_in(text)) and not _NAME.match(text) for _, text in rows)
    if has_list_rows and not _LIST_OF_FUNCTIONS.match(_bare(rows[0][1])):
        return None
    lines = _functions(list(whole_statements(line for line in source.held() if line[0] >= first)))
    above = [line for line in source.head if line[0] < first]
    return row_entries(source._replace(head=above, rest=lines), first, "nested", _parse)


def _bare(text: str) -> str:
    return squared(_NAME.sub("", text)).strip()


def _opens_a_list(text: str) -> bool:
    start = _bare(text[:2000])[:80]
    if _NAME.match(text) and not _LIST_OF_LISTS.match(start):  # the name says what that one list is
        return False
    return bool(_LIST_OF_NUMBERS.match(start)) and not has_arrow(start) and not (is_title(text) and has_words(start))


def _are_two_lists(lists: list[str]) -> bool:
    """Two points have the same shape. But no function has the breakpoints 0, 0, nor a second point at 0."""
    if len(lists) != 2:
        return False
    first, second = ([number_in(item) for item in items_of(text[:200])[:3]] for text in lists)
    return first != [0, 0] and (0 in first[:1] + second[:1] or len(first) > 2)


def _functions(statements: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The same lines, with the text of one function in each that holds lists."""
    loose: list[tuple[int, str]] = []
    for number, text in [*statements, (0, "")]:
        with blaming(f"line {number}"):
            lists = nested(_bare(text)) if _opens_a_list(text) else []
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


def _parse(text: str, reading: Reading) -> Given:
    lists = INNERMOST.findall(text)
    if not lists or nested(text) != [lists]:
        raise InputError("expected a list of points such as [[0, 0], [4/5, 1], [1, 0]], or two lists")
    if _are_two_lists(lists):
        return Given(read_list(reading, lists[0], "the breakpoints"), read_list(reading, lists[1], "the values"))
    points = []
    for place, entry in enumerate(lists, 1):
        numbers = read_list(reading, entry, f"the numbers of point {place}")
        if len(numbers) not in (2, 4):
            raise InputError(f"point {place} has {len(numbers)} numbers; give x and value, or x, value, right and left")
        points.append(Point(place, *numbers))
    return from_points(points, "point")
