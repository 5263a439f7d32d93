"""Times the regions of one family for cutgeneratingfunctionology, a black box in its own environment.

    PYTHON benchmarks/regions_timer.py FAMILY NAME=VALUE NAME=VALUE

It explores from the given point, and finds the full-dimensional cells alone.
"""

import json
import logging
import sys
import time

import cutgeneratingfunctionology.igp as peer

logging.disable(logging.CRITICAL)
peer.extremality_test(peer.gmic())  # so that it is not charged for its lazy imports
names, values = zip(*(argument.split("=") for argument in sys.argv[2:]))
start = time.process_time()
regions = peer.SemialgebraicComplex(getattr(peer, sys.argv[1]), list(names))
regions.bfs_completion(var_value=list(map(peer.QQ, values)))
print(json.dumps({"seconds": time.process_time() - start, "cells": len(regions.components)}))
