"""Runs a command: sets up the standard streams, and turns errors and signals into a message and an exit status."""

import errno
import io
import logging
import os
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO, cast

import click

from pipeline.errors import CgfError

BAD_INPUT = 2
# Python and Click exit with 1 on any error. Here 1 means a rejected certificate, so a crash has its own status.
_CRASHED = 70  # EX_SOFTWARE
_INTERRUPTED, _CLOSED_PIPE = 130, 141  # as a shell reports these signals


def run(cgf: click.Group) -> None:
    """Run the command line in `sys.argv`, and exit with its status. No error reaches the user as a traceback."""
    with _prepared_streams():
        try:
            status = _run(cgf, sys.argv[1:])
            sys.stdout.flush()
        except BrokenPipeError:
            _discard_output(sys.stdout)
            status = _CLOSED_PIPE
        except OSError as error:
            cause = "standard output is closed" if error.errno == errno.EBADF else error.strerror or error
            status = _report_error(f"cannot write the output: {cause}", error)
            _discard_output(sys.stdout)
    sys.exit(status)


def _run(cgf: click.Group, arguments: list[str]) -> int:
    try:
        with cgf.make_context("cgf", arguments or ["--help"]) as context:
            return int(cgf.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        return _report_error(f"{error.format_message()} (see cgf --help)", error)
    except CgfError as error:
        return _report_error(str(error), error)
    except MemoryError as error:
        return _report_error("out of memory", error)
    except KeyboardInterrupt as interruption:
        tell(_with_notes("cgf: interrupted", interruption))
        return _INTERRUPTED
    except OSError, SystemExit:
        raise
    except BaseException as error:  # a panic in a library written in Rust is not an Exception
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(*Path(frame.filename).parts[-2:])}, line {frame.lineno}"
        tell(_with_notes(f"cgf: internal error at {place}: {type(error).__name__}: {str(error)[:300]}", error))
        return _CRASHED


def _report_error(message: str, error: BaseException) -> int:
    tell(_with_notes(f"cgf: error: {message}", error))
    return BAD_INPUT


def _with_notes(message: str, error: BaseException) -> str:
    return "; ".join([message, *getattr(error, "__notes__", [])])


# Control characters that could send commands to a terminal, or reorder the text on it.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@contextmanager
def _prepared_streams() -> Iterator[None]:
    """Make `print` safe on any standard stream, and show the library's warnings as notes.

    A stream may be closed, or belong to a console without Unicode. Users' text may contain control characters.
    """
    # A closed stream is None. Its descriptor must be taken, or the next file that is opened would get the output.
    if sys.stdout is None:
        sys.stdout = open(os.open(os.devnull, os.O_RDONLY), "w")  # noqa: SIM115  # writing fails, as it should
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for a console that cannot print π
    logger, notes = logging.getLogger("pipeline"), _NoteHandler(logging.WARNING)
    logger.addHandler(notes)
    try:
        with redirect_stdout(cast(TextIO, _EscapingStream(sys.stdout))):
            yield
    finally:
        logger.removeHandler(notes)


def tell(message: str) -> None:
    """Print one line on standard error. A failure to write it does not change the exit status."""
    try:
        print("".join(c if c.isprintable() else " " for c in message), file=sys.stderr, flush=True)
    except OSError:
        _discard_output(sys.stderr)


def _discard_output(stream: TextIO) -> None:
    """Send the stream to the null device, so that Python does not fail again when it flushes it at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"cgf: note: {record.getMessage()}")


class _EscapingStream:
    """A stream that writes control characters, such as those in a function's name, as escape sequences."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(_CONTROL.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n")))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
