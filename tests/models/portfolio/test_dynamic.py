"""Backward induction, against enumeration and the MILP, and planning again from what happened."""

import pytest

import xlportfolio
from tests.support.books import chosen, row_starting, sheet_names, small_book, starts
from tests.support.large_books import large_book
from tests.support.oracle import Oracle
from tests.support.random_books import knife_edge_book, random_book, started_book
from tests.support.validity import assert_valid
from xlportfolio.models.portfolio.dynamic import graph, induction


def with_carry_over_stated(book):
    if not any(row["Setting"] == "Carry over" for row in book["Settings"]):
        book["Settings"].append({"Setting": "Carry over", "Value": "no"})
    return book


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        *((random_book, s) for s in range(1000, 1090)),
        *((started_book, s) for s in range(40)),
        *((knife_edge_book, s) for s in range(20)),
    ],
)
def test_the_plan_and_its_tie_breaks_are_those_of_enumeration(make, seed):
    book = with_carry_over_stated(make(seed))
    oracle, result = Oracle(book), xlportfolio.dp(book)
    best = oracle.best()
    assert (result.method, result.status) == (
        "backward induction",
        "infeasible" if best is None else "optimal",
    )
    if best is None:
        assert result.reasons
    else:
        assert oracle.allowed(oracle.plan_of(result))
        assert oracle.rank(oracle.plan_of(result)) == oracle.rank(best)
        assert result.stages[0].value_to_go == pytest.approx(float(oracle.objective(best)))


@pytest.mark.parametrize("seed", range(60, 85))
def test_select_honours_what_has_started_too(seed):
    oracle = Oracle(book := started_book(seed))
    result, best = xlportfolio.select(book), oracle.best()
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or oracle.rank(oracle.plan_of(result)) == oracle.rank(best)


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_the_milp_past_enumeration(seed):
    book = large_book(14, 3, seed)
    result, milp = xlportfolio.dp(book), xlportfolio.select(book, settings={"Carry over": "yes"})
    assert (result.method, result.selected) == ("backward induction", milp.selected)


def test_following_the_plan_leaves_the_rest_of_it_the_best():
    book = large_book(12, 3, 4)
    first = xlportfolio.dp(book)
    for row in book["Projects"]:
        row["Started"] = "Y0" if (row["Project"], "Y0") in starts(first) else None
    again = xlportfolio.dp(book)
    assert any(row["Started"] for row in book["Projects"])
    assert (again.selected, again.stages) == (first.selected, first.stages)


def two_years(*rows, header=()):
    projects = [["Project", "Cost", "NPV", *header], *rows, ["Big", 90, 12], ["Small", 40, 5]]
    return small_book(Projects=projects, Budget=[["Period", "Budget"], [2027, 50], [2028, 60]])


def test_the_value_of_each_stage():
    result = xlportfolio.dp(
        two_years(["A", 20, 3]),
        settings={"Scaling": "none", "Discount rate": 0.2, "Leftover value": 0.001},
    )
    assert starts(result) == [("A", "2027"), ("Big", "2028")]
    assert [(s.value, s.value_to_go) for s in result.stages] == [
        pytest.approx((3, 13)),
        pytest.approx((10, 10)),
    ]


def test_an_overrun_changes_the_continuation_but_not_the_scales():
    header = ["Started", "Actual Cost", "Actual NPV"]
    on_budget = xlportfolio.dp(two_years(["A", 20, 3, 2027], header=header))
    overrun = xlportfolio.dp(two_years(["A", 20, 3, 2027, 70, 1], header=header))
    assert (chosen(on_budget), chosen(overrun)) == (["A", "Big"], ["A", "Small"])
    assert (overrun.spend, overrun.totals) == ({"2027": 70, "2028": 40}, {"NPV": 6})
    assert overrun.scales == on_budget.scales == {"NPV": 20}


def test_the_current_period_says_what_is_still_open():
    book, settings = two_years(["A", 10, 3, 2027], header=["Started"]), {"Carry over": "no"}
    assert starts(xlportfolio.dp(book, settings=settings))[1:] == [("Small", "2028")]
    assert starts(xlportfolio.dp(book, settings=settings | {"Current period": 2027}))[1:] == [
        ("Small", "2027")
    ]


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        (["A", 1, 1, "FY2027"], "Projects!D2", "Did you mean 2027?"),
        (["A", 1, 1, "2027; 2028"], "Projects!D2", "Repeats is 1"),
        (["A", 1, 1, None, 5], "Projects!E2", "Started is not"),
        (["A", 1, 1, 2027, None, "never"], "Projects!F2", "cannot be never"),
        (["A", 1, 1, 2028, None, None, 1], "Projects!D2", "lasts 2 periods"),
    ],
)
def test_marks_that_cannot_be_true(row, place, words):
    problems = xlportfolio.check(
        two_years(row, header=["Started", "Actual NPV", "Status", "Cost 2"])
    ).problems
    assert [(problem.place, words in problem.message) for problem in problems] == [(place, True)]


def test_past_its_size_it_hands_over_and_says_so(monkeypatch):
    result = xlportfolio.dp(large_book(60, 1, 1))
    assert (result.method, result.status) == ("milp", "optimal")
    assert any("handed over" in note for note in result.notes)
    book = large_book(12, 2, 1)
    exact = xlportfolio.dp(book)
    monkeypatch.setattr(graph, "MOST_STATES", 50)
    handed = xlportfolio.dp(book)
    assert (handed.method, handed.selected) == ("milp", exact.selected)
    assert "more than 50 states" in handed.notes[0]


def test_the_sheets(example):
    stage = xlportfolio.dp(example, settings={"Shortlist": 17}, out=example).stages[0]
    assert sheet_names(example)[-6:] == [
        "Dashboard",
        "Plan",
        "Adjust",
        "Weights",
        "Details",
        "Stages",
    ]
    assert row_starting(example, "Details", "Carry over") == ["Carry over", "yes", "Default"]
    assert row_starting(example, "Stages", "2027 H1")[1:4] == pytest.approx(
        [100 * stage.value, 100 * stage.value_to_go, 850_000]
    )
    assert_valid(example)


def test_an_overrun_into_a_period_that_had_no_estimate_and_a_result_of_nothing():
    header = ["Started", "Actual Cost 2", "Actual NPV"]
    result = xlportfolio.dp(two_years(["A", 20, 3, 2027, 5, "-"], header=header))
    assert (result.spend, result.totals) == ({"2027": 20, "2028": 45}, {"NPV": 5})
    assert "set Current period" in result.notes[0]


def test_bounds_leave_out_most_states_and_not_the_best_plan(monkeypatch):
    book, kept, build = large_book(14, 3, 5), [], graph.Graph.build
    monkeypatch.setattr(graph.Graph, "build", lambda g, c: build(g, c) or kept.append(len(g.keys)))
    bounded = xlportfolio.dp(book)
    monkeypatch.setattr(induction, "_REACHES", ())
    assert xlportfolio.dp(book).selected == bounded.selected
    assert 3 * sum(kept[:-1]) < kept[-1]
