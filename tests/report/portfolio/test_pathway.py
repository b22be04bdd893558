"""What Pathway results and Economics show."""

import openpyxl
import pytest
from lxml import etree

import xlportfolio
from tests.support.books import parts, row_starting, text_of, timed_book, with_cells
from tests.support.pathways import random_pathway
from tests.support.validity import assert_valid, structural_faults


def charts(path):
    """By title, each series's saved values by its name, with None for a blank."""
    found = {}
    for name, data in parts(path).items():
        if name.startswith("xl/charts/chart"):
            root = etree.fromstring(data)
            series = found[root.findtext(".//{*}title//{*}t")] = {}
            for each in root.iter("{*}ser"):
                points = {int(p.get("idx")): p[0].text for p in each.iterfind("{*}val//{*}pt")}
                count = int(each.find("{*}val//{*}ptCount").get("val"))
                values = [float(points[i]) if points.get(i) else None for i in range(count)]
                series[each.findtext("{*}tx//{*}v")] = values
    return found


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("pathway") / "out.xlsx"
    funds = [["Fund", "Amount", "Applies to", "Max share"], ["Grant", 50, "Heat", 0.05]]
    return path, xlportfolio.select(timed_book(Funds=funds), out=path)


def test_the_wedges_fill_the_gap_between_business_as_usual_and_the_plan(solved):
    shown = charts(solved[0])["From business as usual to the plan: CO2"]
    assert (shown["Boiler"], shown["Solar"]) == ([0, 0, 0, 60], [0, 10, 20, 20])
    assert (shown["The plan"], shown["Target"]) == ([200, 190, 180, 120], [None, 195, None, 125])
    assert shown["Down the cost curve"] == [190, 170, 170, 170]
    assert_valid(solved[0])


def test_each_bar_of_the_curve_is_as_wide_as_its_tonnes(solved):
    path, result = solved
    shown = charts(path)["Marginal abatement cost curve"]
    slices = len(shown["In the plan"])
    for name, tonnes, series in (
        ("Solar", 20, "In the plan"),
        ("Boiler", 60, "In the plan, next"),
        ("Vans", 10, "Left out"),
    ):
        heights = [value for value in shown[series] if value is not None]
        assert len(heights) / slices == pytest.approx(tonnes / 90, abs=0.003)
        assert heights[0] == pytest.approx(result.economics[name].abatement_cost)


def test_cash_the_roadmap_and_the_payers(solved):
    shown = charts(solved[0])
    assert shown["Cash flow"]["Cash, added up"] == [-95, -162.5, -137.5, -82.5]
    assert (shown["Roadmap"]["Building"], shown["Roadmap"]["Running"]) == ([3, 0.5], [1, 2.5])
    assert shown["Who pays what"] == {"Budget": [95, 80], "Grant": [5, 0]}


def test_the_plan_stands_beside_funding_down_the_curve(solved):
    assert row_starting(solved[0], "Pathway results", "Targets met, of 2")[1:] == [2, 1, 1]
    assert row_starting(solved[0], "Economics", "Boiler")[1:3] == ["2027", "Out"]


@pytest.mark.parametrize("name", ["=1+1", "Sheet1!A1", "<b>&\"'"])
def test_names_stay_text(name, tmp_path):
    book = with_cells(timed_book(), "Projects", A2=name, G2=name)
    xlportfolio.select(book, out=(path := tmp_path / "out.xlsx"))
    assert name in text_of(path, "Economics")
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row)
    assert {cell.data_type for cell in cells if name in str(cell.value)} == {"s"}
    links = [
        formula.text
        for part, data in parts(path).items()
        if part.startswith("xl/charts/chart")
        for formula in etree.fromstring(data).iter("{*}f")
    ]
    assert all(
        link.startswith(
            ("'Pathway results'!", "Dashboard!", "'Dashboard'!", "Weights!", "'Weights'!")
        )
        for link in links
    )
    assert_valid(path)


@pytest.mark.parametrize("seed", range(8))
def test_any_result_makes_a_sound_file_that_reads_back_the_same(seed, tmp_path):
    result = xlportfolio.select(random_pathway(seed), out=(path := tmp_path / "out.xlsx"))
    assert (structural_faults(path), xlportfolio.check(path).stale) == ([], [])
    assert xlportfolio.select(path).totals == pytest.approx(result.totals)


@pytest.mark.slow
def test_the_example_keeps_under_its_cap_where_the_cost_curve_does_not(tmp_path):
    path = xlportfolio.new(tmp_path / "net-zero.xlsx", example="net-zero")
    result = xlportfolio.select(path, out=path, settings={"Time limit": 3600})
    assert (result.warnings, result.shortfalls, result.gap <= 0.001) == ([], {}, True)
    _, own, by_the_curve, _ = row_starting(path, "Pathway results", "Targets met, of 8")
    assert own == 8 > by_the_curve
    assert "illustrative" in text_of(path, "Start")
    assert_valid(path)
