"""Charts as files and on screen, with no network."""

import html
import json
import os
import sys
import tempfile
import webbrowser
from pathlib import Path

import altair as alt
import vl_convert

from pipeline.charts.style import Chart
from pipeline.documents.writing import write_whole
from pipeline.errors import InputError

_VEGA_LITE = ".".join(alt.SCHEMA_VERSION.removeprefix("v").split(".")[:2])
_FORMATS = (".svg", ".png", ".pdf", ".html", ".json")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h1 { overflow-wrap: anywhere; } h2 { border-bottom: 1px solid #ddd; margin-top: 2.5rem; }
.verdict { border-left: .4rem solid #8c8c8c; background: #f6f6f6; padding: .8rem 1rem; overflow-wrap: anywhere; }
.extreme { border-color: #009e73; } .not_extreme { border-color: #0072b2; } .not_minimal { border-color: #d55e00; }
.chart, .wide { display: block; overflow-x: auto; margin: 1rem 0; }
.scroll { max-height: 26rem; overflow: auto; margin: 1rem 0; border: 1px solid #eee; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .8rem; text-align: left; border-bottom: 1px solid #eee; }
th { position: sticky; top: 0; background: #fff; border-bottom-color: #999; }
@media print { .scroll { max-height: none; } .chart { break-inside: avoid; } }
"""
_DRAW = """
for (const source of document.querySelectorAll(".chart > script")) {
  vegaEmbed(source.parentElement, JSON.parse(source.textContent), {renderer: "svg", actions: false});
}
"""


def embedded(chart: Chart) -> str:
    specification = json.dumps(chart.to_dict(validate=False), sort_keys=True).replace("<", "\\u003c")
    return f'<div class="chart"><script type="application/json">{specification}</script></div>'


def page(title: str, body: str) -> str:
    """A page that draws its embedded charts with the Vega bundle that it carries."""
    bundle = vl_convert.javascript_bundle(vl_version=_VEGA_LITE)  # type: ignore[call-arg]
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n{body}\n"
        f"<script>{bundle}</script>\n<script>{_DRAW}</script>\n</body>\n</html>\n"
    )


def _rendered(chart: Chart, suffix: str) -> str | bytes:
    """A chart in the format that a file's suffix names."""
    if suffix == ".html":
        return page("Chart", embedded(chart))
    specification = chart.to_dict(validate=False)
    if suffix == ".json":
        return json.dumps(specification, indent=1, sort_keys=True) + "\n"
    if suffix == ".svg":
        return vl_convert.vegalite_to_svg(specification, vl_version=_VEGA_LITE)
    if suffix == ".png":
        return vl_convert.vegalite_to_png(specification, vl_version=_VEGA_LITE, scale=2)
    return vl_convert.vegalite_to_pdf(specification, vl_version=_VEGA_LITE)


def require_format(path: Path) -> str:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"cannot tell a format from the name {path.name}; end it in one of {', '.join(_FORMATS)}")
    return path.suffix.lower()


def save(chart: Chart, path: Path) -> None:
    write_whole(path, _rendered(chart, require_format(path)))


def show(chart: Chart) -> None:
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
