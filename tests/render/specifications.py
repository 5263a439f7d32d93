"""Reading what a chart holds."""

import json
import os
import re
import shutil

import pytest
from toolz import groupby


def needs(*programs):
    """Skips a test if none of the programs is installed, unless CI says that all must be."""
    is_missing = not any(map(shutil.which, programs)) and not os.environ.get("CGF_NEEDS_BROWSER")
    return pytest.mark.skipif(is_missing, reason=f"needs {programs[0]}")


def nested(specification):
    yield specification
    for key in ("layer", "vconcat", "hconcat", "concat"):
        for part in specification.get(key, ()):
            yield from nested(part)
    if "spec" in specification:
        yield from nested(specification["spec"])


def layers(chart, name=None):
    """The layers with this description, or all that have one; each with its rows."""
    whole = chart.to_dict()
    for layer in nested(whole):
        if "description" in layer and name in (None, layer["description"]) and (data := layer.get("data")):
            yield layer, json.loads(data["values"] if "values" in data else whole["datasets"][data["name"]])


def rows(chart, name):
    return [row for _, found in layers(chart, name) for row in found]


def colours(chart, name, channel):
    """Each row of some layers, with what a channel gives it."""
    return [
        (row, dict(zip(encoding["scale"]["domain"], encoding["scale"]["range"]))[row[encoding["field"]]])
        for layer, found in layers(chart, name)
        for encoding in [layer["encoding"][channel]]
        for row in found
    ]


def ticks(chart, key="x"):
    """The ticks that show before any zoom, as (position, label)."""
    axis = chart.to_dict()["layer"][0]["encoding"][key]["axis"]
    labels, values = map(json.loads, re.fullmatch(r"(.*)\[indexof\((.*), datum.value\)\]", axis["labelExpr"]).groups())
    count = int(re.search(r", 0, \[(\d+)", axis["values"]["expr"])[1]) if "expr" in axis["values"] else len(values)
    return sorted(zip(values[:count], labels))


def outlines(found):
    return {tuple((row["x"], row["y"]) for row in polygon) for polygon in groupby("polygon", found).values()}


def outline(face):
    return tuple((float(x), float(y)) for x, y in face.vertices)
