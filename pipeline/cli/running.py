"""Running a command: how errors and signals become messages and an exit status."""

import gc
import io
import os
import sys

import click

from pipeline.cli.options import BAD_INPUT
from pipeline.errors import CgfError

_INTERRUPTED, _CLOSED_PIPE = 130, 141  # as a shell reports these signals


def run(cgf: click.Group) -> None:
    gc.freeze()  # the imports hold no garbage, and searching them at exit takes a tenth of a short run
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for a console that cannot print π
    try:
        status = _run(cgf, sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        status = _CLOSED_PIPE
    except OSError as error:
        status = _complain(f"cannot write the output: {error.strerror or error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


def _run(cgf: click.Group, arguments: list[str]) -> int:
    # Click's own main() would exit with 1 on Ctrl-C or a closed pipe, and 1 means a rejected certificate.
    try:
        with cgf.make_context("cgf", arguments or ["--help"]) as context:
            return int(cgf.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        return _complain(f"{error.format_message()} (see cgf --help)")
    except CgfError as error:
        return _complain("; ".join([str(error), *getattr(error, "__notes__", [])]))
    except MemoryError:
        return _complain("out of memory")
    except KeyboardInterrupt as interruption:
        print("; ".join(["cgf: interrupted", *getattr(interruption, "__notes__", [])]), file=sys.stderr)
        return _INTERRUPTED


def _complain(message: str) -> int:
    print("cgf: error:", "".join(c if c.isprintable() else " " for c in message), file=sys.stderr)
    return BAD_INPUT
