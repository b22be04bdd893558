"""The iterative trichotomic approach, against the paper and against enumeration of every draw."""

import threading
from collections import Counter
from itertools import product

import numpy as np
import openpyxl
import pytest
from scipy import stats

import xlportfolio
from tests.support.books import row_starting, small_book, text_of
from tests.support.fronts import knapsack, undominated
from tests.support.validity import assert_valid
from xlportfolio.analyses import ROBUST
from xlportfolio.api.calls import request_for
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.fronts import robustness as module
from xlportfolio.models.portfolio.fronts.robustness import classify, robustness_index
from xlportfolio.solver.pareto import race
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.portfolio.read.fronts import read_robustness


def doubted(size=9, criteria="AB"):
    rows = [{"Criterion": name, "Distribution": "normal", "SD": 0.1} for name in criteria]
    return knapsack(size, 2, criteria=criteria) | {"Uncertainty": rows}


def test_the_index_of_the_papers_figure_3_and_table_3():
    assert robustness_index([0.04, 0.11, 0.34, 0.34, 0.83, 1]) == pytest.approx(0.428)
    assert round(robustness_index([green / 31 for green in (4, 4, 5, 9, 16, 31)]), 2) == 0.33


def test_green_stays_green_only_for_the_final_front():
    counts = [Counter(a=10, b=10, c=3, d=1), Counter(a=8, b=4, c=9, new=2), Counter(a=10, c=10)]
    rounds, green_from = classify(counts, 9, set("abcd"))
    assert [(r.green, r.grey, r.red) for r in rounds] == [(2, 2, 0), (2, 1, 1), (2, 0, 2)]
    assert (green_from, [r.green_share for r in rounds]) == ({"a": 1, "c": 2}, [0.5, 1, 1])


def test_the_papers_study(tmp_path):
    book = xlportfolio.new(tmp_path / "loans.xlsx", example="green-loans")
    result = xlportfolio.robust(book, settings={"Draws": 200}, out=book)
    assert (result.status, len(result.front), result.draws) == ("optimal", 34, 200)
    assert 0.25 <= result.robustness_index <= 0.33
    assert (result.rounds[0].red, result.rounds[-1].green, result.rounds[-1].grey) == (0, 34, 0)
    firmest = [point for point in result.front if point.robustness_degree == 5 / 6]
    assert firmest, "some are green from the first round"
    assert min(point.values[0] for point in firmest) > 380, "the paper finds them at high EECR"
    assert len(openpyxl.load_workbook(book)["Robustness"]._charts) == 4
    assert_valid(book)


@pytest.mark.parametrize("method", ["search", "milp"])
def test_every_draw_against_enumeration(method, monkeypatch):
    """The factors are rebuilt from the documented streams, and each front by trying every set."""
    if method == "milp":
        monkeypatch.setattr(race, "_MOST", 0)
    book, draws = doubted(8), 40 if method == "search" else 6
    result = xlportfolio.robust(
        book, settings={"Rounds": 3, "Draws": draws, "Green threshold": 0.8, "Seed": 7}
    )
    assert result.method == ("tuned search" if method == "search" else "AUGMECON2")
    table = np.array([[row[name] for name in ("Cost", "A", "B")] for row in book["Projects"]])
    sets = np.array(
        [s for s in product((0, 1), repeat=8) if s @ table[:, 0] <= book["Budget"][0]["Budget"]]
    )
    counts = []
    for round_, spread in enumerate((0.1, 0.05)):
        counts.append(Counter())
        for draw in range(draws):
            stream = np.random.default_rng([7, round_, draw])
            stream.random(16)
            values = sets @ (table[:, 1:] * (1 + spread * stream.standard_normal(16).reshape(8, 2)))
            by_point = {
                tuple(v): tuple(f"P{j}" for j in np.flatnonzero(s))
                for v, s in zip(values, sets, strict=True)
            }
            counts[-1].update(by_point[point] for point in undominated(by_point))
    for point in result.front:
        shares = [count[tuple(point.projects)] / draws for count in counts] + [1]
        first_green = next(r for r, share in enumerate(shares, 1) if share >= 0.8)
        assert (point.presence, point.robustness_degree) == (shares[0], (3 - first_green) / 3)
    assert result.rounds[0].green + result.rounds[0].grey == len(counts[0])
    assert result.rounds[1].red == len(counts[0].keys() - counts[1].keys())
    assert result.first_shares["P3"] == pytest.approx(np.mean(["P3" in s for s in counts[0]]))


@pytest.mark.parametrize(
    ("rows", "cdf"),
    [
        ([{"Distribution": "normal", "SD": 0.2}], stats.norm(1, 0.2).cdf),
        ([{"Distribution": "uniform", "Low": 0.5, "High": 1.3}], stats.uniform(0.5, 0.8).cdf),
        (
            [{"Distribution": "triangular", "Low": 0.6, "High": 2.2}],
            stats.triang(0.25, 0.6, 1.6).cdf,
        ),
        (
            [{"Factor": 0.5, "Probability": 0.3}, {"Factor": 1.5, "Probability": 0.7}],
            lambda x: 0.3 * (x >= 0.5) + 0.7 * (x >= 1.5),
        ),
        (
            [
                {"Distribution": "intervals", "Low": 0, "High": 1, "Probability": 0.2},
                {"Distribution": "intervals", "Low": 1, "High": 1.5, "Probability": 0.8},
            ],
            lambda x: np.interp(x, (0, 1, 1.5), (0, 0.2, 1)),
        ),
        (
            [
                {"Distribution": "quantiles", "Factor": 0.8, "Probability": 0.25},
                {"Distribution": "quantiles", "Factor": 1.2, "Probability": 0.75},
            ],
            stats.uniform(0.6, 0.8).cdf,
        ),
    ],
    ids=["normal", "uniform", "triangular", "discrete", "intervals", "quantiles"],
)
def test_draws_have_the_stated_distribution(rows, cdf):
    book = small_book(Uncertainty=[{"Criterion": "NPV", **row} for row in rows])
    shape = read_robustness(Reader(request_for(book, {}, None)[0].book), {}).design.shapes[0, "NPV"]
    rng, at = np.random.default_rng(0), np.linspace(0.01, 2.3, 40)
    factors = shape.factors(rng.random(40_000), rng.standard_normal(40_000))
    assert (factors[:, None] <= at).mean(axis=0) == pytest.approx(cdf(at), abs=0.01)


@pytest.mark.parametrize("settings", [{}, {"Objectives": "Utility", "Discount rate": 0.1}])
def test_one_objective_classes_projects(settings, tmp_path):
    """Close beats Rival when its factor is 1.5 and not 0.5; in round 2 it is 1.25 or 0.75."""
    book = small_book(
        Projects=[
            ["Project", "Cost", "NPV"],
            ["Sure", 50, 99],
            ["Close", 50, 10],
            ["Rival", 50, 14],
            ["Poor", 50, 1],
        ],
        Uncertainty=[
            {"Applies to": "Close", "Criterion": "NPV", "Factor": factor, "Probability": 0.5}
            for factor in (0.5, 1.5)
        ],
    )
    out = tmp_path / "out.xlsx"
    result = xlportfolio.robust(book, settings={"Rounds": 3, "Draws": 60, **settings}, out=out)
    assert [(r.green, r.grey, r.red) for r in result.rounds] == [(1, 2, 1), (2, 0, 2), (2, 0, 2)]
    assert result.project_degrees == {"Sure": 2 / 3, "Close": 1 / 3, "Rival": 1 / 3, "Poor": 2 / 3}
    assert 0.3 < result.first_shares["Close"] < 0.7
    assert result.robustness_index == (0.5 / 2 + 1 + 1 / 2) / 2
    assert row_starting(out, "Robustness", "Rival")[3] == "green from round 2"
    assert_valid(out)


def test_a_seed_gives_the_same_on_any_number_of_workers():
    one, many, other = (
        xlportfolio.robust(doubted(20), settings={"Draws": 70, "Seed": seed}, workers=workers)
        for seed, workers in ((1, 1), (1, 5), (2, 5))
    )
    assert one == many != other


def test_it_tells_its_progress_and_can_be_cancelled():
    heard, threads = [], threading.active_count()

    def progress(message):
        heard.append(message)
        if "left" in message:
            raise KeyboardInterrupt

    request, _ = request_for(doubted(20), {}, {"Draws": 1_000_000})
    with pytest.raises(KeyboardInterrupt):
        ROBUST.run(request, progress)
    assert " of 1,000,000 draws on " in heard[-1]
    assert threading.active_count() == threads


def test_a_study_that_is_cut_short_equals_a_smaller_one(monkeypatch, tmp_path):
    batches, tally = [], module.tally
    monkeypatch.setattr(module, "tally", lambda *given: batches.append(1) or tally(*given))
    monkeypatch.setattr(Clock, "left", property(lambda _: 60.0 if len(batches) < 8 else 0.0))
    cut = xlportfolio.robust(
        doubted(20), settings={"Time limit": 60}, workers=1, out=tmp_path / "cut.xlsx"
    )
    monkeypatch.undo()
    assert (cut.status, 0 < cut.draws < 1000) == ("feasible", True)
    assert f"after {cut.draws} of 1,000 draws" in text_of(tmp_path / "cut.xlsx", "Robustness")
    assert cut.front == xlportfolio.robust(doubted(20), settings={"Draws": cut.draws}).front


def test_nothing_to_draw_is_refused_and_unused_rows_are_noted():
    with pytest.raises(xlportfolio.InputError, match="No objective is uncertain"):
        xlportfolio.robust(knapsack(5, 1))
    result = xlportfolio.robust(doubted(5, "ABC"), settings={"Objectives": "A; B", "Draws": 2})
    assert result.notes == [
        "Uncertainty!A4: Only objectives are drawn, so this row on C is not used."
    ]


def test_a_workbook_cannot_name_a_scheduler():
    with pytest.raises(xlportfolio.InputError, match='"Scheduler" is not a setting'):
        xlportfolio.robust(doubted() | {"Settings": [["Setting", "Value"], ["Scheduler", "x"]]})


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"Distribution": "normal", "SD": 20}, "Did you mean 20%"),
        ({"Distribution": "uniform", "Low": -0.2, "High": 0.2}, "Did you mean 0.8 to 1.2"),
    ],
)
def test_a_percentage_typed_for_a_multiple_is_caught(row, words):
    with pytest.raises(xlportfolio.InputError, match=f"Uncertainty!C2: .*{words}"):
        xlportfolio.robust(small_book(Uncertainty=[{"Criterion": "NPV", **row}]))


def test_a_huge_project_does_not_round_the_doubt_out_of_small_ones():
    projects = [["Project", "Cost", "NPV"], ["x", 100, 2], ["y", 100, 2], ["Huge", 500, 1e7]]
    rows = [{"Criterion": "NPV", "Distribution": "normal", "SD": 0.05}]
    result = xlportfolio.robust(
        small_book(Projects=projects, Uncertainty=rows), settings={"Draws": 100}
    )
    assert 0.35 < result.first_shares["x"] < 0.65
