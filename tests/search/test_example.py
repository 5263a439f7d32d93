import re
import runpy
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parents[2] / "examples" / "most_slopes.py"


def test_the_most_slopes_for_each_order(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(EXAMPLE), "7"])
    runpy.run_path(str(EXAMPLE))
    assert re.findall(r"(\d) slopes", capsys.readouterr().out) == list("222223")
    assert "3 slopes, q = 7" in Path("out/most_slopes.html").read_text(encoding="utf-8")
    assert "gmic(f=1/2)" in Path("out/most_slopes.html").read_text(encoding="utf-8")
