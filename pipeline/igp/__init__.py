"""The import for scripts written for cutgeneratingfunctionology: all of `pipeline`, and that package's other names.

>>> from pipeline.igp import *
>>> h = FastPiecewise([[right_open_interval(0, 1), FastLinearFunction(5/4, 0)]])
>>> h == igp.gomory_fractional(4/5), extremality_test(h, full_certificates=False)
(True, False)
"""

import logging as logging
from contextlib import suppress
from typing import TYPE_CHECKING

from pipeline.igp.settings import warn_of_settings
from pipeline.index import lazy_names, public_names

if TYPE_CHECKING:
    from pipeline import igp as igp
    from pipeline.igp.extremality import (
        extremality_test as extremality_test,
        finite_dimensional_extremality_test as finite_dimensional_extremality_test,
        generate_functional_directed_moves as generate_functional_directed_moves,
        generate_perturbations as generate_perturbations,
        minimality_test as minimality_test,
        simple_finite_dimensional_extremality_test as simple_finite_dimensional_extremality_test,
    )
    from pipeline.igp.plots import (
        plot_2d_diagram as plot_2d_diagram,
        plot_2d_diagram_with_cones as plot_2d_diagram_with_cones,
        plot_covered_intervals as plot_covered_intervals,
        plot_perturbation_diagram as plot_perturbation_diagram,
        plot_with_colored_slopes as plot_with_colored_slopes,
        show as show,
    )
    from pipeline.igp.queries import (
        ceil as ceil,
        find_infinity_norm_distance as find_infinity_norm_distance,
        floor as floor,
        generate_additive_faces as generate_additive_faces,
        generate_directly_covered_intervals as generate_directly_covered_intervals,
        generate_uncovered_components as generate_uncovered_components,
        number_of_components as number_of_components,
        uncovered_intervals_from_covered_intervals as uncovered_intervals_from_covered_intervals,
    )
    from pipeline.igp.signatures import (
        ParametricRealField as ParametricRealField,
        SemialgebraicComplex as SemialgebraicComplex,
        extreme_function_with_world_record_number_of_slopes as extreme_function_with_world_record_number_of_slopes,
        facet_test as facet_test,
        find_epsilon_for_crazy_perturbation as find_epsilon_for_crazy_perturbation,
        generate_directed_move_composition_completion as generate_directed_move_composition_completion,
        h_from_vertex_values as h_from_vertex_values,
        injective_2_slope_fill_in as injective_2_slope_fill_in,
        lift as lift,
        lift_until_extreme as lift_until_extreme,
        load as load,
        piecewise_function_from_breakpoints_and_limits as piecewise_function_from_breakpoints_and_limits,
        piecewise_function_from_breakpoints_and_slopes as piecewise_function_from_breakpoints_and_slopes,
        piecewise_function_from_breakpoints_and_values as piecewise_function_from_breakpoints_and_values,
        piecewise_function_from_breakpoints_slopes_and_jumps as piecewise_function_from_breakpoints_slopes_and_jumps,
        piecewise_function_from_interval_lengths_and_slopes as piecewise_function_from_interval_lengths_and_slopes,
        plot_completion_diagram as plot_completion_diagram,
        save as save,
        symmetric_2_slope_fill_in as symmetric_2_slope_fill_in,
        symmetric_2_slope_fill_in_irrational as symmetric_2_slope_fill_in_irrational,
        two_slope_fill_in_extreme as two_slope_fill_in_extreme,
    )
    from pipeline.paper.pieces import (
        FastLinearFunction as FastLinearFunction,
        closed_interval as closed_interval,
        closed_or_open_or_halfopen_interval as closed_or_open_or_halfopen_interval,
        fractional as fractional,
        left_open_interval as left_open_interval,
        open_interval as open_interval,
        right_open_interval as right_open_interval,
        singleton_interval as singleton_interval,
    )
    from pipeline.search.igp_names import (
        generate_extreme_functions_for_finite_group as generate_extreme_functions_for_finite_group,
        search_kslope_example as search_kslope_example,
    )

    # isort: split
    # This comes last, since the names above replace those of `pipeline`, and a type checker keeps the first definition.
    from pipeline import *  # type: ignore[assignment]
else:
    _find, _ = lazy_names(__name__)
    __all__ = sorted({"logging", *public_names(__name__)})
    warn_of_settings(__name__)

    def __getattr__(name: str) -> object:
        with suppress(AttributeError):
            return _find(name)
        raise AttributeError(f"pipeline.igp has no {name!r}; docs/migration.md lists what it has, and the ways here")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
