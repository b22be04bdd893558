import itertools
import json
import math
from dataclasses import dataclass, replace
from types import SimpleNamespace

import pytest

import xlportfolio
from tests.support.books import small_book, write_book
from xlportfolio import clock
from xlportfolio.cli import main
from xlportfolio.solver import engine, highs
from xlportfolio.solver.milp import implicit_enumeration, lexicographic


def pytest_collection_modifyitems(items):
    """Whatever starts LibreOffice or a browser is left out of the quick tier."""
    for item in items:
        if {"libreoffice", "chromium"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run the command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def time_for_ties(monkeypatch):
    """So that a busy machine breaks the same ties as an idle one."""
    monkeypatch.setattr(lexicographic, "_TIE_SECONDS", 12.0)


@pytest.fixture(params=["enumerated", "by HiGHS"])
def either_way(request, monkeypatch):
    """Small models are enumerated, so they must be made to try what large ones go through."""
    if request.param == "by HiGHS":
        monkeypatch.setattr(implicit_enumeration, "_MOST_GROUPS", 0)


@pytest.fixture
def ticking(monkeypatch):
    """Time that passes by being looked at, so that it runs out at the same place on any machine.

    HiGHS has a clock of its own, so it gets a limit on nodes instead, in this process.
    """

    def run_by_nodes(task, seconds, report):
        return highs.run(replace(task, nodes=min(task.nodes or 20, 20)), math.inf, report)

    looks = itertools.count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: next(looks) * 0.01))
    monkeypatch.setattr(engine, "run", run_by_nodes)
    for size in ("_LARGE_MIP", "_LARGE_LP"):
        monkeypatch.setattr(engine, size, math.inf)


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "book.xlsx", small_book())


@pytest.fixture
def example(tmp_path):
    return xlportfolio.new(tmp_path / "example.xlsx", example="portfolio")
