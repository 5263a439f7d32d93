"""One number, as a spreadsheet or a person wrote it."""

import re

from pipeline.errors import InputError, LimitError, excerpt
from pipeline.exact import Number
from pipeline.exact.parser import parse_number

_MONTH = (
    "(?:jan|feb|fév|fev|mar|mär|mrz|apr|avr|abr|may|mai|mei|mag|jun|jui|giu|jul|lug|aug|aoû|ago|sep|set"
    r"|oct|okt|ott|out|nov|dec|déc|dez|dic|ene|gen)[a-zéû]*\.?"
)
# "1/5/2026" and "2026-01-05" would pass as arithmetic, so dates are looked for first.
_DATE = re.compile(
    rf"(?:\d{{1,4}}[-/. ]*{_MONTH}(?:[-/. ]+\d{{2,4}})?|{_MONTH}[-/. ]*\d{{1,4}}(?:[-/., ]+\d{{2,4}})?"
    r"|\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}\.\d{1,2}\.|\d{1,4}[年月]\d{1,2}[月日].*)(?:[ T]\d+:\d+.*)?",
    re.IGNORECASE,
)
_DAY_NUMBERS = range(36_526, 73_051)  # how spreadsheets store the dates from 2000 to 2099
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_MIXED_NUMBER = re.compile(r"([-−]?)(\d+) +(\d+/\d+)")
_DATE_ADVICE = "a spreadsheet turns a fraction such as 1/5 into one; format the column as text and type it again"


def read_cell(text: str) -> Number:
    """A number. Here a comma can only be a decimal comma, since the cells are already split."""
    text = text.strip().lstrip("'=").strip("\"'“”‘’ ")
    if len(text) > 4 and _DATE.fullmatch(text[:64]):
        raise InputError(f"{excerpt(text)} is a date: {_DATE_ADVICE}")
    if "," in text and "." not in text and "(x" not in text:
        text = _DECIMAL_COMMA.sub(".", text)
    if " " in text and (mixed := _MIXED_NUMBER.fullmatch(text)):
        text = f"{mixed[1]}({mixed[2]} + {mixed[3]})"
    return parse_number(text[:-1]) / 100 if text.endswith("%") else parse_number(text)


def read_table_cell(text: str) -> Number:
    """As `read_cell`, for a place where no large integer makes sense."""
    if len(text) == 5 and text.isascii() and text.isdigit() and int(text) in _DAY_NUMBERS:
        raise InputError(f"{text} looks like the day number of a date: {_DATE_ADVICE}")
    return read_cell(text)


def is_data(text: str) -> bool:
    """Whether a cell was meant as a number, though it may be a bad one."""
    try:
        read_cell(text)
    except LimitError:
        return True
    except InputError:
        return bool(_DATE.fullmatch(text.strip()[:64]))
    return True


def is_numeric(line: str) -> bool:
    """Whether a line has several numbers and no words. It is then a row, however damaged, and never a title."""
    rest = re.sub(r"(?i)sqrt|frac|(?<=\d)e", "", line)
    return not any(map(str.isalpha, rest)) and sum(bool(re.search(r"\d", c)) for c in re.split(r"[,;|\t]", rest)) > 1


def is_blank(line: str) -> bool:
    """Whether a line is empty, a comment, a rule, a code fence, or a spreadsheet's row of empty cells."""
    content = line.lstrip(' \t"')
    is_comment = content.startswith(("#", "//", "%", "```")) and not re.match(
        r"#[A-Z/0]+[!?]|#N/A|####+[,;\t]", content
    )
    return is_comment or not content.strip(' \t,;|"-=:+')
