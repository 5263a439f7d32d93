"""Finding extreme functions with breakpoints in (1/q)Z. See docs/search.md.

`polytope` describes the minimal functions on that grid, and `double_description` lists the vertices of a polytope.
`enumeration` uses them for complete lists, `walk` for a local search at large q, and `shooting` optimizes over them.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.search.enumeration import (
        extreme_group_functions as extreme_group_functions,
        search_extreme_functions as search_extreme_functions,
    )
    from pipeline.search.shooting import (
        FacetHits as FacetHits,
        ShootingExperiment as ShootingExperiment,
        best_group_function as best_group_function,
        shooting_experiment as shooting_experiment,
    )
    from pipeline.search.walk import find_extreme_function as find_extreme_function
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(
        ".shooting:ShootingExperiment",
        "shooting_experiment",
        tables={"facets": ".shooting:hits_table", "values": ".shooting:values_table"},
        charts={"shares": ".chart:shares_chart", "facets": ".chart:facets_chart"},
        audit=".shooting:audit_experiment",
        check=".shooting:verify_experiment",
    ),
    Kind(
        ".shooting:FacetHits",
        "facet_hits",
        tables={"facet": ".shooting:facet_table"},
        charts={"facet": ".chart:facet_chart"},
        audit=".shooting:audit_facet",
    ),
)

__commands__ = {"enumerate": ".command:enumerate_command"}
