"""Functions as lists of numbers: two bracketed lists a row, and Hildebrand's four lines."""

import re
from collections.abc import Sequence
from fractions import Fraction

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, brief, to_numbers
from pipeline.readers.cells import is_blank, is_data, read_cell
from pipeline.readers.columns import role_of
from pipeline.readers.tables import Line
from pipeline.records.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.records.function import DiscreteFunction, Function, labelled, require_parallel, right_hand_side

_LIST = re.compile(r"\[([^][]*)\]")
_PUNCTUATION = " \t,;\"'“”()[]|"


def has_two_lists(line: str) -> bool:
    return sum(bool(re.match(r"""[\s"']*[-−+.\d]""", found)) for found in _LIST.findall(line)) >= 2 or "[[[" in line


def list_header(line: str) -> tuple[str, ...]:
    """The role of each column, if the line is a header for rows of two lists."""
    roles = tuple(role_of(cell) or "ignored" for cell in re.split(r"[,;\t|]", line.strip(" ,;\t|")))
    return roles if roles.count("x") == roles.count("value") == 1 else ()


def function_from_lists(line: str, header: tuple[str, ...], finite: bool) -> Function:
    if line.count("[") > limits.NESTING:
        limits.require_at_most(max(map(len, re.findall(r"\[+", line.replace(" ", "")))), limits.NESTING, "nesting")
    parts = _LIST.split(line)
    if len(parts) != 5:
        raise InputError(f"expected two bracketed lists, the breakpoints and the values, not {excerpt(line)}")
    swapped = bool(header) and header.index("value") < header.index("x")
    xs, values = (
        _numbers(parts[3 if swapped else 1], "the breakpoints"),
        _numbers(parts[1 if swapped else 3], "the values"),
    )
    require_parallel(xs, "breakpoints", values, "values")
    if len(xs) > 1 and xs[-1] < 1:
        xs, values = [*xs, Fraction(1)], [*values, values[0]]
    function = DiscreteFunction(xs, values) if finite else piecewise_function_from_breakpoints_and_values(xs, values)
    rest = "".join(parts[::2]).strip(_PUNCTUATION)
    if not rest or rest.startswith("#"):
        return function
    cells = [cell.strip(" \"'") for cell in re.split(r"[,;\t|]", "list".join(parts[::2]).strip(" ,;\t|"))]
    if len(cells) != len(header):
        raise InputError(
            f"cannot tell what {excerpt(rest)} beside the two lists is; "
            'name the columns in a header, the lists as "breakpoints" and "values"'
        )
    named = dict(zip(header, cells))
    return labelled(function, right_hand_side(read_cell(named["f"])) if named.get("f") else None, named.get("name"))


def _items(text: str) -> list[str]:
    """Semicolons or spaces may separate numbers with decimal commas; else commas separate."""
    limits.require_at_most(text.count(",") + text.count(";"), 2 * limits.BREAKPOINTS, "the number of breakpoints")
    text = text.strip(" \t,;")
    for separator in (";", "\t", ", "):
        if separator in text:
            items = text.split(separator)
            if separator != ", " or text.count(",") == len(items) - 1:
                return items
    return text.split("," if "," in text else None)


def _numbers(text: str, what: str) -> list[Number]:
    items = _items(text)
    limits.require_few_breakpoints(len(items))
    if ", " in text and ";" not in text and re.search(r"(?:^|, )[-−]?0,\d+(?:, |$)", text):
        raise InputError(f"{what} seem to have commas both in numbers and between them; separate them by semicolons")
    return to_numbers(items, what, read_cell)


def four_lines(lines: Sequence[Line]) -> list[Line] | None:
    """The lines of Hildebrand's form, if they have its shape: two lists and two single numbers, below any title."""
    content = [(number, line.strip(_PUNCTUATION)) for number, line in lines if not is_blank(line)]
    if len(content) < 4 or not all(is_data(line) and " " not in line for _, line in content[-2:]):
        return None
    indices = _items(content[-3][1])
    is_counting = len(indices) > 1 and content[-2][1].replace(".", "", 1).isdigit() and is_data(indices[0])
    return (
        content[-4:]
        if is_counting and not any(is_data(line.split()[0][:1]) for _, line in content[:-4] if line)
        else None
    )


def function_from_four_lines(lines: Sequence[Line], finite: bool) -> Function:
    """The values at 0, …, q − 1; the integers 0, …, q − 1; the index of f; and the value at f."""
    (first, text), (second, counting), (third, index_text), (fourth, scale_text) = lines
    if "," not in counting and ";" not in counting:  # so any comma among the values is a decimal comma
        text = ";".join(text.split())
    values, indices = _numbers(text, f"line {first}"), _numbers(counting, f"line {second}")
    (index,), (scale,) = _numbers(index_text, f"line {third}"), [read_cell(scale_text)]
    q = len(values)
    if indices != list(range(q)):
        raise InputError(f"line {second} should count 0, 1, ..., {q - 1}, for the {q} values in line {first}")
    if index not in indices[1:]:
        raise InputError(f"line {third} should be the index of f, from 1 to {q - 1}, but is {brief(index)}")
    at_f = values[indices.index(index)]
    if scale != at_f or scale == 0:
        raise InputError(
            f"line {fourth} should be the nonzero value at f, which is {brief(at_f)}, but is {brief(scale)}"
        )
    points, values = [Fraction(i, q) for i in range(q + 1)], [value / scale for value in (*values, values[0])]
    function = (
        DiscreteFunction(points, values) if finite else piecewise_function_from_breakpoints_and_values(points, values)
    )
    return labelled(function, index / q, None)
