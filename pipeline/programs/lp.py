"""Reads and writes the LP format of CPLEX, with every decimal exact.

A constraint is [name:] [number relation] sum relation number. Terms in one column add up, and a constant in the sum
moves to the other side. A binary column keeps bounds that are tighter than 0 and 1; wider ones are an error.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from pipeline.errors import InputError, excerpt
from pipeline.programs.draft import Draft, decimal_text, in_decimals, unsupported
from pipeline.programs.program import Bound, Program, bound, decimal

_SECTIONS = {
    "minimize": "minimi[sz]e|minimum|min",
    "maximize": "maximi[sz]e|maximum|max",
    "constraints": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "bounds": "bounds?",
    "general_constraints": r"general\s+constraints|pwlobj",
    "integers": "generals?|gen|integers?",
    "binaries": "binary|binaries|bin",
    "semicontinuous_columns": "semi-continuous|semis?",
    "special_ordered_sets": "sos",
    "lazy_constraints_and_user_cuts": r"lazy\s+constraints|user\s+cuts",
    "end": "end",
}
# A keyword begins its line. Before a colon or a relation, the same word is a name.
_HEADING = re.compile(rf"\s*(?:{'|'.join(f'(?P<{k}>{v})' for k, v in _SECTIONS.items())})(?!\S|\s*[:<>=])", re.I)
_NAME = r"[^\s\d.:<>=+\-*^\[\]\\][^\s:<>=+\-*^\\]*"
_TOKEN = re.compile(
    r"(?P<label>[^\s:<>=+-]+)\s*:"  # HiGHS also writes labels that are numbers
    # A name may begin with "/" or ",", so "1/2x" would pass for 1 times the column "/2x".
    r"|(?P<fraction>[\d.]+[/,]\d+)|(?P<number>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?(?![^\s<>=+-]))|(?P<implication><?->)"
    rf"|(?P<relation>[<>]=?|=[<>=]?)|(?P<sign>[-+])|(?P<name>{_NAME})|(?P<other>\S)",
    re.I,
)
_TERMS_ON_A_LINE = 4


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    spelling: str = ""  # of a heading, whose `text` is the name of its section


def is_lp(lines: Iterable[str]) -> bool:
    """Whether a file begins as an LP file does, with a comment or with the sense of its objective."""
    first = next((line for line in lines if line.strip()), "")
    return first.lstrip().startswith("\\") or first.lstrip()[:3].lower() in ("min", "max")


def _tokens(lines: Sequence[str]) -> Iterator[_Token]:
    for number, line in enumerate(lines, 1):
        text = line.partition("\\")[0]
        if heading := _HEADING.match(text):
            yield _Token("section", str(heading.lastgroup), number, heading[0].strip())
        for match in _TOKEN.finditer(text, heading.end() if heading else 0):
            yield _Token(str(match.lastgroup), match[str(match.lastgroup)], number)


def read_lp(lines: Sequence[str]) -> Program:
    """The program in an LP file."""
    reader = _Reader([*_tokens(lines), _Token("the end", "", len(lines))])
    try:
        return reader.read()
    except InputError as error:
        raise type(error)(f"line {reader.tokens[reader.place].line}: {error}") from None


class _Reader:
    """A recursive descent parser, with one method for each rule of the grammar."""

    def __init__(self, tokens: list[_Token]) -> None:
        self.tokens, self.place, self.draft = tokens, 0, Draft()
        self.labels = {token.text for token in tokens if token.kind == "label"}
        self.binaries: set[int] = set()
        self.used: dict[str, str] = {}  # the columns of the objective and the constraints, by their lower case

    def sees(self, *kinds: str) -> bool:
        return tuple(token.kind for token in self.tokens[self.place : self.place + len(kinds)]) == kinds

    def take(self, kind: str) -> str:
        """The text of the next token if it is of this kind, and else the empty string."""
        if (token := self.tokens[self.place]).kind != kind:
            return ""
        self.place += 1
        return token.text

    def expect(self, kind: str) -> str:
        if text := self.take(kind):
            return text
        token = self.tokens[self.place]
        if token.kind == "implication":
            raise unsupported("indicator constraints")
        if token.text in ("[", "^"):
            raise unsupported("quadratic terms")
        if token.kind == "fraction":
            raise InputError(f"a number is written as 0.5 or 1000, and not as {excerpt(token.text)}")
        if token.kind == "the end":
            raise InputError("the file ends before End")
        raise InputError(f"expected a {kind}, not {excerpt(token.text)}")

    def read(self) -> Program:
        draft = self.draft
        if (sense := self.expect("section")) not in ("minimize", "maximize"):
            raise InputError("an LP file begins with Minimize or Maximize")
        self.take("label")
        draft.maximize, (draft.costs, draft.offset) = sense == "maximize", self.sum()
        while (section := self.heading()) != "end":
            while not self.sees("section"):
                if section == "constraints":
                    self.constraint()
                elif section == "bounds":
                    self.bound()
                elif section in ("integers", "binaries"):
                    (draft.integers if section == "integers" else self.binaries).add(self.listed_column())
                else:
                    raise unsupported("several objectives" if section.endswith("imize") else section.replace("_", " "))
        for j in self.binaries:
            lower, upper = draft.lower.get(j, 0), draft.upper.get(j)
            if lower is None or lower < 0 or (upper or 0) > 1:  # some solvers keep such a bound, and others drop it
                name = excerpt(list(draft.positions)[j])
                raise InputError(f"the binary column {name} has a bound outside [0, 1]; drop it, or make it General")
            draft.upper[j] = Fraction(1) if upper is None else upper
        draft.integers |= self.binaries
        return draft.program()

    def heading(self) -> str:
        """The next section. A column taken for its heading would change the meaning of the lines after it."""
        word = self.tokens[self.place].spelling
        if word in self.draft.positions and not self.sees("section", "the end"):
            raise InputError(f"{excerpt(word)} is both a column and a heading; rename the column")
        return self.expect("section")

    def declared_column(self) -> int:
        """A column that gets a bound or a type. It may be new, unless it looks like a slip for one that is not."""
        name = self.tokens[self.place].text
        if self.sees("name") and name not in self.draft.positions:
            for part in re.split("[,;]", name):
                if meant := self.used.get(part.lower()):
                    raise InputError(
                        f"{excerpt(name)} is in no constraint; if it stands for {excerpt(meant)}, write that"
                    )
        return self.draft.column(self.expect("name"))

    def listed_column(self) -> int:
        """A column under General or Binary. A heading taken for one would change the type of those after it."""
        name = self.tokens[self.place].text
        if name not in self.draft.positions and (_HEADING.match(name) or name.lower() in ("int", "ints")):
            raise InputError(f"{excerpt(name)} is no column; a heading such as General or Binary must begin its line")
        return self.declared_column()

    def sign(self) -> int:
        sign = 1
        while text := self.take("sign"):
            sign *= -1 if text == "-" else 1
        return sign

    def number(self) -> str:
        return ("-" if self.sign() < 0 else "") + self.expect("number")

    def sum(self) -> tuple[dict[int, Fraction], Fraction]:
        """The coefficient of each column, and the constant."""
        entries: dict[int, Fraction] = {}
        constant, is_first = Fraction(0), True
        while self.sees("sign") or (is_first and (self.sees("number") or self.sees("name"))):
            sign, is_first = self.sign(), False
            value = sign * decimal(digits) if (digits := self.take("number")) else Fraction(sign)
            if name := self.take("name") if digits else self.expect("name"):
                j, self.used[name.lower()] = self.draft.column(name), name
                entries[j] = entries.get(j, 0) + value
            else:
                constant += value
        return entries, constant

    def left_side(self) -> dict[int, Bound]:
        """The bounds that a leading "number relation" gives, if there is one."""
        if not (self.sees("number", "relation") or self.sees("sign", "number", "relation")):
            return {}
        number = self.number()
        return {-side: bound(number, -side) for side in _sides(self.expect("relation"))}

    def with_right_side(self, left: dict[int, Bound]) -> dict[int, Bound]:
        """The bounds of the left side, with those of a "relation number", which is needed if there are none."""
        if left and not self.sees("relation"):
            return left
        sides, number = _sides(self.expect("relation")), self.number()
        if left.keys() & sides:
            raise InputError("the two relations of a range must point the same way")
        return left | {side: bound(number, side) for side in sides}

    def constraint(self) -> None:
        if not (name := self.take("label")):
            name = f"c{len(self.draft.constraints) + 1}"
            while name in self.labels:
                name += "_"
        left, (entries, constant) = self.left_side(), self.sum()
        limits = self.with_right_side(left)
        line = self.tokens[self.place - 1].line
        if self.tokens[self.place].line == line and (self.sees("name") or self.sees("sign")):
            raise InputError("the right side of a constraint must be one number")
        lower, upper = (None if x is None else x - constant for x in (limits.get(-1), limits.get(1)))
        self.draft.add_constraint(name, entries, lower, upper)

    def bound(self) -> None:
        left, j = self.left_side(), self.declared_column()
        if not left and self.tokens[self.place].text.lower() == "free" and self.take("name"):
            left = {-1: None, 1: None}
        for side, limit in self.with_right_side(left).items():
            (self.draft.lower if side < 0 else self.draft.upper)[j] = limit


def _sides(relation: str) -> tuple[int, ...]:
    """The sides that "x relation number" bounds: −1 for below, and 1 for above."""
    return (1,) if "<" in relation else (-1,) if ">" in relation else (-1, 1)


def lp_lines(program: Program) -> Iterator[str]:
    """The lines of an LP file. A range becomes two constraints, since solvers write ranges in different ways."""
    for name in (*program.positions, *(c.name for c in program.constraints)):
        if not re.fullmatch(_NAME, name) or _HEADING.match(name) or name.lower() in ("inf", "infinity", "free"):
            raise InputError(f"the LP format cannot hold the name {excerpt(name)}; write an MPS file")

    def signed(x: Fraction) -> str:
        return f"{'-' if x < 0 else '+'} {decimal_text(abs(x))}"

    def sum_lines(entries: Sequence[tuple[int, Fraction]]) -> Iterator[str]:
        terms = [f"{signed(a)} {program.columns[j].name}" for j, a in entries]
        return ("  " + " ".join(terms[k : k + _TERMS_ON_A_LINE]) for k in range(0, len(terms), _TERMS_ON_A_LINE))

    yield "Maximize" if program.maximize else "Minimize"
    yield from sum_lines(list(enumerate(column.cost for column in program.columns)))
    yield from [f"  {signed(program.offset)}"] * bool(program.offset)
    yield "Subject To"
    taken = {c.name for c in program.constraints}
    for c in map(in_decimals, program.constraints):
        name = c.name
        for relation, side in [("=", c.lower)] if c.lower == c.upper else [(">=", c.lower), ("<=", c.upper)]:
            if side is not None:
                taken.add(name)
                yield from (f" {name}:", *sum_lines(c.entries or [(0, Fraction(0))]))
                yield f"  {relation} {decimal_text(side)}"
                while name in taken:
                    name += "_"
    yield "Bounds"
    for column in program.columns:
        lower = "-inf" if column.lower is None else decimal_text(column.lower)
        yield f" {lower} <= {column.name} <= {'+inf' if column.upper is None else decimal_text(column.upper)}"
    yield from ("General", *(f" {column.name}" for column in program.columns if column.is_integer), "End")
