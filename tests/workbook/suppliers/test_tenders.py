"""Items, quotes, order logs, scorecards and today's split, as a buyer types them."""

import datetime

import openpyxl
import pytest

import xlportfolio
from tests.support.books import edit, sheet_names, write_book
from tests.support.network.books import table
from tests.support.suppliers.books import small_book

LOG = "Supplier, Due, Delivered, Quantity, Rejected"
QUOTES = "Supplier, Item, Unit cost, From quantity, Capacity"


def tender(**sheets):
    usual = {
        "Suppliers": "Supplier, Fixed cost / Arno, 30 / Brenta, 10",
        "Items": "Item, Demand / Bolt, 100 / Nut, 50",
        "Quotes": f"{QUOTES} / Arno, Bolt, 10, 0 / Arno, Bolt, 8, 80 / Brenta, Bolt, 9, 0"
        " / Arno, Nut, 5, 0 / Brenta, Nut, 4, 0",
        "Settings": "Setting, Value / Format version, 3 / Grid, 1",
    }
    return {name: table(text) for name, text in (usual | sheets).items() if text}


def lines(award):
    return {(o.supplier, o.item): (o.quantity, o.unit_cost) for o in award.orders}


def test_a_fixed_cost_is_paid_once_and_a_break_holds_for_all_units():
    [award] = xlportfolio.suppliers(tender()).awards
    assert lines(award) == {("Arno", "Bolt"): (100, 8), ("Brenta", "Nut"): (50, 4)}
    assert award.cost == 800 + 200 + 30 + 10
    [alone] = xlportfolio.suppliers(
        tender(), settings={"Min suppliers": 1, "Max suppliers": 1}
    ).awards
    assert alone.cost == 800 + 250 + 30


def test_a_supplier_can_be_barred():
    book = tender(Suppliers="Supplier, Status / Arno, never / Brenta,")
    result = xlportfolio.suppliers(book, settings={"Min suppliers": 1})
    assert result.awards[0].shares == {"Brenta": 1}
    assert "Suppliers!B2" in " ".join(xlportfolio.suppliers(book).reasons)


BOTH = "Brenta, Bolt, 9 / Brenta, Nut, 4"


@pytest.mark.parametrize(
    ("sheets", "cell", "words"),
    [
        (
            {"Quotes": f"{QUOTES} / Arno, Bolt, 8, 80 / Arno, Bolt, 10, 5 / {BOTH}"},
            "Quotes!D3",
            "sort them, smallest first",
        ),
        (
            {"Quotes": f"{QUOTES} / Arno, Bolt, 8 / Arno, Bolt, 10 / {BOTH}"},
            "Quotes!D3",
            "its own From quantity",
        ),
        (
            {"Quotes": f"{QUOTES} / Arno, Bolt, 9, 0, 60 / Arno, Bolt, 8, 50, 90 / {BOTH}"},
            "Quotes!E3",
            "give one",
        ),
        ({"Quotes": f"{QUOTES} / Arna, Bolt, 8 / {BOTH}"}, "Quotes!A2", "Arno"),
        ({"Quotes": f"{QUOTES} / Arno, Bolts and, 8 / {BOTH}"}, "Quotes!B2", "Bolt"),
        ({"Items": "Item, Demand / Bolt, 100 / Nut, 50 / Pin, 9"}, "Items!A4", "Add a row for it"),
        ({"Items": "Item, Demand / Bolt, 100.5 / Nut, 50"}, "Items!B2", "whole"),
        ({"Deliveries": f"{LOG} / Tiber, 2026-01-05, 2026-01-05"}, "Deliveries!A2", "Add it to"),
        ({"Deliveries": f"{LOG} / Arno, soon, 2026-01-05"}, "Deliveries!B2", "a date"),
        ({"Deliveries": f"{LOG} / Arno, 02.03.2026, 2026-01-05"}, "Deliveries!B2", "is the day"),
        ({"Deliveries": f"{LOG} / Arno, 2026-01-05, 2026-01-05, 4, 5"}, "Deliveries!E2", "above"),
        ({"Suppliers": "Supplier, Service / Arno, 0.9 / Brenta,"}, "Suppliers!B3", "not known"),
        (
            {"Suppliers": "Supplier, Current share / Arno, 0.6 / Brenta, 0.3"},
            "Suppliers!B2",
            "add up to 90%",
        ),
        (
            {"Suppliers": "Supplier, Sustainability / Arno, 82 / Brenta, 0.5"},
            "Suppliers!B2",
            "Scores out of",
        ),
        (
            {
                "Quotes": "Supplier, Item, Unit cost, Currency"
                " / Arno, Bolt, 1, EUR / Arno, Nut, 9, SEK"
            },
            "Quotes!D3",
            "one currency",
        ),
        (
            {"Quotes": "Supplier, Item, Unit cost, Per / Arno, Bolt, 1, 1 / Arno, Nut, 9, 100"},
            "Quotes!D3",
            "for one unit",
        ),
        (
            {"Quotes": f"Supplier, Item, Unit cost, Status / Arno, Bolt, 1, never / {BOTH}"},
            "Quotes!D1",
            "only on the sheet Suppliers",
        ),
        ({"Criteria": "Criterion / Carbon"}, "Criteria!A2", "no column of scores"),
    ],
)
def test_bad_input_gets_its_cell_and_what_to_do(sheets, cell, words):
    with pytest.raises(xlportfolio.InputError) as caught:
        xlportfolio.suppliers(tender(**sheets))
    assert words in {problem.place: problem.message for problem in caught.value.problems}[cell]


@pytest.mark.parametrize(
    ("sheets", "cell", "words"),
    [
        ({"Quotes": f"{QUOTES} / Arno, Bolt, 0 / {BOTH}"}, "Quotes!C2", "counts as free"),
        ({"Quotes": f"{QUOTES} / Arno, Bolt, 9 / , Nut, 5 / {BOTH}"}, "Quotes!A3", "above it"),
        (
            {"Quotes": f"{QUOTES} / Arno, Bolt, 9, 1-9 / Arno, Bolt, 8, 50+ / {BOTH}"},
            "Quotes!D2",
            "until the next starts",
        ),
        ({"Suppliers": "Supplier, Approved / Arno, no / Brenta, yes"}, "Suppliers!B1", "nobody"),
        (
            {"Suppliers": "Supplier, Current share / Arno, 0.5 / Brenta, / Tiber, 0.5"},
            "Suppliers!B4",
            "Nothing is compared with today",
        ),
        (
            {
                "Deliveries": f"{LOG} / Arno, 2020-01-05, 2020-01-05"
                " / Brenta, 2020-01-05, 2020-01-05 / Arno, 2020-03-01"
            },
            "Deliveries!C4",
            "from Arno are overdue",
        ),
    ],
)
def test_doubtful_input_is_warned_of_at_its_cell(sheets, cell, words):
    warnings = xlportfolio.suppliers(tender(**sheets)).warnings
    assert any(each.startswith(cell) and words in each for each in warnings)


@pytest.mark.parametrize(
    ("tiers", "cost"),
    [
        (("1-79", "80+"), 800),
        (("up to 99", "≥ 100"), 800),
        (("<100", ">100"), 900),
        (("1 to 79", "80–90"), 90 * 8 + 10 * 9),
    ],
)
def test_tiers_are_read_as_buyers_write_them(tiers, cost):
    quotes = [["Arno", 10, tiers[0]], ["Arno", 8, tiers[1]], ["Brenta", 9, None]]
    result = xlportfolio.suppliers(
        quotes=[["Supplier", "Unit cost", "From quantity"], *quotes],
        settings={"Demand": 100, "Min suppliers": 1},
    )
    assert result.awards[0].cost == cost


@pytest.mark.parametrize("sheet", ["suppliers", "quotes"])
def test_a_price_per_hundred_is_divided(sheet):
    prices = table("Supplier, Price per 100 (EUR) / Arno, 230 / Brenta, 240")
    result = xlportfolio.suppliers(**{sheet: prices}, settings={"Demand": 50, "Min suppliers": 1})
    assert result.awards[0].cost == pytest.approx(115) and "divided" in " ".join(result.warnings)


def test_a_barred_supplier_needs_no_price_or_score():
    rows = "Supplier, Unit cost, Sustainability, Status / Arno, 5, 0.5, / Tiber, , , never"
    result = xlportfolio.suppliers(
        suppliers=table(rows), settings={"Demand": 9, "Min suppliers": 1}
    )
    assert [portfolio.shares for portfolio in result.portfolios] == [{"Arno": 1}]


def test_a_certificate_counts_as_all_or_nothing():
    book = tender(Suppliers="Supplier, ISO / Arno, yes / Brenta, no", Criteria="Criterion / ISO")
    result = xlportfolio.suppliers(book, settings={"Scores out of": 5})
    assert result.awards[0].sustainability == pytest.approx(100 / 150)


def test_too_little_capacity_is_told_in_units():
    rows = table("Supplier, Unit cost, Capacity / Arno, 5, 300 / Brenta, 6, 400")
    reason = xlportfolio.suppliers(suppliers=rows, settings={"Demand": 1000}).reasons[0]
    assert (
        "Capacities of Arno 300 and Brenta 400, with a Demand of 1,000 (Suppliers!C2:C3)" in reason
    )


def test_price_breaks_typed_as_suppliers_are_warned_of():
    rows = table("Supplier, Unit cost / Arno, 10 / Arno (from 500), 9 / Brenta, 11")
    result = xlportfolio.suppliers(suppliers=rows, settings={"Demand": 900})
    assert any("count as two suppliers" in w and "Suppliers!A3" in w for w in result.warnings)


def test_service_is_the_share_of_units_on_time_and_sound_with_recent_months_first():
    log = f"""{LOG}
        Arno, 2026-01-10, 2026-01-10, 30, 6
        Arno, 2026-01-31, 2026-02-01, 10,
        Arno, 2026-02-10, 2026-02-02, 20,
        Brenta, 2026-01-10, , 10,
        Brenta, 2026-02-10, 2026-02-10, 10, yes
        Brenta, 2026-02-12, 2026-02-12, 30,
        Brenta, 2026-03-01, , 99,"""
    result = xlportfolio.suppliers(tender(Deliveries=log))
    arno, brenta = (0.6 + 2 * 1) / 3, (0 + 2 * 0.75) / 3
    assert [each.service for each in result.suppliers] == pytest.approx([arno, brenta])
    assert result.awards[0].late_units == pytest.approx(100 * (1 - arno) + 50 * (1 - brenta))
    assert any("1 open order" in note for note in result.notes)


def test_an_order_log_gives_one_item_the_risk_of_the_history_that_it_amounts_to():
    book = small_book()
    (_, *names), *months = book["History"]
    log = [["Supplier", "Due", "Delivered", "Quantity"]]
    for month, (_, *levels) in enumerate(months, 1):
        due = datetime.date(2026, month, 15)
        for name, level in zip(names, levels, strict=True):
            log.append([name, due, due, round(200 * level)])
            log += [[name, due, due.replace(day=16), round(200 - 200 * level)]] * (level < 1)
    logged = xlportfolio.suppliers(small_book(History=None), deliveries=log).to_frame()
    assert logged.to_numpy() == pytest.approx(xlportfolio.suppliers(book).to_frame().to_numpy())


SCORED = "Supplier, Carbon, Labour (of 5), Spills / Arno, 80, 2, 10 / Brenta, 50, 5, 40"


@pytest.mark.parametrize(
    "weights",
    [
        {"Criteria": "Criterion, Goal, Weight / Carbon, , 4 / Labour, , 2 / Spills, min, 1"},
        {
            "Criteria": "Criterion, Goal / Carbon, / Labour, / Spills, min",
            "Judgments": "A, B, Ratio / Carbon, Labour, 2 / Carbon, Spills, 4 / Labour, Spills, 2",
        },
    ],
)
def test_sustainability_is_the_weighted_mean_of_its_parts_each_on_its_scale(weights):
    result = xlportfolio.suppliers(
        tender(Suppliers=SCORED, **weights), settings={"Scores out of": 100}
    )
    arno, brenta = (4 * 0.8 + 2 * 0.4 + 0.9) / 7, (4 * 0.5 + 2 * 1 + 0.6) / 7
    assert result.awards[0].sustainability == pytest.approx((100 * arno + 50 * brenta) / 150)


def test_todays_split_is_priced_at_its_own_breaks():
    by_supplier = tender(Suppliers="Supplier, Current share / Arno, 0.6 / Brenta, 0.4")
    assert xlportfolio.suppliers(by_supplier).today.cost == 60 * 10 + 40 * 9 + 30 * 5 + 20 * 4
    by_item = tender(
        Quotes="Supplier, Item, Unit cost, From quantity, Current share / Arno, Bolt, 10, 0, 0.9"
        " / Arno, Bolt, 8, 80 / Brenta, Bolt, 9, 0, 0.1 / Arno, Nut, 5, 0, 1 / Brenta, Nut, 4"
    )
    assert xlportfolio.suppliers(by_item).today.cost == 90 * 8 + 10 * 9 + 50 * 5 + 30 + 10


def test_one_items_order_is_in_whole_units_that_keep_the_conditions():
    terms = {"Demand": 1003, "Budget": 11_500, "Min service": 0.88}
    result = xlportfolio.suppliers(small_book(), settings=terms)
    fixed = {row[0]: row[3] for row in small_book()["Suppliers"][1:]}
    service = {each.supplier: each.service for each in result.suppliers}
    assert len(result.portfolios) > 5
    for portfolio in result.portfolios:
        units = {line.supplier: line.quantity for line in portfolio.orders}
        assert sum(units.values()) == 1003 and min(units.values()) >= 101
        assert all(isinstance(n, int) for n in units.values())
        assert units == pytest.approx({s: 1003 * x for s, x in portfolio.shares.items()}, abs=3)
        assert sum(o.quantity * o.unit_cost + fixed[o.supplier] for o in portfolio.orders) <= 11_500
        assert sum(n * service[s] for s, n in units.items()) >= 0.88 * 1003 - 1e-9


def test_a_workbook_of_format_2_keeps_a_sheet_of_its_own_called_quotes():
    book = small_book(Quotes=table(f"{QUOTES} / Arno, Bolt, 1"))
    book["Settings"].append(["Format version", 2])
    result = xlportfolio.suppliers(book)
    assert result.portfolios == xlportfolio.suppliers(small_book()).portfolios
    assert any("Quotes" in warning and "not read" in warning for warning in result.warnings)


def test_a_buyers_price_list_needs_only_the_demand(tmp_path):
    prices = table("Vendor, Price, Min qty / Arno, 10, 0 / Arno, 8, 50 / Brenta, 12, 20")
    path = write_book(tmp_path / "mine.xlsx", {"Offers 2027": prices})
    xlportfolio.setup(path, settings={"Demand": 100})
    assert xlportfolio.suppliers(path).awards[0].cost == 80 * 8 + 20 * 12


@pytest.mark.parametrize("name", ["Offers 2027", "Suppliers", "Quotes"])
def test_a_price_list_of_several_items_gets_sheets_for_its_suppliers_and_items(tmp_path, name):
    prices = "Vendor, Part, Price, MOQ / Arno, Bolt, 10, 0 / Arno, Bolt, 8, 50 / Brenta, Nut, 3, 0"
    path = write_book(tmp_path / "mine.xlsx", {name: table(prices)})
    xlportfolio.setup(path)
    added = sheet_names(path)
    xlportfolio.setup(path)
    assert sheet_names(path) == added
    with pytest.raises(xlportfolio.InputError, match="Items!B5"):
        xlportfolio.suppliers(path)
    edit(path, lambda book: [book["Items"].cell(row, 2, 60) for row in (5, 6)])
    assert xlportfolio.suppliers(path).awards[0].cost == 60 * 8 + 60 * 3


def test_what_a_price_list_repeats_is_copied_to_suppliers_and_items(tmp_path):
    prices = """Part no, Annual qty, Vendor, MOQ, Qty break, Old price, Price, Tooling cost, Status
        Bolt, 100, Arno, 1, 1-79, 11, 10, 30,
        , , , , 80+, 9, 8, ,
        , , Tiber, , 1+, 1, 1, 0, never
        Nut, 50, Brenta, , 1+, 5, 4, 10,"""
    path = write_book(tmp_path / "mine.xlsx", {"RFQ": table(prices)})
    xlportfolio.setup(path)
    [award] = xlportfolio.suppliers(path).awards
    assert lines(award) == {("Arno", "Bolt"): (100, 8), ("Brenta", "Nut"): (50, 4)}
    assert award.cost == 800 + 200 + 30 + 10


def test_a_list_that_was_set_up_as_projects_is_called_so(tmp_path):
    path = write_book(tmp_path / "wide.xlsx", {"Bids": table("Item, Cost, Arno / Bolt, 2, 3")})
    xlportfolio.setup(path)
    with pytest.raises(xlportfolio.InputError, match="This is a portfolio workbook"):
        xlportfolio.suppliers(path)


def test_further_sheets_come_when_asked_for(tmp_path):
    blank = sheet_names(xlportfolio.new(tmp_path / "a.xlsx", template="suppliers"))
    more = xlportfolio.new(
        tmp_path / "b.xlsx", template="suppliers", add=["items", "deliveries", "scores"]
    )
    assert set(sheet_names(more)) - set(blank) == {
        *("Items", "Quotes", "Deliveries", "Criteria", "Judgments")
    }


def test_the_example_is_fresh_after_a_run_until_a_judgment_changes(tmp_path):
    path = xlportfolio.new(tmp_path / "tender.xlsx", example="tender")
    assert openpyxl.load_workbook(path)["Deliveries"]["B5"].is_date
    result = xlportfolio.suppliers(path, settings={"Grid": 1}, out=path)
    assert (result.status, result.warnings, xlportfolio.check(path).stale) == ("optimal", [], [])
    edit(path, lambda book: book["Judgments"].cell(5, 3, 4))
    assert "Awards" in xlportfolio.check(path).stale
