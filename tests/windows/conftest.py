"""These tests need Windows's own Python. tests/wine runs them on the installed one."""

import os

collect_ignore_glob = [] if os.name == "nt" else ["test_*.py"]
