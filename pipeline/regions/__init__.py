"""Exact parameter regions of families."""

__all__: list[str] = []
