"""Reading what a chart holds."""

import json
import os
import re
import shutil
from xml.etree import ElementTree

import pytest
from toolz import groupby

from pipeline.render.output import image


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
    """The layers with this description, or all that have one but the axes and captions; each with its rows."""
    whole = chart if isinstance(chart, dict) else chart.to_dict(validate=False)

    def read(data):
        return json.loads(data["values"] if "values" in data else whole["datasets"][data["name"]])

    for part in nested(whole):
        if "facet" in part:
            found = groupby("layer", read(part["data"]))
            parts = [(layer, found.get(layer["description"], [])) for layer in part["spec"]["layer"]]
        else:
            parts = [(part, read(part["data"]))] if "description" in part and "data" in part else []
        for layer, found in parts:
            if layer["description"] == name or (not name and layer["description"] not in ("axes", "captions")):
                yield layer, found


def rows(chart, name):
    return [row for _, found in layers(chart, name) for row in found]


def colours(chart, name):
    """Each row of some layers, with its colour."""
    return [(row, row["colour"]) for row in rows(chart, name)]


def ticks(chart, key="x"):
    """The ticks that show before any zoom, as (position, label)."""
    axis = next(layers(chart, "axes"))[0]["encoding"][key]["axis"]
    labels, values = map(json.loads, re.match(r"(.*)\[indexof\((.*), datum.value\)\]", axis["labelExpr"]).groups())
    count = int(re.search(r", 0, \[(\d+)", axis["values"]["expr"])[1]) if "expr" in axis["values"] else len(values)
    return sorted(zip(values[:count], labels))


def picture(chart):
    """The chart as a parsed SVG document."""
    return ElementTree.fromstring(image(chart.to_dict(validate=False), ".svg"))


def painted(svg, role, attribute):
    """An attribute of each item in the groups whose class has these words, such as "mark-rule role-mark"."""
    groups = (g for g in svg.findall(".//{*}g") if set(role.split()) <= set(g.get("class", "").split()))
    return [item.text if attribute == "text" else item.get(attribute) for group in groups for item in group]


def outlines(found):
    return {tuple((row["x"], row["y"]) for row in polygon) for polygon in groupby("polygon", found).values()}


def outline(face):
    return tuple((float(x), float(y)) for x, y in face.vertices)
