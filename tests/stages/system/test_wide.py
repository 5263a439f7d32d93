"""Systems with many unknowns: eliminated in the values, held without their coefficients, and saved so."""

import json
import pickle
import subprocess
import sys
from fractions import Fraction as F
from functools import cache

import pytest
from flint import fmpq, fmpq_mat

import pipeline as cgf
from pipeline import limits
from pipeline.core.record import is_deferred
from pipeline.exact.lattice import Lattice
from pipeline.stages.system import corners, layout, record as system_records
from pipeline.stages.system.record import nullity
from tests.support.strategies import minimal_function


def rank(rows):
    return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in rows]).rank()


def force(monkeypatch, wide, arrays):
    for module in (layout, system_records):
        monkeypatch.setattr(module, "MOST_UNKNOWNS_FOR_DENSE_ROWS", 0 if wide else 1000)
    monkeypatch.setattr(corners, "_FEWEST_FOR_ARRAYS", 0 if arrays else 10**6)
    monkeypatch.setattr(corners, "_batch_size", lambda line: 7)


@cache
def covering_and_every_row(seed):
    system = cgf.analyze(minimal_function(seed, largest=8)).system
    complex, xs = system.complex, {x for unknown in system.unknowns for x, _ in unknown.intervals}
    vertices = [complex.vertex(x, y) for x in xs for y in xs | {(z - x) % 1 for z in xs}]
    tight = [(v.x, v.y, cone) for v in vertices for cone, slack in zip(cgf.CONES, v.slacks) if slack == 0]
    return system.covering, {system.equation_at(*at).coefficients for at in [(complex.f,), (1,), *tight]}


@pytest.mark.parametrize("arrays", [False, True])
@pytest.mark.parametrize("wide", [False, True])
def test_the_equations_are_a_basis_of_all(wide, arrays, monkeypatch):
    cases, nullities = list(map(covering_and_every_row, range(16))), set()
    force(monkeypatch, wide, arrays)
    for covering, every in cases:
        system = cgf.build_symbolic_system(covering)
        rows = [equation.coefficients for equation in system.equations]
        assert set(rows) <= every and len(rows) == rank(rows) == rank(every)
        basis = system.kernel()
        assert len(basis) == len(system.unknowns) - len(rows) and (not basis or rank(basis) == len(basis))
        assert not any(sum(a * b for a, b in zip(row, solution)) for row in every for solution in basis)
        nullities.add(min(len(basis), 2))
    assert nullities == {0, 1, 2}


@pytest.mark.parametrize("arrays", [False, True])
@pytest.mark.parametrize("f", ["sqrt(2)/2", F(10**40 + 1, 2 * 10**40), F(2**60, 2**61 - 1)])
def test_values_that_are_irrational_or_long(f, arrays, monkeypatch):
    force(monkeypatch, True, arrays)
    extreme = cgf.gj_2_slope(f, "1/3")
    for h, status in ((extreme, "extreme"), ((extreme + cgf.gmic(f)) / 2, "not_extreme")):
        verdict = cgf.analyze(h)
        assert verdict.status == status and cgf.verify(verdict)


def test_no_denominator_is_unlucky_by_design():
    first = Lattice(5).reduction([4, 1], largest=225).prime
    for p in (first, 2_062_984_351_877_440_889):
        assert cgf.analyze(cgf.gmic(F(p, p + 1))).status == cgf.analyze(cgf.gmic(F(1, p))).status == "extreme"


@cache
def large():
    return cgf.analyze(cgf.drlm_2_slope_limit("3/5", 51, 51))


def test_a_large_system_is_saved_without_its_coefficients():
    verdict, text = large(), cgf.to_json(large())
    assert verdict.status == "extreme" and len(verdict.system.unknowns) == 203
    assert json.loads(text)["version"] == 2 and "coefficients" not in text
    loaded = cgf.from_json(text)
    assert loaded == verdict and hash(loaded) == hash(verdict) and cgf.to_json(loaded) == text and cgf.verify(text)
    for equation in loaded.system.equations[::40]:
        assert equation.coefficients == loaded.system.equation_at(equation.x, equation.y, equation.cone).coefficients
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    assert len(pickle.dumps(verdict.system.equations)) < 203**2


def test_comparing_and_pickling_compute_no_coefficients():
    ours, again = (cgf.build_symbolic_system(large().covering).equations for _ in range(2))
    loaded = pickle.loads(pickle.dumps(ours))
    assert ours == again == loaded and hash(ours) == hash(loaded)
    assert all(is_deferred(equation, "coefficients") for equation in ours + again + loaded)
    assert type(ours[0].coefficients) is tuple and ours[0] == again[0] != ours[0].set(coefficients=[1])


def test_edited_coefficients_are_saved_as_they_are():
    edited = large().system.transform(["equations", 0, "coefficients", 0], F(7))
    assert cgf.from_json(cgf.to_json(edited)).equations[0].coefficients[0] == 7


def test_a_dropped_equation_leaves_one_solution():
    system = large().system
    fewer = system.set(equations=system.equations[1:] + system.equations[-1:])
    (solution,) = fewer.kernel()
    assert nullity(fewer) == 1 and cgf.solve(fewer).status == "undecided"
    assert not any(sum(a * b for a, b in zip(e.coefficients, solution) if a) for e in fewer.equations[::10])


@pytest.mark.parametrize(
    "damage",
    [
        lambda document: document["unknowns"][0]["intervals"].pop(),
        lambda document: document["unknowns"].reverse(),
        lambda document: document["unknowns"][1].update(point="1/7919"),
        lambda document: document["equations"][0].update(x="-3"),
        lambda document: document.update(version=1),
    ],
)
def test_a_damaged_compact_document(damage):
    document = json.loads(cgf.to_json(large().system))
    damage(document)
    with pytest.raises(cgf.DocumentError):
        cgf.from_json(json.dumps(document))


def test_what_is_too_large_is_refused(monkeypatch):
    system = large().system
    monkeypatch.setattr(limits, "MATRIX_ENTRIES", 10_000)
    assert cgf.solve(cgf.build_symbolic_system(system.covering)).status == "extreme"
    with pytest.raises(cgf.LimitError, match="dense matrix"):
        _ = system.matrix
    monkeypatch.setattr(limits, "MATRIX_ENTRIES", 100)
    with pytest.raises(cgf.LimitError, match="elimination"):
        cgf.build_symbolic_system(system.covering)


def test_progress_ends_complete():
    seen = []
    cgf.pipe(large().covering, cgf.build_symbolic_system(progress=lambda *report: seen.append(report)))
    assert seen[0][:2] == ("equations", 0) and seen[-1][1] == seen[-1][2]


def test_not_extreme_needs_no_sympy():
    script = "import sys, pipeline as p; print(p.analyze(p.drlm_not_extreme_1()).status, 'sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["not_extreme", "False"]
