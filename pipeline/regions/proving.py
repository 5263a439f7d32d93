"""The proof of one cell: analyse the member at a test point, and replay its certificate on traced numbers.

`ParametricCertificate` replaces the numbers in the certificate by formulas in the parameters. The checker then replays
it, and the conditions that the trace records describe the cell.

The formulas are guesses, and are not trusted. A wrong one makes the checker reject the certificate, or adds an equation
to the conditions of the cell. It cannot give a cell a false status.
"""

import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from pipeline import limits
from pipeline.checker.certificate import check_certificate
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import to_document
from pipeline.errors import InputError, LimitError, ParameterError
from pipeline.exact import Number, show
from pipeline.exact.nodes import Node
from pipeline.exact.parser import parse_saved_number
from pipeline.functions.model import checker_reader, model_of, require_subject
from pipeline.regions.polynomials import NEGATIVE, POSITIVE, ZERO, Conditions, Point, Polynomial, Ring, Signs
from pipeline.regions.traced import Formulas, Trace, Traced, Untraceable
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.stage import chosen_f
from pipeline.stages.components.record import Move
from pipeline.stages.verdict.record import Verdict

Json = dict[str, Any]
# Builds the member of a family from values of its free parameters, which may be plain or traced numbers.
Build = Callable[[Mapping[str, Any]], Any]

# A covering with more steps than this would hold only in a tiny cell.
_STEPS_OF_A_COVERING = 500
# The budget is counted in units of work. A simple proof costs one unit, and a large one more.
_COMPARISONS_PER_UNIT_OF_WORK = 1_000
_BREAKPOINTS_PER_UNIT_OF_WORK = 12
# Plain and traced numbers run different code in these modules, so their frames are ignored in comparing tracebacks.
_NUMBER_PACKAGES = ("fractions", "numbers", "pipeline.exact", "pipeline.regions.traced")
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


class Proof(NamedTuple):
    """A proved cell: the `status` is the same at every real point where the `conditions` hold.

    They hold at the test `point`. An "undecided" cell claims nothing, and has a `reason`.
    """

    status: str
    conditions: Conditions
    point: Point
    reason: str = ""


class Prover:
    """Proves cells of one family, and keeps the `proofs` for lookup. `work` is the part of the budget that is spent.

    `cases` maps the conditions of each branch through the family's formula to the traced member on that branch, or to
    None if the branch is outside the domain.
    """

    def __init__(self, name: str, build: Build, ring: Ring) -> None:
        self.name, self.build, self.ring, self.formulas = name, build, ring, Formulas(ring)
        self.proofs: list[Proof] = []
        self.cases: dict[frozenset[tuple[Polynomial, Signs]], Any] = {}
        self.work = 0
        # Bit masks over `proofs`: the decided ones, and for each sign of a polynomial those that it contradicts.
        self._decided = 0
        self._excluded: dict[tuple[Polynomial, Signs], int] = {}

    def known(self, point: Point) -> Proof | None:
        """An earlier proof whose cell contains the point, preferably a decided one."""
        candidates = (1 << len(self.proofs)) - 1
        while candidates:
            proof = self.proofs[(candidates & self._decided or candidates).bit_length() - 1]
            failing = point.failing(proof.conditions)
            if failing is None:
                return proof
            candidates &= ~self._excluded[failing, point.sign(failing)]
        return None

    def prove(self, point: Point) -> Proof:
        """Prove a cell that contains the point, and keep the proof."""
        trace = Trace(self.formulas, point)
        try:
            proof = self._proof(trace)
        except LimitError as error:
            proof = Proof("undecided", _strict(trace), point, f"the member is too large: {error}")
        self.work += 1 + len(trace.decided) // _COMPARISONS_PER_UNIT_OF_WORK
        bit = 1 << len(self.proofs)
        self.proofs.append(proof)
        self._decided |= bit * (proof.status != "undecided")
        for polynomial, signs in proof.conditions.items():
            for sign in (NEGATIVE, ZERO, POSITIVE):
                if not sign & signs:
                    self._excluded[polynomial, sign] = self._excluded.get((polynomial, sign), 0) | bit
        return proof

    def status_of(self, point: Point) -> str:
        """The status at a single point."""
        with suppress(LimitError):
            return status_of_member(self.build, dict(zip(self.ring.names, point.numbers)))
        return "undecided"

    def _proof(self, trace: Trace) -> Proof:
        point = trace.point
        try:
            numbers = point.numbers
        except LimitError as error:
            return Proof("undecided", _coordinate_equations(point), point, f"the test point is {error}")
        plain, traced = self._members(trace, numbers)
        self.cases.setdefault(frozenset(trace.conditions.items()), traced)
        if plain is None:
            return Proof("outside", trace.conditions, point)
        limits.require_at_most(len(plain.end_points()), limits.REGION_BREAKPOINTS, "the breakpoints in a region")
        self.work += (len(plain.end_points()) // _BREAKPOINTS_PER_UNIT_OF_WORK) ** 2
        verdict = analyze(plain, budget=_STEPS_OF_A_COVERING)
        f = verdict.f if model_of(plain).on_triangle else chosen_f(traced, None)
        parametric, before = ParametricCertificate(verdict, traced, f, trace), dict(trace.conditions)
        trace.hashable = True
        try:
            certificate = parametric.certificate()
            _replay(certificate, trace)
        except (CannotGeneralize, Rejected) as obstacle:
            rest = Trace(self.formulas, point, hashable=True)
            rest.conditions = before
            with suppress(Rejected):
                _replay(parametric.minimality_certificate(), rest)
            self.work += len(parametric.document.get("steps", ())) // 20
            cause = f"the argument does not carry over ({obstacle})" if isinstance(obstacle, Rejected) else obstacle
            return Proof("undecided", _strict(rest), point, str(cause))
        return Proof(certificate["status"], trace.conditions, point)

    def _members(self, trace: Trace, numbers: tuple[Any, ...]) -> tuple[Any, Any]:
        """The plain member at the test point and the traced member, or (None, None) outside the domain.

        The two evaluations must agree. Otherwise the family's formula does something that cannot be traced.
        """
        names = self.ring.names
        try:
            plain, refusal = _attempt(self.build, dict(zip(names, numbers)))
        except LimitError as error:
            plain, refusal = error, []
        try:
            traced, traced_refusal = _attempt(self.build, dict(zip(names, trace.parameters())))
            if isinstance(plain, LimitError):  # raised late, so that the trace has this branch's conditions
                raise plain
            if refusal != traced_refusal or (plain is not None and _values(plain) != _values(traced)):
                where = ", ".join(f"{name} = {show(x)}" for name, x in zip(names, numbers))
                raise Untraceable(f"at {where} it treats a formula otherwise than its value")
        except (Untraceable, TypeError, AttributeError) as error:
            raise InputError(f"{self.name} is not a rational function of its parameters: {error}") from None
        return plain, traced


def status_of_member(build: Build, values: Mapping[str, Number]) -> str:
    """The status of one member. This needs no formulas, but the checker still verifies the certificate."""
    with suppress(LimitError, Rejected):
        try:
            member = require_subject(build(values))
        except ParameterError:
            return "outside"
        limits.require_at_most(len(member.end_points()), limits.REGION_BREAKPOINTS, "the breakpoints in a region")
        verdict = analyze(member)
        if verdict.status != "undecided":
            check_certificate(Node(to_document(verdict)), checker_reader)
        return verdict.status
    return "undecided"


def _attempt(build: Build, values: Mapping[str, Any]) -> tuple[Any, list[tuple[Any, int]]]:
    """The member, or None outside the domain. In that case the list has the code locations that led to the error."""
    outer = sys.exception()
    try:
        return require_subject(build(values)), []
    except ParameterError as refusal:
        error: BaseException | None = refusal
    calls = []
    while error and error is not outer:
        for frame, line in traceback.walk_tb(error.__traceback__):
            if not frame.f_globals.get("__name__", "").startswith(_NUMBER_PACKAGES):
                calls.append((frame.f_code, line))
        error = error.__context__
    return None, calls


def _values(member: Any) -> list[Any]:
    """The class of a member and all its numbers at the test point, to compare a traced member with a plain one."""
    numbers = [member.f, *member.end_points(), *(x for row in member.limits_at_end_points() for x in row)]
    return [type(member), *(x.value if isinstance(x, Traced) else x for x in numbers)]


def _replay(certificate: Json, trace: Trace) -> None:
    """Run the checker on a certificate whose formulas are read as numbers of this trace."""
    numbers: dict[str, Any] = {}

    def named(entry: Any) -> Any:
        if isinstance(entry, (Traced, Wildcard)):
            name = f"#{id(getattr(entry, 'formula', entry))}"
            if name not in numbers:
                numbers[name] = trace.adopt(entry) if isinstance(entry, Traced) else entry
            return name
        if isinstance(entry, dict):
            return {key: named(item) for key, item in entry.items()}
        return list(map(named, entry)) if isinstance(entry, list) else entry

    check_certificate(Node(named(certificate), numbers=numbers), checker_reader)


def _strict(trace: Trace) -> Conditions:
    """The exact signs at the test point. An undecided cell excludes its boundary, where a proof may still succeed."""
    return {polynomial: trace.point.sign(polynomial) for polynomial in trace.conditions}


def _coordinate_equations(point: Point) -> Conditions:
    """Equations that hold only where each coordinate is that of the point, or an algebraic conjugate of it."""
    return {point.ring.minimal_polynomial(x, k): ZERO for k, x in enumerate(point.coordinates)}
