"""The record of a shooting experiment, and its check.

The rows of a shooting experiment.
"""

from collections.abc import Iterator
from fractions import Fraction

from pipeline.checker.rejection import Rejected
from pipeline.core.codec import from_document
from pipeline.core.record import Record, counted, listing, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.table import Row
from pipeline.errors import InputError
from pipeline.evidence.verification import verify
from pipeline.exact import Number, brief
from pipeline.exact.nodes import Node
from pipeline.functions.periodic import DiscreteFunction
from pipeline.stages.analysis import analyze


class FacetHits(Record):
    """A facet, as its extreme `function`; its number of `hits`; and their `share` of all the shots."""

    function: DiscreteFunction = required()
    hits: int = required()
    share: Number = required()

    def _require(self) -> None:
        if self.hits < 1 or not 0 < self.share <= 1:
            raise InputError("a facet that was hit needs at least one hit, and a share in (0, 1]")

    def __repr__(self) -> str:
        return f"<FacetHits {float(self.share):.1%}: values {listing(map(brief, self.function.values), most=9)}>"


class ShootingExperiment(Record):
    """The `facets` that `shots` random rays hit, for the order `q` and the right-hand side `f`; most hits first.

    >>> from pipeline import shooting_experiment
    >>> shooting_experiment(3, "2/3", shots=10).facets
    (<FacetHits 100.0%: values 0, 1/2, 1, 0>,)
    """

    q: int = required()
    f: Number = required()
    shots: int = required()
    seed: int = required()
    facets: tuple[FacetHits, ...] = sequence()

    def _require(self) -> None:
        if not self.facets or sum(facet.hits for facet in self.facets) != self.shots:
            raise InputError("the hits of the facets must add up to the number of shots")
        if any(facet.share != Fraction(facet.hits, self.shots) for facet in self.facets):
            raise InputError("the share of a facet must be its hits divided by the number of shots")
        if any((facet.function.order, facet.function.f) != (self.q, self.f) for facet in self.facets):
            raise InputError("each facet must have the experiment's order q and its right-hand side f")
        if len({facet.function for facet in self.facets}) < len(self.facets):
            raise InputError("a facet is listed twice")

    def __repr__(self) -> str:
        result = f"{counted(self.shots, 'shot')} hit {counted(len(self.facets), 'facet')}"
        largest = float(max(facet.share for facet in self.facets))
        return f"<ShootingExperiment q = {self.q}, f = {brief(self.f)}: {result}, the largest with {largest:.1%}>"


def verify_experiment(saved: Node, progress: Progress) -> str:
    """The stages supply a certificate for each facet, and the checker replays it."""
    experiment: ShootingExperiment = from_document(saved)
    for number, facet in enumerate(experiment.facets, 1):
        progress("facets", number, len(experiment.facets))
        verdict = analyze(facet.function, experiment.f)
        if verdict.status != "extreme":
            raise Rejected(f"facet {number}: {verdict.reason}")
        if not (verification := verify(verdict)):
            raise Rejected(f"facet {number}: {verification.reason}")
    group = f"the cyclic group of order {experiment.q}, for f = {brief(experiment.f)}"
    return f"each function listed is extreme on {group}; the shots are not replayed"


def facet_rows(hit: FacetHits) -> Iterator[Row]:
    yield {"hits": hit.hits, "share": hit.share, "values": repr(hit.function.values_at_end_points())}


def facets_rows(experiment: ShootingExperiment) -> Iterator[Row]:
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, **row} for row in facet_rows(hit))


def values_rows(experiment: ShootingExperiment) -> Iterator[Row]:
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, "x": x, "value": y} for x, y in zip(hit.function.points, hit.function.values))
