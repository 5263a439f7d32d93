"""The command `cgf`. The module of a subcommand is imported only when that subcommand is used.

An extension adds subcommands by declaring, in its `__init__.py`, `__commands__ = {"name": ".module:command"}`.
`cgf --help` reads the docstring of that function from the source, and so imports neither it nor NumPy.
"""

import ast
import gc
from functools import cache
from importlib import import_module

import click

from pipeline.cli.running import run
from pipeline.core.interrupts import interrupts_deferred
from pipeline.core.kinds import load
from pipeline.index import extensions, statements_of
from pipeline.version import __version__

_OWN_COMMANDS = {
    "batch": "pipeline.cli.batches:batch",
    "check": "pipeline.cli.check:check",
    "list": "pipeline.cli.sources:list_command",
    "plot": "pipeline.cli.records:plot",
    "report": "pipeline.cli.records:report_command",
    "sweep": "pipeline.cli.batches:sweep_command",
    "table": "pipeline.cli.records:table_command",
    "verify": "pipeline.cli.check:verify_command",
}


@cache
def _all_commands() -> dict[str, str]:
    """The address of each subcommand by its name, including those of the extensions that are present."""
    return _OWN_COMMANDS | {
        name: package + address if address.startswith(".") else address
        for package in extensions()
        for name, address in getattr(import_module(package), "__commands__", {}).items()
    }


def _description(address: str) -> str | None:
    """The docstring of a subcommand. Its module is imported only if the source does not show the docstring."""
    module, _, name = address.partition(":")
    statements = statements_of(module)
    found = (ast.get_docstring(each) for each in statements if isinstance(each, ast.FunctionDef) and each.name == name)
    return next(found, None) or load(address).help


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_all_commands())

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = [click.Command(name, help=_description(address)) for name, address in _all_commands().items()]
        click.Group(commands=summaries).format_commands(ctx, formatter)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        address = _OWN_COMMANDS.get(cmd_name) or _all_commands().get(cmd_name)
        # Imported modules hold no garbage. Searching them, now and at exit, would take a fifth of a short run.
        gc.disable()
        try:
            # Click suggests a correction for an unknown name from `self.commands`, so then all are loaded.
            with interrupts_deferred():  # NumPy reports an interrupted import as a broken installation
                for each in [address] if address else _all_commands().values():
                    self.add_command(load(each))
        finally:
            gc.freeze()
            gc.enable()
        return self.commands.get(cmd_name)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__)
def cgf() -> None:
    """Decide exactly whether a cut-generating function is minimal and extreme, and show why.

    \b
    cgf check gmic
    cgf check "drlm_backward_3_slope(f=1/12, bkpt=1/3)" --proof
    cgf report my_function.csv -o report.html

    Exit status: 0 for any verdict, 1 for a rejected certificate, 2 for bad input, 3 for undecided,
    70 for a crash.
    """


def main() -> None:
    """The entry point of `cgf`."""
    run(cgf)
