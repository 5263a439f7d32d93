"""The plots, with the keywords that existing scripts pass. Each also takes the options that `plot` describes."""

from itertools import islice
from typing import Any

from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike
from pipeline.functions.periodic import Function, require_function
from pipeline.igp.extremality import generate_perturbations
from pipeline.paper.plots import graphics, thickness_setting, with_f
from pipeline.paper.queries import covering_for
from pipeline.stages.analysis import analyze
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.stage import merge_components
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.verdict.epsilon import effective_epsilon
from pipeline.stages.verdict.microperiodic import find_epsilon_for_crazy_perturbation
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, Perturbation


def plot_with_colored_slopes(
    fn: Function, *, thickness: NumberLike = None, f: NumberLike = None, **options: Any
) -> Any:
    """The graph of a function, with a colour for each slope."""
    return graphics(with_f(fn, f), options, **thickness_setting(thickness))


def plot_2d_diagram(
    fn: Function,
    show_function: bool = True,
    show_projections: bool = True,
    known_minimal: bool = False,
    f: NumberLike = None,
    colorful: bool = False,
    **options: Any,
) -> Any:
    """The maximal additive faces of ΔP, with their projections; if `colorful`, in the colours of the components."""
    faces = classify_additive_faces(build_complex(fn, f))
    return graphics(merge_components(faces) if colorful else faces, options, show_function=bool(show_function))


def plot_2d_diagram_with_cones(fn: Function, show_function: bool = True, f: NumberLike = None, **options: Any) -> Any:
    """The complex ΔP, with the vertices and limit cones where Δπ is 0 or negative."""
    return graphics(build_complex(fn, f), options, show_function=bool(show_function))


def plot_covered_intervals(function: Function, *, f: NumberLike = None, **options: Any) -> Any:
    """The graph of a function, with a colour for each covered component, and the uncovered intervals marked."""
    return graphics(covering_for(function, f), options, view="intervals")


def plot_perturbation_diagram(
    fn: Function,
    perturbation: Perturbation | int | None = None,
    xmin: NumberLike = None,
    xmax: NumberLike = None,
    *,
    f: NumberLike = None,
    **options: Any,
) -> Any:
    """A function π, an effective perturbation, and the two minimal functions π ± επ̃. By default it is the verdict's.

    An integer is the number of one of `generate_perturbations`, from 1.
    """
    verdict = analyze(fn, f)
    if verdict.status != "not_extreme":
        raise InputError(f"there is no perturbation to draw. {verdict.reason}")
    if isinstance(perturbation, int):
        number = perturbation
        perturbation = next(islice(generate_perturbations(fn, f=f), number - 1, None), None) if number > 0 else None
        if perturbation is None:
            raise InputError(f"there is no perturbation number {number}; generate_perturbations lists them, from 1")
    if perturbation is not None and perturbation != verdict.perturbation:
        epsilon: Number | None
        if isinstance(perturbation, MicroperiodicPerturbation):
            epsilon = find_epsilon_for_crazy_perturbation(fn, perturbation)
        else:
            perturbation = require_function(1 * perturbation)  # multiplying lists the pieces of a zigzag
            epsilon = effective_epsilon(verdict.complex, perturbation)
        if not epsilon:
            raise InputError("the perturbation is not effective: no ε > 0 was found that leaves π ± επ̃ minimal")
        reason = "The function is minimal but not extreme: the given π̃ is an effective perturbation."
        verdict = verdict.set(perturbation=perturbation, epsilon=epsilon, reason=reason)
    return graphics(verdict, {"xmin": xmin, "xmax": xmax, **options})


def show(thing: Any, **options: Any) -> None:
    """Display a plot; print anything else."""
    if hasattr(thing, "show"):
        thing.show(**options)
    else:
        print(thing)
