"""What a line is, in any form: a comment, a title, a statement of f, or else a row.

A line that is not plainly one of the first three is a row. It is then used or refused, and never vanishes.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeAlias

from pipeline.errors import InputError, blaming
from pipeline.exact import Number
from pipeline.functions.requirements import right_hand_side
from pipeline.readers.cells import is_data, read_cell
from pipeline.readers.columns import filled, is_one_row, without_comment
from pipeline.readers.raw_function import Reading

Line: TypeAlias = tuple[int, str]  # its number, and its text

notes = logging.getLogger("pipeline.readers")

_MOST_LINES_IN_A_ROW = 1_000
# What a spreadsheet shows in place of a number, in any language: #DIV/0!, #NV, ###.
_SPREADSHEET_ERROR = re.compile(
    r"""\#[¡¿]?[^\sa-z\#,;|]{2,}[!?]
    | \#N/?[ABDV]\b(?![ ][^\W\d])
    | (?:\#\#+|\#[^\W\da-z]{2,})"?[ ]*[,;|\t][,;|\t "]*[-−.\d\#]  # any other capitals, if a number is the next cell
    | \#\#+(?:[,;\t]|[ ]+[-.\d][-\d\s.,/\#]*$)
    | \#[,;][ ]*[-.\d]""",
    re.VERBOSE,
)
_HASH_LABEL = re.compile(r'(?s)[ \t]*(?:"#[^"]*"|#[^\s",;|[(][^",;|\t[]*(?=[,;|\t])|#[^\s",;|[(]+)[,;|\t ](.*)')
_NUMBER_WORDS = re.compile(r"(?i)sqrt|cbrt|\\?[tdcs]?frac(?:tion)?|crootof\(.*?\)|(?<=[\d.])e|\\left|\\right")
_INTERVAL_IN_PROSE = re.compile(r"(?:(?<=[^\W\d]|[:>→∈])\s*\$?\[0, ?1[])]|^\[0, ?1[])](?=\s*(?:-+>|→)))")
_REMARK = re.compile(r'[ \t"*(,;]*[^\W\d][\w .]{0,30}:(?:\s|//|"?[,;]|$)')
_F = r"\b(?:f(?:_?0)?|rhs|right[- ]hand[- ]side(?: f)?)\b"
_MENTION = re.compile(_F, re.IGNORECASE)
_STATEMENT = re.compile(rf'(?is)[\s"$,;|]*{_F}["$ ]*(?P<sign>:?=|:)(?P<rest>.*)')
_F_AS_A_CELL = re.compile(rf'(?is)[\s"$,;|]*{_F}["$ ]*(?P<delimiter>[,;|\t ])(?P<rest>.*)')
_WORDS_AFTER = re.compile(r"\s+\(?(?!sqrt|cbrt)[^\W\d]\D*$")
_NEXT_CLAUSE = re.compile(r"[,;]\s*(?=\$?(?!sqrt|cbrt)[^\W\d])")


def is_blank(line: str) -> bool:
    """Whether a line is empty, a rule, a code fence, a spreadsheet's row of empty cells, or a comment."""
    return is_empty(line) or is_comment(line)


def is_empty(line: str) -> bool:
    return not line.strip(' \t,;|"-=:+') or line.lstrip().startswith("```")


def is_comment(line: str) -> bool:
    content = line.lstrip(' \t"')
    return content.startswith(("#", "//", "%")) and not _SPREADSHEET_ERROR.match(content)


def has_hash_label(line: str) -> bool:
    """Whether a line that looks like a comment may be a row whose first cell is a label, such as #1."""
    label = _HASH_LABEL.match(line)
    return bool(label and (is_numeric(";".join(label[1].split())) or _numbers_in(label[1]) >= 2))


def _numbers_in(line: str) -> int:
    return sum(
        bool(re.match(r"""[\s"'[(]*(?:[-−+.\d$√]|sqrt|\\)""", cell)) for cell in re.split(r"[,;|\t]", line, maxsplit=24)
    )


def has_words(line: str) -> bool:
    return any(map(str.isalpha, _NUMBER_WORDS.sub("", line[:1000])))


def has_arrow(line: str) -> bool:
    """As in "pi: [0,1] -> [0,1]", where the brackets hold no list."""
    return "->" in line or "→" in line


def is_numeric(line: str) -> bool:
    """Whether a line has several numbers and no words. It is then a row, however damaged, and never a title."""
    return not has_words(line) and sum(bool(re.search(r"\d", c)) for c in re.split(r"[,;|\t]", line[:1000])) > 1


def is_title(line: str) -> bool:
    """Whether a line above the rows of lists or objects is words, such as "pi: [0,1] -> [0,1]"."""
    prose = _INTERVAL_IN_PROSE.sub(" interval", line)
    if re.match(r"""["' ]*(?:\{|\[(?![^\W\d]))""", prose) or "[0" in prose or '":' in prose or is_numeric(prose):
        return False
    return len(re.findall(r"""\[[\s"']*[-−+.\d]""", prose)) < 2


def is_remark(line: str) -> bool:
    """Whether a line is words that announce themselves, such as "Source: …". These may stand anywhere."""
    found = _REMARK.match(line)
    is_a_point = found and re.match(r"\s*(?:[01]|0?[.,]\d+|\d+/\d+)[,;\s]+[-.\d]", line[found.end() :])
    return bool(found and not is_a_point and is_title(line))


def is_prose(line: str, after_gap: bool) -> bool:
    """Whether a line is words that may stand between two functions or below the last."""
    text = line.strip(' \t",;|')
    if not has_words(text) or not is_title(text) or re.match(r"[-−+.\d#√]|sqrt", text):
        return False
    cells = [cell.strip(' "') for cell in re.split(r"[,;|\t]", text)]
    if after_gap and len(cells[0].split()) > 2:
        return _numbers_in(text) < 2
    return not any(map(is_data, cells)) and (after_gap or " " in cells[0])


def stated_f(line: str) -> str | None:
    """The text of f in a line such as "f = 4/5" or "q = 5, f = 4/5". It may still be no number."""
    if "[" in line or '{"' in line or len(line) > 10_000 or not _MENTION.search(line):
        return None
    first, *others = _NEXT_CLAUSE.split(line := without_comment(line))
    if (row := _F_AS_A_CELL.fullmatch(line)) and not _STATEMENT.match(line):
        cells = filled(row["rest"], row["delimiter"])
        return cells[0] if len(cells) == 1 and is_data(cells[0]) else None
    # In "gmic(q=5, f=1/5) mirrored", f is an argument.
    clauses = [first, *(other for other in others if "=" in other and "(" not in first and has_words(first))]
    statement = next(filter(None, map(_STATEMENT.fullmatch, clauses)), None)
    if not statement:
        return None
    text = _WORDS_AFTER.sub("", statement["rest"].replace("$", "").strip(' \t",;|').removesuffix("."))
    is_bad_number = re.search(r"^#|\d", text) and ("=" in statement["sign"] or not has_words(text))
    return text if is_data(text) or is_bad_number else None


def constant_f(statements: Iterable[Line], reading: Reading) -> Number | None:
    """The right-hand side, given what each of some rows says about it."""
    rows: dict[Number | None, int] = {}
    for number, text in statements:
        with blaming(f"row {number} (f)"):
            rows.setdefault(right_hand_side(read_cell(reading, text)), number)
    if len(rows) > 1:
        raise InputError("rows {} and {} give different right-hand sides f".format(*rows.values()))
    return next(iter(rows), None)


def below_every_function(statement: Line) -> InputError:
    return InputError(f"line {statement[0]} states f below the last function; put it above those that it is for")


def whole_rows(lines: Iterator[Line]) -> Iterator[Line]:
    """Lines, but a row of CSV with line breaks inside quotes is one. A stray quote joins nothing."""
    waiting: list[Line] = []
    while line := waiting.pop(0) if waiting else next(lines, None):
        number, text = line
        if text.count('"') % 2 and not text.lstrip().startswith(("{", "[", "# ", "//", "%")):
            taken: list[Line] = []
            for following in islice(chain(waiting, lines), _MOST_LINES_IN_A_ROW):
                taken.append(following)
                if following[1].count('"') % 2:
                    break
            waiting = waiting[len(taken) :]
            row = "\n".join([text, *(rest for _, rest in taken)])
            if taken and is_one_row(row):
                line = number, row
            else:
                waiting = taken + waiting
        yield line
