"""The typesetter for Markdown. Mathematics stays Unicode, and figures are SVG files beside the text."""

import re
from collections.abc import Iterable, Sequence

from pipeline.render.document import Block, Callout, Document, Figure, Heading, Prose, Source, Typesetter, one_line


class Markdown(Typesetter):
    """Writes CommonMark with tables."""

    article_level = 2

    def article(self, title: str, blocks: Iterable[Block]) -> str:
        return "\n\n".join([f"# {self.verbatim(title)}", *self.blocks(blocks)]) + "\n"

    def report(self, title: Heading, document: Document) -> str:
        entries = "\n".join(f"{'  ' * depth}- {self.link(heading)}" for depth, heading in document.contents())
        # The rule ends the list of contents, which a list at the start of the document would otherwise continue.
        return "\n\n".join([self.heading(title), "**Contents**", entries, "---", *self.blocks(document.blocks)]) + "\n"

    def verbatim(self, text: str) -> str:
        """Web and mail addresses are escaped too, so that they do not become links."""
        return re.sub(r"([][\\`*<>&#|~$!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.)", r"\\\1", one_line(text))

    def link(self, target: Heading) -> str:
        return f"[{self.inline(target.text)}](#{target.anchor})"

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

    def callout(self, callout: Callout) -> str:
        return f"> **{self.text(callout.lead)}** {self.inline(callout.text)}"

    def prose(self, prose: Prose) -> str:
        return "\n".join(prose.lines).strip("\n")

    def sources(self, sources: Sequence[Source]) -> str:
        def attached(saved: str) -> str:
            name = self.add_file("record", ".json", saved.encode())
            return f"[{self.verbatim(name)}]({name})"

        rows = [
            [self.verbatim(description), f"`{digest}`", attached(saved) if saved else ""]
            for description, digest, saved in sources
        ]
        return self.table(["input", "SHA-256", "file"], rows)
