"""Images of charts, by vl-convert."""

import re
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from pipeline.charts.pdf import in_fixed_order
from pipeline.charts.style import Spec
from pipeline.errors import InputError, LimitError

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
