"""The two forms in which each list of a function has a label and a line of its own.

| form | example |
|---|---|
| `assignment_entries`: assignments, as in a program | `bkpt = [0, 4/5, 1]` and `values = [0, 1, 0]` |
| `sideways_entries`: a table on its side | `x,0,4/5,1` and `value,0,1,0` |
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import dropwhile, pairwise
from typing import NamedTuple

from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import to_numbers
from pipeline.functions.names import is_full_header, list_role, role_of
from pipeline.readers.fields import (
    delimiter_of,
    is_meant_as_number,
    items_of,
    nonempty_fields,
    number_in,
    read_entry,
    require_plain_commas,
    split,
)
from pipeline.readers.lines import (
    Entry,
    OpenFile,
    has_arrow,
    has_words,
    is_blank,
    is_empty,
    is_numeric,
    is_prose,
    is_remark,
    is_title,
    stated_f,
)
from pipeline.readers.literals import Nested, assignments, nested_lists, statements, with_square_brackets, without_code
from pipeline.readers.raw_function import POSITIONAL, Point, RawFunction, Reading, from_points

_LISTS = {"x", "value", "slope", "limits"}


class _LabelledList(NamedTuple):
    """One list of a file, not yet parsed. `after_gap` tells whether an empty line precedes it."""

    line: int
    role: str  # x, value, right, left, slope, f, name or model
    items: tuple[str, ...]
    after_gap: bool


def _labelled_entries(lists: Iterable[_LabelledList], reading: Reading) -> Iterator[Entry]:
    """Group the lists into functions. A label that occurs again begins the next function."""
    groups: list[dict[str, _LabelledList]] = [{}]
    every = list(lists)
    if any(item.role == "value" for item in every):
        every = [item for item in every if item.role != "slope"]
    last_x = max((item.line for item in every if item.role == "x"), default=0)
    for item in every:
        is_heading = item.role in ("f", "name") and item.after_gap and item.line < last_x
        if item.role in groups[-1] or (is_heading and "x" in groups[-1] and groups[-1].keys() & {"value", "slope"}):
            groups.append({})
        groups[-1][item.role] = item
    stated: tuple[tuple[int, str], ...] = ()
    for group in groups:
        if f := group.get("f"):
            stated = tuple((f.line, text) for text in f.items if text)
        text = repr([(role, item.items) for role, item in group.items()])
        yield Entry("labelled", text, partial(_parse, group), reading, stated=stated)
        if f and "x" in group and f.line > group["x"].line:  # only an f above the lists holds for later ones
            stated = ()


def _parse(group: dict[str, _LabelledList], reading: Reading) -> RawFunction:
    first = min(item.line for item in group.values())
    for role in ("x", "slope" if "slope" in group else "value"):
        if role not in group:
            raise InputError(f"line {first} begins a function that has no list of {role}")
    length, columns = len(group["x"].items), {}
    for line, role, items, _ in (group[role] for role in (*POSITIONAL, "slope") if role in group):
        items += ("",) * (role == "slope" and len(items) == length - 1)  # no piece begins at 1
        with blaming(f"line {line}"):
            if len(items) != length or not length:
                raise InputError(f"the lists differ in length: {length} for x but {len(items)} for {role}")
            columns[role] = to_numbers(items, f"the list of {role}", partial(read_entry, reading, role))  # type: ignore[arg-type]
    with blaming(f"line {group['x'].line}"):
        raw = from_points(
            (Point(k, **dict(zip(columns, row))) for k, row in enumerate(zip(*columns.values()), 1)), "point"
        )
    return raw._replace(**{role: group[role].items[0] for role in ("name", "model") if role in group})  # type: ignore[arg-type]


def assignment_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each function, or None if the file does not assign lists to names such as bkpt."""
    texts = [text for _, text in statements(source.content)]
    roles = {list_role(name) for text in texts for name, value in assignments(text) if _is_list(value)}
    has_both = "x" in roles and roles & {"value", "limits", "slope", "f"}
    # A list of many lines may fill the head before the second begins.
    is_unfinished = roles & {"x", "value"} and sum(text.count("[") - text.count("]") for text in texts) > 0
    is_list_of_points = "".join("".join(texts).split()).partition("=")[2].startswith(("[[", "[("))
    if has_both or (is_unfinished and not is_list_of_points):
        return _labelled_entries(_assigned_lists(source), source.reading)
    return None


def _is_list(value: str) -> bool:
    if has_arrow(value):
        return False
    start = with_square_brackets(value[:2000])
    return (
        start[:1] == "[" or start == "(" or is_numeric(start.replace(" ", ",") if not is_meant_as_number(value) else "")
    )


def _assigned_lists(source: OpenFile) -> Iterator[_LabelledList]:
    after_gap = False
    for number, text in without_code(statements(source.all_lines())):
        if is_empty(text):
            after_gap = True
            continue
        with blaming(f"line {number}"):
            for name, value in assignments(text):
                for role, items in _lists_of_assignment(name, value, text):
                    yield _LabelledList(number, role, tuple(item.strip(" \"'") for item in items), after_gap)
        after_gap = False


def _lists_of_assignment(name: str, value: str, line: str) -> list[tuple[str, list[str]]]:
    """The role and the entries of each list that an assignment gives. A title gives none."""
    role = list_role(name) if name else None
    is_passed_on = role in _LISTS and list_role(value) == role  # to a constructor
    if role in _LISTS and list_role(value) in _LISTS - {role} and "(" in line:
        raise InputError(f"{excerpt(value)} is passed as the list of {role}, but its name says otherwise")
    if role == "ignored" or is_passed_on or (role == "slope" and not _is_list(value)):
        return []
    if role in ("name", "model"):
        return [(role, [value])]
    if role and _is_list(value):
        text = with_square_brackets(value)
        outer, *more = nested_lists(text) if "[" in text else [text]
        if role == "limits" and not more:
            return _sides(outer)
        if more or not isinstance(outer, str):
            raise InputError(f"{name} should be one list of numbers")
        return [("value" if role == "f" else role, _items(outer))]
    if f := stated_f(f"{name} = {value}" if name else value):
        return [("f", [f])]
    is_parameter = not role and is_meant_as_number(value)  # such as q = 5
    is_code = "=" in line and re.search(r"[][(*]|\d", value) and not is_parameter and not has_arrow(line)
    is_unknown_list = (
        name and not role and _is_list(value) and not has_words(value) and len(re.split(r"[ ,;]+", value)) > 2
    )
    if is_code or is_unknown_list or not is_title(line) or not has_words(line):
        raise InputError(f"cannot tell what {excerpt(line)} is; the lists are bkpt, and values, slopes or limits")
    return []


def _sides(limits: Nested) -> list[tuple[str, list[str]]]:
    triples = [_items(entry) if isinstance(entry, str) else [] for entry in limits]
    if not triples or any(len(triple) != 3 for triple in triples):
        raise InputError("the limits should be a list of triples: value, right limit, left limit")
    return list(zip(("value", "right", "left"), map(list, zip(*triples))))


def _items(text: str) -> list[str]:
    require_plain_commas(text, "the numbers")
    return items_of(text)


def sideways_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each function, or None if the file is not a table with a row for x and one for values."""
    delimiter = delimiter_of([text for _, text in source.content])
    rows = [(number, nonempty_fields(text, delimiter)) for number, text in source.content]
    numeric = [(number, fields) for number, fields in rows if sum(map(is_meant_as_number, fields[:4])) >= 2]
    has_header = any(is_full_header(fields[:12]) for _, fields in rows)
    if not has_header and any(_role(fields[0]) == "x" for _, fields in numeric):
        return _labelled_entries(_sideways_lists(source, delimiter, {}), source.reading)
    if not has_header and len(numeric) == 2 and _are_x_and_values(numeric[0][1], numeric[1][1]):
        return _labelled_entries(
            _sideways_lists(source, delimiter, {numeric[0][0]: "x", numeric[1][0]: "value"}), source.reading
        )
    return None


def _role(label: str) -> str | None:
    return role_of(label.rstrip(":="))


def _are_x_and_values(first: list[str], second: list[str]) -> bool:
    """Whether two rows without labels are the x and the values.

    They cannot be rows of an upright table if both begin with 0, since they would be two rows for one x.
    """
    xs = [x for field in first[:4] if (x := number_in(field)) is not None]
    is_rising = len(xs) == len(first[:4]) > 2 and all(0 <= x < y <= 1 for x, y in pairwise(xs))
    return is_rising and xs[0] == 0 == number_in(second[0])


def _sideways_lists(source: OpenFile, delimiter: str, unlabelled: dict[int, str]) -> Iterator[_LabelledList]:
    after_gap, length, is_above = False, 0, True
    for number, text in source.all_lines():
        if is_blank(text):
            after_gap = after_gap or is_empty(text)
            continue
        fields = list(dropwhile(lambda field: not field, split(text, delimiter))) or [""]
        while len(fields) > 1 and not fields[-1]:
            fields.pop()
        role, items = (unlabelled[number], fields) if number in unlabelled else (_role(fields[0]), fields[1:])
        numbers = sum(map(is_meant_as_number, items[:4]))
        length = len(items) if role == "x" else length
        if f := stated_f(text):
            yield _LabelledList(number, "f", (f,), after_gap)
        elif role in ("right", "left"):
            yield _LabelledList(number, role, (*items, *[""] * (length - len(items))), after_gap)
        elif role in ("x", "value", "slope", "f", "name") and items and (numbers or role == "name" or not is_above):
            is_above = False
            role = "value" if role == "f" and len(set(items)) > 1 else role
            yield _LabelledList(number, role, tuple(items), after_gap)
        elif not (role in ("ignored", "slope") or _is_title_or_remark(text, fields, is_above, after_gap)):
            raise InputError(
                f"row {number}: cannot tell what {excerpt(text)} is; label the rows x, value, right and left"
            )
        after_gap = False


def _is_title_or_remark(text: str, fields: list[str], is_above: bool, after_gap: bool) -> bool:
    if is_above and fields == [str(k) for k in range(len(fields))]:  # pandas numbers the columns
        return True
    is_title = (
        is_above
        and not is_numeric(";".join(fields))
        and not all(map(is_meant_as_number, fields[1:4] if fields[2:] else "?"))
    )
    has_only_numbers = len(fields) > 2 and all(map(is_meant_as_number, fields[1:]))
    return is_title or (not has_only_numbers and (is_remark(text) or is_prose(text, after_gap)))
