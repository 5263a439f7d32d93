"""Whatever the input, the only errors are ours."""

import json
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from tests.readers.test_readers import FORMS, THIRDS
from tests.support.mutation import places, replaced
from tests.support.specimens import stages_of, verdict_of

PIECES = [*'0123456789+-*/^()., \t\n\r;"[]{}:#e½√−²٣\0%|', "sqrt(", "**", "CRootOf(", "x", "1/2", "1e9", "value", "Jan"]
PIECES += ["\\frac", "\\sqrt", "$", "&", "\\\\", "=", "\nf = ", "\n\n"]
VALUES = [None, True, -1, 0, 1, 10**30, 0.5, "", "0", "1", "1/2", "-1", "2", "sqrt(2)/2", "x", [], {}, ["0", "1"], [[]]]


def is_read_or_refused(given):
    with suppress(cgf.InputError):
        number = cgf.to_number(given)
        assert cgf.to_number(number) == number


def test_numbers_of_likely_pieces():
    rng = random.Random(0)
    for _ in range(3000):
        is_read_or_refused("".join(rng.choices(PIECES, k=rng.randint(0, 12))))


@settings(max_examples=400)
@given(st.text(max_size=8) | st.floats())
def test_any_text_or_float(given):
    is_read_or_refused(given)


@pytest.mark.parametrize("form", FORMS)
def test_readers(form, tmp_path):
    rng, path, refused = random.Random(form), tmp_path / "file", 0
    for _ in range(60):
        data = bytearray(FORMS[form].encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 5])] = rng.choice([b"", rng.randbytes(1), rng.choice(PIECES).encode()])
        path.write_bytes(data)
        try:
            for function in cgf.read_functions(path, finite=rng.random() < 0.2):
                assert function == THIRDS or cgf.analyze(function).status
        except cgf.InputError:
            refused += 1
    assert 0 < refused < 60


@pytest.mark.parametrize("name", ["discontinuous", "uncovered", "not_subadditive", "discrete", "compact", "irrational"])
def test_documents(name):
    rng, refused = random.Random(name), 0
    documents = [json.loads(cgf.to_json(record)) for record in stages_of(verdict_of(name))]
    later = [cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve]
    every_place = list(map(places, documents))
    for _ in range(150):
        stage = rng.choice([0, 1, 2, 3, 3, 4, 4, 5, 5, 5])
        text = json.dumps(replaced(documents[stage], rng.choice(every_place[stage]), rng.choice(VALUES)))
        with suppress(cgf.InputError):
            cgf.verify(text)
        try:
            cgf.proof(cgf.pipe(cgf.from_json(text), *later[stage:]))
        except cgf.InputError:
            refused += 1
    assert 0 < refused < 150
