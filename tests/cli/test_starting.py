"""A short run imports only the libraries that it needs."""

import subprocess
import sys

import click
import pytest

from pipeline.cli import cgf

SCRIPT = """
import sys
from pipeline.cli import main
try:
    main()
finally:
    print(*sorted({"numpy", "flint", "sympy", "altair"} & set(sys.modules)), file=sys.stderr)
"""


def started(*arguments):
    """The output of a command, and the large libraries that it imported."""
    done = subprocess.run([sys.executable, "-c", SCRIPT, *arguments], capture_output=True, text=True, check=True)
    return done.stdout, done.stderr.split()


@pytest.mark.parametrize("arguments", [["--version"], ["--help"], []])
def test_the_version_and_the_help_need_no_large_library(arguments):
    assert started(*arguments)[1] == []


def test_the_help_describes_each_command_as_the_command_does():
    lines = started("--help")[0].partition("Commands:\n")[2].splitlines()
    context = click.Context(cgf)
    assert [line.split()[0] for line in lines] == cgf.list_commands(context)
    for name, summary in (line.split(maxsplit=1) for line in lines):
        assert cgf.get_command(context, name).get_short_help_str(1000).startswith(summary.removesuffix("..."))


@pytest.mark.parametrize("source", ["gmic(f=0.8)", "gj_forward_3_slope"])
def test_a_small_rational_function_needs_no_flint(source):
    output, libraries = started("check", source)
    assert output.startswith("extreme") and libraries == ["numpy"]
