import json
from pathlib import Path

import pytest

import pipeline


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("11 10/11", lambda: pipeline.extreme_group_functions(11, "10/11")),
        ("12 0.5 --up-to-automorphism", lambda: pipeline.extreme_group_functions(12, "1/2", up_to_automorphism=True)),
        ("12 1/3 --slopes 3", lambda: pipeline.search_extreme_functions(12, "1/3", 3)),
        ("4 1/2 --jumps", lambda: pipeline.search_extreme_functions(4, "1/2", jumps=True)),
    ],
)
def test_batch_reads_what_enumerate_writes(cgf, arguments, expected):
    functions = list(expected())
    status, _, err = cgf("enumerate", *arguments.split(), "-o", "found.jsonl")
    assert status == 0 and err.startswith(f"{len(functions)} extreme functions")
    assert list(pipeline.read_functions("found.jsonl")) == functions
    assert cgf("enumerate", *arguments.split()).out == Path("found.jsonl").read_text()
    verdicts = cgf("batch", "found.jsonl", "-j", 1).out.splitlines()
    assert [json.loads(line)["status"] for line in verdicts] == ["extreme"] * len(functions)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("60 1/2 -o kept.jsonl", "find_extreme_function"),
        ("20 1/2 --jumps -o kept.jsonl", "with jumps"),
        ("7 3 -o kept.jsonl", "3/7"),
        ("7 1/7 --slopes 2 --up-to-automorphism -o kept.jsonl", "finite group"),
        ("29 1/29 -o missing/found.jsonl", "missing"),
    ],
)
def test_a_refusal_is_prompt_and_loses_nothing(cgf, arguments, message):
    Path("kept.jsonl").write_text("mine")
    status, _, err = cgf("enumerate", *arguments.split())
    assert status == 2 and message in err and Path("kept.jsonl").read_text() == "mine"
