"""The errors that this package raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class CgfError(Exception):
    """The base of every error below."""


class InputError(CgfError, ValueError):
    """Bad input: a number, a function, an argument or a file. The message names the cause."""


class ParameterError(InputError):
    """The parameters of a family lie outside its domain, so there is no such function."""


class DocumentError(InputError):
    """A saved document is damaged, or was written by a newer release."""


class LimitError(InputError):
    """The input, or what it would produce, is past one of the stated limits."""


class UndecidedError(CgfError, NotImplementedError):
    """A yes-or-no test could prove neither answer."""


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Put the place before the message of any bad input."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}" if place else str(error)) from None


def excerpt(value: object, most: int = 60) -> str:
    """Quote what the user gave, short enough for a one-line message."""
    try:
        text = repr(value[: most + 1] if isinstance(value, str) else value)
    except ValueError, RecursionError:  # an integer too long to print, a list too deep
        text = f"<{type(value).__name__}>"
    return text if len(text) <= most else text[: most - 3] + "..."
