"""`pipeable`, which lets a function with options serve as a step of a pipe."""

import inspect
from annotationlib import Format
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec, Protocol, TypeVar, cast, overload

from toolz import curry

from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic

Arguments = ParamSpec("Arguments")
Options = ParamSpec("Options")
Data = TypeVar("Data", contravariant=True)
Plain = TypeVar("Plain", bound=Callable[..., Any])
Result = TypeVar("Result", covariant=True)
# A progress callback. It gets the name of the task, the amount that is done, and the total amount.
type Progress = Callable[[str, int, int], object]


class _Function(Protocol[Result, Data, Arguments, Options]):
    """Any function. It matches both overloads, so a type checker learns its arguments with and without the first."""

    @overload
    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result: ...
    @overload
    def __call__(self, data: Data, /, *args: Options.args, **kwargs: Options.kwargs) -> Result: ...


class Pipeable(Protocol[Result, Data, Arguments, Options]):
    """The type of a function that `pipeable` has decorated.

    The second overload is for keywords alone. It takes `_` so that a wrong first argument cannot pass for an option.
    """

    @overload
    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result: ...
    @overload
    def __call__(self, _: Data = ..., /, *args: Options.args, **kwargs: Options.kwargs) -> Callable[[Data], Result]: ...


# Type checkers read the overloads. Jedi knows no `ParamSpec`, and completes from the plain signature after them.
@overload
def pipeable(function: _Function[Result, Data, Arguments, Options]) -> Pipeable[Result, Data, Arguments, Options]: ...
@overload
def pipeable(function: Plain) -> Plain: ...
def pipeable(function: Plain) -> Plain:
    """A decorator: a call with keyword options alone returns a function of the remaining first argument."""
    signature = inspect.signature(function, annotation_format=Format.STRING)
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

    return cast(Plain, step)


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """The signature of a user's function, whose annotations may have names that only a type checker knows."""
    return inspect.signature(function, annotation_format=Format.FORWARDREF)


def _is_an_option(first: object) -> bool:
    """Whether a first argument is plainly a number, and so was meant as an option."""
    return isinstance(first, (Real, Algebraic)) or (isinstance(first, str) and first.lstrip("-.(")[:1].isdigit())
