"""Sources of extreme functions."""

from pipeline.search.enumeration import extreme_group_functions, search_extreme_functions

__all__ = ["extreme_group_functions", "search_extreme_functions"]
