"""The tuned search, AUGMECON2 and enumeration give the same front."""

import random
from itertools import product

import numpy as np
import pytest

import xlportfolio
from tests.support.fronts import (
    enumerated,
    front_by,
    knapsack,
    random_tradeoff,
    values_of,
    with_objectives,
)
from tests.support.large_books import large_book
from tests.support.oracle import Oracle
from tests.support.random_books import knife_edge_book
from xlportfolio.clock import Clock
from xlportfolio.solver.pareto import enumeration, race
from xlportfolio.solver.pareto.branch_and_bound.search import Workspace
from xlportfolio.solver.pareto.subproblems import Subproblems


def assert_all_agree(book, names):
    oracle, wanted = Oracle(book), enumerated(book, names)
    for method in ("search", "milp"):
        front = front_by(method, book)
        assert front.status == ("optimal" if wanted else "infeasible")
        assert front.method == ("tuned search" if method == "search" else "AUGMECON2") or not wanted
        found = {}
        for member in front.members:
            plan = {f"P{j}": tuple(starts) for j, starts in member.plan.periods_of.items()}
            assert oracle.allowed(plan)
            point = values_of(oracle, plan, names)
            assert np.abs(member.values) == pytest.approx([abs(float(v)) for v in point], abs=1e-12)
            found[point] = oracle.cost(plan)
        assert (found, len(front.members)) == (wanted, len(wanted)), method


@pytest.mark.parametrize("seed", range(70))
@pytest.mark.slow
def test_with_every_kind_of_rule_and_objective(seed):
    assert_all_agree(*random_tradeoff(seed))


@pytest.mark.parametrize("seed", range(8))
def test_one_cent_in_a_billion_makes_another_point(seed, either_way):
    assert_all_agree(with_objectives(knife_edge_book(seed), "Gain", "Cost"), ["Gain", "Cost"])


@pytest.mark.parametrize("seed", range(6))
def test_values_of_both_signs_and_very_different_sizes(seed, either_way):
    book, rng = knapsack(5, 0), random.Random(seed)
    rows = [(7, 6e8, -3), (8, -3e8, 7e8), (9, -1e8, 3), (7, 8, 9e8), (1, 7, -1)]
    for row, (cost, *values) in zip(book["Projects"], rows, strict=True):
        drawn = [rng.randint(-5, 9) * rng.choice((1, 10**8)) for _ in values]
        row |= dict(zip(("Cost", "A", "B"), (cost, *(drawn if seed else values)), strict=True))
    book["Budget"][0]["Budget"] = 18
    assert_all_agree(with_objectives(book, "A", "B"), "AB")


@pytest.mark.parametrize("kind", ["decimals", "constant", "agreeing", "formulas"])
def test_awkward_objectives(kind):
    book, rng = knapsack(9, 1), random.Random(1)
    for row in book["Projects"]:
        row["A"] = rng.choice((0.1, 0.2, 0.3, 0.7, 1.001))
        other = {"constant": 0, "agreeing": row["A"] * 2, "formulas": rng.random()}
        row["B"] = other.get(kind, rng.choice((0.1, 0.2, 0.3, 0.003)))
    assert_all_agree(with_objectives(book, "A", "B"), "AB")
    assert (len(front_by("auto", book).members) == 1) == (kind in ("constant", "agreeing"))


def test_past_64_projects_against_a_table_of_every_cost_and_value():
    book = knapsack(90, 3, top=20)
    budget, rows = book["Budget"][0]["Budget"], book["Projects"]
    best = np.full((budget + 1, sum(row["A"] for row in rows) + 1), -(10**6))
    best[:, 0] = 0
    for row in rows:
        cost, a = row["Cost"], row["A"]
        best[cost:, a:] = np.maximum(best[cost:, a:], best[:-cost, :-a] + row["B"])
    wanted = [(a, b) for a, b in enumerate(best[-1]) if b > best[-1, a + 1 :].max(initial=-1)]
    assert sorted(member.values for member in front_by("search", book).members) == wanted


@pytest.mark.parametrize(
    "book",
    [knapsack(24, 1, resources=3), knapsack(12, 2, 1, "ABC")],
    ids=["four budgets", "three objectives"],
)
def test_the_methods_agree_past_enumeration(book):
    fast, general = (front_by(method, book) for method in ("search", "milp"))
    assert [m.values for m in fast.members] == [m.values for m in general.members]
    assert len(fast.members) > 5


def test_the_milp_takes_over_from_a_search_that_gives_up(monkeypatch):
    book, run = knapsack(14, 5), Workspace.run
    wanted = [member.values for member in front_by("search", book).members]
    monkeypatch.setattr(
        Workspace, "run", lambda space, costs, nodes=20: run(space, costs, nodes=nodes)
    )
    front = front_by("auto", book)
    assert (front.method, [member.values for member in front.members]) == ("AUGMECON2", wanted)


def test_the_search_overtakes_the_milp(monkeypatch):
    monkeypatch.setattr(race, "_HEAD_START", 0)
    front = front_by("auto", knapsack(120, 5, resources=1))
    assert (front.method, front.status) == ("tuned search", "optimal")


def test_a_front_that_is_cut_short_is_a_spread_of_the_true_one(monkeypatch):
    book = knapsack(40, 4)
    whole = np.array([member.values for member in front_by("search", book).members])
    solves, within = [], Subproblems._in_order

    def counted(*arguments):
        solves.append(1)
        return within(*arguments)

    monkeypatch.setattr(Subproblems, "_in_order", counted)
    monkeypatch.setattr(Clock, "left", property(lambda _: 0.5 if len(solves) < 10 else 0.0))
    monkeypatch.setattr(Clock, "elapsed", property(lambda _: len(solves)))
    front = front_by("milp", book)
    part = np.array([member.values for member in front.members])
    assert (front.status, front.complete) == ("feasible", False)
    assert "incomplete" in front.warnings[0]
    assert set(map(tuple, part)) < set(map(tuple, whole))
    assert (part[[0, -1]] == whole[[0, -1]]).all()
    assert (np.abs(np.diff(part, axis=0)) / np.ptp(whole, axis=0)).min(axis=1).max() < 0.25


def test_a_list_too_long_for_any_proof_still_gets_feasible_portfolios(ticking):
    book = large_book(300, 3, 1)
    book["Settings"] = [{"Setting": "Time limit", "Value": 4}]
    names = [row["Criterion"] for row in book["Criteria"]][:2]
    front, oracle = front_by("auto", with_objectives(book, *names)), Oracle(book)
    assert front.status == "feasible"
    for member in front.members[:5]:
        starts = member.plan.periods_of.items()
        assert oracle.allowed({book["Projects"][j]["Project"]: tuple(t) for j, t in starts})


@pytest.mark.parametrize("seed", range(6))
def test_with_many_objectives_every_choice_is_tried(seed, monkeypatch):
    monkeypatch.setattr(enumeration, "_BLOCK_BITS", 6)
    rng, names = random.Random(seed), list("ABCDEFG")
    rows = [[f"P{j}", rng.randint(1, 9), *(rng.randint(-1, 2) for _ in names)] for j in range(9)]
    rows.append(["Twin", rows[0][1] + 1, *rows[0][2:]])
    book = {
        "Projects": [["Project", "Cost", *names], *rows],
        "Criteria": [["Criterion"], *([name] for name in names)],
        "Budget": [["Period", "Budget"], ["2027", 24]],
        "Rules": [["Rule", "Projects", "With"], ["requires", "P1", "P8"]],
    }
    cheapest = {}
    for picks in product((0, 1), repeat=len(rows)):
        cost, *values = (np.array(picks) @ np.array([row[1:] for row in rows])).tolist()
        if cost <= 24 and picks[1] <= picks[8]:
            cheapest[*values] = min(cost, cheapest.get((*values,), cost))
    points = np.array(list(cheapest))
    wanted = {p: cost for p, cost in cheapest.items() if (points >= p).all(axis=1).sum() == 1}
    found = xlportfolio.pareto(book, settings={"Objectives": "; ".join(names)})
    assert (found.method, found.complete) == ("enumeration", True)
    assert {tuple(point.values): point.cost for point in found.front} == wanted
