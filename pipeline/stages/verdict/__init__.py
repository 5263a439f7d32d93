"""Stage 5: solve the system, and give the verdict.

If every interval is covered, each effective perturbation is piecewise linear and solves the system. So a system of
full rank proves that π is extreme. Otherwise we look for a perturbation π̃ and an ε > 0 that leave π ± επ̃ minimal.
Uncovered intervals with a finite orbit carry a `zigzag`, whatever the system says. A nonzero solution of the system is
a perturbation itself. And if π jumps on both sides of 0, dense orbits may carry a `microperiodic` one.

For rational breakpoints one of the first two always exists. Where nothing is proved the verdict is "undecided".
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.stages.verdict.stage import solve as solve
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(
        ".record:Verdict",
        "verdict",
        version=2,
        write=".document:write_verdict",
        read=".document:read_verdict",
        tables={"default": ".table:verdict_rows"},
        charts={"verdict": ".chart:verdict_chart"},
        audit=".audit:audit_verdict",
        check=".audit:verify_verdict",
    ),
    Kind(
        ".perturbations:ZigzagPerturbation",
        "zigzag",
        write=".document:write_zigzag",
        read=".document:read_zigzag",
        tables={"runs": ".table:runs_rows"},
        charts={"perturbation": ".chart:perturbation_chart"},
    ),
    Kind(
        ".perturbations:MicroperiodicPerturbation",
        "microperiodic",
        write=".document:write_microperiodic",
        read=".document:read_microperiodic",
        tables={"cosets": ".table:cosets_rows"},
        charts={"perturbation": ".chart:perturbation_chart"},
    ),
)
