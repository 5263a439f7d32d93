"""Sources of extreme functions."""

__all__: list[str] = []
