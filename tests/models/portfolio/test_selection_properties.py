"""Selection against complete enumeration, and against another solver where that is too slow."""

import random

import pulp
import pytest

import xlportfolio
from tests.support.large_books import large_book, plain_model
from tests.support.oracle import Oracle
from tests.support.random_books import knife_edge_book, random_book
from xlportfolio.solver.milp import implicit_enumeration, search


def assert_matches_enumeration(book):
    oracle, result = Oracle(book), xlportfolio.select(book)
    best = oracle.best()
    if best is None:
        assert result.status == "infeasible"
        return
    plan = oracle.plan_of(result)
    assert result.status == "optimal"
    assert list(oracle.broken(plan)) == []
    assert oracle.rank(plan) == oracle.rank(best)
    assert result.objective == pytest.approx(float(oracle.objective(plan)), rel=1e-12, abs=1e-12)
    assert result.cost == pytest.approx(float(oracle.cost(plan)), rel=1e-14)
    assert result.totals == pytest.approx(
        {c: float(oracle.result(plan, c)) for c in oracle.criteria}
    )
    assert result.shortfalls == pytest.approx(
        {c: float(oracle.missing(plan, c)) for c in oracle.criteria if oracle.missing(plan, c)}
    )


@pytest.mark.parametrize("seed", range(140))
def test_the_plan_and_its_tie_breaks_are_those_of_enumeration(seed, either_way):
    assert_matches_enumeration(random_book(seed))


@pytest.mark.parametrize("seed", range(250, 330))
def test_the_search_for_large_models_is_exact_too(seed, monkeypatch):
    monkeypatch.setattr(search, "_SMALL", 0)
    monkeypatch.setattr(implicit_enumeration, "_MOST_GROUPS", 0)
    assert_matches_enumeration(random_book(seed))


@pytest.mark.parametrize("seed", [*range(40), 202])
def test_one_cent_in_a_billion_decides(seed, either_way):
    assert_matches_enumeration(knife_edge_book(seed))


def test_with_no_time_a_plan_is_still_allowed_and_its_gap_is_true():
    with_gap = 0
    for seed in range(100):
        book = random_book(seed)
        oracle, result = Oracle(book), xlportfolio.select(book, settings={"Time limit": 1e-9})
        assert result.status in ("feasible", "unknown")
        if result.status == "feasible":
            assert oracle.allowed(oracle.plan_of(result))
        if result.gap is not None:
            with_gap += 1
            distance = abs(float(oracle.objective(oracle.best())) - result.objective)
            assert distance <= result.gap * abs(result.objective) + 1e-9
    assert with_gap > 15


@pytest.mark.parametrize("seed", range(12))
def test_order_names_and_the_unit_of_money_do_not_matter(seed):
    book, rng = large_book(12, 2, seed), random.Random(seed)
    before = xlportfolio.select(book)
    for row in (*book["Projects"], *book["Rules"], *book["Budget"]):
        for key in row.keys() & {"Project", "Projects", "With"}:
            row[key] = f"={row[key][::-1]}+"
        for key in row.keys() & {"Cost", "Cost 2", "Budget"}:
            row[key] = row[key] and row[key] / 1e6
    for name in ("Projects", "Criteria", "Rules"):
        book[name] = [
            dict(reversed(row.items())) for row in rng.sample(book[name], len(book[name]))
        ]
    after = xlportfolio.select(book)
    assert after.objective == pytest.approx(before.objective, rel=1e-12)
    assert after.cost == pytest.approx(before.cost / 1e6)


@pytest.mark.filterwarnings("ignore:PULP_CBC_CMD")
@pytest.mark.parametrize(
    ("projects", "periods", "discount"), [(25, 3, 0.08), (90, 2, 0), (300, 1, 0)]
)
def test_cbc_finds_the_same_optimum_on_a_plain_model(projects, periods, discount):
    book = large_book(projects, periods, 1, discount)
    model = plain_model(book)
    model.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0))
    result = xlportfolio.select(book, settings={"Time limit": 600})
    assert result.status == "optimal"
    assert result.objective == pytest.approx(model.objective.value() / 1e6, rel=1e-9)


def test_a_large_plan_is_within_its_gap_of_the_plain_relaxation():
    book = large_book(500, 5, 1)
    model = plain_model(book)
    model.solve(pulp.HiGHS(msg=False, mip=False))
    result = xlportfolio.select(book, settings={"Gap": "0.2%", "Time limit": 600})
    oracle = Oracle(book)
    assert oracle.allowed(oracle.plan_of(result))
    assert result.status == "feasible"
    assert "Gap setting" in result.notes[0]
    assert 0 < result.gap <= 0.002
    assert result.objective * (1 + result.gap) == pytest.approx(model.objective.value() / 1e6)
