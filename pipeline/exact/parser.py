"""The parser from text to an exact number. It works by recursive descent, and never evaluates text as code.

A number in LaTeX is first rewritten in the plain syntax.

A spreadsheet turns fractions into dates, and some dates look like arithmetic, such as 1/2/2026. They are recognized
here, so that they are refused and not misread.
"""

import re
import unicodedata
from fractions import Fraction

lazy import flint

from pipeline import limits
from pipeline.errors import InputError, LimitError, excerpt
from pipeline.exact.algebraic import Number, digits_of, polynomial_root, power
from pipeline.exact.floats import from_decimal

_PLAIN_FRACTION = re.compile(r"\s*(-?[0-9]{1,500})(?:/([1-9][0-9]{0,499}))?\s*")
_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:e([-+]?[0-9]+))?")
_TOKEN = re.compile(rf"{_DECIMAL.pattern}|[a-z_]+|\*\*|\S")
_LOOK_ALIKES = str.maketrans("−–‐‑﹣－＋×·⋅÷⁄∕／．０１２３４５６７８９", "------+***////.0123456789")
_VULGAR_FRACTIONS = set("¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞")
_ROOT_INDEX = {"sqrt": 2, "cbrt": 3, "√": 2, "∛": 3, "∜": 4}
_NOT_ALGEBRAIC = {"pi", "π", "e", "exp", "log", "ln"}
_MOST_TOKENS = 2_000


def parse_number(text: str, most_digits: int = limits.DIGITS) -> Number:
    """Read sums, products, quotients, rational powers and roots of decimal numbers."""
    if plain := _PLAIN_FRACTION.fullmatch(text):
        return Fraction(int(plain[1]), int(plain[2] or 1))
    if is_unmistakable_date(text):
        raise InputError(f"{excerpt(text)} is a date: {DATE_ADVICE}")
    try:
        limits.require_at_most(len(text), 4 * limits.FIELD_DEGREE * most_digits, "the characters of a number")
        return _Parser(from_latex(text) if "\\" in text or "$" in text else text, most_digits).whole()
    except LimitError as error:
        raise LimitError(f"{excerpt(text)} is {error}") from None
    except InputError as error:
        raise InputError(f"cannot read {excerpt(text)} as a number: {error}") from None


def parse_saved_number(text: str) -> Number:
    """Read a number from a saved document, with a higher limit on its digits than typed numbers have.

    A computed number may be very long. But it is saved in full, so the limit grows only with the length of its text.
    """
    return parse_number(text, min(limits.SAVED_DIGITS, limits.DIGITS + 4 * len(text)))


def _integer(digits: str) -> int:
    """Like `int`, but without Python's limit on the digits."""
    return int(digits if len(digits) < 640 else flint.fmpz(digits))


class _Parser:
    """A recursive descent parser, with one method for each rule of the grammar. `tokens` is a stack."""

    def __init__(self, text: str, most_digits: int) -> None:
        tokens = [match[0] for match in _TOKEN.finditer(text.translate(_LOOK_ALIKES).lower())]
        limits.require_at_most(len(tokens), _MOST_TOKENS, "the terms and operators of a number")
        self.tokens = ["", *reversed(tokens)]
        self.most_digits = most_digits
        self.depth = 0

    def take(self, *wanted: str) -> str:
        """Remove and return the next token if it is one of those wanted. Otherwise return the empty string."""
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def expect(self, wanted: str) -> None:
        if self.tokens[-1] != wanted:
            raise self.unexpected_token()
        self.tokens.pop()

    def unexpected_token(self) -> InputError:
        """The error for the next token, with advice if it is a common mistake."""
        token = self.tokens[-1]
        if token in _NOT_ALGEBRAIC:
            return InputError(f"{token} is transcendental, and only real algebraic numbers are supported")
        if token in {"i", "j"}:
            return InputError("it is complex, and only real numbers are supported")
        if token == ",":
            return InputError("unexpected ','; write decimals with a point")
        if token.isidentifier():
            return InputError(f"unknown name {excerpt(token)}; write numbers like 4/5, 0.8 or sqrt(2)/200")
        return InputError(f"unexpected {excerpt(token)}" if token else "it is empty or ends too early")

    def bounded(self, x: Number) -> Number:
        """Return x, unless it has too many digits."""
        limits.require_at_most(digits_of(x), self.most_digits, "the digits of a number")
        return x

    def whole(self) -> Number:
        value = self.sum()
        self.expect("")
        return value

    def sum(self) -> Number:
        value = self.product()
        while sign := self.take("+", "-"):
            value = self.bounded(value + self.product() if sign == "+" else value - self.product())
        return value

    def product(self) -> Number:
        value, operator = self.signed(), ""
        while True:
            # 2√2 is a product. 1/2√2 could be read two ways, and is refused.
            implied = self.tokens[-1] in _ROOT_INDEX and operator != "/"
            operator = "*" if implied else self.take("*", "/")
            if not operator:
                return value
            factor = self.signed()
            if operator == "/" and factor == 0:
                raise InputError("division by zero")
            value = self.bounded(value * factor if operator == "*" else value / factor)

    def signed(self) -> Number:
        self.depth += 1
        limits.require_at_most(self.depth - 1, limits.NESTING, "nesting")
        if sign := self.take("+", "-"):
            value = self.signed() if sign == "+" else -self.signed()
        else:
            value = self.atom()
            if self.take("**", "^"):
                value = power(value, self.signed(), self.most_digits)
        self.depth -= 1
        return value

    def atom(self) -> Number:
        if root := self.take(*_ROOT_INDEX):
            if self.tokens[-1] in _ROOT_INDEX or (root.isalpha() and self.tokens[-1] != "("):
                raise InputError(f"{root} needs its argument in parentheses")
            return power(self.atom(), Fraction(1, _ROOT_INDEX[root]), self.most_digits)
        if self.take("("):
            value = self.sum()
            self.expect(")")
            return value
        if self.take("crootof"):
            return self.polynomial_root()
        if vulgar := self.take(*_VULGAR_FRACTIONS):
            return Fraction(unicodedata.numeric(vulgar)).limit_denominator(10)
        mixed = self.tokens[-1].isdigit() and self.tokens[-2] in _VULGAR_FRACTIONS
        return self.decimal() + self.atom() if mixed else self.decimal()

    def decimal(self) -> Fraction:
        match = _DECIMAL.fullmatch(self.tokens[-1])
        if not match:
            raise self.unexpected_token()
        self.tokens.pop()
        whole, places, exponent = match[1], match[2] or "", _integer((match[3] or "0").lstrip("+"))
        limits.require_at_most(abs(exponent), limits.EXPONENT, "the size of an exponent")
        limits.require_at_most(len(whole + places) + abs(exponent), self.most_digits, "the digits of a number")
        return from_decimal(_integer(whole + places), exponent - len(places))

    def natural(self) -> int:
        if not self.tokens[-1].isdigit():
            raise self.unexpected_token()
        return int(self.decimal())

    def polynomial_root(self) -> Number:
        """Read what follows the name in `CRootOf(2*x**3 - x - 1, 0)`."""
        self.expect("(")
        coefficients = [Fraction(0)] * (limits.FIELD_DEGREE + 1)
        sign = self.take("-") or "+"
        while sign:
            coefficient, degree = Fraction(1), 0
            if self.tokens[-1] != "x":
                coefficient = self.decimal()
                self.take("*")
            if self.take("x"):
                degree = self.natural() if self.take("**", "^") else 1
            limits.require_at_most(degree, limits.FIELD_DEGREE, "the degree of a number field")
            coefficients[degree] += coefficient if sign == "+" else -coefficient
            sign = self.take("+", "-")
        self.expect(",")
        position = self.natural()
        self.expect(")")
        return polynomial_root(coefficients, position)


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
    r"""Rewrite a number from LaTeX in the plain syntax. Unknown commands are kept, and the parser refuses them.

    >>> from_latex(r"$\frac12 + 3\sqrt{2}$")
    '((1)/(2)) + 3*sqrt(2)'
    """
    if text.count("$") % 2 == 0:  # an unpaired $ is a currency sign, or is left from a damaged entry
        text = text.replace("$", " ")
    text = _SPACING.sub(" ", text.replace("{,}", ".").replace("\\allowbreak ", "")).strip()
    text = re.sub(r"\\(?:cdot|times)", "*", _MIXED_NUMBER.sub(r"\1(\2 + \3)", text))
    for _ in range(limits.NESTING):
        before = text
        for pattern, plain in _COMMANDS:
            text = _rewrite_command(text, pattern, plain)
        if text == before:
            break
    # A root, marked by ∙, multiplies the factor before it. But 1/2√2 could be read two ways, and stays unreadable.
    text = re.sub(r"(/\s*\d+)\s*∙", r"\1", text)
    return re.sub(r"(?<=[\d)])\s*(?:∙|(?=CRootOf))", "*", text).replace("∙", "")


def _rewrite_command(text: str, pattern: re.Pattern[str], plain: str) -> str:
    return pattern.sub(lambda match: plain.format(*(argument.strip("{}") for argument in match.groups())), text)


DATE_ADVICE = "a spreadsheet turns a fraction such as 1/5 into one; format the column as text and type it again"
_MONTH = (
    "(?:jan|feb|fév|fev|mar|mär|mrz|apr|avr|abr|may|mai|mei|mag|jun|jui|giu|jul|lug|aug|aoû|ago|sep|set"
    r"|oct|okt|ott|out|nov|dec|déc|dez|dic|ene|gen)[a-zéû]*\.?"
)
_DAY, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:19|20)\d\d"
# For example 1/2/2026, 2026-01-02 and 01-02.
_UNMISTAKABLE = rf"{_DAY}([-/]){_DAY}\1{_YEAR}|{_YEAR}([-/]){_DAY}\2{_DAY}|0[1-9]-{_DAY}|{_DAY}-0[1-9]"
_SPREADSHEET_DATES = [
    rf"\d{{1,4}}[-/. ]*{_MONTH}(?:[-/. ]+\d{{2,4}})?|{_MONTH}[-/. ]*\d{{1,4}}(?:[-/., ]+\d{{2,4}})?",
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}\.\d{1,2}\.|\d{1,4}[年月]\d{1,2}[月日].*",
    rf"(?:{_DAY}|{_YEAR})-{_DAY}|{_DAY}-{_YEAR}",
    rf"0[1-9]/(?:{_DAY}|{_YEAR})|(?:{_DAY}|{_YEAR})/0[1-9]",
]
_DATE = rf"(?i)(?:{'|'.join(_SPREADSHEET_DATES)})(?:[ T]\d+:\d+.*)?"  # compiled only when a file is read
_DASHES = str.maketrans("−–‐‑", "----")


def is_date(text: str) -> bool:
    """Whether a field of a file is more likely a date than a number."""
    return bool(re.fullmatch(_DATE, text.strip()[:64].translate(_DASHES)))


def is_unmistakable_date(text: str) -> bool:
    """Whether text is a date in a form that nobody would use for arithmetic, so that even typed input is refused."""
    return bool(re.fullmatch(_UNMISTAKABLE, text.strip()))


def require_no_date(text: str) -> None:
    """Raise `InputError` if a field of a file is more likely a date than a number."""
    if is_date(text):
        raise InputError(f"{excerpt(text)} is a date: {DATE_ADVICE}")
