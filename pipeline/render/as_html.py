"""The typesetter for HTML. A report is one page that needs no network, with its charts and records embedded."""

import base64
import html
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import count
lazy from xml.etree.ElementTree import Element

lazy from latex2mathml.converter import convert_to_element
lazy from markdown_it.renderer import RendererHTML
lazy from markdown_it.token import Token

from pipeline.render.document import (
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
    plain_text,
)
from pipeline.render.tex import literal, mathematics
from pipeline.render.typesetter import Typesetter
lazy from pipeline.render.output import embedded, page

_STYLE = """
body { display: flex; flex-direction: column; } header { order: -2; } nav { order: -1; }
nav { font-size: 0.9rem; }
nav .inner { margin-left: 1.2rem; }
a { color: #0072b2; text-decoration: none; } a:hover { text-decoration: underline; }
h1, p, li, td code { overflow-wrap: anywhere; } h2 { border-bottom: 1px solid #ddd; margin-top: 2.5rem; }
.verdict { border-left: .4rem solid #8c8c8c; background: #f6f6f6; padding: .8rem 1rem; }
.extreme { border-color: #009e73; } .not_extreme { border-color: #0072b2; } .not_minimal { border-color: #d55e00; }
.wide, pre { overflow-x: auto; margin: 1rem 0; } pre { background: #f6f6f6; padding: .6rem 1rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; } td code { font-size: 0.75rem; }
th, td { padding: .15rem .8rem; text-align: left; border-bottom: 1px solid #eee; }
th { border-bottom-color: #999; }
math { font-size: 1.1em; } math[display="block"] { margin: 1rem 0; }
.wide { overflow-y: hidden; } li math { margin: .1rem 0; }
td math { math-style: normal; font-size: 1em; margin: .15rem 0; }
figure { margin: 1.5rem 0; } figcaption, .footnotes { font-size: 0.9rem; }
.footnotes { border-top: 1px solid #ddd; margin-top: 2rem; } sup { line-height: 0; }
@media print { .chart { break-inside: avoid; } }
"""
# In characters of LaTeX: a longer formula of a proof may be broken across lines.
_LONGEST_FORMULA = 120
_DIGITS = re.compile("[0-9]+")
# The attributes of MathML that are kept: those that cannot link, run a script or restyle the page.
_SAFE_ATTRIBUTES = re.compile("(?!href|style|class|id|xmlns|on)[a-z]+")


class Html(Typesetter):
    """Writes a report as a whole page, and an article as a fragment without its title."""

    def __init__(self, stem: str = "report") -> None:
        super().__init__()  # no file lies beside a page, so its bytes need not depend on its name

    def article(self, title: str, blocks: Iterable[Block]) -> str:
        return "\n\n".join(["", *self.blocks(blocks)]) + "\n"

    def report(self, title: Heading, document: Document) -> str:
        entries = "\n".join(
            f'<div class="{("outer", "inner")[depth]}">{self.link(heading)}</div>'
            for depth, heading in document.contents()
        )
        # The contents come last in the file, so that a text search finds the section first. CSS moves them to the top.
        body = [f"<header>{self.heading(title)}</header>", "<main>", *self.blocks(document.blocks)]
        notes = "".join(
            f'<li id="note:{number}">{self.prose(text).removesuffix("</p>")} <a href="#mark:{number}">↑</a></li>'
            for number, text, _ in document.footnotes
        )
        body += [f'<ol class="footnotes">{notes}</ol>'] * bool(notes) + ["</main>"]
        return page(title.plain, "\n".join([*body, f'<nav aria-label="Contents">\n{entries}\n</nav>']), _STYLE)

    def text(self, text: str) -> str:
        runs = enumerate(text.split("$"))
        return "".join(_own_formula(run) if k % 2 else html.escape(run) for k, run in runs)

    def verbatim(self, text: str) -> str:
        """A Greek letter with a tilde is typeset, since in the fonts of running text π̃ looks like ñ."""
        return re.sub("[πφ]\N{COMBINING TILDE}", lambda symbol: _own_formula(symbol[0]), html.escape(text))

    def link(self, target: Heading) -> str:
        return f'<a href="#{html.escape(target.label or target.anchor)}">{self.link_text(target)}</a>'

    def heading(self, heading: Heading) -> str:
        tag, name = f"h{min(heading.level, 6)}", heading.label or heading.anchor
        attribute = f' id="{html.escape(name)}"' if name else ""
        return f"<{tag}{attribute}>{self.inline(heading.text)}</{tag}>"

    def paragraph(self, markup: str) -> str:
        return f"<p>{markup}</p>"

    def items(self, items: Sequence[str], is_numbered: bool) -> str:
        tag = "ol" if is_numbered else "ul"
        return _wide(f"<{tag}>{''.join(f'<li>{item}</li>' for item in items)}</{tag}>")

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        head = "".join(f"<th>{entry}</th>" for entry in header)
        body = "".join(f"<tr>{''.join(f'<td>{entry}</td>' for entry in row)}</tr>" for row in rows)
        return _wide(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")

    def figure(self, figure: Figure) -> str:
        return embedded(figure.specification)

    def formula(self, latex: str) -> str:
        return _wide(mathml(latex, is_displayed=True))

    def captioned(self, block: Float) -> str:
        caption = f"<figcaption><strong>{block.kind} {block.number}.</strong> {self.prose(block.caption)}</figcaption>"
        content = "\n".join(self.blocks(block.content))
        return (
            f'<figure id="{block.anchor}">{caption + content if block.kind == "Table" else content + caption}</figure>'
        )

    def cross_reference(self, target: Float, word: str) -> str:
        return f'<a href="#{target.anchor}">{word}{target.number}</a>'

    def footnote(self, note: Footnote) -> str:
        place = f' id="mark:{note.number}"' * note.is_first
        return f'<sup><a href="#note:{note.number}"{place}>{note.number}</a></sup>'

    def callout(self, callout: Callout) -> str:
        lead = f"<strong>{self.text(callout.lead)}</strong>"
        return f'<p class="verdict {callout.status}">{lead} {self.inline(callout.text)}</p>'

    def prose(self, prose: Prose) -> str:
        return _prose_renderer().render(prose.tokens, markdown_parser().options, {"typesetter": self}).strip()

    def sources(self, sources: Sequence[Source]) -> str:
        def download(saved: str) -> str:
            name, content = self.file_name("record", ".json"), base64.b64encode(saved.encode()).decode()
            return f'<a download="{name}" href="data:application/json;base64,{content}">download</a>'

        rows = [
            [html.escape(description), f"<code>{digest}</code>", download(saved) if saved else ""]
            for description, digest, saved in sources
        ]
        return self.table(["input", "SHA-256", ""], rows)


def _wide(markup: str) -> str:
    return f'<div class="wide">{markup}</div>'


@lru_cache(4096)
def _own_formula(text: str) -> str:
    """A formula of our own prose. Browsers break no line within a formula, so a union or a sum is split into terms."""
    latex = mathematics(text).replace(r"\allowbreak ", "")
    terms = re.split(r"(?=\\cup )|(?<=\}) (?=[+-] )", latex) if len(latex) > _LONGEST_FORMULA else [latex]
    if not all(term.count("{") == term.count("}") and r"\left" not in term for term in terms):
        terms = [latex]
    return "<wbr>".join(
        _template("{}" * bool(k) + _DIGITS.sub("0", term)).format(*_DIGITS.findall(term))
        for k, term in enumerate(terms)
    )


@lru_cache(1024)
def _template(shape: str) -> str:
    """The MathML of a formula whose numbers are all 0, as a format string for the true ones.

    The converter is slow, and the thousands of formulas of a long proof have few shapes.
    """
    places = count()
    markup = mathml(_DIGITS.sub(lambda _: str(next(places)), shape), is_displayed=False)
    return re.sub(
        r"(<[^>]*>|&#?\w+;)|([0-9]+)",
        lambda found: found[1] or f"{{{found[2]}}}",
        markup.replace("{", "{{").replace("}", "}}"),
    )


@cache
def _prose_renderer() -> RendererHTML:
    """The renderer of markdown-it, with our own rules for formulas, images and references."""

    def formula(tokens: Sequence[Token], k: int, *_: object) -> str:
        return mathml(tokens[k].content, is_displayed=tokens[k].type != "math_inline")

    def image(tokens: Sequence[Token], k: int, *_: object) -> str:
        # The page loads nothing from the network, so an external image becomes a link.
        address, text = html.escape(str(tokens[k].attrs["src"])), html.escape(plain_text(tokens[k]))
        if address.startswith("data:"):
            return f'<img src="{address}" alt="{text}">'
        return f'<a href="{address}">{text or address}</a>'

    def reference(tokens: Sequence[Token], k: int, _: object, env: dict[str, Html]) -> str:
        return env["typesetter"].reference(tokens[k])

    renderer = RendererHTML()
    rules = dict.fromkeys(("math_inline", "math_inline_double", "math_block", "amsmath"), formula)
    renderer.rules.update(rules, image=image, reference=reference)  # type: ignore[call-overload]
    return renderer


def mathml(latex: str, is_displayed: bool) -> str:
    """A LaTeX formula as MathML, which browsers typeset. A formula that cannot be parsed is shown as its source."""
    # The converter numbers the lines of every multi-line environment except align*.
    source = re.sub(r"(\\(?:begin|end))\{(?:aligned|align|gather\*?)\}", r"\1{align*}", literal(latex))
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
    if element.tag == "mo" and element.get("stretchy") == "false" and html.unescape(element.text or "") == "~":
        element.text = "\N{SMALL TILDE}"  # the ASCII tilde sits at mid height, and so far above its letter
    if element.tag == "mi" and html.unescape(element.text or "") in ("±", "∓", ":"):
        element.tag = "mo"  # so that they are spaced as operators
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"
