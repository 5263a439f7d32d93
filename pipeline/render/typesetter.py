"""`Typesetter`, the base class that turns the blocks of a document into text.

There is one for each format, in `as_markdown.py`, `as_html.py`, `as_latex.py` and `as_pdf.py`. The renderer of charts
is slow to import and a proof does not need it, so it is imported on use.
"""

import hashlib
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

lazy from markdown_it.token import Token

from pipeline.exact import Number
from pipeline.exact.latex import in_latex
from pipeline.exact.printing import pretty
from pipeline.render.document import (
    Block,
    Callout,
    Document,
    Figure,
    Float,
    Footnote,
    Formula,
    Heading,
    Inline,
    Items,
    LinearSystem,
    Link,
    Paragraph,
    Prose,
    Source,
    Sources,
    Tabular,
    Verbatim,
    references,
)
from pipeline.render.tex import mathematics
lazy from pipeline.render.output import image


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
            case Items(items, is_numbered, total):
                return self.items(list(map(self.inline, items)), is_numbered) + self._rest(len(items), total, "items")
            case Tabular(header, rows, total):
                markup = self.table(list(map(self.inline, header)), [list(map(self.inline, row)) for row in rows])
                return markup + self._rest(len(rows), total, "rows")
            case LinearSystem():
                return self.linear_system(block)
            case Figure():
                return self.figure(block)
            case Formula(latex):
                return self.formula(latex)
            case Float():
                return self.captioned(block)
            case Callout():
                return self.callout(block)
            case Prose():
                return self.prose(block)
            case Sources(sources):
                return self.sources(sources)

    def _rest(self, shown: int, total: int, what: str) -> str:
        return "\n\n" + self.paragraph(f"The first {shown:,} of {total:,} {what}.") if total > shown else ""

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
        return self.entry(inline)

    def entry(self, x: Number | int) -> str:
        """A number in a table of data. By default it is text, which can be searched for and copied."""
        return self.verbatim(pretty(x))

    def number(self, x: Number | int) -> str:
        """An exact number, as this format wants it between the dollar signs of our own prose."""
        return in_latex(x)

    def text(self, text: str) -> str:
        """Our own prose. By default its mathematics becomes LaTeX between dollar signs."""
        return re.sub(r"\$([^$]*)\$", lambda formula: f"${mathematics(formula[1]).strip()}$", text)

    def link_text(self, heading: Heading) -> str:
        """The text of a link to a heading. It repeats no footnote, and holds no other link."""
        has_references = isinstance(heading.text, Prose) and any(references(heading.text.tokens))
        return self.verbatim(heading.plain) if has_references else self.inline(heading.text)

    def reference(self, token: Token) -> str:
        """The markup of a [@label] or a [^name]."""
        match token.meta.get("target"):
            case Float() as target:
                return self.cross_reference(target, "" if token.meta["is_named"] else f"{target.kind}\xa0")
            case Footnote() as note:
                return self.footnote(note)
        return self.verbatim(token.markup)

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
    def formula(self, latex: str) -> str: ...

    @abstractmethod
    def captioned(self, block: Float) -> str: ...

    @abstractmethod
    def cross_reference(self, target: Float, word: str) -> str:
        """The number of a figure or a table, after this word."""

    @abstractmethod
    def footnote(self, note: Footnote) -> str: ...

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
        return self.add_file("figure", suffix, image(figure.specification, suffix))
