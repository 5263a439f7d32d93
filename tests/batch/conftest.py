"""CGF_START_METHOD=spawn runs these tests with workers that start as on macOS and Windows."""

import multiprocessing
import os

if method := os.environ.get("CGF_START_METHOD"):
    multiprocessing.set_start_method(method, force=True)
