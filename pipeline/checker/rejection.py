"""How the checker says no, and how it says where it is."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

from pipeline.errors import DocumentError
from pipeline.exact import brief

Progress: TypeAlias = Callable[[str, int, int], object]
Item = TypeVar("Item")
Result = TypeVar("Result")


class Rejected(Exception):
    """A claim of the certificate is false, or is not proved. Its arguments are a complaint, and details for its braces.

    A detail that is an integer counts as a point, since it may be the code of one.
    """

    def __str__(self) -> str:
        complaint, *details = self.args
        return str(complaint.format(*map(_short, details)) if details else complaint)


def _short(detail: object) -> str:
    return f"({', '.join(map(brief, detail))})" if isinstance(detail, tuple) else brief(detail)


def check(holds: object, complaint: str, *details: object) -> None:
    """One requirement."""
    if not holds:
        raise Rejected(complaint, *details)


def _in_part(part: str, error: Rejected | DocumentError) -> Rejected:
    return Rejected(f"{part}: {error.args[0]}", *error.args[1:])


@contextmanager
def checking(part: str) -> Iterator[None]:
    """Name the part that fails. Evidence that is missing or malformed proves nothing."""
    try:
        yield
    except (Rejected, DocumentError) as error:
        raise _in_part(part, error) from None


def check_each(noun: str, items: Sequence[Item], rule: Callable[[Item], Result], progress: Progress) -> list[Result]:
    """Apply a rule to the items in order, and name the one that fails by its number."""
    results = []
    for done, item in enumerate(items):
        if done % 64 == 0:
            progress(f"{noun}s", done, len(items))
        try:
            results.append(rule(item))
        except (Rejected, DocumentError) as error:
            raise _in_part(f"{noun} {done + 1}", error) from None
    progress(f"{noun}s", len(items), len(items))
    return results


def silent(what: str, done: int, total: int) -> None:
    """The progress callback that shows nothing."""


class NoCertificate(Exception):
    """The document makes no claim, so there is nothing to check."""
