"""For scripts of cutgeneratingfunctionology: all of `pipeline`, with their further names and options.

>>> h = FastPiecewise([[right_open_interval(0, 1), FastLinearFunction(5/4, 0)]])
>>> h == igp.gomory_fractional(4/5), extremality_test(h, full_certificates=False)
(True, False)
"""

import logging
import sys

from pipeline import *
from pipeline.compendium import bcdsp_arbitrary_slope as extreme_function_with_world_record_number_of_slopes
from pipeline.igp import absent, extremality, groups, moves, pieces, plots, signatures
from pipeline.igp.absent import *
from pipeline.igp.extremality import *
from pipeline.igp.groups import *
from pipeline.igp.moves import *
from pipeline.igp.pieces import *
from pipeline.igp.plots import *  # type: ignore[assignment]
from pipeline.igp.signatures import *
from pipeline.index import public_names

igp = sys.modules[__name__]

__all__ = ["extreme_function_with_world_record_number_of_slopes", "igp", "logging"]
__all__ += public_names("pipeline")
__all__ += absent.__all__
__all__ += extremality.__all__
__all__ += groups.__all__
__all__ += moves.__all__
__all__ += pieces.__all__
__all__ += plots.__all__
__all__ += signatures.__all__


def __getattr__(name: str) -> object:
    raise AttributeError(f"pipeline.igp has no {name!r}; docs/migration.md lists what it has, and the ways here")
