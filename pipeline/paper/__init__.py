"""The names that Hong, Köppe and Zhou use in their paper, as a thin layer over the stages."""

from pipeline.paper.pieces import FastPiecewise
from pipeline.paper.plots import (
    plot,
    plot_2d_diagram,
    plot_2d_diagram_with_cones,
    plot_covered_intervals,
    plot_with_colored_slopes,
)
from pipeline.paper.queries import (
    QQ,
    extremality_test,
    generate_covered_components,
    generate_covered_intervals,
    generate_maximal_additive_faces,
    generate_maximal_additive_faces_continuous,
    generate_symbolic,
    generate_uncovered_intervals,
    minimality_test,
)

__all__ = [
    "QQ",
    "FastPiecewise",
    "extremality_test",
    "generate_covered_components",
    "generate_covered_intervals",
    "generate_maximal_additive_faces",
    "generate_maximal_additive_faces_continuous",
    "generate_symbolic",
    "generate_uncovered_intervals",
    "minimality_test",
    "plot",
    "plot_2d_diagram",
    "plot_2d_diagram_with_cones",
    "plot_covered_intervals",
    "plot_with_colored_slopes",
]
