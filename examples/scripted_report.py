"""A short study, written as HTML, Markdown and LaTeX from one list of parts. Every run gives the same bytes."""

from fractions import Fraction
from pathlib import Path

from pyrsistent import PClass, field

import pipeline as cgf

F = Fraction(1, 12)
BOUNDARY = (1 + F) / 4


@cgf.document("coverage")
class Coverage(PClass):
    """How much of [0, 1] the covered components fill."""

    share: Fraction = field(mandatory=True)
    components: int = field(mandatory=True)


def measure_coverage(covering):
    """A stage of our own. It follows merge_components."""
    share = sum((b - a for component in covering.components for a, b in component), Fraction(0))
    return Coverage(share=share, components=len(covering.components))


def member(b):
    return cgf.drlm_backward_3_slope(f=F, bkpt=b)


def coverage(h):
    return cgf.pipe(h, cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, measure_coverage)


breakpoints = [Fraction(k, 48) for k in range(8, 19)]
rows = [
    {"b": b, "status": cgf.analyze(member(b)).status, "covered": found.share, "components": found.components}
    for b in breakpoints
    for found in [coverage(member(b))]
]
last_extreme = max(row["b"] for row in rows if row["status"] == "extreme")
inside, outside = cgf.analyze(member(BOUNDARY)), cgf.analyze(member(Fraction(1, 3)))
((gap_start, gap_end),) = outside.covering.uncovered

parts = [
    rf"""
    # Where a three-slope family stops being extreme

    Dey, Richard, Li and Miller give a family of functions with three slopes and a breakpoint $b$, and prove
    them extreme for $f < b \le (1 + f)/4$. We fix $f = {F}$, and watch what happens as $b$ passes ${BOUNDARY}$.

    ## The family
    """,
    cgf.gallery({f"b = {b}": member(b) for b in breakpoints[::2]}, title="Six members"),
    f"""
    Nothing in the graphs betrays a boundary. So we add a stage after `merge_components` that measures how much
    of $[0, 1]$ is *covered*: there the additivities force every perturbation to be affine.
    The last extreme member on our grid has $b = {last_extreme}$.
    """,
    cgf.table(rows),
    r"""
    ## On the boundary

    The middle piece is $[b, 1 + f - b]$, and on it $\pi(x) = x/(1 + f)$. So $\pi(x) + \pi(y) = \pi(x + y)$ on the
    triangle where $x$, $y$ and $x + y$ all lie in that piece. Its projections cover

    $$[b,\ 1 + f - 2b] \cup [2b,\ 1 + f - b],$$

    which is the whole piece exactly when $4b \le 1 + f$.
    """,
    cgf.chart(inside.covering),
    cgf.proof(inside),
    rf"""
    ## Beyond it

    At $b = 1/3$ the triangle has shrunk, and $({gap_start}, {gap_end})$ is left uncovered.
    """,
    cgf.chart(outside.covering),
    coverage(outside.function),
    "Only the symmetry acts there, so any small odd zigzag is a perturbation.",
    outside,
]

out = Path("out")
out.mkdir(exist_ok=True)
for suffix in ("html", "md", "tex"):
    cgf.report(parts, out / f"report.{suffix}")
    print(out / f"report.{suffix}")
