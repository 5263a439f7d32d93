"""Conversion of whatever a user passes as a number, or as a list of numbers, to exact numbers."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias, cast

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.exact.algebraic import Algebraic, Number, algebraic_power, as_sympy
from pipeline.exact.floats import from_float
from pipeline.exact.parser import parse_number
from pipeline.exact.radicals import power

# int, Fraction, Algebraic, float, str, Decimal, a NumPy number or a SymPy number.
NumberLike: TypeAlias = Any


class Indeterminate:
    """The base class of symbolic values, such as a formula in parameters. `to_number` returns them unchanged."""

    __slots__ = ()


def to_number(x: NumberLike) -> Number:
    """The exact number that x stands for: a `Fraction` if it is rational, else an `Algebraic`.

    Text is parsed, never evaluated. A float stands for the simple fraction that it approximates.

    >>> print(to_number("0.8"), to_number(1/12), to_number("3/20 + sqrt(8)/400"))
    4/5 1/12 3/20 + sqrt(2)/200
    """
    # A Fraction made of NumPy integers keeps them, and they overflow. The private attributes are faster to read.
    if type(x) is Fraction and type(x._numerator) is int is type(x._denominator):  # type: ignore[attr-defined]
        return x
    if type(x) is int:
        return Fraction(x)
    if isinstance(x, Algebraic):
        return x
    if isinstance(x, Indeterminate):
        return cast(Number, x)
    if isinstance(x, (str, Decimal)):
        return parse_number(str(x))
    if isinstance(x, float):
        return from_float(x)
    if isinstance(x, (int, Integral, Rational)) and not isinstance(x, bool):
        return Fraction(int(x.numerator), int(x.denominator))
    if type(x).__module__.startswith("sympy."):
        from pipeline.exact.symbolic import from_sympy

        return from_sympy(x)
    if isinstance(x, Real) and not isinstance(x, bool):  # NumPy's other floats
        return from_float(float(x))
    if isinstance(x, complex):
        raise InputError(f"{x} is complex, and only real numbers are supported")
    raise InputError(f"{excerpt(x)} is not a number")


def to_list(items: object, what: str) -> list[Any]:
    """The items of a sequence. Text, sets and mappings are refused, although they can be iterated."""
    if type(items) in (list, tuple):  # a shortcut, since isinstance is slow on abstract classes
        return list(cast("list[Any]", items))
    if isinstance(items, (str, bytes, Mapping, set, frozenset)) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {excerpt(items)}")
    return list(items)


def to_numbers(items: object, what: str, read: Callable[[Any], Number] = to_number) -> list[Number]:
    """A list of exact numbers. An error names the list as `what`, and says which entry is bad."""
    numbers: list[Number] = []
    for item in to_list(items, what):
        try:
            numbers.append(read(item))
        except InputError as error:
            raise type(error)(f"{what}, entry {len(numbers) + 1}: {error}") from None
    return numbers


def to_integer(x: NumberLike, what: str) -> int:
    """The integer that x stands for. An error names the argument as `what`."""
    number = to_number(x)
    if isinstance(number, Algebraic) or number.denominator != 1:
        raise InputError(f"{what} must be an integer, not {excerpt(x)}")
    return number.numerator


def sqrt(x: NumberLike) -> Number:
    """The exact square root of a number that is not negative.

    >>> sqrt(2) / 200, sqrt(2) * sqrt(3), sqrt("9/4")
    (sqrt(2)/200, sqrt(6), Fraction(3, 2))
    """
    return power(to_number(x), Fraction(1, 2))


def to_positive_integer(x: NumberLike, what: str) -> int:
    number = to_integer(x, what)
    if number < 1:
        raise InputError(f"{what} must be positive, but is {excerpt(x)}")
    return number


@algebraic_power.register(Algebraic)
def _(base: Algebraic, exponent: NumberLike) -> Number:
    return power(base, to_number(exponent), limits.SAVED_DIGITS)


@as_sympy.register(Algebraic)
def _(x: Algebraic) -> Any:
    from pipeline.exact.symbolic import to_sympy

    return to_sympy(x)
