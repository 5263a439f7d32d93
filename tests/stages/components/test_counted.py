"""Coverings with counted orbits: against listing every copy, against the grid, and with many digits."""

import itertools
import json
import math
import pickle
import random
from fractions import Fraction as F
from functools import cache

import pytest

import pipeline as cgf
from pipeline.orbits import Copies
from pipeline.stages.components.counted import orbit_covering, orbit_steps
from pipeline.stages.components.record import listed
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.system.record import nullity
from pipeline.stages.verdict.counted import orbit_epsilon
from tests.stages.components.long_orbits import (
    bhk_with_a_sliver,
    dense_thirds,
    mirrors,
    step_function,
    step_function_with_ramps,
)
from tests.support import brute_force
from tests.support.strategies import minimal_function

HUGE = 10**30


def sliver(n):
    return bhk_with_a_sliver(F(3, 10 * n), [F(1, n)])


@cache
def sliver_verdict(n):
    return cgf.analyze(sliver(n), budget=0)


def faces_of(h):
    return cgf.classify_additive_faces(cgf.build_complex(h))


def counted(faces):
    return orbit_covering(faces, orbit_steps(faces, None), 0)


@pytest.fixture
def nothing_listed(monkeypatch):
    monkeypatch.setattr("pipeline.stages.components.counted.MOST_LISTED", -math.inf)
    monkeypatch.setattr("pipeline.stages.verdict.stage.MOST_LISTED_SUBINTERVALS", -math.inf)
    monkeypatch.setattr("pipeline.stages.verdict.counted.MOST_LISTED_SUBINTERVALS", -math.inf)


@pytest.mark.parametrize("n", [10**5, 10**7, HUGE])
@pytest.mark.parametrize("family", [sliver, step_function, step_function_with_ramps])
def test_a_tiny_interval_and_a_tiny_translation(family, n):
    verdict = cgf.analyze(family(n), budget=0)
    text = cgf.to_json(verdict)
    assert verdict.status == "not_extreme" and len(text) < 50_000 and cgf.verify(verdict)
    assert json.loads(text)["version"] == 2 and cgf.from_json(text) == verdict


@pytest.mark.parametrize("digits", [9, 30, 100])
def test_translations_with_a_tiny_gcd_cover_all(digits):
    a, b = 1, 1
    while b < 10**digits:
        a, b = b, a + b
    h = bhk_with_a_sliver(F(1, 100 * b), [F(a, 200 * b), F(1, 200)])
    verdict = cgf.analyze(h, budget=0)
    assert verdict.status == "extreme" and verdict.covering.has_orbits and cgf.verify(verdict)
    assert [len(component) for component in verdict.covering.components] == [9, 9, 2]


SMALL = [
    *(lambda seed=seed: mirrors(seed, 12) for seed in (0, 1, 2, 3, 27, 42, 112, 122)),
    *(lambda seed=seed: dense_thirds(seed, 10) for seed in (0, 2, 5)),
    lambda: step_function(300),
    lambda: step_function_with_ramps(300),
    lambda: sliver(400),
    lambda: bhk_with_a_sliver(F(1, 4000), [F(3, 1000), F(5, 1000)]),
]


@pytest.mark.parametrize("make", SMALL)
def test_counting_gives_what_listing_gives(make, nothing_listed, monkeypatch):
    monkeypatch.setattr("pipeline.stages.components.stage._STEPS_BEFORE_COUNTING", math.inf)
    faces = faces_of(make())
    by_steps, by_orbits = cgf.merge_components(faces), counted(faces)
    assert listed(by_orbits).components == by_steps.components
    assert listed(by_orbits).uncovered_components == by_steps.uncovered_components
    assert tuple(by_orbits.uncovered) == by_steps.uncovered
    for component in by_orbits.components + by_orbits.uncovered_components:
        assert component.intervals.measure == sum(b - a for a, b in component)
    system = cgf.build_symbolic_system(by_orbits)
    assert nullity(system) == nullity(cgf.build_symbolic_system(by_steps))
    assert cgf.verify(cgf.solve(system))


def test_counting_agrees_with_the_grid(nothing_listed):
    seen = set()
    for seed in range(40):
        h = minimal_function(seed, largest=7)
        verdict = cgf.solve(cgf.build_symbolic_system(counted(faces_of(h))))
        assert verdict.status == brute_force.status(h, h.f) and cgf.verify(verdict)
        if verdict.perturbation:
            step = verdict.epsilon * verdict.perturbation
            assert h + step != h and brute_force.is_minimal(h + step, h.f) and brute_force.is_minimal(h - step, h.f)
        seen.add((verdict.status, bool(verdict.covering.uncovered), h.is_two_sided_discontinuous()))
    assert len(seen) >= 4


def a_solution(system, seed):
    rng = random.Random(seed)
    weights = [(rng.randint(1, 9), solution) for solution in system.kernel()]
    return system.g.compact(sum(w * solution[k] for w, solution in weights) for k in range(len(system.unknowns)))


@pytest.mark.parametrize("seed", [0, 16, 42, 112])
def test_interleaved_slopes_and_jumps_perturb(seed):
    h = mirrors(seed, HUGE)
    verdict = cgf.analyze(h)
    tilde = a_solution(verdict.system, seed)
    epsilon = orbit_epsilon(verdict.complex, tilde)
    assert cgf.verify(verdict) and cgf.verify(verdict.set(perturbation=tilde, epsilon=epsilon))
    for move in verdict.covering.steps[-1].moves:  # π̃ is additive along each edge, which is evaluated here
        x = move.domain[0] + (move.domain[1] - move.domain[0]) * F(5, 7)
        y = move.offset if move.kind == "translation" else move(x)
        assert h(x) + h(y) != h(x + y) or tilde(x) + tilde(y) == tilde(x + y)


def test_two_components_interleave():
    covering = cgf.analyze(mirrors(42, HUGE)).covering
    first, second = (each.intervals for each in covering.components)
    assert min(first.size, second.size) > 10**26
    order = sorted((interval, k) for k, copies in enumerate((first, second)) for interval in copies[1000:1020])
    assert first[0] < second[1000] < first[-1] and len(list(itertools.groupby(k for _, k in order))) > 1


def test_copies_are_a_sequence():
    n = 10**5
    covering = sliver_verdict(n).covering
    gaps, start = covering.uncovered, F(4, 15) - F(1, 10 * n)  # the horizontal piece begins there
    expected = [(start + F(10 * k + 3, 10 * n), start + F(10 * k + 7, 10 * n)) for k in range(n // 20)]
    assert isinstance(gaps, Copies) and len(gaps) == gaps.size == n // 10 and gaps.measure == F(1, 25)
    assert list(itertools.islice(gaps, 50)) == expected[:50] and gaps[7:4000:500] == tuple(expected[7:4000:500])
    assert gaps[-1] == next(reversed(gaps)) == (F(4, 5) - expected[0][1], F(4, 5) - expected[0][0])
    assert expected[77] in gaps and (expected[77][0], expected[78][1]) not in gaps and "text" not in gaps
    assert gaps.outline[0] == (expected[0][0], expected[-1][1])
    with pytest.raises(IndexError):
        gaps[n]


def test_what_cannot_be_listed_is_refused_at_once():
    verdict = sliver_verdict(HUGE)
    covering, g = verdict.covering, verdict.system.g
    assert all(a < b for component in covering.components for a, b in itertools.islice(component, 3))
    assert "intervals within" in repr(covering) + repr(covering.components) + repr(g.unknowns)
    for listing in (
        lambda: list(covering.uncovered),
        lambda: covering.uncovered[:],
        lambda: listed(covering),
        verdict.perturbation.explicit,
        g.expression,
    ):
        with pytest.raises(cgf.LimitError):
            listing()


def test_orbits_past_the_memory_limit_are_refused(monkeypatch):
    monkeypatch.setattr("pipeline.limits.ORBIT_BYTES", 100)
    with pytest.raises(cgf.LimitError, match="bytes for orbits"):
        cgf.analyze(bhk_with_a_sliver(F(1, HUGE), [F(3**60, 200 * 2**96), F(1, 200)]))


def test_records_with_copies_are_values():
    verdict = sliver_verdict(HUGE)
    again = pickle.loads(pickle.dumps(verdict))
    assert again == verdict == cgf.analyze(sliver(HUGE), budget=0) and hash(again) == hash(verdict)
    assert cgf.from_json(cgf.to_json(verdict.perturbation)) == verdict.perturbation


def test_g_measures_the_components():
    system = sliver_verdict(HUGE).system
    x = F(3, 10) + F(1, 7 * HUGE)
    assert sum(system.g(x)) == x and system.g(1)[3] == F(1, 25)
    assert [system.equation_at(e.x, e.y, e.cone) for e in system.equations] == list(system.equations)


def test_edited_orbits_prove_nothing():
    covering = sliver_verdict(HUGE).covering
    with pytest.raises(cgf.InputError, match="merge_components"):
        cgf.build_symbolic_system(covering.set(uncovered_components=()))
    with pytest.raises(cgf.InputError, match="orbits"):
        covering.set(steps=covering.steps[:-1])
    document = json.loads(cgf.to_json(covering))
    document["uncovered_components"][0]["copies"]["count"] = "7"
    with pytest.raises(cgf.InputError, match="does not match the steps"):
        cgf.from_json(json.dumps(document))


@pytest.mark.parametrize(("offset", "cause"), [("9/10", "within one piece"), ("sqrt(2)/10^40", "not on the grid")])
def test_a_saved_move_that_cannot_be(offset, cause):
    document = json.loads(cgf.to_json(sliver_verdict(HUGE).covering))
    document["steps"][-1]["moves"][0] = {"kind": "translation", "offset": offset, "domain": ["3/10", "31/100"]}
    with pytest.raises(cgf.InputError, match=cause):
        cgf.from_json(json.dumps(document))


def test_the_orbits_of_chosen_faces_are_counted_too():
    faces = faces_of(bhk_with_a_sliver(F(1, 10**9), [F(1, 200), F(1, 200) + F(1, 10**10)]))
    chosen = faces.filter(lambda face: face.dimension > 0)
    verdict = cgf.pipe(chosen, cgf.merge_components, cgf.build_symbolic_system, cgf.solve)
    assert verdict.status == "extreme" and verdict.covering.has_orbits


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"grid": 0}, "positive"),
        ({"grid": 10, "zigzags": ["1/3"]}, "not on the grid"),
        ({"grid": 10, "zigzags": [1]}, "outside"),
        ({"grid": 10, "jumps": [("1/2", 1, 1)]}, "add up to 0"),
        ({"grid": 10, "slopes": [((0, "1/2"), 1), (("2/5", 1), -1)]}, "onto a different one"),
    ],
)
def test_a_perturbation_that_makes_no_sense(fields, cause):
    with pytest.raises(cgf.InputError, match=cause):
        OrbitPerturbation(**fields)


def test_the_later_stages_report_progress():
    heard = []
    h = cgf.multiplicative_homomorphism(sliver(10**6), 2)
    cgf.analyze(h, progress=lambda what, done, total: heard.append((what, 0 <= done <= total)))
    assert {"polygons", "edges", "orbits", "kinds of perturbation"} <= {what for what, _ in heard}
    assert all(is_sound for _, is_sound in heard)
