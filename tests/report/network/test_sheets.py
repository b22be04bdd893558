"""The template, the examples, and the sheets that a run writes."""

import zipfile
from contextlib import closing

import openpyxl
import pytest
from pytest import approx

import xlportfolio
from tests.support.books import edit, row_starting, rows_of, text_of, write_book
from tests.support.network.books import THREE_WAYS, book
from tests.support.network.drawings import ON_THE_SHEET, drawn_in
from tests.support.validity import assert_valid


def test_the_template_asks_four_questions_and_works_once_it_is_filled_in(tmp_path, run):
    path = tmp_path / "new.xlsx"
    assert run("new", path, "--template", "network").status == 0
    assert [row[1] for row in rows_of(path, "Start") if "?" in str(row[-1])] == [
        *("Boundaries, data", "Decisions", "Goals and concerns", "Results")
    ]
    assert [p.place for p in xlportfolio.check(path).problems] == [
        f"{name}!A5" for name in ("Sites", "Supply", "Demand", "Lanes")
    ]

    def fill_in(file):
        for name, rows in book().items():
            for r, values in enumerate(rows[1:], 5):
                for c, value in enumerate(values, 1):
                    file[name].cell(r, c, value)

    edit(path, fill_in)
    assert "2 sites, 1 lane, 1 product and 1 period" in run("check", path).out
    result = run("network", path, "--json").json
    assert [result[key] for key in ("status", "cost", "open", "notes")] == [
        "optimal",
        300,
        ["Farm"],
        [],
    ]


@pytest.mark.parametrize(
    ("name", "settings", "sheets"),
    [
        ("pulp-and-paper", {}, {"Production", "Inventory"}),
        ("electronics", {"Gap": 0.02, "Then by": "none"}, {"Production", "Trips", "Fleet"}),
        ("food-retail", {"Gap": 0.02, "Grid": 1, "Then by": "none"}, set()),
    ],
)
def test_each_example_is_clean_and_says_that_it_is_made_up(name, settings, sheets, tmp_path):
    path, page = xlportfolio.new(tmp_path / "book.xlsx", example=name), tmp_path / "page.html"
    result = xlportfolio.network(path, settings=settings | {"Time limit": 900}, out=path, html=page)
    assert (result.notes, result.complete) == ([], True)
    assert len({round(each.impact) for each in result.scenarios}) > 2
    with closing(openpyxl.load_workbook(path, read_only=True)) as file:
        assert sheets | {"Designs", "Open sites", "Flows"} <= set(file.sheetnames)
        start, dashboard, details, spots = (
            [kept for row in file[title].values if (kept := [v for v in row if v is not None])]
            for title in ("Start", "Dashboard", "Details", "Hot spots")
        )
    assert "illustrative" in str(start)
    assert all(each.name in str(dashboard) for each in result.scenarios)
    assert next(row for row in details if row[0] == "NPV")[-1] == approx(result.npv)
    assert next(row for row in spots if row[0] == "Total")[1] == approx(result.cost)
    assert result.open[1] in page.read_text(encoding="utf-8")
    drawn = drawn_in(path, ON_THE_SHEET)
    assert drawn.title == "The network", "each site is named"
    assert "Coasts, from Natural Earth" in drawn.series and drawn.collisions() == []
    report = xlportfolio.check(path)
    assert (report.problems, report.notes, report.stale) == ([], [], [])


def test_the_example_of_futures_has_a_design_that_no_one_future_would_choose(tmp_path):
    path = xlportfolio.new(tmp_path / "book.xlsx", example="drinks")
    result = xlportfolio.network(path, out=path)
    assert (result.status, result.design, result.warnings) == ("optimal", "shared", [])
    alone = {s.name: s for s in xlportfolio.network(path, settings={"Design": "each"}).scenarios}
    for each in result.scenarios:
        assert each.regret == approx(each.cost - alone[each.name].cost) and each.regret > 0
    assert len(alone["Demand falls"].open) < len(result.open) < len(alone["Demand grows"].open)
    assert "illustrative" in text_of(path, "Start")
    assert "Cost of flexibility (€)" in text_of(path, "Dashboard")
    *_, otherwise = row_starting(path, "Regret", "Demand falls")
    assert "Avignon plant" in otherwise and "at Avignon plant" not in otherwise
    drawn = drawn_in(path, ON_THE_SHEET)
    assert (drawn.title, drawn.collisions()) == ("The network", [])


def test_the_designs_sheet_prices_each_gain(tmp_path):
    scenarios = "Scenario, Objective, Within / Green, min impact / Fair, max social, 0.05"
    path = tmp_path / "out.xlsx"
    xlportfolio.network(book(**THREE_WAYS, Scenarios=scenarios), out=path)
    # Against the base case, Green pays 40 for 40 of impact and 1 job, and Fair 10 for 6 jobs.
    assert row_starting(path, "Designs", "Green")[2:8] == [240, 260, 10, 3, 1, 40]
    assert row_starting(path, "Designs", "Fair")[2:7] == approx([210, 290, 60, 8, 10 / 6])
    assert row_starting(path, "Flows", "Green") == ["Green", "Farm", "Clean", "Goods", 100]


def test_the_plan_sheets_list_every_design_but_print_only_the_chosen_one(tmp_path):
    scenarios = "Scenario, Objective / Green, min impact / Fair, max social"
    path = tmp_path / "out.xlsx"
    xlportfolio.network(
        book(**THREE_WAYS, Scenarios=scenarios), settings={"Show": "Fair"}, out=path
    )
    flows = openpyxl.load_workbook(path)["Flows"]
    designs = [row[0] for row in flows.iter_rows(min_row=5, values_only=True)]
    own = designs.count("Fair")
    assert designs == ["Fair"] * own + ["Base case"] * 2 + ["Green"] * 2
    assert flows.print_area == f"'Flows'!$A$1:$E${4 + own}"
    assert flows.auto_filter.ref == f"A4:E{4 + len(designs)}"
    assert flows.page_setup.fitToHeight == 0, "a long plan is not shrunk to one page"
    assert '"Fair" comes first, and only it is printed' in flows["A2"].value


def test_the_dashboard_draws_the_network_and_marks_the_front(tmp_path):
    path = tmp_path / "out.xlsx"
    result = xlportfolio.network(book(**THREE_WAYS), settings={"Objective": "front"}, out=path)
    with zipfile.ZipFile(path) as file:
        charts = [file.read(name).decode() for name in file.namelist() if "charts/chart" in name]
    assert sum("Nearest the ideal" in chart and result.name in chart for chart in charts) == 2
    (drawing,) = (chart for chart in charts if "The network" in chart)
    assert all(site in drawing for site in (*result.open, "Town"))
    assert_valid(path)


def test_no_design_replaces_the_earlier_result_and_exits_with_1(tmp_path, run):
    path = write_book(tmp_path / "book.xlsx", book(**THREE_WAYS))
    assert run("network", path).status == 0
    assert "Cheap" in text_of(path, "Flows")
    done = run("network", path, "--set", "Max cost=150")
    assert (done.status, "the best that any design has is 200" in done.out) == (1, True)
    assert "the best that any design has is 200" in text_of(path, "Dashboard")
    assert "Cheap" not in text_of(path, "Flows") + text_of(path, "Open sites")
    assert_valid(path)


def test_names_stay_text(tmp_path):
    tables = book(Sites="Site, Kind / =A1, supplier / x+, market", Supply="Site, Product / =A1, @G")
    tables |= {
        "Demand": [{"Site": "x+", "Product": "@G", "Quantity": 5}],
        "Lanes": [{"From": "=A1", "To": "x+"}],
    }
    path = tmp_path / "out.xlsx"
    assert xlportfolio.network(tables, out=path).open == ["=A1"]
    assert row_starting(path, "Flows", "=A1") == ["=A1", "x+", "@G", 5]
    with zipfile.ZipFile(path) as file:
        assert not any(
            b"<f>" in file.read(name) for name in file.namelist() if "worksheets/" in name
        )


@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        ({"Demand": "Site, Product, Quantity / Town, Goods, 0"}, 0),
        ({"Sites": "Site, Kind, Status / Farm, supplier, never / Town, market, never"}, 0),
        ({"Supply": "Site, Product, Unit cost / Town, Goods, 4"}, 400),
    ],
)
def test_a_design_in_which_nothing_moves_is_written(sheets, cost, tmp_path):
    path = tmp_path / "out.xlsx"
    result = xlportfolio.network(book(**sheets), out=path)
    assert (result.status, result.cost, result.flows) == ("optimal", cost, [])
    assert "Network design" in text_of(path, "Dashboard")
