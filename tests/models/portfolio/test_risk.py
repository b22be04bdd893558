"""A plan's chances and planning to a Confidence, against exact distributions."""

import math
import random
from itertools import product
from statistics import NormalDist

import pytest

import xlportfolio
from tests.support.books import chosen, small_book, timed_book, with_cells, with_settings

BOTH = [["Project", "Period"], ["Solar roof", "2027"], ["Heat pump", "2027"]]


def uncertain(*rows, header=("Criterion", "Distribution", "SD", "Together")):
    return [list(header), *map(list, rows)]


@pytest.mark.parametrize(("together", "deviation"), [("no", math.hypot(2, 1.8)), ("yes", 3.8)])
def test_the_chance_of_a_target_is_that_of_a_normal_sum(together, deviation):
    book = small_book(
        Criteria=[["Criterion", "Target"], ["NPV", 16]],
        Uncertainty=uncertain(("NPV", "normal", 0.2, together)),
    )
    scored, exact = xlportfolio.evaluate(book, approved=BOTH), NormalDist(19, deviation)
    assert scored.target_probability["NPV"] == pytest.approx(1 - exact.cdf(16), abs=0.007)
    assert scored.ranges["NPV"] == pytest.approx(
        [exact.inv_cdf(p) for p in (0.05, 0.5, 0.95)], abs=0.1
    )
    assert 0.004 < scored.probability_margin < 0.007


def test_a_long_list_is_drawn_as_truly():
    rows = [[f"P{j}", 10, 1] for j in range(100)]
    book = small_book(
        Projects=[["Project", "Cost", "NPV"], *rows],
        Budget=[["Period", "Budget"], ["2027", 1010]],
        Uncertainty=uncertain(("Cost", "normal", 0.1)),
    )
    scored = xlportfolio.evaluate(book, approved=[BOTH[0], *([row[0], "2027"] for row in rows)])
    assert scored.budget_probability["2027"] == pytest.approx(NormalDist().cdf(1), abs=0.01)


def test_one_overrun_covers_a_whole_profile_and_carries_over():
    book = small_book(
        Projects=[["Project", "Cost", "Cost 2", "NPV"], ["Roof", 50, 50, 1]],
        Budget=[["Period", "Budget"], [2027, 70], [2028, 55]],
        Uncertainty=uncertain(
            ("Cost", "uniform", 1, 1.5), header=("Criterion", "Distribution", "Low", "High")
        ),
    )
    for carry, second in (("no", 0.2), ("yes", 0.5)):
        scored = xlportfolio.evaluate(
            book, approved=[BOTH[0], ["Roof", 2027]], settings={"Carry over": carry}
        )
        assert list(scored.budget_probability.values()) == pytest.approx([0.8, second], abs=1e-3)


@pytest.mark.parametrize(
    ("measure", "cell", "value"), [("Cost", "B2", 150), ("Saving", "D2", 45), ("CO2", "C2", 90)]
)
def test_a_sure_factor_is_the_same_as_typing_it(measure, cell, value):
    book, plan = with_settings(timed_book(), Carbon_price=2), [BOTH[0], ["Boiler", 2027]]
    sure = uncertain((measure, 1.5, 1), header=("Criterion", "Factor", "Probability"))
    drawn = xlportfolio.evaluate(book, approved=plan, uncertainty=sure).ranges
    typed = xlportfolio.evaluate(with_cells(book, "Projects", **{cell: value}), approved=plan)
    middles = {name: drawn[name][1] for name in ("Cost", "CO2", "NPV")}
    assert middles == pytest.approx({"Cost": typed.cost, **typed.totals}, rel=1e-5)


def test_finished_projects_feed_the_past_distribution():
    header = ["Project", "Cost", "NPV", "Started", "Actual Cost"]
    done = [[f"Old {i}", 10, 1, 2026, actual] for i, actual in enumerate((10, 12, 20, 30))]
    book = small_book(
        Projects=[header, *done, ["New", 40, 1]],
        Budget=[["Period", "Budget"], [2026, 80], [2027, 50]],
        Uncertainty=[["Criterion", "Distribution"], ["Cost", "past"]],
    )
    scored = xlportfolio.evaluate(book, approved=[BOTH[0], ["New", 2027]])
    assert scored.budget_probability == pytest.approx({"2026": 1, "2027": 0.5}, abs=1e-3)


def exact_chance(amounts, outcomes, holds):
    cases = product(outcomes, repeat=len(amounts))
    return sum(
        math.prod(p for _, p in case)
        for case in cases
        if holds(sum(a * f for a, (f, _) in zip(amounts, case, strict=True)))
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_best_plan_to_a_confidence(seed):
    rng = random.Random(seed)
    rows = [
        [f"P{j}", rng.randint(20, 80), rng.randint(20, 99), rng.randint(5, 60)] for j in range(5)
    ]
    budgets, target = [rng.randint(70, 150) + 0.01 for _ in range(2)], rng.randint(60, 160) + 0.01
    costs, results, level = [(0.9, 0.6), (1.5, 0.4)], [(0.6, 0.3), (1.1, 0.7)], 0.75
    best = None
    for plan in product((None, 0, 1), repeat=len(rows)):
        spends = [[r[1] for r, t in zip(rows, plan, strict=True) if t == s] for s in (0, 1)]
        taken = [r for r, t in zip(rows, plan, strict=True) if t is not None]
        chances = [
            exact_chance(own, costs, b.__ge__) for own, b in zip(spends, budgets, strict=True)
        ]
        chances.append(exact_chance([r[2] for r in taken], results, target.__le__))
        fits = all(sum(own) <= b for own, b in zip(spends, budgets, strict=True))
        if fits and sum(r[2] for r in taken) >= target and min(chances) >= level:
            best = max(best or 0, sum(r[3] for r in taken))
    book = {
        "Projects": [["Project", "Cost", "CO2", "NPV"], *rows],
        "Criteria": [["Criterion", "Weight", "Target"], ["CO2", 0, target], ["NPV", 1]],
        "Budget": [["Period", "Budget"], *zip((2027, 2028), budgets, strict=True)],
        "Uncertainty": uncertain(
            *(("Cost", *each) for each in costs),
            *(("CO2", *each) for each in results),
            header=("Criterion", "Factor", "Probability"),
        ),
    }
    result = xlportfolio.select(book, settings={"Confidence": level})
    assert result.totals.get("NPV") == best
    assert result.status == ("infeasible" if best is None else "feasible")


def long_list(seed, n=40):
    rng = random.Random(seed)
    rows = [
        [f"P{j}", c := rng.randint(20, 200), round(c * rng.uniform(0.8, 1.3))] for j in range(n)
    ]
    return small_book(
        Projects=[["Project", "Cost", "NPV"], *rows],
        Budget=[["Period", "Budget"], ["2027", 1500]],
        Uncertainty=uncertain(("Cost", "normal", 0.3)),
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_long_list_comes_near_the_optimum_of_the_cone_program(seed):
    from pyscipopt import Model, quicksum

    book, z = long_list(seed), NormalDist().inv_cdf(0.9)
    rows, cone = book["Projects"][1:], Model()
    cone.hideOutput()
    x, spread = [cone.addVar(vtype="B") for _ in rows], cone.addVar()
    cone.addCons(quicksum((0.3 * r[1]) ** 2 * v for r, v in zip(rows, x, strict=True)) <= spread**2)
    cone.addCons(quicksum(r[1] * v for r, v in zip(rows, x, strict=True)) + z * spread <= 1500)
    cone.setObjective(quicksum(r[2] * v for r, v in zip(rows, x, strict=True)), "maximize")
    cone.optimize()
    result = xlportfolio.select(book, settings={"Confidence": 0.9, "Time limit": 3600})
    costs = [r[1] for r in rows if r[0] in chosen(result)]
    true = NormalDist(sum(costs), 0.3 * math.hypot(*costs)).cdf(1500)
    assert true >= 0.895 and result.budget_probability["2027"] == pytest.approx(true, abs=0.008)
    assert result.totals["NPV"] >= 0.985 * cone.getObjVal()


def test_a_safe_approved_plan_stays():
    book, settings = long_list(1), {"Confidence": 0.9, "Time limit": 3600}
    first = xlportfolio.select(book, settings=settings)
    table = [BOTH[0], *([name, "2027"] for name in chosen(first))]
    assert xlportfolio.select(book, approved=table, settings=settings).changes == []


@pytest.mark.parametrize("analysis", ["sdp", "robust"])
@pytest.mark.parametrize(
    ("row", "cell"), [(("Cost", "normal", 0.1), "A2"), (("NPV", "normal", 0.1, "yes"), "D2")]
)
def test_the_other_analyses_refuse_what_they_cannot_draw(analysis, row, cell):
    with pytest.raises(xlportfolio.InputError, match=f"Uncertainty!{cell}: .* cannot allow for"):
        getattr(xlportfolio, analysis)(small_book(Uncertainty=uncertain(row)))
