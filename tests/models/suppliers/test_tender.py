"""Several items and price breaks, against every order of small tenders."""

import numpy as np
import pytest

import xlportfolio
from tests.support.suppliers.tenders import every_order, large_tender, small_tender
from xlportfolio.models.suppliers.tender import formulation


def key(portfolio):
    return frozenset((line.supplier, line.item, line.quantity) for line in portfolio.orders)


def figures(portfolio):
    return portfolio.cost, portfolio.sustainability, portfolio.risk


@pytest.mark.parametrize(
    "seed", [*range(25), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(25, 120))]
)
def test_awards_and_portfolios_agree_with_enumeration(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(formulation, "MANY_TIERS", 0)
    book = small_tender(seed)
    orders, result = every_order(book), xlportfolio.suppliers(book)
    if not orders:
        assert result.status == "infeasible" and "!" in result.reasons[0]
        return
    assert result.status == "optimal"
    losses = np.array(list(orders.values())) * [1, -1, 1]
    for each in (*result.portfolios, *result.awards):
        assert figures(each) == pytest.approx(orders[key(each)])
        as_good = (losses <= np.array(figures(each)) * [1, -1, 1] + 1e-9).all(axis=1)
        assert losses[as_good, 0].min() == pytest.approx(each.cost)
    assert [p.cost for p in result.portfolios] == sorted(p.cost for p in result.portfolios)

    cheapest, balanced, best = (np.array(figures(award)) * [1, -1, 1] for award in result.awards)
    quoting = {row[0] for row in book["Quotes"][1:]}
    usable = [row[2:4] for row in book["Suppliers"][1:] if row[0] in quoting and row[6] != "never"]
    weights = np.array([0, *(1 / span if span else 0 for span in np.ptp(usable, axis=0))])
    merits = losses @ weights
    assert cheapest[0] == pytest.approx(losses[:, 0].min())
    assert cheapest @ weights == pytest.approx(merits[losses[:, 0] == losses[:, 0].min()].min())
    assert best @ weights == pytest.approx(merits.min())
    assert best[0] == pytest.approx(losses[merits < merits.min() + 1e-9, 0].min())
    caps = np.maximum((cheapest + best) / 2, best)[1:] + 1e-9
    assert (balanced[1:] <= caps).all()
    assert balanced[0] == pytest.approx(losses[(losses[:, 1:] <= caps).all(axis=1), 0].min())


def test_the_seeds_hold_both_kinds_of_answer():
    assert 10 < sum(bool(every_order(small_tender(seed))) for seed in range(25)) < 23


def one_item(*quotes, demand=100, **settings):
    return xlportfolio.suppliers(
        quotes=[["Supplier", "Unit cost", "From quantity", "Capacity"], *quotes],
        settings={"Demand": demand, **settings},
    )


def test_price_breaks_are_one_source():
    result = one_item(["Arno", 10, 0], ["Arno", 8, 50], ["Brenta", 12, 20])
    [award] = result.awards
    assert [tuple(vars(line).values()) for line in award.orders] == [
        ("Arno", None, 80, 8),
        ("Brenta", None, 20, 12),
    ]
    assert (award.cost, award.sustainability, award.risk, award.gap) == (880, None, None, 0)


def test_no_more_than_the_demand_is_bought_to_reach_a_break():
    result = one_item(["Arno", 10, 0], ["Arno", 1, 101], **{"Min suppliers": 1})
    assert result.portfolios[0].cost == 1000


def test_millions_of_units_do_not_slip_past_a_break_or_a_count():
    result = one_item(["A", 10, 0], ["A", 9, 50_000_000], ["B", 11, 0], demand=50_000_000)
    assert result.portfolios[0].cost == 49_999_999 * 10 + 11
    assert "token unit" in result.warnings[0]


def test_a_price_list_alone_gives_an_answer():
    prices = [["Supplier", "Unit cost", "Capacity"], ["A", 7, 50], ["B", 6, 38.5], ["C", 5, 30]]
    result = xlportfolio.suppliers(suppliers=prices, settings={"Demand": 80})
    assert (result.status, result.warnings) == ("optimal", [])
    assert key(result.portfolios[0]) == {("C", None, 30), ("B", None, 38), ("A", None, 12)}


@pytest.mark.parametrize(
    ("quotes", "words", "way"),
    [
        (
            [["A", 1, 0, 30], ["B", 1, 0, 40]],
            "come to 70, with a Demand of 100 (Quotes!D2",
            "raise",
        ),
        ([["A", 1, 60], ["B", 1, 70]], "least orders of the item (A 60 and B 70)", "smaller order"),
    ],
)
def test_a_conflict_names_the_quotes(quotes, words, way):
    conflict, repair, *_ = one_item(*quotes).reasons
    assert words in conflict and way in repair


def test_the_least_budget_is_named():
    result = one_item(["A", 10, 0], ["A", 8, 50], ["B", 12, 20], Budget=850)
    assert "raise Budget to 880" in " ".join(result.reasons)


def test_a_gap_is_never_called_optimal_and_its_bound_holds():
    book = large_tender(1, suppliers=8, items=4)
    exact, hasty = (xlportfolio.suppliers(book, settings={"Gap": g, "Grid": 1}) for g in (0, 0.2))
    assert (exact.status, hasty.status) == ("optimal", "feasible")
    cheapest = hasty.awards[0]
    assert cheapest.cost * (1 - cheapest.gap) <= exact.awards[0].cost <= cheapest.cost
    assert not any("Time" in warning for warning in hasty.warnings)


def test_when_time_runs_out_the_awards_stand(ticking):
    result = xlportfolio.suppliers(large_tender(2, 5, 2), settings={"Time limit": 30, "Grid": 200})
    assert result.status == "feasible" and len(result.awards) == 3
    assert "Time ran out" in result.warnings[0] and result.proven < 1
