"""Stage 5: solve the system, and give the verdict.

If every interval is covered, each effective perturbation is piecewise linear and solves the system. So a system of full
rank proves that π is extreme. Otherwise the stage looks for a perturbation π̃ and an ε > 0 such that π ± επ̃ are
minimal. It tries three kinds, in this order:

- a `zigzag` on uncovered intervals with a finite orbit, for which the system need not be solved;
- the function of a nonzero solution of the system;
- a `microperiodic` perturbation on dense orbits, if π jumps on both sides of 0.

`epsilon` computes ε, and `counted` handles the first two kinds where the orbits are too long to list. For rational
breakpoints, a minimal function that is not extreme always has one of those two. If neither answer is proved, the
verdict is "undecided".
"""

from pipeline.core.kinds import Kind
lazy from pipeline.stages.verdict.stage import solve as solve

__kinds__ = (
    Kind(
        ".record:Verdict",
        "verdict",
        version=2,
        form=".document:VERDICT",
        tables={"default": ".table:verdict_rows"},
        charts={"verdict": ".chart:verdict_chart"},
        audit=".audit:audit_verdict",
        check=".audit:verify_verdict",
    ),
    Kind(
        ".perturbations:ZigzagPerturbation",
        "zigzag",
        form=".document:ZIGZAG",
        tables={"runs": ".table:zigzag_rows"},
        charts={"perturbation": ".chart:perturbation_chart"},
    ),
    Kind(
        ".perturbations:MicroperiodicPerturbation",
        "microperiodic",
        form=".document:MICROPERIODIC",
        tables={"cosets": ".table:microperiodic_rows"},
        charts={"perturbation": ".chart:perturbation_chart"},
    ),
)
