"""The command that checks a certificate."""

import click

from pipeline.cli import options
from pipeline.errors import blaming
from pipeline.evidence.verification import verify
from pipeline.readers.text import read_text


@click.command("verify")
@click.argument("file")
def verify_command(file: str) -> int:
    """Replay a saved certificate with an independent checker.

    FILE is what "cgf check --save" wrote, or the document of any record that makes a claim.
    """
    with blaming(file), options.progress_bar() as progress:
        result = verify(read_text(file), progress=progress)
    print(f"{result.outcome.replace('_', ' ')}: {result.reason}")
    return {"accepted": 0, "rejected": options.REJECTED, "no_certificate": options.UNDECIDED}[result.outcome]
