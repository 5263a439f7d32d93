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
    """A claim of the certificate is false, or is not proved."""


def check(holds: object, complaint: str, *details: object) -> None:
    """One requirement. The details fill the braces of the complaint, which is built only if it is needed."""
    if not holds:
        raise Rejected(complaint.format(*map(_short, details)) if details else complaint)


def _short(detail: object) -> str:
    return f"({', '.join(map(brief, detail))})" if isinstance(detail, tuple) else brief(detail)


@contextmanager
def checking(part: str) -> Iterator[None]:
    """Name the part that fails. Evidence that is missing or malformed proves nothing."""
    try:
        yield
    except (Rejected, DocumentError) as error:
        raise Rejected(f"{part}: {error}") from None


def check_each(noun: str, items: Sequence[Item], rule: Callable[[Item], Result], progress: Progress) -> list[Result]:
    """Apply a rule to the items in order, and name the one that fails by its number."""
    results = []
    for done, item in enumerate(items):
        progress(f"{noun}s", done, len(items))
        with checking(f"{noun} {done + 1}"):
            results.append(rule(item))
    progress(f"{noun}s", len(items), len(items))
    return results


def silent(what: str, done: int, total: int) -> None:
    """The progress callback that shows nothing."""
