from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import gcd, lcm

import numpy as np
import pytest
from flint import fmpz_mat

import pipeline as cgf
from pipeline.exact.double_description import extreme_rays
from pipeline.search import enumeration
from pipeline.search.polytope import Group, covered_intervals, minimal_polytope, piecewise_function
from tests.support import brute_force


def groups(*orders):
    return [(q, f) for q in orders for f in range(1, q)]


def vertices_by_brute_force(q, f):
    """Solve every square system of the definition, in the coordinates π(0), ..., π((q − 1)/q) and 1."""
    unit = np.eye(q + 1, dtype=int)
    equations = [unit[0], *(unit[x] + unit[(f - x) % q] - unit[q] for x in range(q))]
    slacks = np.unique([unit[x] + unit[y] - unit[(x + y) % q] for x in range(1, q) for y in range(x, q)], axis=0)
    found = set()
    for chosen in combinations(slacks, q - fmpz_mat(np.array(equations).tolist()).rank()):
        kernel, nullity = fmpz_mat(np.array([*equations, *chosen]).tolist()).nullspace()
        line = np.array([int(row[0]) for row in kernel.tolist()])
        if nullity == 1 and line[q] and (slacks @ line * line[q] >= 0).all():
            found.add(tuple(Fraction(int(x), int(line[q])) for x in line[:q]))
    return found


def vertices_with_jumps_from_the_definition(q, f):
    """Three coordinates at each point, each cone at each pair, and symmetry as pairs of inequalities."""
    unit = dict(zip([(x, side) for side in (0, 1, -1) for x in range(q)], np.eye(3 * q, dtype=int)))
    equations = [unit[x, side] + unit[(f - x) % q, -side] - unit[f, 0] for x, side in unit]
    slacks = [unit[u] + unit[v] - unit[w] for u, v, w in brute_force.corners(q)]
    return extreme_rays(np.array([*equations, *(-row for row in equations), *unit.values(), *slacks]))


@pytest.mark.parametrize(("q", "f"), groups(2, 3, 4, 5, 6, 7, 8))
def test_the_vertices_are_those_of_brute_force(q, f):
    found = [h.values[:-1] for h in cgf.extreme_group_functions(q, Fraction(f, q))]
    assert sorted(found) == sorted(vertices_by_brute_force(q, f))


@pytest.mark.parametrize(("q", "count"), [(17, 251), (19, 726), (21, 1661), (23, 7188)])
def test_the_published_counts(q, count):
    """Köppe and Zhou 2017."""
    assert sum(1 for _ in cgf.extreme_group_functions(q, Fraction(q - 1, q))) == count


def test_the_order_is_by_denominator_and_then_by_values():
    found = list(cgf.extreme_group_functions(15, "2/5"))
    keys = [(lcm(*(value.denominator for value in h.values)), h.values) for h in found]
    assert keys == sorted(set(keys)) and {h.f for h in found} == {Fraction(2, 5)}
    assert {cgf.analyze(h).status for h in found[::5]} == {"extreme"}


@pytest.mark.parametrize(("q", "f"), [(2, 1), (11, 3), (12, 6), (14, 7), (15, 10), (16, 4), (18, 9)])
def test_one_function_for_each_class_and_the_first(q, f):
    units = [u for u in range(q) if gcd(u, q) == 1 and u * f % q == f]
    classes = {}
    for h in cgf.extreme_group_functions(q, Fraction(f, q)):
        classes.setdefault(frozenset(tuple(h.values[u * x % q] for x in range(q)) for u in units), h)
    assert list(cgf.extreme_group_functions(q, Fraction(f, q), up_to_automorphism=True)) == list(classes.values())


@pytest.mark.parametrize(("q", "f"), [*groups(2, 3, 5, 10), (7, 6), (12, 4), (13, 5)])
def test_the_continuous_search_keeps_what_brute_force_calls_extreme(q, f):
    f = Fraction(f, q)
    functions = map(cgf.interpolate_to_infinite_group, cgf.extreme_group_functions(q, f))
    decide = (lambda h: brute_force.status(h, f)) if q <= 7 else (lambda h: cgf.analyze(h).status)
    extreme = [h for h in functions if decide(h) == "extreme"]
    for least in (1, 3, 4):
        expected = [h for h in extreme if cgf.number_of_slopes(h) >= least]
        assert list(cgf.search_extreme_functions(q, f, slopes=least)) == expected


@pytest.mark.parametrize(("q", "f"), [*groups(2, 3, 4), (5, 2), (6, 2)])
def test_the_search_with_jumps_keeps_every_extreme_vertex_of_the_definition(q, f):
    tables = vertices_with_jumps_from_the_definition(q, f).reshape(-1, 3, q)
    functions = [piecewise_function(Group(q, f), table) for table in tables]
    decide = (lambda h: brute_force.status(h, h.f)) if q <= 3 else (lambda h: cgf.analyze(h).status)
    is_extreme = [decide(h) == "extreme" for h in functions]
    polytope = minimal_polytope(Group(q, f), jumps=True)
    assert covered_intervals(polytope, polytope.tight(tables)).all(axis=1).tolist() == is_extreme
    for least in (1, 2):
        expected = [h for h, keep in zip(functions, is_extreme) if keep and cgf.number_of_slopes(h) >= least]
        assert Counter(cgf.search_extreme_functions(q, Fraction(f, q), least, jumps=True)) == Counter(expected)


def test_the_search_finds_the_published_functions():
    found = list(cgf.search_extreme_functions(22, "10/22", slopes=5))
    assert len(found) == 6 and cgf.kzh_5_slope_q22_f10_1() in found
    assert list(cgf.search_extreme_functions(22, "10/22", slopes=6)) == []
    assert cgf.hildebrand_discont_3_slope_1() in cgf.search_extreme_functions(8, "1/2", slopes=3, jumps=True)


def test_nothing_is_computed_until_it_is_asked_for():
    calls = []
    functions = cgf.extreme_group_functions(13, "1/13", progress=lambda *call: calls.append(call))
    assert calls == [] and iter(functions) is functions
    next(functions)
    assert calls[0][0] == "inequalities" and [call for call in calls if call[0] == "functions"] == [
        ("functions", 1, 40)
    ]


def test_an_undecided_candidate_is_not_dropped_in_silence(monkeypatch):
    undecided = cgf.analyze(cgf.bhk_irrational(), budget=0)
    monkeypatch.setattr(enumeration, "analyze", lambda h: undecided)
    with pytest.raises(cgf.UndecidedError):
        list(cgf.search_extreme_functions(5, "4/5"))


@pytest.mark.parametrize("source", [cgf.extreme_group_functions, cgf.search_extreme_functions])
@pytest.mark.parametrize(
    ("q", "f", "message"),
    [
        (1, "1/2", "at least 2"),
        ("5/2", "1/2", "must be an integer"),
        (7, "1/2", "multiple of 1/7"),
        (7, "sqrt(2)", "multiple of 1/7"),
        (7, 3, "such as 3/7"),
        (7, 0, "must not be an integer"),
        (60, "1/2", "at most .* is allowed.*find_extreme_function"),
        (10**100, "1/2", "past the limit"),
    ],
)
def test_bad_input_is_refused_at_the_call(source, q, f, message):
    with pytest.raises(cgf.InputError, match=message):
        source(q, f)


def test_jumps_have_their_own_limit():
    with pytest.raises(cgf.LimitError, match="with jumps"):
        cgf.search_extreme_functions(20, "1/2", jumps=True)
