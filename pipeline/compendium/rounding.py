"""Rounding functions, and the Cantor-like construction of Basu, Conforti, Cornuéjols and Zambelli.

The continuous ones rise with one slope on a union R ⊂ [0, f] of intervals of equal length, and have the slope
−1/(1 − f) elsewhere.
"""

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction

from pipeline import limits
from pipeline.compendium.definition import from_pieces, function_through, published, require, require_fractional
from pipeline.core.record import Record, required
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.exact.algebraic import digits_of
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.functions.piecewise import NumberList

# The publications that define these functions.
_BCCZ12 = "Basu, Conforti, Cornuéjols, Zambelli (2012), A counterexample to a conjecture of Gomory and Johnson"
_DG04 = "Dash, Günlük (2004), Valid inequalities based on simple mixed-integer sets"
_KF09 = (
    "Kianfar, Fathi (2009), Generalized mixed integer rounding valid inequalities: facets for infinite group polyhedra"
)
_LL02 = "Letchford, Lodi (2002), Strengthening Chvátal–Gomory cuts and Gomory fractional cuts"


def _rising_on(f: Number, strides: Sequence[tuple[Number, int]], length: Number) -> PiecewiseLinearFunction:
    """The function whose set R has an interval of this length starting at each Σ kᵢ·strideᵢ, for 0 ≤ kᵢ < countᵢ."""
    total = 1
    for _, count in strides:
        total *= count
        limits.require_few_breakpoints(2 * total + 1)
    starts: list[Number] = [Fraction(0)]
    for stride, count in strides:
        starts = [start + k * stride for start in starts for k in range(count)]
    ends = [(start + side * length, k + side) for k, start in enumerate(starts) for side in (0, 1)]
    return function_through(f, [(x, (Fraction(passed, total) - x) / (1 - f)) for x, passed in ends])


@published(source=_DG04, condition=lambda f, alpha: math.ceil(f / alpha) * alpha <= 1)
def dg_2_step_mir(f: NumberLike = Fraction(4, 5), alpha: NumberLike = Fraction(3, 10)) -> PiecewiseLinearFunction:
    """The two-step mixed-integer rounding function: it rises on [kα, kα + f mod α] for 0 ≤ kα < f.

    Domain: 0 < α < f < 1, with f/α not an integer. Published condition: ⌈f/α⌉·α ≤ 1.

    >>> dg_2_step_mir().end_points()
    [0, 1/5, 3/10, 1/2, 3/5, 4/5, 1]
    """
    require(0 < alpha < f < 1, "0 < alpha < f < 1")
    require(f % alpha != 0, "f/alpha not to be an integer")
    return _rising_on(f, [(alpha, math.ceil(f / alpha))], f % alpha)


@published(source=_DG04, condition=lambda f, d: (d + 1) * (1 - f) >= 1)
def dg_2_step_mir_limit(f: NumberLike = Fraction(3, 5), d: int = 3) -> PiecewiseLinearFunction:
    """The limit of `dg_2_step_mir` as α rises to f/d: the slope −1/(1 − f), with jumps at the multiples of f/d.

    Domain: 0 < f < 1 and an integer d ≥ 1. Published condition: (d + 1)(1 − f) ≥ 1.

    >>> dg_2_step_mir_limit().values_at_end_points()
    [0, 1/3, 2/3, 1, 0]
    """
    require_fractional(f)
    require(d >= 1, "d ≥ 1")
    limits.require_few_breakpoints(d + 2)
    s = -1 / (1 - f)
    left = [(f * k / d, s, -s * k / (d + 1), Fraction(k, d)) for k in range(1, d + 1)]
    return from_pieces(f, [*left, (Fraction(1), s, -s, Fraction(0))])


def _rounding_steps(f: Number, a: Sequence[Number]) -> tuple[list[tuple[Number, int]], Number]:
    """The (stride, count) of each rounding step, and the last remainder of f, which is the length of a rise."""
    strides, rest = [], f
    for step in a[1:]:
        strides.append((step, math.ceil(rest / step)))
        rest %= step
        require(rest > 0, "every remainder of f modulo a[1], a[2], ... in turn to be positive")
    return strides, rest


@published(
    source=_KF09,
    condition=lambda f, a: all(step * count <= last for (step, count), last in zip(_rounding_steps(f, a)[0], a)),
)
def kf_n_step_mir(
    f: NumberLike = Fraction(4, 5), a: Sequence[NumberLike] = (Fraction(1), Fraction(3, 10), Fraction(8, 100))
) -> PiecewiseLinearFunction:
    """The n-step mixed-integer rounding function: `dg_2_step_mir`, repeated within each rise for a₁, a₂, ….

    With b₀ = f and bᵢ = bᵢ₋₁ mod aᵢ, the domain is 0 < f < 1, a₀ = 1, all aᵢ > 0 and all bᵢ > 0.
    Published condition: ⌈bᵢ₋₁/aᵢ⌉·aᵢ ≤ aᵢ₋₁ for each i.

    >>> kf_n_step_mir(a=[1, "3/10"]) == dg_2_step_mir()
    True
    """
    require_fractional(f)
    require(len(a) > 0 and a[0] == 1, "a[0] = 1")
    require(min(a) > 0, "a[i] > 0 for all i")
    return _rising_on(f, *_rounding_steps(f, a))


@published(source=_LL02, condition=lambda f: 2 * f >= 1)
def ll_strong_fractional(f: NumberLike = Fraction(2, 3)) -> PiecewiseLinearFunction:
    """The strengthened fractional cut: x/f on [0, f], and (x − p/(k + 1))/f on part p of k = ⌈1/f⌉ − 1 of (f, 1].

    Domain: 0 < f < 1. Published condition: f ≥ 1/2; below that it is not minimal.

    >>> from pipeline import drlm_2_slope_limit
    >>> ll_strong_fractional() == drlm_2_slope_limit("2/3", 1, 1)
    True
    """
    require_fractional(f)
    k = math.ceil(1 / f) - 1
    limits.require_few_breakpoints(k + 2)
    parts = [(f + (1 - f) * p / k, -Fraction(p, k + 1) / f) for p in range(k + 1)]
    return from_pieces(f, [(end, 1 / f, intercept, (end / f + intercept) * (end < 1)) for end, intercept in parts])


@published(source=_BCCZ12, condition=lambda f, e: all(a >= b for a, b in zip((1 - f, *e), e)))
def psi_n_in_bccz_counterexample_construction(
    f: NumberLike = Fraction(2, 3), e: Sequence[NumberLike] = (Fraction(1, 12), Fraction(1, 24))
) -> PiecewiseLinearFunction:
    """ψₙ: it rises on what is left of [0, f] after n rounds, where round i cuts eᵢ from the middle of each interval.

    Domain: 0 < f < 1, all eᵢ > 0 and Σ 2ⁱeᵢ < f. Published condition: 1 − f ≥ e₀ ≥ e₁ ≥ ….

    >>> len(psi_n_in_bccz_counterexample_construction(e=generate_example_e_for_psi_n(n=3)).breakpoints)
    17
    """
    require_fractional(f)
    require(all(gap > 0 for gap in e), "e[i] > 0 for all i")
    limits.require_few_breakpoints(2 ** (len(e) + 1) + 1)
    strides, length = [], f
    for gap in e:
        length = (length - gap) / 2
        strides.append((length + gap, 2))
    require(length > 0, "the sum of 2**i * e[i] < f")
    return _rising_on(f, strides, length)


def _first_gap(f: Number, q: Number, eta: Number) -> Number:
    require_fractional(f)
    require(q > 2, "q > 2")
    require(0 <= eta < 1, "0 ≤ eta < 1")
    return (1 - eta) * (1 - 2 / q) * min(f, 1 - f)


@published(source=_BCCZ12)
def generate_example_e_for_psi_n(
    f: NumberLike = Fraction(2, 3), n: int = 7, q: NumberLike = Fraction(4), eta: NumberLike = Fraction(1, 1000)
) -> list[Number]:
    """The n gaps eᵢ = (1 − η)(1 − 2/q)·min(f, 1 − f)/qⁱ, which meet the condition of ψₙ.

    Domain: 0 < f < 1, q > 2, 0 ≤ η < 1 and an integer n ≥ 0.

    >>> generate_example_e_for_psi_n(n=2, eta=0)
    [1/6, 1/24]
    """
    require(n >= 0, "n ≥ 0")
    first = _first_gap(f, q, eta)
    limits.require_at_most(n * digits_of(q), limits.DIGITS, "the digits of a number")
    return NumberList(first / q**i for i in range(n))


class CantorFunction(Record):
    """The uniform limit of the functions ψₙ. It has infinitely many pieces, so it can be evaluated but not analyzed."""

    f: Number = required()
    q: Number = required()
    first_gap: Number = required()
    maxiter: int = required()

    def __call__(self, x: NumberLike) -> Number:
        point: Number = to_number(x) % 1
        # After i rounds there are 2ⁱ intervals of this `length`. The point lies at `offset` in the one at `index`.
        offset, length, gap, index = point, self.f, self.first_gap, 0
        zoom = 2 * self.q * getattr(self.q, "denominator", 1)  # rescaling by this keeps the denominators small
        for i in range(self.maxiter + 1):
            if offset == 0 or offset >= length:
                return (Fraction(index + (offset > 0), 2**i) - point) / (1 - self.f)
            length, middle = (length - gap) / 2, 2 * index + 1
            if length <= offset <= length + gap:
                break
            offset, index = (offset - length - gap, middle) if offset > length else (offset, middle - 1)
            offset, length, gap = offset * zoom, length * zoom, gap * (zoom / self.q)
        else:
            bound = f"2**-{self.maxiter + 1}/(1 - f)"
            warnings.warn(f"{brief(point)} lies in no gap so far; the value is within {bound}", stacklevel=2)
        return (Fraction(middle, 2 ** (i + 1)) - point) / (1 - self.f)

    def __repr__(self) -> str:
        return f"<bccz_counterexample for f = {brief(self.f)}>"


@published(source=_BCCZ12)
def bccz_counterexample(
    f: NumberLike = Fraction(2, 3),
    q: NumberLike = Fraction(4),
    eta: NumberLike = Fraction(1, 1000),
    maxiter: int = 10000,
) -> CantorFunction:
    """A continuous extreme function that is not piecewise linear: the limit of ψₙ for `generate_example_e_for_psi_n`.

    The value is exact at each point that lies in a gap of the first `maxiter` rounds; elsewhere there is
    a warning. The stages do not apply. Domain: 0 < f < 1, q > 2 and 0 ≤ η < 1.

    >>> print(bccz_counterexample(eta=0)("1/5"))
    21/40
    """
    require(maxiter >= 0, "maxiter ≥ 0")
    limits.require_at_most(maxiter * digits_of(q), limits.SAVED_DIGITS, "the digits of a computed number")
    return CantorFunction(f=f, q=q, first_gap=_first_gap(f, q, eta), maxiter=maxiter)
