"""The import for scripts written for `cutgeneratingfunctionology.dff`: all of `pipeline.igp`, for functions on [0, 1].

>>> from pipeline.dff import *
>>> phi = piecewise_function_from_breakpoints_and_values([0, 1/3, 2/3, 1], [0, 0, 1, 1])
>>> phi == phi_bj_1(3/2), maximality_test_dff(phi), extremality_test_dff(phi)
(True, True, False)
"""

import logging as logging
from typing import TYPE_CHECKING

from pipeline.igp.settings import warn_of_settings
from pipeline.index import lazy_names, public_names

if TYPE_CHECKING:
    from pipeline import dff as dff
    from pipeline.dff.scripts import (
        FastPiecewise as FastPiecewise,
        extremality_test_dff as extremality_test_dff,
        maximality_test_dff as maximality_test_dff,
        piecewise_function_from_breakpoints_and_limits as piecewise_function_from_breakpoints_and_limits,
        piecewise_function_from_breakpoints_and_slopes as piecewise_function_from_breakpoints_and_slopes,
        piecewise_function_from_breakpoints_and_values as piecewise_function_from_breakpoints_and_values,
        piecewise_function_from_breakpoints_slopes_and_jumps as piecewise_function_from_breakpoints_slopes_and_jumps,
        piecewise_function_from_interval_lengths_and_slopes as piecewise_function_from_interval_lengths_and_slopes,
        plot_2d_diagram_dff as plot_2d_diagram_dff,
        plot_2d_diagram_with_cones_dff as plot_2d_diagram_with_cones_dff,
    )
    from pipeline.dual_feasible.families import (
        phi_2_slope as phi_2_slope,
        phi_bj_1 as phi_bj_1,
        phi_ccm_1 as phi_ccm_1,
        phi_dg_1 as phi_dg_1,
        phi_forward_3_slope as phi_forward_3_slope,
        phi_fs_1 as phi_fs_1,
        phi_ll_1 as phi_ll_1,
        phi_ll_2 as phi_ll_2,
        phi_mt_0 as phi_mt_0,
        phi_simple as phi_simple,
        phi_thirds as phi_thirds,
        phi_vb_2 as phi_vb_2,
        phi_x as phi_x,
        w_2slope_3covered as w_2slope_3covered,
    )

    # isort: split
    # This comes last, since the names above replace those of `igp`, and a type checker keeps the first definition.
    from pipeline.igp import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
    __all__ = public_names(__name__)
    warn_of_settings(__name__)
