"""The solver layer: exact rows, the child process, and stopping."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

import xlportfolio
from tests.support.large_books import large_book
from tests.support.large_pathways import large_pathway
from tests.support.oracle import Oracle
from tests.support.pathways import random_pathway
from xlportfolio.api.calls import request_for
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver import engine
from xlportfolio.solver.highs import SolverError, SolveResult, Task, run
from xlportfolio.solver.milp import exact, step_search
from xlportfolio.solver.model import Model, weighted
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.portfolio.read.book import read_portfolio


def knapsack(sizes, room, most=1):
    model = Model()
    model.require("room", [weighted((size, model.integer(most)) for size in sizes) <= room])
    return model.compile()


def admits(program, point):
    x = np.pad(np.array(point, dtype=float), (0, program.n_columns - len(point)))
    held = program.fixed(np.arange(program.n_columns) < len(point), x)
    return run(Task(held, np.zeros(program.n_columns)), 10, lambda _: None).x is not None


@pytest.mark.parametrize("seed", range(6))
def test_a_row_in_digits_admits_the_same_points(seed):
    rng = random.Random(seed)
    cents = [rng.randint(-(10**11), 10**11) for _ in range(4)]
    room = cents[0] + cents[2] - seed % 2
    digits = exact._in_digits(knapsack([c / 100 for c in cents], room / 100), 0)
    for point in itertools.product((0, 1), repeat=4):
        assert admits(digits, point) == (np.dot(cents, point) <= room)


def test_differing_rules_out_one_point_and_no_other():
    program = knapsack([1, 1, 1], 9, most=2)
    other = program.differing(np.ones(3, dtype=bool), np.array([0.0, 1.0, 2.0]))
    refused = [p for p in itertools.product(range(3), repeat=3) if not admits(other, p)]
    assert refused == [(0, 1, 2)]


def as_task(book, gap):
    problem = read_portfolio(Reader(request_for(book, {}, None)[0].book), {}).problem
    d = formulation.formulate(problem, formulation.conditions(problem))
    cost = -1000 * d.model.vector(formulation.utility_of(d, Utility(problem)))
    return Task(d.model.compile(), cost, gap=gap)


def assert_brackets_the_optimum(task, found):
    best = run(replace(task, gap=0.0), math.inf, lambda _: None)
    if best.x is None:
        assert (found.x, found.bound) == (None, -math.inf)
        return
    least, value = task.value(best.x), task.value(found.x)
    assert found.bound - 1e-6 <= least <= value + 1e-6
    assert not found.finished or value - found.bound <= task.gap * abs(value)
    if found.x is not None:
        whole = found.x[task.program.integer]
        assert whole == pytest.approx(np.round(whole), abs=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_the_step_search_agrees_with_highs_on_every_kind_of_rule(seed):
    task = as_task(random_pathway(seed), 1e-6)
    found = step_search.step_search(task, 10**6, Clock())
    assert found.finished or found.x is None
    assert_brackets_the_optimum(task, found)


@pytest.mark.parametrize("most_lps", [1, 60, 10**6])
@pytest.mark.parametrize("seed", range(6))
def test_its_bound_holds_after_restarts_and_wherever_it_stops(seed, most_lps, monkeypatch):
    monkeypatch.setattr(step_search, "_SHRINK_EVERY", 5)
    monkeypatch.setattr(step_search, "_RESTART_AFTER", 40)
    book = large_pathway(seed, n=15, years=5)
    book["Pathway"], book["Funds"] = [["Period", "Target"], [2031, 1]], book["Funds"][:2]
    task = as_task(book, 1e-5)
    found = step_search.step_search(task, most_lps, Clock())
    assert found.finished or most_lps < 10**6
    assert_brackets_the_optimum(task, found)


@pytest.fixture
def children(monkeypatch):
    """Send every task to a child process, and list those that are started."""
    started, start = [], engine._start_child
    monkeypatch.setattr(engine, "_LARGE_MIP", 0)
    monkeypatch.setattr(engine, "_start_child", lambda: started.append(start()) or started[-1])
    return started


def test_the_child_process_gives_the_same_plan_and_is_ended(children, monkeypatch):
    book = large_book(14, 2, 3)
    in_child = xlportfolio.select(book)
    assert [child.poll() is not None for child in children] == [True]
    monkeypatch.undo()
    assert in_child == xlportfolio.select(book)


def test_a_solver_that_ignores_its_limit_is_killed_and_its_best_plan_is_kept(children, monkeypatch):
    send = engine.Engine._send
    monkeypatch.setattr(engine.Engine, "_send", lambda self, task, seconds: send(self, task, 1e9))
    # Subset sum on 60 large numbers: easy to get close, hopeless to prove.
    sizes = np.array([random.Random(j).uniform(1e6, 2e6) for j in range(60)])
    best = [SolveResult()]

    def time_left(_):
        """It is up once the child has reported a good plan."""
        return 0 if best[-1].x is not None and sizes @ best[-1].x > 0.45 * sizes.sum() else 60

    monkeypatch.setattr(engine, "SolveResult", lambda *a: best.append(SolveResult(*a)) or best[-1])
    monkeypatch.setattr(Clock, "left", property(time_left))
    with engine.Engine() as solver:
        outcome = solver.run(Task(knapsack(sizes, sizes.sum() / 2), -sizes), Clock())
        assert children[0].poll() is not None
    assert not outcome.finished
    assert 0.45 < sizes @ outcome.x / sizes.sum() <= 0.5 + 1e-6
    assert outcome.bound <= -sizes @ outcome.x


def test_a_child_that_dies_is_an_error_and_not_a_wait(children):
    def kill(_):
        for child in children:
            child.kill()

    sizes = np.array([random.Random(j).uniform(1e6, 2e6) for j in range(60)])
    with engine.Engine() as solver, pytest.raises(SolverError, match="ended early"):
        solver.run(Task(knapsack(sizes, sizes.sum() / 2), -sizes), Clock(600, kill))


def test_an_early_stop_is_feasible_with_its_gap(ticking):
    book = large_book(600, 6, 2)
    result, oracle = xlportfolio.select(book, settings={"Time limit": 2}), Oracle(book)
    assert result.status == "feasible"
    assert 0 < result.gap < 0.25
    assert "Time limit" in result.notes[0]
    assert oracle.allowed(oracle.plan_of(result))


def test_progress_can_cancel_a_search_inside_highs():
    def cancel(message):
        raise KeyboardInterrupt(message)

    sizes = np.array([random.Random(j).uniform(1e6, 2e6) for j in range(60)])
    with engine.Engine() as solver, pytest.raises(KeyboardInterrupt, match="Solving"):
        solver.run(Task(knapsack(sizes, sizes.sum() / 2), -sizes), Clock(600, cancel))


def test_the_time_that_is_kept_for_writing_leaves_most_for_the_search(ticking):
    clock = Clock()
    clock.reserved = 100
    assert clock.limited_to(20).left == pytest.approx(14, abs=0.1)
    clock.reserved = 1
    assert clock.limited_to(20).left == pytest.approx(19, abs=0.1)
