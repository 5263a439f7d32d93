"""Exact tests of minimality and extremality for cut-generating functions, with evidence that can be checked.

>>> verdict = pipe(gmic("4/5"), build_complex, classify_additive_faces, merge_components, build_symbolic_system, solve)
>>> verdict.status, bool(verify(verdict))
('extreme', True)

The names listed here are the public ones. Modules inside the package may change.
"""

from typing import TYPE_CHECKING

from pipeline import old_modules
from pipeline.index import lazy_names
from pipeline.version import __version__ as __version__

if TYPE_CHECKING:
    from pipeline import (
        dual_feasible as dual_feasible,
        procedures as procedures,
        programs as programs,
        two_rows as two_rows,
    )
    from pipeline.batch.many import Failure as Failure, analyze_many as analyze_many
    from pipeline.batch.sweeps import Sweep as Sweep, SweepPoint as SweepPoint, grid as grid, sweep as sweep
    from pipeline.compendium import *
    from pipeline.core.documents import (
        document as document,
        from_json as from_json,
        json_schema as json_schema,
        to_json as to_json,
    )
    from pipeline.core.pipelines import Pipeline as Pipeline, pipe as pipe
    from pipeline.core.run import Run as Run
    from pipeline.core.table import Table as Table, table as table
    from pipeline.errors import (
        CgfError as CgfError,
        DocumentError as DocumentError,
        InputError as InputError,
        LimitError as LimitError,
        ParameterError as ParameterError,
        UndecidedError as UndecidedError,
    )
    from pipeline.evidence.differences import Differences as Differences, differences as differences
    from pipeline.evidence.essential import essential_faces as essential_faces
    from pipeline.evidence.proofs import proof as proof
    from pipeline.evidence.space import (
        EquivariantPart as EquivariantPart,
        PerturbationSpace as PerturbationSpace,
        perturbation_space as perturbation_space,
    )
    from pipeline.evidence.verification import Verification as Verification, verify as verify
    from pipeline.exact import Algebraic as Algebraic, rationalize as rationalize, sqrt as sqrt, to_number as to_number
    from pipeline.functions.constructors import (
        discrete_function_from_points_and_values as discrete_function_from_points_and_values,
        from_sympy as from_sympy,
        piecewise_function_from_breakpoints_and_limits as piecewise_function_from_breakpoints_and_limits,
        piecewise_function_from_breakpoints_and_slopes as piecewise_function_from_breakpoints_and_slopes,
        piecewise_function_from_breakpoints_and_values as piecewise_function_from_breakpoints_and_values,
        piecewise_function_from_breakpoints_slopes_and_jumps as piecewise_function_from_breakpoints_slopes_and_jumps,
        piecewise_function_from_interval_lengths_and_slopes as piecewise_function_from_interval_lengths_and_slopes,
        to_sympy as to_sympy,
    )
    from pipeline.functions.periodic import (
        DiscreteFunction as DiscreteFunction,
        PiecewiseLinearFunction as PiecewiseLinearFunction,
    )
    from pipeline.functions.quantities import (
        delta_pi as delta_pi,
        limiting_slopes as limiting_slopes,
        nice_field_values as nice_field_values,
        number_of_slopes as number_of_slopes,
    )
    from pipeline.orbits.copies import Copies as Copies
    from pipeline.paper import *
    from pipeline.procedures import *
    from pipeline.readers.files import read_function as read_function, read_functions as read_functions
    from pipeline.regions import *
    from pipeline.render.chart import chart as chart, gallery as gallery
    from pipeline.reports import captioned as captioned, report as report
    from pipeline.search import *
    from pipeline.stages.analysis import analyze as analyze, standard_pipeline as standard_pipeline
    from pipeline.stages.complex.face import ClassifiedFace as ClassifiedFace, Face as Face
    from pipeline.stages.complex.face_indices import CONES as CONES
    from pipeline.stages.complex.record import Complex as Complex, Vertex as Vertex, Violation as Violation
    from pipeline.stages.complex.stage import build_complex as build_complex, find_f as find_f
    from pipeline.stages.complex.validity import subadditivity_test as subadditivity_test
    from pipeline.stages.components.record import (
        Component as Component,
        Covering as Covering,
        Move as Move,
        Step as Step,
    )
    from pipeline.stages.components.stage import merge_components as merge_components
    from pipeline.stages.faces.quantities import (
        arithmetic_complexity as arithmetic_complexity,
        merit_index as merit_index,
    )
    from pipeline.stages.faces.record import AdditiveFaces as AdditiveFaces
    from pipeline.stages.faces.stage import classify_additive_faces as classify_additive_faces
    from pipeline.stages.system.counted import OrbitPerturbation as OrbitPerturbation
    from pipeline.stages.system.record import (
        Equation as Equation,
        SymbolicPerturbation as SymbolicPerturbation,
        SymbolicSystem as SymbolicSystem,
        Unknown as Unknown,
    )
    from pipeline.stages.system.stage import build_symbolic_system as build_symbolic_system
    from pipeline.stages.verdict.epsilon import (
        find_epsilon_interval as find_epsilon_interval,
        find_largest_epsilon as find_largest_epsilon,
    )
    from pipeline.stages.verdict.microperiodic import (
        find_epsilon_for_crazy_perturbation as find_epsilon_for_crazy_perturbation,
    )
    from pipeline.stages.verdict.perturbations import (
        MicroperiodicPerturbation as MicroperiodicPerturbation,
        ZigzagPerturbation as ZigzagPerturbation,
    )
    from pipeline.stages.verdict.record import Verdict as Verdict
    from pipeline.stages.verdict.stage import solve as solve
else:
    __getattr__, __dir__ = lazy_names(__name__)

old_modules.install()
