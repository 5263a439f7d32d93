"""A function as a JSON object that a user wrote."""

import re
from difflib import get_close_matches
from typing import Any

from pipeline.core.codec import kind_of
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import to_list, to_numbers
from pipeline.exact.nodes import Node, load_json
from pipeline.functions.document import saved_dual_feasible, saved_function, saved_subject
from pipeline.functions.model import Subject
from pipeline.functions.names import bare, list_role
from pipeline.functions.periodic import DiscreteFunction, labelled
from pipeline.functions.requirements import require_parallel, right_hand_side
from pipeline.readers.raw_function import PLAINLY, Given, Reading, built

_STAGE_KINDS = ("complex", "additive_faces", "covering", "system", "verdict")
_OWN_KEYS = {
    "breakpoints": "x",
    "bkpt": "x",
    "points": "x",
    "values": "value",
    "limits": "limits",
    "f": "f",
    "name": "name",
}
_ABOUT_JUMPS = ("right", "left", "limit", "limits", "lim", "lims", "jump", "discontinuity", "discontinuities")
_SIDES = {"0": "value", "1": "right", "-1": "left"}


def function_from_object(given: Any) -> Subject:
    """The function of a function file, or of a saved document. Its JSON numbers were loaded as text."""
    read = read_object(given, PLAINLY)
    return built(read, PLAINLY) if isinstance(read, Given) else read


def read_object(given: Any, reading: Reading) -> Given | Subject:
    """The numbers in a user's object; or the function of a saved document, which is ready."""
    if not isinstance(given, dict):
        raise InputError(f"expected a JSON object that describes a function, not {excerpt(given)}")
    function = _saved(given) if isinstance(given.get("version"), str) and "kind" in given else None
    if function is None:
        return _given(*_fields(given), reading)
    if reading.finite and not isinstance(function, DiscreteFunction):
        raise InputError('in JSON, a function on a finite group has "points" in place of "breakpoints"')
    if reading.dual_feasible and not isinstance(function, DualFeasibleFunction):
        raise InputError("this saved function is periodic; from_group_function makes a dual-feasible one of it")
    return function


def _saved(given: dict[str, Any]) -> Subject | None:
    if given["kind"] not in ("function", "dual_feasible_function", *_STAGE_KINDS):
        if any(list_role(key) == "x" for key in given) and given["kind"] != "sweep":
            return None
        raise InputError(
            f'this is a saved "{excerpt(given["kind"])[1:-1]}", which holds no function; open it with from_json'
        )
    node = Node({**given, "version": load_json(given["version"])})
    kind = kind_of(node).name
    if kind == "dual_feasible_function":
        return saved_dual_feasible(node)
    if kind != "function":
        function = saved_subject(node["function"])
        if isinstance(function, DualFeasibleFunction):
            return function
        return labelled(function, right_hand_side(node.optional("f", Node.number)), function.name)
    is_edited = given.keys() - {"kind", "version", *_OWN_KEYS} or {"values", "limits"} <= given.keys()
    return None if is_edited else saved_function(node)


def _fields(given: dict[str, Any]) -> tuple[dict[str, Any], bool]:
    """The value of each role, and whether the function is on a finite group."""
    keys = {key: key.strip().lower() for key, value in given.items() if value is not None and value != ""}
    if {"points"} < {plain for plain in keys.values() if _OWN_KEYS.get(plain) == "x"}:
        raise InputError('a function needs either "breakpoints" or, for a finite group, "points"')
    own = {_OWN_KEYS[plain] for plain in keys.values() if plain in _OWN_KEYS}
    fields: dict[str, Any] = {}
    for key, plain in keys.items():
        role, value = _OWN_KEYS.get(plain) or list_role(key), given[key]
        is_second_name = plain not in _OWN_KEYS and (
            role in own - {"f", "limits"} or (role == "value" and "limits" in own)
        )
        if role is None:
            _require_harmless(key, value, is_discrete="points" in keys.values())
        elif role == "ignored" or is_second_name or (plain in ("r", "l") and not isinstance(value, list)):
            continue
        elif fields.setdefault(role, value) != value:
            raise InputError(f"{excerpt(key)} is given twice, under two names")
    return fields, "points" in keys.values()


def _require_harmless(key: str, value: Any, is_discrete: bool) -> None:
    """An unknown key is ignored, unless it seems to say that the function is another."""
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


def _given(fields: dict[str, Any], is_discrete: bool, reading: Reading) -> Given:
    xs_name = "points" if is_discrete else "breakpoints"
    if "x" not in fields:
        raise InputError('a function needs either "breakpoints" or, for a finite group, "points"')
    if is_discrete and ("limits" in fields or "value" not in fields):
        raise InputError('a function on "points" needs "values", and has no "limits"')
    if "value" not in fields and "limits" not in fields:
        raise InputError('a function on "breakpoints" needs "values" or "limits"')

    def limit(item: Any) -> Any:
        return None if item in (None, "") else reading.number(item)

    xs = to_numbers(fields["x"], f"the {xs_name}", reading.number)
    readers = {"value": (reading.number, "values"), "right": (limit, "right limits"), "left": (limit, "left limits")}
    lists = {
        role: to_numbers(fields[role], f"the {what}", read) for role, (read, what) in readers.items() if role in fields
    }
    if "limits" in fields:
        triples = [_triple(entry) for entry in to_list(fields["limits"], '"limits"')]
        require_parallel(xs, "breakpoints", triples, "limits")
        for side, (role, (read, what)) in enumerate(readers.items()):
            numbers = to_numbers([triple[side] for triple in triples], f'the {what} in "limits"', read)
            if lists.setdefault(role, numbers) != numbers:
                raise InputError(f'the {what} and "limits" are both given, and disagree')
    with blaming("f"):
        f = None if fields.get("f") in (None, False) else reading.number(fields["f"])
    name = fields["name"] if isinstance(fields.get("name"), str) else None
    return Given(
        xs, lists["value"], lists.get("right", ()), lists.get("left", ()), f, name, is_discrete, may_omit_1=False
    )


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
