"""What a form gets, a `Source`, and what it gives, an `Entry` for each function."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeAlias

from pipeline import limits
from pipeline.errors import InputError, blaming
from pipeline.exact import show
from pipeline.functions.model import Subject
from pipeline.readers.lines import (
    Line,
    below_every_function,
    constant_f,
    has_hash_label,
    is_blank,
    is_empty,
    is_prose,
    is_remark,
    stated_f,
)
from pipeline.readers.raw_function import Given, Reading, built, with_f
from pipeline.readers.text import require_small

_HEAD_LINES = 60
_HEAD_CHARACTERS = 8_000_000

# Only a saved document gives a finished function.
Parse: TypeAlias = Callable[[Reading], Given | Subject]


class Entry(NamedTuple):
    """The text of one function of a file, not yet parsed, so that a worker can parse it."""

    layout: str  # all that tells how the text is read
    text: str
    parse: Parse
    reading: Reading
    line: int | None = None  # where the file has a function a line
    stated: tuple[Line, ...] = ()  # what other lines say that f is

    def function(self) -> Subject:
        try:
            given = self.parse(self.reading)
            function = built(given, self.reading) if isinstance(given, Given) else given
        except InputError:
            with blaming(f"line {self.line}" if self.line else ""):
                raise
        if not self.stated:
            return function
        return with_f(function, constant_f(self.stated, self.reading), f"row {self.stated[0][0]}")

    def identity(self) -> str:
        """What a resumed batch compares. Batches that were saved hold digests of this, so it must not change."""
        finite, *others = self.reading._asdict().items()
        options = [f"{name}={show(value)}" for name, value in others if value is not None and value is not False]
        return " ".join([self.layout, str(finite[1]), self.text.strip(), *options, *(f"f={f}" for _, f in self.stated)])


class Source(NamedTuple):
    """A file whose first lines have been read, to tell its form."""

    head: list[Line]
    content: list[Line]  # the lines of the head that are neither blank nor a statement of f
    rest: Iterator[Line]
    reading: Reading

    def lines(self, first: int = 0) -> Iterator[Line]:
        """Every line from that number on. This can be done once."""
        return chain((line for line in self.head if line[0] >= first), self.rest)

    def held(self, most_lines: int = 20 * limits.BREAKPOINTS) -> list[Line]:
        """Every line, for a form that must have them all at once."""
        kept, size = [], 0
        for line in self.lines():
            kept.append(line)
            size += len(line[1]) + 1
            require_small(size)
            limits.require_at_most(len(kept), most_lines, "the rows of a table of breakpoints")
        return kept

    def stated_above(self, first: int) -> tuple[Line, ...]:
        return statements(line for line in self.head if line[0] < first)


def source_of(lines: Iterator[Line], reading: Reading) -> Source:
    head: list[Line] = []
    content: list[Line] = []
    size = 0
    for line in lines:
        head.append(line)
        if not is_ignored(line[1]) and stated_f(line[1]) is None:
            content.append(line)
        size += len(line[1]) + 40
        if len(content) == _HEAD_LINES or (size > _HEAD_CHARACTERS and len(content) != 1):
            break
    if not content:
        is_all_empty = all(is_empty(text) for _, text in head)
        raise InputError("the file is empty" if is_all_empty else "the file is empty but for comments or f")
    return Source(head, content, lines, reading)


def is_ignored(text: str) -> bool:
    """Whether a line is blank or a comment, whatever the form turns out to be."""
    return is_blank(text) and not has_hash_label(text)


def statements(lines: Iterable[Line]) -> tuple[Line, ...]:
    return tuple((number, f) for number, text in lines if not is_blank(text) and (f := stated_f(text)))


def row_entries(
    source: Source,
    first: int,
    layout: str,
    parse: Callable[[str, Reading], Given | Subject],
    skips: Callable[[str], bool] = is_blank,
) -> Iterator[Entry]:
    """A function for each line from `first` on, as a stream. A statement of f holds until the next."""
    stated, unused = source.stated_above(first), bool(source.stated_above(first))
    footer: list[Line] = []
    after_gap = False
    for number, text in source.lines(first):
        if skips(text) or (":" in text and is_remark(text) and stated_f(text) is None):
            after_gap = after_gap or is_empty(text)
        elif f := stated_f(text):
            stated, unused = (*(stated if unused else ()), (number, f)), True
        elif "[0" not in text and is_prose(text, after_gap):
            if not after_gap:  # words that are set apart are a heading; others only if no row follows
                footer.append((number, text))
        else:
            for line, row in (*footer, (number, text)):
                yield Entry(layout, row, partial(parse, row), source.reading, line, stated)
            footer, unused, after_gap = [], False, False
    if unused:
        yield refusal(below_every_function(stated[-1]), source.reading)


def refusal(error: InputError, reading: Reading) -> Entry:
    """An entry that fails when it is parsed, so that a batch gives it a row and goes on."""
    return Entry("refused", str(error), partial(_refuse, error), reading)


def _refuse(error: InputError, _: Reading) -> Given:
    raise error
