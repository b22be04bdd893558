"""The Lagrangian bound of a network never passes the optimum that HiGHS proves."""

import math
import random

import pytest

import xlportfolio
from tests.support.network.books import brief_of
from tests.support.network.large import large_network
from tests.support.network.oracle import random_book
from xlportfolio.clock import Clock
from xlportfolio.models.network.formulation import Formulation
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp import network_engine
from xlportfolio.solver.milp.site_relaxation import SiteRelaxation


def warehouses(seed):
    """Of unequal capacities, and for odd seeds with a cost of bringing goods in."""
    rng = random.Random(seed)
    sites, markets = (
        {f"{k}{i}": (rng.random(), rng.random()) for i in range(n)}
        for k, n in (("W", 12), ("M", 40))
    )
    return {
        "Sites": [
            ["Site", "Kind", "Fixed cost", "Capacity"],
            ["Source", "supplier"],
            *([w, "warehouse", rng.randint(2000, 4000), rng.randint(300, 500)] for w in sites),
            *([m, "market"] for m in markets),
        ],
        "Supply": [["Site", "Product"], ["Source", "Goods"]],
        "Demand": [
            ["Site", "Product", "Quantity"],
            *([m, "Goods", rng.randint(10, 60)] for m in markets),
        ],
        "Lanes": [
            ["From", "To", "Unit cost"],
            *(["Source", w, seed % 2 * rng.randint(1, 5)] for w in sites),
            *([w, m, 30 * math.dist(sites[w], markets[m])] for w in sites for m in markets),
        ],
    }


def bound_and_optimum(book, objective="cost"):
    brief = brief_of(book)
    model = Formulation(brief.network, brief.base.method)
    task = Task(model.program, model.costs[objective])
    with Engine() as engine:
        optimum = task.value(engine.run(task, Clock()).x)
        return SiteRelaxation(task).ascend(engine, Clock()).bound, optimum


@pytest.mark.parametrize("seed", range(6))
def test_it_is_close_for_warehouses(seed):
    bound, optimum = bound_and_optimum(warehouses(seed))
    assert 0.88 * optimum < bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("products", [1, 3])
def test_it_is_close_when_goods_are_bought_and_pass_through_warehouses(products):
    book = large_network(15, 40, products, periods=1)
    del book["Stock"]
    bound, optimum = bound_and_optimum(book)
    assert 0.9 * optimum < bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(16))
def test_it_holds_for_any_network(seed):
    bound, optimum = bound_and_optimum(random_book(seed), ("cost", "npv", "impact")[seed % 3])
    assert bound <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(2))
def test_the_optimum_is_the_same_by_way_of_it(seed, monkeypatch):
    plain = xlportfolio.network(warehouses(seed))
    monkeypatch.setattr(network_engine, "_SMALL", 0)
    monkeypatch.setattr(network_engine, "_LARGE", 0)
    found = xlportfolio.network(warehouses(seed))
    assert (found.status, found.cost) == ("optimal", pytest.approx(plain.cost))
