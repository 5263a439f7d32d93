"""Hildebrand's four lines: the values at 0, …, q − 1; those integers; the index of f; and the value at f."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from pipeline.errors import InputError, blaming
from pipeline.exact import brief
from pipeline.readers.cells import is_data, items_of, read_cell, read_list
from pipeline.readers.entries import Entry, Source, statements
from pipeline.readers.lines import Line, is_blank, is_prose, is_remark
from pipeline.readers.raw_function import Given, Reading

_PUNCTUATION = " \t,;\"'“”()[]|"


def entries(source: Source) -> Iterator[Entry] | None:
    content = [(n, text) for n, text in source.content if not is_blank(text)]
    while content and (is_remark(content[-1][1]) or is_prose(content[-1][1], after_gap=True)):
        content.pop()
    content = [(number, text.strip(_PUNCTUATION)) for number, text in content]
    if len(content) < 4 or not _has_the_shape([text for _, text in content]):
        return None
    lines = source.held()
    for number, text in lines[len(source.head) :]:
        if not is_blank(text):
            raise InputError(f"line {number} stands below the four lines of a function")
    text = "\n".join(text for _, text in lines)
    return iter([Entry("table ()", text, partial(_parse, content[-4:]), source.reading, stated=statements(lines))])


def _has_the_shape(lines: list[str]) -> bool:
    """Two lists and two single numbers, below any title."""
    *titles, _, counting, index, scale = lines
    if not all(is_data(line) and " " not in line for line in (index, scale)):
        return False
    indices = items_of(counting)
    is_counting = len(indices) > 1 and index.replace(".", "", 1).isdigit() and is_data(indices[0])
    return is_counting and not any(is_data(line.split()[0][:1]) for line in titles if line)


def _parse(lines: Sequence[Line], reading: Reading) -> Given:
    (first, text), (second, counting), (third, index_text), (fourth, scale_text) = lines
    if "," not in counting and ";" not in counting:  # so any comma among the values is a decimal comma
        text = ";".join(text.split())
    values, indices = read_list(reading, text, f"line {first}"), read_list(reading, counting, f"line {second}")
    index, q = read_cell(reading, index_text), len(values)
    with blaming(f"line {fourth}"):
        scale = read_cell(reading, scale_text)
    if indices != list(range(q)):
        raise InputError(f"line {second} should count 0, 1, ..., {q - 1}, for the {q} values in line {first}")
    if index not in indices[1:]:
        raise InputError(f"line {third} should be the index of f, from 1 to {q - 1}, but is {brief(index)}")
    at_f = values[indices.index(index)]
    if scale != at_f or scale == 0:
        raise InputError(
            f"line {fourth} should be the nonzero value at f, which is {brief(at_f)}, but is {brief(scale)}"
        )
    return Given([Fraction(i, q) for i in range(q)], [value / scale for value in values], f=index / q)
