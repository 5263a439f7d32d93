"""The rules for orbits that are too long to list: compared with listing, and a false claim for each requirement."""

import copy
import json
import random
from fractions import Fraction as F
from functools import cache
from itertools import accumulate

import pytest

import pipeline as cgf
from pipeline.checker.orbits import Orbits, Sums
from pipeline.stages.verdict.counted import orbit_epsilon
from tests.stages.components.long_orbits import bhk_with_a_sliver, dense_thirds, step_function, step_function_with_ramps
from tests.stages.components.pairings import listed_roots, random_pairings
from tests.stages.components.test_counted import a_solution, counted, faces_of, sliver
from tests.support.specimens import verdict_of


def test_orbits_and_sums_are_those_of_the_listed_orbits():
    for seed in range(600):
        rng = random.Random(seed)
        size = rng.randint(2, 80)
        pairings = random_pairings(rng, size, rng.randint(0, 6))
        orbits, roots = Orbits(pairings), listed_roots(pairings, size)
        assert list(map(orbits.root, range(size))) == roots
        assert [root for each in orbits.roots(size) for root in each] == sorted(set(roots))
        weights = {root: rng.randint(-5, 5) for root in set(roots) if rng.random() < 0.5}
        sums = list(accumulate((weights.get(root, 0) for root in roots), initial=0))
        assert list(map(Sums(orbits, weights, 0).below, range(size + 1))) == sums


def saved(record):
    return json.loads(cgf.to_json(record))


def perturbed_by_a_solution(system):
    tilde = a_solution(system, 0)
    return saved(cgf.solve(system)) | {
        "perturbation": saved(tilde),
        "epsilon": str(orbit_epsilon(system.complex, tilde)),
    }


@cache
def certificate(name):
    return {
        "extreme": lambda: saved(cgf.analyze(bhk_with_a_sliver(F(1, 10**9), [F(1, 200), F(1, 200) + F(1, 10**10)]))),
        "jumps": lambda: saved(cgf.solve(cgf.build_symbolic_system(counted(faces_of(dense_thirds(10, 10)))))),
        "zigzag": lambda: saved(cgf.analyze(sliver(10**6))),
        "solution": lambda: perturbed_by_a_solution(cgf.analyze(step_function(10**6)).system),
        "gmic": lambda: (
            saved(cgf.analyze(cgf.gmic("4/5")))
            | {
                "status": "not_extreme",
                "epsilon": "1/10000",
                "perturbation": {"kind": "orbit_perturbation", "grid": "5"},
            }
        ),
        "irrational": lambda: saved(verdict_of("irrational")),
    }[name]()


def assert_rejected(document, complaint):
    result = cgf.verify(json.dumps(document))
    assert result.outcome == "rejected" and complaint in result.reason, result


def both(k, **entry):
    """Say the same of the k-th component and of its slope."""

    def forge(document):
        for part in (document["components"][k], document["unknowns"][k]):
            intervals = part.pop("intervals")
            part.update({key: value(intervals) for key, value in entry.items()})

    return forge


def copies(measure):
    return lambda intervals: {"first": intervals[0], "count": "2", "measure": measure}


def tilde(**changes):
    return lambda document: document["perturbation"].update(changes)


def more(key, *entries):
    return lambda document: document["perturbation"][key].extend(entries)


def jump(point, side, amount):
    return {"point": point, "side": side, "amount": amount}


def move(offset, *domain):
    return {"kind": "translation", "offset": offset, "domain": domain}


FORGERIES = [
    ("irrational", lambda d: d["steps"].append({"kind": "orbits"}), "not rational"),
    ("extreme", lambda d: d["steps"][-1].update(moves=d["steps"][-1]["moves"][:1]), "is not covered"),
    ("extreme", lambda d: d["steps"][-1]["moves"][0].update(offset="1/2"), "does not follow from its edge"),
    ("extreme", lambda d: (d["unknowns"].pop(), d["components"].pop()), "has no unknown"),
    ("extreme", both(2, intervals=lambda i: [*i, ["0", "1/10"]]), "not in its component"),
    ("extreme", both(2, intervals=lambda i: i[:1]), "the length that it claims"),
    ("extreme", both(2, copies=copies("1/5")), "the length that it claims"),
    ("extreme", both(2, copies=copies("1/10"), intervals=lambda i: i), "both"),
    ("extreme", both(2, intervals=lambda i: []), "no interval"),
    ("extreme", lambda d: d["equations"].pop(), "rank"),
    ("extreme", lambda d: d["unknowns"].append({"name": "d", "point": "1/97", "side": 1}), "not on the grid"),
    ("extreme", lambda d: d["unknowns"].append({"name": "d", "point": "1", "side": 1}), "outside"),
    ("jumps", lambda d: d["unknowns"].pop(), "assumes continuity"),
    ("zigzag", lambda d: d.update(status="extreme"), "is not covered"),
    ("zigzag", tilde(grid="7/2"), "whole number"),
    ("zigzag", tilde(grid="0"), "not positive"),
    ("zigzag", tilde(grid="5", moves=[], slopes=[], zigzags=["0"]), "not on the grid"),
    ("zigzag", more("moves", move("-1/5", "0", "1/10")), "below 0"),
    ("zigzag", more("moves", move("1/5", "4/5", "1")), "beyond 1"),
    ("zigzag", more("slopes", {"interval": ["0", "1/10"], "slope": "1"}), "two slopes"),
    ("zigzag", more("jumps", jump("1/10", 1, "1")), "two jumps"),
    ("zigzag", tilde(zigzags=["0"]), "a zigzag meets"),
    ("zigzag", tilde(zigzags=[]), "the perturbation is 0"),
    ("zigzag", lambda d: d.update(epsilon=str(2 * 10**9 * F(d["epsilon"]))), "epsilon is too large"),
    ("gmic", tilde(moves=[move("4/5", "0", "4/5") | {"kind": "reflection"}], zigzags=["0"]), "no single slope"),
    ("zigzag", lambda d: d["perturbation"]["moves"].pop(), "does not recur"),
    ("gmic", tilde(jumps=[jump("1/5", 1, "1"), jump("1", -1, "-1")]), "not 0 at f"),
    ("gmic", tilde(jumps=[jump("1", -1, "1")]), "not periodic"),
    (
        "solution",
        lambda d: d["perturbation"].update(moves=[], slopes=[], jumps=[jump("1/10", 1, "1"), jump("1/2", 1, "-1")]),
        "not additive at",
    ),
]


@pytest.mark.parametrize("name", ["extreme", "jumps", "zigzag", "solution"])
def test_the_true_certificates(name):
    assert certificate(name)["steps"][-1]["kind"] == "orbits" and cgf.verify(json.dumps(certificate(name)))


@pytest.mark.parametrize(("name", "forge", "complaint"), FORGERIES)
def test_a_forgery(name, forge, complaint):
    document = copy.deepcopy(certificate(name))
    forge(document)
    assert_rejected(document, complaint)


def test_an_edge_that_is_additive_in_the_limit_allows_no_jump(monkeypatch):
    covering = cgf.analyze(step_function_with_ramps(10**6)).covering
    assert cgf.verify(json.dumps(perturbed_by_a_solution(cgf.build_symbolic_system(covering))))
    monkeypatch.setattr("pipeline.stages.system.counted._jumps_on_limit_edges", lambda *_: ())
    assert_rejected(perturbed_by_a_solution(cgf.build_symbolic_system(covering)), "beside an additive edge")
