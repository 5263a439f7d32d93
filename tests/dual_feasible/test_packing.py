import json
import math
import re
from fractions import Fraction as F
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from pipeline import dual_feasible as dff
from pipeline.dual_feasible.families import burdett_johnson, carlier_clautiaux_moukrim, letchford_lodi_mirrored, thirds
from tests.support.dual_feasible import maximal_functions


def optimum(sizes, capacity):
    @cache
    def bins(rest, room):
        """How many more bins the rest needs, with so much room in the open one."""
        if not rest:
            return 0
        fitting = [bins(rest[:k] + rest[k + 1 :], room - w) for k, w in enumerate(rest) if w <= room]
        return min(fitting) if fitting else 1 + bins(rest, capacity)

    return 1 + bins(tuple(sorted(sizes)), capacity)


@given(
    st.integers(5, 30).flatmap(
        lambda c: st.tuples(st.lists(st.integers(c // 5, c), min_size=1, max_size=8), st.just(c))
    )
)
def test_no_bound_exceeds_the_optimum(instance):
    sizes, capacity = instance
    bound = dff.bin_packing_bound(sizes, capacity)
    assert math.ceil(F(sum(sizes), capacity)) <= bound.bins == math.ceil(bound.total) <= optimum(sizes, capacity)
    assert cgf.verify(bound) and not cgf.verify(bound.set(bins=bound.bins + 1))
    for phi in (dff.phi_fs_1(3), dff.phi_ccm_1("5/2"), dff.phi_mt_0(F(min(*sizes, capacity // 2), capacity))):
        assert sum(phi(F(w, capacity)) for w in sizes) <= bound.total


def test_edges():
    assert dff.bin_packing_bound([], 1).bins == dff.bin_packing_bound([0], 1).bins == 0
    bound = dff.bin_packing_bound(["sqrt(2)"] * 5, 4)
    assert bound.bins == 3 and cgf.from_json(cgf.to_json(bound)) == bound
    assert [row["size"] for row in cgf.table(bound)] == [math.sqrt(2)]
    for sizes, capacity, cause in [([1, 5], 4, "item 2, 5, exceeds"), ([-1], 4, "negative"), ([], 0, "positive")]:
        with pytest.raises(cgf.InputError, match=cause):
            dff.bin_packing_bound(sizes, capacity)


@settings(max_examples=20)
@given(maximal_functions | st.just(dff.phi_simple("7/2")), st.lists(st.integers(2, 12), min_size=3, max_size=3))
def test_a_cut_keeps_every_packing(phi, weights):
    cut = dff.knapsack_cut(phi, weights, 12)
    assert cgf.verify(cut)
    for x in product(range(7), repeat=3):
        assert dot(weights, x) > 12 or dot(cut.coefficients, x) <= 1


def dot(a, x):
    return sum(u * v for u, v in zip(a, x))


def test_a_function_that_is_not_superadditive_gives_no_cut():
    with pytest.raises(cgf.InputError, match="superadditivity fails"):
        dff.knapsack_cut(dff.from_breakpoints_and_values([0, "1/4", 1], [0, "1/2", 1]), [1], 4)


def test_an_item_that_leaves_room_for_one_small_one_counts_a_half():
    sizes = [27, 27, 47, 47, 51, 74]
    assert dff.bin_packing_bound(sizes, 100).bins == optimum(sizes, 100) == 4
    assert all(dff.maximality_test(dff.phi_thirds(F(k, 120))) for k in range(31, 40))


@settings(max_examples=12)
@given(st.dictionaries(st.integers(1, 24), st.integers(1, 9), min_size=1, max_size=5))
def test_no_member_on_a_fine_grid_beats_the_search(demands):
    bound = dff.bin_packing_bound(demands, 24)
    members = [(formula, F(k, 7)) for k in range(7, 70) for formula in (carlier_clautiaux_moukrim, burdett_johnson)]
    for formula, parameter in members + [(thirds, F(k, 288)) for k in range(73, 96)]:
        assert sum(n * formula(parameter, F(w, 24)) for w, n in demands.items()) <= bound.total


@pytest.mark.parametrize(
    ("demands", "capacity", "bins"),
    [
        ({49: 11, 60: 8, 46: 7, 37: 3, 62: 28}, 150, 25),
        ({518: 6, 288: 13, 745: 29, 420: 29, 429: 25, 341: 8, 718: 21, 463: 27}, 1000, 99),
        ({63: 2, 35: 21, 66: 28, 28: 19, 99: 5, 26: 17, 64: 29}, 150, 44),
    ],
)
def test_every_step_of_letchford_and_lodi_is_tried(demands, capacity, bins):
    bound = dff.bin_packing_bound(demands, capacity)
    assert bound.bins == bins and cgf.verify(bound)
    for c, k in product([F(n, 16) for n in range(17, 80)], range(2, 6)):
        if c % 1 * k >= 1:
            assert sum(n * letchford_lodi_mirrored(c, k, F(w, capacity)) for w, n in demands.items()) <= bound.total


def test_differences_that_floats_do_not_see():
    assert dff.bin_packing_bound({2500000001: 7, 5000000001: 7, 2939973674: 1}, 10**10).bins == 8
    assert dff.bin_packing_bound([10**18 + 1] * 9, 3 * 10**18).bins == 5
    assert dff.bin_packing_bound(["1/3 + sqrt(2)/10^12"] * 9, 1).bins == 5
    assert dff.bin_packing_bound({50: 10**15, 35: 5}, 100).bins == 10**15 // 2 + 3


def test_no_bound_of_a_collection_goes_unchecked():
    bound = dff.bin_packing_bound([35] * 5, 100)
    forged = bound.set(bins=9)
    assert cgf.verify([bound]) and cgf.verify({("a", 1): bound, dff.phi_x(): [bound]})
    assert not cgf.verify([bound, forged]) and not cgf.verify({"a": [bound, [forged]]})
    good, bad = (json.loads(cgf.to_json(each)) for each in (bound, forged))
    for empty, item in [([], [bad, good]), ({}, [bad, good]), ({}, ["a", bad, good]), ({}, []), ({}, good)]:
        with pytest.raises(cgf.DocumentError, match="damaged"):
            cgf.verify(json.dumps(json.loads(cgf.to_json(empty)) | {"items": [item]}))


def test_demands_are_not_expanded():
    bound = dff.bin_packing_bound({35: 10**15 + 1}, 100)
    assert bound.bins == 10**15 // 2 + 1 and bound == dff.bin_packing_bound([(35, 10**15 + 1)], 100)
    assert cgf.verify(bound) and cgf.from_json(cgf.to_json(bound)) == bound and cgf.table(bound)[0]["items"] > 10**15
    for demands, cause in [([2], "more than the total"), ([10**16, 1], "differ in number"), ([-1], "negative")]:
        document = json.loads(cgf.to_json(bound))
        document["fields"]["demands"] = demands
        assert cause in cgf.verify(json.dumps(document)).reason
    for items in ([(35, -1)], [(35, "1/2")], [(35, 1), 20], [(35, 1, 1)]):
        with pytest.raises(cgf.InputError, match=r"demand"):
            dff.bin_packing_bound(items, 100)


def test_a_users_function_competes_if_it_is_dual_feasible():
    items, own = {1: 1010}, dff.phi_simple("201/2")  # its c is past the search
    assert (
        dff.bin_packing_bound(items, "201/2").bins == 11 == dff.bin_packing_bound(items, "201/2", functions=[own]).bins
    )
    assert dff.bin_packing_bound({1: 1001}, "201/2", functions=[own]).function == own
    with pytest.raises(cgf.InputError, match=r"function 1: .* not known to be dual-feasible"):
        dff.bin_packing_bound(items, 2, functions=[2 * dff.phi_x()])


LIBRARY = " 2\r\n u_00\r\n 150 3 2\r\n100\r\n80\r\n70\r\n t_01\r\n 100.0 3 3\r\n50.5\r\n50.5\r\n50.5\r\n"


def test_the_command_reads_each_form_and_saves_a_certificate(tmp_path, request):
    run = request.getfixturevalue("cgf")
    for name, text in {"a": "5\n100\n" + "35\n" * 5, "b": "2\n100\n35\t4\n35 1\n\n", "c": LIBRARY}.items():
        (tmp_path / name).write_text(text)
    out = run("bound", "a", "b", "c", "--save", "all.json").out
    assert re.findall(r"(.*): at least (\d)", out) == [("a", "3"), ("b", "3"), ("c u_00", "2"), ("c t_01", "3")]
    assert run("verify", "all.json").status == 0
    saved = tmp_path / "all.json"
    saved.write_text(saved.read_text().replace('"bins": 2', '"bins": 3'))
    assert run("verify", "all.json").status == 1 and run("bound", "a", "--save", "a").status == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends before"),
        ("3\n100\n35\n35\n", "announces 3 item lines, but has 2"),
        ("1\n100\n35\n35\n", "line 4: the file goes on"),
        ("2\n100\n35 2\n35\n", "line 4: every item line"),
        ("1\n100\n35,5\n", "line 3: expected a number"),
        ("1\n100\n35 1.5\n", "whole number"),
        ("1\n100\n135\n", "exceeds the capacity"),
        (LIBRARY.replace(" 2\r", " 3\r", 1), "ends before the name"),
    ],
)
def test_a_damaged_file_is_refused(cgf, tmp_path, text, cause):
    (tmp_path / "items.txt").write_text(text)
    status, out, err = cgf("bound", "items.txt")
    assert (status, out) == (2, "") and cause in err
