"""The command `cgf`."""

import click

from pipeline.cli.listing import list_command
from pipeline.cli.many import batch, sweep_command
from pipeline.cli.one import check
from pipeline.cli.pictures import plot, report_command
from pipeline.cli.running import run
from pipeline.cli.table import table_command
from pipeline.cli.verify import verify_command
from pipeline.regions.command import regions_command
from pipeline.search.command import enumerate_command
from pipeline.version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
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


for _command in (
    check,
    report_command,
    plot,
    table_command,
    verify_command,
    batch,
    list_command,
    sweep_command,
    regions_command,
    enumerate_command,
):
    cgf.add_command(_command)


def main() -> None:
    run(cgf)
