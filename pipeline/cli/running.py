"""Running a command: how errors and signals become messages and an exit status."""

import errno
import gc
import sys
import traceback
from pathlib import Path

import click

from pipeline.cli import streams
from pipeline.cli.options import BAD_INPUT
from pipeline.errors import CgfError

# Python and Click exit with 1 on any trouble, but 1 means a rejected certificate.
_CRASHED = 70  # EX_SOFTWARE
_INTERRUPTED, _CLOSED_PIPE = 130, 141  # as a shell reports these signals


def run(cgf: click.Group) -> None:
    gc.freeze()  # the imports hold no garbage, and searching them at exit takes a tenth of a short run
    with streams.prepared():
        try:
            status = _run(cgf, sys.argv[1:])
            sys.stdout.flush()
        except BrokenPipeError:
            streams.give_up_on(sys.stdout)
            status = _CLOSED_PIPE
        except OSError as error:
            cause = "standard output is closed" if error.errno == errno.EBADF else error.strerror or error
            status = _complain(f"cannot write the output: {cause}", error)
            streams.give_up_on(sys.stdout)
    sys.exit(status)


def _run(cgf: click.Group, arguments: list[str]) -> int:
    try:
        with cgf.make_context("cgf", arguments or ["--help"]) as context:
            return int(cgf.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        return _complain(f"{error.format_message()} (see cgf --help)", error)
    except CgfError as error:
        return _complain(str(error), error)
    except MemoryError as error:
        return _complain("out of memory", error)
    except KeyboardInterrupt as interruption:
        streams.tell(_with_notes("cgf: interrupted", interruption))
        return _INTERRUPTED
    except (OSError, SystemExit):
        raise
    except BaseException as error:  # a panic in a library of Rust is no Exception
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(*Path(frame.filename).parts[-2:])}, line {frame.lineno}"
        streams.tell(_with_notes(f"cgf: internal error at {place}: {type(error).__name__}: {str(error)[:300]}", error))
        return _CRASHED


def _complain(message: str, error: BaseException) -> int:
    streams.tell(_with_notes(f"cgf: error: {message}", error))
    return BAD_INPUT


def _with_notes(message: str, error: BaseException) -> str:
    return "; ".join([message, *getattr(error, "__notes__", [])])
