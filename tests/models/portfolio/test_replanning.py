"""Re-planning and scoring, against enumeration."""

import random
from itertools import product

import pytest

import xlportfolio
from tests.support.books import starts, with_cells, with_settings
from tests.support.large_books import large_book
from tests.support.oracle import Oracle
from tests.support.pathways import PathwayOracle, random_pathway
from tests.support.random_books import random_book

PERIODS = ("2027", "2028", "2029")


def small(seed):
    rng = random.Random(seed)
    rows = [[f"P{j}", rng.randint(20, 90), rng.randint(10, 99)] for j in range(6)]
    return {
        "Projects": [["Project", "Cost", "NPV"], *rows],
        "Criteria": [["Criterion", "Scale"], ["NPV", 1]],
        "Budget": [["Period", "Budget"], *([name, rng.randint(50, 130)] for name in PERIODS)],
        "Settings": [["Setting", "Value"], ["Format version", 3], ["Discount rate", 0.1]],
    }


def approved(plan):
    return [["Project", "Period"], *map(list, plan)]


def every_plan(book):
    """Each feasible one, as a period or None for each project, with its utility."""
    projects, budgets = book["Projects"][1:], [row[1] for row in book["Budget"][1:]]
    for plan in product((None, 0, 1, 2), repeat=len(projects)):
        placed = [(p, t) for p, t in zip(projects, plan, strict=True) if t is not None]
        if all(sum(p[1] for p, t in placed if t == s) <= b for s, b in enumerate(budgets)):
            yield plan, sum(p[2] / 1.1**t for p, t in placed)


@pytest.mark.parametrize("seed", range(30))
def test_the_best_then_the_fewest_changes_then_the_best(seed):
    book, rng = small(seed), random.Random(-seed)
    before = [rng.choice((None, 0, 1, 2)) for _ in range(5)] + [0]
    most, tolerance = rng.choice((None, 1, 2, 3)), rng.choice((0, 0.01, 0.1, 0.3))
    book["Approved"] = approved(
        (f"P{j}", PERIODS[t]) for j, t in enumerate(before) if t is not None
    )
    result = xlportfolio.select(with_settings(book, Max_changes=most, Change_tolerance=tolerance))
    plans = [(sum(a != b for a, b in zip(p, before, strict=True)), u) for p, u in every_plan(book)]
    plans = [(changes, utility) for changes, utility in plans if most is None or changes <= most]
    if not plans:
        assert result.status == "infeasible" and "Max changes" in " ".join(result.reasons)
        return
    floor = max(utility for _, utility in plans) * (1 - tolerance) - 1e-9
    changes, loss = min((changes, -utility) for changes, utility in plans if utility >= floor)
    assert (result.status, len(result.changes)) == ("optimal", changes)
    assert result.objective == pytest.approx(-loss)


@pytest.mark.parametrize("seed", range(25))
def test_with_nothing_changed_nothing_moves_and_the_score_is_the_same(seed):
    book = random_book(seed) if seed % 2 else random_pathway(seed)
    first = xlportfolio.select(book, settings={"Format version": 3})
    table = [
        ["Project", "Period", "Size"],
        *([s.project, s.period, s.size] for s in first.selected),
    ]
    if not first.selected:
        with pytest.raises(xlportfolio.InputError, match="There is no plan yet"):
            xlportfolio.evaluate(book, approved=table)
        return
    again, scored = (f(book, approved=table) for f in (xlportfolio.select, xlportfolio.evaluate))
    assert (again.changes, starts(again)) == ([], starts(first))
    assert [scored.objective, scored.best_objective] == pytest.approx([first.objective] * 2)
    assert len(scored.breaks) == len(first.shortfalls)


def test_a_resized_project_is_a_change():
    book = with_cells(small(1), "Projects", D1="Min size", D2=0.2)
    book |= {"Budget": [["Period", "Budget"], ["2027", book["Projects"][1][1] / 2]]}
    book["Projects"] = book["Projects"][:2]
    result = xlportfolio.select(book, approved=approved([("P0", "2027")]))
    assert result.to_dict()["changes"] == [{"project": "P0", "from": "2027", "to": "2027"}]
    assert result.selected[0].size == pytest.approx(0.5)


def test_what_has_started_is_no_change_and_what_is_late_must_move():
    book = with_cells(small(2), "Projects", D1="Started", D2="2027")
    plan = approved([("P0", "2029"), ("P1", "2027")])
    result = xlportfolio.select(book, approved=plan, settings={"Max changes": 1})
    assert [(change.project, change.from_) for change in result.changes] == [("P1", "2027")]
    scored = xlportfolio.evaluate(book, approved=plan)
    assert starts(scored) == [("P0", "2027"), ("P1", "2027")]
    assert [text[:30] for text in scored.breaks] == ["P1 can no longer start in 2027"]


def test_a_search_that_is_cut_short_is_never_worse_than_the_approved_plan(ticking):
    book = large_book(120, 4, 1)
    good = xlportfolio.select(book, settings={"Time limit": 40})
    for limit in (1e-9, 0.5, 3):
        again = xlportfolio.select(
            book, approved=approved(starts(good)), settings={"Time limit": limit}
        )
        assert again.objective >= good.objective - 1e-12


def test_dp_keeps_to_the_approved_plan_too():
    book = small(3) | {"Approved": approved([("P0", "2029")])}
    staged = xlportfolio.dp(with_settings(book, Max_changes=1))
    assert (staged.method, len(staged.changes)) == ("milp", 1)


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_is_scored_and_breaks_something_exactly_if_it_is_not_allowed(seed):
    book, rng = random_book(seed), random.Random(seed)
    oracle = Oracle(book)
    names = [row["Project"] for row in book["Projects"]]
    plan = {name: (rng.randrange(len(oracle.periods)),) for name in rng.sample(names, 2)}
    table = approved((name, oracle.periods[t]) for name, (t,) in plan.items())
    scored = xlportfolio.evaluate(book, approved=table)
    assert scored.status == "evaluated"
    if not scored.breaks:
        assert oracle.allowed(plan)
        assert scored.objective == pytest.approx(float(oracle.objective(plan)))
    elif not scored.shortfalls and not any("paid for by the end" in b for b in scored.breaks):
        assert not oracle.allowed(plan)


@pytest.mark.parametrize("seed", range(20))
def test_funds_pay_so_that_a_given_plan_holds_if_it_can(seed):
    book = with_settings(random_pathway(seed, sizes=False), Targets="hard")
    oracle = PathwayOracle(book)
    plans = [plan for plan in oracle.schedules() if plan]
    for plan in random.Random(seed).sample(plans, 4):
        scored = xlportfolio.evaluate(book, approved=approved((j, 2027 + t) for j, t in plan))
        least = oracle.solve(plan, "net")
        assert (least is not None) == (scored.breaks == [])
        if least:
            paid = sum(each.amount for each in scored.funding)
            assert scored.cost - paid == pytest.approx(least["net"], abs=1e-5)
