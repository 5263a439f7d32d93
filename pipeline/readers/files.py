"""Reading users' files. The form of a file is told from its content, never from its name."""

import json
import os
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from pipeline import limits
from pipeline.documents.function_file import function_from_object
from pipeline.documents.nodes import load_json
from pipeline.documents.writing import FilePath
from pipeline.errors import InputError, blaming
from pipeline.readers.cells import is_blank, is_numeric
from pipeline.readers.lists import four_lines, function_from_four_lines, function_from_lists, has_two_lists, list_header
from pipeline.readers.tables import Line, function_from_table
from pipeline.readers.text import lines_of, require_small
from pipeline.records.function import DiscreteFunction, Function

_LOOKAHEAD = 40


class Entry(NamedTuple):
    """The text of one function of a file, not yet parsed, so that a worker can parse it."""

    form: str
    text: str
    line: int | None = None  # where the file has a function a line
    header: tuple[str, ...] = ()
    finite: bool = False

    def function(self) -> Function:
        with blaming(f"line {self.line}" if self.line else ""):
            if self.form == "lists":
                return function_from_lists(self.text, self.header, self.finite)
            if self.form == "json":
                function = function_from_object(load_json(self.text, decimals_as_text=True))
                if self.finite and not isinstance(function, DiscreteFunction):
                    raise InputError('in JSON, a function on a finite group has "points" in place of "breakpoints"')
                return function
            lines = list(enumerate(self.text.split("\n"), 1))
            four = four_lines(lines)
            return function_from_four_lines(four, self.finite) if four else function_from_table(lines, self.finite)


def _name_of(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path) if isinstance(path, (str, os.PathLike)) else ""


def read_function(path: FilePath, *, finite: bool = False) -> Function:
    """The one function in a file: JSON, a table, a row of two bracketed lists, or Hildebrand's four lines.

    With `finite`, a table or a list is read as a function on a finite group. "-" is standard input.
    Where a file is ambiguous, the error names the row, the cell and the cause.

    >>> path = getfixture("tmp_path") / "gmic.csv"
    >>> _ = path.write_text("x;value\\n0;0\\n0,8;1\\n")
    >>> read_function(path).end_points()
    [0, 4/5, 1]
    """
    with blaming(_name_of(path)):
        first, *more = islice(_entries(path, finite, whole=True), 2)
        function = first.function()
        if more:
            raise InputError("the file holds more than one function; use read_functions, or cgf batch")
        return function


def read_functions(path: FilePath, *, finite: bool = False) -> Iterator[Function]:
    """The functions in a file, one at a time, in any form that `read_function` takes, or in JSON Lines.

    A bad row raises an error. To carry on past it, give the path to `analyze_many`.

    >>> path = getfixture("tmp_path") / "two.csv"
    >>> _ = path.write_text('"[0, 1/2]","[0, 1]"\\n"[0, 1/3]","[0, 1]"\\n')
    >>> [h.end_points() for h in read_functions(path)]
    [[0, 1/2, 1], [0, 1/3, 1]]
    """

    def parsed(entry: Entry) -> Function:
        with blaming(_name_of(path)):
            return entry.function()

    return map(parsed, entries_of(path, finite))


def entries_of(path: FilePath, finite: bool) -> Iterator[Entry]:
    """The entries of a file. One that cannot be opened fails here, and not at the first use."""

    def blamed() -> Iterator[Entry]:
        with blaming(_name_of(path)):
            yield from _entries(path, finite, whole=False)

    entries = blamed()
    return chain([next(entries)], entries)


def _entries(path: FilePath, finite: bool, whole: bool) -> Iterator[Entry]:
    lines = lines_of(path, whole)
    content = (line for line in lines if not is_blank(line[1]))
    head: list[Line] = []
    seen: list[str] = []
    for line in islice(lines, 2 * limits.BREAKPOINTS):
        head.append(line)
        seen += [] if is_blank(line[1]) else [line[1].strip()]
        if len(seen) == _LOOKAHEAD or (len(seen) > 1 and len(line[1]) > 100_000):
            break
    if not seen:
        raise InputError("the file is empty")
    start = next((i for i, text in enumerate(seen) if text[0] == "{"), None)
    rows = chain((line for line in head if not is_blank(line[1])), content)
    if start is not None and seen[0][0] != "[" and _is_json_lines(seen[start:]):
        for number, text in islice(rows, _titles(seen[:start]), None):
            yield Entry("json", text, number, finite=finite)
    elif seen[0][0] == "{" or "".join("".join(seen[:2])[:40].split()).startswith("[{"):
        yield from _json_entries(_joined(("" if is_blank(text) else text) for _, text in chain(head, lines)), finite)
    elif any(map(has_two_lists, seen)):
        titles = _titles(seen)
        header = list_header(seen[titles - 1]) if titles else ()
        for number, text in islice(rows, titles, None):
            yield Entry("lists", text, number, header, finite)
    else:
        yield Entry("table", _joined((text for _, text in chain(head, lines)), 2 * limits.BREAKPOINTS), finite=finite)


def _titles(lines: list[str]) -> int:
    """How many lines at the top are words. A damaged row is no title, and must not vanish."""
    return [*map(_is_row, lines), True].index(True)


def _is_row(text: str) -> bool:
    return text.lstrip("\"' ")[:1] in "[{" or "[0" in text or '":' in text or has_two_lists(text) or is_numeric(text)


def _is_json_lines(lines: list[str]) -> bool:
    first, *rest = lines[:3]
    return bool(rest) and (first.endswith("}") or all(text[0] == "{" and text[-1] == "}" for text in rest))


def _joined(texts: Iterator[str], most_lines: int = limits.FILE_BYTES) -> str:
    kept, size = [], 0
    for text in texts:
        kept.append(text)
        size += len(text) + 1
        require_small(size)
        limits.require_at_most(len(kept), most_lines, "the rows of a table of breakpoints")
    return "\n".join(kept)


def _json_entries(text: str, finite: bool) -> Iterator[Entry]:
    if text.lstrip().startswith("{"):
        yield Entry("json", text, finite=finite)
    else:
        items: list[Any] = load_json(text, decimals_as_text=True)
        yield from (Entry("json", json.dumps(item), finite=finite) for item in items)
