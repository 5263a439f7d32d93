"""Building the member of a family at a test point, on plain and on traced numbers.

The two must agree. Otherwise the family's formula does something that cannot be traced, and no cell is proved.
"""

import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from types import FrameType
from typing import Any, NamedTuple

from pipeline import limits
from pipeline.checker.certificate import check_certificate
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import to_document
from pipeline.errors import InputError, LimitError, ParameterError
from pipeline.exact import Number, show
from pipeline.exact.nodes import Node
from pipeline.functions.model import checker_reader, model_of, require_subject
from pipeline.functions.periodic import DiscreteFunction, labelled
from pipeline.regions.traced import Trace, Traced, Untraceable
from pipeline.stages.analysis import analyze

# Builds the member of a family from values of its free parameters, which may be plain or traced numbers.
type Build = Callable[[Mapping[str, Any]], Any]

# Plain and traced numbers run different code in these modules, so their frames are ignored in comparing tracebacks.
_NUMBER_PACKAGES = ("fractions", "numbers", "pipeline.exact", "pipeline.regions.traced")
# These modules only pass a call on, so an error never names their functions.
_CALLERS = ("pipeline.regions", "pipeline.core", "pipeline.compendium.definition", "pipeline.stages.order")
_LONGEST_CAUSE = 200


class Refusal(NamedTuple):
    """A family has no member here. `calls` has the code locations that led to the `error`."""

    error: ParameterError
    calls: list[tuple[Any, int]]

    @property
    def cause(self) -> str:
        """The message of the error, on one line and without the call of the family itself."""
        text = " ".join(str(self.error).split(" is not constructible: ", 1)[-1].split()) or "the family raises an error"
        text = text.partition("; rounding is the likely reason")[0]  # a parameter near a wall was not rounded
        return text if len(text) <= _LONGEST_CAUSE else text[: _LONGEST_CAUSE - 3] + "..."


def status_of_member(build: Build, values: Mapping[str, Number]) -> str:
    """The status of one member. This needs no formulas, but the checker still verifies the certificate."""
    with suppress(LimitError, Rejected):
        member = _attempt(build, values)
        if isinstance(member, Refusal):
            return "undecided" if _only_asks_for_a_rational(member) else "outside"
        limits.require_at_most(len(member.end_points()), limits.REGION_BREAKPOINTS, "the breakpoints in a region")
        verdict = analyze(member)
        if verdict.status != "undecided":
            check_certificate(Node(to_document(verdict)), checker_reader)
        return verdict.status
    return "undecided"


def traced_member(name: str, build: Build, trace: Trace, numbers: Sequence[Number]) -> tuple[Any, Any]:
    """The plain member at the test point and the traced member. Outside the domain each is a `Refusal`."""
    names = trace.formulas.ring.names
    try:
        plain = _attempt(build, dict(zip(names, numbers)))
    except LimitError as error:
        plain = error
    try:
        traced = _attempt(build, dict(zip(names, trace.parameters())))
    except (Untraceable, TypeError, AttributeError) as error:
        raise _untraceable(name, str(error), error) from None
    if isinstance(plain, LimitError):  # raised late, so that the trace has this branch's conditions
        raise plain
    if isinstance(plain, Refusal) and _only_asks_for_a_rational(plain):
        return (traced if isinstance(traced, Refusal) else _at_the_test_point(traced)), traced
    if _outcome(plain) != _outcome(traced):
        where = ", ".join(f"{parameter} = {show(x)}" for parameter, x in zip(names, numbers))
        refusal = traced.error if isinstance(traced, Refusal) else None
        raise _untraceable(name, f"at {where} it treats a formula otherwise than its value", refusal)
    return plain, traced


def _attempt(build: Build, values: Mapping[str, Any]) -> Any:
    """The member, or a `Refusal`."""
    outer = sys.exception()
    try:
        return require_subject(build(values))
    except ParameterError as error:
        calls = [
            (frame.f_code, line)
            for frame, line in _frames(error, outer)
            if not _module(frame).startswith(_NUMBER_PACKAGES)
        ]
        return Refusal(error, calls)


def _frames(error: BaseException | None, outer: BaseException | None) -> Iterator[tuple[FrameType, int]]:
    """The frames that an error passed through, and then those of the errors that caused it, up to `outer`."""
    while error and error is not outer:
        yield from traceback.walk_tb(error.__traceback__)
        error = error.__context__


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))


def _only_asks_for_a_rational(refusal: Refusal) -> bool:
    """Whether `QQ` refused an irrational value. In a family it stands for its argument, at every real point."""
    code, _ = refusal.calls[-1]
    return bool(code.co_name == "QQ" and code.co_filename.endswith("queries.py"))


def _untraceable(name: str, cause: str, error: BaseException | None) -> InputError:
    """The error for a formula that cannot be traced. If it failed within a function of ours, that one is named."""
    frames = (frame for frame, _ in _frames(error, None))
    ours = (
        f.f_code.co_name for f in frames if _module(f).startswith("pipeline.") and not _module(f).startswith(_CALLERS)
    )
    if procedure := next((own for own in ours if own[0].isalpha()), None):
        cause = f"it calls {procedure}, which cannot work with a free parameter"
    return InputError(f"{name} is not a rational function of its parameters: {cause}")


def _value(x: Any) -> Any:
    return x.value if isinstance(x, Traced) else x


def _outcome(member: Any) -> list[Any]:
    """Where a refusal was raised, or else the class of a member and all its numbers at the test point."""
    if isinstance(member, Refusal):
        return member.calls
    numbers = [member.f, *member.end_points(), *(x for row in member.limits_at_end_points() for x in row)]
    return [type(member), *map(_value, numbers)]


def _at_the_test_point(traced: Any) -> Any:
    """The plain function that a traced one is at the test point."""
    xs, f = list(map(_value, traced.end_points())), _value(traced.f)
    rows = [list(map(_value, row)) for row in traced.limits_at_end_points()]
    if isinstance(traced, DiscreteFunction):
        return DiscreteFunction(xs, [row[0] for row in rows], f)
    function = model_of(traced).function(xs, rows)
    return function if model_of(traced).on_triangle else labelled(function, f, None)
