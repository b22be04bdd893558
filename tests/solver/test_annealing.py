"""Annealed fronts and their stated gaps, against fronts that are known whole."""

import numpy as np
import pytest

import xlportfolio
from tests.support.fronts import front_by, knapsack, model_of, random_tradeoff, with_objectives
from tests.support.large_books import large_book
from tests.support.oracle import Oracle
from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.pareto import race
from xlportfolio.solver.pareto.annealing import search
from xlportfolio.solver.pareto.annealing.search import Annealer
from xlportfolio.solver.pareto.relaxed_front import RelaxedFront


def relaxed_front(model):
    with Engine() as engine:
        return RelaxedFront.of(model.program, model.costs, engine, Clock())


def annealed(model, walks):
    annealer = Annealer.of(model.program, model.costs, relaxed_front(model))
    for _ in range(walks):
        annealer.walk()
    found = annealer.solutions(10**6)
    assert len(found) == annealer.points, "each point that it keeps is feasible"
    return np.array(found) @ model.costs.T


def whole(book):
    front = front_by("search", book)
    assert front.complete
    return np.array([front.model.costs @ member.x for member in front.members])


def distances(true, found, spans):
    return ((found - true[:, None]) / spans).max(axis=2).min(axis=1)


BOOKS = {
    "three periods": with_objectives(large_book(22, 3, 2), "CO2", "NPV"),
    "three budgets": knapsack(40, 1, resources=2),
    "three objectives": knapsack(20, 2, 1, "ABC"),
}


@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
def test_it_comes_within_half_a_percent_of_the_true_front(book):
    true = whole(book)
    apart = distances(true, annealed(model_of(book), 1500), np.ptp(true, axis=0))
    assert apart.min() >= 0 and apart.mean() < 0.005


@pytest.mark.parametrize("seed", range(25))
def test_with_every_kind_of_rule_it_keeps_only_feasible_plans(seed):
    book = random_tradeoff(seed)[0]
    front = front_by("search", book)
    if not front.members:
        assert front.status == "infeasible"
        return
    true = np.array([front.model.costs @ member.x for member in front.members])
    found = annealed(front.model, 300)
    assert (true <= found[:, None]).all(axis=2).any(axis=1).all()
    assert {*map(tuple, true)} & {*map(tuple, found)}


def test_a_full_archive_is_thinned_and_keeps_its_ends(monkeypatch):
    monkeypatch.setattr(search, "_ARCHIVE", 30)
    book = BOOKS["three objectives"]
    true, found = whole(book), annealed(model_of(book), 400)
    assert len(true) > 30 >= len(found)
    assert ((found.min(axis=0) - true.min(axis=0)) / np.ptp(true, axis=0)).max() < 0.05


@pytest.mark.parametrize("every", [1, 3, 7])
@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
def test_the_stated_gap_is_never_less_than_the_true_one(book, every):
    true = whole(book)
    part = true[sorted({*range(0, len(true), every), *true.argmin(axis=0)})]
    worst = distances(true, part, np.ptp(part, axis=0)).max()
    assert worst <= (relaxed_front(model_of(book)).gap(part) or 1)


def test_the_stated_gap_is_small_for_a_long_list():
    book = knapsack(90, 3)
    assert 0 < relaxed_front(model_of(book)).gap(whole(book)) < 0.1


def test_an_unfinished_front_has_its_starts_and_its_gap(ticking, monkeypatch):
    monkeypatch.setattr(race, "_MOST", 0)
    book = with_objectives(large_book(120, 3, 1), "CO2", "NPV")
    found, oracle = xlportfolio.pareto(book, settings={"Time limit": 20}), Oracle(book)
    assert (found.status, found.method) == ("feasible", "annealing and AUGMECON2")
    assert len(found.front) > 30 and 0 < found.gap < 0.2
    assert "one of these comes within" in found.warnings[0]
    for point in found.front[::10]:
        plan = oracle.plan_of(point)
        assert oracle.allowed(plan)
        assert point.values == pytest.approx(
            [float(oracle.result(plan, c)) for c in ("CO2", "NPV")]
        )


def test_a_complete_front_has_no_gap():
    assert xlportfolio.pareto(knapsack(8, 1)).gap == 0
