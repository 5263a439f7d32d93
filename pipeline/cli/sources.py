"""The argument SOURCE of a command, and `cgf list`, which shows the names that it may hold.

A source is a file, the name of a published family, or a call such as gmic(f=1/5). A call is parsed, never evaluated.
"""

import os
import re
from typing import Any

import click

from pipeline import limits
from pipeline.compendium.catalog import LISTINGS, is_listed, look_up
from pipeline.compendium.definition import Family, did_you_mean
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import GROUP, Model, Subject, models, require_subject
from pipeline.readers.raw_function import chosen_model, model_in_words, reading_of
lazy from pipeline.readers.files import only_function

_CALL = re.compile(r"\s*([A-Za-z_]\w*)\s*(?:\((.*)\))?\s*", re.DOTALL)
_CONSTANTS = {"true": True, "false": False, "none": None}
GIVEN_TWICE = "a parameter is given twice, or there are too many"


def names_a_file(source: str) -> bool:
    """Whether a source is a path. A file takes precedence over a family of the same name; a folder does not."""
    call = _CALL.fullmatch(source)
    if os.path.exists(source):
        return not (os.path.isdir(source) and call and _is_family(call[1]))
    return not call and not re.match(r"\s*\w+\s*\([^.]*$|\s*\w+\s*\(.*[=,]", source)


def function_from_source(source: str, finite: bool = False, **options: Any) -> Subject:
    """The function that a source stands for. The other arguments are the flags of `options.reading`."""
    reading = reading_of(finite, **options)
    if names_a_file(source):
        return only_function(source, reading)
    if reading.tolerance is not None:
        raise InputError("--tolerance is for files; give a named function exact arguments, such as 1/3")
    if reading.extension:
        raise InputError(f"--{reading.extension.replace('_', '-')} is for files, and {excerpt(source)} is none")
    if reading.finite:
        raise InputError("--finite is for files; restrict a named function with restrict_to_finite_group")
    family, args, named = parse_call(source, reading.dual_feasible)
    return require_subject(family(*args, **named))


def parse_call(text: str, dual_feasible: bool = False) -> tuple[Family[Any], list[Any], dict[str, Any]]:
    """The family in a call, with its positional and its named arguments. Numbers stay text; the family reads them."""
    call = _CALL.fullmatch(text)
    if not call:
        raise InputError(f'{excerpt(text)} is not a call such as "gmic(f=1/5)"; check its parentheses')
    family = _named_family(call[1], chosen_model(dual_feasible))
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
    """One argument of a call: a list of texts if it is in brackets, True, False, None, or else its text."""
    text = text.strip()
    if text[:1] + text[-1:] in ("[]", "()") and _closes_at_the_end(text):
        items = split_arguments(text[1:-1])
        if text[0] == "[" or len(items) != 1 or text[:-1].rstrip().endswith(","):
            return [item.strip("\"'") for item in items]
    return _CONSTANTS.get(text.lower(), text.strip("\"'"))


def _depths(text: str) -> list[int]:
    """The number of open brackets after each character."""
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


def _is_family(name: str) -> bool:
    return is_listed(name) or any(name in model.families() for model in models())


def _named_family(name: str, model: Model) -> Family[Any]:
    """The published family of this name. Under `GROUP`, the default, it may belong to any model."""
    if is_listed(name):  # asked first, so that no extension is imported for a function of the compendium
        if model is not GROUP:
            words = model_in_words(model)
            raise InputError(f'{name} is periodic, and no {words} function; see "cgf list --{words}"')
        return look_up(name)
    for other in models()[1:] if model is GROUP else [model]:
        families: dict[str, Family[Any]] = other.families()
        if name in families:
            return families[name]
        prefixes = tuple(known.partition("_")[0] + "_" for known in families)
        if other is model or name.startswith(prefixes):
            advice = did_you_mean(name, families)
            raise InputError(f"no file or {model_in_words(other)} function is called {excerpt(name)}{advice}")
    return look_up(name)  # fails, and suggests a similar name


@click.command("list")
@click.argument("name", required=False)
@click.option("--dual-feasible", is_flag=True, help="Show the families of dual-feasible functions.")
def list_command(name: str | None, dual_feasible: bool) -> None:
    """Show the compendium, or the definition of one of its functions."""
    model = chosen_model(dual_feasible)
    if name:
        family = _named_family(name, model)
        print(f"{family.usage}\n\n{family.__doc__}")
    elif model is not GROUP:
        print(f"{model_in_words(model).capitalize()} functions, with default parameters:")
        print(*(f"  {family.usage}" for family in model.families().values()), sep="\n")
    else:
        for heading, listing in LISTINGS.items():
            print(f"With default parameters, {heading}:")
            print(*(f"  {family.usage}" for family in listing), sep="\n")
        for words in map(model_in_words, models()[1:]):
            print(f'For {words} functions, see "cgf list --{words}".')
