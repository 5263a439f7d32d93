"""The sentences of a proof that differ for dual-feasible functions."""

from pipeline.evidence import proofs


class Writer(proofs.Writer):
    """Composes the proof of one verdict about a dual-feasible function φ."""

    adjective = "dual-feasible"
    characterization = "of maximal functions"
    symmetric_sum = "1"
    violating_relation = "more"
    zeros = ("0", "1")

    def for_f(self) -> str:
        return ""

    def definition(self) -> str:
        return "It is defined on $[0, 1]$, and is affine between the breakpoints below."

    def minimality(self, limits: str) -> str:
        return (
            f"We have $φ(0) = 0$, $φ ≥ 0$, and $φ(x) + φ(1 − x) = 1$ at each breakpoint{limits}. The slack "
            "$Δφ(x, y) = φ(x + y) − φ(x) − φ(y)$ is affine on each face "
            "$F(I, J, K) = ⦃(x, y) : x ∈ I, y ∈ J, x + y ∈ K⦄$ of the complex $ΔP$ on the triangle $x + y ≤ 1$, "
            f"and an exact computation shows $Δφ ≥ 0$ at every vertex{limits}. "
            "So $φ$ is nonnegative, symmetric and superadditive, which is to say maximal."
        )

    def why_continuous(self) -> str:
        return "$φ ± εφ̃$ are nondecreasing"

    def where_jumps(self) -> str:
        return "Since $φ ± εφ̃$ are nondecreasing, $φ̃$ jumps only where $φ$ does"

    def further_constraints(self) -> list[str]:
        if self.model.flat_until(self.verdict.function) is None:
            return []
        return ["Where $φ$ is 0, so is $φ̃$, since $φ ± εφ̃ ≥ 0$."]
