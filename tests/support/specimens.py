"""One function for each way that an analysis can go."""

from fractions import Fraction
from functools import cache
from math import isqrt

import pipeline as cgf


def rounded_bhk(digits):
    return cgf.bhk_irrational(delta=("1/200", Fraction(isqrt(2 * 100**digits), 200 * 10**digits)))


SPECIMENS = {
    "continuous": lambda: cgf.gj_2_slope("3/5", "1/3"),
    "discontinuous": cgf.hildebrand_discont_3_slope_1,
    "two_sided": cgf.zhou_two_sided_discontinuous_cannot_assume_any_continuity,
    "not_subadditive": cgf.equiv5_random_discont_1,
    "out_of_range": cgf.gomory_fractional,
    "kernel": cgf.drlm_not_extreme_1,
    "uncovered": lambda: cgf.drlm_backward_3_slope("1/12", "1/3"),
    "compact": lambda: rounded_bhk(9),
    "irrational": cgf.bhk_irrational,
    "microperiodic": cgf.kzh_minimal_has_only_crazy_perturbation_1,
    "undecided": cgf.bhk_irrational,  # with no budget
    "discrete": lambda: cgf.restrict_to_finite_group(cgf.drlm_not_extreme_1()),
    "discrete_not_extreme": lambda: cgf.restrict_to_finite_group(cgf.drlm_not_extreme_1(), order=21),
}


@cache
def verdict_of(name):
    return cgf.analyze(SPECIMENS[name](), **({"budget": 0} if name == "undecided" else {}))


def stages_of(verdict):
    return [verdict.function, verdict.complex, verdict.faces, verdict.covering, verdict.system, verdict]
