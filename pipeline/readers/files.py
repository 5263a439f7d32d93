"""Reading users' files. The form of a file is told from its content, never from its name."""

import os
import re
from collections.abc import Iterator
from itertools import chain, islice, takewhile

from pipeline.core.files import FilePath
from pipeline.errors import InputError, blaming
from pipeline.exact import NumberLike
from pipeline.functions.model import Subject
from pipeline.readers.entries import Entry, Source, source_of
from pipeline.readers.forms import entries_in
from pipeline.readers.lines import is_title, notes, whole_rows
from pipeline.readers.raw_function import Reading, reading_of
from pipeline.readers.text import lines_of


def _name_of(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path) if isinstance(path, (str, os.PathLike)) else ""


def read_function(
    path: FilePath, *, finite: bool = False, tolerance: NumberLike = None, dual_feasible: bool = False
) -> Subject:
    """The one function in a file: JSON, a table, lists of numbers, a facet, or Hildebrand's four lines.

    With `finite`, a table or a list is read as a function on a finite group, and with `dual_feasible` as one on
    [0, 1] that is not periodic. With a `tolerance`, each decimal stands for the simplest fraction that close to it.
    "-" is standard input. Where a file is ambiguous, the error names the row, the cell and the cause.

    >>> path = getfixture("tmp_path") / "gmic.csv"
    >>> _ = path.write_text("x;value\\n0;0\\n0,8;1\\n")
    >>> read_function(path).end_points()
    [0, 4/5, 1]
    """
    return only_function(path, reading_of(finite, tolerance, dual_feasible))


def only_function(path: FilePath, reading: Reading) -> Subject:
    with blaming(_name_of(path)):
        first, *more = islice(_entries(path, reading, whole=True), 2)
        function = first.function()
        if more:
            more[0].function()  # a line that is no function is refused for what it is
            raise InputError("the file holds more than one function; use read_functions, or cgf batch")
        return function


def read_functions(
    path: FilePath, *, finite: bool = False, tolerance: NumberLike = None, dual_feasible: bool = False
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

    return map(parsed, entries_of(path, reading_of(finite, tolerance, dual_feasible)))


def entries_of(path: FilePath, reading: Reading) -> Iterator[Entry]:
    """The entries of a file. One that cannot be opened fails here, and not at the first use."""

    def blamed() -> Iterator[Entry]:
        with blaming(_name_of(path)):
            yield from _entries(path, reading, whole=False)

    entries = blamed()
    return chain([next(entries)], entries)


def _entries(path: FilePath, reading: Reading, whole: bool) -> Iterator[Entry]:
    source = source_of(whole_rows(lines_of(path, whole)), reading)
    _note_f_in_a_title(source)
    entries = entries_in(source)
    if (first := next(entries, None)) is None:
        raise InputError("found no function")
    return chain([first], entries)


def _note_f_in_a_title(source: Source) -> None:
    """A title such as "the mirror image of gmic(f=4/5)" need not give the function's own f."""
    for number, text in takewhile(lambda line: is_title(line[1]), source.content):
        if re.search(r"\w\W+f ?= ?[\d\\]", text) and not re.search(r"\d[,;|\t]", text):
            notes.warning('line %d is taken for a title; to state f, give it a line such as "f = 4/5"', number)
