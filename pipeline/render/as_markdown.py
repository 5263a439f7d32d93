"""The typesetter for Markdown. Figures are SVG files beside the text."""

import re
from collections.abc import Iterable, Sequence
from itertools import count

from pipeline.exact import Number
from pipeline.exact.printing import pretty
from pipeline.render.document import (
    REFERENCE,
    Block,
    Callout,
    Document,
    Figure,
    Float,
    Footnote,
    Heading,
    Prose,
    Source,
    markdown_parser,
    one_line,
    references,
)
from pipeline.render.tex import literal
from pipeline.render.typesetter import Typesetter


class Markdown(Typesetter):
    """Writes CommonMark with tables and footnotes. Our own mathematics stays Unicode, to read well in a terminal."""

    article_level = 2

    def article(self, title: str, blocks: Iterable[Block]) -> str:
        return "\n\n".join([f"# {self.verbatim(title)}", *self.blocks(blocks)]) + "\n"

    def report(self, title: Heading, document: Document) -> str:
        entries = "\n".join(f"{'  ' * depth}- {self.link(heading)}" for depth, heading in document.contents())
        # The rule ends the list of contents, which a list at the start of the document would otherwise continue.
        body = [self.heading(title), "**Contents**", entries, "---", *self.blocks(document.blocks)]
        notes = [f"[^{note.number}]: {self.prose(note.text)}" for note in document.footnotes]
        return "\n\n".join([*body, *notes]) + "\n"

    def number(self, x: Number | int) -> str:
        return pretty(x)

    def text(self, text: str) -> str:
        return text.replace("$", "").replace("⦃", "{").replace("⦄", "}")

    def verbatim(self, text: str) -> str:
        """Web and mail addresses are escaped too, so that they do not become links."""
        return re.sub(r"([][\\`*<>&#|~$!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.)", r"\\\1", one_line(text))

    def link(self, target: Heading) -> str:
        return f"[{self.link_text(target)}](#{target.anchor})"

    def heading(self, heading: Heading) -> str:
        return f"{'#' * min(heading.level, 6)} {self.inline(heading.text)}"

    def items(self, items: Sequence[str], is_numbered: bool) -> str:
        return "\n".join(f"{f'{k}.' if is_numbered else '-'} {item}" for k, item in enumerate(items, 1))

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))

    def figure(self, figure: Figure) -> str:
        title = figure.specification.get("title", "")
        text = title.get("text") if isinstance(title, dict) else title
        description = self.verbatim(text) if text and isinstance(text, str) else "A chart"
        return f"![{description}]({self.add_image(figure, '.svg')})"

    def formula(self, latex: str) -> str:
        return "$$\n" + re.sub(r"(?<!\\)\$", r"\\$", literal(one_line(latex))).replace("<", "< ") + "\n$$"

    def captioned(self, block: Float) -> str:
        caption = [f"**{block.kind} {block.number}.** {self.prose(block.caption)}"]
        content = self.blocks(block.content)
        parts = caption + content if block.kind == "Table" else content + caption
        return "\n\n".join([f'<a id="{block.anchor}"></a>', *parts])

    def cross_reference(self, target: Float, word: str) -> str:
        return f"[{word}{target.number}](#{target.anchor})"

    def footnote(self, note: Footnote) -> str:
        return f"[^{note.number}]"

    def callout(self, callout: Callout) -> str:
        return f"> **{self.text(callout.lead)}** {self.inline(callout.text)}"

    def prose(self, prose: Prose) -> str:
        text = "\n".join(prose.lines).strip("\n")
        for token in (part for block in prose.tokens for part in block.children or [block]):
            if "math" in token.type and "%" in token.content:  # a viewer would drop the rest of the formula
                sign, content = re.escape(token.markup), re.escape(token.content)
                text = re.sub(f"(?<={sign}){content}(?={sign})", lambda formula: literal(formula[0]), text)
        if not any(references(prose.tokens)):
            return text
        # Tokens have no positions. To tell references from their likes in code, parse a copy in which all are numbered.
        numbers = count()
        numbered = markdown_parser().parse(REFERENCE.sub(lambda _: f"[@{next(numbers)}]", text))
        tokens = dict(zip((int(token.markup[2:-1]) for token in references(numbered)), references(prose.tokens)))
        numbers = count()
        return REFERENCE.sub(
            lambda found: self.reference(tokens[k]) if (k := next(numbers)) in tokens else found[0], text
        )

    def sources(self, sources: Sequence[Source]) -> str:
        def attached(saved: str) -> str:
            name = self.add_file("record", ".json", saved.encode())
            return f"[{self.verbatim(name)}]({name})"

        rows = [
            [self.verbatim(description), f"`{digest}`", attached(saved) if saved else ""]
            for description, digest, saved in sources
        ]
        return self.table(["input", "SHA-256", "file"], rows)


class TypesetMarkdown(Markdown):
    """Writes our own mathematics as LaTeX between dollar signs, like that of a user's prose."""

    number, text = Typesetter.number, Typesetter.text
