"""Splits a line into fields, and reads the numbers in them as a spreadsheet or a person writes them."""

import csv
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from pipeline import limits
from pipeline.errors import InputError, LimitError
from pipeline.exact import Number, to_numbers
from pipeline.exact.parser import DATE_ADVICE, is_date, require_no_date
from pipeline.readers.raw_function import DEFAULT_READING, Reading

PUNCTUATION = " \t,;\"'“”()[]|"  # what may stand around the numbers of a line
_PLAIN = r"(0|-?[1-9][0-9]{0,99})(?:/([1-9][0-9]{0,99}))?"
_PLAIN_FRACTION = re.compile(rf"\s*{_PLAIN}\s*")
_PLAIN_LIST = re.compile(rf"{_PLAIN}(?:, {_PLAIN})*")
_DAY_NUMBERS = range(36_526, 73_051)  # how spreadsheets store the dates from 2000 to 2099
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_MIXED_NUMBER = re.compile(r"([-−]?)(\d+) +(\d+/\d+)")
_MISSING = ("", "none", "null", "na", "n/a", "nan", "<na>", "missing", "nothing")
_BALANCED = r"(?:[^()]++|\((?:[^()]++|\([^()]*+\))*+\))*+"


def _operand(template: str) -> Callable[[re.Match[str]], str]:
    """A replacement for a call that makes a number. It keeps parentheses where an operator would split the number."""

    def plain(call: re.Match[str]) -> str:
        before, after = call.string[max(call.start() - 8, 0) : call.start()], call.string[call.end() : call.end() + 8]
        is_bound = before.rstrip().endswith(("/", "^", "**", "√")) or after.lstrip().startswith(("^", "**"))
        return call.expand(f"({template})" if is_bound else template)

    return plain


# What Python, NumPy, Sage, Mathematica, Julia and R put around numbers and lists, each with its replacement.
_DECORATION = [
    (re.compile(pattern), plain)
    for pattern, plain in [
        (r"\b(?:np|numpy|math|sympy|sp)\.(?=[a-zA-Z])|,\s*dtype=[\w.'\"<]+(?=\))", ""),
        (r"\b(?:Fraction|Rational)\(\s*(-?\d+)\s*,\s*(\d+)\s*\)", _operand(r"\1/\2")),
        (
            r"""\b(?:(?:float|int)\d+|Fraction|Rational|Decimal|QQ|sym|big)\(['"]?([-+]?[\w.]+(?:e[-+]\d+)?)['"]?\)""",
            _operand(r"\1"),
        ),
        (r"""\b(?:Fraction|Rational|QQ|sym)\(['"]?(-?\d+/\d+)['"]?\)""", r"(\1)"),
        (r"\bSqrt\[([^][]*)\]", r"sqrt(\1)"),
        (rf"\b(?:array|vector|[mM]atrix|tensor)\(\s*(?:[A-Z]{{2,3}},\s*)?(\[{_BALANCED})\)", r"\1"),
        (r"\b(?:c|[rc]bind)(?=\()|\b(?:Rational|Float\d\d|Real|Any|Tuple|Vector)(?:\{[\w{}, ]*\})?(?=\[)", ""),
        (r"(?<=[^/]/)( *\d+)//(-?\d+(?: *\^ *\d+)?)", r"(\1/\2)"),  # Julia's // binds more tightly than /
        (r"(?<=\d)L(?=[,)])|(?<=[\d.])`[\d.]*|(?<=[\d)])/(?=/-?\d)", ""),
        (r"(?<=[\d.])\*\^", "e"),
    ]
]


def undecorated(text: str) -> str:
    """The text without the types and marks of a programming language.

    >>> undecorated("array([np.float64(0.8), Fraction(4, 5), 4//5, Sqrt[2]], dtype=object)")
    '[0.8, 4/5, 4/5, sqrt(2)]'
    """
    for pattern, plain in _DECORATION if re.search(r"[(`^p]|//|[\w}]\[", text) else ():
        text = pattern.sub(plain, text)  # type: ignore[call-overload]
    return text


def read_field(reading: Reading, text: str) -> Number:
    """The number in a field, which may also be a percentage or a mixed number such as 1 1/2.

    The line is already split, so a comma between digits is a decimal comma.
    """
    if plain := _PLAIN_FRACTION.fullmatch(text):
        return Fraction(int(plain[1]), int(plain[2] or 1))
    text = undecorated(text).strip().lstrip("'=").strip("\"'“”‘’ ")
    require_no_date(text)
    if "," in text and "." not in text and "CRootOf" not in text and "(x" not in text:
        text = _DECIMAL_COMMA.sub(".", text)
    if " " in text and (mixed := _MIXED_NUMBER.fullmatch(text)):
        text = f"{mixed[1]}({mixed[2]} + {mixed[3]})"
    return reading.number(f"({text[:-1]})/100" if text.endswith("%") else text)


def read_entry(reading: Reading, role: str, text: str) -> Number | None:
    """The number of this role in a point. A limit or a slope may be missing. A large integer is probably a date."""
    if role not in ("x", "value", "end", "start_value", "end_value") and is_missing(text):
        return None
    if not text:
        raise InputError("the cell is empty")
    if len(text) == 5 and text.isascii() and text.isdigit() and int(text) in _DAY_NUMBERS:
        raise InputError(f"{text} looks like the day number of a date: {DATE_ADVICE}")
    return read_field(reading, text)


def is_missing(text: str) -> bool:
    """Whether a field is empty, a dash, or some language's word for a missing number."""
    return text.strip("-—–$ ").lower() in _MISSING


def number_in(text: str, reading: Reading = DEFAULT_READING) -> Number | None:
    """The number in a field, or None if it cannot be read."""
    try:
        return read_field(reading, text)
    except InputError:
        return None


def is_meant_as_number(text: str) -> bool:
    """Whether a field is a number, or a spoiled one: too long, or turned into a date by a spreadsheet."""
    if not text:
        return False
    try:
        read_field(DEFAULT_READING, text)
    except LimitError:
        return True
    except InputError:
        return is_date(text)
    return True


def items_of(text: str) -> list[str]:
    """The entries of a list. They are separated by semicolons, by tabs, by commas, or else by spaces.

    Entries may have decimal commas if semicolons or tabs separate them.
    """
    limits.require_at_most(text.count(",") + text.count(";"), 2 * limits.BREAKPOINTS, "the number of breakpoints")
    text = text.replace("\n", " ").strip(" \t,;")
    for separator in (";", "\t", ", "):
        if separator in text:
            items = text.split(separator)
            if separator != ", " or text.count(",") == len(items) - 1:
                return items
    return text.split("," if "," in text else None)


def read_list(reading: Reading, text: str, what: str) -> list[Number]:
    """The numbers in the text of a list without its brackets. `what` names the list in errors."""
    if len(text) < limits.BREAKPOINTS and _PLAIN_LIST.fullmatch(text):  # a fast path for large published data sets
        return [Fraction(int(p), int(q or 1)) for p, q in _PLAIN_FRACTION.findall(text)]
    items = items_of(text)
    limits.require_few_breakpoints(len(items))
    require_plain_commas(text, what)
    return to_numbers(items, what, partial(read_field, reading))


def require_plain_commas(text: str, what: str) -> None:
    """Refuse a list such as "0, 0,8, 1", which uses commas both as decimal marks and as separators."""
    if ", " in text and ";" not in text and re.search(r"(?:^|, )[-−]?0,\d+(?:, |$)", text):
        raise InputError(f"{what} seem to have commas both in numbers and between them; separate them by semicolons")


WHITESPACE = " "
DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)
_QUOTES_OR_COMMENT = re.compile(r'"[^"]*"|\s#\s(?! *[,;|])')


def split(line: str, delimiter: str, width: int = 0) -> list[str]:
    """The fields of a line.

    Where spaces separate fields, " - " is either a dash for an omitted limit or a subtraction. It is a dash if the
    line then has `width` fields.
    """
    if "#" in line and delimiter in (bare := without_comment(line)):
        line = bare
    if delimiter == WHITESPACE:
        line = re.sub(r"(?i)\b(?:(right|left) (lim)|(unnamed:) (\d))", r"\1\3_\2\4", " ".join(line.split()))
        line = re.sub(r'(?<=\d) % ?[^\W\d][^"]*$', "", line) if "%" in line and line[0].isdigit() else line
        if line.count(" ") + 1 != width or " - " not in line:
            line = re.sub(r" ([-−+*/]) ", r"\1", line)  # 1/2 + sqrt(2) is one field
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    try:
        return [field.strip() for field in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"cannot split a row into cells: {error}") from None


def nonempty_fields(line: str, delimiter: str) -> list[str]:
    """The fields of a line that are not empty."""
    return list(filter(None, split(line, delimiter)))


def without_comment(line: str) -> str:
    """The line up to a " # " that is outside quotes."""
    return next((line[: found.start()] for found in _QUOTES_OR_COMMENT.finditer(line) if found[0][0] != '"'), line)


def delimiter_of(sample: Sequence[str]) -> str:
    """The delimiter that gives the most rows of two or more numbers; in a tie, the most rows with any number."""

    def score(delimiter: str) -> tuple[int, int]:
        lines = (line for line in sample if delimiter in line or delimiter == WHITESPACE)
        rows = [list(map(is_meant_as_number, filter(None, split(line, delimiter)[:12]))) for line in lines]
        return sum(sum(row) >= 2 for row in rows), sum(len(row) >= 2 and any(row) for row in rows)

    return max(DELIMITERS, key=score)


def is_one_row(text: str) -> bool:
    """Whether a text of several lines is one row of CSV, with its line breaks inside quotes."""

    def rows(delimiter: str) -> int:
        try:
            return len(list(csv.reader(text.splitlines(True), delimiter=delimiter, skipinitialspace=True, strict=True)))
        except csv.Error:
            return 0

    return any(rows(delimiter) == 1 for delimiter in DELIMITERS)
