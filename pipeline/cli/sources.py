"""What a command's SOURCE may be: a file, a name from the compendium, or a call such as gmic(f=1/5)."""

import os
import re
from typing import Any

from pipeline import limits
from pipeline.cli.families import is_known, named_family
from pipeline.compendium.definition import Family
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import Subject, require_subject
from pipeline.readers.files import only_function
from pipeline.readers.raw_function import reading_of

_CALL = re.compile(r"\s*([A-Za-z_]\w*)\s*(?:\((.*)\))?\s*", re.DOTALL)
_CONSTANTS = {"true": True, "false": False, "none": None}
GIVEN_TWICE = "a parameter is given twice, or there are too many"


def names_a_file(source: str) -> bool:
    """A file wins over a function of the same name, but a folder does not."""
    call = _CALL.fullmatch(source)
    if os.path.exists(source):
        return not (os.path.isdir(source) and call and is_known(call[1]))
    return not call and not re.match(r"\s*\w+\s*\([^.]*$|\s*\w+\s*\(.*[=,]", source)


def function_from_source(source: str, finite: bool = False, **options: Any) -> Subject:
    """`finite` and the `options` are those of `options.reading`."""
    reading = reading_of(finite, **options)
    if names_a_file(source):
        return only_function(source, reading)
    if reading.tolerance is not None:
        raise InputError("--tolerance is for files; give a named function exact arguments, such as 1/3")
    if reading.finite:
        raise InputError("--finite is for files; restrict a named function with restrict_to_finite_group")
    family, args, named = parse_call(source, reading.dual_feasible)
    return require_subject(family(*args, **named))


def parse_call(text: str, dual_feasible: bool = False) -> tuple[Family[Any], list[Any], dict[str, Any]]:
    """A family, with its positional and its named arguments. Numbers stay text, for the family to read."""
    call = _CALL.fullmatch(text)
    if not call:
        raise InputError(f'{excerpt(text)} is not a call such as "gmic(f=1/5)"; check its parentheses')
    family = named_family(call[1], dual_feasible)
    args: list[Any] = []
    options: dict[str, Any] = {}
    for item in split_arguments(call[2] or ""):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals and options:
            raise InputError(f"the argument {excerpt(item)} needs a name, since it follows a named one")
        if not equals:
            args.append(parse_argument(item))
        elif name in options:
            raise InputError(f"the argument {excerpt(name)} is given twice")
        else:
            options[name] = parse_argument(value)
    return family, args, options


def positional_by_name(family: Family[Any], args: list[Any], named: dict[str, Any]) -> dict[str, Any]:
    """The positional arguments of a call, under the names of their parameters."""
    positional = dict(zip(family.parameters, args))
    if len(positional) < len(args) or positional.keys() & named:
        raise InputError(GIVEN_TWICE)
    return positional


def parse_argument(text: str) -> Any:
    text = text.strip()
    if text[:1] + text[-1:] in ("[]", "()") and _closes_at_the_end(text):
        items = split_arguments(text[1:-1])
        if text[0] == "[" or len(items) != 1 or text[:-1].rstrip().endswith(","):
            return [item.strip("\"'") for item in items]
    return _CONSTANTS.get(text.lower(), text.strip("\"'"))


def _depths(text: str) -> list[int]:
    """After each character, how many brackets are open."""
    depths = [0]
    for character in text:
        depths.append(depths[-1] + (character in "([") - (character in ")]"))
        limits.require_at_most(depths[-1], limits.NESTING, "nesting")
    return depths[1:]


def _closes_at_the_end(text: str) -> bool:
    return 0 not in _depths(text)[:-1]


def split_arguments(text: str) -> list[str]:
    """Split at the commas that are in no bracket."""
    depths = _depths(text)
    if depths and (min(depths) < 0 or depths[-1]):
        raise InputError(f"the brackets in {excerpt(text)} do not match")
    commas = [i for i, (character, depth) in enumerate(zip(text, depths)) if character == "," and not depth]
    items = [text[a + 1 : b].strip() for a, b in zip([-1, *commas], [*commas, len(text)])]
    return items if items[-1] else items[:-1]
