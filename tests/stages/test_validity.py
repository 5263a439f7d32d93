import random
from fractions import Fraction as F

import pytest

import pipeline as cgf


def least_sum(function, order, f):
    """The least Σπ(rᵢ) over the multiples of 1/order that add up to f, by Bellman and Ford."""
    values = [function(F(i, order)) for i in range(order)]
    best, earlier = values, None
    while best != earlier:
        earlier, best = best, [min(best[k], *(best[k - i] + v for i, v in enumerate(values))) for k in range(order)]
    return best[int(f * order)]


def test_validity_agrees_with_brute_force():
    rng, seen = random.Random(1), set()
    for _ in range(150):
        q = rng.randint(3, 7)
        f, values = rng.randrange(1, q), [0, *(F(rng.randint(1, 6), 5) for _ in range(q - 1)), 0]
        values[f] = 1
        h = cgf.piecewise_function_from_breakpoints_and_values([F(i, q) for i in range(q + 1)], values)
        verdict = cgf.analyze(h, F(f, q))
        assert verdict.is_valid == (least_sum(h, 2 * q, F(f, q)) >= 1)
        seen.add((verdict.is_valid, cgf.subadditivity_test(h)))
    assert seen == {(True, True), (True, False), (False, False)}


@pytest.mark.parametrize(("right", "left", "is_valid"), [("1/4", 1, True), (1, "1/4", True), ("1/4", "1/4", False)])
def test_limits_count_only_from_opposite_sides(right, left, is_valid):
    # The function is 1 off a short piece at 1/4, and 1/4 + 1/4 is f.
    limits = [(0, 1, 1), (1, 1, 1), (1, right, left), (1, 1, 1), (0, 1, 1)]
    h = cgf.piecewise_function_from_breakpoints_and_limits([0, "249/1000", "1/4", "251/1000", 1], limits)
    assert cgf.analyze(h, "1/2").is_valid is is_valid


def test_a_verdict_says_whether_the_function_is_valid():
    verdict = cgf.analyze(cgf.gomory_fractional())
    assert verdict.is_valid and "valid" not in verdict.reason
    for text in (repr(verdict), repr(cgf.from_json(cgf.to_json(verdict))), cgf.proof(verdict)):
        assert "π is valid all the same" in text
    assert cgf.analyze(cgf.gmic()).is_valid and "valid" not in repr(cgf.analyze(cgf.gmic()))
    for function, f in [(cgf.not_minimal_2(), None), (cgf.gmic(), "1/5"), (-cgf.gmic(), None), (cgf.gmic() / 2, None)]:
        assert cgf.analyze(function, f).is_valid is False and "π is not valid" in repr(cgf.analyze(function, f))
    assert cgf.analyze(2 * cgf.gmic()).is_valid is None and cgf.analyze(2 * cgf.gmic(), "4/5").is_valid
