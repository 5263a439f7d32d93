"""Formulas and conditions in named parameters: parsing them from text, and writing them as text.

Python's parser builds the syntax tree, which is then translated into closures. The text is never executed. What
`quotient_text` and `relation_text` write, `parse` reads back.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from pipeline import limits
from pipeline.errors import InputError, LimitError, excerpt
from pipeline.exact import Algebraic, Number, show, to_number
from pipeline.exact.parser import parse_saved_number
from pipeline.regions.polynomials import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Conditions,
    Expanded,
    Polynomial,
    Ring,
    Signs,
    opposite,
)
lazy from pipeline.exact.symbolic import to_sympy

_Values = Mapping[str, Any]
_Evaluate = Callable[[_Values], Any]
type _Terms = Mapping[tuple[int, ...], Number]  # the coefficient of each monomial, by its exponents

RELATION = re.compile(r"([^<>=!]+) (<=|<|==|!=) ([^<>=!]+)")
RELATIONS = {NEGATIVE: "<", NEGATIVE | ZERO: "<=", ZERO: "==", NONZERO: "!="}
_MOST_CHARACTERS = 100_000
_PYTHON_OPERATORS = str.maketrans({"^": "**", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "·": "*", "×": "*", "\n": " "})
_KEYWORDS = {"and", "or", "not", "True", "False", "None"}
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Mod: operator.mod,
}
# The functions of a formula, by the names that Python and SymPy use, each with its number of arguments (0 for any).
_FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    "floor": (1, lambda x: Fraction(math.floor(x))),
    **dict.fromkeys(("ceil", "ceiling"), (1, lambda x: Fraction(math.ceil(x)))),
    "frac": (1, lambda x: x % 1),
    "mod": (2, operator.mod),
    "abs": (1, abs),
    "min": (0, lambda *xs: min(xs)),
    "max": (0, lambda *xs: max(xs)),
}


class Expression(NamedTuple):
    """A parsed formula in the parameters `names`. Call it with a mapping of their values."""

    names: tuple[str, ...]
    evaluate: _Evaluate

    def __call__(self, values: _Values) -> Any:
        return self.evaluate(values)


def text_of(formula: object) -> str:
    """The text of a formula that is given as text, as a SymPy expression, or as a number."""
    if isinstance(formula, str):
        return formula
    if type(formula).__module__.startswith("sympy.") and getattr(formula, "free_symbols", None):
        floats = {x for x in formula.atoms() if x.is_Float}  # type: ignore[attr-defined]
        if floats:
            formula = formula.xreplace({x: to_sympy(to_number(x)) for x in floats})  # type: ignore[attr-defined]
        return str(formula)
    return str(formula) if str(formula) in ("True", "False") else show(to_number(formula))


@lru_cache(maxsize=4096)
def parse(text: str, kind: str = "number") -> Expression:
    """Parse a formula whose value is of the given kind, "number" or "condition".

    >>> print(parse("(1 + f)/4")({"f": Fraction(1, 3)}), parse("0 < f <= 1/2", "condition")({"f": Fraction(1)}))
    1/3 False
    """
    limits.require_at_most(len(text), _MOST_CHARACTERS, "the characters of a formula")
    failure = f"cannot read {excerpt(text)} as a {'formula' if kind == 'number' else kind}"
    try:
        reader = _Reader(text)
        evaluate = reader.number(reader.tree) if kind == "number" else reader.condition(reader.tree)
    except (SyntaxError, RecursionError, MemoryError) as error:
        cause = "it is malformed" if isinstance(error, SyntaxError) else "it is too long or too deeply nested"
        raise InputError(f"{failure}: {cause}") from None
    except LimitError:
        raise
    except ValueError as error:
        raise InputError(f"{failure}: {error}") from None
    return Expression(tuple(reader.names), evaluate)


class _Reader:
    """Translates the syntax tree of one formula into closures, and collects the `names` of its parameters."""

    def __init__(self, text: str) -> None:
        # A parameter may be named like a Python keyword, such as lambda, so each name is replaced by a placeholder.
        self.words: list[str] = []
        source = re.sub(r"(?<![\w.])[^\W\d]\w*", self._placeholder, text.translate(_PYTHON_OPERATORS).strip())
        self.source = re.sub(r"(?<![<>=!])=(?!=)", "==", source)
        if not self.source.isascii() or "#" in source or not source.isprintable():
            raise InputError(f"unexpected {excerpt(next(c for c in source if c == '#' or not ' ' <= c <= '~'))}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.tree = ast.parse(self.source, mode="eval").body
        self.names: dict[str, None] = {}

    def _placeholder(self, match: re.Match[str]) -> str:
        if match[0] in _KEYWORDS:
            return match[0]
        self.words.append(match[0])
        return f"_{len(self.words) - 1}"

    def text(self, node: Any) -> str:
        """The source of a node, with the original names restored."""
        return re.sub(r"\b_(\d+)", lambda m: self.words[int(m[1])], self.source[node.col_offset : node.end_col_offset])

    def called(self, node: ast.expr) -> tuple[str, Sequence[ast.expr]]:
        """The lowercase function name and the arguments if the node is a plain call, and otherwise an empty name."""
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords and node.args:
            return self.text(node.func).lower(), node.args
        return "", ()

    def number(self, node: ast.expr) -> _Evaluate:
        """The closure for a node whose value is a number."""
        function, arguments = self.called(node)
        if isinstance(node, ast.Name):
            name = self.text(node)
            self.names[name] = None
            return operator.itemgetter(name)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.USub, ast.UAdd)):
            operand = self.number(node.operand)
            return operand if isinstance(node.op, ast.UAdd) else lambda values: -operand(values)
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return self._left_associative(node)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and self._has_parameters(node):
            return self._power(node)
        if function in _FUNCTIONS and _FUNCTIONS[function][0] in (0, len(arguments)):
            operands, apply = list(map(self.number, arguments)), _FUNCTIONS[function][1]
            return lambda values: apply(*(operand(values) for operand in operands))
        if function == "piecewise" and all(isinstance(case, ast.Tuple) and len(case.elts) == 2 for case in arguments):
            return self._piecewise(arguments)
        if function != "crootof" and self._has_parameters(node):
            raise InputError(f"{excerpt(self.text(node))} is not a rational function, floor, min, max or abs")
        constant = parse_saved_number(self.text(node))
        return lambda _: constant

    def _has_parameters(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Call):
            return self.called(node)[0] != "crootof" and any(map(self._has_parameters, node.args))
        return isinstance(node, ast.Name) or any(map(self._has_parameters, ast.iter_child_nodes(node)))

    def _left_associative(self, node: ast.expr) -> _Evaluate:
        """A chain such as a + b − c + …. Its tree is as deep as it is long, so a loop replaces recursion."""
        steps = []
        while isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            steps.append((_OPERATORS[type(node.op)], node.right))
            node = node.left
        first, rest = self.number(node), [(apply, self.number(operand)) for apply, operand in reversed(steps)]
        return lambda values: reduce(lambda total, step: step[0](total, step[1](values)), rest, first(values))

    def _power(self, node: ast.BinOp) -> _Evaluate:
        exponent = None if self._has_parameters(node.right) else parse_saved_number(self.text(node.right))
        if exponent is None or isinstance(exponent, Algebraic) or exponent.denominator != 1:
            raise InputError(f"the exponent in {excerpt(self.text(node))} is not an integer")
        if any(isinstance(inner, ast.Pow) for inner in ast.walk(node.left)):
            limits.require_at_most(self._degree(node), limits.FORMULA_DEGREE, "the degree of a formula")
        limits.require_at_most(abs(exponent.numerator), limits.FORMULA_DEGREE, "the degree of a formula")
        base = self.number(node.left)
        return lambda values: base(values) ** exponent.numerator

    def _degree(self, node: ast.AST) -> int:
        """The largest product of nested exponents of a parameter. A constant such as 10^6 does not count."""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and not self._has_parameters(node.right):
            if not self._has_parameters(node.left):
                return 1
            return math.ceil(abs(parse_saved_number(self.text(node.right)))) * self._degree(node.left)
        return max(map(self._degree, ast.iter_child_nodes(node)), default=1)

    def _piecewise(self, arguments: Sequence[Any]) -> _Evaluate:
        cases = [(self.number(case.elts[0]), self.condition(case.elts[1])) for case in arguments]

        def evaluate(values: _Values) -> Any:
            for formula, holds in cases:
                if holds(values):
                    return formula(values)
            raise InputError("no case of a Piecewise holds")

        return evaluate

    def condition(self, node: ast.expr) -> _Evaluate:
        """The closure for a node whose value is true or false."""
        function, arguments = self.called(node)
        if isinstance(node, ast.Constant) and isinstance(node.value, bool):
            return lambda _: node.value
        if isinstance(node, ast.Compare) and all(type(relation) in _OPERATORS for relation in node.ops):
            return self._chain([node.left, *node.comparators], [_OPERATORS[type(relation)] for relation in node.ops])
        if function in ("eq", "ne") and len(arguments) == 2:
            return self._chain(arguments, [getattr(operator, function)])
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.Not, ast.Invert)):
            operand = self.condition(node.operand)
            return lambda values: not operand(values)
        if function == "implies" and len(arguments) == 2:
            premise, conclusion = map(self.condition, arguments)
            return lambda values: not premise(values) or conclusion(values)
        if isinstance(node, ast.BoolOp):
            arguments, every = node.values, isinstance(node.op, ast.And)
        elif isinstance(node, ast.BinOp) and isinstance(node.op, (ast.BitAnd, ast.BitOr)):
            arguments, every = [node.left, node.right], isinstance(node.op, ast.BitAnd)
        else:
            raise InputError(f"{excerpt(self.text(node))} is not a comparison")
        parts = list(map(self.condition, arguments))
        return lambda values: (all if every else any)(part(values) for part in parts)

    def _chain(self, nodes: Sequence[ast.expr], relations: Sequence[Callable[[Any, Any], Any]]) -> _Evaluate:
        """A chained comparison, such as 0 < f <= 1/2."""
        sides = list(map(self.number, nodes))
        return lambda values: all(holds(a(values), b(values)) for holds, a, b in zip(relations, sides, sides[1:]))


def _sum_text(names: Sequence[str], terms: _Terms) -> str:
    text = ""
    for powers, coefficient in sorted(terms.items(), key=lambda term: term[1] < 0):
        factors = [name if k == 1 else f"{name}**{k}" for name, k in zip(names, powers) if k]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, _operand(show(abs(coefficient))))
        text += ((" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)) + "*".join(factors)
    return text or "0"


def _operand(text: str) -> str:
    return f"({text})" if " " in text else text


def fraction_text(names: Sequence[str], above: _Terms, below: _Terms) -> str:
    """A quotient of polynomials, with the denominators of its coefficients cleared and few minus signs."""
    coefficients = [*above.values(), *below.values()]
    scale = math.lcm(*(c.denominator for c in coefficients if isinstance(c, Fraction)))
    if all(c < 0 for c in below.values()) or (above and all(c < 0 for c in above.values()) and len(below) > 1):
        scale = -scale
    top, bottom = (_sum_text(names, {key: c * scale for key, c in part.items()}) for part in (above, below))
    divisor = bottom if bottom.isalnum() or bottom in names else f"({bottom})"
    return top if bottom == "1" else f"{_operand(top)}/{divisor}"


def quotient_text(ring: Ring, numerator: Expanded, denominator: Expanded) -> str:
    """A rational function of the parameters as text."""
    return fraction_text(ring.names, ring.terms(numerator), ring.terms(denominator))


def relation_text(polynomial: Polynomial, signs: Signs) -> str:
    """A sign condition as text. A linear one is solved for its last parameter; any other has no minus sign."""
    names, terms = polynomial.ring.names, polynomial.ring.terms(polynomial.expanded)
    alone = [key for key in terms if sum(key) == 1 and sum(other[key.index(1)] for other in terms) == 1]
    if alone and max(map(sum, terms)) == 1:
        key = min(alone)
        rest = {other: -c / terms[key] for other, c in terms.items() if other != key}
        left, right = names[key.index(1)], fraction_text(names, rest, {(0,) * len(names): Fraction(1)})
        signs = signs if terms[key] > 0 else opposite(signs)
    else:
        left, right = (_sum_text(names, {key: abs(c) for key, c in terms.items() if c * s > 0}) for s in (1, -1))
    if signs & POSITIVE and signs != NONZERO:
        left, right, signs = right, left, opposite(signs)
    return f"{left} {RELATIONS[signs]} {right}"


def relation_texts(conditions: Conditions) -> tuple[str, ...]:
    """Each condition as text, the simplest first."""
    return tuple(relation_text(p, conditions[p]) for p in sorted(conditions, key=lambda p: p.complexity))


def chains_of(relations: Sequence[str]) -> list[list[str]]:
    """Relations joined into chains. Each chain lists formulas and, between them, the signs of the relations."""
    chains: list[list[str]] = []
    others = []
    for relation in relations:
        chain = RELATION.split(relation)[1:-1]
        if chain[1] in ("==", "!="):
            others.append(chain)
            continue
        if before := next((c for c in chains if c[-1] == chain[0] and chain[0].isidentifier()), None):
            chains.remove(before)
            chain = before + chain[1:]
        if after := next((c for c in chains if c[0] == chain[-1] and chain[-1].isidentifier()), None):
            chains.remove(after)
            chain += after[1:]
        chains.append(chain)
    return chains + others


def chained(relations: Sequence[str]) -> str:
    """Relations joined into chains for display, such as 0 < f < bkpt ≤ (f + 1)/4."""
    text = ", ".join(map(" ".join, chains_of(relations))) or "always"
    text = re.sub(r"\bsqrt\((\d+)\)", r"√\1", text).replace("*√", "√")
    return text.replace("<=", "≤").replace("==", "=").replace("!=", "≠").replace("**", "^").replace("*", "·")
