"""What all records share: their base class, trust, kinds, saved documents and tables."""

from pyrsistent import PMap, PSet, pvector

from pipeline.core.kinds import Kind

_LISTS: tuple[type, ...] = (list, tuple, set, frozenset, type(pvector()), PSet)

__kinds__ = (
    Kind(".table:Table", "table", charts={"rows": "pipeline.render.table_chart:rows_chart"}),
    *(
        Kind(cls, "list", write=".codec:write_list", read=".codec:read_list", schema=".codec:list_schema")
        for cls in _LISTS
    ),
    *(
        Kind(cls, "map", write=".codec:write_map", read=".codec:read_map", schema=".codec:map_schema")
        for cls in (dict, PMap)
    ),
)
