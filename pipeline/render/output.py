"""Writing charts as HTML, JSON, SVG, PNG or PDF, and showing them on the screen. Nothing here uses the network.

A page carries its own copy of Vega. Images are rendered by vl-convert, and then normalized so that the same chart
always gives the same bytes.
"""

import gzip
import html
import json
import os
import re
import subprocess
import sys
import tempfile
import webbrowser
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pipeline.core.files import write_whole
from pipeline.errors import InputError, LimitError
from pipeline.render.style import Spec

_IMAGES = (".svg", ".png", ".pdf")
_FORMATS = (*_IMAGES, ".html", ".json")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
.chart.chart { display: block; overflow-x: auto; margin: 1rem 0; }
.vega-bind { font-size: 13px; } .vega-bind input { vertical-align: middle; width: 18rem; }
"""
# Charts are drawn one at a time, so that a long page can be read while the later ones are drawn.
_DRAW = """
addEventListener("load", async () => {
  for (const source of document.querySelectorAll(".chart > script")) {
    await new Promise(resume => setTimeout(resume));
    const options = {renderer: "svg", actions: false};
    await vegaEmbed(source.parentElement, JSON.parse(source.textContent), options).catch(console.error);
  }
});
"""
# A script that tests whether the renderer can start.
_TRIAL = """
import resource, vl_convert
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
vl_convert.vegalite_to_svg({"mark": "point"})
"""

# Register our font, so that images look alike on every machine. This does not start the renderer.
# HTML and JSON output work without vl-convert.
with suppress(ImportError):
    import vl_convert

    vl_convert.register_font_directory(str(Path(__file__).with_name("vendor")))


def specification(chart: Any) -> Spec:
    """The Vega-Lite specification of an Altair chart."""
    found: Spec = chart.to_dict(validate=False)
    return found


def embedded(spec: Spec) -> str:
    """The HTML element that holds a chart within a `page`."""
    text = json.dumps(spec, sort_keys=True).replace("<", "\\u003c")
    return f'<div class="chart"><script type="application/json">{text}</script></div>'


@cache
def _scripts() -> str:
    vendor = Path(__file__).with_name("vendor")
    code, licence = gzip.decompress((vendor / "vega.js.gz").read_bytes()), (vendor / "LICENSE-vega.txt").read_bytes()
    return f"<script>/*\n{licence.decode()}*/\n{code.decode()}</script>\n<script>{_DRAW}</script>\n"


def page(title: str, body: str, style: str = "") -> str:
    """A complete HTML page. If the body has embedded charts, the page includes a copy of Vega that draws them."""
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
        return page("Chart", embedded(specification(chart)))
    if suffix == ".json":
        return json.dumps(specification(chart), indent=1, sort_keys=True) + "\n"
    return image(specification(chart), suffix)


def require_format(path: Path) -> str:
    """Return the suffix of the path, or raise an error if a chart cannot be written in that format on this machine."""
    suffix = path.suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(f"cannot tell a format from the name {path.name}; end it in one of {', '.join(_FORMATS)}")
    if suffix in _IMAGES:
        require_renderer()
    return suffix


def save(chart: Any, path: Path) -> None:
    """Write a chart in the format that the suffix of the path names."""
    write_whole(path, _rendered(chart, require_format(path)))


def show(chart: Any) -> None:
    """In a notebook, display the chart. Elsewhere save it as a page, and open that if the session is interactive."""
    ipython = sys.modules.get("IPython")
    if ipython and getattr(ipython.get_ipython(), "kernel", None):
        sys.modules["IPython.display"].display(chart)
        return
    path = Path(tempfile.mkdtemp(prefix="cgf-")) / "chart.html"
    save(chart, path)
    has_screen = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if not (has_screen and sys.stdout.isatty() and webbrowser.open(path.as_uri())):
        print(f"The chart is in {path}", file=sys.stderr)


def require_renderer() -> None:
    """Raise an error if vl-convert is missing or cannot start.

    It reserves tens of gigabytes of virtual memory, and aborts the whole process if that is refused.
    """
    if not sys.modules.get("vl_convert"):
        raise InputError("vl-convert, which draws SVG, PNG and PDF, cannot be loaded; write .html instead")
    if sys.platform == "win32":
        return
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit != resource.RLIM_INFINITY and not _starts_within(limit):
        raise LimitError(
            f"vl-convert, which draws SVG, PNG and PDF, cannot start within the limit of {limit / 2**30:.1f} GB "
            "on virtual memory (ulimit -v); write .html instead, or lift the limit"
        )


@cache
def _starts_within(limit: int) -> bool:
    """Whether the renderer starts in a child process, which inherits the limit. The argument is the cache key."""
    return subprocess.run([sys.executable, "-c", _TRIAL], stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def image(spec: Spec, suffix: str) -> bytes:
    """A chart as SVG, PNG or PDF. The same specification always gives the same bytes."""
    require_renderer()
    svg = vl_convert.vegalite_to_svg(spec)
    # Vega numbers clipping paths and gradients with a counter for the whole process, so renumber them from 0.
    numbers: dict[str, int] = {}
    svg = re.sub(
        r'(?<=id=")(?:clip|gradient_)\d+(?=")|(?<=="url\(#)(?:clip|gradient_)\d+',
        lambda name: f"part{numbers.setdefault(name[0], len(numbers))}",
        svg,
    )
    if suffix == ".svg":
        return svg.encode()
    return vl_convert.svg_to_png(svg, scale=2) if suffix == ".png" else _in_fixed_order(vl_convert.svg_to_pdf(svg))


_REFERENCE = re.compile(rb"(\d+) 0 R")
_RESOURCES = re.compile(rb"(?: +/[a-z]+\d+ \d+ 0 R\n){2,}")
_STREAM = b"\nstream\n"


def _in_fixed_order(pdf: bytes) -> bytes:
    """The same PDF file, with its objects renumbered in the order in which they are reached from the trailer.

    The renderer writes fonts and other resources in a random order.
    """
    layout = re.search(
        rb"xref\n0 \d+\n((?:\d{10} \d{5} [fn]\r\n)+)trailer\n(<<.*>>)\nstartxref\n\d+\n%%EOF\s*$", pdf, re.S
    )
    if not layout:  # another version of the renderer: the file is valid, but its bytes may vary between runs
        return pdf
    starts = sorted(int(entry[:10]) for entry in layout[1].splitlines() if entry.endswith(b"n"))
    objects = dict(pdf[a:b].split(b" 0 obj", 1) for a, b in zip(starts, [*starts[1:], layout.start()]))
    reached: list[bytes] = []

    def renumbered(reference: re.Match[bytes]) -> bytes:
        if reference[1] not in reached:
            reached.append(reference[1])
        return b"%d 0 R" % (reached.index(reference[1]) + 1)

    trailer, result, offsets = _REFERENCE.sub(renumbered, layout[2]), bytearray(pdf[: starts[0]]), []
    for number, old in enumerate(reached, 1):  # `renumbered` appends to the list during this loop
        dictionary, mark, stream = objects[old].partition(_STREAM)
        dictionary = _RESOURCES.sub(lambda lines: b"".join(sorted(lines[0].splitlines(keepends=True))), dictionary)
        offsets.append(len(result))
        result += b"%d 0 obj" % number + _REFERENCE.sub(renumbered, dictionary) + mark + stream
    table = b"".join([b"0000000000 65535 f\r\n", *(b"%010d 00000 n\r\n" % offset for offset in offsets)])
    trailer = re.sub(rb"/Size \d+", b"/Size %d" % (len(offsets) + 1), trailer)
    ending = b"xref\n0 %d\n%strailer\n%s\nstartxref\n%d\n%%%%EOF" % (len(offsets) + 1, table, trailer, len(result))
    return bytes(result) + ending
