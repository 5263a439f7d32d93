"""The largest ε by which a function can be perturbed.

On the common complex of π and π̃, both Δπ and Δπ̃ are affine inside each face. So π + επ̃ is subadditive iff it is so
at the vertices, and the bound on ε is the least ratio Δπ / |Δπ̃| among them. Since |Δπ̃| ≤ 3 · max |π̃|, a vertex can
lower the bound found so far only if its slack is small. The other vertices are filtered out.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pipeline.errors import InputError
from pipeline.exact import Number
from pipeline.exact.lattice import Array, Code
from pipeline.functions.model import Subject, model_of, nonnegative_steps, periodic_form
from pipeline.functions.periodic import DiscreteFunction, Function, piecewise
from pipeline.functions.piecewise import Piecewise
from pipeline.stages.complex.record import Complex, is_mirrored
from pipeline.stages.complex.scaled import Scaled, on_one_complex
from pipeline.stages.complex.vertices import blocks, slacks
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.verdict.perturbations import ZigzagPerturbation


def find_epsilon_interval(fn: Subject, perturb: Subject | ZigzagPerturbation | OrbitPerturbation) -> tuple[Any, Any]:
    """The end points of the interval of all ε for which the subadditive π stays so as π + ε · perturb.

    They are exact numbers, or ±`math.inf`. The perturbation is effective iff 0 lies strictly between them.
    A dual-feasible function must stay superadditive and nonnegative.

    >>> from pipeline import gmic, minimal_no_covered_interval
    >>> print(*find_epsilon_interval(gmic("1/2"), minimal_no_covered_interval() - gmic("1/2")))
    0 4/3
    """
    if isinstance(perturb, (ZigzagPerturbation, OrbitPerturbation)):
        perturb = perturb.explicit()
    groups = [h.points if isinstance(h, DiscreteFunction) else None for h in (fn, perturb)]
    if groups[0] != groups[1]:
        raise InputError("a function and its perturbation must both be piecewise linear, or discrete on one group")
    model, change = model_of(fn), periodic_form(perturb) if model_of(perturb) == model_of(fn) else -piecewise(perturb)
    low, high = _interval(*on_one_complex(periodic_form(fn), change, model=model), mirrored=False, needed=max)
    least, most = nonnegative_steps(fn, perturb.slopes[0]) if isinstance(perturb, Piecewise) else (low, high)
    return max(low, least), min(high, most)


def find_largest_epsilon(fn: Subject, perturb: Subject | ZigzagPerturbation | OrbitPerturbation) -> Any:
    """The largest ε for which both π + ε · perturb and π − ε · perturb are subadditive.

    >>> from pipeline import gmic, minimal_no_covered_interval
    >>> first, second = gmic("1/2"), minimal_no_covered_interval()
    >>> print(find_largest_epsilon((first + second) / 2, second - first))
    1/2
    """
    low, high = find_epsilon_interval(fn, perturb)
    return min(-low, high)


def effective_epsilon(complex: Complex, perturbation: Function) -> Number | None:
    """The largest ε that leaves π ± ε · perturbation minimal, if it is positive."""
    assert complex.f is not None
    change = piecewise(perturbation)
    function, scaled = on_one_complex(complex.piecewise, change, complex.f, model=model_of(complex.function))
    mirrored, sums = scaled.reflected_sums(complex.f)
    if sums.any() or scaled.limits[0, 0] or not scaled.limits.any():
        return None
    low, high = _interval(function, scaled, mirrored, needed=min)
    least, most = nonnegative_steps(complex.function, change.slopes[0])
    return min(-low, high, -least, most) or None


def least_positive_slack(complex: Complex) -> Number:
    """The least Δπ > 0 at a corner of a minimal function."""
    scaled = Scaled(complex.piecewise, model=model_of(complex.function))
    least = 4 * scaled.largest
    for block in blocks(scaled, is_mirrored(complex), lambda: least):  # noqa: B023 - the bound must follow `least`
        codes = slacks(scaled, block).codes
        least = int(codes[codes > 0].min(initial=least))
    return scaled.values.decode(least)


def _interval(function: Scaled, perturbation: Scaled, mirrored: bool, needed: Callable[..., Any]) -> tuple[Any, Any]:
    """The ends of the interval of ε. If `needed` is max both are exact, and if it is min only the one nearer to 0."""
    ends: dict[int, Any] = {1: math.inf, -1: math.inf}
    greatest_change = 3 * perturbation.values.decode(max(map(abs, perturbation.levels)))

    def ceiling() -> Code:
        # For irrational values this is the code within a factor of 1 + 2⁻⁶⁰, which the float filter allows for.
        bound = needed(ends.values())
        return 3 * function.largest if bound is math.inf else math.ceil(bound * greatest_change * function.values.one)

    for block in blocks(function, mirrored, ceiling):
        slack, change = np.broadcast_arrays(slacks(function, block).codes, slacks(perturbation, block).codes)
        if (slack < 0).any():
            raise InputError("the function is not subadditive, so it has no interval of perturbations")
        for sign, limiting in ((1, change < 0), (-1, change > 0)):
            for a, b in _least_ratios(slack[limiting], abs(change[limiting])):
                ends[sign] = min(ends[sign], function.values.decode(a) / perturbation.values.decode(b))
    return -ends[-1], ends[1]


def _least_ratios(numerators: Array, denominators: Array) -> set[tuple[Code, Code]]:
    """A few pairs of codes, which include the pair whose numbers have the least ratio.

    The estimates have a relative error below 2⁻⁵⁰, and codes are proportional to their numbers within 2⁻⁶⁰.
    """
    if not len(numerators):
        return set()
    if not numerators.all():
        return {(0, int(denominators[0]))}
    if object in (numerators.dtype, denominators.dtype):
        estimates = (numerators.astype(object) << int(denominators.max()).bit_length() + 64) // denominators
    else:
        estimates = numerators / denominators
    least = estimates.min()
    near = estimates <= least + (least >> 40 if isinstance(least, int) else least * 2.0**-40)
    return set(zip(numerators[near].tolist(), denominators[near].tolist()))
