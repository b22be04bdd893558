"""PROMETHEE II, funding from the top, and the shortlist."""

import math
import random

import pytest

import xlportfolio
from tests.support.books import chosen, row_starting, small_book, text_of
from tests.support.random_books import random_book
from tests.support.validity import assert_valid, structural_faults
from xlportfolio.models.scoring import promethee

BY_DEFINITION = {
    "usual": lambda d: d > 0,
    "u-shape": lambda d: d > 1,
    "v-shape": lambda d: min(max(d, 0) / 4, 1),
    "level": lambda d: 0 if d <= 1 else 0.5 if d <= 4 else 1,
    "linear": lambda d: 0 if d <= 1 else (d - 1) / 3 if d <= 4 else 1,
    "gaussian": lambda d: 1 - math.exp(-d * d / 18) if d > 0 else 0,
}


@pytest.mark.parametrize("seed", range(6))
def test_net_flows_follow_the_definition_for_all_six_functions(seed, monkeypatch):
    monkeypatch.setattr(promethee, "_BLOCK", 4)
    rng = random.Random(seed)
    tenths = [{shape: rng.randint(0, 8) * 10 + 4 for shape in BY_DEFINITION} for _ in range(9)]
    criteria = [
        {
            "Criterion": s,
            "Preference": s,
            "Goal": rng.choice(("max", "min")),
            "Weight": rng.randint(1, 5),
            "Q": 1,
            "P": 4,
            "S": 3,
        }
        for s in BY_DEFINITION
    ]

    def preferred(a, b):
        leads = (
            (c, (a[c["Criterion"]] - b[c["Criterion"]]) / 10 * (1 if c["Goal"] == "max" else -1))
            for c in criteria
        )
        return sum(c["Weight"] * BY_DEFINITION[c["Preference"]](lead) for c, lead in leads) / sum(
            c["Weight"] for c in criteria
        )

    projects = [
        {"Project": j, "Cost": 1, **{s: v / 10 for s, v in row.items()}}
        for j, row in enumerate(tenths)
    ]
    flows = xlportfolio.rank(projects=projects, criteria=criteria, budget=1).net_flows
    expected = {
        str(j): sum(preferred(a, b) - preferred(b, a) for b in tenths) / 8
        for j, a in enumerate(tenths)
    }
    assert flows == pytest.approx(expected, abs=1e-11)
    assert list(flows.values()) == sorted(flows.values(), reverse=True)


def test_funding_goes_down_the_list_and_reports_what_it_breaks():
    rows = [["A", 10, 1, "must"], ["B", 10, 9, "never"], ["C", 60, 8], ["D", 50, 7], ["E", 30, 2]]
    result = xlportfolio.rank(
        projects=[["Project", "Cost", "NPV", "Status"], *rows],
        criteria=[["Criterion", "Target"], ["NPV", 12]],
        budget=[["Period", "Budget"], [2027, 40], [2028, 60]],
        rules=[["Rule", "Projects", "With"], ["after", "E", "D"], ["after", "C", "A"]],
    )
    assert (result.status, chosen(result), result.cost, result.totals) == (
        "feasible",
        ["C", "E", "A"],
        100,
        {"NPV": 11},
    )
    assert result.breaks == ["NPV must total at least 12 (Criteria!B2)", "E requires D (Rules!A2)"]
    assert list(result.to_frame()["funded"]) == [False, True, False, True, True]


def test_a_shortlist_screens_projects_before_the_selection_and_says_so():
    result = xlportfolio.select(small_book(), settings={"Shortlist": 2})
    assert (chosen(result), result.scales) == (["Rail freight"], {"NPV": 31})
    assert "leaves out 1 project" in result.notes[0]


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [(["linear", 1], "Criteria!D2", "P is blank"), (["level", 2, 2], "Criteria!D2", "above Q")],
)
def test_thresholds_that_do_not_fit(cells, place, words):
    [problem] = xlportfolio.check(
        small_book(Criteria=[["Criterion", "Preference", "Q", "P"], ["NPV", *cells]])
    ).problems
    assert (problem.place, words in problem.message) == (place, True)


def test_the_sheet_shows_the_best_plan_beside_the_baseline(book, run):
    assert run("rank", book).status == 0
    assert row_starting(book, "Ranking", "NPV") == ["NPV", 12, 19, 7]
    assert row_starting(book, "Ranking", "Rail freight") == ["Rail freight", 1, 70, "In", "Out"]
    assert row_starting(book, "Ranking details", "Rail freight") == ["Rail freight", 1]
    assert "optimal" in text_of(book, "Ranking details")
    assert_valid(book)


@pytest.mark.parametrize("seed", range(10))
def test_any_book_gives_sound_sheets(seed, tmp_path):
    for analysis in (xlportfolio.rank, xlportfolio.dp):
        analysis(random_book(seed), out=tmp_path / "out.xlsx")
        assert structural_faults(tmp_path / "out.xlsx") == []


@pytest.mark.parametrize("name", ["select", "dp", "sdp", "rank", "sensitivity"])
def test_every_analysis_says_that_a_shortlist_was_used(name):
    result = getattr(xlportfolio, name)(small_book(), settings={"Shortlist": 1})
    assert any("shortlist leaves out 2 projects" in note for note in result.notes)


@pytest.mark.parametrize(
    ("started", "carry_over", "funded", "cost"),
    [
        ("2027", "no", ["A", "Running"], 110),  # the 90 left in 2027 have lapsed
        ("2027", "yes", ["A", "B", "Running"], 200),
        ("2027; 2028", "no", ["B", "Running"], 110),  # the second start leaves 90 in 2028
        ("2027; 2028", "yes", ["A", "Running"], 120),
    ],
)
def test_funding_from_the_top_has_only_the_money_that_is_left(started, carry_over, funded, cost):
    book = {
        "Projects": [
            ["Project", "Cost", "NPV", "Started", "Repeats"],
            ["A", 100, 9],
            ["B", 90, 8],
            ["Running", 10, 1, started, 2],
        ],
        "Criteria": [["Criterion"], ["NPV"]],
        "Budget": [["Period", "Budget"], [2027, 100], [2028, 100]],
    }
    result = xlportfolio.rank(book, settings={"Carry over": carry_over, "Current period": 2028})
    assert ([row.project for row in result.selected], result.cost) == (funded, cost)
    assert result.breaks == []
