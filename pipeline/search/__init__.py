"""Sources of extreme functions."""

from pipeline.search.enumeration import extreme_group_functions, search_extreme_functions
from pipeline.search.experiment import FacetHits, ShootingExperiment
from pipeline.search.shooting import best_group_function, shooting_experiment
from pipeline.search.walk import find_extreme_function

__all__ = [
    "FacetHits",
    "ShootingExperiment",
    "best_group_function",
    "extreme_group_functions",
    "find_extreme_function",
    "search_extreme_functions",
    "shooting_experiment",
]
