"""Whatever is done to a record, the next stage gives a true result or names the claim that does not hold."""

import copy
import json
import pickle
import random
from collections import Counter
from fractions import Fraction as F

import pytest
from pyrsistent import PClass

import pipeline as cgf
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.trust import Standing, audited, standing
from tests.support.specimens import stages_of, verdict_of

STAGES = [cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve]
NAMES = ["continuous", "discontinuous", "two_sided", "not_subadditive", "kernel", "uncovered", "discrete_not_extreme"]


def finish(record):
    """The verdict that the remaining stages give; a verdict is saved and loaded."""
    kinds = [cgf.Complex, cgf.AdditiveFaces, cgf.Covering, cgf.SymbolicSystem, cgf.Verdict]
    done = next((k for k, kind in enumerate(kinds, 1) if isinstance(record, kind)), 0)
    return cgf.from_json(cgf.to_json(record)) if done == 5 else cgf.pipe(record, *STAGES[done:])


def outcome(make):
    try:
        verdict = finish(make())
    except cgf.InputError:
        return "refused"
    assert verdict.status in (cgf.analyze(verdict.function, verdict.f).status, "undecided")
    assert verdict.status == "undecided" or cgf.verify(verdict)
    return verdict.status


def widened():
    covering = verdict_of("uncovered").covering
    return covering.transform(["components", 2, "intervals"], [("1/3", "3/4")], ["uncovered_components"], ())


def test_a_widened_component_is_named():
    with pytest.raises(cgf.InputError, match=r"component 3 claims that \(1/3, 3/4\) is covered"):
        cgf.build_symbolic_system(widened())


@pytest.mark.parametrize("carry", [lambda r: cgf.from_json(cgf.to_json(r)), lambda r: pickle.loads(pickle.dumps(r))])
def test_an_edit_is_not_forgotten_on_the_way(carry):
    assert outcome(lambda: carry(widened())) == "refused"


def test_an_edit_deep_inside_is_found():
    system = verdict_of("uncovered").system
    assert outcome(lambda: system.set(covering=widened())) == "refused"


def test_a_false_status_neither_loads_nor_gives_a_table():
    forged = verdict_of("kernel").set(status="extreme", perturbation=None, epsilon=None)
    assert "not yet checked" in repr(forged) and not cgf.verify(forged)
    for use in (finish, cgf.table, cgf.essential_faces, cgf.perturbation_space):
        with pytest.raises(cgf.InputError, match='status "extreme" does not match the evidence'):
            use(forged)


def test_what_the_stages_made_is_not_audited(monkeypatch):
    monkeypatch.setattr("pipeline.core.trust.audit", None)
    complex = pickle.loads(pickle.dumps(cgf.build_complex(cgf.gmic())))
    assert cgf.pipe(complex, *STAGES[1:]).status == "extreme"


def paths(value, path=()):
    """Every place within a record, with what is there."""
    if path:
        yield path, value
    parts = fields_of(value).items() if isinstance(value, PClass) else enumerate(value) if type(value) is tuple else ()
    for key, part in parts:
        yield from paths(part, (*path, key))


def changed(value, others, rng):
    """Mostly something plausible: what stands at a like place of some record, a nudge, a shorter list."""
    ways = [
        lambda: rng.choice(others),
        lambda: rng.choice(others),
        lambda: rng.choice([None, "banana", -1, (), F(1, 2)]),
    ]
    if type(value) is tuple and value:
        k = rng.randrange(len(value))
        ways += [lambda: value[:k] + value[k + 1 :], lambda: (*value, value[k]), lambda: value[::-1], lambda: ()]
    if isinstance(value, (F, int)):
        ways += [lambda: value + F(rng.choice([-1, 1]), rng.choice([1, 7, 12, 24])), lambda: -value]
    return rng.choice(ways)()


def place(path):
    return (
        tuple(key for key in path if isinstance(key, str))[-1],
        isinstance(path[-1], int),
        isinstance(path[-2:][0], int),
    )


@pytest.mark.parametrize("name", NAMES)
def test_random_edits(name):
    rng, tally, pool = random.Random(name), Counter(), {}
    for other in NAMES:
        for path, value in paths(verdict_of(other)):
            pool.setdefault(place(path), []).append(value)
    for record in stages_of(verdict_of(name)):
        by_field = {}
        for path, value in paths(record):
            by_field.setdefault(tuple(key for key in path if isinstance(key, str)), []).append((path, value))
        own = [group for key, group in by_field.items() if len(key) <= 2]
        for group in [*rng.choices(own, k=25), *rng.choices(list(by_field.values()), k=15)]:
            path, value = rng.choice(group)
            new = changed(value, pool.get(place(path), [value]), rng)
            tally[outcome(lambda: record.transform(path, lambda _: new))] += 1  # noqa: B023
    assert tally["refused"] > 50 and tally[verdict_of(name).status] > 10


def places(value, path=()):
    if path:
        yield path, value
    for key, part in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield from places(part, (*path, key))


@pytest.mark.parametrize("name", NAMES)
def test_random_edits_of_the_text(name):
    rng, tally = random.Random(name), Counter()
    for record in stages_of(verdict_of(name))[3:] * 25:
        document = json.loads(cgf.to_json(record))
        everything = list(places(document))
        (*way, last), value = rng.choice(everything)
        holder = document
        for key in way:
            holder = holder[key]
        if isinstance(holder, list) and rng.random() < 0.4:
            del holder[last]
        else:
            holder[last] = json.loads(json.dumps(rng.choice([v for _, v in everything if type(v) is type(value)])))
        tally[outcome(lambda: cgf.from_json(json.dumps(document)))] += 1  # noqa: B023
    assert tally["refused"] > 20


def test_components_that_only_have_one_slope_are_not_one_component():
    covering = cgf.analyze(cgf.not_extreme_1()).covering
    lumped = {c.slope: [i for d in covering.components if d.slope == c.slope for i in d] for c in covering.components}
    assert len(lumped) < len(covering.components)
    with pytest.raises(cgf.InputError, match="claims one slope"):
        finish(covering.set(components=[cgf.Component(intervals=sorted(i), slope=s) for s, i in lumped.items()]))


def test_a_stage_of_the_users_own_need_not_give_steps():
    faces = verdict_of("continuous").faces
    components = verdict_of("continuous").covering.components
    assert outcome(lambda: cgf.Covering(faces=faces, components=components, budget=0)) == "extreme"


def test_a_false_step_is_named():
    covering = verdict_of("continuous").covering
    with pytest.raises(cgf.InputError, match="step 1"):
        finish(covering.transform(["steps", 0, "face"], lambda _: cgf.Face([[0, 1], [0, 1], [0, 1]])))


def test_equations_can_be_added_and_dropped():
    system = verdict_of("continuous").system
    true = system.equation_at("1/10", "1/2")
    assert outcome(lambda: system.set(equations=[*system.equations, true])) == "extreme"
    assert outcome(lambda: system.set(equations=[system.equations[0]] * 2)) == "undecided"
    assert "system is not the one" in cgf.solve(system.set(equations=system.equations[1:])).reason
    with pytest.raises(cgf.InputError, match="not additive at"):
        system.equation_at("1/2", "1/2")


def test_a_false_equation_is_named():
    system = cgf.analyze(cgf.not_extreme_1()).system
    false = system.equations[0].set(coefficients=system.kernel()[0])
    with pytest.raises(cgf.InputError, match=f"coefficients of equation {len(system.equations) + 1}"):
        cgf.solve(system.set(equations=[*system.equations, false]))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: verdict_of("kernel").set(status="banana"), "Verdict.status.*one of 'extreme'"),
        (lambda: verdict_of("kernel").set(colour="red"), "no field 'colour'"),
        (lambda: cgf.Component(intervals=[(1, 2, 3)], slope=1), "2 entries"),
        (lambda: cgf.Component(intervals=[("1/2", "1/3")], slope=1), "0 ≤ a < b ≤ 1"),
        (lambda: cgf.Component(intervals=[(0, 1)]), "needs slope"),
        (lambda: cgf.Move(kind="rotation", offset=0, domain=(0, 1)), "Move.kind"),
        (lambda: cgf.Step(kind="move"), "parts of"),
        (lambda: cgf.ZigzagPerturbation(width=2, period=1), "width"),
        (lambda: cgf.gmic().set(slopes=(1, 2)), "follow from"),
        (lambda: cgf.gmic().transform(["breakpoints", 1], 2), "sorted"),
    ],
)
def test_junk_is_refused_at_once(make, cause):
    with pytest.raises(cgf.InputError, match=cause):
        make()


def test_a_loaded_extreme_verdict_has_its_proof():
    assert cgf.verify(finish(verdict_of("continuous").transform(["system", "covering", "steps"], ())))


def test_other_claims_are_audited_on_loading():
    space, dff = cgf.perturbation_space(cgf.analyze(cgf.not_extreme_1())), cgf.dual_feasible
    doubled = space.set(basis=[2 * perturbation for perturbation in space.basis])
    assert cgf.from_json(cgf.to_json(doubled)) == doubled
    for forged in (
        space.set(basis=[]),
        space.set(basis=[cgf.gmic()]),
        space.set(function=cgf.drlm_not_extreme_1()),
        dff.bin_packing_bound([35] * 5, 100).set(bins=4),
        dff.knapsack_cut(dff.phi_x(), [1, 2], 3).set(coefficients=[5, 5]),
    ):
        assert "not yet checked" in repr(forged)
        with pytest.raises(cgf.DocumentError):
            cgf.from_json(cgf.to_json(forged))


def results_of_all_kinds():
    verdict, dff = cgf.analyze(cgf.not_extreme_1()), cgf.dual_feasible
    yield from stages_of(verdict)[1:]
    yield from (cgf.analyze_facet(cgf.gmic()), cgf.perturbation_space(verdict))
    yield from (dff.bin_packing_bound([35] * 5, 100), dff.knapsack_cut(dff.phi_x(), [1, 2], 3))


def test_only_what_a_stage_marked_is_trusted():
    for record in results_of_all_kinds():
        assert standing(record) is standing(pickle.loads(pickle.dumps(record))) is Standing.MADE
        bare = assemble(type(record), **fields_of(record))
        for unmarked in (bare, pickle.loads(pickle.dumps(bare)), copy.copy(record), copy.deepcopy(record)):
            assert standing(unmarked) is Standing.EDITED
            assert audited(unmarked) == record and standing(audited(unmarked)) is not Standing.EDITED


def test_a_false_claim_that_skipped_the_constructor_is_audited():
    with pytest.raises(cgf.InputError, match="claims that"):
        cgf.build_symbolic_system(assemble(cgf.Covering, **fields_of(widened())))
