"""Sources of extreme functions."""

from pipeline.search.enumeration import extreme_group_functions, search_extreme_functions
from pipeline.search.walk import find_extreme_function

__all__ = ["extreme_group_functions", "find_extreme_function", "search_extreme_functions"]
