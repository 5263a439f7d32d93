"""Writes gallery.md and every picture of the manual: python docs/make_gallery.py

It needs Pillow, to keep the pictures small.
"""

import doctest
import io
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image

import pipeline as cgf

HERE = Path(__file__).parent
LISTINGS = {
    "Extreme": "extreme_functions",
    "Minimal, not extreme": "non_extreme_functions",
    "Not minimal": "non_minimal_functions",
}
INTRODUCTION = """# Gallery of the compendium

Each function is shown with its default parameters. `cgf list` prints those, and `cgf list NAME` or
`help(NAME)` gives the definition. `bccz_counterexample` and `kzh_extreme_and_weak_facet_but_not_facet` are not
piecewise linear, so they only evaluate.
`python docs/make_gallery.py` writes this page.
"""


def save(chart, name, scale=1):
    png = io.BytesIO()
    chart.save(png, format="png", scale_factor=scale)
    small = Image.open(png).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    small.save(HERE / "pictures" / f"{name}.png", optimize=True)


def example(name):
    """A chart that the examples of charts.md define."""
    text, names = (HERE / "charts.md").read_text(encoding="utf-8"), {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for each in doctest.DocTestParser().get_examples(text.replace("```", "")):
            exec(each.source, names)
            if name in names:
                return names[name]


def section(heading, name):
    listing = getattr(cgf, name)
    save(cgf.gallery({family.name: family() for family in listing}, columns=4, title=heading, size=(200, 70)), name)
    yield f"## {heading}: `{name}`\n\n![{heading}](pictures/{name}.png)\n"
    yield "| function | breakpoints | slopes | source |\n|---|---|---|---|"
    for family in listing:
        h = family()
        call = f"{family.name}({', '.join(family.parameters)})"
        yield f"| `{call}` | {len(h.end_points())} | {cgf.number_of_slopes(h)} | {family.source} |"
    yield ""


if __name__ == "__main__":
    lines = [INTRODUCTION, *(line for item in LISTINGS.items() for line in section(*item))]
    (HERE / "gallery.md").write_text("\n".join(lines), encoding="utf-8")
    verdict = cgf.analyze(cgf.hildebrand_discont_3_slope_1())
    save(cgf.chart(verdict.complex) | cgf.chart(verdict.covering), "diagrams")
    save(cgf.chart(cgf.analyze(cgf.drlm_backward_3_slope("1/12", "1/3"))), "perturbation")
    save(example("annotated"), "annotated")
    irrational = cgf.analyze(cgf.bhk_irrational())
    zigzag = ("7/50", "17/100")
    details = (
        cgf.chart(irrational.function, window=(zigzag, None), size=(360, 380)),
        cgf.chart(irrational.faces, window=(zigzag, (0, "3/100")), size=(320, 320)),
    )
    save(details[0] | details[1], "details")
    values = cgf.grid("1/100", "49/100", "1/50")
    fixed = {"condition_according_to_literature": True}
    save(cgf.chart(cgf.sweep(cgf.chen_4_slope, {"lam1": values, "lam2": values}, fixed)), "sweep")
