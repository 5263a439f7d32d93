"""A report as Markdown, with its figures as SVG files."""

from collections.abc import Sequence
from typing import Any

from markdown_it.token import Token

from pipeline.render.images import image
from pipeline.render.output import specification
from pipeline.render.typesetting import Markdown
from pipeline.reports.document import Document, Heading, Source, status_of
from pipeline.stages.verdict.record import Verdict


class MarkdownDocument(Document):
    style = Markdown()

    def heading(self, level: int, plain: str, text: str | None = None, anchor: str | None = None) -> Heading:
        return super().heading(level, plain, text)  # Markdown cannot choose its anchors

    def typeset(self, tokens: Sequence[Token], lines: Sequence[str]) -> str:
        return "\n".join(lines).strip("\n")

    def typeset_inline(self, token: Token) -> str:
        return " ".join(token.content.split())

    def heading_block(self, heading: Heading) -> str:
        return f"{'#' * min(heading.level, 6)} {heading.text}"

    def figure(self, chart: Any) -> str:
        drawn = specification(chart)
        title = drawn.get("title", "")
        text = title.get("text") if isinstance(title, dict) else title
        description = self.style.literal(text) if text and isinstance(text, str) else "A chart"
        return f"![{description}]({self.add_file('figure', '.svg', image(drawn, '.svg'))})"

    def verdict_box(self, verdict: Verdict) -> str:
        return f"> **{status_of(verdict).capitalize()}.** {self.style.literal(verdict.reason)}"

    def link(self, text: str, anchor: str) -> str:
        return f"[{text}](#{anchor})"

    def sources_table(self, sources: Sequence[Source]) -> str:
        def saved(document: str) -> str:
            name = self.add_file("record", ".json", document.encode())
            return f"[{self.style.literal(name)}]({name})"

        rows = [
            [self.style.literal(what), f"`{digest}`", saved(document) if document else ""]
            for what, digest, document in sources
        ]
        return self.style.grid(["input", "SHA-256", "file"], rows)

    def whole(self, title: Heading) -> str:
        entries = "\n".join(f"{'  ' * depth}- {self.link(h.text, h.anchor)}" for depth, h in self.contents())
        # The rule ends the list, which a list of the script's would otherwise continue.
        return self.style.document([self.heading_block(title), "**Contents**", entries, "---", *self.blocks])
