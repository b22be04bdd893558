"""Seeded books with results over time, sizes, overlaps and funds, against enumeration."""

import pytest

import xlportfolio
from tests.support.books import with_settings
from tests.support.pathways import PathwayOracle, random_pathway, records


def seeds(quick, all_of_them):
    return [pytest.param(s, marks=[pytest.mark.slow] * (s >= quick)) for s in range(all_of_them)]


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("seed", seeds(16, 160))
def test_the_best_plan(seed):
    book = with_settings(random_pathway(seed, seed % 4 > 0, seed % 3 > 0), Targets="hard")
    oracle, result = PathwayOracle(book), xlportfolio.select(book)
    best = oracle.best()
    if best is None:
        assert result.status == "infeasible" and "To mend it" in " ".join(result.reasons)
        return
    assert (result.status, result.objective) == ("optimal", close(best))
    figures, results = oracle.figures_of(result)
    assert result.totals == close({name: figures[name] for name in result.totals})
    assert (list(result.results["CO2"].values()), result.cost) == (
        close(results),
        close(figures["net"]),
    )
    for fund in records(book, "Funds"):
        paid = [each.amount for each in result.funding if each.fund == fund["Fund"]]
        assert sum(paid) <= fund["Amount"] + 1e-6


@pytest.mark.parametrize("seed", seeds(4, 40))
def test_soft_milestones_are_missed_by_as_little_as_can_be(seed):
    book = with_settings(random_pathway(seed), Targets="soft")
    book["Criteria"] = [book["Criteria"][0], *([*row[:-1], None] for row in book["Criteria"][1:])]
    targets = {2028: 90, 2030: 260, 2032: 120}
    book["Pathway"] = [["Period", "Target"], *map(list, targets.items())]
    result = xlportfolio.select(book)
    missed = sum(result.shortfalls.get(f"CO2 in {year}", 0) / t for year, t in targets.items())
    assert result.status == "optimal"
    assert result.weights["CO2"] * missed == close(PathwayOracle(book).least_shortfall({}))


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_a_front_of_whole_projects_is_complete(seed):
    book = random_pathway(seed, sizes=False, funds=seed % 2)
    book = with_settings(book, Targets="hard", Objectives="CO2; NPV")
    oracle, front = PathwayOracle(book), xlportfolio.pareto(book)
    found = (oracle.solve(starts, "net") for starts in oracle.schedules())
    points = {(round(each["CO2"], 5), round(each["NPV"], 5)) for each in found if each}
    efficient = [
        p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)
    ]
    assert front.status == ("optimal" if points else "infeasible")
    assert [point.values for point in front.front] == [
        pytest.approx(p, abs=1e-4) for p in sorted(efficient, reverse=True)
    ]


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_each_point_of_a_continuous_front_is_efficient_and_can_be_adopted(seed):
    book = with_settings(random_pathway(seed), Targets="hard", Objectives="CO2; NPV")
    book["Projects"][-1][9], book["Pathway"] = 0.3, [["Period"], [2032]]
    book["Criteria"] = [book["Criteria"][0], *([*row[:-1], None] for row in book["Criteria"][1:])]
    oracle, front = PathwayOracle(book), xlportfolio.pareto(book)
    assert (front.status, front.complete) == ("feasible", False)
    middle = len(front.front) // 2
    carbon, npv = front.front[middle].values
    rivals = (oracle.solve(s, "NPV", -1, [("CO2", carbon - 1e-7)]) for s in oracle.schedules())
    assert max(each["NPV"] for each in rivals if each) == pytest.approx(npv, abs=1e-3)
    adopted = xlportfolio.pareto(book, settings={"Adopt": middle + 1}).adopted
    assert [adopted.totals["CO2"], adopted.totals["NPV"]] == close([carbon, npv])


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_funding_by_rank_keeps_to_the_money_and_has_the_figures_of_its_schedule(seed):
    book = with_settings(random_pathway(seed), Targets="hard")
    oracle, ranked = PathwayOracle(book), xlportfolio.rank(book)
    figures, _ = oracle.figures_of(ranked)
    assert ranked.totals == close({name: figures[name] for name in ranked.totals})
    assert not [
        text for text in ranked.breaks if "budget" in text or "amount of" in text or "Staff" in text
    ]


@pytest.mark.parametrize("seed", range(3))
def test_dp_gives_the_plan_of_select_and_stages_that_add_up(seed):
    book = with_settings(random_pathway(seed), Targets="soft")
    staged = xlportfolio.dp(book)
    assert (staged.method, staged.objective) == ("milp", close(xlportfolio.select(book).objective))
    assert sum(stage.value for stage in staged.stages) == close(staged.objective)
