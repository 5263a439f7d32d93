"""The premises of procedures: that a function is minimal, or subadditive.

The first stage needs numbers. Where a function has formulas in the free parameters of a family, the checker decides
instead, since it only compares. Each comparison becomes a condition of the region that is being proved.
"""

from pipeline.checker.function import Function as CheckedFunction
from pipeline.checker.minimality import ArrayFunction, check_minimal, check_slacks
from pipeline.checker.rejection import Rejected, silent
from pipeline.exact import Indeterminate, Number
from pipeline.functions.periodic import Function, piecewise
from pipeline.stages.complex.stage import build_complex, chosen_f


def why_not_minimal(function: Function, f: Number | None = None) -> str:
    """A condition of minimality that fails for this f, or else for the function's own; "" if none does."""
    if not _has_formulas(function, f):
        complex = build_complex(function, f)
        return "" if complex.is_minimal else str(complex.witness)
    if (f := chosen_f(function, f)) is None:
        return "it has no right-hand side f"
    try:
        check_minimal(_for_the_checker(function), f)
    except Rejected:
        return "it is not symmetric and subadditive, with the value 0 at 0"
    return ""


def why_not_subadditive(function: Function) -> str:
    """Where subadditivity fails, or "" if it holds."""
    if not _has_formulas(function, function.f):
        return next((str(v) for v in build_complex(function).violations if v.condition == "subadditivity"), "")
    pi = _for_the_checker(function)
    table = ArrayFunction(pi)
    try:
        check_slacks(pi, table, table.vertices(table.xs, silent, sums_too=True))
    except Rejected as rejection:
        return str(rejection)
    return ""


def _has_formulas(function: Function, f: Number | None) -> bool:
    numbers = (f, function.f, *function.end_points(), *(y for row in function.limits_at_end_points() for y in row))
    return any(isinstance(x, Indeterminate) for x in numbers)


def _for_the_checker(function: Function) -> CheckedFunction:
    linear = piecewise(function)
    return CheckedFunction(linear.breakpoints, linear.triples)
