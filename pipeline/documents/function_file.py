"""A function as a JSON object that a user wrote."""

from typing import Any

from pipeline.documents.functions import saved_function
from pipeline.documents.nodes import Node, load_json, require_known_version
from pipeline.errors import InputError, excerpt
from pipeline.exact import brief, to_list, to_number, to_numbers
from pipeline.records.constructors import (
    piecewise_function_from_breakpoints_and_limits,
    piecewise_function_from_breakpoints_and_values,
)
from pipeline.records.function import DiscreteFunction, Function, labelled, right_hand_side

_STAGE_KINDS = ("complex", "additive_faces", "covering", "system", "verdict")
_OTHER_KINDS = ("face", "zigzag", "microperiodic", "sweep")
_KEYS = {key: key for key in ("breakpoints", "points", "values", "limits", "f", "name")} | {"bkpt": "breakpoints"}


def function_from_object(given: Any) -> Function:
    """The function of a function file, or of a saved document. Its JSON numbers were loaded as text."""
    if not isinstance(given, dict):
        raise InputError(f"expected a JSON object that describes a function, not {excerpt(given)}")
    if given.get("kind") in ("function", *_STAGE_KINDS) and isinstance(given.get("version"), str):
        node = Node({**given, "version": load_json(given["version"])})
        require_known_version(node)
        if given["kind"] != "function":
            function = saved_function(node["function"])
            return labelled(function, right_hand_side(node.optional("f", Node.number)), function.name)
        return saved_function(node)
    if given.get("kind") in _OTHER_KINDS and "version" in given:
        raise InputError(f'this is a saved "{given["kind"]}", which holds no function; open it with from_json')
    fields: dict[str, Any] = {}
    for key, value in given.items():
        known = _KEYS.get(key.strip().lower())
        if known and value is not None and fields.setdefault(known, value) is not value:
            raise InputError(f'"{known}" is given twice')
    name = fields.get("name")
    return labelled(
        _function(fields), right_hand_side(fields.get("f") or None), name if isinstance(name, str) else None
    )


def _function(fields: dict[str, Any]) -> Function:
    if ("breakpoints" in fields) == ("points" in fields):
        raise InputError('a function needs either "breakpoints" or, for a finite group, "points"')
    if "points" in fields:
        if "limits" in fields or "values" not in fields:
            raise InputError('a function on "points" needs "values", and has no "limits"')
        return DiscreteFunction(fields["points"], fields["values"])
    if "limits" not in fields:
        if "values" not in fields:
            raise InputError('a function on "breakpoints" needs "values" or "limits"')
        return piecewise_function_from_breakpoints_and_values(fields["breakpoints"], fields["values"])
    limits = [
        {{"0": 0, "1": 1, "-1": -1}.get(side): v for side, v in entry.items()} if isinstance(entry, dict) else entry
        for entry in to_list(fields["limits"], '"limits"')
    ]
    function = piecewise_function_from_breakpoints_and_limits(fields["breakpoints"], limits, merge=False)
    if "values" in fields and to_numbers(fields["values"], "the values") != function.values_at_end_points():
        raise InputError('"values" and "limits" are both given, and disagree')
    # The constructor does not use the two limits from outside [0, 1], so a jump given only there would be lost.
    for side, word, x, entry in ((-1, "left", 0, limits[0]), (1, "right", 1, limits[-1])):
        value, limit = function(0), function.limits(0)[side]
        if entry[side] is not None and (outer := to_number(entry[side])) not in (value, limit):
            raise InputError(
                f"a periodic function has the same {word} limit at 0 and 1, "
                f"but it is {brief(outer)} at {x} and {brief(limit)} at {1 - x}"
            )
    return function.merged()
