"""Records as tidy rows. Each module registers the rows of some kinds of record."""

from pipeline.tables import facets, functions, packing, regions, shooting, space, stages  # noqa: F401
from pipeline.tables.record import Table
from pipeline.tables.registry import table

__all__ = ["Table", "table"]
