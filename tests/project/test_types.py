"""What a user's type checker sees."""

import subprocess
import sys
from pathlib import Path

import pipeline

ROOT = Path(pipeline.__file__).parents[1]


def test_mypy_sees_every_public_name(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"from pipeline import *\nprint({', '.join(pipeline.__all__)})\nprint(no_such_name)\n")
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", script]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    assert len(lines) == 2 and 'Name "no_such_name" is not defined' in lines[0]
