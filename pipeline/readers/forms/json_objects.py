"""JSON: one object, a list of objects, or an object a line."""

import json
import re
from collections.abc import Iterator
from functools import partial

from pipeline.exact.nodes import load_json
from pipeline.functions.model import Subject
from pipeline.readers.entries import Entry, Source, row_entries, statements
from pipeline.readers.function_file import read_object
from pipeline.readers.lines import is_blank, is_prose, is_remark, is_title, stated_f
from pipeline.readers.raw_function import Given, Reading

_LAYOUT = "json ()"
_OBJECT = re.compile(r"\{(?!\s*[-{\d]|\\)")  # {{0, 0}, …} is a list


def entries(source: Source) -> Iterator[Entry] | None:
    content = [(number, text.strip()) for number, text in source.content]
    body = [text for _, text in content[next((i for i, line in enumerate(content) if not is_title(line[1])), 0) :]]
    if not body:
        return None
    first = content[-len(body)][0]
    start = next((i for i, text in enumerate(body) if _OBJECT.match(text)), None)
    if start is not None and body[0][0] != "[" and _is_an_object_a_line(body[start:]):
        return row_entries(source, first, _LAYOUT, _parse)
    if start == 0 or re.match(rf"\[\s*{_OBJECT.pattern}", "".join(body[:2])[:400]):
        return _whole(source, first)
    return None


def _is_an_object_a_line(lines: list[str]) -> bool:
    first, *rest = lines[:3]
    return bool(rest) and (first.endswith("}") or all(text[0] == "{" and text[-1] == "}" for text in rest))


def _whole(source: Source, first: int) -> Iterator[Entry]:
    lines = source.held()
    end = len(lines)
    while lines[end - 1][0] > first and _is_footer(lines[end - 1][1]):
        end -= 1
    stated = source.stated_above(first) + statements(lines[end:])
    # Blank lines stand in for the others, so that an error names the right line.
    text = "\n".join(
        "" if n < first or (is_blank(line) and '"' not in line.lstrip()[:1]) else line for n, line in lines[:end]
    )
    is_list = text.lstrip().startswith("[")
    for each in map(json.dumps, load_json(text, decimals_as_text=True)) if is_list else [text]:
        yield Entry(_LAYOUT, each, partial(_parse, each), source.reading, stated=stated)


def _is_footer(text: str) -> bool:
    return is_blank(text) or is_remark(text) or is_prose(text, after_gap=True) or stated_f(text) is not None


def _parse(text: str, reading: Reading) -> Given | Subject:
    return read_object(load_json(text, decimals_as_text=True), reading)
