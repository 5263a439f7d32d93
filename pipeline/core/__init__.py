"""What all records share: their base class, trust, kinds, saved documents and tables; and pipelines."""

from pyrsistent import PMap, PSet, pvector

from pipeline.core.kinds import Kind

_LISTS: tuple[type, ...] = (list, tuple, set, frozenset, type(pvector()), PSet)

__kinds__ = (
    Kind(".table:Table", "table", charts={"rows": "pipeline.render.table_chart:rows_chart"}),
    Kind(
        ".run:Run",
        "run",
        form=".run:RUN",
        tables={"steps": ".run:run_rows"},
        charts={"steps": "pipeline.render.run_chart:run_chart"},
    ),
    *(Kind(cls, "list", form=".codec:LIST") for cls in _LISTS),
    *(Kind(cls, "map", form=".codec:MAP") for cls in (dict, PMap)),
)
