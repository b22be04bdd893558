"""Policies under uncertainty, against plain recursion and cases worked out on paper."""

import math

import numpy as np
import pytest
from scipy import stats

import xlportfolio
from tests.support.books import chosen, parts, row_starting, rows_of, small_book
from tests.support.plain_sdp import best_value, every_policy, simple_value
from tests.support.random_books import thesis_book, uncertain_book
from tests.support.validity import assert_valid, structural_faults
from xlportfolio.models.portfolio.stochastic import distributions, induction, simulation, tree


@pytest.mark.parametrize("seed", range(45))
def test_the_value_is_that_of_plain_recursion_with_every_rule(seed, tmp_path):
    book = uncertain_book(seed)
    result, best = xlportfolio.sdp(book, out=tmp_path / "out.xlsx"), best_value(book)
    assert structural_faults(tmp_path / "out.xlsx") == []
    if best == -math.inf:
        assert (result.status, bool(result.reasons)) == ("infeasible", True)
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=1e-9))
        assert result.on_averages <= best + 1e-9


def test_the_thesis_shape():
    book = thesis_book(7, 1)
    assert xlportfolio.sdp(book).objective == pytest.approx(simple_value(book))


@pytest.mark.parametrize("seed", range(15))
def test_past_its_size_the_true_optimum_lies_between_the_policy_and_its_bound(seed, monkeypatch):
    book = uncertain_book(seed)
    best = xlportfolio.sdp(book)
    monkeypatch.setattr(induction, "MOST_STATES", 0)
    monkeypatch.setattr(simulation, "MOST_SAMPLES", 40)
    result = xlportfolio.sdp(book)
    assert (result.method, result.status) == (
        "rolling horizon",
        best.status.replace("optimal", "feasible"),
    )
    if result.status == "feasible":
        low, high = result.interval
        assert (
            low - 2 * (high - low) - 0.05 * abs(low) - 1e-9 <= best.objective <= result.bound + 1e-9
        )


def gamble(**sheets):
    """Try the cheap gamble first, and buy the safe project only if it fails."""
    return {
        "Projects": [["Project", "Cost", "CO2"], ["Gamble", 10, 10], ["Safe", 40, 10]],
        "Criteria": [["Criterion", "Target", "Reward", "Penalty", "Scale"], ["CO2", 10, 0, 1, 1]],
        "Budget": [["Period", "Budget"], [2027, 25], [2028, 25]],
        "Uncertainty": [
            ["Applies to", "Criterion", "Factor", "Probability"],
            ["Gamble", "CO2", 0, 0.5],
            ["Gamble", "CO2", 2, 0.5],
        ],
        "Settings": [["Setting", "Value"], ["Leftover value", 0.1]],
        **sheets,
    }


def test_waiting_to_see_is_worth_something(tmp_path):
    path = tmp_path / "out.xlsx"
    result = xlportfolio.sdp(gamble(), out=path)
    assert (chosen(result), result.target_probability) == (["Gamble"], {"CO2": 1})
    assert (result.objective, result.on_averages) == pytest.approx((0.5 * 4, 4 - 0.5 * 10))
    assert [row for row in rows_of(path, "Policy") if "CO2 100%" in row[0]] == [
        ["CO2 100% worse", 0, 40, 0.5, "Safe"],
        ["CO2 100% better", 20, 40, 0.5, "nothing"],
    ]
    assert row_starting(path, "Policy", "CO2") == ["CO2", 10, 10, 20, 15, 10, 1]
    assert (result.cost, row_starting(path, "Dashboard", 1)[:3]) == (10, [1, 10, 30])
    assert row_starting(path, "Plan", "Safe") == ["Safe", "Later, maybe", 40, 0.5, 10]
    assert_valid(path)


@pytest.mark.parametrize(("actual", "now"), [(0, ["Safe"]), (20, []), (None, ["Safe"])])
def test_it_honours_what_has_happened(actual, now):
    projects = [
        ["Project", "Cost", "CO2", "Started", "Actual CO2"],
        ["Gamble", 10, 10, 2027, actual],
        ["Safe", 40, 10],
    ]
    assert chosen(xlportfolio.sdp(gamble(Projects=projects))) == now


def test_an_experts_intervals_and_past_projects_become_distributions(tmp_path):
    header = ["Applies to", "Criterion", "Distribution", "Low", "High", "Probability"]
    intervals = [
        ["Gamble", "CO2", "intervals", -0.5, 0.5, 0.5],
        ["Gamble", "CO2", "intervals", 1, 3, 0.5],
    ]
    assert xlportfolio.sdp(gamble(Uncertainty=[header, *intervals])) == xlportfolio.sdp(gamble())
    past = [
        ["Group", "Criterion", "Estimate", "Actual"],
        *(["Gamble", "CO2", 10, a] for a in (5, 10, 15)),
        [None, "CO2", 1, 99],
    ]
    path = tmp_path / "out.xlsx"
    xlportfolio.sdp(
        gamble(Uncertainty=[header, ["Gamble", "CO2", "past"]]), past_projects=past, out=path
    )
    assert "Mean 1 × the estimate; standard deviation 0.5." in rows_of(path, "Distributions")[3][0]
    assert any("xl/charts" in name for name in parts(path))


def test_expected_targets():
    criteria = [["Criterion", "Target", "Reward", "Penalty", "Scale"], ["CO2", 20, 0, 0.01, 1]]
    book = gamble(Criteria=criteria)
    assert xlportfolio.sdp(book).expected == {"CO2": 0}
    at_end = xlportfolio.sdp(book, settings={"Expected targets": "at end"})
    assert (at_end.status, at_end.expected, at_end.objective) == (
        "optimal",
        {"CO2": 20},
        pytest.approx(-0.05),
    )
    criteria[1][1] = 21
    assert xlportfolio.sdp(book, settings={"Expected targets": "at end"}).status == "infeasible"
    criteria[1][1] = 10
    assert chosen(xlportfolio.sdp(book, settings={"Expected targets": "every period"})) == [
        "Gamble"
    ]


def test_where_the_tree_is_too_large_an_expected_target_leaves_a_gap(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_DECISIONS", 0)
    criteria = [["Criterion", "Target", "Reward", "Penalty", "Scale"], ["CO2", 13, 0, 0.01, 1]]
    result = xlportfolio.sdp(gamble(Criteria=criteria), settings={"Expected targets": "at end"})
    assert result.status == "feasible"
    assert result.expected["CO2"] >= 13 and result.objective < result.bound


@pytest.mark.parametrize("seed", range(24))
def test_expected_targets_against_every_policy(seed):
    book = thesis_book(5, seed, share=0.9)
    del book["Budget"][2]
    book["Criteria"][0] |= {"Target": 40 + 2 * seed, "Reward": 0, "Penalty": 0.2}
    book["Criteria"][1] |= {"Target": None}
    book["Settings"] = [{"Setting": "Leftover value", "Value": 0.004}]
    enough = [value for value, mean in every_policy(book) if mean >= 40 + 2 * seed - 1e-9]
    result = xlportfolio.sdp(book, settings={"Expected targets": "at end"})
    assert result.status == ("optimal" if enough else "infeasible")
    assert result.objective == (pytest.approx(max(enough)) if enough else None)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (distributions.normal(1, 0.2), stats.norm(1, 0.2)),
        (distributions.uniform(0.5, 1.1), stats.uniform(0.5, 0.6)),
        (distributions.triangular(0.2, 1, 1.4), stats.triang(0.8 / 1.2, 0.2, 1.2)),
        (
            distributions.from_quantiles([(0.25, 0.8), (0.5, 1), (0.75, 1.2)]),
            stats.uniform(0.6, 0.8),
        ),
    ],
)
def test_three_points_keep_the_mean_and_the_deviation(ours, theirs):
    assert (ours.mean, np.std(ours.factors)) == pytest.approx((theirs.mean(), theirs.std()))


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([[None, "NPV", None, 1, 0.5], [None, "NPV", None, 2, 0.4]], "E3", "sum to 0.9"),
        ([[None, "NPV", None, 1, 50]], "E2", "Did you mean 50%?"),
        ([["Heat pmup", "NPV", None, 1, 1]], "A2", "Did you mean Heat pump?"),
        ([[None, "NVP", None, 1, 1]], "B2", "Did you mean NPV?"),
        ([[None, "NPV", "normal"]], "F2", "SD is blank"),
        ([[None, "NPV", "triangular", 2, None, None, 0.5, 1.5]], "H2", "between them"),
        ([[None, "NPV", "normal", 1, None, 0.1]] * 2, "C3", "same thing"),
        ([[None, "Budget", "normal", 1, None, 2]], "C2", "negative"),
        (
            [[None, "NPV", "quantiles", 1, 0.5], [None, "NPV", "quantiles", 0.5, 0.9]],
            "E3",
            "rise together",
        ),
        ([[None, "NPV", "intervals", None, 1, None, 2, 1]], "H2", "below High"),
        ([[None, "NPV", "past"]], "C2", "has 0 rows"),
    ],
)
def test_bad_distributions_are_refused_at_their_cell(rows, cell, words):
    header = [
        "Applies to",
        "Criterion",
        "Distribution",
        "Factor",
        "Probability",
        "SD",
        "Low",
        "High",
    ]
    [problem] = xlportfolio.check(small_book(), uncertainty=[header, *rows]).problems
    assert (problem.sheet, problem.cell, words in problem.message) == ("Uncertainty", cell, True)


def test_past_results_above_0_give_no_negative_factor():
    skewed = distributions.observed([0.05, 0.1, 0.1, 3])
    assert (min(skewed.factors), skewed.mean) == pytest.approx((0, 0.8125))


def test_with_too_little_time_it_hands_over_and_warns_of_its_small_sample(ticking):
    result = xlportfolio.sdp(thesis_book(12, 1), settings={"Time limit": 2})
    assert (result.status, result.method) == ("feasible", "rolling horizon")
    assert "longer than the time limit" in result.warnings[0]
    assert any("figures are rough" in warning for warning in result.warnings)


def test_a_large_book_whose_expected_target_is_out_of_reach():
    book = thesis_book(30, 1)
    book["Criteria"][0]["Target"] = 99_999
    assert xlportfolio.sdp(book, settings={"Expected targets": "at end"}).status == "infeasible"


def test_a_projects_own_row_beats_a_group_of_which_it_is_the_only_member():
    projects = [["Project", "Cost", "CO2", "Type"], ["Gamble", 10, 10, "Risky"], ["Safe", 40, 10]]
    book = gamble(Projects=projects)
    book["Uncertainty"].insert(1, ["Risky", "CO2", 5, 1])
    assert xlportfolio.sdp(book).objective == pytest.approx(2)
