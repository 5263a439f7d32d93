"""A table on its side: a row for x, a row for the values, and perhaps rows for the limits."""

from collections.abc import Iterator
from itertools import dropwhile, pairwise

from pipeline.errors import InputError, excerpt
from pipeline.functions.names import role_of
from pipeline.readers.cells import is_data, number_in
from pipeline.readers.columns import delimiter_of, filled, split
from pipeline.readers.entries import Entry, Source
from pipeline.readers.labelled_lists import Labelled, labelled_entries
from pipeline.readers.lines import is_blank, is_empty, is_numeric, is_prose, is_remark, stated_f


def entries(source: Source) -> Iterator[Entry] | None:
    delimiter = delimiter_of([text for _, text in source.content])
    rows = [(number, filled(text, delimiter)) for number, text in source.content]
    numeric = [(number, cells) for number, cells in rows if sum(map(is_data, cells[:4])) >= 2]
    has_header = any({"x", "value"} <= set(map(role_of, cells[:12])) for _, cells in rows)
    if not has_header and any(_role(cells[0]) == "x" for _, cells in numeric):
        return labelled_entries(_labelled(source, delimiter, {}), source.reading)
    if not has_header and len(numeric) == 2 and _are_x_and_values(numeric[0][1], numeric[1][1]):
        return labelled_entries(
            _labelled(source, delimiter, {numeric[0][0]: "x", numeric[1][0]: "value"}), source.reading
        )
    return None


def _role(label: str) -> str | None:
    return role_of(label.rstrip(":="))


def _are_x_and_values(first: list[str], second: list[str]) -> bool:
    """Two rows that both begin with 0 cannot be an upright table, where they would be two rows for one x."""
    xs = [x for cell in first[:4] if (x := number_in(cell)) is not None]
    is_rising = len(xs) == len(first[:4]) > 2 and all(0 <= x < y <= 1 for x, y in pairwise(xs))
    return is_rising and xs[0] == 0 == number_in(second[0])


def _labelled(source: Source, delimiter: str, unlabelled: dict[int, str]) -> Iterator[Labelled]:
    after_gap, length, is_above = False, 0, True
    for number, text in source.held():
        if is_blank(text):
            after_gap = after_gap or is_empty(text)
            continue
        cells = list(dropwhile(lambda cell: not cell, split(text, delimiter))) or [""]
        while len(cells) > 1 and not cells[-1]:
            cells.pop()
        role, items = (unlabelled[number], cells) if number in unlabelled else (_role(cells[0]), cells[1:])
        numbers = sum(map(is_data, items[:4]))
        length = len(items) if role == "x" else length
        if f := stated_f(text):
            yield Labelled(number, "f", (f,), after_gap)
        elif role in ("right", "left"):
            yield Labelled(number, role, (*items, *[""] * (length - len(items))), after_gap)
        elif role in ("x", "value", "f", "name") and items and (numbers or role == "name" or not is_above):
            is_above = False
            role = "value" if role == "f" and len(set(items)) > 1 else role
            yield Labelled(number, role, tuple(items), after_gap)
        elif not (role == "ignored" or _is_aside(text, cells, is_above, after_gap)):
            raise InputError(
                f"row {number}: cannot tell what {excerpt(text)} is; label the rows x, value, right and left"
            )
        after_gap = False


def _is_aside(text: str, cells: list[str], is_above: bool, after_gap: bool) -> bool:
    if is_above and cells == [str(k) for k in range(len(cells))]:  # pandas numbers the columns
        return True
    is_title = is_above and not is_numeric(";".join(cells)) and not all(map(is_data, cells[1:4] if cells[2:] else "?"))
    has_only_numbers = len(cells) > 2 and all(map(is_data, cells[1:]))
    return is_title or (not has_only_numbers and (is_remark(text) or is_prose(text, after_gap)))
