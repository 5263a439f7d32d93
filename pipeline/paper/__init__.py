"""The functions that Hong, Köppe and Zhou call in their paper on the software, implemented by calling the stages.

`queries` has the tests and the lists of faces and intervals, `plots` has the plots, and `pieces` has `FastPiecewise`.
"""

from typing import TYPE_CHECKING

from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.paper.pieces import FastPiecewise as FastPiecewise
    from pipeline.paper.plots import (
        plot as plot,
        plot_2d_diagram as plot_2d_diagram,
        plot_2d_diagram_with_cones as plot_2d_diagram_with_cones,
        plot_covered_intervals as plot_covered_intervals,
        plot_with_colored_slopes as plot_with_colored_slopes,
    )
    from pipeline.paper.queries import (
        QQ as QQ,
        extremality_test as extremality_test,
        generate_covered_components as generate_covered_components,
        generate_covered_intervals as generate_covered_intervals,
        generate_maximal_additive_faces as generate_maximal_additive_faces,
        generate_maximal_additive_faces_continuous as generate_maximal_additive_faces_continuous,
        generate_symbolic as generate_symbolic,
        generate_uncovered_intervals as generate_uncovered_intervals,
        minimality_test as minimality_test,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)
