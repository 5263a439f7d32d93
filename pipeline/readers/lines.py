"""Classifies the lines of a file, and defines what each form takes (`OpenFile`) and gives (`Entry`).

A line is a comment, a title, a statement of f such as "f = 4/5", or else a row of data. A line that is not clearly
one of the first three is a row. A row is used or refused, and never silently skipped.
"""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from pipeline import limits
from pipeline.core.text import require_small
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, show
from pipeline.functions.model import Subject
from pipeline.functions.names import contradicts, role_of
from pipeline.functions.requirements import right_hand_side
from pipeline.readers.fields import is_meant_as_number, is_one_row, nonempty_fields, read_field, without_comment
from pipeline.readers.raw_function import RawFunction, Reading, build_function, with_f

type Line = tuple[int, str]  # its number, and its text

notes = logging.getLogger("pipeline.readers")

_MOST_LINES_IN_A_ROW = 1_000
# What a spreadsheet shows in place of a number, in any language: #DIV/0!, #NV, ###.
_SPREADSHEET_ERROR = re.compile(
    r"""\#[¡¿]?[^\sa-z\#,;|]{2,}[!?]
    | \#N/?[ABDV]\b(?![ ][^\W\d])
    | (?:\#\#+|\#[^\W\da-z]{2,})"?[ ]*[,;|\t][,;|\t "]*[-−.\d\#]  # any other capitals, if a number is the next field
    | \#\#+(?:[,;\t]|[ ]+[-.\d][-\d\s.,/\#]*$)
    | \#[,;][ ]*[-.\d]""",
    re.VERBOSE,
)
# A first field such as #1, and the rest of the line.
_HASH_LABEL = re.compile(r'(?s)[ \t]*(?:"#[^"]*"|#[^\s",;|[(][^",;|\t[]*(?=[,;|\t])|#[^\s",;|[(]+)[,;|\t ](.*)')
# Letters that are part of a number.
_NUMBER_WORDS = re.compile(r"(?i)sqrt|cbrt|\\?[tdcs]?frac(?:tion)?|crootof\(.*?\)|(?<=[\d.])e|\\left|\\right")
# [0, 1] as the domain in a title, such as "a function on [0, 1]".
_INTERVAL_IN_PROSE = re.compile(r"(?:(?<=[^\W\d]|[:>→∈])\s*\$?\[0, ?1[])]|^\[0, ?1[])](?=\s*(?:-+>|→)))")
_REMARK = re.compile(r'[ \t"*(,;]*(?!Unnamed: \d)[^\W\d][\w .]{0,30}:(?:\s|//|"?[,;]|$)')
# The names of the right-hand side.
_F = r"\b(?:f(?:_?0)?|rhs|right[- ]hand[- ]side(?: f)?)\b"
_MENTION = re.compile(_F, re.IGNORECASE)
_STATEMENT = re.compile(rf'(?is)[\s"$,;|]*{_F}["$ ]*(?P<sign>:?=|:)(?P<rest>.*)')
_F_AS_A_FIELD = re.compile(rf'(?is)[\s"$,;|]*{_F}["$ ]*(?P<delimiter>[,;|\t ])(?P<rest>.*)')
# Words after the number, as in "f = 4/5 (default)".
_WORDS_AFTER = re.compile(r"\s+\(?(?!sqrt|cbrt)[^\W\d]\D*$")
_FUNCTION_NAME = re.compile(r"(?i)[fghψ]|\w+\([xt]\)|(?:val|wert|height|function|p[sh]?i(?![a-z])).*")
_SLOPES = re.compile(r"(?i)slope|derivative")
_NEXT_CLAUSE = re.compile(r"[,;]\s*(?=\$?(?!sqrt|cbrt)[^\W\d])")


def is_blank(line: str) -> bool:
    """Whether a line is empty or a comment."""
    return is_empty(line) or is_comment(line)


def is_empty(line: str) -> bool:
    """Whether a line has no content: it is white space, a rule, a code fence, or a row of empty fields."""
    return not line.strip(' \t,;|"-=:+_─═╌│┆┌┬┐├┼┤╞╪╡└┴┘') or line.lstrip().startswith("```")


def is_comment(line: str) -> bool:
    """Whether a line begins with #, // or %. A spreadsheet's error value, such as #DIV/0!, is not a comment."""
    content = line.lstrip(' \t"')
    return content.startswith(("#", "//", "%")) and not _SPREADSHEET_ERROR.match(content)


def has_hash_label(line: str) -> bool:
    """Whether a line that looks like a comment may be a row whose first field is a label, such as #1."""
    label = _HASH_LABEL.match(line)
    return bool(label and (is_numeric(";".join(label[1].split())) or _numbers_in(label[1]) >= 2))


def _numbers_in(line: str) -> int:
    return sum(
        bool(re.match(r"""[\s"'[(]*(?:[-−+.\d$√]|sqrt|\\)""", field))
        for field in re.split(r"[,;|\t]", line, maxsplit=24)
    )


def has_words(line: str) -> bool:
    """Whether a line has letters other than those within numbers, such as sqrt, frac or the e of an exponent."""
    return any(map(str.isalpha, _NUMBER_WORDS.sub("", line[:1000])))


def has_arrow(line: str) -> bool:
    """Whether a line has an arrow, as in "pi: [0,1] -> [0,1]", where the brackets are intervals and not lists."""
    return "->" in line or "→" in line


def is_numeric(line: str) -> bool:
    """Whether a line has several numbers and no words. It is then a row, however damaged, and never a title."""
    return not has_words(line) and sum(bool(re.search(r"\d", c)) for c in re.split(r"[,;|\t]", line[:1000])) > 1


def is_title(line: str) -> bool:
    """Whether a line could be a title above lists or JSON objects: it holds no such list or object itself."""
    prose = _INTERVAL_IN_PROSE.sub(" interval", line)
    if re.match(r"""["' ]*(?:\{|\[(?![^\W\d]))""", prose) or "[0" in prose or '":' in prose or is_numeric(prose):
        return False
    return len(re.findall(r"""\[[\s"']*[-−+.\d]""", prose)) < 2


def is_remark(line: str) -> bool:
    """Whether a line begins with words and a colon, such as "Source: …". A remark may stand anywhere."""
    found = _REMARK.match(line)
    is_a_point = found and re.match(r"\s*(?:[01]|0?[.,]\d+|\d+/\d+)[,;\s]+[-.\d]", line[found.end() :])
    return bool(found and not is_a_point and is_title(line))


def is_prose(line: str, after_gap: bool) -> bool:
    """Whether a line is text that may stand between two functions or below the last.

    The test is more lenient `after_gap`, that is, after an empty line.
    """
    text = line.strip(' \t",;|')
    if not has_words(text) or not is_title(text) or re.match(r"[-−+.\d#√]|sqrt", text):
        return False
    fields = [field.strip(' "') for field in re.split(r"[,;|\t]", text)]
    if after_gap and len(fields[0].split()) > 2:
        return _numbers_in(text) < 2
    return not any(map(is_meant_as_number, fields)) and (after_gap or " " in fields[0])


def require_no_header(line: Line, starts_at_0: bool) -> None:
    """Refuse to take two columns for x and the values, if the line above them seems to name them otherwise.

    Values are 0 at 0, and slopes seldom are. A line that reads like a title needs both signs against it.
    """
    text = line[1][:200].strip(" \t#%,;|").replace('"', "")
    names = [name.strip() for name in re.split(r"[,;|\t]" if re.search(r"[,;|\t]", text) else " +", text)]
    if len(names) == 2 and all(name[:1].isalpha() for name in names):
        is_title = " ".join(names) == text or any(" " in name and not role_of(name) for name in names)
        signs = [
            not starts_at_0 and not _FUNCTION_NAME.fullmatch(names[1]),
            any(map(contradicts, names, ("x", "value"))),
        ]
        if sum(signs) > (is_title and role_of(names[0]) != "x"):
            raise InputError(
                f"line {line[0]}: cannot tell what {excerpt(text)} names; the names are x, and value or slope"
            )


def require_no_header_among(above: Sequence[Line], starts_at_0: bool) -> None:
    """`require_no_header` for the last line above the numbers, and for the last that is no comment or statement."""
    filled = [line for line in above if not is_empty(line[1]) and stated_f(line[1]) is None]
    for line in filled[-1:] + [line for line in filled if not is_comment(line[1])][-1:]:
        require_no_header(line, starts_at_0)


def require_no_slopes(lines: Iterable[Line]) -> None:
    """Refuse unnamed numbers that are not 0 at 0 as values, if one of these lines near them speaks of slopes."""
    for number, text in lines:
        if _SLOPES.search(text[:200]) and contradicts(text, "value"):  # but not the name of a family
            raise InputError(
                f"line {number}: {excerpt(text.strip())} speaks of slopes, and the numbers are not 0 at x = 0; "
                "name the columns or the lists: x, and value or slope"
            )


def stated_f(line: str) -> str | None:
    """The text of f in a line such as "f = 4/5" or "q = 5, f = 4/5", or None. It may still fail to parse."""
    if "[" in line or '{"' in line or len(line) > 10_000 or not _MENTION.search(line):
        return None
    first, *others = _NEXT_CLAUSE.split(line := without_comment(line))
    if (row := _F_AS_A_FIELD.fullmatch(line)) and not _STATEMENT.match(line):
        fields = nonempty_fields(row["rest"], row["delimiter"])
        return fields[0] if len(fields) == 1 and is_meant_as_number(fields[0]) else None
    # In "gmic(q=5, f=1/5) mirrored", f is an argument.
    clauses = [first, *(other for other in others if "=" in other and "(" not in first and has_words(first))]
    statement = next(filter(None, map(_STATEMENT.fullmatch, clauses)), None)
    if not statement:
        return None
    text = _WORDS_AFTER.sub("", statement["rest"].replace("$", "").strip(' \t",;|').removesuffix("."))
    is_bad_number = re.search(r"^#|\d", text) and ("=" in statement["sign"] or not has_words(text))
    return text if is_meant_as_number(text) or is_bad_number else None


def constant_f(statements_of_f: Iterable[Line], reading: Reading) -> Number | None:
    """The one right-hand side that the statements give, each as (line number, text). They must agree."""
    rows: dict[Number | None, int] = {}
    for number, text in statements_of_f:
        with blaming(f"row {number} (f)"):
            rows.setdefault(right_hand_side(read_field(reading, text)), number)
    if len(rows) > 1:
        raise InputError("rows {} and {} give different right-hand sides f".format(*rows.values()))
    return next(iter(rows), None)


def below_every_function(statement: Line) -> InputError:
    """The error for a statement of f that no function follows."""
    return InputError(f"line {statement[0]} states f below the last function; put it above those that it is for")


def joined_csv_rows(lines: Iterator[Line]) -> Iterator[Line]:
    """The lines, with each CSV row that has line breaks inside quotes joined. A stray quote joins nothing."""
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


_HEAD_LINES = 60
_HEAD_CHARACTERS = 8_000_000

# Parses one entry. The result is a finished function only for a saved document.
type Parse = Callable[[Reading], RawFunction | Subject]


class Entry(NamedTuple):
    """The text of one function of a file, not yet parsed, so that a worker can parse it."""

    layout: str  # the form and its columns, as a part of `identity`
    text: str
    parse: Parse
    reading: Reading
    line: int | None = None  # its line number, if the file has one function on each line
    stated: tuple[Line, ...] = ()  # the statements of f that apply to it

    def function(self) -> Subject:
        """Parse the text, and apply any f that other lines state."""
        try:
            raw = self.parse(self.reading)
            function = build_function(raw, self.reading) if isinstance(raw, RawFunction) else raw
        except InputError:
            with blaming(f"line {self.line}" if self.line else ""):
                raise
        if not self.stated:
            return function
        return with_f(function, constant_f(self.stated, self.reading), f"row {self.stated[0][0]}")

    def identity(self) -> str:
        """The text whose digest a resumed batch compares. Saved batches hold such digests, so it must not change."""
        finite, *others = self.reading._asdict().items()
        options = [f"{name}={show(value)}" for name, value in others if value is not None and value is not False]
        return " ".join([self.layout, str(finite[1]), self.text.strip(), *options, *(f"f={f}" for _, f in self.stated)])


class OpenFile(NamedTuple):
    """A file whose first lines, the `head`, have been read in order to recognize its form."""

    head: list[Line]
    content: list[Line]  # the lines of the head that are neither blank nor a statement of f
    rest: Iterator[Line]
    reading: Reading

    def lines(self, first: int = 0) -> Iterator[Line]:
        """The lines from number `first` on, as a stream. The file can be read only once."""
        return chain((line for line in self.head if line[0] >= first), self.rest)

    def all_lines(self, most_lines: int = 20 * limits.BREAKPOINTS) -> list[Line]:
        """All lines as a list, within the limits on size, for a form that cannot be streamed."""
        kept, size = [], 0
        for line in self.lines():
            kept.append(line)
            size += len(line[1]) + 1
            require_small(size)
            limits.require_at_most(len(kept), most_lines, "the rows of a table of breakpoints")
        return kept

    def stated_above(self, first: int) -> tuple[Line, ...]:
        """The statements of f above line number `first`."""
        return statements_of_f(line for line in self.head if line[0] < first)


def open_file(lines: Iterator[Line], reading: Reading) -> OpenFile:
    """Read the head of a file: 60 lines of content, or fewer if they are very long."""
    head: list[Line] = []
    content: list[Line] = []
    size = 0
    for line in lines:
        head.append(line)
        if not _is_ignored(line[1]) and stated_f(line[1]) is None:
            content.append(line)
        size += len(line[1]) + 40
        if len(content) == _HEAD_LINES or (size > _HEAD_CHARACTERS and len(content) != 1):
            break
    if not content:
        is_all_empty = all(is_empty(text) for _, text in head)
        raise InputError("the file is empty" if is_all_empty else "the file is empty but for comments or f")
    return OpenFile(head, content, lines, reading)


def _is_ignored(text: str) -> bool:
    """Whether a line is blank or a comment, whatever the form turns out to be."""
    return is_blank(text) and not has_hash_label(text)


def statements_of_f(lines: Iterable[Line]) -> tuple[Line, ...]:
    """The line number and the text of f, for each of the lines that states f."""
    return tuple((number, f) for number, text in lines if not is_blank(text) and (f := stated_f(text)))


def row_entries(
    source: OpenFile,
    first: int,
    layout: str,
    parse: Callable[[str, Reading], RawFunction | Subject],
    skips: Callable[[str], bool] = is_blank,
) -> Iterator[Entry]:
    """An entry for each row from line `first` on, as a stream, for the forms with one function on each line.

    A statement of f applies to the rows below it, until the next statement. Lines for which `skips` holds are left
    out.
    """
    stated, unused = source.stated_above(first), bool(source.stated_above(first))
    footer: list[Line] = []
    after_gap = False
    for number, text in source.lines(first):
        if skips(text) or (":" in text and is_remark(text) and stated_f(text) is None):
            after_gap = after_gap or is_empty(text)
        elif f := stated_f(text):
            stated, unused = (*(stated if unused else ()), (number, f)), True
        elif "[0" not in text and is_prose(text, after_gap):
            if not after_gap:  # without an empty line above, this is a footer only if no row follows
                footer.append((number, text))
        else:
            for line, row in (*footer, (number, text)):
                yield Entry(layout, row, partial(parse, row), source.reading, line, stated)
            footer, unused, after_gap = [], False, False
    if unused:
        yield failing_entry(below_every_function(stated[-1]), source.reading)


def failing_entry(error: InputError, reading: Reading) -> Entry:
    """An entry that raises the error when it is parsed, so that a batch reports it as a row and goes on."""
    return Entry("refused", str(error), partial(_refuse, error), reading)


def _refuse(error: InputError, _: Reading) -> RawFunction:
    raise error
