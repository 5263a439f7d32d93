"""The fifth stage for two rows, and the audits of all five results."""

from fractions import Fraction
from typing import Any, Literal

import numpy as np

from pipeline.core.record import counted, optional, required
from pipeline.core.steps import Progress
from pipeline.core.trust import StageResult, audited, edit_note, made
from pipeline.errors import InputError
from pipeline.evidence.verification import audit_by_verifying
from pipeline.exact import brief
from pipeline.exact.lattice import Array
from pipeline.stages.analysis import analyze
from pipeline.stages.verdict.record import Verdict as OneRowVerdict
from pipeline.two_rows import limits
from pipeline.two_rows.complex import Complex, Violation, build_complex
from pipeline.two_rows.covering import Covering, corners_by_class, merge_components
from pipeline.two_rows.faces import AdditiveFaces, classify_additive_faces
from pipeline.two_rows.functions import Composition, GridFunction, PolygonalFunction, TwoRowFunction, grid_function
from pipeline.two_rows.geometry import Point, point_text
from pipeline.two_rows.grid import fractions, largest_step, numbered, numerators, refined
from pipeline.two_rows.reductions import STANDARD_FORMS, has_three_slopes, triangulation_of
from pipeline.two_rows.system import SymbolicSystem, build_symbolic_system, edge_layout, vertex_layout

type Status = Literal["extreme", "not_extreme", "not_minimal", "undecided"]
type Method = Literal["violation", "triangulation", "three_slopes", "one_row", "none"]


class Verdict(StageResult):
    """The `status` of a function of two rows, the `method` that decided it, and the `reason` in words.

    If the status is "not_extreme", then π ± `epsilon` · `perturbation` are minimal. With the method "one_row", the
    verdict of the function of one row is `one_row`.

    >>> from pipeline import analyze
    >>> from pipeline.two_rows import from_grid_values
    >>> verdict = analyze(from_grid_values([[0, "1/2"], ["1/2", 1]], f=("1/2", "1/2")))
    >>> print(verdict.status, verdict.epsilon, verdict.perturbation("1/2", 0))
    not_extreme 1/2 -1
    """

    system: SymbolicSystem = required()
    status: Status = required()
    method: Method = required()
    reason: str = required()
    perturbation: GridFunction | Composition | None = optional()
    epsilon: Fraction | None = optional()
    one_row: OneRowVerdict | None = optional()

    def _require(self) -> None:
        if self.one_row is not None and self.perturbation != lifted_perturbation(self.complex, self.one_row):
            raise InputError("the perturbation of this verdict must be that of its verdict for one row")

    @property
    def covering(self) -> Covering:
        """The result of the third stage."""
        return self.system.covering

    @property
    def faces(self) -> AdditiveFaces:
        """The result of the second stage."""
        return self.system.faces

    @property
    def complex(self) -> Complex:
        """The result of the first stage."""
        return self.system.complex

    @property
    def function(self) -> TwoRowFunction:
        """The function that was decided."""
        return self.system.function

    @property
    def f(self) -> Point:
        """The right-hand side."""
        return self.complex.f

    @property
    def is_minimal(self) -> bool:
        """Whether the function is minimal."""
        return self.complex.is_minimal

    @property
    def witness(self) -> Violation | None:
        """A violation of minimality, or None if there is none."""
        return self.complex.witness

    __bool__ = OneRowVerdict.__bool__  # it raises an error, since "not extreme" would count as true

    def __repr__(self) -> str:
        return f"<Verdict {self.status}{edit_note(self)}: {self.reason}>"


def lifted_perturbation(complex: Complex, one_row: OneRowVerdict) -> Composition | None:
    """The perturbation of the function of one row, as one in the plane."""
    if complex.reduction is None or one_row.perturbation is None:
        return None
    return Composition(inner=one_row.perturbation, forms=complex.reduction.forms)


def solve(system: SymbolicSystem, *, progress: Progress | None = None) -> Verdict:
    """Decide extremality: on the triangulation, by the one-row test, or by the three-slope theorem."""
    system = audited(system)
    complex, function = system.complex, system.function

    def verdict(status: Status, method: Method, why: str, **evidence: Any) -> Verdict:
        claim = {"not_extreme": "minimal but not extreme", "undecided": "minimal, but its extremality is undecided"}
        reason = f"The function is {claim.get(status, status.replace('_', ' '))}: {why}."
        fields = dict.fromkeys(("perturbation", "epsilon", "one_row")) | evidence
        return made(Verdict, system=system, status=status, method=method, reason=reason, **fields)

    if complex.witness:
        return verdict("not_minimal", "violation", str(complex.witness))
    if complex.grid:
        found = _grid_perturbation(system, complex.grid)
        if found is None:
            return verdict("extreme", "triangulation", _why_extreme(system))
        perturbation, epsilon = _with_epsilon(complex.grid, found[0], progress)
        forms = complex.reduction.forms if complex.reduction else STANDARD_FORMS
        in_plane = perturbation if forms == STANDARD_FORMS else Composition(inner=perturbation, forms=forms)
        why = f"{found[1]}, and π ± επ̃ are minimal for ε = {brief(epsilon)}"
        return verdict("not_extreme", "triangulation", why, perturbation=in_plane, epsilon=epsilon)
    if complex.reduction:
        one_row = analyze(complex.reduction.inner, progress=progress)
        status: Status = "extreme" if one_row.status == "extreme" else "not_extreme" if one_row.epsilon else "undecided"
        why = (
            f"it is g(a · x) for a = {point_text(complex.reduction.forms[0])}, "
            f"and by the one-row test g is {status.replace('_', ' ')}"
        )
        lifted = lifted_perturbation(complex, one_row)
        return verdict(status, "one_row", why, perturbation=lifted, epsilon=one_row.epsilon, one_row=one_row)
    assert isinstance(function, PolygonalFunction)
    if has_three_slopes(function):
        why = "it is minimal and has three gradients, which span the plane, so the three-slope theorem applies"
        return verdict("extreme", "three_slopes", why)
    return verdict("undecided", "none", _why_undecided(function))


def _why_extreme(system: SymbolicSystem) -> str:
    vertices = counted(len(system.vertex.unknowns), "unknown")
    if all(group.is_covered for group in system.covering.classes):
        return f"every triangle is covered, and the vertex system in {vertices} has only the zero solution"
    return (
        f"no class of triangles is free, and the vertex system in {vertices} and both edge systems "
        f"in {counted(len(system.even.unknowns), 'unknown')} have only the zero solution"
    )


def _why_undecided(function: PolygonalFunction) -> str:
    found = triangulation_of(function)
    obstacle = (
        f"the triangulation that it lies on has the order {brief(found.q)}, which is past the limit of {limits.ORDER}"
        if found
        else "it lies on no standard triangulation, in any unimodular coordinates"
    )
    return f"it has {len(function.gradients)} gradients, where the three-slope theorem allows three, and {obstacle}"


def _grid_perturbation(system: SymbolicSystem, grid: GridFunction) -> tuple[Array, str] | None:
    """The integer values of a perturbation on the grid q or 3q, and a clause that says where it comes from."""
    q, covering = grid.q, system.covering
    if system.vertex.solution and grid.f:
        values = vertex_layout(q, grid.f).values(system.vertex.solution)
        return values.reshape(q, q), "the vertex system has a nonzero solution π̃"
    for group, corners in corners_by_class(covering, q):
        if group.is_free:  # a move keeps the sign between triangles that point the same way, and else changes it
            values, centres = np.zeros(9 * q * q, object), corners.sum(axis=1)
            values[numbered(centres, 3 * q)] = np.where(centres[:, 0] % 3 == 1, 1, -1).tolist()
            return values.reshape(3 * q, -1), f"a perturbation π̃ fits on a free class of {len(corners)} triangles"
    for name, sigma, edges in (("even", 1, system.even), ("odd", -1, system.odd)):
        if edges.solution:
            values = edge_layout(covering, q, sigma).values(edges.solution)
            for group, corners in corners_by_class(covering, q):
                i = min(set(range(3)) - set(group.support or ()))
                thirds = (numbered(corners[:, j] + 2 * corners[:, i], 3 * q) for j in (i - 1, i - 2))
                values[numbered(corners.sum(axis=1), 3 * q)] = sum(values[points] for points in thirds)
            return values.reshape(3 * q, -1), f"the {name} edge system has a nonzero solution π̃"
    return None


def _with_epsilon(grid: GridFunction, rho: Array, progress: Progress | None) -> tuple[GridFunction, Fraction]:
    """The perturbation, scaled so that its largest absolute value is 1, and the largest ε for it."""
    (pi, one), m, height = numerators(grid.values), len(rho) // grid.q, abs(rho).max()
    epsilon = largest_step(refined(pi, m), rho, progress) * height / (one * m)
    if not epsilon:
        raise AssertionError("a solution of the systems is no perturbation")
    return grid_function(fractions(rho, height), None), epsilon


def audit_stage(record: Complex | AdditiveFaces | Covering | SymbolicSystem) -> StageResult:
    """Run the stage again on the input of an edited record, and raise `InputError` if the result differs."""
    true: StageResult
    match record:
        case Complex():
            true = build_complex(record.function)
        case AdditiveFaces():
            true = classify_additive_faces(record.complex)
        case Covering():
            true = merge_components(record.faces)
        case SymbolicSystem():
            true = build_symbolic_system(record.covering)
    if true != record:
        raise InputError(f"this {type(record).__name__} does not match its function, which gives {true!r}")
    return true


def audit_verdict(verdict: Verdict) -> StageResult:
    """The verdict of `solve` if it is the same, and otherwise this one if the checker accepts it."""
    ours = solve(verdict.system)
    if verdict.one_row is not None:  # `proof` also prints parts of it that the checker does not read
        audited(verdict.one_row)
    if verdict == ours:
        return ours
    if verdict.status == ours.status == "undecided":
        return ours
    return audit_by_verifying(verdict)
