"""Splitting a line into cells."""

import csv
import re
from collections.abc import Sequence

from pipeline.errors import InputError
from pipeline.readers.cells import is_data

WHITESPACE = " "
DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)
_QUOTES_OR_COMMENT = re.compile(r'"[^"]*"|\s#\s(?! *[,;|])')


def split(line: str, delimiter: str, width: int = 0) -> list[str]:
    """The cells of a line. Where spaces separate them, the `width` of the table tells a dash from a minus."""
    if "#" in line and delimiter in (bare := without_comment(line)):
        line = bare
    if delimiter == WHITESPACE:
        line = re.sub(r"(?i)\b(right|left) (lim)", r"\1_\2", " ".join(line.split()))
        if line.count(" ") + 1 != width or " - " not in line:
            line = re.sub(r" ([-−+*/]) ", r"\1", line)  # 1/2 + sqrt(2) is one cell
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"cannot split a row into cells: {error}") from None


def filled(line: str, delimiter: str) -> list[str]:
    """The cells that are not empty."""
    return list(filter(None, split(line, delimiter)))


def without_comment(line: str) -> str:
    return next((line[: found.start()] for found in _QUOTES_OR_COMMENT.finditer(line) if found[0][0] != '"'), line)


def delimiter_of(sample: Sequence[str]) -> str:
    """The one that gives the most rows of numbers; failing that, the most rows with some number."""

    def score(delimiter: str) -> tuple[int, int]:
        lines = (line for line in sample if delimiter in line or delimiter == WHITESPACE)
        rows = [list(map(is_data, filter(None, split(line, delimiter)[:12]))) for line in lines]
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
