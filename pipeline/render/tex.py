"""Unicode text and mathematics as ASCII that pdflatex takes with its standard packages."""

import re
import unicodedata

SUBSCRIPTS, _SUPERSCRIPTS, _PLAIN = "₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱʲᵏ", "0123456789+-nijk"
_SCRIPTS = str.maketrans(SUBSCRIPTS + _SUPERSCRIPTS, _PLAIN * 2)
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
_A_SYMBOL = re.compile(f"([{SUBSCRIPTS}]+|[{_SUPERSCRIPTS}]+|[{''.join(_SYMBOLS)}]\u0303?)")


def mathematics(text: str) -> str:
    r"""Mathematics, with commands for its Unicode symbols.

    >>> print(mathematics("π̃(x⁺) ≤ s₁₂"))
    \tilde\pi (x^{+}) \le  s_{12}
    """
    text = re.sub("(.)\u0303", lambda match: rf"\tilde{match[1]}" if match[1] in _SYMBOLS else match[0], text)
    for scripts, sign in ((SUBSCRIPTS, "_"), (_SUPERSCRIPTS, "^")):
        text = re.sub(f"[{scripts}]+", rf"{sign}{{\g<0>}}", text)
    text = text.translate(_SCRIPTS)
    return "".join(c if c.isascii() else _SYMBOLS.get(c) or rf"\mbox{{{_character(c)}}}" for c in text)


def literal(text: str) -> str:
    r"""Any text, so that TeX prints it and runs none of it. A character that the fonts lack shows its number.

    >>> print(literal("50% of Köppe's π"))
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
