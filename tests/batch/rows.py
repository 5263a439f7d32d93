"""Inputs and outputs of batches, for the tests in this folder."""

import json
from pathlib import Path

ROWS = ['"[0, 1/2]","[0, 1]"', '"[0, 1/3, 2/3]","[0, 1/3, 1]"', '"[0, 2/7, 4/7, 6/7]","[0, 4/5, 1/5, 1]"']
STATUSES = ["extreme", "not_minimal", "not_extreme"]


def text_of(rows):
    return "".join(ROWS[k % 3] + "\n" for k in rows)


def write_rows(path, total):
    Path(path).write_text(text_of(range(total)))


def statuses_in(path):
    lines = [json.loads(line) for line in Path(path).read_text().splitlines()]
    assert [line["row"] for line in lines] == list(range(1, len(lines) + 1))
    return [line["status"] for line in lines]


def assert_complete(path, total):
    assert statuses_in(path) == [STATUSES[k % 3] for k in range(total)]
