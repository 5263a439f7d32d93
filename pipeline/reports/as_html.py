"""A report as one page that needs no network."""

import base64
import html
from collections.abc import Sequence
from typing import Any

from markdown_it.token import Token

from pipeline.render.output import embedded, page
from pipeline.render.typesetting import Html
from pipeline.reports.document import Document, Heading, Source, status_of
from pipeline.reports.prose import MATH, mathml, words
from pipeline.stages.verdict.record import Verdict

_STYLE = """
body { display: flex; flex-direction: column; } header { order: -2; } nav { order: -1; }
nav { font-size: 0.9rem; max-height: 20rem; overflow: auto; }
nav .inner { margin-left: 1.2rem; }
a { color: #0072b2; text-decoration: none; } a:hover { text-decoration: underline; }
h1, p, li, td code { overflow-wrap: anywhere; } h2 { border-bottom: 1px solid #ddd; margin-top: 2.5rem; }
.verdict { border-left: .4rem solid #8c8c8c; background: #f6f6f6; padding: .8rem 1rem; }
.extreme { border-color: #009e73; } .not_extreme { border-color: #0072b2; } .not_minimal { border-color: #d55e00; }
.wide, pre { overflow-x: auto; margin: 1rem 0; } pre { background: #f6f6f6; padding: .6rem 1rem; }
.scroll { max-height: 26rem; overflow: auto; margin: 1rem 0; border: 1px solid #eee; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; } td code { font-size: 0.75rem; }
th, td { padding: .15rem .8rem; text-align: left; border-bottom: 1px solid #eee; }
th { position: sticky; top: 0; background: #fff; border-bottom-color: #999; }
math { font-size: 1.1em; } math[display="block"] { margin: 1rem 0; }
@media print { .scroll { max-height: none; } .chart { break-inside: avoid; } }
"""


class HtmlDocument(Document):
    style = Html()

    def __init__(self, stem: str) -> None:
        super().__init__("report")  # nothing lies beside a page, so its bytes need not depend on its name
        for kind in MATH:
            self.parser.add_render_rule(kind, lambda _, tokens, k, *rest: _formula(tokens[k]))
        self.parser.add_render_rule("image", lambda _, tokens, k, *rest: _image(tokens[k]))

    def typeset(self, tokens: Sequence[Token], lines: Sequence[str]) -> str:
        return str(self.parser.renderer.render(tokens, self.parser.options, {})).strip()

    def typeset_inline(self, token: Token) -> str:
        return self.typeset([token], [])

    def heading_block(self, heading: Heading) -> str:
        tag = f"h{min(heading.level, 6)}"
        return f'<{tag} id="{html.escape(heading.anchor)}">{heading.text}</{tag}>'

    def figure(self, chart: Any) -> str:
        return embedded(chart)

    def verdict_box(self, verdict: Verdict) -> str:
        status = f"<strong>{status_of(verdict).capitalize()}.</strong>"
        return f'<p class="verdict {verdict.status}">{status} {html.escape(verdict.reason)}</p>'

    def link(self, text: str, anchor: str) -> str:
        return f'<a href="#{html.escape(anchor)}">{text}</a>'

    def sources_table(self, sources: Sequence[Source]) -> str:
        def download(document: str) -> str:
            name, content = self.file_name("record", ".json"), base64.b64encode(document.encode()).decode()
            return f'<a download="{name}" href="data:application/json;base64,{content}">download</a>'

        rows = [
            [html.escape(what), f"<code>{digest}</code>", download(document) if document else ""]
            for what, digest, document in sources
        ]
        return self.style.grid(["input", "SHA-256", ""], rows)

    def whole(self, title: Heading) -> str:
        entries = "\n".join(
            f'<div class="{("outer", "inner")[depth]}">{self.link(heading.text, heading.anchor)}</div>'
            for depth, heading in self.contents()
        )
        # The contents are shown first, but a search of the text finds the section itself.
        body = [f"<header>{self.heading_block(title)}</header>", "<main>", *self.blocks, "</main>"]
        return page(title.plain, "\n".join([*body, f'<nav aria-label="Contents">\n{entries}\n</nav>']), _STYLE)


def _formula(token: Token) -> str:
    return mathml(token.content, is_displayed=token.type != "math_inline")


def _image(token: Token) -> str:
    """The page loads nothing, so an image from elsewhere is a link to it."""
    address, text = html.escape(str(token.attrs["src"])), html.escape(words(token))
    if address.startswith("data:"):
        return f'<img src="{address}" alt="{text}">'
    return f'<a href="{address}">{text or address}</a>'
