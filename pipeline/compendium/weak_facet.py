"""The two examples by which Köppe and Zhou tell extreme functions, weak facets and facets apart."""

from fractions import Fraction
from typing import Any

from pipeline.compendium.definition import published
from pipeline.compendium.tabulated import kzh_minimal_has_only_crazy_perturbation_1
from pipeline.core.record import Record, required
from pipeline.exact import Algebraic, Number, NumberLike, sqrt, to_number
from pipeline.exact.algebraic import parts
from pipeline.functions.periodic import PiecewiseLinearFunction

_KZ = (
    "Köppe, Zhou (2017), On the notions of facets, weak facets, and extreme functions "
    "of the Gomory–Johnson infinite group problem"
)
_F, _LOW, _HIGH = Fraction(4, 5), Fraction(219, 800), Fraction(269, 800)
_SHIFT = Fraction(19, 23998)
_T1_BY_ROOT_2, _T2 = Fraction(77, 7752), Fraction(77, 2584)


@published(source=_KZ)
def discontinuous_facets_paper_example_psi_prime(merge: bool = True) -> PiecewiseLinearFunction:
    """An extreme function whose additivities include those of `hildebrand_discont_3_slope_1`, which is thus no facet.

    Without `merge` it has the breakpoints of that function.

    >>> discontinuous_facets_paper_example_psi_prime().end_points()
    [0, 1/2, 5/8, 7/8, 1]
    """
    quarters = [(0, 0, 2), (1, 1, 1), (3, 3, 3), (4, 2, 4), (3, 3, 3), (1, 1, 1), (0, 0, 2)]
    xs = [Fraction(eighths, 8) for eighths in (0, 1, 3, 4, 5, 7, 8)]
    function = PiecewiseLinearFunction(xs, [[Fraction(v, 4) for v in triple] for triple in quarters], Fraction(1, 2))
    return function.merged() if merge else function


class WeakFacet(Record):
    """The function `pi`, shifted up or down on each coset of a dense group. It can be evaluated, but not analyzed."""

    pi: PiecewiseLinearFunction = required()

    def __call__(self, x: NumberLike) -> Number:
        point: Number = to_number(x) % 1
        for y, sign in ((point, 1), (_F - point, -1)):
            if _LOW < y < _HIGH:
                return self.pi(point) + sign * _SHIFT * _side(y - (_LOW + _HIGH) / 2)
        return self.pi(point)

    def __repr__(self) -> str:
        return "<kzh_extreme_and_weak_facet_but_not_facet>"


def _side(y: Number) -> int:
    """An odd function to {−1, 0, 1} that is constant on the cosets of T, and 0 only on those that equal their negative.

    y is a·t₁ + b·t₂ + z, with rational a and b, where z and z√2 have the trace 0. T changes only a and b, by integers.
    """
    a, b = _mean_conjugate(y * sqrt(2)) / 2 / _T1_BY_ROOT_2, _mean_conjugate(y) / _T2
    z = y - a * _T1_BY_ROOT_2 * sqrt(2) - b * _T2
    first = next(filter(None, [z, *(Fraction(1, 2) - c % 1 for c in (a, b) if c % 1)]), 0)
    return (first > 0) - (first < 0)


def _mean_conjugate(x: Number) -> Fraction:
    """The trace of x divided by the degree. It is linear over Q, and the same in every field that holds x."""
    if not isinstance(x, Algebraic):
        return x
    field, element = parts(x)
    trace: Any = sum((element.left_shift(k) % field.modulus)[k] for k in range(field.degree))
    return Fraction(int(trace.p), int(trace.q) * field.degree)


@published(source=_KZ)
def kzh_extreme_and_weak_facet_but_not_facet() -> WeakFacet:
    """An extreme function and weak facet that is no facet. It is not piecewise linear, so the stages do not apply.

    It is π = `kzh_minimal_has_only_crazy_perturbation_1`, shifted by ±19/23998 or 0 on (l, u) = (219/800, 269/800), and
    symmetrically on (f − u, f − l). The shift is constant on the cosets of T = t₁Z + t₂Z, for t₁ = 77√2/7752 and
    t₂ = 77/2584, and x ↦ l + u − x reverses it. The paper allows any such choice of signs, and this is a fixed one.

    >>> h = kzh_extreme_and_weak_facet_but_not_facet()
    >>> print(h("3/10") - h.pi("3/10"), h("3/10") + h("1/2"))
    -19/23998 1
    """
    return WeakFacet(pi=kzh_minimal_has_only_crazy_perturbation_1())
