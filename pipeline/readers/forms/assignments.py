"""Lists that are given names, as in a program: bkpt = [0, 4/5, 1] and values = [0, 1, 0]."""

import re
from collections.abc import Iterator

from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.names import list_role
from pipeline.readers.brackets import Nested, nested, squared, whole_statements
from pipeline.readers.cells import is_data, items_of, require_plain_commas
from pipeline.readers.entries import Entry, Source
from pipeline.readers.labelled_lists import Labelled, labelled_entries
from pipeline.readers.lines import has_arrow, has_words, is_empty, is_numeric, is_title, stated_f

_ASSIGNMENT = re.compile(r"(?:sage:|>>>)?\s*([^\W\d][\w ()+-]{0,30}?)\s*(?::?=|<-|:)\s*(.*)", re.DOTALL)
_NEXT_ASSIGNMENT = re.compile(r"[,;]\s*(?=[^\W\d]\w*\s*(?::?=|<-))")


def entries(source: Source) -> Iterator[Entry] | None:
    texts = [text for _, text in source.content]
    roles = {list_role(name) for text in texts for name, value in _assignments(text) if _is_list(value)}
    has_both = "x" in roles and roles & {"value", "limits", "f"}
    # A list of many lines may fill the head before the second begins.
    is_unfinished = roles & {"x", "value"} and sum(text.count("[") - text.count("]") for text in texts) > 0
    is_list_of_points = "".join("".join(texts).split()).partition("=")[2].startswith(("[[", "[("))
    if has_both or (is_unfinished and not is_list_of_points):
        return labelled_entries(_labelled(source), source.reading)
    return None


def _assignments(text: str) -> list[tuple[str, str]]:
    """Each name with its value. A part of the line that is no assignment has the name ""."""
    parts = [part.strip().rstrip(",;") for part in _NEXT_ASSIGNMENT.split(text.strip(' \t",;'))]
    return [(found[1], found[2]) if (found := _ASSIGNMENT.fullmatch(part)) else ("", part) for part in parts]


def _is_list(value: str) -> bool:
    if has_arrow(value):
        return False
    start = squared(value[:2000])
    return start[:1] == "[" or start == "(" or is_numeric(start.replace(" ", ",") if not is_data(value) else "")


def _labelled(source: Source) -> Iterator[Labelled]:
    after_gap = False
    for number, text in whole_statements(source.held()):
        if is_empty(text):
            after_gap = True
            continue
        with blaming(f"line {number}"):
            for name, value in _assignments(text):
                for role, items in _lists(name, value, text):
                    yield Labelled(number, role, tuple(item.strip(" \"'") for item in items), after_gap)
        after_gap = False


def _lists(name: str, value: str, line: str) -> list[tuple[str, list[str]]]:
    """The role and the entries of each list that an assignment gives. A title gives none."""
    role = list_role(name) if name else None
    if role == "ignored":
        return []
    if role == "name":
        return [(role, [value])]
    if role and _is_list(value):
        text = squared(value)
        outer, *more = nested(text) if "[" in text else [text]
        if role == "limits" and not more:
            return _sides(outer)
        if more or not isinstance(outer, str):
            raise InputError(f"{name} should be one list of numbers")
        return [("value" if role == "f" else role, _items(outer))]
    if f := stated_f(f"{name} = {value}" if name else value):
        return [("f", [f])]
    is_parameter = not role and is_data(value)  # such as q = 5
    is_code = "=" in line and re.search(r"[][(*]|\d", value) and not is_parameter and not has_arrow(line)
    is_unknown_list = (
        name and not role and _is_list(value) and not has_words(value) and len(re.split(r"[ ,;]+", value)) > 2
    )
    if is_code or is_unknown_list or not is_title(line) or not has_words(line):
        raise InputError(f"cannot tell what {excerpt(line)} is; the lists are bkpt, and values or limits")
    return []


def _sides(limits: Nested) -> list[tuple[str, list[str]]]:
    triples = [_items(entry) if isinstance(entry, str) else [] for entry in limits]
    if not triples or any(len(triple) != 3 for triple in triples):
        raise InputError("the limits should be a list of triples: value, right limit, left limit")
    return list(zip(("value", "right", "left"), map(list, zip(*triples))))


def _items(text: str) -> list[str]:
    require_plain_commas(text, "the numbers")
    return items_of(text)
