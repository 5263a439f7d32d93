"""Numbers as a spreadsheet or a person wrote them: one in a cell, or a list of them."""

import re
from fractions import Fraction
from functools import partial

from pipeline import limits
from pipeline.errors import InputError, LimitError
from pipeline.exact import Number, dates, to_numbers
from pipeline.readers.raw_function import PLAINLY, Reading

_PLAIN = r"(0|-?[1-9][0-9]{0,99})(?:/([1-9][0-9]{0,99}))?"
_PLAIN_FRACTION = re.compile(rf"\s*{_PLAIN}\s*")
_PLAIN_LIST = re.compile(rf"{_PLAIN}(?:, {_PLAIN})*")
_DAY_NUMBERS = range(36_526, 73_051)  # how spreadsheets store the dates from 2000 to 2099
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_MIXED_NUMBER = re.compile(r"([-−]?)(\d+) +(\d+/\d+)")


def read_cell(reading: Reading, text: str) -> Number:
    """A number. Here a comma can only be a decimal comma, since the cells are already split."""
    if plain := _PLAIN_FRACTION.fullmatch(text):
        return Fraction(int(plain[1]), int(plain[2] or 1))
    text = text.strip().lstrip("'=").strip("\"'“”‘’ ")
    dates.require_no_date(text)
    if "," in text and "." not in text and "CRootOf" not in text and "(x" not in text:
        text = _DECIMAL_COMMA.sub(".", text)
    if " " in text and (mixed := _MIXED_NUMBER.fullmatch(text)):
        text = f"{mixed[1]}({mixed[2]} + {mixed[3]})"
    return reading.number(f"({text[:-1]})/100" if text.endswith("%") else text)


def read_table_cell(reading: Reading, text: str) -> Number:
    """As `read_cell`, for a place where no large integer makes sense."""
    if not text:
        raise InputError("the cell is empty")
    if len(text) == 5 and text.isascii() and text.isdigit() and int(text) in _DAY_NUMBERS:
        raise InputError(f"{text} looks like the day number of a date: {dates.ADVICE}")
    return read_cell(reading, text)


def read_limit(reading: Reading, text: str) -> Number | None:
    """A limit may be left out, by an empty cell or a dash."""
    return read_table_cell(reading, text) if text.strip("-—–$ ") not in ("", "None", "null") else None


def number_in(text: str, reading: Reading = PLAINLY) -> Number | None:
    try:
        return read_cell(reading, text)
    except InputError:
        return None


def is_data(text: str) -> bool:
    """Whether a cell was meant as a number, though it may be a bad one."""
    if not text:
        return False
    try:
        read_cell(PLAINLY, text)
    except LimitError:
        return True
    except InputError:
        return dates.is_date(text)
    return True


def items_of(text: str) -> list[str]:
    """The entries of a list. Semicolons or spaces may separate numbers with decimal commas; else commas separate."""
    limits.require_at_most(text.count(",") + text.count(";"), 2 * limits.BREAKPOINTS, "the number of breakpoints")
    text = text.replace("\n", " ").strip(" \t,;")
    for separator in (";", "\t", ", "):
        if separator in text:
            items = text.split(separator)
            if separator != ", " or text.count(",") == len(items) - 1:
                return items
    return text.split("," if "," in text else None)


def read_list(reading: Reading, text: str, what: str) -> list[Number]:
    """The numbers in a list, without its brackets."""
    if len(text) < limits.BREAKPOINTS and _PLAIN_LIST.fullmatch(text):  # as in the large published collections
        return [Fraction(int(p), int(q or 1)) for p, q in _PLAIN_FRACTION.findall(text)]
    items = items_of(text)
    limits.require_few_breakpoints(len(items))
    require_plain_commas(text, what)
    return to_numbers(items, what, partial(read_cell, reading))


def require_plain_commas(text: str, what: str) -> None:
    if ", " in text and ";" not in text and re.search(r"(?:^|, )[-−]?0,\d+(?:, |$)", text):
        raise InputError(f"{what} seem to have commas both in numbers and between them; separate them by semicolons")
