"""How the checker rejects a claim, names the part of the certificate that fails, and reports its progress."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from pipeline.errors import DocumentError
from pipeline.exact import brief

type Progress = Callable[[str, int, int], object]  # called with what is counted, how many are done, and the total


class Rejected(Exception):
    """A claim of the certificate is false, or is not proved.

    The arguments are a format string and the details that fill its braces. A detail that is an integer is taken for a
    point, since it may be the integer code of one (see `coding`).
    """

    def __str__(self) -> str:
        complaint, *details = self.args
        return str(complaint.format(*map(_short, details)) if details else complaint)


def _short(detail: object) -> str:
    return f"({', '.join(map(brief, detail))})" if isinstance(detail, tuple) else brief(detail)


def check(holds: object, complaint: str, *details: object) -> None:
    """Raise `Rejected` unless the requirement holds. Every hypothesis of every lemma is tested by this function."""
    if not holds:
        raise Rejected(complaint, *details)


def _in_part(part: str, error: Rejected | DocumentError) -> Rejected:
    return Rejected(f"{part}: {error.args[0]}", *error.args[1:])


@contextmanager
def checking(part: str) -> Iterator[None]:
    """Put the name of a part before any rejection in it. Missing or malformed evidence is a rejection too."""
    try:
        yield
    except (Rejected, DocumentError) as error:
        raise _in_part(part, error) from None


def check_each[Item, Result](
    noun: str, items: Sequence[Item], rule: Callable[[Item], Result], progress: Progress
) -> list[Result]:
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
