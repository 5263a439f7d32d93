"""Writes the proof of a verdict for two rows. The theorems that it cites are proved in docs/two_rows.md."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from pipeline.core.record import counted
from pipeline.evidence.proofs import writer_for
from pipeline.render.document import Block, Heading, Items, Paragraph, Tabular, Verbatim
from pipeline.render.typesetter import Typesetter
from pipeline.two_rows.complex import Violation, tight_matrix
from pipeline.two_rows.faces import FACE_TYPES
from pipeline.two_rows.functions import Composition, GridFunction, PolygonalFunction
from pipeline.two_rows.geometry import ORIGIN
from pipeline.two_rows.grid import grid_points
from pipeline.two_rows.reductions import STANDARD_FORMS
from pipeline.two_rows.system import LinearSystem
from pipeline.two_rows.verdict import Verdict

_WIDEST_TABLE, _LONGEST_LIST = 12, 60
_THREE_SLOPES = (
    "By the three-slope theorem of Cornuéjols and Molinaro, in the form of Basu, Hildebrand, Köppe and Molinaro, "
    "such a minimal function with at most three gradients is extreme."
)
_CONSEQUENCES = (
    ("three points", "an equation of the vertex system"),
    ("a point and two edges", "an equation between the edges"),
    ("three edges, no two parallel", "an equation between the edges"),
    ("three parallel edges", "$π̃ = 0$ on the edges"),
    ("a point and two triangles", "a move between the triangles"),
    ("two edges and a triangle", "a support of two coordinates"),
    ("an edge and two triangles", "a support of one coordinate"),
    ("three triangles", "$π̃ = 0$ on the triangles"),
)


class Writer:
    """Composes the proof of one verdict."""

    def __init__(self, verdict: Verdict, typesetter: Typesetter) -> None:
        self.verdict, self.typesetter, self.n = verdict, typesetter, typesetter.number

    def title(self) -> str:
        """The function's name, or else a description of it."""
        return self.verdict.function.name or "A function of two rows"

    def blocks(self) -> Iterator[Block]:
        """The whole proof, without its title."""
        verdict, function = self.verdict, self.verdict.function
        claims = {"not_extreme": "minimal but not extreme", "not_minimal": "not minimal", "undecided": "minimal"}
        yield Paragraph(
            f"Claim: the function $π$ is {claims.get(verdict.status, 'extreme')} for $f = {self._point(verdict.f)}$. "
            "It is continuous, and periodic modulo $ℤ²$."
        )
        yield from self._values(function, "π") if isinstance(function, GridFunction) else self._cells(function)
        if verdict.witness:
            yield self._heading("Counterexample")
            yield from (Paragraph(self._violation(violation)) for violation in verdict.complex.violations)
            yield Paragraph("By the characterization of Gomory and Johnson, $π$ is not minimal.")
        elif verdict.one_row is not None and verdict.complex.reduction:
            yield self._heading("Reduction to one row")
            yield Paragraph(
                f"All gradients are parallel to $a = {self._point(verdict.complex.reduction.forms[0])}$, so "
                "$π(x) = g(a · x)$ for a function $g$ of one row, and $π$ is minimal iff $g$ is. If $a · y = 0$, then "
                "$π(y) = 0$ and $Δπ(x, y) = 0$. So every perturbation is a function of $a · x$ too, and $π$ is extreme "
                "iff $g$ is. From here on, $π$ stands for $g$."
            )
            yield from writer_for(verdict.one_row, self.typesetter).blocks()
        else:
            yield from self._minimality()
            yield from self._extremality()

    def _heading(self, text: str) -> Heading:
        return Heading(self.typesetter.article_level, text, text)

    def _point(self, point: Sequence[Fraction | int]) -> str:
        return f"({', '.join(map(self.n, point))})"

    def _shortened(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[Block]:
        yield Tabular(header, rows[:_LONGEST_LIST])
        if len(rows) > _LONGEST_LIST:
            yield Paragraph(f"These are the first {_LONGEST_LIST} of {len(rows):,} rows. The saved verdict has all.")

    def _values(self, function: GridFunction, symbol: str) -> Iterator[Block]:
        q = function.q
        text = (
            f"The function ${symbol}$ is affine on each triangle that is cut out by the lines on which $x₁$, $x₂$ or "
            f"$x₁ + x₂$ is a multiple of ${self.n(Fraction(1, q))}$. "
        )
        if q <= _WIDEST_TABLE:
            yield Paragraph(text + "Its values have a row for each $x₁$ and a column for each $x₂$:")
            rows = [[Fraction(i, q), *row] for i, row in enumerate(function.values)]
            yield Tabular([f"${symbol}$", *(Fraction(j, q) for j in range(q))], rows)
        else:
            yield Paragraph(text + "Its values on that grid are 0, except for these:")
            values = zip(grid_points(q), (value for row in function.values for value in row))
            nonzero = [[f"${self._point(x)}$", f"${self.n(value)}$"] for x, value in values if value]
            yield from self._shortened(["$x$", f"${symbol}(x)$"], nonzero)

    def _cells(self, function: PolygonalFunction) -> Iterator[Block]:
        if function.polygon and function.point:
            corners = ", ".join(f"${self._point(vertex)}$" for vertex in function.polygon)
            yield Paragraph(
                f"It is the trivial lifting of the polygon {corners} around ${self._point(function.point)}$."
            )
        yield Paragraph("On each of these cells of the unit square, $π(x) = g · x + c$:")
        rows = [
            [
                ", ".join(f"${self._point(v)}$" for v in c.vertices),
                f"${self._point(c.gradient)}$",
                f"${self.n(c.constant)}$",
            ]
            for c in function.cells
        ]
        yield from self._shortened(["cell", "$g$", "$c$"], rows)

    def _violation(self, violation: Violation) -> str:
        pi, x, y = self.verdict.function, violation.x, violation.y or ORIGIN
        z = (x[0] + y[0], x[1] + y[1])
        both = f"$π{self._point(x)} + π{self._point(y)} = {self.n(pi(*x) + pi(*y))}$"
        return {
            "origin": f"The value at 0 is ${self.n(pi(*x))}$, and not 0.",
            "nonnegativity": f"The value $π{self._point(x)} = {self.n(pi(*x))}$ is negative.",
            "symmetry": f"Symmetry fails: the two points add up to $f$ modulo $ℤ²$, but {both}, and not 1.",
            "subadditivity": f"Subadditivity fails: {both} is less than $π{self._point(z)} = {self.n(pi(*z))}$.",
        }[violation.condition]

    def _minimality(self) -> Iterator[Block]:
        complex = self.verdict.complex
        yield self._heading("Minimality")
        if complex.reduction and complex.grid:
            u, v = map(self._point, complex.reduction.forms)
            if complex.reduction.forms != STANDARD_FORMS:
                yield Paragraph(
                    f"From here on the coordinates are ${u} · x$ and ${v} · x$. This change is an automorphism of the "
                    f"torus, so it keeps minimality and extremality. Now $f = {self._point(complex.grid.f or ORIGIN)}$."
                )
            yield from self._values(complex.grid, "π")
        vertices = (
            f"The vertices of these faces are pairs of grid points. At all {complex.grid.q**4:,} of them $Δπ ≥ 0$, "
            f"with equality at {int(tight_matrix(complex).sum()):,}. On the grid, "
            if complex.grid
            else "At a vertex of such a face, one of $x$, $y$ and $x + y$ is a vertex of a cell, and either another is "
            "one too, or both others lie on edges that are not parallel. At all these points $Δπ ≥ 0$. Also "
        )
        yield Paragraph(
            "The slack $Δπ(x, y) = π(x) + π(y) − π(x + y)$ is affine on each face of $ΔP$, where $x$, $y$ and $x + y$ "
            f"each stay in one cell. {vertices}$π(0) = 0$, $π ≥ 0$ and $π(x) + π(f − x) = 1$. "
            "By the characterization of Gomory and Johnson, $π$ is minimal."
        )

    def _extremality(self) -> Iterator[Block]:
        verdict, function = self.verdict, self.verdict.function
        yield self._heading("A perturbation" if verdict.perturbation else "Extremality")
        if verdict.perturbation and verdict.epsilon:
            rho = verdict.perturbation
            yield from self._values(rho.inner if isinstance(rho, Composition) else rho, "π̃")
            yield Paragraph(
                f"For $ε = {self.n(verdict.epsilon)}$, the functions $π + επ̃$ and $π − επ̃$ satisfy the same four "
                "conditions on the grid of $π̃$, and so in the plane. They are minimal and different, and $π$ is their "
                "midpoint. So $π$ is not extreme."
            )
        elif verdict.method == "triangulation":
            yield from self._on_triangulation()
        elif verdict.method == "three_slopes" and isinstance(function, PolygonalFunction):
            gradients = ", ".join(f"${self._point(gradient)}$" for gradient in function.gradients)
            yield Paragraph(f"The gradients are {gradients}. They span the plane, so $π$ has more than one direction.")
            yield Paragraph(Verbatim(_THREE_SLOPES))
        else:
            yield Paragraph(Verbatim(verdict.reason))

    def _on_triangulation(self) -> Iterator[Block]:
        system = self.verdict.system
        yield Paragraph(
            "Let $π ± π̃$ be minimal. Then $π̃$ is continuous, $π̃(0) = π̃(f) = 0$, and $Δπ̃ = 0$ wherever $Δπ = 0$. "
            f"At the other {counted(len(system.vertex.unknowns), 'point')} of the grid, the tight pairs give as many "
            "independent equations, so $π̃ = 0$ on the grid:"
        )
        yield from self._equations(system.vertex)
        yield Paragraph(
            "A triangle has a support if on it $π̃$ is a sum of functions of those among $x₁$, $x₂$ and $x₁ + x₂$ that "
            "the support names. By the interval lemma, each additive face has a consequence:"
        )
        rows = [[*words, f"{system.faces.counts[type]:,}"] for type, words in zip(FACE_TYPES, _CONSEQUENCES)]
        yield Tabular(["projections", "consequence", "faces"], rows)
        sizes = Counter[str]()
        for group in system.covering.classes:
            sizes[group.description] += len(group.triangles)
        yield Paragraph("Supports intersect, and moves carry them. A triangle with the empty support is covered.")
        yield Tabular(["result", "triangles"], [[Verbatim(result), count] for result, count in sorted(sizes.items())])
        if not system.even.unknowns:
            yield Paragraph("So $π̃$ is 0 on every edge, and hence on every triangle. Therefore $π$ is extreme.")
            return
        yield Paragraph(
            "Every triangle has a support, so $π̃$ is determined by its values on the edges. These are 0 on all but "
            f"{counted(len(system.even.unknowns), 'edge')}. There the parts of $π̃$ that are even and odd about the "
            "midpoints satisfy separate systems, which are the same at each position along the edges. At one third of "
            "each edge, the even system has these independent equations:"
        )
        yield from self._equations(system.even)
        yield Paragraph("The odd system has these:")
        yield from self._equations(system.odd)
        yield Paragraph("Both have as many as there are unknowns. So $π̃ = 0$, and $π$ is extreme.")

    def _equations(self, system: LinearSystem) -> Iterator[Block]:
        def term(k: int, c: int) -> str:
            return f"{'+' if c > 0 else '−'} {abs(c) if abs(c) > 1 else ''}π̃{self._point(system.unknowns[k])}"

        shown = system.equations[:_LONGEST_LIST]
        if shown:
            yield Items([f"${' '.join(term(*t) for t in terms).removeprefix('+ ')} = 0$" for terms in shown], True)
        if len(shown) < len(system.equations):
            yield Paragraph(f"These are the first {len(shown)} of {len(system.equations):,} equations.")
