"""The command `cgf`."""

import gc
import io
import os
import sys

import click

from pipeline.cli.listing import list_command
from pipeline.cli.many import batch, sweep_command
from pipeline.cli.one import check
from pipeline.cli.options import BAD_INPUT
from pipeline.cli.pictures import plot, report_command
from pipeline.cli.verify import verify_command
from pipeline.errors import CgfError

_INTERRUPTED, _CLOSED_PIPE = 130, 141  # as a shell reports these signals


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="cgf-pipeline")
def cgf() -> None:
    """Decide exactly whether a cut-generating function is minimal and extreme, and show why.

    \b
    cgf check gmic
    cgf check "drlm_backward_3_slope(f=1/12, bkpt=1/3)" --proof
    cgf report my_function.csv -o report.html

    Exit status: 0 for any verdict, 1 for a rejected certificate, 2 for bad input, 3 for undecided.
    """


for _command in (check, report_command, plot, verify_command, batch, list_command, sweep_command):
    cgf.add_command(_command)


def main() -> None:
    gc.freeze()  # the imports hold no garbage, and searching them at exit takes a tenth of a short run
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for a console that cannot print π
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        status = _CLOSED_PIPE
    except OSError as error:
        status = _complain(f"cannot write the output: {error.strerror or error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


def _run(arguments: list[str]) -> int:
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
