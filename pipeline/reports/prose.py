"""A script's Markdown: its parser, and its mathematics as MathML."""

import html
import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

MATH = ("math_inline", "math_inline_double", "math_block", "amsmath")
_INERT_ATTRIBUTES = re.compile("(?!href|style|class|id|xmlns|on)[a-z]+")


def parser() -> MarkdownIt:
    """CommonMark with tables and mathematics. Raw HTML stays text, since it has no form in LaTeX."""
    return (
        MarkdownIt("commonmark", {"html": False})
        .enable("table")
        .use(dollarmath_plugin, allow_labels=False, allow_digits=False, double_inline=True)
        .use(amsmath_plugin)
    )


def words(inline: Token) -> str:
    """The text of a heading or a link, without its markup."""
    return "".join(child.content or " " * child.type.endswith("break") for child in inline.children or ())


def mathml(latex: str, is_displayed: bool) -> str:
    """What browsers typeset themselves. A formula that cannot be read shows its source."""
    # The converter knows the starred environment alone, and would number the lines of the others.
    source = re.sub(r"(\\(?:begin|end))\{(?:aligned|align|gather\*?)\}", r"\1{align*}", latex)
    source = re.sub(r"\\(?:begin|end)\{equation\*?\}", "", source)
    try:
        return _markup(convert_to_element(source, display="block" if is_displayed else "inline"))
    except Exception:  # its errors have no common base
        return f"<code>{html.escape(latex)}</code>"


def _markup(element: Element) -> str:
    """The converter's own writer leaves text unescaped."""
    attributes = "".join(
        f' {name}="{html.escape(value)}"' for name, value in element.items() if _INERT_ATTRIBUTES.fullmatch(name)
    )
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"
