"""Charts as files and on screen, with no network."""

import gzip
import html
import json
import os
import sys
import tempfile
import webbrowser
from functools import cache
from pathlib import Path
from typing import Any

from pipeline.core.files import write_whole
from pipeline.errors import InputError
from pipeline.render.images import IMAGES, image, require_renderer
from pipeline.render.style import Spec

_FORMATS = (*IMAGES, ".html", ".json")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
.chart.chart { display: block; overflow-x: auto; margin: 1rem 0; }
.vega-bind { font-size: 13px; } .vega-bind input { vertical-align: middle; width: 18rem; }
"""
# One chart at a time, so that a long page can be read while the later ones are drawn.
_DRAW = """
addEventListener("load", async () => {
  for (const source of document.querySelectorAll(".chart > script")) {
    await new Promise(resume => setTimeout(resume));
    const options = {renderer: "svg", actions: false};
    await vegaEmbed(source.parentElement, JSON.parse(source.textContent), options).catch(console.error);
  }
});
"""


def specification(chart: Any) -> Spec:
    """The Vega-Lite of any Altair chart."""
    found: Spec = chart.to_dict(validate=False)
    return found


def embedded(chart: Any) -> str:
    text = json.dumps(specification(chart), sort_keys=True).replace("<", "\\u003c")
    return f'<div class="chart"><script type="application/json">{text}</script></div>'


@cache
def _scripts() -> str:
    vendor = Path(__file__).with_name("vendor")
    code, licence = gzip.decompress((vendor / "vega.js.gz").read_bytes()), (vendor / "LICENSE-vega.txt").read_bytes()
    return f"<script>/*\n{licence.decode()}*/\n{code.decode()}</script>\n<script>{_DRAW}</script>\n"


def page(title: str, body: str, style: str = "") -> str:
    """A page that draws its embedded charts, if it has any, with the copy of Vega that it carries."""
    scripts = _scripts() if '<div class="chart">' in body else ""
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}{style}</style>\n</head>\n<body>\n{body}\n"
        f"{scripts}</body>\n</html>\n"
    )


def _rendered(chart: Any, suffix: str) -> str | bytes:
    """A chart in the format that a file's suffix names."""
    if suffix == ".html":
        return page("Chart", embedded(chart))
    if suffix == ".json":
        return json.dumps(specification(chart), indent=1, sort_keys=True) + "\n"
    return image(specification(chart), suffix)


def require_format(path: Path) -> str:
    """The suffix, if a chart can be written in that format here."""
    suffix = path.suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(f"cannot tell a format from the name {path.name}; end it in one of {', '.join(_FORMATS)}")
    if suffix in IMAGES:
        require_renderer()
    return suffix


def save(chart: Any, path: Path) -> None:
    write_whole(path, _rendered(chart, require_format(path)))


def show(chart: Any) -> None:
    """In a notebook, display the chart. Elsewhere save it as a page, and open that if someone is at a screen."""
    ipython = sys.modules.get("IPython")
    if ipython and getattr(ipython.get_ipython(), "kernel", None):
        sys.modules["IPython.display"].display(chart)
        return
    path = Path(tempfile.mkdtemp(prefix="cgf-")) / "chart.html"
    save(chart, path)
    has_screen = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if not (has_screen and sys.stdout.isatty() and webbrowser.open(path.as_uri())):
        print(f"The chart is in {path}", file=sys.stderr)
