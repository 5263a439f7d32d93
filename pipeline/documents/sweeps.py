"""The document of a sweep."""

from itertools import product, zip_longest

from pipeline.core.codec import Json, present, texts
from pipeline.exact.nodes import Node
from pipeline.records.sweep import SWEEP_STATUSES, Sweep, SweepPoint


def write_sweep(sweep: Sweep) -> Json:
    return {
        "version": 1 if all(point.status in SWEEP_STATUSES[:5] and not point.reason for point in sweep.points) else 2,
        "family": sweep.family,
        "fixed": dict(sweep.fixed),
        "axes": [{"name": name, "values": texts(values)} for name, values in sweep.axes],
        "points": [
            {"values": texts(point.values), "status": point.status, "condition": point.condition}
            | present(reason=point.reason)
            for point in sweep.points
        ],
    }


def read_sweep(node: Node) -> Sweep:
    axes = node.each("axes", lambda axis: (axis["name"].text(), axis["values"].numbers()))
    points = [
        SweepPoint(
            values=item["values"].numbers(len(axes)),
            status=item["status"].one_of(*SWEEP_STATUSES),
            condition=item.optional("condition", lambda holds: holds.one_of(True, False)),
            reason=item.optional("reason", Node.text),
        )
        for item in node["points"]
    ]
    grid = product(*(values for _, values in axes))
    if (
        len(axes) not in (1, 2)
        or not points
        or any(point is None or point.values != values for point, values in zip_longest(points, grid))
    ):
        raise node["points"].damaged("does not match the axes")
    fixed = [(name, node["fixed"][name].text()) for name in node["fixed"].typed(dict, "an object")]
    return Sweep(family=node["family"].text(), fixed=fixed, axes=axes, points=points)
