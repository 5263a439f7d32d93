"""The fast paths at the edge of int64."""

from fractions import Fraction as F

import numpy as np
import pytest

import pipeline as cgf
from pipeline.stages.complex.scaled import Scaled

EDGE = 2**61


def plain_worst_slack(h):
    return min(min(vertex.slacks) for vertex in cgf.build_complex(h).vertices())


def found_worst_slack(h):
    return -sum(v.amount for v in cgf.build_complex(h).violations if v.condition == "subadditivity")


@pytest.mark.parametrize(("q", "kind"), [(EDGE - 1, np.int64), (EDGE, object), (2**63 + 1, object)])
def test_breakpoints_at_the_edge(q, kind):
    for f in (F(1, q), F(q - 1, q)):
        assert Scaled(cgf.gmic(f)).xs.dtype == kind
        verdict = cgf.analyze(cgf.gmic(f))
        assert verdict.status == "extreme" and cgf.verify(verdict)


@pytest.mark.parametrize(("size", "kind"), [(EDGE - 1, np.int64), (EDGE, object), (2**62, object), (2**63, object)])
@pytest.mark.parametrize("sign", [1, -1])
def test_values_at_the_edge(size, kind, sign):
    top = sign * size
    limits = [(0, top, -top), (-top, top, -top), (top, -top, top), (0, top, -top)]
    h = cgf.piecewise_function_from_breakpoints_and_limits([0, "1/3", "2/3", 1], limits)
    assert Scaled(h).limits.dtype == kind
    assert found_worst_slack(h) == plain_worst_slack(h) == -3 * size


@pytest.mark.parametrize("bits", range(56, 66))
def test_a_perturbation_across_the_edge(bits):
    weight = F(1, 2**bits + 1)
    first, second = cgf.gmic("3/5"), cgf.gj_2_slope("3/5", "1/3")
    h = weight * first + (1 - weight) * second
    assert cgf.find_largest_epsilon(h, first - second) == weight
    assert cgf.verify(cgf.analyze(h)).reason.startswith("the function is minimal but not extreme")


def test_denominators_far_past_64_bits():
    verdict = cgf.analyze(cgf.bcdsp_arbitrary_slope(k=40))
    assert (verdict.status, len(verdict.covering.components)) == ("extreme", 40) and cgf.verify(verdict)
