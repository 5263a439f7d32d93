"""Noticing that a function misses minimality only because its numbers were rounded."""

from collections.abc import Iterable
from fractions import Fraction

from pipeline.exact import Number
from pipeline.records.complex import Complex

_FEWEST_PLACES = 2
_MOST_PLACES = 17
_LARGEST_MARGIN = Fraction(1, 20)


def rounding_hint(complex: Complex) -> str:
    """A clause for the reason, if rounding decimals in their last place could explain every violation."""
    function = complex.piecewise
    values = [value for triple in function.triples for value in triple]
    last_x, last_value = _last_place([*function.breakpoints, complex.f or Fraction(0)]), _last_place(values)
    if not (last_x or last_value):
        return ""
    # A condition has three terms, and each moves with its value and with the breakpoints around it.
    explicable = 3 * (last_value + 2 * last_x * max(map(abs, function.slopes)))
    if max(violation.amount for violation in complex.violations) > min(explicable, _LARGEST_MARGIN):
        return ""
    return "; so small a margin suggests rounding as the likely reason, so give exact fractions (1/3, not 0.3333)"


def _last_place(numbers: Iterable[Number]) -> Fraction:
    """The coarsest last place among the decimals that look rounded, or 0 if none does."""
    denominators = {x.denominator for x in numbers if isinstance(x, Fraction)}
    places = [
        next(k for k in range(_MOST_PLACES + 1) if 10**k % d == 0)
        for d in denominators
        if 10**_MOST_PLACES % d == 0 and d >= 25 and d % 5 == 0
    ]
    return Fraction(1, 10 ** max(min(places), _FEWEST_PLACES)) if places else Fraction(0)
