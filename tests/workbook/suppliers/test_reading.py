"""Histories, covariances, bad input, and conditions that conflict."""

import datetime

import numpy as np
import pandas as pd
import pytest

import xlportfolio
from tests.support.books import edit
from tests.support.suppliers.books import covariance, paper_book, small_book
from tests.support.suppliers.instances import history
from xlportfolio.models.suppliers.risk import Risk, vetted

PAST = pd.DataFrame(small_book()["History"][1:], columns=small_book()["History"][0]).set_index(
    "Period"
)


def changed(sheet, cell, value, **sheets):
    book = small_book(**sheets)
    row, column = book[sheet][int(cell[1:]) - 1], ord(cell[0]) - ord("A")
    row[column : column + 1] = [value]
    return book


def typed(*rows):
    return small_book(History=None, Covariance=covariance(*rows))


def problems(book, **settings):
    with pytest.raises(xlportfolio.InputError) as caught:
        xlportfolio.suppliers(book, settings=settings)
    return {problem.place: problem.message for problem in caught.value.problems}


def services(result):
    return [each.service for each in result.suppliers]


@pytest.mark.parametrize("risk", ["variance", "semivariance"])
def test_service_and_risk_follow_from_the_history(risk):
    result = xlportfolio.suppliers(small_book(), settings={"Risk": risk})
    assert services(result) == pytest.approx(np.average(PAST, axis=0, weights=[1, 2, 3, 4]))
    assert len(result.portfolios) > 5
    for portfolio in result.portfolios:
        mixed = sum(PAST[name] * share for name, share in portfolio.shares.items())
        falls = ((mixed - mixed.mean()).clip(upper=0) ** 2).sum() / 3
        assert portfolio.risk == pytest.approx(mixed.std() if risk == "variance" else falls**0.5)


def test_data_frames_with_an_index_of_periods_or_suppliers():
    book = small_book(History=None)
    expected = xlportfolio.suppliers(small_book()).to_frame().drop(columns="service")
    for table in ({"history": PAST.reset_index(drop=True)}, {"covariance": PAST.cov()}):
        found = xlportfolio.suppliers(book, **table).to_frame().drop(columns="service")
        assert found.to_numpy() == pytest.approx(expected.to_numpy())


def test_a_gap_is_no_failure():
    result = xlportfolio.suppliers(changed("History", "B3", None))
    arno = result.suppliers[0]
    assert arno.service == pytest.approx((0.9 + 3 * 0.95 + 4 * 0.8) / 8)
    assert arno.risk == pytest.approx(np.std([0.9, 0.95, 0.8], ddof=1))
    assert "gaps" in result.notes[-1]


def test_gaps_never_give_an_impossible_covariance():
    past = history(np.random.default_rng(0), 8, 6)
    past[np.random.default_rng(1).random(past.shape) < 0.3] = np.nan
    assert np.linalg.eigvalsh(pd.DataFrame(past).cov())[0] < -1e-5, "pair by pair it would be"
    assert np.linalg.eigvalsh(Risk.from_history(past).covariance)[0] > -1e-15


@pytest.mark.parametrize(
    "labels",
    [
        [1, 2, 9, 10],
        ["2025-11", "2025-12", "2026-1", "2026-02"],
        [datetime.date(2026, m, 1) for m in (1, 2, 3, 11)],
    ],
)
def test_periods_that_tell_their_time_are_put_in_order(labels):
    header, *rows = small_book()["History"]
    rows = [[label, *row[1:]] for label, row in zip(labels, rows, strict=True)]
    result = xlportfolio.suppliers(small_book(History=[header, *rows[::-1]]))
    assert services(result) == services(xlportfolio.suppliers(small_book()))
    assert "order of time" in result.notes[-1]


def test_month_numbers_may_run_over_the_turn_of_a_year():
    header, *rows = small_book()["History"]
    rows = [[month, *row[1:]] for month, row in zip((11, 12, 1, 2), rows, strict=True)]
    book = small_book(History=[header, *rows])
    assert xlportfolio.suppliers(book) == xlportfolio.suppliers(small_book())


def test_what_is_doubtful_in_a_history_is_noted():
    header, *rows = small_book()["History"]
    past = [[*header, "Dora"], *([*row[:3], 1, 0.5] for row in rows[:2]), ["Average", 0.8, 0.85, 1]]
    notes = " ".join(xlportfolio.suppliers(small_book(History=past)).notes)
    for words in ("under 6 periods", "a usual swing", '"Dora" is not a', "skipped"):
        assert words in notes


def test_a_supplier_that_is_left_out_needs_no_record():
    book = changed("Suppliers", "G1", "Max share")
    book["Suppliers"].append(["Dora", 1, 1, 0, 0.1, "no", 0])
    result = xlportfolio.suppliers(book, settings={"Min service": 0.5})
    assert result.portfolios == xlportfolio.suppliers(small_book()).portfolios
    assert (result.suppliers[3].risk, result.suppliers[3].included) == (None, 0)


def test_one_triangle_of_the_covariance_is_enough():
    full = typed([0.01, 0.002, 0], [0.002, 0.02, -0.001], [0, -0.001, 0.03])
    half = typed([0.01], [0.002, 0.02], [0, -0.001, 0.03])
    assert xlportfolio.suppliers(half) == xlportfolio.suppliers(full)


@pytest.mark.parametrize("form", ["{:.1e}", "{:.2e}", "{:.4f}", "{:.6f}"])
def test_rounding_is_repaired(form):
    for seed in range(10):
        exact = np.cov(history(np.random.default_rng(seed), 5, 12).T)
        rounded = np.array([[float(form.format(value)) for value in row] for row in exact])
        found = vetted(rounded)
        assert not found.flaws and 0 < found.change < 0.1 * exact.max()
        assert np.linalg.eigvalsh(found.covariance)[0] > -1e-15


def test_a_repair_is_noted():
    book = typed([0.0033, 0.0047, 0], [0.0048, 0.0067, 0], [0, 0, 0.012])
    result = xlportfolio.suppliers(book)
    assert result.status == "optimal" and "repaired" in result.notes[0]


@pytest.mark.parametrize(
    ("book", "place", "words"),
    [
        (changed("Suppliers", "C3", 82), "Suppliers!C3", "Did you mean 82%?"),
        (changed("Suppliers", "E2", 10), "Suppliers!E2", "Did you mean 10%?"),
        (changed("History", "C4", 82), "History!C4", "Did you mean 82%?"),
        (changed("Suppliers", "B2", None), "Suppliers!B2", "Unit cost is blank"),
        (changed("Suppliers", "D2", -1), "Suppliers!D2", "0 or more"),
        (changed("Suppliers", "D1", "Fixed cots"), "Suppliers!D1", "Did you mean Fixed cost?"),
        (changed("Suppliers", "A4", "arno"), "Suppliers!A4", "listed already"),
        (changed("History", "C1", "Brent"), "History!C1", "Did you mean Brenta?"),
        (changed("History", "A3", "Jan"), "History!A3", "listed already"),
        (changed("Settings", "B2", None), "Settings!B2", "Demand is not set"),
        (changed("Settings", "B2", -5), "Settings!B2", "above 0"),
        (small_book(Settings=None), "", "Demand is not set"),
        (small_book(Quotas=[["Flag", "Min"], ["Regionl", 1]]), "Quotas!A2", "mean Regional?"),
        (small_book(Quotas=[["Flag", "Min"], ["Unit cost", 1]]), "Quotas!A2", "not a yes/no"),
        (small_book(Quotas=[["Flag", "Min", "Max"], ["Regional", 2, 1]]), "Quotas!B2", "above"),
        (
            changed("Suppliers", "F2", "maybe", Quotas=[["Flag", "Min"], ["Regional", 1]]),
            "Suppliers!F2",
            "yes or no",
        ),
        (typed([0.01, 0.002, 0], [0.005, 0.02, 0], [0, 0, 0.03]), "Covariance!B3", "not symmetric"),
        (typed([0.01], [0.02, 0.02], [0, 0, 0.03]), "Covariance!B3", "not positive semidefinite"),
        (typed([0.01], [0, -0.02], [0, 0, 0.03]), "Covariance!C3", "not positive semidefinite"),
        (
            typed([0.01], [0.009, 0.01], [0.009, -0.009, 0.01]),
            "Covariance!B3",
            "some mix of Arno, Brenta and Cecina",
        ),
        (typed([0.01], [None, 0.02], [0, 0, 0.03]), "Covariance!B3", "blank"),
        (typed([22], [0, 0.02], [0, 0, 0.03]), "Covariance!B2", "10,000"),
        (typed([1], [0.3, 1], [0, 0, 1]), "Covariance!B2", "correlations"),
    ],
)
def test_a_fault_is_named_once_with_its_cell(book, place, words):
    found = problems(book)
    assert list(found) == [place] and words in found[place]


def test_all_faults_come_at_once():
    book = changed("History", "B2", "n/a")
    book["Suppliers"][1][2] = 50
    book["Suppliers"][0].append("Max share")
    book["Suppliers"][2].append(0.05)
    book["Settings"] += [["Min service", 90], ["Max suppliers", 1]]
    for row in book["History"][2:]:
        row[3] = None
    assert set(problems(book)) == {
        *("Suppliers!C2", "Suppliers!E3", "History!B2", "History!D1", "Settings!B4", "Settings!B5")
    }


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"Risk": "semivariance"}, "History"), ({"Min service": 0.9}, "Service column")],
)
def test_settings_that_need_more_than_a_covariance(settings, words):
    [message] = problems(typed([0.01], [0, 0.02], [0, 0, 0.03]), **settings).values()
    assert words in message


def test_a_conflict_names_only_its_own_conditions_and_mends_that_work():
    book = small_book(Quotas=[["Flag", "Min"], ["Regional", 1]])
    settings = {"Min service": 0.912, "Budget": 50_000, "Max suppliers": 3}
    conflict, *repairs = xlportfolio.suppliers(book, settings=settings).reasons
    assert "91.2%" in conflict and "1 Regional supplier" in conflict and "Quotas!B2" in conflict
    assert "Min shares" in conflict and "Budget" not in conflict and "at most 3" not in conflict
    assert "lower Min service to 90.7%" in repairs[1] and "the Min of Regional to 0" in repairs[2]
    assert xlportfolio.suppliers(book, settings=settings | {"Min service": 0.907}).portfolios
    assert not xlportfolio.suppliers(book, settings=settings | {"Min service": 0.9071}).portfolios


def test_conflicts_of_counts_and_capacities():
    result = xlportfolio.suppliers(paper_book(), settings={"Min suppliers": 9, "Max suppliers": 9})
    assert result.status == "infeasible" and "at least 9 suppliers, of the 8" in result.reasons[0]
    book = changed("Suppliers", "E1", "Max share")
    assert "Max shares of Arno 10%" in xlportfolio.suppliers(book).reasons[0]


def test_the_blank_template_works_once_it_is_filled_in(tmp_path):
    path = xlportfolio.new(tmp_path / "new.xlsx", template="suppliers")
    assert {p.place for p in xlportfolio.check(path).problems} == {"Suppliers!A5", "Settings!B5"}

    def fill_in(book):
        book["Settings"]["B5"] = 1000
        for sheet, top, rows in (
            ("Suppliers", 5, [r[:3] for r in small_book()["Suppliers"][1:]]),
            ("History", 4, small_book()["History"]),
        ):
            for r, row in enumerate(rows, top):
                for c, value in enumerate(row, 1):
                    book[sheet].cell(r, c, value)

    edit(path, fill_in)
    assert xlportfolio.suppliers(path).status == "optimal"


def test_advice_always_changes_something():
    result = xlportfolio.suppliers(small_book(), settings={"Demand": 1e8, "Budget": 1010000099.99})
    assert result.status == "infeasible"
    assert "Min suppliers to 2" not in " ".join(result.reasons)


def test_a_capacity_in_units_is_a_max_share():
    header, *rows = small_book()["Suppliers"]
    by_units, by_share = (
        xlportfolio.suppliers(small_book(Suppliers=[[*header, name], [*rows[0], most], *rows[1:]]))
        for name, most in (("Capacity", 250), ("Max share", 0.25))
    )
    assert by_units == by_share
    assert max(p.shares.get("Arno", 0) for p in by_units.portfolios) == pytest.approx(0.25)
