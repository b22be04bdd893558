"""The listing of small programs, against HiGHS."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support.fronts import model_of, with_objectives
from tests.support.large_books import large_book
from xlportfolio.clock import Clock
from xlportfolio.solver import highs
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp import implicit_enumeration
from xlportfolio.solver.milp.implicit_enumeration import enumerated


def task_of(seed):
    book = large_book(16, 2 + seed % 2, seed)
    book["Projects"][0]["Repeats"], book["Projects"][1]["Status"] = 2, "never"
    model = model_of(with_objectives(book, "Utility", "CO2"))
    return Task(model.program, model.costs[0] / np.abs(model.costs[0]).max()), model.costs[1]


def by_highs(task):
    return highs.run(task, math.inf, lambda _: None)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_highs_with_or_without_a_start(seed):
    task, other = task_of(seed)
    wanted, start = task.value(by_highs(task).x), by_highs(Task(task.program, other)).x.round()
    for each in (task, replace(task, warm_start=start)):
        found = enumerated(each, Engine(), Clock())
        assert found.finished
        assert task.value(found.x) == found.bound == pytest.approx(wanted, abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_a_limit_at_the_optimum_can_be_met_and_one_past_it_cannot(seed):
    task, cost = task_of(seed)
    least, nothing = cost @ by_highs(Task(task.program, cost)).x.round(), 0 * cost
    at, past = (Task(task.program.with_row(cost, least - n), nothing) for n in (0, 1))
    assert cost @ enumerated(at, Engine(), Clock()).x == least
    assert enumerated(past, Engine(), Clock()) is highs.INFEASIBLE
    assert enumerated(Task(task.program, cost, cutoff=least - 1), Engine(), Clock()).x is None


def test_it_gives_up_on_too_many_partial_solutions(monkeypatch):
    monkeypatch.setattr(implicit_enumeration, "_MOST_CELLS", 100)
    assert enumerated(task_of(0)[0], Engine(), Clock()) is None
