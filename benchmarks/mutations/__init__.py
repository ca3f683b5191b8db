"""Mutation testing: how many random one-token faults do the tests catch? See docs/validation.md."""

import os

# The workers take all the cores, so numpy's own threads would only get in their way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
