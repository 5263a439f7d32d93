"""The typesetter for HTML. A report is one page that needs no network, with its charts and records embedded."""

from __future__ import annotations

import base64
import html
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from pipeline.render.document import (
    Block,
    Callout,
    Document,
    Figure,
    Heading,
    Prose,
    Source,
    Typesetter,
    markdown_parser,
    plain_text,
)

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

    from markdown_it.renderer import RendererHTML
    from markdown_it.token import Token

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
# A list or a table with more lines than this gets a scroll bar.
_MOST_LINES = 16
# The attributes of MathML that are kept: those that cannot link, run a script or restyle the page.
_SAFE_ATTRIBUTES = re.compile("(?!href|style|class|id|xmlns|on)[a-z]+")


class Html(Typesetter):
    """Writes a report as a whole page, and an article as a fragment without its title."""

    def __init__(self, stem: str = "report") -> None:
        super().__init__()  # no file lies beside a page, so its bytes need not depend on its name

    def article(self, title: str, blocks: Iterable[Block]) -> str:
        return "\n\n".join(["", *self.blocks(blocks)]) + "\n"

    def report(self, title: Heading, document: Document) -> str:
        from pipeline.render.output import page

        entries = "\n".join(
            f'<div class="{("outer", "inner")[depth]}">{self.link(heading)}</div>'
            for depth, heading in document.contents()
        )
        # The contents come last in the file, so that a text search finds the section first. CSS moves them to the top.
        body = [f"<header>{self.heading(title)}</header>", "<main>", *self.blocks(document.blocks), "</main>"]
        return page(title.plain, "\n".join([*body, f'<nav aria-label="Contents">\n{entries}\n</nav>']), _STYLE)

    def text(self, text: str) -> str:
        return html.escape(super().text(text))

    def verbatim(self, text: str) -> str:
        return html.escape(text)

    def link(self, target: Heading) -> str:
        return f'<a href="#{html.escape(target.label or target.anchor)}">{self.inline(target.text)}</a>'

    def heading(self, heading: Heading) -> str:
        tag, name = f"h{min(heading.level, 6)}", heading.label or heading.anchor
        attribute = f' id="{html.escape(name)}"' if name else ""
        return f"<{tag}{attribute}>{self.inline(heading.text)}</{tag}>"

    def paragraph(self, markup: str) -> str:
        return f"<p>{markup}</p>"

    def items(self, items: Sequence[str], is_numbered: bool) -> str:
        tag = "ol" if is_numbered else "ul"
        return _scrollable(f"<{tag}>{''.join(f'<li>{item}</li>' for item in items)}</{tag}>", len(items))

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        head = "".join(f"<th>{entry}</th>" for entry in header)
        body = "".join(f"<tr>{''.join(f'<td>{entry}</td>' for entry in row)}</tr>" for row in rows)
        return _scrollable(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>", len(rows))

    def figure(self, figure: Figure) -> str:
        from pipeline.render.output import embedded

        return embedded(figure.specification)

    def callout(self, callout: Callout) -> str:
        lead = f"<strong>{self.text(callout.lead)}</strong>"
        return f'<p class="verdict {callout.status}">{lead} {self.inline(callout.text)}</p>'

    def prose(self, prose: Prose) -> str:
        return _prose_renderer().render(prose.tokens, markdown_parser().options, {}).strip()

    def sources(self, sources: Sequence[Source]) -> str:
        def download(saved: str) -> str:
            name, content = self.file_name("record", ".json"), base64.b64encode(saved.encode()).decode()
            return f'<a download="{name}" href="data:application/json;base64,{content}">download</a>'

        rows = [
            [html.escape(description), f"<code>{digest}</code>", download(saved) if saved else ""]
            for description, digest, saved in sources
        ]
        return self.table(["input", "SHA-256", ""], rows)


def _scrollable(markup: str, lines: int) -> str:
    return f'<div class="{"scroll" if lines > _MOST_LINES else "wide"}">{markup}</div>'


@cache
def _prose_renderer() -> RendererHTML:
    """The renderer of markdown-it, with our own rules for formulas and images."""
    from markdown_it.renderer import RendererHTML

    def formula(tokens: Sequence[Token], k: int, *_: object) -> str:
        return mathml(tokens[k].content, is_displayed=tokens[k].type != "math_inline")

    def image(tokens: Sequence[Token], k: int, *_: object) -> str:
        # The page loads nothing from the network, so an external image becomes a link.
        address, text = html.escape(str(tokens[k].attrs["src"])), html.escape(plain_text(tokens[k]))
        if address.startswith("data:"):
            return f'<img src="{address}" alt="{text}">'
        return f'<a href="{address}">{text or address}</a>'

    renderer = RendererHTML()
    rules = dict.fromkeys(("math_inline", "math_inline_double", "math_block", "amsmath"), formula)
    renderer.rules.update(rules, image=image)  # type: ignore[call-overload]
    return renderer


def mathml(latex: str, is_displayed: bool) -> str:
    """A LaTeX formula as MathML, which browsers typeset. A formula that cannot be parsed is shown as its source."""
    from latex2mathml.converter import convert_to_element

    # The converter numbers the lines of every multi-line environment except align*.
    source = re.sub(r"(\\(?:begin|end))\{(?:aligned|align|gather\*?)\}", r"\1{align*}", latex)
    source = re.sub(r"\\(?:begin|end)\{equation\*?\}", "", source)
    try:
        return _markup(convert_to_element(source, display="block" if is_displayed else "inline"))
    except Exception:  # the converter's errors have no common base class
        return f"<code>{html.escape(latex)}</code>"


def _markup(element: Element) -> str:
    """Serialize an element. The converter's own serializer would leave its text unescaped."""
    attributes = "".join(
        f' {name}="{html.escape(value)}"' for name, value in element.items() if _SAFE_ATTRIBUTES.fullmatch(name)
    )
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"
