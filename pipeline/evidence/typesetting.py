"""A document of a few kinds of blocks, set as Markdown, LaTeX or HTML.

Mathematics is written in Unicode between dollar signs. Users' text appears only in a title, which is escaped.
"""

import html
import re
from collections.abc import Sequence

from pipeline.exact import Number
from pipeline.exact.spelling import pretty

Rows = Sequence[Sequence[str]]
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"


def indexed(name: str) -> str:
    """s12 as s₁₂."""
    return name.translate(str.maketrans("0123456789", _SUBSCRIPTS))


class Markdown:
    """Plain Unicode mathematics, so that the text reads well in a terminal too."""

    def number(self, x: Number | int) -> str:
        return pretty(x)

    def text(self, text: str) -> str:
        return text.replace("$", "").replace("⦃", "{").replace("⦄", "}")

    def title(self, name: str) -> str:
        return "# " + re.sub(r"([][\\`*<>&#|~$!]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(name.split()))

    def heading(self, text: str) -> str:
        return f"## {text}"

    def paragraph(self, text: str) -> str:
        return self.text(text)

    def items(self, items: Sequence[str], numbered: bool) -> str:
        return "\n".join(f"{f'{k}.' if numbered else '-'} {self.text(item)}" for k, item in enumerate(items, 1))

    def table(self, header: Sequence[str], rows: Rows) -> str:
        return "\n".join(f"| {' | '.join(map(self.text, row))} |" for row in (header, ["---"] * len(header), *rows))

    def matrix(self, names: Sequence[str], rows: Rows) -> str:
        return self.table(names, rows)

    def document(self, blocks: Sequence[str]) -> str:
        return "\n\n".join(blocks) + "\n"


class Html(Markdown):
    """A fragment, for the report."""

    def text(self, text: str) -> str:
        return html.escape(super().text(text))

    def title(self, name: str) -> str:
        return ""

    def heading(self, text: str) -> str:
        return f"<h3>{self.text(text)}</h3>"

    def paragraph(self, text: str) -> str:
        return f"<p>{self.text(text)}</p>"

    def items(self, items: Sequence[str], numbered: bool) -> str:
        tag = "ol" if numbered else "ul"
        return self._long(f"<{tag}>{''.join(f'<li>{self.text(item)}</li>' for item in items)}</{tag}>", len(items))

    def table(self, header: Sequence[str], rows: Rows) -> str:
        head = "".join(f"<th>{self.text(cell)}</th>" for cell in header)
        body = "".join(f"<tr>{''.join(f'<td>{self.text(cell)}</td>' for cell in row)}</tr>" for row in rows)
        return self._long(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>", len(rows))

    def _long(self, markup: str, length: int) -> str:
        return f'<div class="{"scroll" if length > 16 else "wide"}">{markup}</div>'


_SYMBOLS = {
    "π̃": r"\tilde\pi ",
    "π": r"\pi ",
    "Δ": r"\Delta ",
    "ε": r"\varepsilon ",
    "↦": r"\mapsto ",
    "∪": r"\cup ",
    "≥": r"\ge ",
    "≤": r"\le ",
    "≠": r"\ne ",
    "±": r"\pm ",
    "−": "-",
    "·": r"\cdot ",
    "∈": r"\in ",
    "⁺": "^{+}",
    "⁻": "^{-}",
    "⦃": r"\{",
    "⦄": r"\}",
    "ℤ": r"\mathbb{Z}",
    "], ": r"],\allowbreak ",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.4cm]{geometry}
\usepackage{amsmath,amsfonts,longtable}
\renewcommand{\arraystretch}{1.25}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\sloppy
\begin{document}"""


class Latex(Markdown):
    """A whole document, which needs only the standard packages."""

    def number(self, x: Number | int) -> str:
        from pipeline.exact.symbolic import latex

        return latex(x)

    def math(self, text: str) -> str:
        for symbol, command in _SYMBOLS.items():
            text = text.replace(symbol, command)
        digits = str.maketrans(_SUBSCRIPTS, "0123456789")
        return re.sub(f"[{_SUBSCRIPTS}]+", lambda match: f"_{{{match[0].translate(digits)}}}", text)

    def text(self, text: str) -> str:
        return re.sub(r"\$[^$]*\$", lambda match: self.math(match[0]), text)

    def title(self, name: str) -> str:
        def escaped(c: str) -> str:
            if c.isascii() and c.isprintable():
                return c if c.isalnum() or c == " " else rf"\char{ord(c)}\relax\allowbreak{{}}"
            return c if c.isalpha() and ord(c) < 256 and c not in "ÐðÞþ" else f"[U+{ord(c):04X}]"

        return rf"\begin{{center}}\Large\ttfamily {''.join(map(escaped, ' '.join(name.split())))}\end{{center}}"

    def heading(self, text: str) -> str:
        return rf"\subsection*{{{text}}}"

    def items(self, items: Sequence[str], numbered: bool) -> str:
        kind = "enumerate" if numbered else "itemize"
        lines = [rf"\item {self.text(item)}" for item in items]
        return "\n".join([rf"\begin{{{kind}}}\setlength{{\itemsep}}{{0pt}}", *lines, rf"\end{{{kind}}}"])

    def table(self, header: Sequence[str], rows: Rows) -> str:
        head, *body = (" & ".join(map(self.text, row)) + r" \\" for row in (header, *rows))
        return "\n".join(
            [rf"\begin{{longtable}}{{{'c' * len(header)}}}", head + r" \hline \endhead", *body, r"\end{longtable}"]
        )

    def matrix(self, names: Sequence[str], rows: Rows) -> str:
        entries, vector = (
            " \\\\\n".join(" & ".join(self.math(cell.strip("$")) for cell in row) for row in part)
            for part in (rows, [[name] for name in names])
        )
        product = "".join(f"\\begin{{pmatrix}}\n{part}\n\\end{{pmatrix}}\n" for part in (entries, vector))
        return f"\\[\n{product}= 0.\n\\]"

    def document(self, blocks: Sequence[str]) -> str:
        return super().document([_PREAMBLE, *blocks, r"\end{document}"])
