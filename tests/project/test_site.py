"""The manual as a site."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pipeline

pytest.importorskip("material", reason='needs the extra "docs"')
ROOT = Path(__file__).parents[2]


def test_the_site(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--quiet", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    pages = {path.relative_to(tmp_path).as_posix(): path.read_text("utf-8") for path in tmp_path.rglob("*.html")}
    assert all(f'href="{page.stem}.html"' in pages["index.html"] for page in (ROOT / "docs").glob("*.md"))
    assert [name for name, text in pages.items() if re.search(r'<(script|link|img)[^>]*="(https?:)?//', text)] == []
    assert "<math" in pages["tutorial.html"] and '<span class="filename">rows.csv</span>' in pages["batch.html"]
    assert "polygons_only" in pages["files/examples/custom_pipeline.py.html"]
    index = json.loads((tmp_path / "search" / "search_index.json").read_text("utf-8"))["docs"]
    titles = {re.sub("<.*?>", "", entry["title"]) for entry in index if entry["location"].startswith("api.html")}
    assert {name for name in pipeline.__all__ if callable(getattr(pipeline, name))} - titles == set()
