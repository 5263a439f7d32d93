"""A number in LaTeX, respelled for our parser."""

import re

from pipeline import limits

_SPACING = re.compile(r"\\(?:[,;:! ()[\]]|left\b|right\b|displaystyle\b|textstyle\b|q?quad\b)|~")
_MIXED_NUMBER = re.compile(r"^([-−]?)\s*(\d+)\s*(\\[a-z]*frac\s*(?:\{\d+\}|\d)\s*(?:\{\d+\}|\d))$")
_ARGUMENT = r"\s*(\{[^{}]*\}|\d)"
# These match only where the arguments hold no braces, so nested commands are rewritten from the inside out.
_COMMANDS = [
    (re.compile(rf"\\(?:[tdcs]|nice)?frac{_ARGUMENT}{_ARGUMENT}"), "(({})/({}))"),
    (re.compile(rf"\\sqrt\s*\[(\d+)\]{_ARGUMENT}"), "∙(({1})^(1/{0}))"),
    (re.compile(rf"\\sqrt{_ARGUMENT}"), "∙sqrt({})"),
    (re.compile(r"\^\s*\{(\d+)\}"), "^{}"),
    (re.compile(r"\^\s*(\{[^{}]*\})"), "^({})"),
    (re.compile(rf"\\(?:num|text|textbf|mathrm|mathbf|operatorname){_ARGUMENT}"), "{}"),
]


def from_latex(text: str) -> str:
    r"""Unknown commands stay, for the parser to refuse.

    >>> from_latex(r"$\frac12 + 3\sqrt{2}$")
    '((1)/(2)) + 3*sqrt(2)'
    """
    if text.count("$") % 2 == 0:  # a lone one is a currency, or the remains of a damaged cell
        text = text.replace("$", " ")
    text = _SPACING.sub(" ", text.replace("{,}", ".").replace("\\allowbreak ", "")).strip()
    text = re.sub(r"\\(?:cdot|times)", "*", _MIXED_NUMBER.sub(r"\1(\2 + \3)", text))
    for _ in range(limits.NESTING):
        before = text
        for pattern, plain in _COMMANDS:
            text = _rewritten(text, pattern, plain)
        if text == before:
            break
    # A root, marked by ∙, multiplies the factor before it. But 1/2√2 could be read two ways, and stays unreadable.
    text = re.sub(r"(/\s*\d+)\s*∙", r"\1", text)
    return re.sub(r"(?<=[\d)])\s*(?:∙|(?=CRootOf))", "*", text).replace("∙", "")


def _rewritten(text: str, pattern: re.Pattern[str], plain: str) -> str:
    return pattern.sub(lambda match: plain.format(*(argument.strip("{}") for argument in match.groups())), text)
