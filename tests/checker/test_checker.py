"""The checker rejects each false certificate."""

import json
import random
from fractions import Fraction as F

import pytest

import pipeline as cgf
from pipeline.checker.function import CONES
from tests.support import brute_force
from tests.support.mutation import found_at, places, replaced
from tests.support.specimens import SPECIMENS, verdict_of
from tests.support.strategies import minimal_function

DECIDED = sorted(SPECIMENS.keys() - {"undecided"})
EXTREME = ["continuous", "discontinuous", "irrational", "discrete"]
PERTURBED = ["kernel", "uncovered", "two_sided", "compact", "microperiodic", "discrete_not_extreme"]


def certificate(subject):
    return json.loads(cgf.to_json(verdict_of(subject) if isinstance(subject, str) else subject))


def assert_rejected(document, part=""):
    result = cgf.verify(json.dumps(document))
    assert result.outcome == "rejected" and part in result.reason, result


def test_the_checker_has_the_13_cones():
    assert sorted(CONES) == brute_force.CONES == sorted(cgf.CONES)


@pytest.mark.parametrize("name", DECIDED)
def test_a_flipped_status(name):
    document = certificate(name)
    assert cgf.verify(json.dumps(document))
    for status in {"extreme", "not_extreme", "not_minimal"} - {document["status"]}:
        assert_rejected(document | {"status": status})


@pytest.mark.parametrize("name", EXTREME + PERTURBED)
def test_an_altered_value(name):
    document, rng = certificate(name), random.Random(name)
    values = [p for p in places(document) if p[0] == "function" and p[1:2] in (("values",), ("limits",))]
    inner = [
        p for p in values if isinstance(found_at(document, p), str) and 0 < p[2] < len(found_at(document, p[:2])) - 1
    ]
    for path in rng.choices(inner, k=6):
        assert_rejected(replaced(document, path, f"{found_at(document, path)} + 1/10**40"), "minimality")


@pytest.mark.parametrize("name", EXTREME)
def test_a_missing_or_false_equation(name):
    document = certificate(name)
    equations, off_the_faces = document["equations"], {"x": "1/2 + 1/977", "y": "1/2 + 1/977"}
    for k, equation in enumerate(equations):
        assert_rejected(document | {"equations": equations[:k] + equations[k + 1 :]}, "rank")
        assert_rejected(replaced(document, ("equations", k), equations[k - 1]), "rank")
        assert_rejected(replaced(document, ("equations", k, "coefficients", 0), "77"), f"equation {k + 1}")
        assert_rejected(replaced(document, ("equations", k), equation | off_the_faces), f"equation {k + 1}")


def test_a_dropped_or_reordered_step():
    document = certificate("discontinuous")
    steps = document["steps"]
    for k, step in enumerate(steps):
        if step["kind"] == "move":
            others = steps[:k] + steps[k + 1 :]
            assert_rejected(document | {"steps": others}, "not covered")
            assert_rejected(document | {"steps": [step, *others]}, "step 1")
    assert_rejected(document | {"steps": steps[2:]}, "not covered")
    document = certificate("irrational")
    for kind in ("dense", "face", "compose"):
        assert_rejected(document | {"steps": [step for step in document["steps"] if step["kind"] != kind]})


def test_a_face_that_is_not_additive():
    document = certificate("continuous")
    face = [["0", "7/30"], ["0", "7/30"], ["11/30", "3/5"]]
    step = {"kind": "face", "face": face, "intervals": [["2/15", "7/30"], ["2/15", "7/30"], ["11/30", "7/15"]]}
    assert_rejected(replaced(document, ("steps", 0), step), "step 1: the face is not additive")


@pytest.mark.parametrize("name", PERTURBED)
def test_a_bad_epsilon(name):
    document = certificate(name)
    factor = {"compact": 10**6, "microperiodic": 10**3}.get(name, F(10**9 + 1, 10**9))
    for epsilon in (f"{factor} * ({document['epsilon']})", "0", "-1"):
        assert_rejected(document | {"epsilon": epsilon}, "the perturbation")


@pytest.mark.parametrize("name", PERTURBED)
def test_a_zero_perturbation(name):
    document = certificate(name)
    original = verdict_of(name).perturbation
    zero = {"compact": lambda: original.set(runs=()), "microperiodic": lambda: original.set(pieces=())}
    document["perturbation"] = certificate(zero.get(name, lambda: 0 * original)())
    assert_rejected(document, "the perturbation is 0")


def test_a_perturbation_that_the_moves_do_not_keep():
    document = certificate("compact")
    assert_rejected(replaced(document, ("perturbation", "runs"), document["perturbation"]["runs"][:1]), "cells")
    assert_rejected(replaced(document, ("perturbation", "runs", 0, 0), "1/100"), "cell")
    document = certificate("microperiodic")
    assert_rejected(replaced(document, ("perturbation", "pieces"), document["perturbation"]["pieces"][:1]), "ray")
    assert_rejected(replaced(document, ("perturbation", "generators"), ["sqrt(2)", "1/7"]), "the perturbation")


def test_the_strip_lemma_may_not_assume_continuity():
    document = certificate("microperiodic")
    assert len(document["equations"]) == len(document["unknowns"]) and not document["uncovered_components"]
    assert_rejected(document | {"status": "extreme"}, "assumes continuity")


def test_the_system_may_not_assume_continuity():
    document, h = certificate("two_sided"), verdict_of("two_sided").function
    jumps = [u for u in document["unknowns"] if "point" not in u or h.limits(u["point"])[u["side"]] != h(u["point"])]
    assert len(jumps) < len(document["unknowns"])
    assert_rejected(document | {"status": "extreme", "unknowns": jumps}, "continu")


def test_a_false_violation():
    document = certificate("not_subadditive")
    assert_rejected(replaced(document, ("violations", 0, "amount"), "1/977"), "fails by")
    assert_rejected(document | {"function": certificate("discontinuous")["function"]}, "the violation")


@pytest.mark.parametrize("seed", range(30))
def test_no_mutation_proves_a_false_status(seed):
    """The proof for one function is offered for another, and then changed at random."""
    rng, first = random.Random(seed), minimal_function(seed, largest=6)
    others = (minimal_function(other, largest=6) for other in range(100 * seed, 10**6))
    truth = brute_force.status(first, first.f)
    second = next(h for h in others if (h.f == first.f and brute_force.status(h, h.f) != truth) or rng.random() < 0.02)
    own = certificate(cgf.analyze(first))
    false = "extreme" if truth != "extreme" else "not_extreme"
    document = certificate(cgf.analyze(second)) | {"function": own["function"], "f": own["f"], "status": false}
    for start in (document, own | {"status": false}):
        assert_rejected(start)
        evidence = [path for path in places(start) if path[0] in ("steps", "unknowns", "equations", "perturbation")]
        for path in rng.choices(evidence, k=25):
            assert_rejected(
                replaced(start, path, found_at(start, rng.choice([p for p in evidence if len(p) == len(path)])))
            )


def test_only_a_verdict_is_a_certificate():
    with pytest.raises(cgf.DocumentError, match='kind "complex"'):
        cgf.verify(cgf.to_json(verdict_of("continuous").complex))


@pytest.mark.parametrize(
    ("kind", "domains", "result", "outcome"),
    [
        ("join", [(0, 6), (4, 10)], {}, "accepted"),
        ("join", [(0, 5), (5, 10)], {}, "accepted"),
        ("join", [(0, 4), (6, 10)], {}, "rejected"),
        ("join", [(0, 6), (4, 9)], {}, "rejected"),
        ("compose", [(0, 10), (0, 10)], {}, "rejected"),
        ("gcd", [(0, 10), (0, 10)], {"offset": "1/100"}, "rejected"),
    ],
)
def test_derived_moves(kind, domains, result, outcome):
    document = certificate("discontinuous")
    move = next(step["moves"][0] for step in document["steps"] if step["kind"] == "move")
    a, b = map(F, move["domain"])
    moves = [move | {"domain": [str(a + (b - a) * k / 10) for k in tenths]} for tenths in domains]
    derived = {key: move[key] for key in ("kind", "offset", "domain")} | result
    document["steps"].append({"kind": kind, "moves": moves, "result": derived})
    assert cgf.verify(json.dumps(document)).outcome == outcome


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ({"right": ["0", "1/2", "0"]}, "'right'"),
        ({"limits": [["0", "0", "1/2"], ["1", "1", "1"], ["0", "0", "0"]]}, "from outside"),
        ({"limits": [["0", "0", "0"], ["1", "1", "1"], ["0", "1/2", "0"]]}, "from outside"),
    ],
)
def test_limits_that_would_be_passed_over_are_refused(extra, cause):
    document = json.loads(cgf.to_json(cgf.analyze(cgf.gmic())))
    document["function"] |= extra
    verification = cgf.verify(json.dumps(document))
    assert not verification and cause in verification.reason
    with pytest.raises(cgf.DocumentError, match=cause):
        cgf.from_json(json.dumps(document))
