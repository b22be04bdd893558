"""A long run shows its best so far, and one that is stopped keeps it."""

import io
import re
import signal
from dataclasses import replace

import pytest

import xlportfolio
from tests.support.books import write_book
from tests.support.fronts import with_objectives
from tests.support.large_books import large_book
from tests.support.network.large import large_network
from tests.support.oracle import Oracle
from xlportfolio.analyses import ANALYSES
from xlportfolio.api.calls import request_for
from xlportfolio.cli import progress
from xlportfolio.clock import Clock, ProgressLine, StopError

ENDLESS = {"Time limit": 1e6}


def stopped(name, book, when):
    """The result of a run that is stopped at the first line with these words, and that line."""
    lines = []

    def show(line):
        if when in line:
            lines.append(line)
            raise StopError

    request = replace(request_for(book, {}, None)[0], settings=ENDLESS)
    return ANALYSES[name].run(request, show).answer.result, lines[0]


def test_select_shows_and_keeps_a_checked_plan():
    book = large_book(300, 5, 1)
    (result, line), oracle = stopped("select", book, "of the best"), Oracle(book)
    shown = float(
        re.search(r"Solving: [\d,.]+ points so far, within ([\d.]+)% of the best", line)[1]
    )
    assert result.status == "feasible" and oracle.allowed(oracle.plan_of(result))
    assert 0 < result.gap <= shown / 100 * 1.05
    assert [w for w in result.warnings if "stop" in w] == [result.warnings[0]]
    assert result.warnings[0].startswith("The search stopped at your request. The best plan is")


def test_pareto_keeps_what_it_has_found():
    result, _ = stopped("pareto", with_objectives(large_book(100, 4, 1), "CO2", "NPV"), "found so")
    assert (result.status, result.complete) == ("feasible", False) and result.front
    assert "it stopped at your request" in result.warnings[0]


def test_a_network_shows_its_cost_and_keeps_its_design(ticking):
    result, line = stopped("network", large_network(25, 30, 1, 2), "so far")
    shown = float(re.search(r"cost ([\d,.]+) so far", line)[1].replace(",", ""))
    assert result.cost <= shown * 1.001 and result.open
    assert result.warnings[0].startswith("You stopped the run")


def test_a_stop_before_any_answer_is_passed_on(monkeypatch):
    monkeypatch.setattr(Clock, "stopped", True)
    with pytest.raises(StopError):
        xlportfolio.network(large_network(10, 5, 1, 1))


def test_the_bar_shows_how_much_of_the_limit_is_used():
    status = ProgressLine("Solving")
    assert status.with_bar("#", "-", 10) == "Solving"
    status.share = 0.3
    assert status.with_bar("#", "-", 10) == "###------- Solving"


def test_ctrl_c_in_a_terminal_keeps_the_plan(run, tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        pressed = False

        def isatty(self):
            return True

        def write(self, text):
            if "points so far" in text and not self.pressed:
                self.pressed = True
                signal.raise_signal(signal.SIGINT)
            return super().write(text)

    path, screen = write_book(tmp_path / "b.xlsx", large_book(300, 5, 1)), Terminal()
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr(progress, "_BAR_AFTER", 0)
    before = signal.getsignal(signal.SIGINT)
    done = run("select", path, "--json", "--set", "Time limit=1000000")
    assert (done.status, done.json["status"]) == (0, "feasible") and done.json["selected"]
    assert "Press Ctrl+C to stop and keep" in screen.getvalue()
    assert "\r---------- Solving: " in screen.getvalue()
    assert signal.getsignal(signal.SIGINT) is before
