"""Slices of families: some parameters are free and the others fixed.

A slice is built from a user's arguments by `make_slice`, or from a saved `Definition` by `slice_of`.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from pipeline.compendium.definition import Family, did_you_mean, kinds_of_parameters, require, unnamed_member
from pipeline.errors import InputError, LimitError, ParameterError, blaming, excerpt
from pipeline.exact import Number, show, to_list, to_number
from pipeline.functions.constructors import (
    piecewise_function_from_breakpoints_and_limits,
    piecewise_function_from_breakpoints_and_values,
)
from pipeline.functions.model import GROUP, model_named, model_of, models
from pipeline.functions.periodic import DiscreteFunction, labelled
from pipeline.functions.requirements import right_hand_side
from pipeline.regions.expressions import RELATION, parse, relation_texts, text_of
from pipeline.regions.proving import Prover
from pipeline.regions.records import CONSTANTS, Case, Definition, entries_of, require_range
from pipeline.regions.traced import Traced

_KEYS = ("breakpoints", "values", "limits", "f", "domain", "name", "model")


@cache
def built_in_families() -> dict[str, Family[Any]]:
    """The families of all models, by name."""
    return {family.name: family for model in models() for family in model.families().values()}


class Slice(NamedTuple):
    """A family with some of its parameters free.

    `arguments` has the text of each argument that was given, in terms of the free parameters. `free` maps each free
    parameter to the range or the value that was given for it.
    """

    family: Family[Any]
    arguments: dict[str, str]
    free: dict[str, Any]

    def build(self, values: Mapping[str, Any]) -> Any:
        """The member for these values of the free parameters."""
        return unnamed_member(self.family, self.evaluated(values))

    def evaluated(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of the family for these values of the free parameters."""
        return {name: _argument(text, values) for name, text in self.arguments.items()}

    def definition(self, prover: Prover) -> Definition:
        """The saved form of the slice. A user's family is saved as the cases that the prover has met."""
        members = [member for member in prover.cases.values() if member is not None]
        owners = (model.name for model in models() if self.family in model.families().values())
        is_built_in = built_in_families().get(self.family.name) is self.family
        return Definition(
            name=self.family.name,
            model=_model_name(members[0]) if members else next(owners, GROUP.name),
            parameters=tuple(self.free),
            arguments=self.arguments.items(),
            cases=None if is_built_in else [_case(dict(key), member) for key, member in prover.cases.items()],
        )


def _argument(text: str, values: Mapping[str, Any]) -> Any:
    if text in CONSTANTS:
        return CONSTANTS[text]
    try:
        entries = [parse(entry)(values) for entry in entries_of(text)]
    except ZeroDivisionError:
        raise InputError(f"the argument {excerpt(text)} divides by zero") from None
    return entries if text.startswith("[") else entries[0]


def make_slice(given: object, arguments: Mapping[str, Any], is_free: Callable[[Any], bool]) -> Slice:
    """The slice in which each real argument whose value satisfies `is_free` is a free parameter.

    Each entry of a list is a parameter of its own, such as delta_0.
    """
    family = as_family(given)
    family.require_parameters(arguments)
    kinds, texts, free = kinds_of_parameters(family), {}, {}

    def text(name: str, value: Any, may_vary: bool) -> str:
        if value is None or isinstance(value, bool):
            return str(value)
        if may_vary and is_free(value):
            free[name] = value
            return name
        if isinstance(value, (tuple, list)):
            raise InputError(f"{name} is not a real parameter, so it has no range; give it one value")
        with blaming(name):
            return show(to_number(value))

    for name, value in arguments.items():
        if kinds[name] == "list":
            entries = (text(f"{name}_{k}", entry, True) for k, entry in enumerate(to_list(value, name)))
            texts[name] = f"[{'; '.join(entries)}]"
        else:
            texts[name] = text(name, value, kinds[name] == "real")
            if kinds[name] == "integer" and value is not None and to_number(value) % 1:
                raise InputError(f"{name} must be an integer, not {excerpt(value)}")
    if not free:
        reals = ", ".join(name for name, kind in kinds.items() if kind in ("real", "list"))
        raise InputError(
            f"no parameter of {family.name} is free; " + (f"vary one of {reals}" if reals else "it has none")
        )
    return Slice(family, texts, free)


def ranges(free: Mapping[str, Any]) -> list[tuple[Fraction, Fraction]]:
    """The box whose sides are the pairs (low, high) that were given for the free parameters."""
    box: list[Any] = []
    for name, pair in free.items():
        if len(pair) != 2:
            raise InputError(f"the range of {name} is a pair (low, high), not {excerpt(pair)}")
        with blaming(f"the range of {name}"):
            box.append(tuple(map(to_number, pair)))
        require_range(name, *box[-1])
    return box


def _named_family(name: str) -> Family[Any]:
    if name not in built_in_families():
        raise InputError(f"the document speaks of a family {excerpt(name)}, which this release does not have")
    return built_in_families()[name]


def as_family(given: object) -> Family[Any]:
    """A `Family` from a family, a Python function, a dictionary of formulas, or a pair (breakpoints, values)."""
    if isinstance(given, Family):
        return given
    if isinstance(given, Mapping):
        return family_of_formulas(given)
    if isinstance(given, (tuple, list)) and len(given) == 2:
        heights = to_list(given[1], "the values")
        key = "limits" if heights and isinstance(heights[0], (tuple, list)) else "values"
        return family_of_formulas({"breakpoints": given[0], key: heights})
    if callable(given) and not hasattr(given, "end_points"):
        return Family(given, "", None)
    raise InputError(f"expected a family, or a pair (breakpoints, values) of formulas, not {excerpt(given)}")


def family_of_formulas(entries: Mapping[str, Any]) -> Family[Any]:
    """The family with the formulas "breakpoints", and "values" or "limits". docs/regions.md lists the other keys."""
    for key in entries:
        if key not in _KEYS:
            raise InputError(f"a family has no entry {excerpt(key)}{did_you_mean(str(key), _KEYS)}")
    if "breakpoints" not in entries or ("values" in entries) == ("limits" in entries):
        raise InputError('a family needs "breakpoints", and either "values" or "limits"')
    names: dict[str, None] = {}

    def read(formula: object, place: str, kind: str = "number") -> Any:
        with blaming(place):
            expression = parse(text_of(formula), kind)
        names.update(dict.fromkeys(expression.names))
        return expression

    def read_all(formulas: object, what: str, kind: str = "number") -> list[Any]:
        return [read(entry, f"{what}, entry {k}", kind) for k, entry in enumerate(to_list(formulas, what), 1)]

    xs = read_all(entries["breakpoints"], "the breakpoints")
    if "values" in entries:
        rows = [[y] for y in read_all(entries["values"], "the values")]
    else:
        rows = [
            read_all(row, f"the limits at breakpoint {k}")
            for k, row in enumerate(to_list(entries["limits"], "the limits"), 1)
        ]
        if any(len(row) != 3 for row in rows):
            raise InputError("each entry of the limits needs three formulas: value, right limit, left limit")
    if len(rows) != len(xs) or len(xs) < 2:
        raise InputError(
            f"a family needs as many values as breakpoints, and two at least, not {len(rows)} and {len(xs)}"
        )
    f = None if entries.get("f") is None else read(entries["f"], "f")
    given = entries.get("domain", [])
    given = given if isinstance(given, (list, tuple)) else [given]
    conditions = read_all(given, "the domain", "condition")
    domain = list(zip(map(text_of, given), conditions))
    model, name = entries.get("model", GROUP.name), entries.get("name", "family")
    known = [each.name for each in models()]
    if model not in known or not isinstance(name, str):
        choices = " or ".join(f'"{each}"' for each in known)
        raise InputError(f'the "model" of a family is {choices}, and its "name" is text')

    def formula(**values: Any) -> Any:
        for text, holds in domain:
            require(holds(values), text)
        table = [[y(values) for y in row] for row in rows]
        return _function(model, [x(values) for x in xs], table, f and f(values))

    return _family_with_signature(formula, name, names)


def _family_with_signature(formula: Any, name: str, parameters: Iterable[str]) -> Family[Any]:
    formula.__name__, formula.__signature__ = name, inspect.Signature(list(map(_parameter, parameters)))
    return Family(formula, "", None)


def _parameter(name: str) -> inspect.Parameter:
    if not name.isidentifier() or name in ("field", "conditioncheck", "budget", "progress", "status"):
        raise InputError(f"{excerpt(name)} cannot be the name of a parameter")
    try:
        return inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    except ValueError:
        raise InputError(f"{excerpt(name)} is a word of Python; call the parameter {name}_1 or the like") from None


def _model_name(member: Any) -> str:
    return "finite_group" if isinstance(member, DiscreteFunction) else model_of(member).name


def _function(model: str, xs: Sequence[Number], rows: Sequence[Sequence[Number]], f: Number | None) -> Any:
    """A function of the named model. Each row is one value, or the triple (value, right limit, left limit)."""
    values = [row[0] for row in rows]
    if model == "finite_group":
        return DiscreteFunction(xs, values, f)
    if model != GROUP.name:
        triples: list[list[Any]] = [list(row) if len(row) == 3 else [*row] * 3 for row in rows]
        # On [0, 1] there is no left limit at 0 or right limit at 1, so their formulas must not give rise to conditions.
        triples[0][2] = triples[-1][1] = 0
        return model_named(model).function(xs, triples).merged()
    if len(rows[0]) == 1:
        return labelled(piecewise_function_from_breakpoints_and_values(xs, values), right_hand_side(f), None)
    return labelled(piecewise_function_from_breakpoints_and_limits(xs, rows), right_hand_side(f), None)


def _case(conditions: Any, member: Any) -> Case:
    if member is None:
        return Case(inequalities=relation_texts(conditions))
    return Case(
        inequalities=relation_texts(conditions),
        breakpoints=tuple(map(show, member.end_points())),
        limits=[tuple(map(show, row)) for row in member.limits_at_end_points()],
        f=None if member.f is None else show(member.f),
    )


def _sides(inequality: str) -> set[str]:
    """The two sides of an inequality, which identify the comparison at which two cases of a formula branch.

    Tracing that comparison for the other case adds no new condition.
    """
    return set(RELATION.split(inequality)[1::2])


def slice_of(definition: Definition) -> Slice:
    """The slice that a saved definition describes."""
    free = dict.fromkeys(definition.parameters)
    if definition.cases is None:
        return Slice(_named_family(definition.name), dict(definition.arguments), free)
    cases = definition.cases

    def formula(**values: Any) -> Any:
        def holds(case: Case, at: Mapping[str, Any]) -> bool:
            return all(parse(text, "condition")(at) for text in case.inequalities)

        # Only the case that applies is traced. If none applies, all are, so that the trace records where none does.
        plain = {name: x.value if isinstance(x, Traced) else x for name, x in values.items()}
        case = next((case for case in cases if holds(case, plain)), None)
        if not any(holds(other, values) for other in ([case] if case else cases)) or case is None:
            raise LimitError("in no case that the document has")
        for earlier in cases[: cases.index(case)]:  # the first case that holds is used, so trace why each earlier fails
            failing = [text for text in earlier.inequalities if not parse(text, "condition")(plain)]
            witness = min(failing, key=lambda text: _sides(text) not in map(_sides, case.inequalities))
            parse(witness, "condition")(values)
        if not case.breakpoints:
            raise ParameterError("it is outside the domain")
        xs, rows = [parse(x)(values) for x in case.breakpoints], [[parse(y)(values) for y in r] for r in case.limits]
        return _function(definition.model, xs, rows, parse(case.f)(values) if case.f else None)

    return Slice(_family_with_signature(formula, definition.name, free), {name: name for name in free}, free)
