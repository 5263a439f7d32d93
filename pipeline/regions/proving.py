"""One cell: analyse the member at a test point, and replay its certificate on traced numbers."""

import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from pipeline import limits
from pipeline.checker.certificate import check_certificate
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import to_document
from pipeline.errors import InputError, LimitError, ParameterError
from pipeline.exact import show
from pipeline.exact.nodes import Node
from pipeline.functions.model import checker_reader, model_of, require_subject
from pipeline.regions.arguments import Argument, Derived, Json, NoArgument
from pipeline.regions.polynomials import ZERO, Conditions, Point, Polynomial, Ring, Signs
from pipeline.regions.traced import Formulas, Trace, Traced, Untraceable
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.right_hand_side import chosen_f

# The function for some values of the free parameters, plain or traced.
Build = Callable[[Mapping[str, Any]], Any]

# A covering that needs more steps than this is too particular to hold in a cell of any size.
_STEPS_OF_A_COVERING = 500
_COMPARISONS_PER_UNIT_OF_WORK = 1_000
_BREAKPOINTS_PER_UNIT_OF_WORK = 12
_NUMBER_PACKAGES = ("fractions", "numbers", "pipeline.exact", "pipeline.regions.traced")


class Proof(NamedTuple):
    """The `status` at every real point where the `conditions` hold, as they do at the test `point`."""

    status: str
    conditions: Conditions
    point: Point
    reason: str = ""


class Prover:
    """Proves cells of one family, and finds again those that it has proved.

    `cases` maps the conditions of each way through the family's formula to its member in formulas, or None.
    """

    def __init__(self, name: str, build: Build, ring: Ring) -> None:
        self.name, self.build, self.ring, self.formulas = name, build, ring, Formulas(ring)
        self.proofs: list[Proof] = []
        self.cases: dict[frozenset[tuple[Polynomial, Signs]], Any] = {}
        self.work = 0
        # Sets of proofs as bits: the decided ones, and those that a sign of a polynomial rules out.
        self._decided = 0
        self._excluded: dict[tuple[Polynomial, Signs], int] = {}

    def known(self, point: Point) -> Proof | None:
        """An earlier proof whose cell holds the point; a decided one if there is one."""
        candidates = (1 << len(self.proofs)) - 1
        while candidates:
            proof = self.proofs[(candidates & self._decided or candidates).bit_length() - 1]
            failing = point.failing(proof.conditions)
            if failing is None:
                return proof
            candidates &= ~self._excluded[failing, point.sign(failing)]
        return None

    def prove(self, point: Point) -> Proof:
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
            for sign in (1, 2, 4):
                if not sign & signs:
                    self._excluded[polynomial, sign] = self._excluded.get((polynomial, sign), 0) | bit
        return proof

    def status_of(self, point: Point) -> str:
        """At a single point no argument in formulas is needed. The checker still has the last word."""
        with suppress(LimitError, ParameterError, Rejected):
            member = self.build(dict(zip(self.ring.names, point.numbers)))
            limits.require_at_most(len(member.end_points()), limits.REGION_BREAKPOINTS, "the breakpoints in a region")
            verdict = analyze(member)
            if verdict.status != "undecided":
                check_certificate(Node(to_document(verdict)), checker_reader)
            return verdict.status
        return "undecided"

    def _proof(self, trace: Trace) -> Proof:
        point = trace.point
        try:
            numbers = point.numbers
        except LimitError as error:
            return Proof("undecided", _only(point), point, f"the test point is {error}")
        plain, traced = self._members(trace, numbers)
        self.cases.setdefault(frozenset(trace.conditions.items()), traced)
        if plain is None:
            return Proof("outside", trace.conditions, point)
        limits.require_at_most(len(plain.end_points()), limits.REGION_BREAKPOINTS, "the breakpoints in a region")
        self.work += (len(plain.end_points()) // _BREAKPOINTS_PER_UNIT_OF_WORK) ** 2
        verdict = analyze(plain, budget=_STEPS_OF_A_COVERING)
        f = verdict.f if model_of(plain).on_triangle else chosen_f(traced, None)
        argument, before = Argument(verdict, traced, f, trace), dict(trace.conditions)
        trace.hashable = True
        try:
            certificate = argument.certificate()
            _replay(certificate, trace)
        except (NoArgument, Rejected) as obstacle:
            rest = Trace(self.formulas, point, hashable=True)
            rest.conditions = before
            with suppress(Rejected):
                _replay(argument.minimality(), rest)
            self.work += len(argument.document.get("steps", ())) // 20
            cause = f"the argument does not carry over ({obstacle})" if isinstance(obstacle, Rejected) else obstacle
            return Proof("undecided", _strict(rest), point, str(cause))
        return Proof(certificate["status"], trace.conditions, point)

    def _members(self, trace: Trace, numbers: tuple[Any, ...]) -> tuple[Any, Any]:
        """The member at the test point and in formulas, or None twice. The two runs must have gone alike."""
        names = self.ring.names
        try:
            plain, refusal = _attempt(self.build, dict(zip(names, numbers)))
        except LimitError as error:
            plain, refusal = error, []
        try:
            traced, traced_refusal = _attempt(self.build, dict(zip(names, trace.parameters())))
            if isinstance(plain, LimitError):  # only now, so that the trace knows how far that goes on
                raise plain
            if refusal != traced_refusal or (plain is not None and _values(plain) != _values(traced)):
                where = ", ".join(f"{name} = {show(x)}" for name, x in zip(names, numbers))
                raise Untraceable(f"at {where} it treats a formula otherwise than its value")
        except (Untraceable, TypeError, AttributeError) as error:
            raise InputError(f"{self.name} is not a rational function of its parameters: {error}") from None
        return plain, traced


def _attempt(build: Build, values: Mapping[str, Any]) -> tuple[Any, list[tuple[Any, int]]]:
    """A member; or None outside the domain, with the calls that led to the refusal."""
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
    numbers = [member.f, *member.end_points(), *(x for row in member.limits_at_end_points() for x in row)]
    return [type(member), *(x.value if isinstance(x, Traced) else x for x in numbers)]


def _replay(certificate: Json, trace: Trace) -> None:
    """Have the checker read the formulas of a certificate as numbers of this trace."""
    numbers: dict[str, Any] = {}

    def named(entry: Any) -> Any:
        if isinstance(entry, (Traced, Derived)):
            name = f"#{id(getattr(entry, 'formula', entry))}"
            if name not in numbers:
                numbers[name] = trace.adopt(entry) if isinstance(entry, Traced) else entry
            return name
        if isinstance(entry, dict):
            return {key: named(item) for key, item in entry.items()}
        return list(map(named, entry)) if isinstance(entry, list) else entry

    check_certificate(Node(named(certificate), numbers=numbers), checker_reader)


def _strict(trace: Trace) -> Conditions:
    """An undecided cell leaves out its boundary, where more may be known."""
    return {polynomial: trace.point.sign(polynomial) for polynomial in trace.conditions}


def _only(point: Point) -> Conditions:
    """The coordinates are those of the point, or conjugate to them."""
    return {point.ring.minimal(x, k): ZERO for k, x in enumerate(point.coordinates)}
