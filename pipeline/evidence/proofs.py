"""A verdict's evidence, written out in the pattern of the literature."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from pipeline.core.record import Interval, counted
from pipeline.core.steps import pipeable
from pipeline.core.trust import audited
from pipeline.errors import InputError, excerpt
from pipeline.evidence.needed import needed_steps
from pipeline.exact import Algebraic, Number
from pipeline.functions.model import Subject, flat_until, graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.orbits.copies import Copies, Intervals, outline
from pipeline.render.typesetting import Html, Latex, Markdown, indexed
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import SIDE_MARKS, Violation
from pipeline.stages.components.record import Move, Step
from pipeline.stages.system.orbit_perturbation import OrbitPerturbation
from pipeline.stages.system.record import Equation
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict

_FORMATS = {"markdown": Markdown, "latex": Latex, "html": Html}
_WIDEST_MATRIX = 10
_CLAIMS = {
    "extreme": "is extreme",
    "not_extreme": "is minimal but not extreme",
    "not_minimal": "is not minimal",
    "not_maximal": "is not maximal",
    "undecided": "is minimal",
}


class Proof(str):
    """The text of a proof. It remembers its `verdict`, so that a report can set it in its own format."""

    verdict: Verdict


@pipeable
def proof(verdict: Verdict, format: str = "markdown") -> str:
    """The argument behind a verdict, as "markdown", as a whole "latex" document, or as an "html" fragment.

    It has only those steps of the covering that the conclusion rests on. It can be a part of a `report`.

    >>> from pipeline import analyze, gmic
    >>> print(proof(analyze(gmic("4/5"))))
    # gmic(f=4/5)
    ...
    1. The face F([0, 4/5], [0, 4/5], [0, 4/5]) is additive, so π̃ has one slope on (0, 4/5).
    ...
    """
    if not isinstance(verdict, Verdict):
        raise InputError(f"proof takes the verdict that analyze or solve gives, not {excerpt(verdict)}")
    if format not in _FORMATS:
        raise InputError(f"the format of a proof is one of {', '.join(_FORMATS)}, not {excerpt(format)}")
    style, verdict = _FORMATS[format](), audited(verdict)
    text = Proof(style.document([style.title(name_of(verdict)), *Writer(style, verdict).blocks()]))
    text.verdict = verdict
    return text


def name_of(verdict: Verdict) -> str:
    kind = "dual-feasible" if model_of(verdict.function).on_triangle else "periodic"
    return verdict.function.name or f"A {kind} function"


class Writer:
    """The sentences speak of a minimal π, and the model of the function rewords them."""

    def __init__(self, style: Markdown, verdict: Verdict, heading: Callable[[str], str] | None = None) -> None:
        self.style, self.n, self.verdict, self._heading = style, style.number, verdict, heading or style.heading
        self.model = model_of(verdict.function)

    def heading(self, text: str) -> str:
        return self._heading(self.model.worded(text))

    def paragraph(self, text: str) -> str:
        return self.style.paragraph(self.model.worded(text))

    def items(self, items: Iterable[str], numbered: bool) -> str:
        return self.style.items(list(map(self.model.worded, items)), numbered)

    def blocks(self) -> Iterator[str]:
        verdict, function = self.verdict, self.verdict.function
        side = "" if verdict.f is None or self.model.on_triangle else f" for $f = {self.n(verdict.f)}$"
        yield self.paragraph(f"Claim: the function $π$ {_CLAIMS[verdict.status]}{side}. {self.definition(function)}")
        yield self.table(function, "π")
        if verdict.witness:
            yield self.heading("Counterexample")
            yield from (self.paragraph(self.violation(verdict, violation)) for violation in verdict.complex.violations)
            whose = "of maximal functions" if self.model.on_triangle else "of Gomory and Johnson"
            yield self.paragraph(f"By the characterization {whose}, $π$ is not minimal.")
            return
        yield self.heading("Minimality")
        yield self.paragraph(self.minimality(verdict))
        if verdict.status == "not_extreme":
            yield from self.counterexample(verdict)
            return
        yield from self.covering(verdict)
        if verdict.status == "extreme":
            yield from self.system(verdict)
        yield self.heading("Conclusion")
        yield self.paragraph(self.conclusion(verdict))

    def interval(self, interval: Interval) -> str:
        return f"({self.n(interval[0])}, {self.n(interval[1])})"

    def union(self, intervals: Intervals) -> str:
        """With its dollar signs."""
        text = f"${' ∪ '.join(map(self.interval, sorted(set(outline(intervals)))))}$"
        return f"${self.n(intervals.size)}$ intervals within {text}" if isinstance(intervals, Copies) else text

    def face(self, face: Face) -> str:
        parts = (f"⦃{self.n(a)}⦄" if a == b else f"[{self.n(a)}, {self.n(b)}]" for a, b in face.projections)
        return f"F({', '.join(parts)})"

    def bracketed(self, x: Number) -> str:
        text = self.n(x)
        return f"({text})" if isinstance(x, Algebraic) and " " in str(x) else text

    def at(self, name: str, x: Number, side: int) -> str:
        return f"{name}({self.bracketed(x)}{SIDE_MARKS[side]})" if side else f"{name}({self.n(x)})"

    def map(self, move: Move) -> str:
        if move.kind == "reflection":
            return f"x ↦ {self.n(move.offset)} − x"
        return f"x ↦ x {'+' if move.offset > 0 else '−'} {self.bracketed(abs(move.offset))}"

    def definition(self, function: Subject) -> str:
        if isinstance(function, DiscreteFunction):
            return (
                f"It is defined on the cyclic group of order {len(function.points) - 1}, and is linear between "
                "the points below. We identify it, and its perturbations, with their interpolations."
            )
        if self.model.on_triangle:
            return "It is defined on $[0, 1]$, and is affine between the breakpoints below."
        return "It has the period 1, and is affine between the breakpoints below."

    def table(self, function: Subject, name: str) -> str:
        linear, name = graph_of(function), self.model.worded(name)
        sides = [0] if linear.is_continuous() else [-1, 0, 1]
        header = ["$x$", *(f"${name}(x{SIDE_MARKS[side]})$" for side in sides), "slope after $x$"]
        rows = [
            [
                f"${self.n(x)}$",
                *(f"${self.n(triple[side])}$" for side in sides),
                "" if slope is None else f"${self.n(slope)}$",
            ]
            for x, triple, slope in zip(linear.breakpoints, linear.triples, [*linear.slopes, None])
        ]
        return self.style.table(header, rows)

    def violation(self, verdict: Verdict, violation: Violation) -> str:
        x, y, (a, b, c) = violation.x, violation.y, violation.cone
        limits = graph_of(verdict.function).limits
        if y is None:
            found = f"${self.at('π', x, a)} = {self.n(limits(x)[a])}$"
            return {
                "origin": f"A minimal function is 0 at 0, but {found}.",
                "range": f"A minimal function stays in $[0, 1]$, but {found}.",
                "f": f"A minimal function is 1 at $f$, which is a breakpoint, but the largest value at one is {found}.",
            }[violation.condition]
        terms, total = f"{self.at('π', x, a)} + {self.at('π', y, b)}", limits(x)[a] + limits(y)[b]
        if violation.condition == "symmetry":
            mirror = "1" if self.model.on_triangle else "$f$ modulo 1"
            return f"Symmetry fails: these two points add up to {mirror}, but ${terms} = {self.n(total)} ≠ 1$."
        third = f"{self.at('π', x + y, c)} = {self.n(limits(x + y)[c])}"
        relation = "more" if self.model.on_triangle else "less"
        return f"Subadditivity fails: ${terms} = {self.n(total)}$ is {relation} than ${third}$."

    def minimality(self, verdict: Verdict) -> str:
        limits = "" if verdict.complex.piecewise.is_continuous() else ", one-sided limits included"
        if self.model.on_triangle:
            return (
                f"We have $φ(0) = 0$, $φ ≥ 0$, and $φ(x) + φ(1 − x) = 1$ at each breakpoint{limits}. The slack "
                "$Δφ(x, y) = φ(x + y) − φ(x) − φ(y)$ is affine on each face "
                "$F(I, J, K) = ⦃(x, y) : x ∈ I, y ∈ J, x + y ∈ K⦄$ of the complex $ΔP$ on the triangle $x + y ≤ 1$, "
                f"and an exact computation shows $Δφ ≥ 0$ at every vertex{limits}. "
                "So $φ$ is nonnegative, symmetric and superadditive, which is to say maximal."
            )
        return (
            f"We have $π(0) = 0$, and $π(x) + π(f − x) = 1$ at each breakpoint{limits}. The slack "
            "$Δπ(x, y) = π(x) + π(y) − π(x + y)$ is affine on each face "
            "$F(I, J, K) = ⦃(x, y) : x ∈ I, y ∈ J, x + y ∈ K⦄$ "
            f"of the complex $ΔP$, and an exact computation shows $Δπ ≥ 0$ at every vertex{limits}. "
            "So $π$ is symmetric and subadditive, and it is minimal by the theorem of Gomory and Johnson."
        )

    def covering(self, verdict: Verdict) -> Iterator[str]:
        covering, zeros = verdict.covering, "π̃(0) = π̃(1)" if self.model.on_triangle else "π̃(0) = π̃(f) = π̃(1)"
        yield self.heading("Covered intervals")
        yield self.paragraph(
            f"Let $π ± επ̃$ be minimal for some $ε > 0$. Then $π̃$ is bounded, ${zeros} = 0$, and $Δπ̃ = 0$ "
            "wherever $Δπ = 0$, also in the limit. By the interval lemma, $π̃$ is affine with one slope on the "
            "projections of a two-dimensional additive face. An additive edge carries a slope along a translation "
            "or a reflection."
        )
        if covering.steps:
            yield self.items(list(map(self.step, needed_steps(covering))), numbered=True)
        if covering.components:
            cause = "$π ± επ̃$ are nondecreasing" if self.model.on_triangle else "$π$ is continuous on a side of 0"
            joining = (
                f"As {cause}, $π̃$ is continuous within each piece of $π$, so touching "
                "intervals with one slope join there. "
            ) * (not verdict.complex.piecewise.is_two_sided_discontinuous())
            components = counted(len(covering.components), "component")
            yield self.paragraph(f"{joining}So $π̃$ has one slope on each of {components}:")
            slopes = [
                f"${indexed(f's{k}')}$ on {self.union(c.intervals)}" for k, c in enumerate(covering.components, 1)
            ]
            yield self.items(slopes, numbered=False)

    def step(self, step: Step) -> str:
        maps = " and ".join(f"${self.map(move)}$" for move in step.moves)
        edges = [f"${self.face(move.edge)}$" for move in step.moves if move.edge]
        origin = f" (from the additive edge{'s' * (len(edges) > 1)} {' and '.join(edges)})" if edges else ""
        target, source = self.union(step.intervals), step.source and f"${self.interval(step.source)}$"
        if step.kind == "orbits":
            return (
                f"The moves {maps}{origin} carry each covered interval, with its slope, to all its copies. "
                "These are counted, and not listed, by the algorithm of Agol, Hass and Thurston."
            )
        if step.face:
            return f"The face ${self.face(step.face)}$ is additive, so $π̃$ has one slope on {target}."
        if step.result:
            how = {"compose": "Composing", "join": "Joining", "gcd": "Applying Euclid's algorithm to"}[step.kind]
            domain = self.interval(step.result.domain)
            return f"{how} {maps}{origin} gives the move ${self.map(step.result)}$ on ${domain}$."
        if step.kind == "cell":
            return f"No point of the group lies in {target}, so $π̃$ is affine there."
        if step.kind == "move":
            return f"The {step.moves[0].kind} {maps}{origin} carries the slope on {source} to {target}."
        if step.kind == "period":
            return (
                f"The translation {maps}{origin} is shorter than {source}, so it spreads the slope there over {target}."
            )
        dense = f"The translations {maps}{origin} act within {target} with an irrational ratio, so orbits are dense."
        if source:
            return f"{dense} They spread the slope on {source} over the whole interval."
        return f"{dense} By the strip lemma, $π̃$ is affine there if it is continuous there."

    def system(self, verdict: Verdict) -> Iterator[str]:
        style, system = self.style, verdict.system
        names = [indexed(unknown.name) for unknown in system.unknowns]
        jumps = [
            f"${name} = {' − '.join(self.at('π̃', u.point, side) for side in sorted((0, u.side or 0), reverse=True))}$"
            for name, u in zip(names, system.unknowns)
            if u.point is not None
        ]
        if verdict.complex.is_discrete:
            where = "An interpolation has no jumps"
        elif self.model.on_triangle:
            where = "Since $π ± επ̃$ are nondecreasing, $π̃$ jumps only where $π$ does"
        elif verdict.complex.piecewise.is_two_sided_discontinuous():
            where = "Since $π$ jumps on both sides of 0, $π̃$ may jump at both ends of each of these intervals"
        else:
            where = "By the lemma of Dey, Richard, Li and Miller, $π̃$ jumps only where $π$ does"
        yield self.heading("The linear system")
        yield self.paragraph(
            f"The components fill $[0, 1]$. {where}. "
            + (f"Let its jumps be {', '.join(jumps)}. " if jumps else "")
            + "Each stands for the equal jumps at all copies of its point. "
            * bool(jumps and verdict.covering.has_orbits)
            + "Where $π$ is 0, so is $π̃$, since $π ± επ̃ ≥ 0$. " * (flat_until(verdict.function) is not None)
            + f"These {len(names)} unknowns determine $π̃$. Its zeros and the additivities of $π$ give:"
        )
        yield self.items([self.equation(equation, names) for equation in system.equations], numbered=False)
        if len(names) <= _WIDEST_MATRIX:
            rows = [[f"${self.n(entry)}$" for entry in equation.coefficients] for equation in system.equations]
            yield self.paragraph("As a matrix:")
            yield style.matrix([f"${name}$" for name in names], rows)

    def equation(self, equation: Equation, names: list[str]) -> str:
        x, y, (a, b, c) = equation.x, equation.y, equation.cone
        origin = f"{self.at('π̃', x, a)} " + (
            "= 0" if y is None else f"+ {self.at('π̃', y, b)} = {self.at('π̃', x + y, c)}"
        )
        terms = [
            f"{'+' if entry > 0 else '−'} {'' if abs(entry) == 1 else self.bracketed(abs(entry)) + ' '}{name}"
            for entry, name in zip(equation.coefficients, names)
            if entry
        ]
        return f"${origin}$, that is, ${' '.join(terms).removeprefix('+ ')} = 0$."

    def conclusion(self, verdict: Verdict) -> str:
        if verdict.status == "extreme":
            return f"The system has the full rank {len(verdict.system.unknowns)}, so $π̃ = 0$. Therefore $π$ is extreme."
        if verdict.covering.uncovered:
            gap = f"No step covers {self.union(verdict.covering.uncovered)}"
        else:
            gap = "The steps above do not force $π̃ = 0$ without an assumption, such as continuity, that is not given"
        return f"{gap}, and no perturbation was found. Whether $π$ is extreme is undecided."

    def counterexample(self, verdict: Verdict) -> Iterator[str]:
        style, perturbation = self.style, verdict.perturbation
        yield self.heading("A perturbation")
        if isinstance(perturbation, ZigzagPerturbation):
            yield self.paragraph(
                f"Let $π̃$ be the zigzag through $0, 1, 0, −1, 0$ on each of the following cells of width "
                f"$w = {self.n(perturbation.width)}$, and 0 elsewhere. "
                f"The cells of a row begin ${self.n(perturbation.period)}$ apart."
            )
            yield style.table(
                ["first cell at", "cells"], [[f"${self.n(x)}$" for x in run] for run in perturbation.runs]
            )
            why = (
                "No cell meets a two-dimensional additive face or a tight vertex, and each additive edge maps cells "
                "onto cells, so $Δπ̃ = 0$ wherever $Δπ = 0$. With the least positive slack $m$ at a vertex, any "
                "$ε ≤ mw/12$ keeps subadditivity elsewhere."
            )
        elif isinstance(perturbation, MicroperiodicPerturbation):
            group = " + ".join(f"{self.bracketed(t)} ℤ" for t in perturbation.generators)
            yield self.paragraph(f"The group $T = {group}$ is dense. Let $π̃$ be 0, except as follows.")
            rows = [
                [f"${self.interval(i)}$", f"${self.n(r)} + T$", f"${self.n(v)}$"]
                for i, cosets in perturbation.pieces
                for r, v in cosets
            ]
            yield style.table(["within", "on the coset", "value"], rows)
            why = (
                "On each face with a corner where $Δπ = 0$, the cosets cancel, so $Δπ̃ = 0$. On every other face "
                "$Δπ$ is at least its least value at a corner, which outweighs $εΔπ̃$."
            )
        elif isinstance(perturbation, OrbitPerturbation):
            yield from self.along_orbits(perturbation)
            why = (
                "The moves carry $π̃$ along the additive edges, and an exact computation shows $Δπ̃ = 0$ wherever "
                "$Δπ = 0$. Elsewhere the slack outweighs $εΔπ̃$."
            )
        else:
            assert perturbation is not None
            yield self.paragraph("Let $π̃$ be the following function.")
            yield self.table(perturbation, "π̃")
            why = "The same exact test as above applies to $π + επ̃$ and to $π − επ̃$."
        yield self.heading("Conclusion")
        yield self.paragraph(
            f"{why} For $ε = {self.n(verdict.epsilon or 0)}$ both $π + επ̃$ and $π − επ̃$ are minimal. "
            "They differ, and $π$ is their midpoint. Therefore $π$ is not extreme."
        )

    def along_orbits(self, perturbation: OrbitPerturbation) -> Iterator[str]:
        yield self.paragraph("A copy of a point or of an interval is its image under these moves and their inverses:")
        moves = (f"${self.map(move)}$ on ${self.interval(move.domain)}$" for move in perturbation.moves)
        yield self.items(list(moves) or ["none"], numbered=False)
        yield self.paragraph("Let $π̃(0) = 0$, and let $π̃$ be constant but for the following, and all their copies:")
        width = Fraction(1, perturbation.grid)
        parts = [
            *(f"the slope ${self.n(slope)}$ on ${self.interval(on)}$" for on, slope in perturbation.slopes),
            *(f"the jump ${self.n(by)}$ at ${self.n(x)}{SIDE_MARKS[side]}$" for x, side, by in perturbation.jumps),
            *(
                f"the zigzag through $0, 1, 0, −1, 0$ on ${self.interval((x, x + width))}$"
                for x in perturbation.zigzags
            ),
        ]
        yield self.items(parts, numbered=False)
