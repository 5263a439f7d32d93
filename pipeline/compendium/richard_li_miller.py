"""The functions of Richard, Li and Miller, and those of their paper with Dey.

The discontinuous ones are mostly limits of continuous ones. The fourteen CPL₃ functions come from approximate lifting.
They share one construction, which each applies to its own extreme point (θ₁, θ₂).
"""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from pipeline import limits
from pipeline.compendium.definition import (
    Family,
    from_pieces,
    published,
    require,
    require_fractional,
    symmetric_function,
)
from pipeline.compendium.tabulated import drlm_not_extreme_2
from pipeline.exact import Number, NumberLike, to_number
from pipeline.functions.periodic import PiecewiseLinearFunction
lazy from pipeline.procedures.cuts import LiftingFunction  # every command loads the compendium, and few need this

# The publications that define these functions.
_DRLM10 = "Dey, Richard, Li, Miller (2010), On the extreme inequalities of infinite group problems"
_MLR08 = "Miller, Li, Richard (2008), New inequalities for finite and infinite group problems from approximate lifting"
_RLM09 = "Richard, Li, Miller (2009), Valid inequalities for MIPs and group polyhedra from approximate liftings"

_ZERO, _ONE = Fraction(0), Fraction(1)


@published(source=_DRLM10, condition=lambda f, bkpt: 4 * bkpt <= 1 + f)
def drlm_backward_3_slope(
    f: NumberLike = Fraction(1, 12), bkpt: NumberLike = Fraction(2, 12)
) -> PiecewiseLinearFunction:
    """Three slopes: symmetric, with the node (b, b/(1 + f)) for b = `bkpt`.

    Domain: 0 < f < b < (1 + f)/2. Published condition: b ≤ (1 + f)/4.

    >>> drlm_backward_3_slope().end_points()
    [0, 1/12, 1/6, 11/12, 1]
    """
    require(0 < f < bkpt < (1 + f) / 2, "0 < f < bkpt < (1 + f)/2")
    return symmetric_function(f, [(bkpt, bkpt / (1 + f))])


@published(source=_DRLM10, condition=lambda f: 3 * f < 1)
def drlm_3_slope_limit(f: NumberLike = Fraction(1, 5)) -> PiecewiseLinearFunction:
    """x/f on [0, f] and x/(1 + f) on (f, 1): the limit of `drlm_backward_3_slope` as `bkpt` falls to f.

    Domain: 0 < f < 1. Published condition: f < 1/3.

    >>> drlm_3_slope_limit().limits_at_end_points()[1]
    [1, 1/6, 1]
    """
    require_fractional(f)
    return from_pieces(f, [(f, 1 / f, _ZERO, _ONE), (_ONE, 1 / (1 + f), _ZERO, _ZERO)])


@published(
    source=_DRLM10, condition=lambda f, nb_pieces_left, nb_pieces_right: nb_pieces_left * (1 - f) <= nb_pieces_right * f
)
def drlm_2_slope_limit(
    f: NumberLike = Fraction(3, 5), nb_pieces_left: int = 3, nb_pieces_right: int = 4
) -> PiecewiseLinearFunction:
    """One slope, on m equal open parts of [0, f] and d of [f, 1], with the values of `gmic(f)` at their ends.

    Domain: 0 < f < 1, and integers m = `nb_pieces_left` ≥ 1, d = `nb_pieces_right` ≥ 1.
    Published condition: m(1 − f) ≤ df.

    >>> set(drlm_2_slope_limit().slopes)
    {Fraction(35, 11)}
    """
    m, d = nb_pieces_left, nb_pieces_right
    require_fractional(f)
    require(m >= 1 and d >= 1, "nb_pieces_left ≥ 1 and nb_pieces_right ≥ 1")
    limits.require_few_breakpoints(m + d + 1)
    s = (m + d) / ((d + 1) * f - (m - 1) * (1 - f))
    left_drop, right_drop = (s * f - 1) / max(m - 1, 1), (1 + s * (1 - f)) / (d + 1)
    left = [(f * k / m, s, -(k - 1) * left_drop, Fraction(k, m)) for k in range(1, m + 1)]
    right = [(f + (1 - f) * k / d, s, 1 - s * f - k * right_drop, 1 - Fraction(k, d)) for k in range(1, d + 1)]
    return from_pieces(f, left + right)


@published(source=_DRLM10)
def drlm_gj_2_slope_extreme_limit_to_nonextreme(s: NumberLike = None) -> PiecewiseLinearFunction:
    """The slopes 3 and −s, for s > 2 and f = 1/2. Each is extreme, but their limit is not.

    That limit is `drlm_not_extreme_2`, which s = None gives.

    >>> drlm_gj_2_slope_extreme_limit_to_nonextreme(3).end_points()
    [0, 5/24, 7/24, 1/2, 23/36, 49/72, 59/72, 31/36, 1]
    """
    if s is None:
        return drlm_not_extreme_2()
    require(s > 2, "s > 2")
    f, peak, fall, rise = _ONE / 2, (s + 2) / (4 * s + 12), 5 / (6 * s + 18), (s - 2) / (4 * s + 12)
    return symmetric_function(
        f, [(peak, 3 * peak), (f + fall, 1 - s * fall), (f + fall + rise, 1 - s * fall + 3 * rise)]
    )


@published(source=_RLM09, condition=lambda f: 3 * f < 1)
def rlm_dpl1_extreme_3a(f: NumberLike = Fraction(1, 4)) -> PiecewiseLinearFunction:
    """x/f on [0, f]; then 2x/(1 + 2f) before c = (1 + f)/2, 1/2 at c, and (2x − 1)/(1 + 2f) after it.

    Domain: 0 < f < 1. Published condition: f < 1/3.

    >>> rlm_dpl1_extreme_3a().limits_at_end_points()[2]
    [1/2, 1/6, 5/6]
    """
    require_fractional(f)
    s = 2 / (1 + 2 * f)
    return from_pieces(f, [(f, 1 / f, _ZERO, _ONE), ((1 + f) / 2, s, _ZERO, _ONE / 2), (_ONE, s, -s / 2, _ZERO)])


_DOCUMENTATION = """The CPL₃ function of the extreme point {label}, for the right-hand side r = `r0` and z = `z1`.

It is symmetric, with the nodes (r + z, (r + z − θ₁)/r) and (r + 2z, (r + 2z − θ₁ − θ₂)/r), where
{thetas}. Domain: 0 < r < 1 and 0 < z ≤ (1 − r)/4; at equality θ₁ + θ₂ must be 1/2.
Published condition: {condition}.

>>> print({name}().f)
{r0}
"""


class _Cpl3Family(Family[PiecewiseLinearFunction]):
    """The type of these families, for type checkers: `Published` cannot spell out parameters by name."""

    if TYPE_CHECKING:

        def __call__(
            self, r0: NumberLike = ..., z1: NumberLike = ..., field: object = None, conditioncheck: bool = True
        ) -> PiecewiseLinearFunction: ...


def _cpl3_group_function(r: Number, z: Number, thetas: Callable[[Number, Number], Any]) -> PiecewiseLinearFunction:
    """π(x) = (x − φ(x))/r for the lifting function φ that `cpl3_function` describes."""
    require(0 < z <= (1 - r) / 4, "0 < z1 ≤ (1 - r0)/4")
    first, second = thetas(r, z)
    require(4 * z < 1 - r or 2 * (first + second) == 1, "z1 < (1 - r0)/4, or else theta1 + theta2 = 1/2")
    return symmetric_function(r, [(r + z, (r + z - first) / r), (r + 2 * z, (r + 2 * z - first - second) / r)])


def _cpl3(
    name: str,
    defaults: tuple[str, str | None],
    thetas: tuple[str, Callable[[Number, Number], tuple[Any, Any]] | None],
    condition: tuple[str, Callable[[Number, Number], bool]],
    usual_z: Callable[[Number], Number] | None = None,
) -> _Cpl3Family:
    """The family of one extreme point.

    `thetas` and `condition` each pair a text for the docstring with a function of (r, z). If `thetas` has no function,
    the members are those of `gmic`. `usual_z` computes z from r when the caller passes z1=None.
    """
    default_r, default_z = (value and Fraction(value) for value in defaults)

    def z_of(r0: Number, z1: Number | None) -> Number:
        if z1 is not None:
            return z1
        require(usual_z is not None, "a number for z1")
        return usual_z(r0)  # type: ignore[misc]

    def formula(r0: Any = default_r, z1: Number | None = default_z) -> PiecewiseLinearFunction:  # type: ignore[assignment]
        r, z = r0, z_of(r0, z1)
        require_fractional(r, "r0")
        if thetas[1] is None:
            return symmetric_function(r, [])
        return _cpl3_group_function(r, z, thetas[1])

    formula.__name__ = formula.__qualname__ = name
    formula.__doc__ = _DOCUMENTATION.format(
        label=name.split("_")[2], thetas=thetas[0], condition=condition[0], name=name, r0=default_r
    )
    return cast(_Cpl3Family, Family(formula, _MLR08, lambda r0, z1: condition[1](r0, z_of(r0, z1))))


def _thetas_f(r: Number, z: Number) -> tuple[Number, Number]:
    denominator = r * r + 8 * r * z + 4 * z - 1
    return (r * r + 6 * r * z + 4 * z * z - r - z) / denominator, z * (2 * r + 4 * z - 1) / denominator


mlr_cpl3_a_2_slope = _cpl3(
    "mlr_cpl3_a_2_slope",
    ("3/13", "3/26"),
    ("θ₁ = θ₂ = z/(1 − r), which gives `gmic(r)` for any z at all", None),
    ("0 ≤ z < 1", lambda r, z: 0 <= z < 1),
)
mlr_cpl3_b_3_slope = _cpl3(
    "mlr_cpl3_b_3_slope",
    ("3/26", "1/13"),
    ("θ₁ = θ₂ = (r + 2z)/(2 + 2r)", lambda r, z: ((r + 2 * z) / (2 + 2 * r), (r + 2 * z) / (2 + 2 * r))),
    ("3r + 8z ≤ 1", lambda r, z: 3 * r + 8 * z <= 1),
)
mlr_cpl3_c_3_slope = _cpl3(
    "mlr_cpl3_c_3_slope",
    ("5/24", "1/12"),
    ("θ₁ = (r + z)/(1 + r), θ₂ = z/(1 + r)", lambda r, z: ((r + z) / (1 + r), z / (1 + r))),
    ("3r + 4z ≤ 1", lambda r, z: 3 * r + 4 * z <= 1),
)
mlr_cpl3_d_3_slope = _cpl3(
    "mlr_cpl3_d_3_slope",
    ("1/6", None),
    ("θ₁, θ₂ = (2z ± r)/(2 − 2r)", lambda r, z: ((2 * z + r) / (2 - 2 * r), (2 * z - r) / (2 - 2 * r))),
    ("r = 2z (the default z) and r + 8z ≤ 1", lambda r, z: r == 2 * z and r + 8 * z <= 1),
    lambda r: r / 2,
)
mlr_cpl3_f_2_or_3_slope = _cpl3(
    "mlr_cpl3_f_2_or_3_slope",
    ("1/6", None),
    ("θ₁ = (r² + 6rz + 4z² − r − z)/D, θ₂ = z(2r + 4z − 1)/D, D = r² + 8rz + 4z − 1", _thetas_f),
    ("r + 5z = 1 (the default z) and r ≤ z", lambda r, z: r <= z and r + 5 * z == 1),
    lambda r: (1 - r) / 5,
)
mlr_cpl3_g_3_slope = _cpl3(
    "mlr_cpl3_g_3_slope",
    ("1/12", None),
    ("θ₁ = z/(1 − 3r), θ₂ = (z − r)/(1 − 3r)", lambda r, z: (z / (1 - 3 * r), (z - r) / (1 - 3 * r))),
    ("2r + 4z = 1 (the default z) and r < z", lambda r, z: r < z and 2 * r + 4 * z == 1),
    lambda r: (1 - 2 * r) / 4,
)
mlr_cpl3_h_2_slope = _cpl3(
    "mlr_cpl3_h_2_slope",
    ("1/4", "1/6"),
    ("θ₁ = θ₂ = 1/4", lambda r, z: (Fraction(1, 4), Fraction(1, 4))),
    ("2r + 4z > 1", lambda r, z: 2 * r + 4 * z > 1),
)
mlr_cpl3_k_2_slope = _cpl3(
    "mlr_cpl3_k_2_slope",
    ("7/27", "4/27"),
    ("θ₁ = 1/3, θ₂ = 0", lambda r, z: (Fraction(1, 3), 0)),
    ("r + 5z = 1 (z1=None) and r ≤ 2z, which is not sufficient for r < z", lambda r, z: r <= 2 * z and r + 5 * z == 1),
    lambda r: (1 - r) / 5,
)
mlr_cpl3_l_2_slope = _cpl3(
    "mlr_cpl3_l_2_slope",
    ("8/25", None),
    ("θ₁ = z/(1 − 2r), θ₂ = (2z − r)/(2 − 4r)", lambda r, z: (z / (1 - 2 * r), (2 * z - r) / (2 - 4 * r))),
    ("r = 2z (the default z) and 6z ≤ 1 < 7z", lambda r, z: r == 2 * z and 6 * z <= 1 < 7 * z),
    lambda r: r / 2,
)
mlr_cpl3_n_3_slope = _cpl3(
    "mlr_cpl3_n_3_slope",
    ("9/25", "2/25"),
    ("θ₁ = 2z/(1 − r), θ₂ = 0", lambda r, z: (2 * z / (1 - r), 0)),
    ("r > 2z and r + 8z ≤ 1", lambda r, z: r > 2 * z and r + 8 * z <= 1),
)
mlr_cpl3_o_2_slope = _cpl3(
    "mlr_cpl3_o_2_slope",
    ("3/8", None),
    ("θ₁ = z/(1 − 2r), θ₂ = (1 − 2r − 2z)/(2 − 4r)", lambda r, z: (z / (1 - 2 * r), (1 - 2 * r - 2 * z) / (2 - 4 * r))),
    ("2r + 2z = 1 (the default z) and r ≥ 2z", lambda r, z: r >= 2 * z and 2 * r + 2 * z == 1),
    lambda r: (1 - 2 * r) / 2,
)
mlr_cpl3_p_2_slope = _cpl3(
    "mlr_cpl3_p_2_slope",
    ("5/12", None),
    ("θ₁ = z/(1 − 2r), θ₂ = 0", lambda r, z: (z / (1 - 2 * r), 0)),
    ("2r + 2z = 1 (the default z) and r > 2z", lambda r, z: r > 2 * z and 2 * r + 2 * z == 1),
    lambda r: (1 - 2 * r) / 2,
)
mlr_cpl3_q_2_slope = _cpl3(
    "mlr_cpl3_q_2_slope",
    ("5/12", "3/24"),
    ("θ₁ = z/(1 − r − 2z), θ₂ = 0", lambda r, z: (z / (1 - r - 2 * z), 0)),
    ("r > 2z and r + 5z > 1", lambda r, z: r > 2 * z and r + 5 * z > 1),
)
mlr_cpl3_r_2_slope = _cpl3(
    "mlr_cpl3_r_2_slope",
    ("3/7", "1/7"),
    ("θ₁ = 1/2, θ₂ = 0", lambda r, z: (Fraction(1, 2), 0)),
    ("r > 2z and 2r + 2z ≥ 1", lambda r, z: r > 2 * z and 2 * r + 2 * z >= 1),
)


def cpl3_function(r0: NumberLike, z1: NumberLike, o1: NumberLike, o2: NumberLike) -> LiftingFunction:
    """The CPL₃ lifting function φ of Miller, Li and Richard, with φ(x + 1) = φ(x) + 1.

    It is 0 on [0, r₀], rises by θ₁ = `o1` and by θ₂ = `o2` on the next two intervals of length z₁, and ends
    symmetrically at (1, 1). Domain: 0 < r₀ < 1, 0 < z₁ ≤ (1 − r₀)/4, θ₁, θ₂ ≥ 0 and θ₁ + θ₂ ≤ 1/2, with equality if
    z₁ = (1 − r₀)/4.

    >>> cpl3_function("1/7", "1/7", "1/4", "1/12").values_at_end_points()
    [0, 0, 1/4, 1/3, 2/3, 3/4, 1]
    """
    r, z, first, second = map(to_number, (r0, z1, o1, o2))
    require_fractional(r, "r0")
    require(first >= 0 and second >= 0 and 2 * (first + second) <= 1, "o1, o2 ≥ 0 and o1 + o2 ≤ 1/2")
    return LiftingFunction(periodic=r * _cpl3_group_function(r, z, lambda *_: (first, second)))
