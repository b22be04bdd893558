"""The dynamic program for one budget, against a table over every amount of money."""

import random

import numpy as np
import pytest

import xlportfolio
from xlportfolio.solver.milp import search


def items(seed):
    rng = random.Random(seed)
    costs = [rng.choice((0, rng.randint(1, 9), rng.randint(20, 400), 397)) for _ in range(45)]
    worth = (
        lambda cost: rng.randint(-20, 300),
        lambda cost: cost + 10,
        lambda cost: cost,
        lambda cost: cost + rng.randint(-3, 3),
    )[seed % 4]
    return [(cost, worth(cost)) for cost in costs], rng.randint(400, sum(costs))


def by_table(pairs, budget):
    """The most value, and the least that it costs."""
    best = np.zeros(budget + 1)
    for cost, value in pairs:
        best[cost:] = np.maximum(best[cost:], best[: budget + 1 - cost] + value)
    return best[-1], int(best.argmax())


def solved(pairs, budget, statuses=()):
    rows = [[f"P{j}", *pair, dict(enumerate(statuses)).get(j)] for j, pair in enumerate(pairs)]
    result = xlportfolio.select(
        {
            "Projects": [["Project", "Cost", "NPV", "Status"], *rows],
            "Criteria": [["Criterion"], ["NPV"]],
            "Budget": [["Period", "Budget"], ["2027", budget]],
        }
    )
    return result.status, result.totals["NPV"], result.cost


@pytest.fixture
def packed(monkeypatch):
    """Whether each call of the dynamic program gave a solution."""
    outcomes, solve = [], search.solve_knapsack

    def noting(*args):
        x = solve(*args)
        outcomes.append(x is not None)
        return x

    monkeypatch.setattr(search, "solve_knapsack", noting)
    return outcomes


@pytest.mark.parametrize("seed", range(24))
def test_the_most_value_at_the_least_cost(seed, packed):
    pairs, budget = items(seed)
    assert solved(pairs, budget) == ("optimal", *by_table(pairs, budget))
    assert packed[0]


@pytest.mark.parametrize("seed", range(8))
def test_with_a_must_and_a_never(seed):
    pairs, budget = items(seed)
    (cost, value), rest = pairs[0], pairs[2:]
    most, least = by_table([(c, v) for c, v in rest if c <= budget - cost], budget - cost)
    assert solved(pairs, budget, ("must", "never")) == ("optimal", most + value, least + cost)


def test_too_many_states_leave_it_to_the_milp(monkeypatch, packed):
    monkeypatch.setattr(search, "_QUICK_STATES", 0)
    monkeypatch.setattr(search, "_MOST_STATES", 0)
    pairs, budget = items(1)
    assert solved(pairs, budget) == ("optimal", *by_table(pairs, budget))
    assert packed and not any(packed)


def test_the_cheapest_of_the_best_needs_no_second_search(monkeypatch):
    monkeypatch.setattr(search, "solve_exactly", None)
    pairs, budget = items(2)
    assert solved(pairs, budget) == ("optimal", *by_table(pairs, budget))
