"""Formulas and conditions in named parameters, read from text. Python's parser makes a tree; nothing is run."""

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
from pipeline.exact import Algebraic, show, to_number
from pipeline.exact.parser import parse_saved_number

_Values = Mapping[str, Any]
_Evaluate = Callable[[_Values], Any]

_MOST_CHARACTERS = 100_000
_SPELLINGS = str.maketrans({"^": "**", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "·": "*", "×": "*", "\n": " "})
_WORDS = {"and", "or", "not", "True", "False", "None"}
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
# Under the names of Python, and those that SymPy prints. Each with how many arguments it takes, or 0 for any.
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
    """A "number" or a "condition" by its `kind`, in the parameters `names`. Call it with their values."""

    kind: str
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
            from pipeline.exact.symbolic import to_sympy

            formula = formula.xreplace({x: to_sympy(to_number(x)) for x in floats})  # type: ignore[attr-defined]
        return str(formula)
    return str(formula) if str(formula) in ("True", "False") else show(to_number(formula))


@lru_cache(maxsize=4096)
def parse(text: str, kind: str = "number") -> Expression:
    """Read a formula of the given kind.

    >>> print(parse("(1 + f)/4")({"f": Fraction(1, 3)}), parse("0 < f <= 1/2", "condition")({"f": Fraction(1)}))
    1/3 False
    """
    limits.require_at_most(len(text), _MOST_CHARACTERS, "the characters of a formula")
    try:
        reader = _Reader(text)
        evaluate = reader.number(reader.tree) if kind == "number" else reader.condition(reader.tree)
    except (SyntaxError, RecursionError, MemoryError) as error:
        cause = "it is malformed" if isinstance(error, SyntaxError) else "it is too long or too deeply nested"
        raise InputError(
            f"cannot read {excerpt(text)} as a {'formula' if kind == 'number' else kind}: {cause}"
        ) from None
    except LimitError:
        raise
    except ValueError as error:
        raise InputError(
            f"cannot read {excerpt(text)} as a {'formula' if kind == 'number' else kind}: {error}"
        ) from None
    return Expression(kind, tuple(reader.names), evaluate)


class _Reader:
    def __init__(self, text: str) -> None:
        # Mathematics may call a parameter lambda, which Python may not. Each name stands in as a plain one.
        self.words: list[str] = []
        source = re.sub(r"(?<![\w.])[^\W\d]\w*", self._disguise, text.translate(_SPELLINGS).strip())
        self.source = re.sub(r"(?<![<>=!])=(?!=)", "==", source)
        if not self.source.isascii() or "#" in source or not source.isprintable():
            raise InputError(f"unexpected {excerpt(next(c for c in source if c == '#' or not ' ' <= c <= '~'))}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self.tree = ast.parse(self.source, mode="eval").body
        self.names: dict[str, None] = {}

    def _disguise(self, match: re.Match[str]) -> str:
        if match[0] in _WORDS:
            return match[0]
        self.words.append(match[0])
        return f"_{len(self.words) - 1}"

    def text(self, node: Any) -> str:
        return re.sub(r"\b_(\d+)", lambda m: self.words[int(m[1])], self.source[node.col_offset : node.end_col_offset])

    def called(self, node: ast.expr) -> tuple[str, Sequence[ast.expr]]:
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords and node.args:
            return self.text(node.func).lower(), node.args
        return "", ()

    def number(self, node: ast.expr) -> _Evaluate:
        function, arguments = self.called(node)
        if isinstance(node, ast.Name):
            name = self.text(node)
            self.names[name] = None
            return operator.itemgetter(name)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.USub, ast.UAdd)):
            operand = self.number(node.operand)
            return operand if isinstance(node.op, ast.UAdd) else lambda values: -operand(values)
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return self._run(node)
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

    def _run(self, node: ast.expr) -> _Evaluate:
        """A long sum leans to the left, and is followed by a loop."""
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
        """The largest product of nested exponents."""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and not self._has_parameters(node.right):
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
        sides = list(map(self.number, nodes))
        return lambda values: all(holds(a(values), b(values)) for holds, a, b in zip(relations, sides, sides[1:]))
