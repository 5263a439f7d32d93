"""The typesetter for LaTeX. It writes ASCII that pdflatex compiles with only the standard packages.

Figures are PDF files beside the text. Only references to figures and tables need a second run.
"""

import re
from collections.abc import Callable, Iterable, Sequence

lazy from markdown_it.tree import SyntaxTreeNode

from pipeline.exact import Number
from pipeline.exact.latex import in_latex
from pipeline.render.document import (
    Block,
    Callout,
    Document,
    Figure,
    Float,
    Footnote,
    Heading,
    LinearSystem,
    Prose,
    Source,
    one_line,
)
from pipeline.render.tex import escaped, is_only_mathematics, literal, mathematics
from pipeline.render.typesetter import Typesetter

# In characters: the width of a page, and the longest entry that a table can hold.
_LINE, _LONGEST_ENTRY = 90, 400
# A table with a caption and more rows than this may span pages.
_MOST_FLOATING_ROWS = 30
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.4cm]{geometry}
\usepackage{amsmath,amsfonts,amssymb,array,longtable}
\renewcommand{\arraystretch}{1.25}
\renewcommand{\labelitemi}{$\bullet$}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\sloppy"""
# A figure is scaled so that its text has the same size as on the screen. What exceeds the page is shrunk.
_FIGURES = r"""\usepackage{graphicx}
\setcounter{MaxMatrixCols}{40}
\renewcommand{\topfraction}{0.9}\renewcommand{\bottomfraction}{0.9}
\renewcommand{\textfraction}{0.1}\renewcommand{\floatpagefraction}{0.8}
\setlength{\belowcaptionskip}{4pt}
\newsavebox{\cgfbox}
\newcommand{\cgffit}[1]{\begin{center}\sbox{\cgfbox}{#1}%
  \ifdim\wd\cgfbox>\linewidth\sbox{\cgfbox}{\resizebox{\linewidth}{!}{\usebox{\cgfbox}}}\fi
  \ifdim\dimexpr\ht\cgfbox+\dp\cgfbox>0.85\textheight
    \sbox{\cgfbox}{\resizebox*{!}{0.85\textheight}{\usebox{\cgfbox}}}\fi
  \usebox{\cgfbox}\end{center}}
\newcommand{\cgffigure}[1]{\cgffit{\includegraphics[scale=0.7]{#1}}}"""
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


class Latex(Typesetter):
    """Writes a complete LaTeX document."""

    where_records_are = "in"
    # The footnotes of the table, caption or heading that is being written, if any is.
    _waiting: list[Footnote] | None = None

    def article(self, title: str, blocks: Iterable[Block]) -> str:
        heading = rf"\begin{{center}}\Large {escaped(one_line(title))}\end{{center}}"
        return "\n\n".join([_PREAMBLE, r"\begin{document}", heading, *self.blocks(blocks), "\\end{document}\n"])

    def report(self, title: Heading, document: Document) -> str:
        # The contents are written out, since \tableofcontents stays empty on a first run.
        entries = "\\\\\n".join(rf"\hspace*{{{2 * depth}em}}{self.link(h)}" for depth, h in document.contents())
        heading = self._boxed(lambda: rf"\begin{{center}}\LARGE {self.inline(title.text)}\end{{center}}")
        body = [heading, rf"\subsection*{{Contents}} {entries}\bigskip", *self.blocks(document.blocks)]
        return "\n\n".join([_PREAMBLE, _FIGURES, r"\begin{document}", *body, "\\end{document}\n"])

    def entry(self, x: Number | int) -> str:
        return f"${self.number(x)}$"

    def number(self, x: Number | int) -> str:
        return in_latex(x).replace(r"\allowbreak ", "\\allowbreak\n")  # TeX limits the length of an input line

    def text(self, text: str) -> str:
        return re.sub(r"\$[^$]*\$", lambda match: mathematics(match[0].replace("], ", r"],\allowbreak ")), text)

    def verbatim(self, text: str) -> str:
        return escaped(text)

    def link(self, target: Heading) -> str:
        return self.link_text(target)

    def heading(self, heading: Heading) -> str:
        command = _SECTIONS[min(max(heading.level - 2, 0), 2)]
        return self._boxed(lambda: rf"\{command}*{{{self.inline(heading.text)}}}")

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

    def formula(self, latex: str) -> str:
        formula = mathematics(literal(latex.strip()))
        if not is_only_mathematics(formula):
            return rf"\begin{{center}}\texttt{{{escaped(latex)}}}\end{{center}}"
        if re.match(r"\\begin\{(equation|align|gather|multline|flalign|alignat|eqnarray)\*?\}", formula):
            return formula
        if _printed_length(formula) <= _LINE or r"\tag" in formula:
            return f"\\[\n{formula}\n\\]"
        if r"\begin" in formula:
            return rf"\cgffit{{$\displaystyle {formula}$}}"
        return rf"\begin{{center}}$\displaystyle {formula}$\end{{center}}"  # so that it breaks across lines

    def captioned(self, block: Float) -> str:
        def environment() -> str:
            caption = rf"\caption{{{self.prose(block.caption)}}}" + rf"\label{{{block.label}}}" * bool(block.label)
            content, name = "\n\n".join(self.blocks(block.content)), block.kind.lower()
            if name == "figure":
                content = f"{content}\n{caption}"
            elif r"\begin{longtable}" in content and content.count(" \\\\\n") > _MOST_FLOATING_ROWS:
                # A float cannot span pages, and a longtable takes a caption of its own.
                start = re.compile(r"(\\begin\{longtable\}.*\n)(.*) \\endhead")
                return start.sub(lambda m: f"{m[1]}{caption}\\\\\n{m[2]} \\endfirsthead\n{m[2]} \\endhead", content, 1)
            elif r"\begin{itemize}" in content:  # a table that was too wide, and became a list
                return f"\\begin{{table}}[!ht]\n{caption}\n\\end{{table}}\n{content}"
            else:
                short = content.replace("{longtable}", "{tabular}").replace(r" \endhead", "")
                content = f"{caption}\n\\centering\n{short}"
            return f"\\begin{{{name}}}[!htbp]\n{content}\n\\end{{{name}}}"

        return self._boxed(environment)

    def cross_reference(self, target: Float, word: str) -> str:
        return rf"{escaped(word)}\ref{{{target.label}}}"

    def footnote(self, note: Footnote) -> str:
        if note.is_first and self._waiting is None:
            return self._boxed(lambda: rf"\footnote{{{self.prose(note.text)}}}")
        if note.is_first and self._waiting is not None:
            self._waiting.append(note)
        return rf"\protect\footnotemark[{note.number}]"

    def _boxed(self, write: Callable[[], str]) -> str:
        """Write something within which LaTeX would lose a footnote, and then the texts of its footnotes."""
        if self._waiting is not None:
            return write()
        waiting: list[Footnote] = []
        self._waiting = waiting
        markup = write()
        for note in waiting:  # a note within a note joins the list
            markup += rf"\stepcounter{{footnote}}\footnotetext[{note.number}]{{{self.prose(note.text)}}}"
        self._waiting = None
        return markup

    def callout(self, callout: Callout) -> str:
        return rf"\begin{{quote}}\textbf{{{self.text(callout.lead)}}} {self.inline(callout.text)}\end{{quote}}"

    def sources(self, sources: Sequence[Source]) -> str:
        lines = [r"\begin{itemize}\small\raggedright"]
        for description, digest, saved in sources:
            name = escaped(self.add_file("record", ".json", saved.encode())) if saved else ""
            place = rf", {self.where_records_are} \texttt{{{name}}}" if name else ""
            lines.append(rf"\item {escaped(description)}{place}\\ \texttt{{{digest}}}")
        return "\n".join([*lines, r"\end{itemize}"])

    def prose(self, prose: Prose) -> str:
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
                formula = mathematics(literal(node.content))
                return f"${formula}$" if is_only_mathematics(formula) else rf"\texttt{{{escaped(node.content)}}}"
            case "math_block" | "math_inline_double" | "amsmath":
                return self.formula(node.content) + "\n"
            case "reference" if node.token:
                return self.reference(node.token)
            case "table":
                header, *rows = (row.children for part in node.children for row in part.children)

                def entries(row: Sequence[SyntaxTreeNode]) -> list[str]:
                    return list(map(self._children, row))

                return self._boxed(lambda: self.table(entries(header), list(map(entries, rows)))) + "\n\n"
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
