"""Images of charts, by vl-convert.

The renderer lists the fonts and resources of a PDF file in a random order. This puts them in a fixed one.
"""

import re
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from pipeline.errors import InputError, LimitError
from pipeline.render.style import Spec

IMAGES = (".svg", ".png", ".pdf")
_TRIAL = """
import resource, vl_convert
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
vl_convert.vegalite_to_svg({"mark": "point"})
"""

# So that images have our font on any machine. This does not start the renderer, and pages can do without it.
with suppress(ImportError):
    import vl_convert

    vl_convert.register_font_directory(str(Path(__file__).with_name("vendor")))


def require_renderer() -> None:
    """The renderer reserves tens of gigabytes of addresses, and aborts the whole process if it is refused them."""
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
    """Try it in another process, which inherits the limit."""
    return subprocess.run([sys.executable, "-c", _TRIAL], stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def image(specification: Spec, suffix: str) -> bytes:
    """The same specification gives the same bytes."""
    require_renderer()
    svg = vl_convert.vegalite_to_svg(specification)
    # Vega numbers its clipping paths and gradients through the whole process.
    numbers: dict[str, int] = {}
    svg = re.sub(
        r'(?<=id=")(?:clip|gradient_)\d+(?=")|(?<=="url\(#)(?:clip|gradient_)\d+',
        lambda name: f"part{numbers.setdefault(name[0], len(numbers))}",
        svg,
    )
    if suffix == ".svg":
        return svg.encode()
    return vl_convert.svg_to_png(svg, scale=2) if suffix == ".png" else in_fixed_order(vl_convert.svg_to_pdf(svg))


_REFERENCE = re.compile(rb"(\d+) 0 R")
_RESOURCES = re.compile(rb"(?: +/[a-z]+\d+ \d+ 0 R\n){2,}")
_STREAM = b"\nstream\n"


def in_fixed_order(pdf: bytes) -> bytes:
    """The same document, with its objects numbered as they are reached from the trailer."""
    layout = re.search(
        rb"xref\n0 \d+\n((?:\d{10} \d{5} [fn]\r\n)+)trailer\n(<<.*>>)\nstartxref\n\d+\n%%EOF\s*$", pdf, re.S
    )
    if not layout:  # another release of the renderer: its file is as good, though it may not repeat
        return pdf
    starts = sorted(int(entry[:10]) for entry in layout[1].splitlines() if entry.endswith(b"n"))
    objects = dict(pdf[a:b].split(b" 0 obj", 1) for a, b in zip(starts, [*starts[1:], layout.start()]))
    reached: list[bytes] = []

    def renumbered(reference: re.Match[bytes]) -> bytes:
        if reference[1] not in reached:
            reached.append(reference[1])
        return b"%d 0 R" % (reached.index(reference[1]) + 1)

    trailer, result, offsets = _REFERENCE.sub(renumbered, layout[2]), bytearray(pdf[: starts[0]]), []
    for number, old in enumerate(reached, 1):  # the list grows on the way
        dictionary, mark, stream = objects[old].partition(_STREAM)
        dictionary = _RESOURCES.sub(lambda lines: b"".join(sorted(lines[0].splitlines(keepends=True))), dictionary)
        offsets.append(len(result))
        result += b"%d 0 obj" % number + _REFERENCE.sub(renumbered, dictionary) + mark + stream
    table = b"".join([b"0000000000 65535 f\r\n", *(b"%010d 00000 n\r\n" % offset for offset in offsets)])
    trailer = re.sub(rb"/Size \d+", b"/Size %d" % (len(offsets) + 1), trailer)
    ending = b"xref\n0 %d\n%strailer\n%s\nstartxref\n%d\n%%%%EOF" % (len(offsets) + 1, table, trailer, len(result))
    return bytes(result) + ending
