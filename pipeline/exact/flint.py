"""FLINT, imported when one of its names is first used. It is slow to load, and a small rational function needs none."""

from typing import TYPE_CHECKING

from pipeline.index import lazy_names

if TYPE_CHECKING:
    from flint import (
        ctx as ctx,
        fmpq as fmpq,
        fmpq_mat as fmpq_mat,
        fmpq_poly as fmpq_poly,
        fmpz as fmpz,
        fmpz_mat as fmpz_mat,
        fmpz_poly as fmpz_poly,
        nmod as nmod,
        nmod_mat as nmod_mat,
        nmod_poly as nmod_poly,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)
