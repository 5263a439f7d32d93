"""A family with some parameters free and the others fixed, however the user gives it or a document holds it."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pipeline import compendium, dual_feasible
from pipeline.compendium.definition import Family, did_you_mean, kinds_of_parameters, unnamed_member
from pipeline.errors import InputError, LimitError, ParameterError, blaming, excerpt
from pipeline.exact import Number, show, to_list, to_number
from pipeline.functions.constructors import (
    piecewise_function_from_breakpoints_and_limits,
    piecewise_function_from_breakpoints_and_values,
)
from pipeline.functions.model import model_of
from pipeline.functions.periodic import DiscreteFunction, labelled
from pipeline.functions.requirements import right_hand_side
from pipeline.index import public_names
from pipeline.regions.expressions import parse, text_of
from pipeline.regions.proving import Prover
from pipeline.regions.records import CONSTANTS, RELATION, Case, Definition, entries_of, require_range
from pipeline.regions.spelling import relation_texts
from pipeline.regions.traced import Traced

_OURS = {
    family.name: family
    for package in (compendium, dual_feasible)
    for family in (getattr(package, name) for name in package.__all__)
    if isinstance(family, Family)
}
_KEYS = ("breakpoints", "values", "limits", "f", "domain", "name", "model")


class Slice(NamedTuple):
    """`arguments` has a text for each argument that is given, and `free` what was given for each free parameter."""

    family: Family[Any]
    arguments: dict[str, str]
    free: dict[str, Any]

    def build(self, values: Mapping[str, Any]) -> Any:
        return unnamed_member(self.family, self.evaluated(values))

    def evaluated(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: _argument(text, values) for name, text in self.arguments.items()}

    def definition(self, prover: Prover) -> Definition:
        members = [member for member in prover.cases.values() if member is not None]
        model = (
            _model_of(members[0])
            if members
            else "dual_feasible"
            if self.family in (getattr(dual_feasible, name) for name in public_names("pipeline.dual_feasible"))
            else "group"
        )
        is_ours = _OURS.get(self.family.name) is self.family
        return Definition(
            name=self.family.name,
            model=model,
            parameters=tuple(self.free),
            arguments=self.arguments.items(),
            cases=None if is_ours else [_case(dict(key), member) for key, member in prover.cases.items()],
        )


def _argument(text: str, values: Mapping[str, Any]) -> Any:
    if text in CONSTANTS:
        return CONSTANTS[text]
    try:
        entries = [parse(entry)(values) for entry in entries_of(text)]
    except ZeroDivisionError:
        raise InputError(f"the argument {excerpt(text)} divides by zero") from None
    return entries if text.startswith("[") else entries[0]


def sliced(given: object, arguments: Mapping[str, Any], is_free: Callable[[Any], bool]) -> Slice:
    """An entry of a list is a parameter of its own, such as delta_0."""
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
    box: list[Any] = []
    for name, pair in free.items():
        if len(pair) != 2:
            raise InputError(f"the range of {name} is a pair (low, high), not {excerpt(pair)}")
        with blaming(f"the range of {name}"):
            box.append(tuple(map(to_number, pair)))
        require_range(name, *box[-1])
    return box


def _named_family(name: str) -> Family[Any]:
    if name not in _OURS:
        raise InputError(f"the document speaks of a family {excerpt(name)}, which this release does not have")
    return _OURS[name]


def as_family(given: object) -> Family[Any]:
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
    """From "breakpoints", and "values" or "limits"; perhaps with "f", a "domain", a "name" and a "model"."""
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
    domain = read_all(given if isinstance(given, (list, tuple)) else [given], "the domain", "condition")
    model, name = entries.get("model", "group"), entries.get("name", "family")
    if model not in ("group", "dual_feasible") or not isinstance(name, str):
        raise InputError('the "model" of a family is "group" or "dual_feasible", and its "name" is text')

    def formula(**values: Any) -> Any:
        if not all(holds(values) for holds in domain):
            raise ParameterError("it is outside the domain")
        table = [[y(values) for y in row] for row in rows]
        return _function(model, [x(values) for x in xs], table, f and f(values))

    formula.__name__ = name
    formula.__signature__ = inspect.Signature(list(map(_parameter, names)))  # type: ignore[attr-defined]
    return Family(formula, "", None)


def _parameter(name: str) -> inspect.Parameter:
    if not name.isidentifier() or name in ("field", "conditioncheck", "budget", "progress", "status"):
        raise InputError(f"{excerpt(name)} cannot be the name of a parameter")
    try:
        return inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    except ValueError:
        raise InputError(f"{excerpt(name)} is a word of Python; call the parameter {name}_1 or the like") from None


def _model_of(member: Any) -> str:
    return "finite_group" if isinstance(member, DiscreteFunction) else model_of(member).name


def _function(model: str, xs: Sequence[Number], rows: Sequence[Sequence[Number]], f: Number | None) -> Any:
    """A row is a value, or the three limits."""
    values = [row[0] for row in rows]
    if model == "finite_group":
        return DiscreteFunction(xs, values, f)
    if model == "dual_feasible":
        return dual_feasible.from_breakpoints_and_limits(xs, [row if len(row) == 3 else [*row] * 3 for row in rows])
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
    """Two cases of one formula part at some comparison. Tracing that one adds no condition."""
    return set(RELATION.split(inequality)[1::2])


def slice_of(definition: Definition) -> Slice:
    """The family that a document describes."""
    free = dict.fromkeys(definition.parameters)
    if definition.cases is None:
        return Slice(_named_family(definition.name), dict(definition.arguments), free)
    cases = definition.cases

    def formula(**values: Any) -> Any:
        def holds(case: Case, at: Mapping[str, Any]) -> bool:
            return all(parse(text, "condition")(at) for text in case.inequalities)

        # Only the case that applies is traced. If none does, all are, which shows how far that goes on.
        plain = {name: x.value if isinstance(x, Traced) else x for name, x in values.items()}
        case = next((case for case in cases if holds(case, plain)), None)
        if not any(holds(other, values) for other in ([case] if case else cases)) or case is None:
            raise LimitError("in no case that the document has")
        for earlier in cases[: cases.index(case)]:  # the first case that holds counts, so the others must go on failing
            failing = [text for text in earlier.inequalities if not parse(text, "condition")(plain)]
            parse(min(failing, key=lambda text: _sides(text) not in map(_sides, case.inequalities)), "condition")(
                values
            )
        if not case.breakpoints:
            raise ParameterError("it is outside the domain")
        xs, rows = [parse(x)(values) for x in case.breakpoints], [[parse(y)(values) for y in r] for r in case.limits]
        return _function(definition.model, xs, rows, parse(case.f)(values) if case.f else None)

    formula.__name__ = definition.name
    formula.__signature__ = inspect.Signature(list(map(_parameter, free)))  # type: ignore[attr-defined]
    return Slice(Family(formula, "", None), {name: name for name in free}, free)
