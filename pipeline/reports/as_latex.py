"""A report as a LaTeX document for pdflatex, with its figures as PDF files."""

import re
from collections.abc import Sequence
from typing import Any

from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from pipeline.render import tex
from pipeline.render.images import image
from pipeline.render.output import specification
from pipeline.render.typesetting import PREAMBLE, Latex
from pipeline.reports.document import Document, Heading, Source, status_of
from pipeline.stages.verdict.record import Verdict

# A figure has the size of its text on the screen, unless the page is too small for that.
_FIGURES = r"""\usepackage{graphicx}
\newsavebox{\cgfbox}
\newcommand{\cgffigure}[1]{\begin{center}\sbox{\cgfbox}{\includegraphics[scale=0.7]{#1}}%
  \ifdim\wd\cgfbox>\linewidth\sbox{\cgfbox}{\resizebox{\linewidth}{!}{\usebox{\cgfbox}}}\fi
  \ifdim\ht\cgfbox>0.9\textheight\sbox{\cgfbox}{\resizebox{!}{0.9\textheight}{\usebox{\cgfbox}}}\fi
  \usebox{\cgfbox}\end{center}}"""
_SECTIONS = ("section", "subsection", "subsubsection")
# What goes around the parts of each kind of node of Markdown.
_AROUND = {
    "paragraph": ("", "\n\n"),
    "heading": (r"\textbf{", "}\n\n"),
    "em": (r"\emph{", "}"),
    "strong": (r"\textbf{", "}"),
    "blockquote": ("\\begin{quote}\n", "\\end{quote}\n\n"),
    "bullet_list": ("\\begin{itemize}\n", "\\end{itemize}\n\n"),
    "list_item": (r"\item ", "\n"),
    "softbreak": ("\n", ""),
    "hardbreak": ("\\newline\n", ""),
    "hr": ("\\noindent\\rule{\\linewidth}{0.4pt}\n\n", ""),
}


class LatexDocument(Document):
    style = Latex()

    def typeset(self, tokens: Sequence[Token], lines: Sequence[str]) -> str:
        return self._node(SyntaxTreeNode(tokens)).strip()

    def typeset_inline(self, token: Token) -> str:
        return self.typeset([token], [])

    def _node(self, node: SyntaxTreeNode) -> str:
        match node.type:
            case "text":
                return tex.literal(re.sub(r'(?:^|(?<=[\s(]))"(?=\S)', "“", node.content))
            case "code_inline":
                return rf"\texttt{{{tex.literal(node.content)}}}"
            case "fence" | "code_block":
                lines = (tex.literal(line.replace(" ", "\xa0")) for line in node.content.expandtabs().splitlines())
                body = "\\\\\n".join(rf"\mbox{{}}{line}" for line in lines)
                return f"\\begin{{flushleft}}\\ttfamily\\small\n{body}\n\\end{{flushleft}}\n\n"
            case "math_inline":
                return f"${tex.mathematics(node.content)}$"
            case "math_block" | "math_inline_double" | "amsmath":
                formula = tex.mathematics(node.content.strip())
                is_display = re.match(
                    r"\\begin\{(equation|align|gather|multline|flalign|alignat|eqnarray)\*?\}", formula
                )
                return (formula if is_display else f"\\[\n{formula}\n\\]") + "\n"
            case "table":
                header, *rows = (
                    [self._inside(cell) for cell in row.children] for part in node.children for row in part.children
                )
                return self.style.grid(header, rows) + "\n\n"
            case "link" | "image":
                text, address = self._inside(node), tex.literal(str(node.attrs.get("href") or node.attrs.get("src")))
                shown = r"\texttt{" + address.replace("/", r"/\allowbreak{}") + "}"
                return (
                    text if address.startswith((r"\#", "data:")) else shown if text == address else f"{text} ({shown})"
                )
            case "ordered_list":
                first = int(node.attrs.get("start", 1))
                items = (f"\\item[{k}.] {self._inside(item)}\n" for k, item in enumerate(node.children, first))
                return f"\\begin{{enumerate}}\n{''.join(items)}\\end{{enumerate}}\n\n"
        before, after = _AROUND.get(node.type, ("", ""))
        return before + self._inside(node) + after

    def _inside(self, node: SyntaxTreeNode) -> str:
        return "".join(map(self._node, node.children))

    def heading_block(self, heading: Heading) -> str:
        command = _SECTIONS[min(max(heading.level - 2, 0), 2)]
        return rf"\{command}*{{{heading.text}}}"

    def figure(self, chart: Any) -> str:
        return rf"\cgffigure{{{self.add_file('figure', '.pdf', image(specification(chart), '.pdf'))}}}"

    def verdict_box(self, verdict: Verdict) -> str:
        status = rf"\textbf{{{status_of(verdict).capitalize()}.}}"
        return rf"\begin{{quote}}{status} {tex.literal(verdict.reason)}\end{{quote}}"

    def link(self, text: str, anchor: str) -> str:
        return text

    def sources_table(self, sources: Sequence[Source]) -> str:
        lines = [r"\begin{itemize}\small\raggedright"]
        for what, digest, document in sources:
            name = tex.literal(self.add_file("record", ".json", document.encode())) if document else ""
            place = rf", in \texttt{{{name}}}" if name else ""
            lines.append(rf"\item {tex.literal(what)}{place}\\ \texttt{{{digest}}}")
        return "\n".join([*lines, r"\end{itemize}"])

    def whole(self, title: Heading) -> str:
        # Written out, since \tableofcontents stays empty on a first run.
        entries = "\\\\\n".join(rf"\hspace*{{{2 * depth}em}}{heading.text}" for depth, heading in self.contents())
        front = [rf"\begin{{center}}\LARGE {title.text}\end{{center}}", rf"\subsection*{{Contents}} {entries}\bigskip"]
        return "\n\n".join([PREAMBLE, _FIGURES, r"\begin{document}", *front, *self.blocks, "\\end{document}\n"])
