"""The document model of proofs and reports: a few kinds of blocks, and the reading of users' Markdown into them.

A `Document` is a title and a list of blocks, and a `Typesetter` turns it into text. To add a kind of block, define it
here, list it in `Block`, and give it a case in `Typesetter.block` and a method in each typesetter.

The text within a block is `Inline`. A plain `str` is our own prose, with mathematics in Unicode between dollar signs,
where ⦃ and ⦄ stand for the braces of a set. Users' text must be wrapped in `Verbatim`, so that it is escaped.

The Markdown parser is slow to import and a proof does not need it, so it is imported on use.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

lazy from markdown_it import MarkdownIt
lazy from markdown_it.rules_inline import StateInline
lazy from markdown_it.token import Token
lazy from mdit_py_plugins.amsmath import amsmath_plugin
lazy from mdit_py_plugins.dollarmath import dollarmath_plugin
lazy from mdit_py_plugins.footnote import footnote_plugin

from pipeline.errors import InputError
from pipeline.exact import Algebraic, Number, brief

# In a table, a number with more characters than this is abbreviated.
_LONGEST_NUMBER = 160
LABEL = re.compile(r"[A-Za-z0-9][A-Za-z0-9_:.-]*")
# In Markdown, [@label] refers to a figure or a table, and [^name] to a footnote.
REFERENCE = re.compile(r"\[[@^][^\s\[\];]+\]")


class Verbatim(NamedTuple):
    """Text that is printed as it stands, whatever markup it contains."""

    text: str


class Prose(NamedTuple):
    """A user's Markdown, as the parser's tokens and as the lines of its source. It is a block, or a heading's text."""

    tokens: "Sequence[Token]"  # noqa: UP037 (a NamedTuple evaluates its annotations, which would load the parser)
    lines: Sequence[str]

    @property
    def has_table(self) -> bool:
        """Whether it contains a table."""
        return any(token.type == "table_open" for token in self.tokens)


class Link(NamedTuple):
    """A link to a heading of the same document, which shows the text of that heading."""

    target: Heading


type Inline = str | Verbatim | Prose | Link | Number | int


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
    """A list, with numbers or with bullets. If `total` is more than its length, it is only the start of one."""

    items: Sequence[Inline]
    is_numbered: bool = False
    total: int = 0


class Tabular(NamedTuple):
    """A table with one header row. If `total` is more than the number of its rows, it is only the start of one."""

    header: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    total: int = 0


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


class Formula(NamedTuple):
    """A displayed formula, in LaTeX."""

    latex: str


class Float(NamedTuple):
    """A numbered "Figure" or "Table", as `kind` says, with its caption. The `label` may be empty."""

    kind: str
    number: int
    label: str
    caption: Prose
    content: Sequence[Block]

    @property
    def anchor(self) -> str:
        """The name of its place in a page. No heading has such an anchor."""
        return f"{self.kind.lower()}:{self.number}"


class Footnote(NamedTuple):
    """One mark of a footnote. A note may be marked several times, and its text goes with the mark that `is_first`."""

    number: int
    text: Prose
    is_first: bool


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


type Block = Heading | Paragraph | Items | Tabular | LinearSystem | Figure | Formula | Float | Callout | Prose | Sources


class Document:
    """A title and a list of blocks, which are added in reading order."""

    def __init__(self) -> None:
        self.title: Heading | None = None
        self.blocks: list[Block] = []
        self.prose_level = 1  # the level of the latest heading in the user's Markdown
        self.footnotes: list[Footnote] = []  # filled by `resolve_references`
        self._floats: list[Float] = []
        self._texts = 0  # the number of Markdown texts so far
        self._notes: dict[str, dict[int, Prose]] = {}  # by name, and then by the number of the text that defines it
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
        tokens, lines = self._parsed(text)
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

    def _parsed(self, text: str) -> Prose:
        """A user's Markdown without the definitions of its footnotes, which are kept for `resolve_references`."""
        tokens: list[Token] = []
        lines, starts = re.split(r"\r\n?|\n", text), []
        self._texts += 1
        for token in markdown_parser().parse(text):
            for reference in references([token]):
                reference.meta["text"] = self._texts
            if token.type == "footnote_reference_open":
                starts.append(len(tokens))
            if token.type != "footnote_reference_close":
                tokens.append(token)
                continue
            opening, *inside = tokens[starts[-1] :]
            del tokens[starts.pop() :]
            first, end = opening.map or (0, 0)
            source = [lines[first].partition("]:")[2].lstrip(), *lines[first + 1 : end]]
            self._notes.setdefault(opening.meta["label"], {})[self._texts] = Prose(inside, source)
            lines[first:end] = [""] * (end - first)
        return Prose(tokens, lines)

    def add_float(self, kind: str, content: Sequence[Block], caption: str, label: str) -> None:
        """Add the next "Figure" or "Table". Its caption is one paragraph of Markdown."""
        if label and any(earlier.label == label for earlier in self._floats):
            raise InputError(f"the label {label} is used twice")
        number, line = 1 + sum(earlier.kind == kind for earlier in self._floats), " ".join(caption.split())
        text = Prose(markdown_parser().parseInline(line), [line])
        for reference in references(text.tokens):
            reference.meta["text"] = self._texts
        self._floats.append(Float(kind, number, label, text, content))
        self.add(self._floats[-1])

    def resolve_references(self) -> None:
        """Give each reference its `Float` or `Footnote` as the "target" in its token, once all blocks are added.

        A footnote is looked for in the same text, then in the later ones, and then in the earlier ones. The mark of one
        that is defined nowhere stays text.
        """
        floats = {each.label: each for each in self._floats if each.label}
        numbers: dict[tuple[str, int], int] = {}

        def resolve(block: Block | Inline | None) -> None:
            if isinstance(block, Heading):
                resolve(block.text)
            elif isinstance(block, Float):
                for part in (block.caption, *block.content):
                    resolve(part)
            for token in references(block.tokens) if isinstance(block, Prose) else ():
                name, here = token.markup[2:-1], token.meta["text"]
                if token.markup[1] == "@":
                    if name not in floats:
                        known = f"the labels are {', '.join(floats)}" if floats else "captioned gives a part a label"
                        raise InputError(f"{token.markup} refers to an unknown label; {known}")
                    token.meta["target"] = floats[name]
                elif notes := self._notes.get(name):
                    place = min((k for k in notes if k >= here), default=max(notes))
                    is_first = (name, place) not in numbers
                    note = Footnote(numbers.setdefault((name, place), len(numbers) + 1), notes[place], is_first)
                    token.meta["target"] = note
                    if is_first:
                        self.footnotes.append(note)
                        resolve(note.text)

        for block in (self.title, *self.blocks):
            resolve(block)

    def add_table(self, header: Sequence[str], rows: Iterable[Sequence[object]], total: int = 0) -> None:
        """Add a table of data. Exact numbers are typeset as mathematics, and all other entries stay text."""
        if header:
            self.add(Tabular(list(map(Verbatim, header)), [list(map(_entry, row)) for row in rows], total))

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


@cache
def markdown_parser() -> MarkdownIt:
    """A parser of CommonMark with tables, mathematics and references. Raw HTML, which LaTeX lacks, stays text."""
    parser = (
        MarkdownIt("commonmark", {"html": False})
        .enable("table")
        .use(dollarmath_plugin, allow_labels=False, allow_digits=False, double_inline=True)
        .use(amsmath_plugin)
        # Only the plugin's definitions are used, since it numbers the notes of each text separately.
        .use(footnote_plugin)
        .disable(["footnote_inline", "footnote_ref", "footnote_tail"])
    )
    parser.inline.ruler.after("link", "cross_reference", _read_reference)
    return parser


def _read_reference(state: StateInline, silent: bool) -> bool:
    """The parser's rule for references. One `is_named` if a word such as "Figure" already precedes it."""
    found = REFERENCE.match(state.src, state.pos, state.posMax)
    if silent or not found:  # a silent call looks for the end of a link's text, where brackets may nest
        return False
    is_named = re.search(r"(?i)\b(fig(ure)?|tab(le)?)s?\.?\s$", state.src[max(state.pos - 12, 0) : state.pos])
    if is_named and found[0][1] == "@" and state.pending.endswith(" "):  # the word and its number stay together
        state.pending = state.pending[:-1] + "\xa0"
    token = state.push("reference", "", 0)
    token.markup, token.meta, state.pos = found[0], {"is_named": bool(is_named)}, found.end()
    return True


def references(tokens: Iterable[Token]) -> Iterator[Token]:
    """The tokens of the references in parsed Markdown, in reading order."""
    for token in tokens:
        yield from [token] if token.type == "reference" else references(token.children or ())


def plain_text(inline: Token) -> str:
    """The text of a parsed heading or link, without its markup."""
    return "".join(child.content or " " * child.type.endswith("break") for child in inline.children or ())


def one_line(text: str) -> str:
    """The text with each run of whitespace and control characters replaced by one space."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def indexed(name: str) -> str:
    """The name with its digits as subscripts: s12 becomes s₁₂."""
    return name.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
