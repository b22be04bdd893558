"""The seeds and cases of the slow tests."""

import os


def sampled(seeds):
    """Every other one, so that CI keeps to its time; all with XLPORTFOLIO_ALL_SEEDS=1."""
    return seeds if os.environ.get("XLPORTFOLIO_ALL_SEEDS") else seeds[::2]
