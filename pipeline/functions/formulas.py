"""Converting functions to and from SymPy expressions."""

from typing import Any

from pipeline.core.record import span
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.functions.model import Subject, require_subject
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction


def to_sympy(fn: Subject, x: Any = None) -> Any:
    """A function on [0, 1] as a SymPy `Piecewise` in the symbol x, jumps included. Elsewhere it is undefined.

    >>> from pipeline import gmic
    >>> to_sympy(gmic("4/5"))
    Piecewise((5*x/4, (x >= 0) & (x <= 4/5)), (5 - 5*x, (x <= 1) & (x > 4/5)))
    """
    from pipeline.exact.symbolic import variable

    return require_subject(fn)._cases(variable(x))


def from_sympy(expression: Any, x: Any = None) -> Function:
    """The periodic function that a SymPy expression in the symbol x gives on [0, 1].

    It may use `Piecewise`, `Min`, `Max`, `Abs`, `floor`, `ceiling`, `frac`, `Mod`, `sign` and `Heaviside`. The
    value at 1 may be left undefined. An expression that is defined only at single points gives a discrete function.

    >>> import sympy
    >>> from pipeline import gmic
    >>> x = sympy.Symbol("x")
    >>> from_sympy(sympy.Min(5 * x / 4, 5 - 5 * x), x) == gmic("4/5")
    True
    """
    from pipeline.exact.symbolic import pieces_of, variable

    xs, values, lines = pieces_of(expression, variable(x, expression))
    values[-1] = values[0] if values[-1] is None else values[-1]
    if not any(lines):
        return DiscreteFunction([x for x, v in zip(xs, values) if v is not None], [v for v in values if v is not None])
    gaps = [span((a, b)) for a, b, line in zip(xs, xs[1:], lines) if line is None]
    if gaps := gaps + [brief(x) for x, value in zip(xs, values) if value is None]:
        raise InputError(f"the expression is undefined at {gaps[0]}")
    pieces = [line for line in lines if line]
    rights, lefts = [*(p.at(x) for p, x in zip(pieces, xs)), 0], [0, *(p.at(x) for p, x in zip(pieces, xs[1:]))]
    return PiecewiseLinearFunction(xs, zip(values, rights, lefts)).merged()
