"""What the Python functions return. `to_dict` gives the object that `--json` prints."""

# Pickled results name their classes by this package.
from xlportfolio.results.portfolio import *  # noqa: F403
