"""The calls of the solver HiGHS. It works in floating point, and only proposes: no cut's validity depends on it."""

from typing import Any

import numpy as np
lazy import highspy  # a saved trial is loaded and verified without it

from pipeline.errors import InputError
from pipeline.programs.program import Program
from pipeline.programs.sparse import Variables, to_float


def new_model(**options: object) -> Any:
    """An empty, silent model. The number of threads is left alone, since HiGHS has one pool for the whole process."""
    model = highspy.Highs()
    for option, value in ({"output_flag": False} | options).items():
        model.setOptionValue(option, value)
    return model


def status_of(model: Any) -> str:
    """Solve the model, and give the name of its status, such as "kOptimal"."""
    model.run()
    return str(model.getModelStatus().name)


def _require_accepted(status: Any) -> None:
    if status.name == "kError":
        raise InputError("the program has a number that is too large for HiGHS: 10¹⁵ in the matrix, or 10²⁰ elsewhere")


class Relaxation:
    """The linear relaxation of a program, to which cuts can be added. It lives only inside a stage."""

    def __init__(self, program: Program, **options: object) -> None:
        self.program, n = program, len(program.columns)
        self.model = new_model(**options or {"presolve": "off", "solver": "simplex"}, small_matrix_value=1e-12)
        costs = np.array([to_float(column.cost) for column in program.columns])
        if not np.abs([*costs, to_float(program.offset)]).max() < 1e20:
            raise InputError("the objective has a number that is too large for HiGHS: 10²⁰ or more")
        self._sign = -1 if program.maximize else 1
        lower, upper = program.variables.float_bounds()[:, :n]
        _require_accepted(self.model.addCols(n, self._sign * costs, lower, upper, 0, [], [], []))
        self.add(program.variables)

    def add(self, variables: Variables) -> None:
        """Add a constraint for each activity among some variables."""
        if vectors := variables.vectors:
            lower, upper = variables.float_bounds()[:, variables.columns :]
            *starts, count = np.cumsum([0, *(len(vector.indices) for vector in vectors)]).tolist()
            indices, floats = np.concatenate([v.indices for v in vectors]), np.concatenate([v.floats for v in vectors])
            _require_accepted(self.model.addRows(len(vectors), lower, upper, count, starts, indices, floats))

    def solve(self) -> float:
        """The optimal value. `InputError` says why there is none."""
        status = status_of(self.model)
        if status != "kOptimal":  # a start from the last basis can fail where a fresh one does not
            self.model.clearSolver()
            status = status_of(self.model)
        if status == "kOptimal":
            return self.value()
        if status == "kInfeasible":
            has_cuts = self.model.getNumRow() > len(self.program.constraints)
            raise _infeasible("its relaxation with valid cuts" if has_cuts else "its relaxation")
        if status in ("kUnbounded", "kUnboundedOrInfeasible"):
            raise InputError("HiGHS finds the relaxation unbounded, and so the program unbounded or infeasible")
        raise InputError(f"HiGHS could not solve the relaxation; its status is {status.removeprefix('k')}")

    def value(self) -> float:
        """The objective at the last solution."""
        return float(self._sign * self.model.getObjectiveValue() + to_float(self.program.offset))

    def point(self) -> dict[str, float]:
        """The last solution, by the names of the columns."""
        return dict(zip(self.program.positions, self.model.getSolution().col_value))


def _infeasible(what: str) -> InputError:
    return InputError(f"HiGHS finds the program infeasible: in floating point, {what} has no solution")


def integer_optimum(program: Program, seconds: float) -> float | None:
    """The optimal value of the program itself, or None if HiGHS does not establish it in this time."""
    relaxation = Relaxation(program, time_limit=float(seconds), mip_rel_gap=0.0)
    integers = np.flatnonzero([column.is_integer for column in program.columns])
    relaxation.model.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    status = status_of(relaxation.model)
    if status == "kInfeasible":
        raise _infeasible("with integer columns it")
    return relaxation.value() if status == "kOptimal" else None
