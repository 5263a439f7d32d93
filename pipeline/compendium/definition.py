"""`Family`: a formula for functions, with its parameters, its source and its published condition for extremality.

This module also has the constructors that the formulas of the compendium share.
"""

import functools
import inspect
import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar, cast, overload
lazy from difflib import get_close_matches

from pipeline.core.record import listing
from pipeline.core.steps import signature_of
from pipeline.errors import InputError, LimitError, ParameterError, blaming, excerpt
from pipeline.exact import Indeterminate, Number, NumberLike, brief, to_integer, to_number, to_numbers
from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.model import Subject
from pipeline.functions.periodic import PiecewiseLinearFunction, labelled
from pipeline.functions.requirements import right_hand_side

Member = TypeVar("Member", covariant=True)
Result = TypeVar("Result")
Parameters = ParamSpec("Parameters")
type Condition = Callable[..., bool | None]
# A linear piece on an open interval, as (right end, slope, intercept, value of the function at the right end).
type _Piece = tuple[Number, Number, Number, Number]

# The parts of citations that several modules use.
PERTURBATION_SERIES = "Equivariant perturbation in Gomory and Johnson's infinite group problem"
SOFTWARE = "the authors of cutgeneratingfunctionology"

_ZERO = Fraction(0)
_LONGEST_NAME = 56
_log = logging.getLogger("pipeline")
# Scripts for cutgeneratingfunctionology may pass these to any family. `field` is ignored: the numbers determine it.
_COMMON = [
    inspect.Parameter("field", inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None),
    inspect.Parameter("conditioncheck", inspect.Parameter.POSITIONAL_OR_KEYWORD, default=True),
]


class Family(Generic[Member]):
    """A formula that gives a function for each choice of exact parameters. Make one with `family`.

    Calling it builds a member. `name`, `source` and `parameters` (with their defaults) describe it.

    >>> from pipeline import gj_2_slope
    >>> list(gj_2_slope.parameters), gj_2_slope.condition_holds(lambda_1="5/4")
    (['f', 'lambda_1'], False)
    """

    def __init__(self, formula: Callable[..., Member], source: str, condition: Condition | None) -> None:
        functools.update_wrapper(self, formula)
        self.name, self.source = getattr(formula, "__name__", "family"), source
        self._formula, self._condition = formula, condition
        self._own = signature_of(formula).parameters
        every = [*self._own.values(), *(p for p in _COMMON if p.name not in self._own)]
        self.__signature__ = inspect.Signature(sorted(every, key=lambda parameter: parameter.kind))
        if source:
            self.__doc__ = f"{inspect.cleandoc(formula.__doc__ or '')}\n\nSource: {source}.".strip()

    @property
    def parameters(self) -> dict[str, Any]:
        """The exact default value of each parameter, by name. It is None for a parameter without a default."""
        return {name: None if p.default is p.empty else _exact(p, p.default) for name, p in self._own.items()}

    @property
    def usage(self) -> str:
        """The call with the default parameters, as the command line takes it."""
        return self._call_text(self.parameters)

    def __call__(self, *args: Any, **kwargs: Any) -> Member:
        arguments, common = self._bind(args, kwargs)
        member = self._build(arguments)
        # With symbolic parameters, every comparison adds a constraint to the parameter region. Naming the member or
        # testing the condition would compare them, and so split the region needlessly.
        if any(isinstance(x, Indeterminate) for v in arguments.values() for x in (v if isinstance(v, tuple) else [v])):
            return member
        if self._condition and common.get("conditioncheck", True) and _log.isEnabledFor(logging.INFO):
            holds = self._holds(arguments)
            if holds is not None:
                _log.info("Conditions for extremality are %ssatisfied.", "" if holds else "NOT ")
        if isinstance(member, Subject):
            return cast(Member, labelled(member, member.f, self._member_name(arguments)))
        return member

    def condition_holds(self, *args: Any, **kwargs: Any) -> bool | None:
        """Whether the published sufficient condition for extremality holds; None where none is known.

        Some published conditions are wrong. No verdict ever relies on one.
        """
        return member_and_condition(self, *args, **kwargs)[1]

    def _holds(self, arguments: Mapping[str, Any]) -> bool | None:
        if self._condition is None:
            return None
        wanted = signature_of(self._condition).parameters
        takes_all = any(p.kind is p.VAR_KEYWORD for p in wanted.values())
        holds = self._condition(**{name: value for name, value in arguments.items() if takes_all or name in wanted})
        return None if holds is None else bool(holds)

    def _bind(self, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The exact arguments of the formula, and separately the options `field` and `conditioncheck`."""
        self.require_parameters(name for name in kwargs if name not in self.__signature__.parameters)
        try:
            bound = self.__signature__.bind(*args, **kwargs)
        except TypeError as error:
            raise InputError(f"{self.name}: {error}") from None
        bound.apply_defaults()
        given = dict(bound.arguments)
        arguments = {name: _exact(parameter, given.pop(name)) for name, parameter in self._own.items()}
        if isinstance(given.get("field"), (str, int, float, Fraction)):
            raise InputError(f"{self.name} has {len(self._own)} parameters, and was given more")
        return arguments, given

    def require_parameters(self, names: Iterable[str]) -> None:
        """Refuse a name that is not a parameter of this family."""
        for name in names:
            if name not in self._own:
                known = f"its parameters are {', '.join(self._own)}" if self._own else "it has none"
                raise InputError(
                    f"{self.name} has no parameter {excerpt(name)}{did_you_mean(name, self._own)}; {known}"
                )

    def _build(self, arguments: Mapping[str, Any]) -> Member:
        try:
            return self._formula(**arguments)
        except LimitError as error:
            raise LimitError(f"{self._call_text(arguments)} is {error}") from None
        except (ValueError, ZeroDivisionError) as error:
            cause = error if isinstance(error, ValueError) else "a denominator of its definition is 0"
            raise ParameterError(f"{self._call_text(arguments)} is not constructible: {cause}") from None

    def _member_name(self, arguments: Mapping[str, Any]) -> str:
        """The text of the call. If that is too long for a title, it leaves out the arguments at their defaults."""
        text = self._call_text(arguments)
        if len(text) <= _LONGEST_NAME:
            return text
        defaults = self.parameters
        return self._call_text({name: value for name, value in arguments.items() if value != defaults[name]})

    def _call_text(self, arguments: Mapping[str, Any]) -> str:
        shown = [
            f"{name}={f'[{listing(map(brief, value))}]' if isinstance(value, tuple) else brief(value)}"
            for name, value in arguments.items()
            if not (isinstance(value, bool | None) and value is self._own[name].default)
        ]
        return f"{self.name}({', '.join(shown)})" if shown else self.name

    def __reduce__(self) -> str:
        return self.name  # pickled by name, like a function

    def __repr__(self) -> str:
        return f"<Family {self.usage}>"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The part of an error message that suggests similar known names. It is empty if there are none."""
    close = get_close_matches(name[:100].lower(), list(known), n=3)
    return f" (did you mean {' or '.join(close)}?)" if close else ""


def _exact(parameter: inspect.Parameter, value: Any) -> Any:
    """An argument as a bool, an int, a tuple of numbers or a number, as its default or its annotation requires."""
    name, default = parameter.name, parameter.default
    if isinstance(default, bool):
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, not {excerpt(value)}")
        return value
    if value is None and (default is None or "None" in str(parameter.annotation)):
        return None
    if parameter.annotation in (int, "int"):
        number = to_number(value)
        require(number % 1 == 0, f"an integer {name}, not {brief(number)}")
        return to_integer(number, name)
    if isinstance(value if default in (None, parameter.empty) else default, (tuple, list)):
        return tuple(to_numbers(value, name))
    with blaming(name):
        return to_number(value)


@overload
def family(formula: Callable[..., Result], /) -> Family[Result]: ...
@overload
def family(
    *, source: str = "", condition: Condition | None = None
) -> Callable[[Callable[..., Result]], Family[Result]]: ...
def family(formula: Any = None, /, *, source: str = "", condition: Condition | None = None) -> Any:
    """Turn a formula into a `Family`. Its arguments arrive as exact numbers, or as `int` where so annotated.

    `condition` is the published sufficient condition for extremality; it takes the parameters that it names.

    >>> @family(source="A. Author, 2026", condition=lambda height: height == 1)
    ... def tent(f="1/2", height=1):
    ...     require(0 < f < 1, "0 < f < 1")
    ...     return piecewise_function_from_breakpoints_and_values([0, f, 1], [0, height, 0])
    >>> tent(f=0.25)
    <PiecewiseLinearFunction tent(f=1/4, height=1): continuous, breakpoints 0, 1/4, 1>
    """
    if formula is None:
        return lambda formula: Family(formula, source, condition)
    return Family(formula, source, condition)


class Published(Family[Member], Generic[Member, Parameters]):
    """The type of our own families, whose parameters a type checker knows. At run time they are plain families."""

    if TYPE_CHECKING:

        @overload  # type: ignore[no-overload-impl]
        def __call__(self, *args: Parameters.args, **kwargs: Parameters.kwargs) -> Member: ...
        @overload
        def __call__(self, *args: Any, conditioncheck: bool, **kwargs: Any) -> Member: ...
        @overload
        def __call__(self, *args: Any, field: object, **kwargs: Any) -> Member: ...


def published(
    source: str = "", condition: Condition | None = None
) -> Callable[[Callable[Parameters, Result]], Published[Result, Parameters]]:
    """`family`, for a formula whose annotations say what a caller may pass. In a user's they say what arrives."""
    return family(source=source, condition=condition)  # type: ignore[return-value]


def require(holds: bool, inequality: str) -> None:
    """State part of a family's domain. If it fails, the `ParameterError` quotes the inequality.

    >>> require(1 < 0, "f < 1")
    Traceback (most recent call last):
    pipeline.errors.ParameterError: it needs f < 1
    """
    if not holds:
        raise ParameterError(f"it needs {inequality}")


def require_fractional(f: Number, name: str = "f") -> None:
    """Require that a parameter lies strictly between 0 and 1."""
    require(0 < f < 1, f"0 < {name} < 1")


def function_through(f: Number, nodes: Iterable[tuple[Number, Number]], merge: bool = True) -> PiecewiseLinearFunction:
    """The continuous function through (0, 0), the nodes and (1, 0), with the right-hand side f."""
    xs, ys = zip(*sorted([(Fraction(0), Fraction(0)), *nodes, (Fraction(1), Fraction(0))]))
    return labelled(piecewise_function_from_breakpoints_and_values(xs, ys, merge), f, None)


def from_pieces(f: Number, pieces: Sequence[_Piece]) -> PiecewiseLinearFunction:
    """The function with these pieces from left to right, the value 0 at 0, and the right-hand side f. It may jump."""
    xs = [_ZERO, *(end for end, _, _, _ in pieces)]
    values = [_ZERO, *(value for _, _, _, value in pieces)]
    rights = [slope * x + intercept for x, (_, slope, intercept, _) in zip(xs, pieces)]
    lefts = [slope * end + intercept for end, slope, intercept, _ in pieces]
    return PiecewiseLinearFunction(xs, zip(values, [*rights, _ZERO], [_ZERO, *lefts]), f).merged()


def symmetric_function(
    f: NumberLike, nodes: Iterable[tuple[NumberLike, NumberLike]], merge: bool = True
) -> PiecewiseLinearFunction:
    """The continuous function through (0, 0), (f, 1), the nodes (x, y), and their mirror images (f − x, 1 − y).

    >>> symmetric_function("3/5", [("1/5", "2/3")]).end_points()
    [0, 1/5, 2/5, 3/5, 1]
    """
    f = right_hand_side(to_number(f))
    given = [(to_number(x), to_number(y)) for x, y in nodes]
    return function_through(f, [(f, Fraction(1)), *given, *((f - x + (x > f), 1 - y) for x, y in given)], merge)


def member_and_condition(family: Family[Member], /, *args: Any, **kwargs: Any) -> tuple[Member, bool | None]:
    """A member, and whether the published condition holds for it."""
    arguments, _ = family._bind(args, kwargs)
    return family._build(arguments), family._holds(arguments)


def unnamed_member(family: Family[Member], arguments: Mapping[str, Any]) -> Member:
    """A member as the formula gives it. It gets no name, and the published condition is not evaluated."""
    return family._build(family._bind((), arguments)[0])


def published_condition(
    family: Family[Any], instead: Condition | None = None
) -> Callable[[Mapping[str, Any]], bool | None] | None:
    """The published condition, as a function of a mapping of arguments, or None if the family has no condition.

    Arguments that the mapping leaves out have their defaults. `instead` replaces the family's own condition.
    """
    if instead:
        wanted = inspect.signature(instead).parameters.values()
        family.require_parameters(p.name for p in wanted if p.kind is not p.VAR_KEYWORD and p.default is p.empty)
        family = Family(family._formula, family.source, instead)
    return family._condition and (lambda arguments: family._holds(family._bind((), arguments)[0]))


def kinds_of_parameters(family: Family[Any]) -> dict[str, str]:
    """The kind of each parameter, by name: "flag", "integer", "list" (of real numbers) or "real"."""

    def kind(parameter: inspect.Parameter) -> str:
        if isinstance(parameter.default, (bool, tuple, list)):
            return "flag" if isinstance(parameter.default, bool) else "list"
        return "integer" if parameter.annotation in (int, "int") else "real"

    return {name: kind(parameter) for name, parameter in family._own.items()}
