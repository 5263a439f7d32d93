"""Text and formulas in TeX's notation, which every format uses for its mathematics.

Unicode is translated by the tables below and not by pylatexenc, whose commands need other packages and font encodings
for many characters, and which does not join combining accents or subscripts.
"""

import re
import unicodedata
from itertools import accumulate

lazy from latex2mathml.symbols_parser import convert_symbol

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

# Besides the names of symbols, these are all that a user's formula may use. None of them defines or names a command,
# or touches a file. A list of forbidden commands would not do, since TeX has many ways to spell each.
_LAYOUT = """
    frac tfrac dfrac cfrac binom tbinom dbinom over atop choose sqrt left middle right limits nolimits substack
    big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm lvert rvert lVert rVert vert Vert
    text textrm textbf textit textsf texttt textup textnormal emph mbox hbox fbox boxed operatorname rm bf it cal sf tt
    mathrm mathbf mathit mathsf mathtt mathcal mathbb mathfrak mathnormal boldsymbol pmb Bbb
    mathop mathbin mathrel mathord mathopen mathclose mathpunct displaystyle textstyle scriptstyle scriptscriptstyle
    hat widehat tilde widetilde bar vec dot ddot dddot check breve acute grave mathring not overline underline
    overbrace underbrace overset underset stackrel sideset overrightarrow overleftarrow xrightarrow xleftarrow
    quad qquad enspace thinspace hspace kern mkern phantom hphantom vphantom smash strut mathstrut allowbreak
    hline cline multicolumn cr tag notag nonumber label ref eqref intertext mod bmod pmod pod
    dots ldots cdots vdots ddots dotsb dotsc dotsi dotsm dotso colon implies impliedby iff land lor lnot neg ne le ge
    to gets surd emptyset varnothing setminus backslash prime hbar dag ddag lbrace rbrace lbrack rbrack triangle
    arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf ker lg lim liminf limsup ln log max min
    Pr sec sin sinh sup tan tanh genfrac overunderset negthinspace negmedspace negthickspace displaybreak
    arrowvert Arrowvert relbar Relbar joinrel nleqq nsupseteqq shortparallel varbigtriangledown varbigtriangleup
"""
_ENVIRONMENTS = (
    "equation|align|alignat|flalign|gather|multline|eqnarray|aligned|alignedat|gathered|split|cases|array|subarray"
    "|smallmatrix|[pbBvV]?matrix"
)
_HARMLESS = re.compile(rf"\\(?:{'|'.join(_LAYOUT.split())}|(?:begin|end)\{{(?:{_ENVIRONMENTS})\*?\}}|[^a-zA-Z])")
_TOKEN = re.compile(r"\\(?:begin|end)\{[a-zA-Z]+\*?\}|\\[a-zA-Z]+|\\?.", re.S)


def literal(formula: str) -> str:
    r"""A user's formula in which %, # and an & outside any environment stand for themselves.

    >>> print(literal(r"50% + 5\%"))
    50\% + 5\%
    """
    special = ("%", "#") if r"\begin" in formula else ("%", "#", "&")
    return _TOKEN.sub(lambda token: "\\" * (token[0] in special) + token[0], formula)


def is_only_mathematics(formula: str) -> bool:
    r"""Whether a formula has balanced braces, and no commands but those that typeset mathematics.

    >>> is_only_mathematics(r"\frac{\alpha}{2}"), is_only_mathematics(r"\input{notes}")
    (True, False)
    """
    tokens = _TOKEN.findall(formula)
    depths = [0, *accumulate((token == "{") - (token == "}") for token in tokens)]
    commands = {token for token in tokens if token.startswith("\\")}
    are_known = all(_HARMLESS.fullmatch(name) or (name != "\\" and convert_symbol(name)) for name in commands)
    return are_known and "^^" not in formula and min(depths) == depths[-1] == 0  # TeX reads ^^5c as a backslash


def mathematics(text: str) -> str:
    r"""A formula with its Unicode symbols, subscripts and superscripts replaced by LaTeX commands.

    >>> print(mathematics("π̃(x⁺) ≤ s₁₂"))
    \tilde\pi (x^{+}) \le  s_{12}
    """
    text = re.sub("(.)\u0303", lambda match: rf"\tilde{match[1]}" if match[1] in _SYMBOLS else match[0], text)
    for scripts, sign in ((_SUBSCRIPTS, "_"), (_SUPERSCRIPTS, "^")):
        text = re.sub(f"[{scripts}]+", rf"{sign}{{\g<0>}}", text)
    text = text.translate(_SCRIPTS)
    return re.sub(r"[^\0-\x7f]", lambda c: _SYMBOLS.get(c[0]) or rf"\mbox{{{_character(c[0])}}}", text)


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
