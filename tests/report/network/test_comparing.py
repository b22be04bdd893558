"""The Regret and Comparison sheets, and a shared design on the others."""

import zipfile

from pptx import Presentation
from pytest import approx

import xlportfolio
from tests.support.books import row_starting, rows_of, text_of, write_book
from tests.support.network.books import THREE_WAYS, TWO_SIZES, book
from tests.support.network.futures import SHARED, random_scenarios
from tests.support.network.large import large_network
from tests.support.validity import assert_valid, audit

MILL = {
    "Sites": "Site, Kind / Forest, supplier / Dealer, supplier / Mill, factory / Town, market",
    "Supply": """Site, Product, Unit cost, Max, Certified
        Forest, Wood, 1, 60, yes / Forest, Wood, 2, 100, no / Dealer, Pulp, 9""",
    "Demand": "Site, Product, Quantity / Town, Pulp, 100",
    "Lanes": "From, To, Unit cost / supplier, Mill, 1 / Mill, Town, 1",
    "Recipes": "Product, Input, Quantity / Pulp, Wood, 2",
    "Impacts": "Activity, CO2 / supply, 1 / credit, 3 / production, 2",
    "Scenarios": "Scenario, Without / =Certified, uncertified Wood",
}


def test_a_shared_design_shows_its_regrets_and_what_the_flexibility_costs(tmp_path, run):
    path = write_book(tmp_path / "book.xlsx", book(**TWO_SIZES))
    done = run("network", path)
    cost = "The flexibility costs 45 (12%) in expected cost"
    assert "Slump (75%): Cost 310; regret 60" in done.out and cost in done.out
    assert cost in text_of(path, "Dashboard")
    assert row_starting(path, "Regret", "Slump")[1:] == [
        *(0.75, 310, 250, 60, 0.24, "demand × 0.5", "Add Small. Do without Large.")
    ]
    assert row_starting(path, "Regret", "On average")[1:5] == [1, 385, 340, 45]
    assert ["Small", "yes"] in rows_of(path, "Comparison")
    assert row_starting(path, "Hot spots", "Total")[1:] == [385, 310, 610]
    assert_valid(path)


def test_a_shared_design_is_not_called_optimal_for_one_scenario(tmp_path):
    xlportfolio.network(book(**TWO_SIZES), out=(path := tmp_path / "out.xlsx"))
    assert "Optimal" in row_starting(path, "Designs", "On average")
    assert "Optimal" not in row_starting(path, "Designs", "Slump")


def test_the_slides_have_the_regrets_and_the_designs_side_by_side(tmp_path):
    path = tmp_path / "deck.pptx"
    xlportfolio.network(book(**(TWO_SIZES | THREE_WAYS)), slides=path)
    slides = {slide.shapes.title.text: slide for slide in Presentation(path).slides}
    assert list(slides)[1] == "The network" and audit(path) == []
    assert list(slides)[-4:] == [
        *("The scenarios side by side", "Regret by scenario"),
        *("Sites and technologies by design", "Impact by activity: Sites, side by side"),
    ]
    xlportfolio.network(book(**TWO_SIZES), slides=path)
    (slide,) = (s for s in Presentation(path).slides if s.shapes.title.text.startswith("Regret"))
    (table,) = (shape.table for shape in slide.shapes if getattr(shape, "has_table", False))
    assert [cell.text for cell in table.rows[1].cells] == [
        *("Slump", "75.0%", "60", "demand × 0.5", "Add Small. Do without Large.")
    ]


def test_a_sheet_that_has_no_room_for_every_scenario_says_so(tmp_path):
    tables = book(**TWO_SIZES) | {"Scenarios": random_scenarios(1, 13)}
    xlportfolio.network(tables, out=(path := tmp_path / "out.xlsx"))
    assert "Cost by scenario (the first 12)" in text_of(path, "Dashboard")
    assert "the first 12 of 14 cases" in text_of(path, "Hot spots")
    assert "Future 13" in text_of(path, "Regret")


def test_a_regret_that_is_not_proven_says_so(tmp_path):
    tables = large_network(15, 12, 1, 1) | {"Scenarios": random_scenarios(2)}
    xlportfolio.network(tables, settings=SHARED | {"Gap": 0.3}, out=(path := tmp_path / "b.xlsx"))
    assert "Regret at most" in text_of(path, "Regret")
    assert "(not proven)" in text_of(path, "Dashboard")


def test_no_shared_design_is_explained_on_the_dashboard(tmp_path, run):
    path = write_book(tmp_path / "book.xlsx", book(**TWO_SIZES))
    assert run("network", path, "--set", "Max cost=400").status == 1
    assert "no design serves Boom" in text_of(path, "Dashboard")


def test_shares_and_impact_by_activity_are_compared(tmp_path):
    result = xlportfolio.network(book(**MILL), out=(path := tmp_path / "out.xlsx"))
    assert (result.certified_share, result.own_share) == ({"Wood": 60 / 160}, {"Pulp": 0.8})
    assert result.impact_by_activity == {"Supply": 180, "Certified credit": -180, "Production": 160}
    assert row_starting(path, "Comparison", "Wood")[1:] == approx([60 / 160, 1])
    assert row_starting(path, "Comparison", "Pulp")[1:] == approx([0.8, 0.3])
    assert row_starting(path, "Comparison", "=Certified")[1:] == [130, -180, 60, 10]
    with zipfile.ZipFile(path) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    (chart,) = (xml for name, xml in parts.items() if "charts/" in name and b"Comparison" in xml)
    assert b'"stacked"' in chart and chart.count(b"<c:ser>") == 3
    assert not any(b"<f>" in xml for name, xml in parts.items() if "worksheets/" in name)


def test_a_first_design_has_nothing_to_compare(tmp_path):
    xlportfolio.network(book(), out=(path := tmp_path / "out.xlsx"))
    with zipfile.ZipFile(path) as file:
        names = file.read("xl/workbook.xml")
    assert b"Dashboard" in names and b"Comparison" not in names and b"Regret" not in names


def test_another_future_is_not_priced_as_a_choice(tmp_path):
    scenarios = "Scenario, Objective, Demand / Green, min impact / Slump, min impact, 0.1"
    path = tmp_path / "out.xlsx"
    xlportfolio.network(
        book(**THREE_WAYS, Scenarios=scenarios), settings={"Design": "each"}, out=path
    )
    assert row_starting(path, "Designs", "Green")[6:8] == [1, 40]
    assert row_starting(path, "Designs", "Slump")[6] == "Optimal"
