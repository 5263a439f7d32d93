"""Which rows of a table make one function. Each function has its own row for x = 0."""

from collections import defaultdict
from itertools import pairwise
from typing import TypeAlias
from unicodedata import normalize

from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.readers.cells import number_in
from pipeline.readers.forms.table.layout import Row
from pipeline.readers.points import POSITIONAL
from pipeline.readers.raw_function import Reading

# A row with its x, which is None if it is no number.
_Placed: TypeAlias = tuple[Number | None, Row]


def functions_in(rows: list[Row], reading: Reading) -> list[tuple[str | None, list[Row]]]:
    """The name and the rows of each function."""
    placed = [(number_in(row.cell("x"), reading), row) for row in rows]
    functions = [(name, run) for name, group in _by_label(placed) for run in _runs(group)]
    for _, run in functions if all(x is not None for x, _ in placed) else ():  # else a bad cell is the better cause
        _require_one_function(run)
    return [(name, [row for _, row in run]) for name, run in sorted(functions, key=lambda f: f[1][0][1].number)]


def _by_label(placed: list[_Placed]) -> list[tuple[str | None, list[_Placed]]]:
    """Split by the column of names; or by another, such as an id, if it gives each part a row for 0."""
    roles = placed[0][1].columns.roles
    names = _grouped(placed, [normalize("NFC", row.cell("name")) for _, row in placed])
    if "name" in roles and not _label_points(names, placed):
        return [(name or None, group) for name, group in names.items() if not _is_commented_out(name, names)]
    if sum(x == 0 for x, _ in placed) > 1:
        used = {roles.get(role) for role in POSITIONAL}
        for i in (i for i in range(placed[0][1].columns.width) if i not in used):
            groups = _grouped(placed, ["".join(row.cells[i : i + 1]) for _, row in placed]).values()
            if len(groups) > 1 and all(len(group) > 1 and _has_origin(group) for group in groups):
                return [(None, group) for group in groups]
    return [(None, [(x, row) for x, row in placed if not _is_commented_out(row.cell("name"), names)])]


def _grouped(placed: list[_Placed], labels: list[str]) -> dict[str, list[_Placed]]:
    """An empty label repeats the one above, as in a spreadsheet with merged cells."""
    groups, above = defaultdict(list), ""
    for label, item in zip(labels, placed):
        above = label or above
        groups[above].append(item)
    return groups


def _is_commented_out(name: str, names: dict[str, list[_Placed]]) -> bool:
    return name[:1] == "#" and name[1:] in names and not _has_origin(names[name])


def _label_points(names: dict[str, list[_Placed]], placed: list[_Placed]) -> bool:
    """Whether the names are those of points, such as "peak", and not of functions."""
    if len(names) == 1 or sum(map(_has_origin, names.values())) > 1:
        return False
    xs = [x for x, _ in placed if x is not None]
    labels = [row.cell("name") for _, row in placed if row.cell("name")]
    is_sorted = all(x < y for x, y in pairwise(xs)) or all(x > y for x, y in pairwise(xs))
    # Names on successive rows are those of functions, however well the points would make one.
    is_repeated = any(a == b for a, b in pairwise(row.cell("name") or id(row) for _, row in placed))
    return not is_repeated and (is_sorted or (len(set(xs)) == len(xs) and len(set(labels)) == len(labels)))


def _has_origin(placed: list[_Placed]) -> bool:
    return any(x == 0 for x, _ in placed)


def _runs(placed: list[_Placed]) -> list[list[_Placed]]:
    """Split where x starts from 0 again, or at a gap if the blocks on both sides have a row for 0."""
    blocks: list[list[_Placed]] = []
    for x, row in placed:
        if not blocks or row.after_gap or (x == 0 and blocks[-1][0][0] == 0 != blocks[-1][-1][0]):
            blocks.append([])
        blocks[-1].append((x, row))
    runs: list[list[_Placed]] = []
    has_origin = False
    for block, following in zip(blocks, [*blocks[1:], None]):
        is_closing_row = len(block) == 1 and (following is None or _has_origin(following))  # 1 written as 0
        if not runs or (has_origin and _has_origin(block) and len(runs[-1]) > 1 and not is_closing_row):
            runs.append([])
            has_origin = False
        runs[-1] += block
        has_origin = has_origin or _has_origin(block)
    return runs


def _require_one_function(run: list[_Placed]) -> None:
    for _, row in run[1:]:
        if row.heading:
            raise InputError(f"row {row.heading[0]}: {excerpt(row.heading[1])} stands among the points of a function")
    for end in (0, 1):
        places = [i for i, (x, _) in enumerate(run) if x == end]
        if places and places[-1] - places[0] >= len(places):
            before = {x for x, _ in run[: places[0] + 1]}
            is_repeat = all(x in before for x, _ in run[places[0] :]) or (end == 0 and places[1] == len(run) - 1)
            if not is_repeat:
                raise InputError(
                    f"rows {run[places[0]][1].number} and {run[places[-1]][1].number} both have x = {end}, with other "
                    "points between; start each function from x = 0, after a blank line or under its own name"
                )
