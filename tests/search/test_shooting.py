import json
import math
import random
from fractions import Fraction
from pathlib import Path

import pytest

import pipeline as cgf
from pipeline.search.shooting import LinearProgram

ROOT = Path(__file__).parents[2]


def cost(weights, h):
    return sum(weight * value for weight, value in zip(weights, h.values))


def hard_weights(q, draw):
    """Plain, negative, full of ties, and with differences that no float can see."""
    yield [draw.randint(0, 100) for _ in range(q)]
    yield [draw.randint(-5, 5) for _ in range(q)]
    yield [draw.randint(0, 1) for _ in range(q)]
    yield [1 + Fraction(draw.randint(-9, 9), 10**30) for _ in range(q)]
    yield [10 ** draw.choice([0, 400]) * draw.randint(1, 3) for _ in range(q)]
    yield [draw.randint(0, 2) + draw.randint(0, 1) * cgf.sqrt(2) for _ in range(q)]
    yield [0] * q


@pytest.mark.parametrize("solver", ["sound", "silent", "lying"])
@pytest.mark.parametrize(("q", "f"), [(2, "1/2"), (3, "1/3"), (4, "1/2"), (12, "1/4"), (17, "5/17")])
def test_the_optimum_is_the_best_vertex_whatever_the_solver_says(q, f, solver, monkeypatch):
    draw = random.Random(q)
    if solver != "sound":
        size = solver == "lying"
        monkeypatch.setattr(
            LinearProgram, "_proposed_basis", lambda self, _: draw.sample(range(len(self.rows)), size * self.dimension)
        )
    vertices = list(cgf.extreme_group_functions(q, f))
    for weights in hard_weights(q, draw):
        if q < 17 or all(isinstance(weight, int | Fraction) for weight in weights):
            best = cgf.best_group_function(q, f, weights)
            assert best in vertices and cost(weights, best) == min(cost(weights, h) for h in vertices)


def test_the_solver_usually_proposes_the_optimum(monkeypatch):
    """Or the exact method would be doing all the work, unnoticed."""
    corners, corner = [], LinearProgram._point_and_edges  # noqa: SLF001
    monkeypatch.setattr(LinearProgram, "_point_and_edges", lambda self, basis: corners.append(0) or corner(self, basis))
    assert cgf.analyze(cgf.shooting_experiment(40, "1/4", 10).facets[0].function).status == "extreme"
    assert len(corners) == 2 * 10


def test_every_way_to_give_weights():
    expected = cgf.best_group_function(7, "6/7", [0, 0, 0, 5, 1, 0])
    assert expected != cgf.best_group_function(7, "6/7", [0, 0, 0, 0, 5, 1])
    for weights in ([9, 0, 0, 0, 5, 1, 0], [9, 0, 0, 0, "5", 1.0, 0, 9], {"4/7": 2, "11/7": 3, Fraction(-2, 7): 1}):
        assert cgf.best_group_function(7, "6/7", weights) == expected


@pytest.mark.parametrize(
    ("weights", "message"),
    [([1, 2], "expected 6 weights"), ({"1/2": 1}, "multiple of 1/7"), ({1: 1}, "such as 1/7"), ("1234567", "a list")],
)
def test_bad_weights(weights, message):
    with pytest.raises(cgf.InputError, match=message):
        cgf.best_group_function(7, "6/7", weights)


def test_bad_experiments():
    for arguments, message in [((7, "6/7", 0), "positive"), ((7, "6/7", 1, -1), "seed"), ((10**4, "1/2"), "limit")]:
        with pytest.raises(cgf.InputError, match=message):
            cgf.shooting_experiment(*arguments)


def test_the_shares_are_solid_angles():
    """Against a plain simulation over the complete list."""
    vertices, draw = list(cgf.extreme_group_functions(7, "6/7")), random.Random(0)
    floats = [list(map(float, h.values)) for h in vertices]
    counts = [0] * len(vertices)
    for _ in range(8000):
        v = [abs(draw.gauss()) for _ in range(7)]
        costs = [sum(a * b for a, b in zip(v, row)) for row in floats]
        counts[costs.index(min(costs))] += 1
    for facet in cgf.shooting_experiment(7, "6/7", 1000, seed=3).facets:
        assert math.isclose(facet.share, counts[vertices.index(facet.function)] / 8000, abs_tol=0.04)


@pytest.fixture(scope="module")
def experiment():
    return cgf.shooting_experiment(10, "9/10", 60, seed=2)


def test_the_seed_fixes_the_experiment(experiment):
    assert experiment == cgf.shooting_experiment(10, "9/10", 60, 2)
    assert experiment.facets != cgf.shooting_experiment(10, "9/10", 60, 3).facets
    hits = [facet.hits for facet in experiment.facets]
    assert hits == sorted(hits, reverse=True) and sum(facet.share for facet in experiment.facets) == 1


def test_it_saves_and_tabulates(experiment):
    assert cgf.from_json(cgf.to_json(experiment)) == experiment
    assert [row["hits"] for row in cgf.table(experiment)] == [facet.hits for facet in experiment.facets]
    assert len(cgf.table(experiment, "values")) == 11 * len(experiment.facets)


def test_the_saved_sample_opens():
    saved = cgf.from_json((ROOT / "tests/samples/v2/shooting_experiment.json").read_text(encoding="utf-8"))
    assert saved.shots == 20 and {facet.function for facet in saved.facets} == {*cgf.extreme_group_functions(5, "4/5")}


def test_a_forged_experiment_is_caught(experiment):
    assert cgf.verify(experiment)
    first, second = (facet.function for facet in experiment.facets[:2])
    forged = experiment.transform(["facets", 1, "function"], lambda _: ((first + second) / 2).set(f="9/10"))
    assert cgf.verify(forged).reason.startswith("facet 2:") and not cgf.verify(forged)
    document = json.loads(cgf.to_json(experiment))
    document["fields"]["facets"][0]["fields"]["hits"] += 1
    with pytest.raises(cgf.InputError, match="add up"):
        cgf.from_json(json.dumps(document))


def test_it_draws_and_goes_into_a_report(experiment):
    (bars,) = map(json.loads, cgf.chart(experiment).to_dict(validate=True)["datasets"].values())
    assert [bar["share"] for bar in bars] == [float(facet.share) for facet in experiment.facets]
    share = f"{float(experiment.facets[0].share):.1%}"
    assert (
        f"1: {share}" in cgf.chart(experiment, "facets").to_json()
        and share in cgf.chart(experiment.facets[0]).to_json()
    )
    assert "Facets hit for q = 10" in cgf.report([experiment])


def test_weights_of_mixed_scale_need_few_exact_bases(monkeypatch):
    bases, corner, draw = [], LinearProgram._point_and_edges, random.Random(0)  # noqa: SLF001
    monkeypatch.setattr(
        LinearProgram, "_point_and_edges", lambda self, basis: bases.append(basis) or corner(self, basis)
    )
    weights = [draw.randint(0, 1) * 10**12 + draw.randint(0, 3) for _ in range(59)]
    assert cgf.extremality_test(cgf.best_group_function(60, "1/60", weights)) and len(bases) <= 6
