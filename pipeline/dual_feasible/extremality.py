"""The tests of maximality and extremality that return a `bool`. `analyze` gives the evidence as well."""

from pipeline.dual_feasible.function import DualFeasibleFunction, require_dual_feasible
from pipeline.errors import UndecidedError
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.stage import DEFAULT_BUDGET


def maximality_test(fn: DualFeasibleFunction) -> bool:
    """Whether φ is maximal: φ(0) = 0, φ ≥ 0, φ(x) + φ(1 − x) = 1, and φ(x) + φ(y) ≤ φ(x + y) for x + y ≤ 1.

    >>> from pipeline.dual_feasible import phi_bj_1, phi_simple
    >>> maximality_test(phi_bj_1()), maximality_test(phi_simple())
    (True, False)
    """
    return build_complex(require_dual_feasible(fn)).is_maximal


def extremality_test(fn: DualFeasibleFunction, *, budget: int = DEFAULT_BUDGET) -> bool:
    """Whether φ is extreme: maximal, and not the midpoint of two other maximal functions.

    It raises `UndecidedError` where neither answer is proved.

    >>> from pipeline.dual_feasible import phi_bj_1
    >>> extremality_test(phi_bj_1("5/2")), extremality_test(phi_bj_1("3/2"))
    (True, False)
    """
    verdict = analyze(require_dual_feasible(fn), budget=budget)
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    return verdict.status == "extreme"
