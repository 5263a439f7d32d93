"""Replacing the numbers in the certificate at a test point by formulas in the parameters.

The formulas are guesses, and are not trusted. A wrong one makes the checker reject the certificate, or adds an equation
to the conditions of the cell. It cannot give a cell a false status.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from pipeline.core.codec import to_document
from pipeline.exact import Number
from pipeline.exact.parser import parse_saved_number
from pipeline.regions.traced import Trace, Traced
from pipeline.stages.components.record import Move
from pipeline.stages.verdict.record import Verdict

type Json = dict[str, Any]

_MOST_SUBINTERVALS_OF_A_ZIGZAG = 48
# The checker verifies the first kinds of steps by comparisons. For the others it tests whether a ratio is rational.
_STEPS_WITH_COMPARISONS_ONLY = ("face", "cell", "move", "period", "compose", "join")
_STEPS_WITH_A_RATIO = ("dense", "gcd")
# The keys of a certificate that hold points. Faces come first, since a step's other points are derived from theirs.
_KEYS_WITH_POINTS = ("face", "edge", "moves", "offset", "domain", "source", "result", "intervals", "point", "x", "y")


class CannotGeneralize(Exception):
    """The certificate at the test point does not extend to the points around it. The message says why."""


class Wildcard:
    """Equals every number. It replaces one that the checker computes itself and only compares with the stated one."""

    def __eq__(self, other: object) -> bool:
        return True

    def __hash__(self) -> int:
        return 0


class PointFormulas:
    """Guesses a formula in the parameters for each point of a certificate, modulo 1.

    The family gives the formulas of the breakpoints. Every other point is the sum or the difference of an earlier point
    and one that its own step cites, and gets its formula from those two.
    """

    def __init__(self, breakpoints: Sequence[Traced]) -> None:
        self.breakpoints = [(x.value, x) for x in breakpoints]
        self.known = {value % 1: (value, x) for value, x in reversed(self.breakpoints)}
        self.texts: dict[str, tuple[Number, Traced]] = {}

    def formula(self, value: Number, cited: Sequence[tuple[Number, Traced]] = ()) -> Traced:
        """A formula with this value at the test point. `cited` has the step's earlier points with their formulas."""
        for own, term in cited[::-1]:
            for sign in (1, -1):
                if (value - sign * own) % 1 == 0:
                    self.known.setdefault(value % 1, (sign * own, sign * term))
                    return sign * term + (value - sign * own)
        for own, term in [*cited[::-1], *self.breakpoints] if value % 1 not in self.known else ():
            for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                if other := self.known.get(a * (value - b * own) % 1):
                    self.known[value % 1] = a * other[0] + b * own, a * other[1] + b * term
                    return self.formula(value)
        if value % 1 not in self.known:
            raise CannotGeneralize("a point of the certificate is no sum of breakpoints")
        own, formula = self.known[value % 1]
        return formula if own == value else formula + (value - own)

    def step(self, step: Json) -> Json:
        """A covering step with formulas for its points.

        The offset of a composition is computed from the two moves that it composes, even if another formula has the
        same value at the test point.
        """
        if step["kind"] == "compose":
            first, second = (move["offset"] for move in self.lifted(step["moves"], []))
            offset = second + (first if step["moves"][1]["kind"] == "translation" else -first)
            self.texts[step["result"]["offset"]] = self.known[offset.value % 1] = offset.value, offset
        lifted: Json = self.lifted(step, [])
        return lifted

    def lifted(self, entry: Any, cited: list[tuple[Number, Traced]]) -> Any:
        """A part of a certificate with formulas for its points, which are also appended to `cited`."""
        if isinstance(entry, list):
            return [self.lifted(item, cited) for item in entry]
        if isinstance(entry, dict):
            return entry | {key: self.lifted(entry[key], cited) for key in _KEYS_WITH_POINTS if key in entry}
        if entry not in self.texts:
            value = parse_saved_number(entry)
            self.texts[entry] = value, self.formula(value, cited)
        cited.append(self.texts[entry])
        return self.texts[entry][1]


class ParametricCertificate:
    """Turns the verdict at a test point into a candidate certificate for the traced `member`."""

    def __init__(self, verdict: Verdict, member: Any, f: Any, trace: Trace) -> None:
        self.verdict, self.document = verdict, to_document(verdict)
        self.scratch = Trace(trace.formulas, trace.point, hashable=True)  # its conditions are not part of the proof
        points = list(map(self.scratch.adopt, member.end_points()))
        self.point_formulas = PointFormulas(points if f is None else [*points, self.scratch.adopt(f)])
        limits = [list(map(self.scratch.adopt, row)) for row in member.limits_at_end_points()]
        self.claim = {
            **{key: self.document[key] for key in ("kind", "version", "status")},
            "function": self._function(self.document["function"]["kind"], points, limits),
            "f": None if f is None else self.scratch.adopt(f),
        }

    def _function(self, kind: str, points: list[Traced], limits: list[list[Traced]]) -> Json:
        if "points" in self.document["function"]:
            return {"kind": kind, "points": points, "values": [row[0] for row in limits]}
        return {"kind": kind, "breakpoints": points, "limits": limits}

    def _part(self, key: str) -> list[Json]:
        return [self.point_formulas.lifted(entry, []) for entry in self.document.get(key, [])]

    def certificate(self) -> Json:
        """The certificate with formulas for its numbers. Raises `CannotGeneralize` if none can be guessed."""
        if self.document.get("violations"):
            witness = self.point_formulas.lifted(self.document["violations"][0], [])
            return self.claim | {"violations": [witness | {"amount": Wildcard()}]}
        if self.verdict.status == "extreme":
            return self.claim | self._covering()
        width = self.scratch.infinitesimal()
        return self.claim | {"status": "not_extreme", "perturbation": self._perturbation(), "epsilon": width * width}

    def minimality_certificate(self) -> Json:
        """A certificate that the checker rejects, but only after it has checked minimality on the whole complex.

        Replaying it records the conditions that bound an undecided cell.
        """
        return self.claim | {"status": "extreme", "steps": [], "equations": [], "unknowns": [], "components": []}

    def _steps(self) -> list[Json]:
        steps = []
        for entry in self.document["steps"]:
            if entry["kind"] not in (*_STEPS_WITH_COMPARISONS_ONLY, *_STEPS_WITH_A_RATIO):
                raise CannotGeneralize("its covering counts orbits, which are different at each point")
            steps.append(step := self.point_formulas.step(entry))
            if step["kind"] in _STEPS_WITH_A_RATIO:
                _require_fixed_ratios([move["offset"] for move in step["moves"]])
        return steps

    def _covering(self) -> Json:
        steps = self._steps()
        equations = [equation | {"coefficients": None} for equation in self._part("equations")]
        return {"steps": steps, "equations": equations, **{key: self._part(key) for key in ("components", "unknowns")}}

    def _perturbation(self) -> Json:
        self._steps()  # finds formulas for the endpoints of the uncovered intervals
        covering, obstacle = self.verdict.covering, CannotGeneralize("its perturbation is not piecewise linear")
        moves = covering.moves if covering.uncovered else ()
        for component in covering.uncovered_components:
            try:
                return self._zigzag(*component[0], moves)
            except CannotGeneralize as error:
                obstacle = error
        if self.verdict.status == "not_extreme" and len(self.document["equations"]) < len(self.document["unknowns"]):
            return self._solution()
        raise obstacle

    def _zigzag(self, start: Number, end: Number, moves: Sequence[Move]) -> Json:
        """A zigzag perturbation on the orbit of the point just to the right of `start`.

        Its subintervals have infinitesimal width, so they cannot overlap.
        """
        seen = {(start, 1): self.point_formulas.formula(start)}
        queue = list(seen)
        for x, side in queue:
            for sign, offset, (a, b) in _with_inverses(moves):
                if (a, 0) < (x, side) < (b, 0) and (image := (sign * x + offset, sign * side)) not in seen:
                    seen[image] = sign * seen[x, side] + self.point_formulas.formula(offset)
                    queue.append(image)
            if len(seen) > _MOST_SUBINTERVALS_OF_A_ZIGZAG:
                _require_fixed_ratios(
                    [seen[x, 1] - seen[start, 1] for x, side in queue if side > 0 and start < x < end]
                )
                raise CannotGeneralize(f"an orbit of the moves has more than {_MOST_SUBINTERVALS_OF_A_ZIGZAG} points")
        width, one = self.scratch.infinitesimal(), self.scratch.adopt(1)
        runs = [[x if side > 0 else x - width, one] for (_, side), x in sorted(seen.items())]
        return {"kind": "zigzag", "width": width, "period": one, "runs": runs}

    def _solution(self) -> Json:
        """A piecewise linear perturbation: a nonzero solution of the linear system, by elimination on formulas."""
        unknowns, zero = self._part("unknowns"), self.scratch.adopt(0)

        def g(x: Traced, side: int) -> list[Traced]:
            return [
                zero + ((x, side) >= (u["point"], max(u["side"], 0)))
                if "point" in u
                else sum((min(b, x) - a for a, b in u["intervals"] if a < x), zero)
                for u in unknowns
            ]

        def row(equation: Json) -> list[Traced]:
            x, y = equation["x"], equation.get("y")
            if y is None:
                return g(x, equation["cone"][0])
            a, b, c = (g(t % 1 or zero + (side < 0), side) for t, side in zip((x, y, x + y), equation["cone"]))
            return [u + v - w for u, v, w in zip(a, b, c)]

        solution = _kernel_vector(list(map(row, self._part("equations"))), len(unknowns))
        points = sorted({x for u in unknowns for interval in u.get("intervals", []) for x in interval})
        if "points" in self.claim["function"]:
            points = self.claim["function"]["points"]
        limits = [[sum((a * b for a, b in zip(g(x, side), solution)), zero) for side in (0, 1, -1)] for x in points]
        return self._function("function", points, limits)


def _with_inverses(moves: Sequence[Move]) -> Iterator[tuple[int, Number, tuple[Number, Number]]]:
    """Each move and its inverse, as the sign, the offset and the domain of x ↦ sign·x + offset."""
    for move in moves:
        sign = 1 if move.kind == "translation" else -1
        yield sign, move.offset, move.domain
        yield sign, -sign * move.offset, move.image


def _require_fixed_ratios(translations: Sequence[Traced]) -> None:
    """Raise `CannotGeneralize` if the ratio of two translations depends on the parameters."""
    for first, second in combinations(translations, 2):
        if isinstance(first / second, Traced):
            raise CannotGeneralize(
                f"the status may depend on whether a ratio of translations is rational: {second / first}"
            )


def _kernel_vector(rows: list[list[Traced]], width: int) -> list[Any]:
    """A nonzero solution of a homogeneous system with fewer equations than unknowns."""
    pivots: dict[int, list[Traced]] = {}
    for row in rows:
        for column, pivot in pivots.items():
            row = [entry - row[column] * other for entry, other in zip(row, pivot)]
        if (lead := next((column for column in reversed(range(width)) if row[column]), None)) is not None:
            pivots[lead] = [entry / row[lead] for entry in row]
    free = next(column for column in range(width) if column not in pivots)
    solution: list[Any] = [int(column == free) for column in range(width)]
    for column, pivot in reversed(pivots.items()):
        solution[column] = -sum(a * b for a, b in zip(pivot, solution))
    return solution
