"""Noticing that a function fails a test only because its numbers were rounded."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import count

from pipeline.exact import Number
from pipeline.stages.complex.record import Complex
from pipeline.stages.verdict.epsilon import least_positive_slack

_FEWEST_PLACES = 2
_MOST_PLACES = 30
_RELIABLE_PLACES = 15  # a float may be printed with more
_LARGEST_MARGIN = Fraction(1, 20)
_ADVICE = "give exact fractions (1/3, not 0.3333), or use rationalize or --tolerance"


def violation_hint(complex: Complex) -> str:
    """A clause for the reason, if rounding decimals in their last place could explain every violation."""
    error = _rounding_error(complex, least_denominator=25, choose=min)
    if not error or max(violation.amount for violation in complex.violations) > min(error, _LARGEST_MARGIN):
        return ""
    return f"; so small a margin suggests rounding as the likely reason, so {_ADVICE}"


def slack_hint(complex: Complex) -> str:
    """A clause for the reason, if rounding could have broken an additivity that extremality needs."""
    error = _rounding_error(complex, least_denominator=2_000, choose=max)
    if not error or least_positive_slack(complex) > error:
        return ""
    return f"; some slacks are as small as a rounding error, so if the numbers are rounded, {_ADVICE}"


def _rounding_error(complex: Complex, least_denominator: int, choose: Callable[[list[int]], int]) -> Number:
    """How far rounding can move Δπ, or 0 if no number looks rounded. `choose` picks among numbers of places."""
    function = complex.piecewise
    xs = _denominators([*function.breakpoints, complex.f or Fraction(0)])
    values = _denominators(value for triple in function.triples for value in triple)

    def looks_rounded(d: int) -> bool:
        return d >= least_denominator and d % 5 == 0 and 10**_MOST_PLACES % d == 0

    def last_place(denominators: set[int]) -> Fraction:
        places = [next(k for k in count(_FEWEST_PLACES) if 10**k % d == 0) for d in denominators if looks_rounded(d)]
        return Fraction(1, 10 ** min(choose(places), _RELIABLE_PLACES)) if places else Fraction(0)

    if 10**_MOST_PLACES % max(xs | values):  # whoever writes longer fractions than decimals has not rounded
        return Fraction(0)
    # A condition has three terms, and each moves with its value and with the breakpoints around it.
    return 3 * (last_place(values) + 2 * last_place(xs) * max(map(abs, function.slopes)))


def _denominators(numbers: Iterable[Number]) -> set[int]:
    return {x.denominator for x in numbers if isinstance(x, Fraction)}
