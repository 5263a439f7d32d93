"""`proof`, which writes the evidence for a verdict as a proof in the style of the literature.

The `Writer` composes the blocks of the proof, and a typesetter from `pipeline.render` formats them. The sentences take
their terms (π or φ, minimal or maximal) from the function's model. A model whose argument differs names a subclass of
`Writer` as its `proof_writer`.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice
from typing import Any

from pipeline.core.kinds import kind_with, load
from pipeline.core.record import Interval, counted
from pipeline.core.steps import pipeable
from pipeline.core.trust import audited
from pipeline.errors import InputError, excerpt
from pipeline.evidence.essential import needed_steps
from pipeline.exact import Algebraic, Number
from pipeline.functions.model import Subject, graph_of, model_of
from pipeline.functions.periodic import DiscreteFunction
from pipeline.orbits import Intervals, is_counted, outline
from pipeline.render.document import Block, Heading, Items, LinearSystem, Paragraph, Tabular, Verbatim, indexed
from pipeline.render.typesetter import Typesetter
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import SIDE_MARKS, Violation
from pipeline.stages.complex.validity import validity
from pipeline.stages.components.record import Move, Step
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.system.record import Equation
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict
lazy from pipeline.evidence.coq.source import coq_source

_FORMATS = {
    "markdown": "pipeline.render.as_markdown:Markdown",
    "latex": "pipeline.render.as_latex:Latex",
    "html": "pipeline.render.as_html:Html",
}
# With more unknowns than this, the equations are not repeated as a matrix.
_WIDEST_MATRIX = 10
# With more than this, their coefficients are left out too, since a proof would grow with the square of the unknowns.
_WIDEST_EQUATION = 100


class Proof(str):
    """The text of a proof. It remembers its `verdict`, so that a report can typeset it in its own format."""

    verdict: Verdict


@pipeable
def proof(verdict: Verdict, format: str = "markdown") -> str:
    """The argument behind a verdict, as "markdown", as a whole "latex" document, or as an "html" fragment.

    With "coq" it is a self-contained file for `coqc`, which ends in the verdict as a theorem. That needs rational data.

    A proof in words lists only those steps of the covering that the conclusion needs.
    It can be a part of a `report`.

    >>> from pipeline import analyze, gmic
    >>> print(proof(analyze(gmic("4/5"))))
    # gmic(f=4/5)
    ...
    1. The face F([0, 4/5], [0, 4/5], [0, 4/5]) is additive, so π̃ has one slope on (0, 4/5).
    ...
    """
    if not isinstance(verdict, Verdict) and not kind_with("proof", type(verdict)):
        raise InputError(f"proof takes the verdict that analyze or solve gives, not {excerpt(verdict)}")
    if format == "coq":
        return coq_source(audited(verdict))
    if format not in _FORMATS:
        raise InputError(f"the format of a proof is one of {', '.join(_FORMATS)}, coq, not {excerpt(format)}")
    typesetter, verdict = load(_FORMATS[format])(), audited(verdict)
    writer = writer_for(verdict, typesetter)
    text = Proof(typesetter.article(writer.title(), writer.blocks()))
    text.verdict = verdict
    return text


def writer_for(verdict: Verdict, typesetter: Typesetter) -> Writer:
    """The writer of a verdict's proof, of the class that its kind declares, or else that the function's model names."""
    kind = kind_with("proof", type(verdict))
    writer: Writer = load((kind and kind.proof) or model_of(verdict.function).proof_writer)(verdict, typesetter)
    return writer


class Writer:
    """Composes the proof of one verdict about a periodic function.

    `pi` and `tilde` are the symbols of the function and of a perturbation.
    """

    # The phrases that another model replaces.
    adjective = "periodic"
    characterization = "of Gomory and Johnson"
    symmetric_sum = "$f$ modulo 1"
    violating_relation = "less"
    zeros: tuple[str, ...] = ("0", "f", "1")
    # A report sets these: the most lines of a list or a table, and the most terms of a list within a sentence.
    most_lines: int | None = None
    most_terms: int | None = None

    def __init__(self, verdict: Verdict, typesetter: Typesetter) -> None:
        self.verdict, self.model = verdict, model_of(verdict.function)
        self.pi, self.tilde = self.model.symbol, self.model.symbol + "\N{COMBINING TILDE}"
        self._number, self._level = typesetter.number, typesetter.article_level
        self._texts: dict[object, str] = {}

    def n(self, x: Number | int) -> str:
        """A number within a formula. A long proof repeats few numbers, so each is typeset once."""
        key = x.as_integer_ratio() if type(x) is Fraction else x
        return self._texts.get(key) or self._texts.setdefault(key, self._number(x))

    def title(self) -> str:
        """The function's name, or else a description of it."""
        return self.verdict.function.name or f"A {self.adjective} function"

    def blocks(self) -> Iterator[Block]:
        """The whole proof, without its title."""
        verdict, pi, best = self.verdict, self.pi, self.model.best
        claims = {"extreme": "extreme", "not_extreme": f"{best} but not extreme", "undecided": best}
        claim = claims.get(verdict.status, f"not {best}")
        yield Paragraph(f"Claim: the function ${pi}$ is {claim}{self.for_f()}. {self.definition()}")
        yield self.table(verdict.function, pi)
        if verdict.witness:
            yield self._heading("Counterexample")
            yield from (Paragraph(self._violation(violation)) for violation in verdict.complex.violations)
            if found := validity(verdict.complex):
                yield Paragraph(Verbatim(found.sentence))
            yield Paragraph(f"By the characterization {self.characterization}, ${pi}$ is not {best}.")
            return
        yield self._heading(f"{best.capitalize()}ity")
        limits = "" if verdict.complex.piecewise.is_continuous() else ", one-sided limits included"
        yield Paragraph(self.minimality(limits))
        if verdict.status == "not_extreme":
            yield from self._perturbation()
            return
        yield from self._covering()
        if verdict.status == "extreme":
            yield from self._system()
        yield self._heading("Conclusion")
        yield Paragraph(self._conclusion())

    def table(self, function: Subject, name: str) -> Tabular:
        """The values, one-sided limits and slopes of a function at its breakpoints. `name` is its symbol."""
        linear = graph_of(function)
        sides = [0] if linear.is_continuous() else [-1, 0, 1]
        header = ["$x$", *(f"${name}(x{SIDE_MARKS[side]})$" for side in sides), "slope after $x$"]
        rows = [
            [
                f"${self.n(x)}$",
                *(f"${self.n(triple[side])}$" for side in sides),
                "" if slope is None else f"${self.n(slope)}$",
            ]
            for x, triple, slope in islice(
                zip(linear.breakpoints, linear.triples, [*linear.slopes, None]), self.most_lines
            )
        ]
        return Tabular(header, rows, len(linear.breakpoints))

    # The sentences that another model replaces.

    def for_f(self) -> str:
        """The end of the claim, which names the right-hand side f."""
        return "" if self.verdict.f is None else f" for $f = {self.n(self.verdict.f)}$"

    def definition(self) -> str:
        """The sentence that gives the function's domain, and introduces its table."""
        if isinstance(function := self.verdict.function, DiscreteFunction):
            return (
                f"It is defined on the cyclic group of order {len(function.points) - 1}, and is linear between "
                "the points below. We identify it, and its perturbations, with their interpolations."
            )
        return "It has the period 1, and is affine between the breakpoints below."

    def minimality(self, limits: str) -> str:
        """The proof of minimality. `limits` is the clause on one-sided limits, if the function has jumps."""
        return (
            f"We have $π(0) = 0$, and $π(x) + π(f − x) = 1$ at each breakpoint{limits}. The slack "
            "$Δπ(x, y) = π(x) + π(y) − π(x + y)$ is affine on each face "
            "$F(I, J, K) = ⦃(x, y) : x ∈ I, y ∈ J, x + y ∈ K⦄$ "
            f"of the complex $ΔP$, and an exact computation shows $Δπ ≥ 0$ at every vertex{limits}. "
            "So $π$ is symmetric and subadditive, and it is minimal by the theorem of Gomory and Johnson."
        )

    def why_continuous(self) -> str:
        """The reason why a perturbation is continuous within each piece of the function."""
        return "$π$ is continuous on a side of 0"

    def where_jumps(self) -> str:
        """Where a perturbation may jump, and why."""
        if self.verdict.complex.is_discrete:
            return "An interpolation has no jumps"
        if self.verdict.complex.piecewise.is_two_sided_discontinuous():
            return "Since $π$ jumps on both sides of 0, $π̃$ may jump at both ends of each of these intervals"
        return "By the lemma of Dey, Richard, Li and Miller, $π̃$ jumps only where $π$ does"

    def further_constraints(self) -> list[str]:
        """Sentences on any constraints on a perturbation other than its zeros and the additivities."""
        return []

    # The parts of the proof that all models share.

    def _violation(self, violation: Violation) -> str:
        x, y, (a, b, c) = violation.x, violation.y, violation.cone
        pi, best, limits = self.pi, self.model.best, graph_of(self.verdict.function).limits
        if y is None:
            found = f"${self._at(pi, x, a)} = {self.n(limits(x)[a])}$"
            return {
                "origin": f"A {best} function is 0 at 0, but {found}.",
                "range": f"A {best} function stays in $[0, 1]$, but {found}.",
                "f": f"A {best} function is 1 at $f$, which is a breakpoint, but the largest value at one is {found}.",
            }[violation.condition]
        left = f"{self._at(pi, x, a)} + {self._at(pi, y, b)} = {self.n(limits(x)[a] + limits(y)[b])}"
        if violation.condition == "symmetry":
            return f"Symmetry fails: these two points add up to {self.symmetric_sum}, but ${left} ≠ 1$."
        right = f"{self._at(pi, x + y, c)} = {self.n(limits(x + y)[c])}"
        return f"{self.model.inequality.capitalize()} fails: ${left}$ is {self.violating_relation} than ${right}$."

    def _covering(self) -> Iterator[Block]:
        covering, pi, tilde = self.verdict.covering, self.pi, self.tilde
        zeros = " = ".join(f"{tilde}({x})" for x in self.zeros)
        yield self._heading("Covered intervals")
        yield Paragraph(
            f"Let ${pi} ± ε{tilde}$ be {self.model.best} for some $ε > 0$. Then ${tilde}$ is bounded, ${zeros} = 0$, "
            f"and $Δ{tilde} = 0$ wherever $Δ{pi} = 0$, also in the limit. By the interval lemma, ${tilde}$ is affine "
            "with one slope on the projections of a two-dimensional additive face. An additive edge carries a slope "
            "along a translation or a reflection."
        )
        if covering.steps:
            yield self._items(self._step, needed_steps(covering), is_numbered=True)
        if covering.components:
            joining = (
                f"As {self.why_continuous()}, ${tilde}$ is continuous within each piece of ${pi}$, so touching "
                "intervals with one slope join there. "
            ) * (not self.verdict.complex.piecewise.is_two_sided_discontinuous())
            components = counted(len(covering.components), "component")
            yield Paragraph(f"{joining}So ${tilde}$ has one slope on each of {components}:")
            numbered = [(indexed(f"s{k}"), each.intervals) for k, each in enumerate(covering.components, 1)]
            yield self._items(lambda slope: f"${slope[0]}$ on {self._union(slope[1])}", numbered)

    def _step(self, step: Step) -> str:
        maps = " and ".join(f"${self._map(move)}$" for move in step.moves)
        edges = [f"${self._face(move.edge)}$" for move in step.moves if move.edge]
        origin = f" (from the additive edge{'s' * (len(edges) > 1)} {' and '.join(edges)})" if edges else ""
        target, source = self._union(step.intervals), step.source and f"${self._interval(step.source)}$"
        if step.kind == "orbits":
            return (
                f"The moves {maps}{origin} carry each covered interval, with its slope, to all its copies. "
                "These are counted, and not listed, by the algorithm of Agol, Hass and Thurston."
            )
        if step.face:
            return f"The face ${self._face(step.face)}$ is additive, so ${self.tilde}$ has one slope on {target}."
        if step.result:
            how = {"compose": "Composing", "join": "Joining", "gcd": "Applying Euclid's algorithm to"}[step.kind]
            domain = self._interval(step.result.domain)
            return f"{how} {maps}{origin} gives the move ${self._map(step.result)}$ on ${domain}$."
        if step.kind == "cell":
            return f"No point of the group lies in {target}, so ${self.tilde}$ is affine there."
        if step.kind == "move":
            return f"The {step.moves[0].kind} {maps}{origin} carries the slope on {source} to {target}."
        if step.kind == "period":
            return (
                f"The translation {maps}{origin} is shorter than {source}, so it spreads the slope there over {target}."
            )
        dense = f"The translations {maps}{origin} act within {target} with an irrational ratio, so orbits are dense."
        if source:
            return f"{dense} They spread the slope on {source} over the whole interval."
        return f"{dense} By the strip lemma, ${self.tilde}$ is affine there if it is continuous there."

    def _system(self) -> Iterator[Block]:
        system, tilde = self.verdict.system, self.tilde
        names = [indexed(unknown.name) for unknown in system.unknowns]
        located = [(name, u) for name, u in zip(names, system.unknowns) if u.point is not None]
        jumps = [
            f"${name} = {' − '.join(self._at(tilde, u.point, side) for side in sorted((0, u.side or 0))[::-1])}$"
            for name, u in located[: self.most_terms]
            if u.point is not None
        ]
        sentences = ["The components fill $[0, 1]$.", f"{self.where_jumps()}."]
        if jumps:
            sentences.append(f"Let its jumps be {', '.join(jumps)}{_and_more(len(located) - len(jumps))}.")
        if jumps and self.verdict.covering.has_orbits:
            sentences.append("Each stands for the equal jumps at all copies of its point.")
        sentences += self.further_constraints()
        sentences.append(f"These {len(names)} unknowns determine ${tilde}$.")
        if len(names) > _WIDEST_EQUATION:
            sentences.append(
                f"Each value of ${tilde}$ is the sum of the rises and jumps to its left, so is linear in them."
            )
        yield self._heading("The linear system")
        yield Paragraph(f"{' '.join(sentences)} Its zeros and the additivities of ${self.pi}$ give:")
        yield self._items(lambda equation: self._equation(equation, names), system.equations)
        if len(names) <= _WIDEST_MATRIX:
            yield Paragraph("As a matrix:")
            yield LinearSystem(names, [list(map(self.n, equation.coefficients)) for equation in system.equations])

    def _equation(self, equation: Equation, names: list[str]) -> str:
        x, y, (a, b, c), tilde = equation.x, equation.y, equation.cone, self.tilde
        rest = "= 0" if y is None else f"+ {self._at(tilde, y, b)} = {self._at(tilde, x + y, c)}"
        if len(names) > _WIDEST_EQUATION:
            return f"${self._at(tilde, x, a)} {rest}$."
        terms = [
            f"{'+' if entry > 0 else '−'} {'' if abs(entry) == 1 else self._bracketed(abs(entry)) + ' '}{name}"
            for entry, name in zip(equation.coefficients, names)
            if entry
        ]
        return f"${self._at(tilde, x, a)} {rest}$, that is, ${' '.join(terms).removeprefix('+ ')} = 0$."

    def _conclusion(self) -> str:
        verdict, pi, tilde = self.verdict, self.pi, self.tilde
        if verdict.status == "extreme":
            rank = len(verdict.system.unknowns)
            return f"The system has the full rank {rank}, so ${tilde} = 0$. Therefore ${pi}$ is extreme."
        if verdict.covering.uncovered:
            gap = f"No step covers {self._union(verdict.covering.uncovered)}"
        else:
            gap = (
                f"The steps above do not force ${tilde} = 0$ without an assumption, such as continuity, "
                "that is not given"
            )
        return f"{gap}, and no perturbation was found. Whether ${pi}$ is extreme is undecided."

    def _perturbation(self) -> Iterator[Block]:
        perturbation, pi, tilde = self.verdict.perturbation, self.pi, self.tilde
        yield self._heading("A perturbation")
        if isinstance(perturbation, ZigzagPerturbation):
            yield Paragraph(
                f"Let ${tilde}$ be the zigzag through $0, 1, 0, −1, 0$ on each of the following cells of width "
                f"$w = {self.n(perturbation.width)}$, and 0 elsewhere. "
                f"The cells of a row begin ${self.n(perturbation.period)}$ apart."
            )
            yield Tabular(["first cell at", "cells"], perturbation.runs[: self.most_lines], len(perturbation.runs))
            why = (
                "No cell meets a two-dimensional additive face or a tight vertex, and each additive edge maps cells "
                f"onto cells, so $Δ{tilde} = 0$ wherever $Δ{pi} = 0$. With the least positive slack $m$ at a vertex, "
                f"any $ε ≤ mw/12$ keeps {self.model.inequality} elsewhere."
            )
        elif isinstance(perturbation, MicroperiodicPerturbation):
            group = " + ".join(f"{self._bracketed(t)} ℤ" for t in perturbation.generators)
            yield Paragraph(f"The group $T = {group}$ is dense. Let ${tilde}$ be 0, except as follows.")
            rows = [
                [f"${self._interval(interval)}$", f"${self.n(offset)} + T$", f"${self.n(value)}$"]
                for interval, cosets in perturbation.pieces
                for offset, value in cosets
            ]
            yield Tabular(["within", "on the coset", "value"], rows)
            why = (
                f"On each face with a corner where $Δ{pi} = 0$, the cosets cancel, so $Δ{tilde} = 0$. On every other "
                f"face $Δ{pi}$ is at least its least value at a corner, which outweighs $εΔ{tilde}$."
            )
        elif isinstance(perturbation, OrbitPerturbation):
            yield from self._orbit_perturbation(perturbation)
            why = (
                f"The moves carry ${tilde}$ along the additive edges, and an exact computation shows $Δ{tilde} = 0$ "
                f"wherever $Δ{pi} = 0$. Elsewhere the slack outweighs $εΔ{tilde}$."
            )
        else:
            assert perturbation is not None
            yield Paragraph(f"Let ${tilde}$ be the following function.")
            yield self.table(perturbation, tilde)
            why = f"The same exact test as above applies to ${pi} + ε{tilde}$ and to ${pi} − ε{tilde}$."
        yield self._heading("Conclusion")
        yield Paragraph(
            f"{why} For $ε = {self.n(self.verdict.epsilon or 0)}$ both ${pi} + ε{tilde}$ and ${pi} − ε{tilde}$ are "
            f"{self.model.best}. They differ, and ${pi}$ is their midpoint. Therefore ${pi}$ is not extreme."
        )

    def _orbit_perturbation(self, perturbation: OrbitPerturbation) -> Iterator[Block]:
        tilde, width = self.tilde, Fraction(1, perturbation.grid)
        yield Paragraph("A copy of a point or of an interval is its image under these moves and their inverses:")
        moves = [f"${self._map(move)}$ on ${self._interval(move.domain)}$" for move in perturbation.moves]
        yield Items(moves or ["none"])
        yield Paragraph(
            f"Let ${tilde}(0) = 0$, and let ${tilde}$ be constant but for the following, and all their copies:"
        )
        slopes = [f"the slope ${self.n(slope)}$ on ${self._interval(on)}$" for on, slope in perturbation.slopes]
        jumps = [f"the jump ${self.n(by)}$ at ${self.n(x)}{SIDE_MARKS[side]}$" for x, side, by in perturbation.jumps]
        supports = [self._interval((x, x + width)) for x in perturbation.zigzags]
        yield Items([*slopes, *jumps, *(f"the zigzag through $0, 1, 0, −1, 0$ on ${on}$" for on in supports)])

    # Notation. Only `_union` includes its dollar signs.

    def _heading(self, text: str) -> Heading:
        return Heading(self._level, text, text)

    def _items(self, write: Callable[[Any], str], things: Sequence[Any], is_numbered: bool = False) -> Items:
        return Items(list(map(write, islice(things, self.most_lines))), is_numbered, len(things))

    def _interval(self, interval: Interval) -> str:
        return f"({self.n(interval[0])}, {self.n(interval[1])})"

    def _union(self, intervals: Intervals) -> str:
        distinct = [each for each, _ in groupby(sorted(outline(intervals)))]
        shown = distinct[: self.most_terms]
        text = f"${' ∪ '.join(map(self._interval, shown))}${_and_more(len(distinct) - len(shown))}"
        return f"${self.n(intervals.size)}$ intervals within {text}" if is_counted(intervals) else text

    def _face(self, face: Face) -> str:
        parts = (f"⦃{self.n(a)}⦄" if a == b else f"[{self.n(a)}, {self.n(b)}]" for a, b in face.projections)
        return f"F({', '.join(parts)})"

    def _bracketed(self, x: Number) -> str:
        text = self.n(x)
        return f"({text})" if isinstance(x, Algebraic) and " " in str(x) else text

    def _at(self, name: str, x: Number, side: int) -> str:
        return f"{name}({self._bracketed(x)}{SIDE_MARKS[side]})" if side else f"{name}({self.n(x)})"

    def _map(self, move: Move) -> str:
        if move.kind == "reflection":
            return f"x ↦ {self.n(move.offset)} − x"
        return f"x ↦ x {'+' if move.offset > 0 else '−'} {self._bracketed(abs(move.offset))}"


def _and_more(count: int) -> str:
    return f" and {count:,} more, which are left out here" if count else ""
