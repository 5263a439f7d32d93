"""Changing one place of a JSON document."""

import copy
from functools import reduce
from operator import getitem


def places(value, path=()):
    """The path of everything within a document."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    return [place for key in keys for place in [(*path, key), *places(value[key], (*path, key))]]


def found_at(document, path):
    return reduce(getitem, path, document)


def replaced(document, path, value):
    document = copy.deepcopy(document)
    found_at(document, path[:-1])[path[-1]] = value
    return document
