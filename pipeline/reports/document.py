"""A report under construction: what its three formats share."""

import hashlib
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from markdown_it.token import Token

from pipeline.exact import Algebraic, brief
from pipeline.render.typesetting import Markdown, Rows
from pipeline.reports.prose import parser, words
from pipeline.stages.verdict.record import Verdict
from pipeline.version import __version__

_LONGEST_NUMBER = 160


class Heading(NamedTuple):
    """`text` is typeset, and `plain` is not. The sections of a report have the level 2."""

    level: int
    text: str
    plain: str
    anchor: str


class Source(NamedTuple):
    """An input: what it is, its SHA-256, and its saved document, if the report carries that."""

    what: str
    digest: str
    document: str | None


class Document(ABC):
    """Blocks of text in one `style`, and the `files` that go beside them, whose names begin with `stem`."""

    style: Markdown

    def __init__(self, stem: str) -> None:
        self.stem = re.sub(r"[^A-Za-z0-9_]+", "-", stem)
        self.title: Heading | None = None
        self.blocks: list[str] = []
        self.headings: list[Heading] = []
        self.files: dict[str, bytes] = {}
        self.depth = 1  # the level of the script's latest heading
        self.parser = parser()
        self._sources: dict[str, Source] = {}
        self._anchors: Counter[str] = Counter()
        self._numbers: Counter[str] = Counter()

    @abstractmethod
    def typeset(self, tokens: Sequence[Token], lines: Sequence[str]) -> str:
        """Parsed Markdown without headings; `lines` is its source."""

    @abstractmethod
    def typeset_inline(self, token: Token) -> str: ...

    @abstractmethod
    def heading_block(self, heading: Heading) -> str: ...

    @abstractmethod
    def figure(self, chart: Any) -> str: ...

    @abstractmethod
    def verdict_box(self, verdict: Verdict) -> str: ...

    @abstractmethod
    def link(self, text: str, anchor: str) -> str:
        """From typeset text to a heading."""

    @abstractmethod
    def sources_table(self, sources: Sequence[Source]) -> str: ...

    @abstractmethod
    def whole(self, title: Heading) -> str: ...

    def add(self, *blocks: str) -> None:
        self.blocks += filter(None, blocks)

    def heading(self, level: int, plain: str, text: str | None = None, anchor: str | None = None) -> Heading:
        """Its anchor is the one that sites which show Markdown would give it."""
        slug = re.sub(r"[^\w\- ]", "", plain.lower()).replace(" ", "-")
        self._anchors[slug] += 1
        own = slug if self._anchors[slug] == 1 else f"{slug}-{self._anchors[slug] - 1}"
        return Heading(level, self.style.literal(plain) if text is None else text, plain, anchor or own)

    def add_heading(self, heading: Heading, is_listed: bool = True) -> None:
        self.headings += [heading] * is_listed
        self.add(self.heading_block(heading))

    def add_prose(self, text: str) -> None:
        """A heading of level 1 at the very start is the title, unless there is one."""
        tokens, lines = self.parser.parse(text), re.split(r"\r\n?|\n", text)
        start = line = 0
        for k, token in enumerate(tokens):
            if token.type == "heading_open" and token.level == 0 and token.map:
                self.add(self.typeset(tokens[start:k], lines[line : token.map[0]]))
                start, line, inline = k + 3, token.map[1], tokens[k + 1]
                self.depth = int(token.tag[1])
                heading = self.heading(self.depth, words(inline), self.typeset_inline(inline))
                if self.depth == 1 and not (self.title or self.blocks):
                    self.title = heading
                else:
                    self.add_heading(heading)
        self.add(self.typeset(tokens[start:], lines[line:]))

    def add_table(self, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        """Numbers are typeset, and text stays text."""
        if header:
            cells: Rows = [list(map(self._cell, row)) for row in rows]
            self.add(self.style.grid(list(map(self.style.literal, header)), cells))

    def _cell(self, cell: Any) -> str:
        if not isinstance(cell, int | Fraction | Algebraic) or isinstance(cell, bool):
            return self.style.literal("" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell))
        short = brief(cell, _LONGEST_NUMBER)
        return (
            self.style.literal(short)
            if re.search(r"≈|\.\.\.", short)
            else self.style.text(f"${self.style.number(cell)}$")
        )

    def add_source(self, what: str, content: str | bytes, is_carried: bool = False) -> None:
        digest = hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
        self._sources.setdefault(digest, Source(what, digest, str(content) if is_carried else None))

    def file_name(self, role: str, suffix: str) -> str:
        self._numbers[role] += 1
        return f"{self.stem}-{role}-{self._numbers[role]}{suffix}"

    def add_file(self, role: str, suffix: str, content: bytes) -> str:
        name = self.file_name(role, suffix)
        self.files[name] = content
        return name

    def contents(self) -> Iterator[tuple[int, Heading]]:
        """The two outermost levels of headings, with their depth."""
        levels = sorted({heading.level for heading in self.headings})[:2]
        return ((levels.index(heading.level), heading) for heading in self.headings if heading.level in levels)

    def finished(self) -> str:
        self.add_heading(self.heading(min([2, *(heading.level for heading in self.headings)]), "Provenance"))
        made = f"Made with cgf-pipeline {__version__}."
        if self._sources:
            made += " The SHA-256 of a record is that of its saved document."
        if any(source.what.startswith("certificate") for source in self._sources.values()):
            made += " The command cgf verify checks a certificate."
        self.add(self.style.paragraph(made), self.sources_table(list(self._sources.values())) if self._sources else "")
        return self.whole(self.title or self.heading(1, "Report"))


def status_of(verdict: Verdict) -> str:
    return verdict.status.replace("_", " ")
