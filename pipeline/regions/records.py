"""The records of what is proved about a family.

A `Region` is one cell, `ParameterRegions` has all the cells of a box, and a `Comparison` tests a condition against
them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

lazy import sympy

from pipeline.core.codec import form_of
from pipeline.core.forms import Form, Json
from pipeline.core.kinds import Kind, load
from pipeline.core.record import Record, optional, required, sequence
from pipeline.core.trust import SampledResult, edit_note, is_unchecked
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, NumberLike, brief, show, to_number
from pipeline.regions.expressions import RELATION, chained, parse
from pipeline.regions.solving import solved
from pipeline.render.document import one_line

STATUSES = ("extreme", "not_extreme", "not_minimal", "not_maximal", "outside", "undecided")
CONSTANTS = {"True": True, "False": False, "None": None}
_RADICAL = re.compile(r"sqrt\(\d+\)|\b\d+\*\*\(\d+/\d+\)")
_LARGEST_END = 10**100

type Values = tuple[tuple[str, Number], ...]


class Case(Record):
    """One branch of a family's formula: its breakpoints, limits and f where the `inequalities` hold.

    A case without `breakpoints` is outside the domain of the family.
    """

    inequalities: tuple[str, ...] = sequence()
    breakpoints: tuple[str, ...] = sequence()
    limits: tuple[tuple[str, str, str], ...] = sequence()
    f: str | None = optional()

    def _require(self) -> None:
        if len(self.breakpoints) != len(self.limits):
            raise InputError("a case needs limits for each of its breakpoints")


class Definition(Record):
    """The saved form of a family. A built-in one is saved by its `name`, and any other by the `cases` that were met.

    `arguments` has the text of each argument that was given, in terms of the free `parameters`. The entries of a list
    are separated by semicolons.
    """

    name: str = required()
    model: Literal["group", "finite_group", "dual_feasible"] = required()
    parameters: tuple[str, ...] = sequence()
    arguments: tuple[tuple[str, str], ...] = sequence()
    cases: tuple[Case, ...] | None = optional()

    def _require(self) -> None:
        if not 0 < len(self.parameters) == len(set(self.parameters)):
            raise InputError("a family needs free parameters, each once")
        given = [entry for _, text in self.arguments if text not in CONSTANTS for entry in entries_of(text)]
        formulas = list(given)
        for case in self.cases or ():
            formulas += [*case.breakpoints, *(y for row in case.limits for y in row), *filter(None, [case.f])]
            require_known(case.inequalities, "condition", self)
        require_known(formulas, "number", self)
        _require_once(self.arguments, "argument")
        # Otherwise a document could make a claim about all values of a parameter that the family never receives.
        used = {name for text in given for name in parse(text).names}
        if stray := [name for name in self.parameters if name not in used]:
            raise InputError(f"the free parameter {excerpt(stray[0])} is no argument of the family")

    def __str__(self) -> str:
        arguments = (name if name == text else f"{name}={text.replace(';', ',')}" for name, text in self.arguments)
        name = one_line(self.name)
        # Otherwise a theorem about other formulas would read as one about the built-in family.
        if self.cases is not None and name in load("pipeline.regions.slices:built_in_families")():
            name = f"user-defined {name}"
        return one_line(f"{name}({', '.join(arguments)})")


class _Theorem(SampledResult):
    """A result that a notebook shows typeset, above its chart."""

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return load("pipeline.regions.theorem:in_a_notebook")(self, super()._repr_mimebundle_())


class Region(_Theorem):
    """A set of parameter values with the same `status` at all of its real points. Iterating gives its `conditions`.

    The `inequalities` are those conditions as text. `point` is a point of the region, as pairs of a name and an exact
    value. An undecided region has a `reason`. That of a region outside the domain is the cause with which the family
    refuses its points. Printing gives the conditions in solved form.

    >>> from pipeline import gj_2_slope, region_around
    >>> region = region_around(gj_2_slope, f="3/5", lambda_1=2)
    >>> region.status, region.holds_at(f="1/3", lambda_1=1)
    ('outside', True)
    """

    status: str = required()
    inequalities: tuple[str, ...] = sequence()
    point: Values = sequence()
    reason: str = required()
    family: Definition | None = optional()

    def _require(self) -> None:
        if self.status not in STATUSES:
            raise InputError(f"a status is one of {', '.join(STATUSES)}, not {excerpt(self.status)}")
        for text in self.inequalities:
            if not RELATION.fullmatch(text):
                raise InputError(f"{excerpt(text)} is not two polynomials around one of <, <=, == and !=")
        if self.reason and self.status not in ("undecided", "outside"):
            raise InputError("only a region that is undecided, or outside the domain, has a reason")
        _require_once(self.point, "coordinate")
        if self.family:
            require_known(self.inequalities, "condition", self.family)

    @property
    def conditions(self) -> tuple[Any, ...]:
        """SymPy relations. The difference of the two sides of each is an irreducible polynomial."""
        return tuple(map(_in_sympy, self.inequalities))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.conditions)

    def holds_at(self, **point: NumberLike) -> bool:
        """Whether a point is in the region."""
        needed = [name for text in self.inequalities for name in parse(text, "condition").names]
        return self.holds(_exact_point(point, self.family.parameters if self.family else [*needed, *point]))

    def holds(self, values: Mapping[str, Any]) -> bool:
        """Whether the conditions hold for a mapping of exact values, which is not validated."""
        return all(parse(text, "condition")(values) for text in self.inequalities)

    def __str__(self) -> str:
        clauses = solved(parameters_of(self), (self.inequalities,), radicals_of(self.family))
        return one_line(" or ".join(map(chained, clauses)) + (f" ({self.reason})" if self.reason else ""))

    def __repr__(self) -> str:
        return f"<Region{f' of {self.family}' if self.family else ''}, {self.status}: {self}>"


class _RegionForm(Form):
    """The fields of a region. Only the cause of a region outside the domain needs version 2."""

    def version(self, written: Json) -> int:
        return 2 if written["fields"]["status"] == "outside" and written["fields"]["reason"] else 1


_FIELDS = form_of(Kind(Region))
REGION = _RegionForm(_FIELDS.write, _FIELDS.read, _FIELDS.schema)


class ParameterRegions(_Theorem):
    """The status of a `family` over a box of parameters, whose `axes` are each (name, low, high).

    Each of the `cells` is a `Region`, and cells with the same status may overlap. A point that lies in no decided cell
    is undecided, and `is_complete` says that there is no such point. Printing the record gives the theorem, as far as
    it fits on a screen; its `table` has every cell.

    >>> from pipeline import drlm_3_slope_limit, parameter_regions
    >>> regions = parameter_regions(drlm_3_slope_limit, f=(0, 1))
    >>> regions.status_at(f="1/3"), regions.condition("not_extreme")
    ('extreme', (1/3 < f) & (f < 1))
    """

    family: Definition = required()
    axes: tuple[tuple[str, Number, Number], ...] = sequence()
    cells: tuple[Region, ...] = sequence()
    is_complete: bool = required()
    budget: int = required()

    def _require(self) -> None:
        names = tuple(name for name, _, _ in self.axes)
        if not names or names != self.family.parameters or len(set(names)) < len(names):
            raise InputError("the axes must be the free parameters of the family, each once")
        for axis in self.axes:
            require_range(*axis)
        require_known([text for cell in self.cells for text in cell.inequalities], "condition", self.family)

    def _verified_parts(self) -> Iterator[Region]:
        return (cell for cell in self.cells if cell.family is None)

    @property
    def statuses(self) -> tuple[str, ...]:
        """The statuses that occur in the box."""
        found = {cell.status for cell in self.cells} | (set() if self.is_complete else {"undecided"})
        return tuple(status for status in STATUSES if status in found)

    def cell_at(self, **point: NumberLike) -> Region | None:
        """A cell that contains a point of the box, preferably a decided one.

        If the regions are not yet checked, the member at the point is analysed. A false status raises `InputError`.
        """
        values = _exact_point(point, self.family.parameters)
        for name, low, high in self.axes:
            if not low < values[name] < high:
                raise InputError(f"{name} = {brief(values[name])} is not in the range {low} < {name} < {high}")
        ordered = sorted(self.cells, key=lambda cell: cell.status == "undecided")
        cell = next((cell for cell in ordered if cell.holds(values)), None)
        if cell is not None and is_unchecked(self):
            load("pipeline.regions.audit:require_status_at")(self, cell, values)
        return cell

    def status_at(self, **point: NumberLike) -> str:
        """The status at a point of the box, according to the cells."""
        cell = self.cell_at(**point)
        return cell.status if cell else "undecided"

    def condition(self, status: str) -> Any:
        """A SymPy formula that holds exactly at the points of the box with this status.

        A formula cannot be marked as unproved, so regions that are not yet checked are verified first.
        """
        if status not in STATUSES:
            raise InputError(f"a status is one of {', '.join(STATUSES)}, not {excerpt(status)}")
        _require_verified(self)
        if status != "undecided":
            clauses = tuple(cell.inequalities for cell in self.cells if cell.status == status)
            clauses = (
                solved(self.family.parameters, clauses, radicals_of(self.family)) if len(self.axes) == 1 else clauses
            )
            return sympy.Or(*(sympy.And(*map(_in_sympy, clause)) for clause in clauses))
        if self.is_complete:
            return sympy.false
        box = [text for name, low, high in self.axes for text in (f"{show(low)} < {name}", f"{name} < {show(high)}")]
        return sympy.And(*map(_in_sympy, box), *(~self.condition(other) for other in self.statuses if other != status))

    def __str__(self) -> str:
        return str(load("pipeline.regions.theorem:theorem_text")(self))

    def __repr__(self) -> str:
        return f"<ParameterRegions of {self}>"


class Comparison(_Theorem):
    """Whether a condition holds exactly where a family has some `status`, within its domain and the box of `regions`.

    `too_weak` is a point where the condition holds but the member has another status. `too_strong` is a point where it
    fails but the member has this status. Each is a tuple of (name, value) pairs, or None. `is_sufficient` and
    `is_necessary` are True if proved, False if refuted, and otherwise None. `condition` is the text of the condition,
    or None for the published one. The record is true only if the condition is both sufficient and necessary.

    >>> from pipeline import compare_condition, drlm_3_slope_limit
    >>> comparison = compare_condition(drlm_3_slope_limit, "f < 1/3", f=(0, 1))
    >>> comparison.is_sufficient, comparison.is_necessary, comparison.counterexample
    (True, False, {'f': Fraction(1, 3)})
    """

    regions: ParameterRegions = required()
    condition: str | None = optional()
    status: str = required()
    is_sufficient: bool | None = optional()
    is_necessary: bool | None = optional()
    too_weak: Values | None = optional()
    too_strong: Values | None = optional()

    def _require(self) -> None:
        if self.status not in STATUSES[:-2]:
            raise InputError(f"a condition is compared with one of the statuses {', '.join(STATUSES[:-2])}")
        for point in (self.too_weak, self.too_strong):
            _require_once(point or (), "coordinate")

    def _verified_parts(self) -> tuple[ParameterRegions]:
        return (self.regions,)

    @property
    def outcome(self) -> str:
        """One of "confirmed", "refuted" and "undecided". A comparison is verified before it says "confirmed"."""
        if (outcome := stated_outcome(self)) == "confirmed":
            _require_verified(self)
        return outcome

    @property
    def counterexample(self) -> dict[str, Number] | None:
        """A point that refutes the condition: `too_weak` if there is one, and otherwise `too_strong`."""
        point = self.too_weak or self.too_strong
        return dict(point) if point else None

    def __bool__(self) -> bool:
        return self.outcome == "confirmed"

    def __str__(self) -> str:
        def finding(word: str, answer: bool | None, point: Values | None) -> str:
            if answer is None:
                return f"{word} as far as could be shown"
            if not point:
                return word if answer else f"not {word}"
            there = stated_status(self.regions, point).replace("_", " ")
            return f"not {word} ({there} at {point_text(point)})"

        findings = (
            finding("sufficient", self.is_sufficient, self.too_weak),
            finding("necessary", self.is_necessary, self.too_strong),
        )
        return f"{stated_outcome(self)}{edit_note(self)}: the condition is {', and '.join(findings)}"

    def __repr__(self) -> str:
        return f"<Comparison {self}>"


def parameters_of(region: Region) -> tuple[str, ...]:
    """The free parameters of a region, in their order. A cell without its family has them in its point."""
    named = [name for text in region.inequalities for name in parse(text, "condition").names]
    return tuple(dict.fromkeys([*(region.family.parameters if region.family else dict(region.point)), *named]))


def radicals_of(family: Definition | None) -> tuple[str, ...]:
    """The roots of integers in the arguments and the formulas of a family, such as sqrt(2)."""
    if family is None:
        return ()
    texts = [text for _, text in family.arguments]
    for case in family.cases or ():
        texts += [*case.inequalities, *case.breakpoints, *(y for row in case.limits for y in row)]
    return tuple(dict.fromkeys(_RADICAL.findall(" ".join(texts))))


def _require_verified(record: SampledResult) -> None:
    if is_unchecked(record):
        load("pipeline.regions.audit:require_verified")(record)


def stated_outcome(comparison: Comparison) -> str:
    """The outcome that the findings state, whether or not they have been checked."""
    answers = (comparison.is_sufficient, comparison.is_necessary)
    return "refuted" if False in answers else "confirmed" if all(answers) else "undecided"


def stated_status(regions: ParameterRegions, point: Values) -> str:
    """The status that the cells state at a point, whether or not they have been checked."""
    values = _exact_point(dict(point), regions.family.parameters)
    return next((c.status for c in regions.cells if c.status != "undecided" and c.holds(values)), "undecided")


def entries_of(argument: str) -> list[str]:
    """The formulas in the text of an argument, which may be a list."""
    return list(filter(None, argument[1:-1].split("; "))) if argument.startswith("[") else [argument]


def point_text(point: Values) -> str:
    """A point as text, such as "f = 1/3, h = 1"."""
    return ", ".join(f"{name} = {brief(x)}" for name, x in point)


def require_range(name: str, low: Number, high: Number) -> None:
    """Raise `InputError` unless the ends are rational, in order and not too large."""
    if not low < high or not all(hasattr(end, "denominator") for end in (low, high)):
        raise InputError(f"the range of {name} needs rational ends with low < high, not ({brief(low)}, {brief(high)})")
    if max(-low, high) > _LARGEST_END:
        raise InputError(f"the range of {name} must stay between -10^100 and 10^100")


def require_known(texts: Sequence[str], kind: str, family: Definition) -> None:
    """Raise `InputError` if a formula uses a name that is not a free parameter of the family."""
    for name in (name for text in texts for name in parse(text, kind).names):
        if name not in family.parameters:
            raise InputError(f"{excerpt(name)} is not free; the free parameters are {', '.join(family.parameters)}")


def _require_once(named: Sequence[tuple[str, object]], what: str) -> None:
    if len(dict(named)) < len(named):
        raise InputError(f"each {what} must be named once")


def _exact_point(point: Mapping[str, NumberLike], names: Sequence[str]) -> dict[str, Number]:
    if set(point) != set(names):
        given = ", ".join(point) or "none"
        raise InputError(f"a point needs a value for each of {', '.join(dict.fromkeys(names))}, but has {given}")
    values = {}
    for name, value in point.items():
        with blaming(name):
            values[name] = to_number(value)
    return values


def _in_sympy(text: str) -> Any:
    left, relation, right = RELATION.fullmatch(text).groups()  # type: ignore[union-attr]
    kind = {"<": sympy.Lt, "<=": sympy.Le, "==": sympy.Eq, "!=": sympy.Ne}[relation]
    return kind(formula_in_sympy(left), formula_in_sympy(right))


def formula_in_sympy(text: str) -> Any:
    """A formula as a SymPy expression."""
    if root := re.fullmatch(r"CRootOf\(([^()]*), (\d+)\)", text):  # its degree may be past our limit on numbers
        return sympy.CRootOf(formula_in_sympy(root[1]), int(root[2]))
    formula = parse(text)
    return sympy.sympify(formula({name: sympy.Symbol(name) for name in formula.names}), strict=True)
