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

KINDS = (
    Kind(
        "pipeline.records.verdict:Verdict",
        "verdict",
        version=2,
        write="pipeline.documents.verdicts:write_verdict",
        read="pipeline.documents.verdicts:read_verdict",
        tables={"default": "pipeline.tables.stages:verdict_rows"},
        charts={"verdict": "pipeline.charts.verdict:verdict_chart"},
        audit="pipeline.evidence.audit:audit_verdict",
        check="pipeline.evidence.verification:verify_verdict",
    ),
    Kind(
        "pipeline.records.perturbations:ZigzagPerturbation",
        "zigzag",
        write="pipeline.documents.functions:write_zigzag",
        read="pipeline.documents.functions:read_zigzag",
        tables={"runs": "pipeline.tables.functions:runs_rows"},
        charts={"perturbation": "pipeline.charts.perturbation:perturbation_chart"},
    ),
    Kind(
        "pipeline.records.perturbations:MicroperiodicPerturbation",
        "microperiodic",
        write="pipeline.documents.functions:write_microperiodic",
        read="pipeline.documents.functions:read_microperiodic",
        tables={"cosets": "pipeline.tables.functions:cosets_rows"},
        charts={"perturbation": "pipeline.charts.perturbation:perturbation_chart"},
    ),
    Kind(
        "pipeline.records.orbit_perturbation:OrbitPerturbation",
        "orbit_perturbation",
        write="pipeline.documents.functions:write_orbit_perturbation",
        read="pipeline.documents.functions:read_orbit_perturbation",
        charts={"perturbation": "pipeline.charts.perturbation:perturbation_chart"},
    ),
)
