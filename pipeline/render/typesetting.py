"""A document of a few kinds of blocks, set as Markdown, LaTeX or HTML.

Mathematics is written in Unicode between dollar signs. Users' text goes through `literal` or `title`.
"""

import html
import re
from collections.abc import Sequence

from pipeline.exact import Number
from pipeline.exact.latex import in_latex
from pipeline.exact.spelling import pretty
from pipeline.render import tex

Rows = Sequence[Sequence[str]]
# In characters: what fits across a page of LaTeX, and the longest cell that a table can still hold.
_LINE, _LONGEST_CELL = 90, 400


def indexed(name: str) -> str:
    """s12 as s₁₂."""
    return name.translate(str.maketrans("0123456789", tex.SUBSCRIPTS[:10]))


def _one_line(text: str) -> str:
    """With spaces for line breaks and control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


class Markdown:
    """Plain Unicode mathematics, so that the text reads well in a terminal too."""

    def number(self, x: Number | int) -> str:
        return pretty(x)

    def text(self, text: str) -> str:
        return text.replace("$", "").replace("⦃", "{").replace("⦄", "}")

    def literal(self, text: str) -> str:
        """Any text, which is to stay as it is. An address in it does not become a link."""
        return re.sub(r"([][\\`*<>&#|~$!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.)", r"\\\1", _one_line(text))

    def title(self, name: str) -> str:
        return f"# {self.literal(name)}"

    def heading(self, text: str) -> str:
        return f"## {text}"

    def paragraph(self, text: str) -> str:
        return self.text(text)

    def items(self, items: Sequence[str], numbered: bool) -> str:
        return "\n".join(f"{f'{k}.' if numbered else '-'} {self.text(item)}" for k, item in enumerate(items, 1))

    def table(self, header: Sequence[str], rows: Rows) -> str:
        return self.grid(list(map(self.text, header)), [list(map(self.text, row)) for row in rows])

    def grid(self, header: Sequence[str], rows: Rows) -> str:
        """A table of cells that are already typeset."""
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))

    def matrix(self, names: Sequence[str], rows: Rows) -> str:
        return self.table(names, rows)

    def document(self, blocks: Sequence[str]) -> str:
        return "\n\n".join(blocks) + "\n"


class Html(Markdown):
    """A fragment, for the report."""

    def text(self, text: str) -> str:
        return html.escape(super().text(text))

    def literal(self, text: str) -> str:
        return html.escape(text)

    def title(self, name: str) -> str:
        return ""

    def heading(self, text: str) -> str:
        return f"<h3>{self.text(text)}</h3>"

    def paragraph(self, text: str) -> str:
        return f"<p>{self.text(text)}</p>"

    def items(self, items: Sequence[str], numbered: bool) -> str:
        tag = "ol" if numbered else "ul"
        return self._long(f"<{tag}>{''.join(f'<li>{self.text(item)}</li>' for item in items)}</{tag}>", len(items))

    def grid(self, header: Sequence[str], rows: Rows) -> str:
        head = "".join(f"<th>{cell}</th>" for cell in header)
        body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
        return self._long(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>", len(rows))

    def _long(self, markup: str, length: int) -> str:
        return f'<div class="{"scroll" if length > 16 else "wide"}">{markup}</div>'


PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.4cm]{geometry}
\usepackage{amsmath,amsfonts,amssymb,array,longtable}
\renewcommand{\arraystretch}{1.25}
\renewcommand{\labelitemi}{$\bullet$}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\sloppy"""


class Latex(Markdown):
    """A whole document, which needs only the standard packages."""

    def number(self, x: Number | int) -> str:
        return in_latex(x).replace(r"\allowbreak ", "\\allowbreak\n")  # TeX reads lines of a bounded length

    def math(self, text: str) -> str:
        return tex.mathematics(text.replace("], ", r"],\allowbreak "))

    def literal(self, text: str) -> str:
        return tex.literal(text)

    def text(self, text: str) -> str:
        return re.sub(r"\$[^$]*\$", lambda match: self.math(match[0]), text)

    def title(self, name: str) -> str:
        return rf"\begin{{center}}\Large {self.literal(_one_line(name))}\end{{center}}"

    def heading(self, text: str) -> str:
        return rf"\subsection*{{{text}}}"

    def items(self, items: Sequence[str], numbered: bool) -> str:
        kind = "enumerate" if numbered else "itemize"
        lines = [rf"\item {self.text(item)}" for item in items]
        return "\n".join([rf"\begin{{{kind}}}\setlength{{\itemsep}}{{0pt}}", *lines, rf"\end{{{kind}}}"])

    def grid(self, header: Sequence[str], rows: Rows) -> str:
        widths = [max(map(_printed_length, column)) + 2 for column in zip(header, *rows)]
        if max(widths) > _LONGEST_CELL or len(widths) > 14:  # a row of a table cannot go on to the next page
            lines = ("; ".join(f"{name}: {cell}" for name, cell in zip(header, row) if cell) for row in rows)
            items = [rf"\item {{}}{line}" for line in lines] or [r"\item " + "; ".join(header)]
            return "\n".join([r"\begin{itemize}\raggedright", *items, r"\end{itemize}"])
        columns, size = "c" * len(widths), ""
        if sum(widths) > _LINE:  # the longer columns wrap
            shares = [width**0.7 for width in widths]
            lengths = (rf"\dimexpr{share / sum(shares):.3f}\linewidth-2\tabcolsep" for share in shares)
            columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{length}}}" for length in lengths)
            size = r"\footnotesize\setlength{\tabcolsep}{3pt}"
        head, *body = (" & ".join(row) + r" \\" for row in (header, *rows))
        if len(rows) <= 20 and not size:  # a longtable needs a second run to line up its head
            start = rf"\begin{{center}}\begin{{tabular}}{{{columns}}}"
            return "\n".join([start, head + r" \hline", *body, r"\end{tabular}\end{center}"])
        start = rf"{{{size}\begin{{longtable}}{{{columns}}}"
        return "\n".join([start, head + r" \hline \endhead", *body, r"\end{longtable}}"])

    def matrix(self, names: Sequence[str], rows: Rows) -> str:
        if sum(max(map(_printed_length, column)) + 2 for column in zip(*rows)) > _LINE:
            return self.table(names, rows)
        entries, vector = (
            " \\\\\n".join(" & ".join(self.math(cell.strip("$")) for cell in row) for row in part)
            for part in (rows, [[name] for name in names])
        )
        product = "".join(f"\\begin{{pmatrix}}\n{part}\n\\end{{pmatrix}}\n" for part in (entries, vector))
        return f"\\[\n{product}= 0.\n\\]"

    def document(self, blocks: Sequence[str]) -> str:
        return super().document([PREAMBLE, r"\begin{document}", *blocks, r"\end{document}"])


def _printed_length(latex: str) -> int:
    """Roughly, in characters."""
    stacked = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", lambda parts: max(parts.groups(), key=len), latex)
    return len(re.sub(r"\\[a-zA-Z]+\s?|[{}$^\\]", "", stacked))
