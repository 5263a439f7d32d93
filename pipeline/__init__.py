"""Exact tests of minimality and extremality for cut-generating functions, with evidence that can be checked.

>>> verdict = pipe(gmic("4/5"), build_complex, classify_additive_faces, merge_components, build_symbolic_system, solve)
>>> verdict.status, bool(verify(verdict))
('extreme', True)

The names listed here are the public ones. Modules inside the package may change.
"""

from toolz import pipe

from pipeline import charts, compendium, dual_feasible, paper, procedures, regions, reports, search
from pipeline.batch.many import Failure, analyze_many
from pipeline.batch.sweeps import grid, sweep
from pipeline.charts import *  # noqa: F403
from pipeline.compendium import *  # noqa: F403
from pipeline.documents.decoding import from_json
from pipeline.documents.encoding import to_json
from pipeline.documents.registry import document, json_schema
from pipeline.errors import CgfError, DocumentError, InputError, LimitError, ParameterError, UndecidedError
from pipeline.evidence import audit as _audit  # noqa: F401  (it supplies the audit of edited records)
from pipeline.evidence.essential import essential_faces
from pipeline.evidence.proofs import proof
from pipeline.evidence.space import EquivariantPart, PerturbationSpace, perturbation_space
from pipeline.evidence.verification import Verification, verify
from pipeline.exact import Algebraic, rationalize, sqrt, to_number
from pipeline.paper import *  # noqa: F403
from pipeline.procedures import *  # noqa: F403
from pipeline.quantities import (
    arithmetic_complexity,
    delta_pi,
    limiting_slopes,
    merit_index,
    nice_field_values,
    number_of_slopes,
)
from pipeline.readers.files import read_function, read_functions
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex, Vertex, Violation
from pipeline.records.components import Component, Covering, Move, Step
from pipeline.records.constructors import (
    discrete_function_from_points_and_values,
    piecewise_function_from_breakpoints_and_limits,
    piecewise_function_from_breakpoints_and_slopes,
    piecewise_function_from_breakpoints_and_values,
    piecewise_function_from_breakpoints_slopes_and_jumps,
    piecewise_function_from_interval_lengths_and_slopes,
)
from pipeline.records.face import ClassifiedFace, Face
from pipeline.records.formulas import from_sympy, to_sympy
from pipeline.records.function import DiscreteFunction, PiecewiseLinearFunction
from pipeline.records.orbit_perturbation import OrbitPerturbation
from pipeline.records.orbits.copies import Copies
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.sweep import Sweep, SweepPoint
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, Unknown
from pipeline.records.verdict import Verdict
from pipeline.regions import *  # noqa: F403
from pipeline.reports import *  # noqa: F403
from pipeline.search import *  # noqa: F403
from pipeline.stages.analysis import analyze
from pipeline.stages.complex import build_complex
from pipeline.stages.complex.right_hand_side import find_f
from pipeline.stages.components import merge_components
from pipeline.stages.faces import classify_additive_faces
from pipeline.stages.system import build_symbolic_system
from pipeline.stages.verdict import solve
from pipeline.stages.verdict.epsilon import find_epsilon_interval, find_largest_epsilon
from pipeline.stages.verdict.microperiodic import find_epsilon_for_crazy_perturbation
from pipeline.tables import Table, table
from pipeline.version import __version__ as __version__

__all__ = [
    "CONES",
    "AdditiveFaces",
    "Algebraic",
    "CgfError",
    "ClassifiedFace",
    "Complex",
    "Component",
    "Copies",
    "Covering",
    "DiscreteFunction",
    "DocumentError",
    "Equation",
    "EquivariantPart",
    "Face",
    "Failure",
    "InputError",
    "LimitError",
    "MicroperiodicPerturbation",
    "Move",
    "OrbitPerturbation",
    "ParameterError",
    "PerturbationSpace",
    "PiecewiseLinearFunction",
    "Step",
    "Sweep",
    "SweepPoint",
    "SymbolicPerturbation",
    "SymbolicSystem",
    "Table",
    "UndecidedError",
    "Unknown",
    "Verdict",
    "Verification",
    "Vertex",
    "Violation",
    "ZigzagPerturbation",
    "analyze",
    "analyze_many",
    "arithmetic_complexity",
    "build_complex",
    "build_symbolic_system",
    "classify_additive_faces",
    "delta_pi",
    "discrete_function_from_points_and_values",
    "document",
    "dual_feasible",
    "essential_faces",
    "find_epsilon_for_crazy_perturbation",
    "find_epsilon_interval",
    "find_f",
    "find_largest_epsilon",
    "from_json",
    "from_sympy",
    "grid",
    "json_schema",
    "limiting_slopes",
    "merge_components",
    "merit_index",
    "nice_field_values",
    "number_of_slopes",
    "perturbation_space",
    "piecewise_function_from_breakpoints_and_limits",
    "piecewise_function_from_breakpoints_and_slopes",
    "piecewise_function_from_breakpoints_and_values",
    "piecewise_function_from_breakpoints_slopes_and_jumps",
    "piecewise_function_from_interval_lengths_and_slopes",
    "pipe",
    "procedures",
    "proof",
    "rationalize",
    "read_function",
    "read_functions",
    "solve",
    "sqrt",
    "sweep",
    "table",
    "to_json",
    "to_number",
    "to_sympy",
    "verify",
]
__all__ += charts.__all__
__all__ += paper.__all__
__all__ += regions.__all__
__all__ += reports.__all__
__all__ += search.__all__
__all__ += compendium.__all__
__all__ += procedures.__all__
