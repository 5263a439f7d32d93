import subprocess
import sys
from fractions import Fraction as F

import pytest

from pipeline.render.as_html import Html
from pipeline.render.as_latex import Latex
from pipeline.render.as_markdown import Markdown
from pipeline.render.document import Callout, Document, Heading, Items, Link, Paragraph, Tabular, Verbatim

NAME = Verbatim("<b>$x$&")
BLOCKS = [
    Heading(2, NAME, NAME.text),
    Paragraph(NAME),
    Paragraph(Link(Heading(2, NAME, NAME.text, "anchor"))),
    Items([NAME]),
    Tabular(["$x$"], [[NAME]]),
    Callout("Extreme.", NAME, "extreme"),
]


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize(
    ("typesetter", "escaped"),
    [(Markdown, r"\<b\>\$x\$\&"), (Html, "&lt;b&gt;$x$&amp;"), (Latex, r"\textless{}b\textgreater{}\(\$\)x\(\$\)\&")],
)
def test_verbatim_text_is_escaped_in_every_block(typesetter, escaped, block):
    assert escaped in typesetter().block(block)


def test_numbers_and_formulas_follow_the_format():
    items = Items([F(1, 2), "$π ∈ ⦃0⦄$"])
    assert Markdown().block(items) == "- 1/2\n- π ∈ {0}"
    assert "\\item $\\tfrac{1}{2}$\n\\item $\\pi  \\in  \\{0\\}$" in Latex().block(items)


def test_the_first_heading_is_the_title_and_anchors_are_unique():
    document = Document()
    document.add_markdown("# *The* title\n\n## Notes\n\n### Notes\n\n#### Too deep")
    assert document.title.plain == "The title"
    assert [(depth, heading.anchor) for depth, heading in document.contents()] == [(0, "notes"), (1, "notes-1")]


def test_a_proof_loads_no_markdown_parser_and_no_chart_renderer():
    script = """
import sys, pipeline as cgf
for format in ("markdown", "latex", "html"):
    cgf.proof(cgf.analyze(cgf.gmic()), format)
print(*{"markdown_it", "altair", "vl_convert"} & sys.modules.keys())
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
