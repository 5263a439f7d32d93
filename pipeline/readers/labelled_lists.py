"""Functions whose lists each stand on a line of their own, after a label such as x or values."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from pipeline.errors import InputError, blaming
from pipeline.exact import to_numbers
from pipeline.readers.cells import read_limit, read_table_cell
from pipeline.readers.entries import Entry
from pipeline.readers.points import POSITIONAL, Point, from_points
from pipeline.readers.raw_function import Given, Reading


class Labelled(NamedTuple):
    line: int
    role: str  # x, value, right, left, f or name
    items: tuple[str, ...]
    after_gap: bool


def labelled_entries(lists: Iterable[Labelled], reading: Reading) -> Iterator[Entry]:
    """A label that comes again begins another function."""
    groups: list[dict[str, Labelled]] = [{}]
    every = list(lists)
    last_x = max((item.line for item in every if item.role == "x"), default=0)
    for item in every:
        is_heading = item.role in ("f", "name") and item.after_gap and item.line < last_x
        if item.role in groups[-1] or (is_heading and {"x", "value"} <= groups[-1].keys()):
            groups.append({})
        groups[-1][item.role] = item
    stated: tuple[tuple[int, str], ...] = ()
    for group in groups:
        if f := group.get("f"):
            stated = tuple((f.line, text) for text in f.items if text)
        text = repr([(role, item.items) for role, item in group.items()])
        yield Entry("labelled", text, partial(_given, group), reading, stated=stated)
        if f and "x" in group and f.line > group["x"].line:  # only an f above the lists holds for later ones
            stated = ()


def _given(group: dict[str, Labelled], reading: Reading) -> Given:
    first = min(item.line for item in group.values())
    for role in ("x", "value"):
        if role not in group:
            raise InputError(f"line {first} begins a function that has no list of {role}")
    length, columns = len(group["x"].items), []
    for role in POSITIONAL:
        line, _, items, _ = group.get(role) or Labelled(first, role, ("",) * length, False)
        with blaming(f"line {line}"):
            if len(items) != length or not length:
                raise InputError(f"the lists differ in length: {length} for x but {len(items)} for {role}")
            read = read_table_cell if role in ("x", "value") else read_limit
            columns.append(to_numbers(items, f"the list of {role}", partial(read, reading)))  # type: ignore[arg-type]
    with blaming(f"line {group['x'].line}"):
        given = from_points(map(Point, range(1, length + 1), *columns), "point")
    return given._replace(name=group["name"].items[0] if "name" in group else None)
