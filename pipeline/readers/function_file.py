"""Functions in JSON: one object, a list of objects, or an object on each line.

An object is either written by a user, with some freedom in its keys, or a document that `to_json` saved.
A data frame, in any of the layouts that pandas and Polars write, is read as a table.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from typing import Any

from toolz import concat, unique

from pipeline.core.codec import kind_of
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import to_list, to_numbers
from pipeline.exact.nodes import Node, load_json
from pipeline.functions.document import saved_function, saved_subject
from pipeline.functions.model import GROUP, Subject, model_of
from pipeline.functions.names import bare, list_role, roles_of
from pipeline.functions.periodic import DiscreteFunction, Function, labelled
from pipeline.functions.requirements import require_parallel, right_hand_side
from pipeline.readers.fields import is_meant_as_number, is_missing
from pipeline.readers.lines import (
    Entry,
    Line,
    OpenFile,
    is_blank,
    is_prose,
    is_remark,
    is_title,
    open_file,
    row_entries,
    stated_f,
    statements_of_f,
)
from pipeline.readers.raw_function import DEFAULT_READING, RawFunction, Reading, build_function
from pipeline.readers.tables import table_entries

_LAYOUT = "json ()"
_OBJECT = re.compile(r"\{(?!\s*[-{\d]|\\|\s*'\w+': *(?:[\[(]|array))")  # not {{0, 0}, …}, nor Python's {'x': […]}


def json_entries(source: OpenFile) -> Iterator[Entry] | None:
    """An entry for each JSON object, or None if the file is not JSON."""
    content = [(number, text.strip()) for number, text in source.content]
    body = [text for _, text in content[next((i for i, line in enumerate(content) if not is_title(line[1])), 0) :]]
    if not body:
        return None
    first = content[-len(body)][0]
    start = next((i for i, text in enumerate(body) if _OBJECT.match(text)), None)
    if start is not None and body[0][0] != "[" and _is_an_object_a_line(body[start:]):
        if "[" in "".join(body) or not _frame(f"[{body[start]}]"):
            return row_entries(source, first, _LAYOUT, _parse_json)
        records = [text for number, text in source.all_lines() if number >= first and not is_blank(text)]
        if rows := _frame(f"[{','.join(records)}]"):
            return _frame_entries(rows, source, source.stated_above(first))
        raise InputError("the first lines are points, but a later one is no JSON object of numbers")
    if start == 0 or re.match(rf"\[\s*{_OBJECT.pattern}", "".join(body[:2])[:400]):
        return _single_value_entries(source, first)
    return None


def _is_an_object_a_line(lines: list[str]) -> bool:
    first, *rest = lines[:3]
    return bool(rest) and (first.endswith("}") or all(text[0] == "{" and text[-1] == "}" for text in rest))


def _single_value_entries(source: OpenFile, first: int) -> Iterator[Entry]:
    """The entries of a file that is one JSON value, apart from the titles and comments around it."""
    lines = source.all_lines()
    end = len(lines)
    while lines[end - 1][0] > first and _is_footer(lines[end - 1][1]):
        end -= 1
    stated = source.stated_above(first) + statements_of_f(lines[end:])
    # Blank lines stand in for the others, so that an error names the right line.
    text = "\n".join(
        "" if n < first or (is_blank(line) and '"' not in line.lstrip()[:1]) else line for n, line in lines[:end]
    )
    if '"kind"' not in text and (rows := _frame(text)):
        return _frame_entries(rows, source, stated)
    each = map(json.dumps, load_json(text, decimals_as_text=True)) if text.lstrip().startswith("[") else [text]
    return (Entry(_LAYOUT, one, partial(_parse_json, one), source.reading, stated=stated) for one in each)


def _frame(text: str) -> list[dict[str, Any]]:
    """The rows of a data frame, in JSON or as Python prints it. There are none if the text is something else."""
    if '"' not in text:
        text = re.sub(r"(?<=[{ ])(\d+):", r'"\1":', re.sub(r"\b(?:None|nan)\b", "null", text)).replace("'", '"')
    with suppress(ValueError, TypeError, LookupError, AttributeError):
        rows = load_json(text, decimals_as_text=True)
        if isinstance(rows, dict) and "data" in rows:
            rows = [dict(zip(rows["columns"], row, strict=True)) if "columns" in rows else row for row in rows["data"]]
        elif isinstance(rows, dict) and all(isinstance(part, dict) for part in rows.values()):
            by_column = ({name: part.get(i) for name, part in rows.items()} for i in unique(concat(rows.values())))
            rows = list(by_column if "x" in roles_of(list(rows)) else rows.values())
        is_flat = not any(isinstance(entry, list | dict) for row in rows for entry in row.values())
        xs = (dict(zip(roles_of(list(row)), row.values())).get("x") for row in rows[:3])
        if is_flat and any(is_meant_as_number(str(x)) for x in xs):
            return list(rows)
    return []


def _frame_entries(rows: list[dict[str, Any]], source: OpenFile, stated: tuple[Line, ...]) -> Iterator[Entry]:
    names = list(unique(concat(rows)))
    table = [names, *(["" if row.get(name) is None else str(row[name]) for name in names] for row in rows)]
    lines = enumerate("\t".join('"' + field.replace('"', '""') + '"' for field in row) for row in table)
    return (entry._replace(stated=stated) for entry in table_entries(open_file(lines, source.reading)))


def _is_footer(text: str) -> bool:
    return is_blank(text) or is_remark(text) or is_prose(text, after_gap=True) or stated_f(text) is not None


def _parse_json(text: str, reading: Reading) -> RawFunction | Subject:
    return _read_object(load_json(text, decimals_as_text=True), reading)


_STAGE_KINDS = ("complex", "additive_faces", "covering", "system", "verdict")
# The kind of an absent extension must be listed too, so that its document is refused and not read as a user's object.
_KINDS_WITH_A_FUNCTION = ("function", "dual_feasible_function", *_STAGE_KINDS)
# The keys that the manual names, with their roles. They take precedence over other names for the same role.
_OWN_KEYS = {key: list_role(key) for key in ("breakpoints", "bkpt", "points", "values", "limits", "f", "name")}
_ABOUT_JUMPS = ("right", "left", "limit", "limits", "lim", "lims", "jump", "discontinuity", "discontinuities")
_SIDES = {"0": "value", "1": "right", "-1": "left"}


def function_from_object(given: Any) -> Subject:
    """The function in a user's object or a saved document, whose JSON numbers were loaded as text."""
    read = _read_object(given, DEFAULT_READING)
    return build_function(read, DEFAULT_READING) if isinstance(read, RawFunction) else read


def _read_object(given: Any, reading: Reading) -> RawFunction | Subject:
    """The numbers in a user's object, or the finished function in a saved document."""
    if not isinstance(given, dict):
        raise InputError(f"expected a JSON object that describes a function, not {excerpt(given)}")
    function = _saved(given) if isinstance(given.get("version"), str) and "kind" in given else None
    if function is None:
        return _raw_function(*_by_role(given), reading)
    if reading.finite and not isinstance(function, DiscreteFunction):
        raise InputError('in JSON, a function on a finite group has "points" in place of "breakpoints"')
    if reading.model not in (GROUP, model_of(function)):
        raise InputError("this saved function is periodic; from_group_function makes a dual-feasible one of it")
    return function


def _saved(given: dict[str, Any]) -> Subject | None:
    """The function in a saved document. None if the object should be read as a user's, such as an edited document."""
    if given["kind"] not in _KINDS_WITH_A_FUNCTION:
        if any(list_role(key) == "x" for key in given) and given["kind"] != "sweep":
            return None
        raise InputError(
            f'this is a saved "{excerpt(given["kind"])[1:-1]}", which holds no function; open it with from_json'
        )
    node = Node({**given, "version": load_json(given["version"])})
    kind = kind_of(node).name
    if kind in _STAGE_KINDS:
        function = saved_subject(node["function"])
        if not isinstance(function, Function):  # only a periodic function has a right-hand side
            return function
        return labelled(function, right_hand_side(node.optional("f", Node.number)), function.name)
    if kind != GROUP.kind:
        return saved_subject(node)
    is_edited = given.keys() - {"kind", "version", *_OWN_KEYS} or {"values", "limits"} <= given.keys()
    return None if is_edited else saved_function(node)


def _by_role(given: dict[str, Any]) -> tuple[dict[str, Any], bool]:
    """The object's values by their role (x, value, limits, …), and whether the function is on a finite group."""
    keys = {key: key.strip().lower() for key, value in given.items() if value is not None and value != ""}
    if {"points"} < {plain for plain in keys.values() if _OWN_KEYS.get(plain) == "x"}:
        raise InputError('a function needs either "breakpoints" or, for a finite group, "points"')
    own = {_OWN_KEYS[plain] for plain in keys.values() if plain in _OWN_KEYS}
    has_values = any(list_role(key) in ("value", "limits") for key in keys)
    by_role: dict[str, Any] = {}
    for key, plain in keys.items():
        role, value = _OWN_KEYS.get(plain) or list_role(key), given[key]
        is_second_name = plain not in _OWN_KEYS and (
            role in own - {"f", "limits"} or (role == "value" and "limits" in own) or (role == "slope" and has_values)
        )
        if role is None:
            _require_harmless(key, value, is_discrete="points" in keys.values())
        elif role == "ignored" or is_second_name or (plain in ("r", "l") and not isinstance(value, list)):
            continue
        elif by_role.setdefault(role, value) != value:
            raise InputError(f"{excerpt(key)} is given twice, under two names")
    return by_role, "points" in keys.values()


def _require_harmless(key: str, value: Any, is_discrete: bool) -> None:
    """Refuse an unknown key that seems to change the function's meaning. Other unknown keys are ignored."""
    name = bare(key)
    if name in ("finite", "discrete") and value is True and not is_discrete:
        raise InputError(
            f'{excerpt(key)} is not read; a function on a finite group has "points" in place of "breakpoints"'
        )
    if value and isinstance(value, (list, dict)) and "slope" not in name:
        words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", key[:64]).lower())
        if any(get_close_matches(word, _ABOUT_JUMPS, cutoff=0.85) for word in words):
            raise InputError(
                f"the key {excerpt(key)} might hold limits; "
                'name it "limits", "right", "left" or, to have it ignored, "note"'
            )


def _raw_function(by_role: dict[str, Any], is_discrete: bool, reading: Reading) -> RawFunction:
    xs_name = "points" if is_discrete else "breakpoints"
    if "x" not in by_role:
        raise InputError('a function needs either "breakpoints" or, for a finite group, "points"')
    if is_discrete and ("limits" in by_role or "value" not in by_role):
        raise InputError('a function on "points" needs "values", and has no "limits"')
    if by_role.keys().isdisjoint({"value", "limits", "slope"}):
        raise InputError('a function on "breakpoints" needs "values" or "limits", or "slopes"')

    def limit(item: Any) -> Any:
        return None if is_missing(str(item)) else reading.number(item)

    xs = to_numbers(by_role["x"], f"the {xs_name}", reading.number)
    readers = {"value": (reading.number, "values"), "right": (limit, "right limits"), "left": (limit, "left limits")}
    every = readers | {"slope": (limit, "slopes")}
    lists = {
        role: to_numbers(by_role[role], f"the {what}", read) for role, (read, what) in every.items() if role in by_role
    }
    if "limits" in by_role:
        triples = [_triple(entry) for entry in to_list(by_role["limits"], '"limits"')]
        require_parallel(xs, "breakpoints", triples, "limits")
        for side, (role, (read, what)) in enumerate(readers.items()):
            numbers = to_numbers([triple[side] for triple in triples], f'the {what} in "limits"', read)
            if lists.setdefault(role, numbers) != numbers:
                raise InputError(f'the {what} and "limits" are both given, and disagree')
    with blaming("f"):
        f = None if by_role.get("f") in (None, False) else reading.number(by_role["f"])
    name = by_role["name"] if isinstance(by_role.get("name"), str) else None
    values, right, left, slopes = (lists.get(role, ()) for role in every)
    return RawFunction(xs, values, right, left, f, name, is_discrete, False, (), slopes, str(by_role.get("model")))


def _triple(entry: Any) -> list[Any]:
    """The value, the right limit and the left limit."""
    if isinstance(entry, dict):
        sides = {_SIDES.get(key) or list_role(key): item for key, item in entry.items()}
        if len(entry) != 3 or sides.keys() != set(_SIDES.values()):
            raise InputError("a dictionary of limits needs the keys 0 (value), 1 (right limit) and -1 (left limit)")
        return [sides[role] for role in _SIDES.values()]
    triple = to_list(entry, "each entry of the limits")
    if len(triple) != 3:
        raise InputError("each entry of the limits needs three numbers: value, right limit, left limit")
    return triple
