"""The standard streams of a command: closed, on an old console, or shown users' text."""

import io
import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO, cast

# What could drive a terminal, or reorder the text on it.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@contextmanager
def prepared() -> Iterator[None]:
    """While a command runs, it may simply print, and the library's warnings are shown as notes."""
    # A closed stream is None. Its descriptor must be taken, or the next file that is opened would get the output.
    if sys.stdout is None:
        sys.stdout = open(os.open(os.devnull, os.O_RDONLY), "w")  # noqa: SIM115  # writing fails, as it should
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for a console that cannot print π
    logger, notes = logging.getLogger("pipeline"), _Notes(logging.WARNING)
    logger.addHandler(notes)
    try:
        with redirect_stdout(cast(TextIO, _Escaping(sys.stdout))):
            yield
    finally:
        logger.removeHandler(notes)


def tell(message: str) -> None:
    """One line on standard error. If that cannot be written, the exit status must still be ours."""
    try:
        print("".join(c if c.isprintable() else " " for c in message), file=sys.stderr, flush=True)
    except OSError:
        give_up_on(sys.stderr)


def give_up_on(stream: TextIO) -> None:
    """Drop what could not be written, or Python complains again at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"cgf: note: {record.getMessage()}")


class _Escaping:
    """A stream that shows control characters, such as those in a function's name, and does not send them."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(_CONTROL.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n")))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
