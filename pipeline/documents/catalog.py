"""Importing this registers every kind of record that lies below the documents. Later packages register their own."""

from pipeline.documents import complexes, coverings, facets, functions, sweeps, values, verdicts
from pipeline.documents.registry import document
from pipeline.records.complex import Vertex, Violation
from pipeline.records.components import Component, Move, Step
from pipeline.records.face import ClassifiedFace
from pipeline.records.facets import WeightedCorner
from pipeline.records.orbit_unknowns import OrbitUnknowns
from pipeline.records.piecewise import LinearFunction
from pipeline.records.sweep import SweepPoint
from pipeline.records.system import Equation, SymbolicPerturbation, Unknown

# These have forms of their own, which are shorter than their fields.
HAND_WRITTEN = (functions, complexes, coverings, verdicts, facets, sweeps, values)

document("linear_function")(LinearFunction)
document("vertex")(Vertex)
document("violation")(Violation)
document("classified_face")(ClassifiedFace)
document("move")(Move)
document("step")(Step)
document("component")(Component)
document("unknown")(Unknown)
document("symbolic_perturbation")(SymbolicPerturbation)
document("orbit_unknowns")(OrbitUnknowns)
document("equation")(Equation)
document("weighted_corner")(WeightedCorner)
document("sweep_point")(SweepPoint)
