"""`read_function` and `read_functions`. The form of a file is recognized from its content, never from its name.

A form is a function of an `OpenFile`. It looks at the first lines, and returns None if the file is not in that form.
Otherwise it returns an `Entry` for each function. To add a form, list it in `_FORMS` before any form that would take
its files. It must use every line that is not clearly a title or a comment (see `lines`), or refuse the file.
"""

import os
import re
from collections.abc import Iterator
from itertools import chain, islice, takewhile

from pipeline.core.files import FilePath
from pipeline.core.kinds import load
from pipeline.core.text import lines_of
from pipeline.errors import InputError, blaming
from pipeline.exact import NumberLike
from pipeline.functions.model import Subject
from pipeline.index import readers
from pipeline.readers.bracketed_lists import list_row_entries, nested_list_entries
from pipeline.readers.function_file import json_entries
from pipeline.readers.grid_forms import facet_entries, four_line_entries
from pipeline.readers.labelled_lists import assignment_entries, sideways_entries
from pipeline.readers.lines import Entry, Line, OpenFile, is_title, joined_csv_rows, notes, open_file
from pipeline.readers.printed import as_plain_text
from pipeline.readers.raw_function import Reading, reading_of
from pipeline.readers.tables import table_entries

# The forms that a file may have, in the order in which they are tried. The last takes every file.
_FORMS = (
    json_entries,
    assignment_entries,
    four_line_entries,
    nested_list_entries,
    list_row_entries,
    facet_entries,
    sideways_entries,
    table_entries,
)


def _name_of(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path) if isinstance(path, (str, os.PathLike)) else ""


def read_function(
    path: FilePath, *, finite: bool = False, tolerance: NumberLike = None, dual_feasible: bool = False, **flags: bool
) -> Subject:
    """The one function in a file: JSON, a table, lists of numbers, a facet, or Hildebrand's four lines.

    With `finite`, a table or a list is read as a function on a finite group, and with `dual_feasible` as one on
    [0, 1] that is not periodic. With a `tolerance`, each decimal stands for the simplest fraction that close to it.
    Other `flags` choose the reader of the extension of that name.
    "-" is standard input. Where a file is ambiguous, the error names the row, the column and the cause.

    >>> path = getfixture("tmp_path") / "gmic.csv"
    >>> _ = path.write_text("x;value\\n0;0\\n0,8;1\\n")
    >>> read_function(path).end_points()
    [0, 4/5, 1]
    """
    return only_function(path, reading_of(finite, tolerance, dual_feasible, **flags))


def only_function(path: FilePath, reading: Reading) -> Subject:
    """`read_function` with its options already checked."""
    with blaming(_name_of(path)):
        first, *more = islice(_entries(path, reading, whole=True), 2)
        function = first.function()
        if more:
            more[0].function()  # if the second entry is not a function, that is the better error
            raise InputError("the file holds more than one function; use read_functions, or cgf batch")
        return function


def read_functions(
    path: FilePath, *, finite: bool = False, tolerance: NumberLike = None, dual_feasible: bool = False, **flags: bool
) -> Iterator[Subject]:
    """The functions in a file, one at a time, in any form that `read_function` takes, or in JSON Lines.

    A bad row raises an error. To carry on past it, give the path to `analyze_many`.

    >>> path = getfixture("tmp_path") / "two.csv"
    >>> _ = path.write_text('"[0, 1/2]","[0, 1]"\\n"[0, 1/3]","[0, 1]"\\n')
    >>> [h.end_points() for h in read_functions(path)]
    [[0, 1/2, 1], [0, 1/3, 1]]
    """

    def parsed(entry: Entry) -> Subject:
        with blaming(_name_of(path)):
            return entry.function()

    return map(parsed, entries_of(path, reading_of(finite, tolerance, dual_feasible, **flags)))


def entries_of(path: FilePath, reading: Reading) -> Iterator[Entry]:
    """The entries of a file, as a stream. A file that cannot be opened fails now, and not at the first entry."""

    def blamed() -> Iterator[Entry]:
        with blaming(_name_of(path)):
            yield from _entries(path, reading, whole=False)

    entries = blamed()
    return chain([next(entries)], entries)


def _entries(path: FilePath, reading: Reading, whole: bool) -> Iterator[Entry]:
    read = load(readers()[reading.extension][0]) if reading.extension else _in_any_form
    entries = read(lines_of(path, whole), reading)
    if (first := next(entries, None)) is None:
        raise InputError("found no function")
    return chain([first], entries)


def _in_any_form(lines: Iterator[Line], reading: Reading) -> Iterator[Entry]:
    source = open_file(joined_csv_rows(lines), reading)
    _note_f_in_a_title(source)
    source = as_plain_text(source)
    return next(found for form in _FORMS if (found := form(source)) is not None)


def _note_f_in_a_title(source: OpenFile) -> None:
    """Warn that an f in a title is not used. In "the mirror image of gmic(f=4/5)" it is another function's."""
    for number, text in takewhile(lambda line: is_title(line[1]), source.content):
        if re.search(r"\w\W+f ?= ?[\d\\]", text) and not re.search(r"\d[,;|\t]", text):
            notes.warning('line %d is taken for a title; to state f, give it a line such as "f = 4/5"', number)
