"""What scripts write. The expected values are those that cutgeneratingfunctionology 1.5.4 prints, unless noted."""

# ruff: noqa: F403, F405
import pickle
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given, settings

import pipeline
from pipeline.igp import *
from tests.support.strategies import minimal_functions

HALF = F(1, 2)
ZERO, RISING = FastLinearFunction(0, 0), FastLinearFunction(2, 0)
UNCOVERED = drlm_backward_3_slope("1/12", "1/3")


def test_the_star_import_brings_everything():
    assert igp is pipeline.igp and logging.INFO == 20
    assert set(pipeline.__all__) < set(igp.__all__) <= set(globals())
    assert not {"FastLinearFunction", "fractional", "load", "logging", "igp"} & set(pipeline.__all__)
    assert extreme_function_with_world_record_number_of_slopes(k=5) == bcdsp_arbitrary_slope(k=5)


def test_every_function_can_be_pickled():
    for function in filter(callable, (getattr(igp, name) for name in igp.__all__)):
        assert pickle.loads(pickle.dumps(function)) == function


def test_tests_load_no_charts_and_need_no_search(tmp_path):
    without = shutil.ignore_patterns("regions", "__pycache__")
    shutil.copytree(Path(pipeline.__file__).parent, tmp_path / "pipeline", ignore=without)
    shutil.rmtree(tmp_path / "pipeline" / "search")
    script = """if True:
        import sys, pipeline, pipeline.igp
        for package in (pipeline, pipeline.igp):
            assert package.minimality_test(package.gmic()) and package.extremality_test(package.gmic())
        assert not [name for name in sys.modules if name.startswith("pipeline.render") or name.endswith(".chart")]
        from pipeline.igp import *
        assert h_from_vertex_values([0, 1, 0]) == gmic("1/2") and not hasattr(igp, "search_kslope_example")
    """
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_pieces():
    h = FastPiecewise(
        [
            [open_interval(1 / 2, 1), FastLinearFunction(0, 1 / 2)],
            [right_open_interval(0, 1 / 2), RISING],
            [singleton_interval(1 / 2), FastLinearFunction(0, 1)],
            [singleton_interval(1), ZERO],
        ]
    )
    assert h.limits_at_end_points() == [[0, 0, HALF], [1, HALF, 1], [0, 0, HALF]]
    second = [left_open_interval(HALF, 1), FastLinearFunction(-1, 1)]
    assert FastPiecewise([[closed_interval(0, HALF), RISING], second]).limits(HALF) == (1, HALF, 1)
    assert FastPiecewise([[(0, HALF), RISING], [(HALF, 1), FastLinearFunction(-1, 1)]]).limits(HALF) == (HALF, HALF, 1)
    points = FastPiecewise([[singleton_interval(x), FastLinearFunction(0, 2 * x % 2)] for x in (0, HALF, 1)])
    assert points == restrict_to_finite_group(gmic(HALF)) and isinstance(points, FastPiecewise)
    assert repr([open_interval(0, 1), left_open_interval(0, 1), singleton_interval(1)]) == (
        "[<Int(0, 1)>, <Int(0, 1]>, <Int{1}>]"
    )


@settings(max_examples=15)
@given(minimal_functions(largest=6))
def test_any_function_is_its_pieces(h):
    xs = h.end_points()
    pieces = [[singleton_interval(x), FastLinearFunction(0, h(x))] for x in xs]
    pieces += [[open_interval(a, b), h.which_function((a + b) / 2)] for a, b in zip(xs, xs[1:])]
    assert FastPiecewise(pieces) == h


@pytest.mark.parametrize(
    ("pieces", "cause"),
    [
        ([], "are empty"),
        ([[(0, HALF), RISING]], "run from 0 to 1/2"),
        ([[(0, HALF), RISING], [("3/4", 1), ZERO]], "leave a gap"),
        ([[(0, HALF), RISING], [("1/4", 1), ZERO]], "overlap"),
        ([[right_open_interval(0, HALF), RISING], [left_open_interval(HALF, 1), ZERO]], "value at 1/2"),
        ([[(0, 1), ZERO], [[HALF], RISING]], "single point 1/2"),
        ([[(0, 1), RISING]], "same value at 0 and 1"),
        ([[(1, 0), ZERO]], "a ≤ b"),
        ([[(0, 1), abs]], "FastLinearFunction"),
    ],
)
def test_pieces_that_are_no_function(pieces, cause):
    with pytest.raises(InputError, match=cause):
        FastPiecewise(pieces)


@pytest.mark.parametrize("flag", [False, True])
@pytest.mark.parametrize("option", ["show_all_perturbations", "full_certificates", "crazy_perturbations", "phase_1"])
def test_no_option_changes_an_answer(option, flag):
    functions = [gmic(), UNCOVERED, drlm_not_extreme_1(), not_minimal_2(), minimal_no_covered_interval()]
    assert [extremality_test(h, **{option: flag}) for h in functions] == [True, False, False, False, False]


def test_no_option_settles_what_is_undecided():
    with pytest.raises(UndecidedError):
        extremality_test(bhk_irrational(), crazy_perturbations=False, full_certificates=False, budget=0)


def test_the_finite_dimensional_test_warns_where_it_proves_nothing(caplog):
    functions = [gmic(), hildebrand_discont_3_slope_1(), UNCOVERED, not_minimal_2(), minimal_no_covered_interval()]
    assert list(map(finite_dimensional_extremality_test, functions)) == [True, True, False, False, False]
    assert not caplog.records
    assert finite_dimensional_extremality_test(drlm_not_extreme_1())
    assert "does NOT prove extremality" in caplog.text


def test_every_perturbation_is_effective():
    h = (gmic("3/5") + gj_2_slope("3/5") + gj_2_slope("3/5", "1/4")) / 3
    perturbations = list(generate_perturbations(h))
    assert len(perturbations) > 1 and all(find_largest_epsilon(h, each) > 0 for each in perturbations)


def test_moves():
    moves = generate_functional_directed_moves(hildebrand_discont_3_slope_1())
    eighths = {(move.sign(), 8 * move[1]): [(8 * i.a, 8 * i.b) for i in move.intervals()] for move in moves}
    assert eighths == {
        (1, 0): [(1, 3), (4, 5), (5, 7), (7, 8)],
        (1, 3): [(1, 2)],
        (1, -5): [(7, 8)],
        (-1, 4): [(1, 3)],
        (-1, 9): [(1, 2), (7, 8)],
        (-1, 12): [(4, 5), (5, 7), (7, 8)],
    }
    identity, reflection = generate_functional_directed_moves(UNCOVERED)
    assert (identity(1 / 2), reflection(1 / 2)) == (HALF, F(7, 12))
    with pytest.raises(InputError, match="not in the domain"):
        reflection(1 / 4)


def test_searches():
    found = sorted(repr(h.values_at_end_points()) for h in generate_extreme_functions_for_finite_group(7, 3))
    assert found == ["[0, 1, 0]", "[0, 1, 1/6, 5/6, 0]", "[0, 4/5, 1/5, 1, 2/5, 3/5, 0]", "[0, 5/8, 3/8, 1, 0]"]
    assert set(search_kslope_example(2, 9, 3)) == {
        (0, 4, 8, 12, 7, 2, 6, 10, 5, 0),
        (0, 2, 4, 6, 5, 4, 3, 2, 1, 0),
        (0, 7, 5, 12, 10, 8, 6, 4, 2, 0),
    }
    functions = list(map(h_from_vertex_values, search_kslope_example(3, 11, 10, mode="naive")))
    assert [(number_of_slopes(h), extremality_test(h)) for h in functions] == [(3, True)] * 5


def test_arguments_in_the_order_of_scripts():
    xs, values = [0, 1 / 4, 1 / 2, 1], [0, 1 / 2, 1, 0]
    orders = [(None,), (QQ,), (QQ, False), (False,)]
    assert [len(piecewise_function_from_breakpoints_and_values(xs, values, *o).slopes) for o in orders] == [2, 2, 3, 3]
    assert lift(UNCOVERED, False, True, False) == pipeline.lift(UNCOVERED, True, False) != pipeline.lift(UNCOVERED)
    assert lift_until_extreme(UNCOVERED, show_plots=False, pause=False) == pipeline.lift_until_extreme(UNCOVERED)
    assert facet_test(gmic(), False, True) and pipe(gmic(), lift(use_all_perturbations=False)) == gmic()


@pytest.mark.parametrize(
    ("name", "way"), [("load", "read_function"), ("save", "to_json"), ("plot_completion_diagram", '"moves"')]
)
def test_a_name_that_is_left_out_gives_the_way(name, way):
    with pytest.raises(CgfError, match=way):
        getattr(igp, name)("h.sobj")


def test_any_other_name_points_to_the_manual():
    with pytest.raises(AttributeError, match=r"migration\.md"):
        igp.paint_complex_heuristic()
