"""The typesetter for LaTeX. It writes ASCII that pdflatex compiles in one run with only the standard packages.

Figures are PDF files beside the text. Unicode is translated by the tables below and not by pylatexenc, whose commands
need other packages and font encodings for many characters, and which does not join combining accents or subscripts.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from pipeline.exact import Number
from pipeline.exact.latex import in_latex
from pipeline.render.document import (
    Block,
    Callout,
    Document,
    Figure,
    Heading,
    LinearSystem,
    Prose,
    Source,
    Typesetter,
    one_line,
)

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

# In characters: the width of a page, and the longest entry that a table can hold.
_LINE, _LONGEST_ENTRY = 90, 400
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.4cm]{geometry}
\usepackage{amsmath,amsfonts,amssymb,array,longtable}
\renewcommand{\arraystretch}{1.25}
\renewcommand{\labelitemi}{$\bullet$}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\sloppy"""
# A figure is scaled so that its text has the same size as on the screen, and is shrunk if it exceeds the page.
_FIGURES = r"""\usepackage{graphicx}
\newsavebox{\cgfbox}
\newcommand{\cgffigure}[1]{\begin{center}\sbox{\cgfbox}{\includegraphics[scale=0.7]{#1}}%
  \ifdim\wd\cgfbox>\linewidth\sbox{\cgfbox}{\resizebox{\linewidth}{!}{\usebox{\cgfbox}}}\fi
  \ifdim\ht\cgfbox>0.9\textheight\sbox{\cgfbox}{\resizebox{!}{0.9\textheight}{\usebox{\cgfbox}}}\fi
  \usebox{\cgfbox}\end{center}}"""
_SECTIONS = ("section", "subsection", "subsubsection")
# The LaTeX that goes before and after the children of each type of Markdown node.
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

_SUBSCRIPTS, _SUPERSCRIPTS, _PLAIN = "₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱʲᵏ", "0123456789+-nijk"
_SCRIPTS = str.maketrans(_SUBSCRIPTS + _SUPERSCRIPTS, _PLAIN * 2)
_COMMANDS = {
    "αβγδεζηθικλμνξ": "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi",
    "πρστυφχψω": "pi rho sigma tau upsilon varphi chi psi omega",
    "ΓΔΘΛΞΠΣΦΨΩ": "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
    "↦→←↔⇒⇔": "mapsto to leftarrow leftrightarrow Rightarrow Leftrightarrow",
    "∪∩∈∉⊂⊆∅…": "cup cap in notin subset subseteq emptyset ldots",
    "≥≤≠≈≡±·×∞√∑∀∃⌊⌋⌈⌉": "ge le ne approx equiv pm cdot times infty surd sum forall exists lfloor rfloor lceil rceil",
}
_SYMBOLS = (
    {symbol: f"\\{name} " for symbols, names in _COMMANDS.items() for symbol, name in zip(symbols, names.split())}
    | {symbol: rf"\mathbb{{{letter}}}" for symbol, letter in zip("ℕℤℚℝ", "NZQR")}
    | {"−": "-", "⦃": r"\{", "⦄": r"\}"}
)
_IN_TEXT = (
    {c: "\\" + c for c in "#%&{}"}
    | {"_": r"\_\allowbreak{}", "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\`{}", '"': "''"}
    # Braces keep these from being read as an optional argument, or as half of a ligature.
    | {"[": "{[}", "]": "{]}", "*": "{*}", "-": "-{}"}
    | {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "\xa0": "~", "$": r"\(\$\)"}
    | {c: f"\\{name}{{}}" for c, name in zip("ßæÆœŒøØłŁ", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"))}
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))
_A_SYMBOL = re.compile(f"([{_SUBSCRIPTS}]+|[{_SUPERSCRIPTS}]+|[{''.join(_SYMBOLS)}]\u0303?)")


class Latex(Typesetter):
    """Writes a complete LaTeX document."""

    def article(self, title: str, blocks: Iterable[Block]) -> str:
        heading = rf"\begin{{center}}\Large {escaped(one_line(title))}\end{{center}}"
        return "\n\n".join([_PREAMBLE, r"\begin{document}", heading, *self.blocks(blocks), "\\end{document}\n"])

    def report(self, title: Heading, document: Document) -> str:
        # The contents are written out, since \tableofcontents stays empty on a first run.
        entries = "\\\\\n".join(rf"\hspace*{{{2 * depth}em}}{self.link(h)}" for depth, h in document.contents())
        heading = rf"\begin{{center}}\LARGE {self.inline(title.text)}\end{{center}}"
        body = [heading, rf"\subsection*{{Contents}} {entries}\bigskip", *self.blocks(document.blocks)]
        return "\n\n".join([_PREAMBLE, _FIGURES, r"\begin{document}", *body, "\\end{document}\n"])

    def number(self, x: Number | int) -> str:
        return in_latex(x).replace(r"\allowbreak ", "\\allowbreak\n")  # TeX limits the length of an input line

    def text(self, text: str) -> str:
        return re.sub(r"\$[^$]*\$", lambda match: mathematics(match[0].replace("], ", r"],\allowbreak ")), text)

    def verbatim(self, text: str) -> str:
        return escaped(text)

    def link(self, target: Heading) -> str:
        return self.inline(target.text)

    def heading(self, heading: Heading) -> str:
        command = _SECTIONS[min(max(heading.level - 2, 0), 2)]
        return rf"\{command}*{{{self.inline(heading.text)}}}"

    def items(self, items: Sequence[str], is_numbered: bool) -> str:
        kind = "enumerate" if is_numbered else "itemize"
        lines = [rf"\item {item}" for item in items]
        return "\n".join([rf"\begin{{{kind}}}\setlength{{\itemsep}}{{0pt}}", *lines, rf"\end{{{kind}}}"])

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        widths = [max(map(_printed_length, column)) + 2 for column in zip(header, *rows)]
        if max(widths) > _LONGEST_ENTRY or len(widths) > 14:  # use a list, since a row cannot span two pages
            lines = ("; ".join(f"{name}: {entry}" for name, entry in zip(header, row) if entry) for row in rows)
            items = [rf"\item {{}}{line}" for line in lines] or [r"\item " + "; ".join(header)]
            return "\n".join([r"\begin{itemize}\raggedright", *items, r"\end{itemize}"])
        columns, size = "c" * len(widths), ""
        if sum(widths) > _LINE:  # the longer columns wrap
            shares = [width**0.7 for width in widths]
            lengths = (rf"\dimexpr{share / sum(shares):.3f}\linewidth-2\tabcolsep" for share in shares)
            columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{length}}}" for length in lengths)
            size = r"\footnotesize\setlength{\tabcolsep}{3pt}"
        head, *body = (" & ".join(row) + r" \\" for row in (header, *rows))
        if len(rows) <= 20 and not size:  # a longtable needs a second run to align its header
            start = rf"\begin{{center}}\begin{{tabular}}{{{columns}}}"
            return "\n".join([start, head + r" \hline", *body, r"\end{tabular}\end{center}"])
        start = rf"{{{size}\begin{{longtable}}{{{columns}}}"
        return "\n".join([start, head + r" \hline \endhead", *body, r"\end{longtable}}"])

    def linear_system(self, system: LinearSystem) -> str:
        if sum(max(map(_printed_length, column)) + 2 for column in zip(*system.rows)) > _LINE:
            return super().linear_system(system)
        matrix, vector = (
            " \\\\\n".join(" & ".join(map(mathematics, row)) for row in rows)
            for rows in (system.rows, [[name] for name in system.unknowns])
        )
        product = "".join(f"\\begin{{pmatrix}}\n{part}\n\\end{{pmatrix}}\n" for part in (matrix, vector))
        return f"\\[\n{product}= 0.\n\\]"

    def figure(self, figure: Figure) -> str:
        return rf"\cgffigure{{{self.add_image(figure, '.pdf')}}}"

    def callout(self, callout: Callout) -> str:
        return rf"\begin{{quote}}\textbf{{{self.text(callout.lead)}}} {self.inline(callout.text)}\end{{quote}}"

    def sources(self, sources: Sequence[Source]) -> str:
        lines = [r"\begin{itemize}\small\raggedright"]
        for description, digest, saved in sources:
            name = escaped(self.add_file("record", ".json", saved.encode())) if saved else ""
            place = rf", in \texttt{{{name}}}" if name else ""
            lines.append(rf"\item {escaped(description)}{place}\\ \texttt{{{digest}}}")
        return "\n".join([*lines, r"\end{itemize}"])

    def prose(self, prose: Prose) -> str:
        from markdown_it.tree import SyntaxTreeNode

        return self._node(SyntaxTreeNode(prose.tokens)).strip()

    def _node(self, node: SyntaxTreeNode) -> str:
        """One node of the syntax tree of a user's Markdown."""
        match node.type:
            case "text":
                return escaped(re.sub(r'(?:^|(?<=[\s(]))"(?=\S)', "“", node.content))
            case "code_inline":
                return rf"\texttt{{{escaped(node.content)}}}"
            case "fence" | "code_block":
                lines = (escaped(line.replace(" ", "\xa0")) for line in node.content.expandtabs().splitlines())
                body = "\\\\\n".join(rf"\mbox{{}}{line}" for line in lines)
                return f"\\begin{{flushleft}}\\ttfamily\\small\n{body}\n\\end{{flushleft}}\n\n"
            case "math_inline":
                return f"${mathematics(node.content)}$"
            case "math_block" | "math_inline_double" | "amsmath":
                formula = mathematics(node.content.strip())
                is_display = re.match(
                    r"\\begin\{(equation|align|gather|multline|flalign|alignat|eqnarray)\*?\}", formula
                )
                return (formula if is_display else f"\\[\n{formula}\n\\]") + "\n"
            case "table":
                header, *rows = (
                    [self._children(entry) for entry in row.children] for part in node.children for row in part.children
                )
                return self.table(header, rows) + "\n\n"
            case "link" | "image":
                text, address = self._children(node), escaped(str(node.attrs.get("href") or node.attrs.get("src")))
                shown = r"\texttt{" + address.replace("/", r"/\allowbreak{}") + "}"
                return (
                    text if address.startswith((r"\#", "data:")) else shown if text == address else f"{text} ({shown})"
                )
            case "ordered_list":
                first = int(node.attrs.get("start", 1))
                items = (f"\\item[{k}.] {self._children(item)}\n" for k, item in enumerate(node.children, first))
                return f"\\begin{{enumerate}}\n{''.join(items)}\\end{{enumerate}}\n\n"
        before, after = _AROUND.get(node.type, ("", ""))
        return before + self._children(node) + after

    def _children(self, node: SyntaxTreeNode) -> str:
        return "".join(map(self._node, node.children))


def _printed_length(latex: str) -> int:
    """An estimate of the printed width of a piece of LaTeX, in characters."""
    stacked = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", lambda parts: max(parts.groups(), key=len), latex)
    return len(re.sub(r"\\[a-zA-Z]+\s?|[{}$^\\]", "", stacked))


def mathematics(text: str) -> str:
    r"""A formula with its Unicode symbols, subscripts and superscripts replaced by LaTeX commands.

    >>> print(mathematics("π̃(x⁺) ≤ s₁₂"))
    \tilde\pi (x^{+}) \le  s_{12}
    """
    text = re.sub("(.)\u0303", lambda match: rf"\tilde{match[1]}" if match[1] in _SYMBOLS else match[0], text)
    for scripts, sign in ((_SUBSCRIPTS, "_"), (_SUPERSCRIPTS, "^")):
        text = re.sub(f"[{scripts}]+", rf"{sign}{{\g<0>}}", text)
    text = text.translate(_SCRIPTS)
    return "".join(c if c.isascii() else _SYMBOLS.get(c) or rf"\mbox{{{_character(c)}}}" for c in text)


def escaped(text: str) -> str:
    r"""Any text, escaped so that TeX prints it and runs none of it. A character that the fonts lack shows as U+XXXX.

    >>> print(escaped("50% of Köppe's π"))
    50\% of K\"{o}ppe's \(\pi \)
    """
    runs = _A_SYMBOL.split(unicodedata.normalize("NFC", text))
    return "".join(rf"\({mathematics(run)}\)" if k % 2 else "".join(map(_character, run)) for k, run in enumerate(runs))


def _character(c: str) -> str:
    if c in _IN_TEXT:
        return _IN_TEXT[c]
    if c.isspace() or (c.isascii() and c.isprintable()):
        return " " if c.isspace() else c
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"
