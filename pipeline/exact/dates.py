"""A spreadsheet turns fractions into dates, and some dates look like arithmetic, such as 1/2/2026. They are recognized
here, so that they are refused and not misread.
"""

import re

from pipeline.errors import InputError, excerpt

ADVICE = "a spreadsheet turns a fraction such as 1/5 into one; format the column as text and type it again"
_MONTH = (
    "(?:jan|feb|fév|fev|mar|mär|mrz|apr|avr|abr|may|mai|mei|mag|jun|jui|giu|jul|lug|aug|aoû|ago|sep|set"
    r"|oct|okt|ott|out|nov|dec|déc|dez|dic|ene|gen)[a-zéû]*\.?"
)
_DAY, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:19|20)\d\d"
# For example 1/2/2026, 2026-01-02 and 01-02.
_UNMISTAKABLE = rf"{_DAY}([-/]){_DAY}\1{_YEAR}|{_YEAR}([-/]){_DAY}\2{_DAY}|0[1-9]-{_DAY}|{_DAY}-0[1-9]"
_SPREADSHEET_DATES = [
    rf"\d{{1,4}}[-/. ]*{_MONTH}(?:[-/. ]+\d{{2,4}})?|{_MONTH}[-/. ]*\d{{1,4}}(?:[-/., ]+\d{{2,4}})?",
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}\.\d{1,2}\.|\d{1,4}[年月]\d{1,2}[月日].*",
    rf"(?:{_DAY}|{_YEAR})-{_DAY}|{_DAY}-{_YEAR}",
    rf"0[1-9]/(?:{_DAY}|{_YEAR})|(?:{_DAY}|{_YEAR})/0[1-9]",
]
_DATE = re.compile(rf"(?:{'|'.join(_SPREADSHEET_DATES)})(?:[ T]\d+:\d+.*)?", re.IGNORECASE)
_DASHES = str.maketrans("−–‐‑", "----")


def is_date(text: str) -> bool:
    """Whether a field of a file is more likely a date than a number."""
    return bool(_DATE.fullmatch(text.strip()[:64].translate(_DASHES)))


def is_unmistakable_date(text: str) -> bool:
    """Whether text is a date in a form that nobody would use for arithmetic, so that even typed input is refused."""
    return bool(re.fullmatch(_UNMISTAKABLE, text.strip()))


def require_no_date(text: str) -> None:
    """Raise `InputError` if a field of a file is more likely a date than a number."""
    if is_date(text):
        raise InputError(f"{excerpt(text)} is a date: {ADVICE}")
