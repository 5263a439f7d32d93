"""Facets, against linear programming on a grid; and their evidence, against the checker."""

import json
import random
from fractions import Fraction as F
from functools import cache, partial

import pytest

import pipeline as cgf
from pipeline.checker.facets import _check_bounds
from pipeline.checker.function import Interval, read_function
from pipeline.checker.rejection import Rejected, silent
from pipeline.exact.linear import ray_or_weights
from pipeline.exact.nodes import Node
from pipeline.procedures.facets import _dents
from pipeline.stages.system.strict import lower_bounds, strict_system, subdivided_system
from tests.support import brute_force
from tests.support.mutation import replaced
from tests.support.specimens import SPECIMENS
from tests.support.strategies import minimal_function, vertex


def on_grid(q, points, denominator, limits):
    table = [[F(value, denominator) for value in row] for row in [*limits, limits[0]]]
    return cgf.piecewise_function_from_breakpoints_and_limits([F(k, q) for k in [*points, q]], table)


on_elevenths = partial(on_grid, 11)


FUNCTIONS = {
    "continuous": (cgf.gmic, "facet"),
    "discrete": (SPECIMENS["discrete"], "facet"),
    "by_equations": (cgf.rlm_dpl1_extreme_3a, "facet"),
    "by_a_balance": (
        lambda: on_elevenths(
            [0, 1, 3, 4, 5, 6, 9, 10],
            16,
            [(0, 11, 11), (4, 4, 4), (12, 12, 12), (16, 5, 5), (9, 9, 9), (13, 2, 2), (3, 14, 14), (7, 7, 7)],
        ),
        "facet",
    ),
    "extreme": (cgf.hildebrand_discont_3_slope_1, "not_facet"),
    "not_extreme": (SPECIMENS["kernel"], "not_facet"),
    "discrete_not_extreme": (SPECIMENS["discrete_not_extreme"], "not_facet"),
    "compact": (SPECIMENS["compact"], "not_facet"),
    "not_minimal": (cgf.not_minimal_2, "not_facet"),
    "uncovered": (
        lambda: on_elevenths(
            [0, 1, 7, 8, 9, 10], 42, [(0, 0, 33), (30, 30, 30), (12, 12, 12), (42, 9, 42), (28, 6, 39), (14, 3, 36)]
        ),
        "facet",
    ),
    "by_a_bound": (
        lambda: on_grid(7, [0, 1, 2, 3, 4, 6], 8, [(0, 0, 7), (5, 5, 5), (3, 3, 3), (8, 1, 8), (6, 6, 6), (2, 2, 2)]),
        "facet",
    ),
    "other_on_subintervals": (
        lambda: on_grid(8, [0, 1, 2, 3, 7], 10, [(0, 8, 0), (5, 9, 1), (10, 10, 2), (3, 3, 3), (7, 7, 7)]),
        "not_facet",
    ),
}


@cache
def result_of(name):
    return cgf.analyze_facet(FUNCTIONS[name][0]())


def document_of(name):
    return json.loads(cgf.to_json(result_of(name)))


def assert_rejected(document, complaint):
    result = cgf.verify(json.dumps(document))
    assert result.outcome == "rejected" and complaint in result.reason, result


def true_additivities(h, n):
    """The points of the grid 1/n, each with a limit cone along which Δh tends to 0."""
    pi, near = brute_force.table(h, n), F(1, 10 * n)
    return [
        (u, v, w)
        for u, v, w in brute_force.corners(n)
        for dx, dy in [brute_force.DIRECTIONS[u[1], v[1], w[1]]]
        if pi[u] + pi[v] == pi[w] and cgf.delta_pi(h, F(u[0], n) + near * dx, F(v[0], n) + near * dy) == 0
    ]


def assert_true_on_a_grid(result):
    h, f = result.function, result.f
    if result.status == "facet":  # by linear programming, no other minimal function has its additivities
        n = 2 * brute_force.order(h, f)
        tight = true_additivities(h, n)
        assert all(vertex(n, f * n, None, random.Random(seed), tight) == h for seed in range(2))
    else:
        n = brute_force.order(result.other - h, f) * brute_force.order(h, f) // f.denominator
        other = brute_force.table(result.other, n)
        assert result.other != h and brute_force.is_minimal(result.other, f)
        assert all(other[u] + other[v] == other[w] for u, v, w in true_additivities(h, n))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_way_to_an_answer_is_verified_and_saved(name):
    result = result_of(name)
    assert result.status == FUNCTIONS[name][1]
    assert cgf.verify(result).outcome == "accepted"
    assert cgf.from_json(cgf.to_json(result)) == result
    assert (result.other is not None) == (
        name in ("extreme", "not_extreme", "discrete_not_extreme", "other_on_subintervals")
    )
    assert [row["status"] for row in cgf.table(result)] == [result.status]
    assert len(cgf.table(result, "balance")) == len(result.balance)
    assert bool(result.balance) == (name in ("by_a_balance", "by_a_bound", "uncovered"))
    assert len(cgf.table(result, "bounds")) == len(result.bounds) == {"by_a_bound": 1, "uncovered": 2}.get(name, 0)
    assert document_of(name)["version"] == (2 if result.bounds else 1)


@pytest.mark.parametrize("name", ["by_equations", "by_a_balance", "extreme", "by_a_bound", "other_on_subintervals"])
def test_the_answer_is_that_of_a_fine_grid(name):
    assert_true_on_a_grid(result_of(name))


def test_so_it_is_for_random_functions_with_jumps():
    results = [cgf.analyze_facet(minimal_function(seed, ["left", "right", "neither"], 6)) for seed in range(24)]
    extreme = [result for result in results if result.verdict.status == "extreme"]
    assert len(extreme) > 8 and all(map(cgf.verify, results))
    for result in extreme:
        assert_true_on_a_grid(result)


@pytest.mark.parametrize("seed", range(6))
def test_a_continuous_function_is_a_facet_iff_it_is_extreme(seed):
    h = minimal_function(seed, ["continuous"], 6)
    for function in (h, cgf.restrict_to_finite_group(h)):
        assert cgf.facet_test(function) == (brute_force.status(function, h.f) == "extreme")


@pytest.mark.parametrize(
    ("name", "heading"),
    [("extreme", "Not a facet"), ("not_minimal", "Not a facet"), ("by_a_balance", "Facet"), ("uncovered", "Facet")],
)
def test_it_draws_and_goes_into_a_report(name, heading):
    assert f'"text": "{heading}' in json.dumps(cgf.chart(result_of(name)).to_dict(validate=False))
    assert result_of(name).reason[:20] in cgf.report(result_of(name))


def test_a_dual_feasible_function_is_no_candidate():
    phi = cgf.dual_feasible.phi_x()
    for step in (cgf.analyze_facet, cgf.facet_test(known_extreme=True)):
        with pytest.raises(cgf.InputError, match="needs a periodic function"):
            step(phi)
    verdict = json.loads(cgf.to_json(cgf.analyze(phi)))
    forged = document_of("continuous") | {"function": verdict["function"], "f": "1", "verdict": verdict}
    assert_rejected(forged, "group problem")


def test_the_boolean_test():
    assert not cgf.facet_test(cgf.hildebrand_discont_3_slope_1(), known_extreme=True)
    assert not cgf.facet_test(cgf.not_minimal_2(), known_extreme=True)
    assert cgf.facet_test(cgf.gmic(), known_extreme=True)
    with pytest.raises(cgf.InputError, match="no truth value"):
        bool(result_of("extreme"))


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name != "other_on_subintervals"])
def test_a_flipped_status_is_rejected(name):
    document = document_of(name)
    assert_rejected(document | {"status": "not_facet" if document["status"] == "facet" else "facet"}, "the verdict")


def test_a_proof_of_extremality_may_use_limits_and_so_proves_no_facet():
    document = document_of("extreme") | {"status": "facet"}
    assert_rejected(document, "need not be a facet")
    assert_rejected(document | {"system": document["verdict"] | {"kind": "system"}}, "")
    with pytest.raises(cgf.InputError, match="does not match the evidence"):
        cgf.table(result_of("extreme").set(status="facet", other=None, system=result_of("extreme").verdict.system))


def test_a_false_other_function_is_rejected():
    document = document_of("extreme")
    for other, complaint in [
        (result_of("extreme").function, "the same function"),
        (cgf.minimal_no_covered_interval(), "lacks an additivity"),
        (cgf.gmic("1/3"), "symmetry"),
        (cgf.restrict_to_finite_group(cgf.gmic("1/2")), "same group"),
    ]:
        forged = document | {"other": json.loads(cgf.to_json(other))}
        assert_rejected(forged, complaint)
        with pytest.raises(cgf.DocumentError, match=complaint):
            cgf.from_json(json.dumps(forged))


@pytest.mark.parametrize(("f", "factor"), [(F(1, 2), 2), (F(1, 2), 4), (F(1, 4), 2), (F(1, 3), 3)])
def test_the_other_function_is_tested_at_corners_where_the_facet_looks_alike(f, factor):
    facet = cgf.multiplicative_homomorphism(cgf.gmic(f), factor)
    document, other = (json.loads(cgf.to_json(each)) for each in (cgf.analyze_facet(facet), cgf.gmic(f / factor)))
    assert_rejected(document | {"status": "not_facet", "other": other}, "lacks an additivity")


def test_a_false_balance_is_rejected():
    document = document_of("by_a_balance")
    corners = document["system"]["balance"]
    for balance, complaint in [
        ([], "rank"),
        (corners[:1], "do not make its sum 0"),
        ([corner | {"weight": "0"} for corner in corners], "not positive"),
        ([*corners, {"x": "4/11", "y": "4/11", "cone": [0, 0, 0], "weight": "1"}], "does not tend to 0"),
    ]:
        assert_rejected(replaced(document, ("system", "balance"), balance), complaint)
    equations = document["system"]["equations"] + corners
    assert_rejected(replaced(document, ("system", "equations"), equations), "not additive at")


def test_it_is_undecided_if_the_cuts_are_too_many(monkeypatch):
    monkeypatch.setattr("pipeline.stages.system.strict.MOST_CUTS", 0)
    result = cgf.analyze_facet(result_of("uncovered").function)
    assert result.status == "undecided" and cgf.verify(result).outcome == "no_certificate"
    assert cgf.from_json(cgf.to_json(result)) == result
    assert '"text": "Undecided' in json.dumps(cgf.chart(result).to_dict(validate=False))
    with pytest.raises(cgf.UndecidedError, match=r"do not cover \(3/11, 5/11\)"):
        cgf.facet_test(result.function)


def translation(offset, domain, *edge):
    """A bound, with all its numbers given in sevenths."""
    domain, *edge = ([str(F(k, 7)) for k in pair] for pair in (domain, *edge))
    return {"kind": "translation", "offset": str(F(offset, 7)), "domain": domain, "edge": edge}


def test_a_false_bound_is_rejected():
    document, middle = document_of("by_a_bound"), (1, 2)
    true = translation(3, middle, (3, 3), middle, (4, 5))
    assert cgf.verify(json.dumps(document | {"bounds": [true]}))
    for bounds, complaint in [
        ([], "there is none for (1/7, 2/7)"),
        ([true, true], "still needs a bound"),
        ([true | {"domain": ["1/7", "3/14"]}], "still needs a bound"),
        ([true | {"offset": "4/7"}], "not additive"),
        ([translation(4, middle, (4, 4), middle, (5, 6))], "not additive"),
        ([translation(0, middle, (0, 0), middle, middle)], "no bound so far"),
        ([translation(0, middle, middle, middle, (3, 3))], "does not follow"),
        # This edge is additive in the limit, but gives π̃(x) + π̃(1 − x) ≥ 0.
        ([translation(7, middle, middle, (5, 6), (7, 7)) | {"kind": "reflection"}], "not a translation"),
    ]:
        assert_rejected(document | {"bounds": bounds}, complaint)
    with pytest.raises(cgf.InputError, match="does not match the evidence"):
        cgf.table(result_of("by_a_bound").set(bounds=()))


def test_an_edge_that_is_additive_only_in_the_limit_is_not_used_backward():
    pi, backward = read_function(Node(document_of("by_a_bound")["function"])), partial(translation, -3)
    with pytest.raises(Rejected, match="not additive"):
        _check_bounds(pi, [Interval(F(4, 7), F(5, 7))], [Node(backward((4, 5), (3, 3), (1, 2), (4, 5)))], silent)


@pytest.mark.parametrize("name", ["minimal_no_covered_interval", "equiv7_example_1", "equiv7_example_xyz_2"])
def test_subintervals_without_a_bound_give_another_function(name):
    verdict = cgf.analyze(getattr(cgf, name)())
    _, unbounded = lower_bounds(subdivided_system(strict_system(verdict.faces)).covering)
    h, tilde = verdict.function, _dents(unbounded, verdict.f)
    other = h + cgf.find_epsilon_interval(h, tilde)[1] * tilde
    assert cgf.verify(cgf.analyze_facet(h).set(other=other))


def test_an_uncovered_interval_is_not_taken_for_affine():
    document = document_of("by_a_bound")
    system, inside = document["system"], {"x": "3/14", "y": "3/14", "cone": [0, 0, 0]}
    [component] = system["uncovered_components"]
    for key, value, complaint in [
        ("equations", [*system["equations"], inside], "3/14 lies in an uncovered interval"),
        ("balance", [*system["balance"], inside | {"weight": "1"}], "3/14 lies in an uncovered interval"),
        ("uncovered_components", [], "is not covered"),
        ("uncovered_components", [component | {"intervals": [["1/7", "3/7"]]}], "overlaps"),
        ("uncovered_components", [component | {"intervals": [["1/7", "3/14"], ["3/14", "2/7"]]}], "not a single"),
    ]:
        assert_rejected(replaced(document, ("system", key), value), complaint)


@pytest.mark.parametrize("seed", range(40))
def test_the_alternative_proves_itself(seed):
    rng = random.Random(seed)
    width, unit = rng.randint(1, 4), rng.choice([F(1), cgf.sqrt(2)])
    rows = [[rng.randint(-2, 2) * rng.choice([F(1), unit]) for _ in range(width)] for _ in range(rng.randint(1, 9))]
    kind, numbers = ray_or_weights(rows)
    if kind == "ray":
        products = [sum(a * b for a, b in zip(row, numbers, strict=True)) for row in rows]
        assert min(products) >= 0 < max(products)
    else:
        assert min(numbers) > 0
        assert not any(sum(a * b for a, b in zip(column, numbers, strict=True)) for column in zip(*rows))
