"""The sieves and the shortcut change no result of the exact pass over all vertices."""

import random
from fractions import Fraction as F
from functools import cache

import pytest

import pipeline as cgf
from pipeline import limits
from pipeline.stages.complex import vertices
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import FloatSieve, GridSieve, sieve_for
from pipeline.stages.verdict.epsilon import effective_epsilon, least_positive_slack
from tests.support.strategies import minimal_function


@pytest.fixture
def unsieved(monkeypatch):
    def call(function, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(vertices, "sieve_for", lambda scaled: None)
            patch.setattr(Scaled, "grid", None)
            patch.setattr(vertices, "_MOST_PIECES", 0)
            return function(*arguments)

    return call


@cache
def psi(n):
    return cgf.psi_n_in_bccz_counterexample_construction(e=cgf.generate_example_e_for_psi_n(n=n))


def dented(h, index, margin, jump):
    triples = h.limits_at_end_points()
    triples[index] = [triples[index][0] - margin * (side == 1 or not jump) for side in range(3)]
    return h.set(triples=triples)


@pytest.mark.parametrize("jump", [False, True])
@pytest.mark.parametrize("margin", [F(1, 10**9), F(1, 10**17), F(1, 10**120)])
@pytest.mark.parametrize("index", [1, 12, 40])
def test_the_float_sieve_loses_no_violation(index, margin, jump, unsieved):
    h = dented(psi(5), index, margin, jump)
    complex = cgf.build_complex(h)
    assert isinstance(sieve_for(Scaled(h)), FloatSieve)
    assert complex == unsieved(cgf.build_complex, h)
    assert "subadditivity" in [violation.condition for violation in complex.violations]


def test_the_float_sieve_against_plain_fractions():
    h = dented(psi(4), 12, F(1, 10**120), jump=True)
    complex = cgf.build_complex(h)
    every = list(complex.vertices())
    assert isinstance(sieve_for(Scaled(h)), FloatSieve)
    assert -complex.witness.amount == min(min(vertex.slacks) for vertex in every)
    assert set(complex.tight_vertices()) == {vertex for vertex in every if 0 in vertex.slacks}


@pytest.mark.parametrize("bits", [30, 43, 44, 45, 60])
def test_pieces_as_short_as_floats_can_tell(bits, unsieved):
    h = cgf.multiplicative_homomorphism(cgf.gmic(1 - F(32, 2**bits + 1)), 27)
    assert cgf.build_complex(h) == unsieved(cgf.build_complex, h)


@pytest.mark.parametrize("top", [3, 2**29 - 1, 2**29, 2**31, 2**61 - 1])
@pytest.mark.parametrize("jumps", [False, True])
def test_the_grid_sieve_at_the_edges_of_its_integers(top, jumps, unsieved):
    rng = random.Random(top)
    rows = [[rng.choice([0, 1, top - 1, top, -top]) for _ in range(3)] for _ in range(90)]
    rows = [row if jumps else row[:1] * 3 for row in rows + rows[:1]]
    h = cgf.piecewise_function_from_breakpoints_and_limits([F(i, 90) for i in range(91)], rows)
    assert isinstance(sieve_for(Scaled(h)), GridSieve)
    assert cgf.build_complex(h) == unsieved(cgf.build_complex, h)


def test_the_shortcut_for_few_pieces(unsieved):
    functions = [minimal_function(seed, ["continuous"], 13) for seed in range(15)]
    functions += [cgf.random_piecewise_function(9, 5, 1, seed % 2 == 0, seed=seed) for seed in range(60)]
    functions += [cgf.chen_4_slope(), cgf.gmic(F(1, 10**40))]
    complexes = list(map(cgf.build_complex, functions))
    assert complexes == [unsieved(cgf.build_complex, h) for h in functions]
    assert {complex.is_minimal for complex in complexes} == {False, True}


@pytest.mark.parametrize("weight", [F(1, 3), F(1, 10**25), "sqrt(2)/100"])
@pytest.mark.parametrize("f", [F(3, 5), F(3 * 10**6 + 1, 5 * 10**6)])
def test_epsilon_under_a_sinking_ceiling(f, weight, unsieved, monkeypatch):
    monkeypatch.setattr(vertices, "_BLOCK", 200)
    weight = cgf.to_number(weight)
    first, second = (cgf.multiplicative_homomorphism(h, 13) for h in (cgf.gmic(f), cgf.gj_2_slope(f, "1/3")))
    h, change = weight * first + (1 - weight) * second, first - second
    complex = cgf.build_complex(h, f / 13)
    assert sieve_for(Scaled(h)) is not None
    # Both ends are extreme, so neither can be passed.
    assert cgf.find_epsilon_interval(h, change) == (-weight, 1 - weight)
    assert effective_epsilon(complex, change) == weight
    assert least_positive_slack(complex) == unsieved(least_positive_slack, complex)


def test_too_many_tight_vertices_are_counted_and_never_stored(monkeypatch):
    h = cgf.gj_2_slope_repeat(m=30, n=30)
    complex = cgf.build_complex(h)
    count = len(vertices.scan(Scaled(h), mirrored=True).tight) // 16
    monkeypatch.setattr(vertices, "_BLOCK", 100)
    monkeypatch.setattr(vertices, "_ALWAYS_STORED", 0)
    monkeypatch.setattr(limits, "TIGHT_VERTICES", count)
    assert cgf.build_complex(h) == complex
    monkeypatch.setattr(limits, "TIGHT_VERTICES", count - 1)
    monkeypatch.setattr(vertices.face_indices, "pack", None)
    with pytest.raises(cgf.LimitError, match="tight vertices"):
        cgf.build_complex(h)
