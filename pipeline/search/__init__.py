"""Sources of extreme functions."""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.search.enumeration import (
        extreme_group_functions as extreme_group_functions,
        search_extreme_functions as search_extreme_functions,
    )
    from pipeline.search.experiment import FacetHits as FacetHits, ShootingExperiment as ShootingExperiment
    from pipeline.search.shooting import (
        best_group_function as best_group_function,
        shooting_experiment as shooting_experiment,
    )
    from pipeline.search.walk import find_extreme_function as find_extreme_function
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(
        ".experiment:ShootingExperiment",
        "shooting_experiment",
        tables={"facets": ".experiment:facets_rows", "values": ".experiment:values_rows"},
        charts={"shares": ".chart:shares_chart", "facets": ".chart:facets_chart"},
        check=".experiment:verify_experiment",
    ),
    Kind(
        ".experiment:FacetHits",
        "facet_hits",
        tables={"facet": ".experiment:facet_rows"},
        charts={"facet": ".chart:facet_chart"},
    ),
)

__commands__ = {"enumerate": ".command:enumerate_command"}
