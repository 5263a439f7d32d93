"""What makes a function a step of a pipe."""

import inspect
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

from toolz import curry

from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.complex import Complex
from pipeline.records.components import Covering
from pipeline.records.dual_feasible import Subject
from pipeline.records.standing import StageResult, audited
from pipeline.records.system import SymbolicSystem
from pipeline.records.verdict import Verdict

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", covariant=True)
Input = TypeVar("Input", bound=StageResult)
# Called now and then with what is being done, how much of it is done, and how much there is.
Progress: TypeAlias = Callable[[str, int, int], object]

# Stage k takes record k and gives record k + 1.
_STAGES = ("build_complex", "classify_additive_faces", "merge_components", "build_symbolic_system", "solve")
_RECORDS: tuple[Any, ...] = (Subject, Complex, AdditiveFaces, Covering, SymbolicSystem, Verdict)


class Pipeable(Protocol[Arguments, Result]):
    @overload
    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result: ...
    @overload
    def __call__(self, **options: Any) -> Callable[[Any], Result]: ...


def pipeable(function: Callable[Arguments, Result]) -> Pipeable[Arguments, Result]:
    """Let a call with keyword options alone return the step that awaits the data."""
    signature = inspect.signature(function)
    data, *names = signature.parameters
    takes_a_function = any(word in str(signature.parameters[data].annotation) for word in ("Function", "Subject"))

    @wraps(function)
    def step(*args: Any, **options: Any) -> Any:
        if takes_a_function and args and len(args) <= len(names) and _is_an_option(args[0]):
            call = ", ".join(f"{name}={excerpt(value)}" for name, value in [*zip(names, args), *options.items()])
            raise InputError(
                f"expected a piecewise linear or discrete function, not {excerpt(args[0])}; "
                f"in a pipe, name the options: {function.__name__}({call})"
            )
        if args or data in options or not options:
            return function(*args, **options)
        signature.bind(None, **options)  # a misspelt or missing option fails here, and not inside the pipe
        return curry(step, **options)

    return cast(Pipeable[Arguments, Result], step)


def _is_an_option(first: object) -> bool:
    """Whether a first argument is plainly a number, and so was meant as an option."""
    return isinstance(first, (Real, Algebraic)) or (isinstance(first, str) and first.lstrip("-.(")[:1].isdigit())


def expect(record: object, kind: type[Input]) -> Input:
    """The record, audited if it was edited. If a stage does not take it, the error says which stage is missing."""
    if isinstance(record, kind):
        return audited(record)
    wanted = _RECORDS.index(kind)
    needs = f"{_STAGES[wanted]} takes the result of {_STAGES[wanted - 1]}"
    for given, other in enumerate(_RECORDS):
        if isinstance(record, other) and given < wanted:
            raise InputError(f"{needs}; missing before it: {', '.join(_STAGES[given:wanted])}")
        if isinstance(record, other):
            raise InputError(f"{needs}, but was given the result of {_STAGES[given - 1]}")
    raise InputError(f"{needs}, not {excerpt(record)}")
