"""The proof of one cell: analyse the member at a test point, and replay its certificate on traced numbers.

`ParametricCertificate` replaces the numbers in the certificate by formulas in the parameters. The checker then replays
it, and the conditions that the trace records describe the cell.
"""

from contextlib import suppress
from typing import Any, NamedTuple

from pipeline import limits
from pipeline.checker.certificate import check_certificate
from pipeline.checker.rejection import Rejected
from pipeline.errors import LimitError
from pipeline.exact.nodes import Node
from pipeline.functions.model import checker_reader, model_of
from pipeline.regions.generalizing import CannotGeneralize, Json, ParametricCertificate, Wildcard
from pipeline.regions.members import Build, Refusal, status_of_member, traced_member
from pipeline.regions.polynomials import NEGATIVE, POSITIVE, ZERO, Conditions, Point, Polynomial, Ring, Signs
from pipeline.regions.traced import Formulas, Trace, Traced
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.stage import chosen_f

# A covering with more steps than this would hold only in a tiny cell.
_STEPS_OF_A_COVERING = 500
# The budget is counted in units of work. A simple proof costs one unit, and a large one more.
_COMPARISONS_PER_UNIT_OF_WORK = 1_000
_BREAKPOINTS_PER_UNIT_OF_WORK = 12


class Label(NamedTuple):
    """A status, with its reason if it is "undecided"."""

    status: str
    reason: str = ""


OUT_OF_BUDGET = Label("undecided", "the budget ran out")
PIECES_PER_UNIT_OF_WORK = 20  # a decomposition stops at this many labelled pieces for each unit of its budget


class Proof(NamedTuple):
    """A proved cell: the `status` is the same at every real point where the `conditions` hold.

    They hold at the test `point`. An "undecided" cell claims nothing, and has a `reason`. That of an "outside"
    cell is the cause with which the family refuses its points.
    """

    status: str
    conditions: Conditions
    point: Point
    reason: str = ""

    @property
    def label(self) -> Label:
        """What cells must share to be merged. Those outside the domain are merged whatever their causes."""
        return Label(self.status, self.reason * (self.status == "undecided"))


class Prover:
    """Proves cells of one family, and keeps the `proofs` for lookup. Its work is charged to the ring.

    `cases` maps the conditions of each branch through the family's formula to the traced member on that branch, or to
    None if the branch is outside the domain.
    """

    def __init__(self, name: str, build: Build, ring: Ring) -> None:
        self.name, self.build, self.ring, self.formulas = name, build, ring, Formulas(ring)
        self.proofs: list[Proof] = []
        self.refusals: list[Proof] = []  # the cells outside the domain
        self.cases: dict[frozenset[tuple[Polynomial, Signs]], Any] = {}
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
        self.ring.work += 1 + len(trace.decided) // _COMPARISONS_PER_UNIT_OF_WORK
        bit = 1 << len(self.proofs)
        self.proofs.append(proof)
        self.refusals += [proof] * (proof.status == "outside")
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
        plain, traced = traced_member(self.name, self.build, trace, numbers)
        self.cases.setdefault(frozenset(trace.conditions.items()), None if isinstance(traced, Refusal) else traced)
        if isinstance(traced, Refusal):
            return Proof("outside", trace.conditions, point, traced.cause)
        limits.require_at_most(len(plain.end_points()), limits.REGION_BREAKPOINTS, "the breakpoints in a region")
        self.ring.work += (len(plain.end_points()) // _BREAKPOINTS_PER_UNIT_OF_WORK) ** 2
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
            self.ring.work += len(parametric.document.get("steps", ())) // 20
            cause = f"the argument does not carry over ({obstacle})" if isinstance(obstacle, Rejected) else obstacle
            return Proof("undecided", _strict(rest), point, str(cause))
        return Proof(certificate["status"], trace.conditions, point)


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
