"""Two published forms that give a function by its values on the grid 0, 1/q, …, (q − 1)/q.

Facets, as polyhedral programs list them: a row b, a_0, …, a_{q−2} is the inequality b + a·x ≥ 0. It stands for the
function with π((i + 1)/q) = aᵢ/−b on the group of order q.

Hildebrand's four lines: the values at 0, …, q − 1; those integers; the index of f; and the value at f.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from pipeline import limits
from pipeline.core.record import counted
from pipeline.errors import InputError, blaming
from pipeline.exact import brief, to_numbers
from pipeline.functions.names import bare, role_of
from pipeline.readers.fields import (
    DELIMITERS,
    PUNCTUATION,
    WHITESPACE,
    is_meant_as_number,
    items_of,
    number_in,
    read_field,
    read_list,
    split,
)
from pipeline.readers.lines import (
    Entry,
    Line,
    OpenFile,
    has_hash_label,
    is_blank,
    is_numeric,
    is_prose,
    is_remark,
    notes,
    row_entries,
    statements_of_f,
)
from pipeline.readers.raw_function import RawFunction, Reading


class _FacetColumns(NamedTuple):
    """The positions of the columns in a table of facets, and their number, `width`."""

    delimiter: str
    width: int
    b: int
    a: tuple[int, ...]
    f: int | None
    name: int | None


def facet_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each facet, or None if the file has no header that names b and the coefficients."""
    for number, text in source.head:
        if is_numeric(text) and not is_blank(text):
            break
        with blaming(f"line {number}"):
            columns = _facet_columns(text)
        if columns:
            return _facets(source, number + 1, columns)
    return None


def _facet_columns(line: str) -> _FacetColumns | None:
    for delimiter in DELIMITERS if re.search(r"(?i)a[_[{ ]*[01]", line) else ():
        fields = split(re.sub(r"^\s*#(?![,;|\t])", "", line), delimiter)
        names = [bare(field) for field in fields]
        found = sorted((int(a[1]), i) for i, name in enumerate(names) if (a := re.fullmatch(r"a\[?(\d+)\]?", name)))
        is_sentence = delimiter == WHITESPACE and sum(role_of(field) is None for field in fields) > len(found) + 1
        if names.count("b") == 1 and found and not is_sentence:
            limits.require_at_most(len(found) + 1, limits.GROUP_ORDER, "the order of a group")
            if found[0][0] > 1 or [k for k, _ in found] != list(range(found[0][0], found[0][0] + len(found))):
                raise InputError("the coefficients must be a_0, a_1, ... or a_1, a_2, ..., each once")
            roles = {role_of(field): i for i, field in enumerate(fields)}
            a_columns = tuple(i for _, i in found)
            return _FacetColumns(delimiter, len(fields), names.index("b"), a_columns, roles.get("f"), roles.get("name"))
    return None


def _facets(source: OpenFile, first: int, columns: _FacetColumns) -> Iterator[Entry]:
    skipped = kept = 0
    for entry in row_entries(
        source, first, f"facets {tuple(columns)}", partial(_parse_facet, columns), partial(_skips, columns)
    ):
        fields = split(entry.text, columns.delimiter)
        if _is_complete(fields, columns) and number_in(fields[columns.b], source.reading) == 0:
            skipped += 1
        else:
            kept += 1
            yield entry
    signs = f"{counted(skipped, 'row')} with b = 0"
    if not kept:
        raise InputError("found no function: below the header there is nothing" + f" but {signs}" * bool(skipped))
    if skipped:
        notes.warning("skipped %s, since such a row is a sign constraint and no function", signs)


def _skips(columns: _FacetColumns, line: str) -> bool:
    """Whether a line is blank, a comment or a repeat of the header. A row with a label such as #1 is kept."""
    if is_blank(line):
        return not (
            has_hash_label(line)
            and 0 not in (columns.b, *columns.a)
            and _is_complete(split(line, columns.delimiter), columns)
        )
    return _facet_columns(line) == columns


def _is_complete(fields: list[str], columns: _FacetColumns) -> bool:
    return len(fields) > max(columns.b, *columns.a) and not any(fields[columns.width :])


def _parse_facet(columns: _FacetColumns, line: str, reading: Reading) -> RawFunction:
    fields = split(line, columns.delimiter)
    if not _is_complete(fields, columns):
        raise InputError(f"the row has {counted(len(fields), 'cell')}, but the header has {columns.width}")
    if fields[0].lower().rstrip(":") in ("total", "sum", "mean", "average"):  # its numbers would pass for a facet
        raise InputError(f"the row {fields[0]!r} is a spreadsheet's summary, and no facet")
    with blaming("b"):
        b = read_field(reading, fields[columns.b])
    if b >= 0:
        raise InputError(f"b is {brief(b)}, but b + a·x ≥ 0 cuts off x = 0 only if b is negative")
    a = to_numbers([fields[i] for i in columns.a], "the coefficients", partial(read_field, reading))
    f, name = (fields[i] if i is not None and i < len(fields) else "" for i in (columns.f, columns.name))
    q = len(a) + 1
    with blaming("f"):
        stated = read_field(reading, f) if f else None
    return RawFunction(
        [Fraction(i, q) for i in range(q)], [Fraction(0), *(c / -b for c in a)], f=stated, name=name or None
    )


def four_line_entries(source: OpenFile) -> Iterator[Entry] | None:
    """The one entry of a file in Hildebrand's form, or None for any other file."""
    content = [(n, text) for n, text in source.content if not is_blank(text)]
    while content and (is_remark(content[-1][1]) or is_prose(content[-1][1], after_gap=True)):
        content.pop()
    content = [(number, text.strip(PUNCTUATION)) for number, text in content]
    if len(content) < 4 or not _are_the_four_lines([text for _, text in content]):
        return None
    lines = source.all_lines()
    for number, text in lines[len(source.head) :]:
        if not is_blank(text):
            raise InputError(f"line {number} stands below the four lines of a function")
    text = "\n".join(text for _, text in lines)
    parse = partial(_parse_four_lines, content[-4:])
    return iter([Entry("table ()", text, parse, source.reading, stated=statements_of_f(lines))])


def _are_the_four_lines(lines: list[str]) -> bool:
    """Whether the lines are two lists and then two single numbers, perhaps below a title."""
    *titles, _, counting, index, scale = lines
    if not all(is_meant_as_number(line) and " " not in line for line in (index, scale)):
        return False
    indices = items_of(counting)
    is_counting = len(indices) > 1 and index.replace(".", "", 1).isdigit() and is_meant_as_number(indices[0])
    return is_counting and not any(is_meant_as_number(line.split()[0][:1]) for line in titles if line)


def _parse_four_lines(lines: Sequence[Line], reading: Reading) -> RawFunction:
    (first, text), (second, counting), (third, index_text), (fourth, scale_text) = lines
    if "," not in counting and ";" not in counting:  # so any comma among the values is a decimal comma
        text = ";".join(text.split())
    values, indices = read_list(reading, text, f"line {first}"), read_list(reading, counting, f"line {second}")
    index, q = read_field(reading, index_text), len(values)
    with blaming(f"line {fourth}"):
        scale = read_field(reading, scale_text)
    if indices != list(range(q)):
        raise InputError(f"line {second} should count 0, 1, ..., {q - 1}, for the {q} values in line {first}")
    if index not in indices[1:]:
        raise InputError(f"line {third} should be the index of f, from 1 to {q - 1}, but is {brief(index)}")
    at_f = values[indices.index(index)]
    if scale != at_f or scale == 0:
        raise InputError(
            f"line {fourth} should be the nonzero value at f, which is {brief(at_f)}, but is {brief(scale)}"
        )
    return RawFunction([Fraction(i, q) for i in range(q)], [value / scale for value in values], f=index / q)
