"""The installer's pinned packages are those that the project asks for, and that CI tests."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


def pins(path):
    return dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / path).read_text().lower()))


def test_each_dependency_but_pandas_is_pinned_within_its_range():
    shipped = pins("installer/requirements.txt")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = map(Requirement, project["dependencies"])
    assert [r.name for r in wanted if shipped.get(r.name, "0") not in r.specifier] == ["pandas"]


def test_only_numpy_differs_from_the_versions_tested_on_linux():
    shipped, tested = pins("installer/requirements.txt"), pins(".ci/constraints.txt")
    assert [name for name in shipped if tested.get(name, shipped[name]) != shipped[name]] == [
        "numpy"
    ]
