"""Dates, which a spreadsheet makes of fractions, and some of which would pass for arithmetic."""

import re

from pipeline.errors import InputError, excerpt

ADVICE = "a spreadsheet turns a fraction such as 1/5 into one; format the column as text and type it again"
_MONTH = (
    "(?:jan|feb|fév|fev|mar|mär|mrz|apr|avr|abr|may|mai|mei|mag|jun|jui|giu|jul|lug|aug|aoû|ago|sep|set"
    r"|oct|okt|ott|out|nov|dec|déc|dez|dic|ene|gen)[a-zéû]*\.?"
)
_DAY, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:19|20)\d\d"
# Nobody writes arithmetic like these: 1/2/2026, 2026-01-02, 01-02.
_UNMISTAKABLE = rf"{_DAY}([-/]){_DAY}\1{_YEAR}|{_YEAR}([-/]){_DAY}\2{_DAY}|0[1-9]-{_DAY}|{_DAY}-0[1-9]"
_IN_A_FILE = [
    rf"\d{{1,4}}[-/. ]*{_MONTH}(?:[-/. ]+\d{{2,4}})?|{_MONTH}[-/. ]*\d{{1,4}}(?:[-/., ]+\d{{2,4}})?",
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}\.\d{1,2}\.|\d{1,4}[年月]\d{1,2}[月日].*",
    rf"(?:{_DAY}|{_YEAR})-{_DAY}|{_DAY}-{_YEAR}",
    rf"0[1-9]/(?:{_DAY}|{_YEAR})|(?:{_DAY}|{_YEAR})/0[1-9]",
]
_DATE = re.compile(rf"(?:{'|'.join(_IN_A_FILE)})(?:[ T]\d+:\d+.*)?", re.IGNORECASE)
_DASHES = str.maketrans("−–‐‑", "----")


def is_date(text: str) -> bool:
    """Whether a cell of a file is more likely a date than a number."""
    return bool(_DATE.fullmatch(text.strip()[:64].translate(_DASHES)))


def is_unmistakable_date(text: str) -> bool:
    return bool(re.fullmatch(_UNMISTAKABLE, text.strip()))


def require_no_date(text: str) -> None:
    if is_date(text):
        raise InputError(f"{excerpt(text)} is a date: {ADVICE}")
