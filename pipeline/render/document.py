"""The document model of proofs and reports: a few kinds of blocks, and the base class of their typesetters.

A `Document` is a title and a list of blocks. A `Typesetter` turns it into text. There is one for each format, in
`as_markdown.py`, `as_html.py` and `as_latex.py`. To add a kind of block, define it here, list it in `Block`, and give
it a case in `Typesetter.block` and a method in each typesetter.

The text within a block is `Inline`. A plain `str` is our own prose, with mathematics in Unicode between dollar signs,
where ⦃ and ⦄ stand for the braces of a set. Users' text must be wrapped in `Verbatim`, so that it is escaped.

The Markdown parser and the chart renderer are slow to import and a proof needs neither, so they are imported on use.
"""

from __future__ import annotations

import hashlib
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from pipeline.exact import Algebraic, Number, brief
from pipeline.exact.printing import pretty

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

# In a table, a number with more characters than this is abbreviated.
_LONGEST_NUMBER = 160


class Verbatim(NamedTuple):
    """Text that is printed as it stands, whatever markup it contains."""

    text: str


class Prose(NamedTuple):
    """A user's Markdown, as the parser's tokens and as the lines of its source. It is a block, or a heading's text."""

    tokens: Sequence[Token]
    lines: Sequence[str]


class Link(NamedTuple):
    """A link to a heading of the same document, which shows the text of that heading."""

    target: Heading


Inline: TypeAlias = str | Verbatim | Prose | Link | Number | int


class Heading(NamedTuple):
    """A heading. The title has level 1, and the sections of a report have level 2.

    `plain` is the text without markup. `anchor` is the name that sites which display Markdown give the heading.
    A `label` replaces the anchor in formats that can choose their own. The table of contents has the headings that
    are `is_listed`.
    """

    level: int
    text: Inline
    plain: str
    anchor: str = ""
    label: str = ""
    is_listed: bool = True


class Paragraph(NamedTuple):
    text: Inline


class Items(NamedTuple):
    """A list, with numbers or with bullets."""

    items: Sequence[Inline]
    is_numbered: bool = False


class Tabular(NamedTuple):
    """A table with one header row."""

    header: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]


class LinearSystem(NamedTuple):
    """The equation Ax = 0, given by the entries of x and the rows of A, as mathematics without dollar signs."""

    unknowns: Sequence[str]
    rows: Sequence[Sequence[str]]

    def as_table(self) -> Tabular:
        """The matrix A, with the unknowns as its header."""
        header, *rows = ([f"${entry}$" for entry in row] for row in (self.unknowns, *self.rows))
        return Tabular(header, rows)


class Figure(NamedTuple):
    """A chart, as its Vega-Lite specification."""

    specification: dict[str, Any]


class Callout(NamedTuple):
    """A paragraph that is set apart and opens with a bold `lead`. The `status` of a verdict chooses its colour."""

    lead: str
    text: Inline
    status: str


class Source(NamedTuple):
    """An input of a document: its description, its SHA-256, and its saved JSON if that is to be attached."""

    description: str
    digest: str
    saved: str | None


class Sources(NamedTuple):
    """The list of a document's inputs."""

    sources: Sequence[Source]


Block: TypeAlias = Heading | Paragraph | Items | Tabular | LinearSystem | Figure | Callout | Prose | Sources


class Document:
    """A title and a list of blocks, which are added in reading order."""

    def __init__(self) -> None:
        self.title: Heading | None = None
        self.blocks: list[Block] = []
        self.prose_level = 1  # the level of the latest heading in the user's Markdown
        self._anchors: Counter[str] = Counter()

    def add(self, *blocks: Block) -> None:
        """Append blocks to the document."""
        self.blocks += blocks

    def heading(self, level: int, plain: str, label: str = "", is_listed: bool = True) -> Heading:
        """A heading whose anchor is unique in this document. It is not added yet, so that links can precede it."""
        slug = re.sub(r"[^\w\- ]", "", plain.lower()).replace(" ", "-")
        earlier = self._anchors[slug]
        self._anchors[slug] += 1
        return Heading(level, Verbatim(plain), plain, f"{slug}-{earlier}" if earlier else slug, label, is_listed)

    def add_markdown(self, text: str) -> None:
        """Add a user's Markdown. If it opens a document that has no title with a level-1 heading, that is the title."""
        tokens, lines = markdown_parser().parse(text), re.split(r"\r\n?|\n", text)
        start = line = 0
        for k, token in enumerate(tokens):
            if token.type == "heading_open" and token.level == 0 and token.map:
                self.add(Prose(tokens[start:k], lines[line : token.map[0]]))
                start, line, inline = k + 3, token.map[1], tokens[k + 1]
                self.prose_level = int(token.tag[1])
                content = Prose([inline], [" ".join(inline.content.split())])
                heading = self.heading(self.prose_level, plain_text(inline))._replace(text=content)
                is_first = all(isinstance(block, Prose) and not block.tokens for block in self.blocks)
                if heading.level == 1 and is_first and not self.title:
                    self.title = heading
                else:
                    self.add(heading)
        self.add(Prose(tokens[start:], lines[line:]))

    def add_table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Add a table of data. Exact numbers are typeset as mathematics, and all other entries stay text."""
        if header:
            self.add(Tabular(list(map(Verbatim, header)), [list(map(_entry, row)) for row in rows]))

    def listed_headings(self) -> list[Heading]:
        """The headings that may appear in the table of contents."""
        return [block for block in self.blocks if isinstance(block, Heading) and block.is_listed]

    def contents(self) -> list[tuple[int, Heading]]:
        """The listed headings of the two outermost levels, each with its indentation, 0 or 1."""
        headings = self.listed_headings()
        levels = sorted({heading.level for heading in headings})[:2]
        return [(levels.index(heading.level), heading) for heading in headings if heading.level in levels]


def _entry(value: object) -> Inline:
    if not isinstance(value, int | Fraction | Algebraic) or isinstance(value, bool):
        return Verbatim("" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value))
    short = brief(value, _LONGEST_NUMBER)
    return Verbatim(short) if re.search(r"≈|\.\.\.", short) else value


class Typesetter(ABC):
    """Writes blocks in one format. It collects the `files` that go beside the text, whose names begin with `stem`."""

    # The level of the headings in an `article`.
    article_level = 3

    def __init__(self, stem: str = "report") -> None:
        # LaTeX and links need plain names. A digest keeps apart the stems that differ only in other characters.
        self.stem = re.sub(r"[^A-Za-z0-9_]+", "-", stem)
        if self.stem != stem or stem.startswith("-"):
            self.stem = f"{self.stem.strip('-') or 'report'}-{hashlib.sha256(ascii(stem).encode()).hexdigest()[:8]}"
        self.is_taken: Callable[[str, bytes], bool] = lambda name, content: False
        self.files: dict[str, bytes] = {}
        self._file_counts: Counter[str] = Counter()

    @abstractmethod
    def article(self, title: str, blocks: Iterable[Block]) -> str:
        """A short text without figures or a table of contents, such as a proof."""

    @abstractmethod
    def report(self, title: Heading, document: Document) -> str:
        """A complete file, with a title and a table of contents."""

    def blocks(self, blocks: Iterable[Block]) -> list[str]:
        """The markup of each block that is not empty."""
        return list(filter(None, map(self.block, blocks)))

    def block(self, block: Block) -> str:
        """The markup of one block."""
        match block:
            case Heading():
                return self.heading(block)
            case Paragraph(text):
                return self.paragraph(self.inline(text))
            case Items(items, is_numbered):
                return self.items(list(map(self.inline, items)), is_numbered)
            case Tabular(header, rows):
                return self.table(list(map(self.inline, header)), [list(map(self.inline, row)) for row in rows])
            case LinearSystem():
                return self.linear_system(block)
            case Figure():
                return self.figure(block)
            case Callout():
                return self.callout(block)
            case Prose():
                return self.prose(block)
            case Sources(sources):
                return self.sources(sources)

    def inline(self, inline: Inline) -> str:
        """The markup of a piece of text within a block."""
        match inline:
            case str():
                return self.text(inline)
            case Verbatim(text):
                return self.verbatim(text)
            case Prose():
                return self.prose(inline)
            case Link(target):
                return self.link(target)
        return self.text(f"${self.number(inline)}$")

    def number(self, x: Number | int) -> str:
        """An exact number, as this format wants it between the dollar signs of our own prose."""
        return pretty(x)

    def text(self, text: str) -> str:
        """Our own prose. By default its mathematics stays Unicode, which also reads well in a terminal."""
        return text.replace("$", "").replace("⦃", "{").replace("⦄", "}")

    def paragraph(self, markup: str) -> str:
        """A paragraph of text that is already typeset."""
        return markup

    def linear_system(self, system: LinearSystem) -> str:
        """A linear system, by default as a table."""
        return self.block(system.as_table())

    @abstractmethod
    def verbatim(self, text: str) -> str:
        """Any text, escaped so that none of it is read as markup."""

    @abstractmethod
    def items(self, items: Sequence[str], is_numbered: bool) -> str:
        """A list of items that are already typeset."""

    @abstractmethod
    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        """A table of entries that are already typeset."""

    @abstractmethod
    def link(self, target: Heading) -> str: ...

    @abstractmethod
    def heading(self, heading: Heading) -> str: ...

    @abstractmethod
    def figure(self, figure: Figure) -> str: ...

    @abstractmethod
    def callout(self, callout: Callout) -> str: ...

    @abstractmethod
    def prose(self, prose: Prose) -> str: ...

    @abstractmethod
    def sources(self, sources: Sequence[Source]) -> str: ...

    def file_name(self, role: str, suffix: str) -> str:
        """The next unused name for a "figure" or a "record"."""
        self._file_counts[role] += 1
        return f"{self.stem}-{role}-{self._file_counts[role]}{suffix}"

    def add_file(self, role: str, suffix: str, content: bytes) -> str:
        """Add a file that is to be written beside the text, and return its name, which is not `is_taken`."""
        while self.is_taken(name := self.file_name(role, suffix), content):
            pass
        self.files[name] = content
        return name

    def add_image(self, figure: Figure, suffix: str) -> str:
        """Render a figure as a file beside the text, and return its name."""
        from pipeline.render.output import image

        return self.add_file("figure", suffix, image(figure.specification, suffix))


@cache
def markdown_parser() -> MarkdownIt:
    """A parser of CommonMark with tables and mathematics. Raw HTML stays text, since LaTeX could not show it."""
    from markdown_it import MarkdownIt
    from mdit_py_plugins.amsmath import amsmath_plugin
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    return (
        MarkdownIt("commonmark", {"html": False})
        .enable("table")
        .use(dollarmath_plugin, allow_labels=False, allow_digits=False, double_inline=True)
        .use(amsmath_plugin)
    )


def plain_text(inline: Token) -> str:
    """The text of a parsed heading or link, without its markup."""
    return "".join(child.content or " " * child.type.endswith("break") for child in inline.children or ())


def one_line(text: str) -> str:
    """The text with each run of whitespace and control characters replaced by one space."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def indexed(name: str) -> str:
    """The name with its digits as subscripts: s12 becomes s₁₂."""
    return name.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
