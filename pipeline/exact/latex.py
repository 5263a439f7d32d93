"""Numbers as LaTeX. SymPy's printer is not used, because it fails at Python's limit on the digits of an integer."""

import re
from fractions import Fraction

from pipeline.exact.algebraic import Algebraic, Number, parts
from pipeline.exact.field import Monomial
from pipeline.exact.parser import parse_saved_number
from pipeline.exact.printing import powers_in, show, sorted_terms

_LONG = re.compile(r"\d{80,}")


def in_latex(x: Number | int) -> str:
    r"""A number as LaTeX mathematics, however many digits it has.

    >>> from pipeline import to_number
    >>> print(in_latex(to_number("3/20 - 2^(1/3)/200")))
    \tfrac{3}{20} - \tfrac{\sqrt[3]{2}}{200}
    """
    terms: list[tuple[Monomial, Fraction]]
    if isinstance(x, Algebraic):
        field, element = parts(x)
        terms = sorted_terms(field.terms(element))
    else:
        terms = [((), Fraction(x))]
    text = ""
    for monomial, coefficient in terms:
        factors = [_power(*factor) for factor in powers_in(monomial)]
        if abs(coefficient.numerator) != 1 or not factors:
            factors.insert(0, show(abs(coefficient.numerator)))
        text += (" - " if coefficient < 0 else " + ") + _quotient(" ".join(factors), show(coefficient.denominator))
    return text.removeprefix(" + ").lstrip()


def _quotient(above: str, below: str) -> str:
    """A fraction. One with long numbers is written with a slash, since TeX cannot break a stacked fraction."""
    if below != "1" and not _LONG.search(f"{above} {below}"):
        return rf"\tfrac{{{above}}}{{{below}}}"
    text = above if below == "1" else f"{above}/{below}"
    return _LONG.sub(lambda digits: r"\allowbreak ".join(re.findall(".{1,10}", digits[0])), text)


def _power(base: int | str, exponent: Fraction) -> str:
    if isinstance(base, int):
        root, text, exponent = None, show(base**exponent.numerator), Fraction(1, exponent.denominator)
    elif root := re.fullmatch(r"CRootOf\(([^()]*)\)", base):
        polynomial = re.sub(r"\*\*(\d+)", r"^{\1}", root[1]).replace("*", " ")
        text = rf"\operatorname{{CRootOf}}\left({polynomial}\right)"
    else:
        text = in_latex(parse_saved_number(base))
    if exponent.numerator > 1:
        text = (text if root else rf"\left({text}\right)") + f"^{{{exponent.numerator}}}"
    index = "" if exponent.denominator == 2 else f"[{exponent.denominator}]"
    return text if exponent.denominator == 1 else rf"\sqrt{index}{{{text}}}"
