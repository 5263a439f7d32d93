"""Splitting a line into cells, and recognising the names of columns."""

import csv
import re

from pipeline.errors import InputError

WHITESPACE = " "
DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)
_LIMIT = "(?:lim|limit|limits|value)?"
_FUNCTION = "(?:pi|π|f|h|y|x|lim|limit)?x?"
_ROLES = {
    "x": re.compile(r"(?:x|breakpoint|bkpt|bkpts|bp|point|xvalue|xi|node)s?"),
    "value": re.compile(r"(?:value|val|y|yvalue|yi|functionvalue|(?:pi|π|h)(?:x|xi|value)?|fx|valuepi)s?"),
    "right": re.compile(rf"{_LIMIT}(?:from)?(?:the)?(?:right|r){_LIMIT}|{_FUNCTION}(?:\+|plus|right)"),
    "left": re.compile(rf"{_LIMIT}(?:from)?(?:the)?(?:left|l){_LIMIT}|{_FUNCTION}(?:-|minus|left)"),
    "f": re.compile("f|rhs"),
    "name": re.compile("name"),
    "ignored": re.compile(r"(?:|i|index|id|no|nr|n|row|#|unnamed:0|slope|note|comment|remark|status)s?"),
}


def role_of(cell: str) -> str | None:
    name = cell[:64].lower().translate(str.maketrans("⁺⁻−", "+--"))
    name = re.sub(r"""[\s_.^$\\(){}"'#]|-(?=[a-z])""", "", name)
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None)


def split(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"\s#\s.*", "", line)
    if delimiter == WHITESPACE:
        line = re.sub(r"(?i)\b(right|left) (lim)", r"\1_\2", " ".join(line.split()))
        line = re.sub(r" ([-−+*/]) ", r"\1", line)  # 1/2 + sqrt(2) is one cell
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"cannot split a row into cells: {error}") from None
