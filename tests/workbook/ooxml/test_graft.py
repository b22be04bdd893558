"""Writing results into a user's workbook leaves the rest of it as it was."""

import re

import openpyxl
import pytest
import xlsxwriter

import xlportfolio
from tests.support.books import (
    edit,
    parts,
    rows_of,
    sheet_names,
    small_book,
    text_of,
    write_book,
    write_parts,
)
from tests.support.validity import assert_valid, structural_faults

RESULTS = ["Dashboard", "Plan", "Adjust", "Weights", "Details"]
INDEXES = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


@pytest.fixture
def rich(tmp_path):
    """A workbook with much that a load and save with openpyxl would lose."""
    path = tmp_path / "rich.xlsx"
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in small_book().items():
            sheet = workbook.add_worksheet(name)
            sheet.add_table(
                0,
                0,
                len(rows) - 1,
                len(rows[0]) - 1,
                {"data": rows[1:], "columns": [{"header": h} for h in rows[0]]},
            )
        own = workbook.add_worksheet("Board's view")
        red = workbook.add_format(
            {"font_color": "red", "num_format": '0.0 "t"', "bg_color": "yellow"}
        )
        own.write_formula("A1", "=SUM(Projects!B2:B4)", red, 170)
        own.write_rich_string("A2", "rich ", red, "text")
        own.write_dynamic_array_formula("C1:C3", "=SORT(Projects!B2:B4)", None, 40)
        own.write_comment("A1", "A comment")
        own.insert_textbox("E1", "A text box")
        own.add_sparkline("A3", {"range": "Projects!B2:B4"})
        own.conditional_format("A1", {"type": "cell", "criteria": ">", "value": 1, "format": red})
        own.print_area("A1:F9")
        own.activate()
        for place in (
            lambda c: own.insert_chart("A9", c),
            workbook.add_chartsheet("Chart").set_chart,
        ):
            chart = workbook.add_chart({"type": "pie"})
            chart.add_series({"values": "=Projects!$B$2:$B$4"})
            place(chart)
        workbook.add_worksheet("Hidden").hide()
        workbook.define_name("Money", "=Budget!$B$2")
    return path


def test_every_part_that_is_not_an_index_keeps_its_bytes(rich, run):
    before = parts(rich)
    # So that the file opens on its dashboard, the sheet that was in front stops saying so.
    front = "xl/worksheets/sheet4.xml"
    assert b' tabSelected="1"' in before[front]
    before[front] = before[front].replace(b' tabSelected="1"', b"")
    for _ in range(2):
        assert run("select", rich).status == 0
        after = parts(rich)
        assert {name for name in before if after.get(name) != before[name]} == INDEXES
    assert structural_faults(rich) == []
    workbook = openpyxl.load_workbook(rich)
    own = workbook["Board's view"]
    assert workbook.active.title == "Dashboard"
    assert (own["A1"].number_format, own["A1"].font.color.rgb) == ('0.0 "t"', "FFFF0000")
    assert own.print_area.endswith("$A$1:$F$9")
    assert "Money" in workbook.defined_names
    assert workbook["Dashboard"]["A1"].font.size == 18


def test_a_second_run_replaces_our_sheets_and_nothing_grows(book, run):
    run("select", book)
    first = parts(book)
    run("select", book)
    second = parts(book)
    assert sheet_names(book) == [*small_book(), *RESULTS]
    assert set(second) == set(first)
    assert second["xl/styles.xml"] == first["xl/styles.xml"]
    assert_valid(book)


def test_a_users_sheet_of_the_same_name_is_never_replaced(tmp_path, run):
    mine = {"dashboard": [["mine"]], "Plan": [["mine"]], "Plan (result)": [["mine"]]}
    path = write_book(tmp_path / "book.xlsx", small_book(**mine))
    for _ in range(2):
        run("select", path)
        assert sheet_names(path)[6:] == [
            "Dashboard (result)",
            "Plan (result 2)",
            "Adjust",
            "Weights",
            "Details",
        ]
    assert [rows_of(path, name) for name in mine] == [[["mine"]]] * 3


def test_a_renamed_result_is_kept(book, run):
    run("select", book)
    edit(book, lambda b: setattr(b["Plan"], "title", "March plan"))
    kept = rows_of(book, "March plan")
    run("select", book, "--set", "Objective=min cost")
    assert rows_of(book, "March plan") == kept != rows_of(book, "Plan")


def test_a_result_on_which_the_user_built_a_table_is_kept(book, run):
    run("select", book)
    edit(
        book,
        lambda b: b["Plan"].add_table(openpyxl.worksheet.table.Table(displayName="T", ref="A4:B7")),
    )
    run("select", book)
    assert "T" in openpyxl.load_workbook(book)["Plan"].tables
    assert sheet_names(book)[-1] == "Plan (result)"


def test_a_replaced_sheet_keeps_its_place_and_formulas_on_it_are_recalculated(book, run):
    def build_on_it(workbook):
        workbook.move_sheet("Dashboard", -3)
        workbook.create_sheet("Mine")["A1"] = "=Dashboard!G5"
        workbook.calculation.fullCalcOnLoad = False

    run("select", book)
    edit(book, build_on_it)
    order = sheet_names(book)
    run("select", book)
    workbook = openpyxl.load_workbook(book)
    assert (workbook.sheetnames, workbook["Mine"]["A1"].value) == (order, "=Dashboard!G5")
    assert b'fullCalcOnLoad="1"' in parts(book)["xl/workbook.xml"]
    assert structural_faults(book) == []


def test_the_calculation_chain_goes_when_it_would_name_a_lost_formula(book, run):
    run("select", book)
    edit(book, lambda b: b["Plan"].__setitem__("Z1", "=1+1"))
    contents = parts(book)
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    contents["xl/calcChain.xml"] = f'<calcChain xmlns="{main}"><c r="Z1" i="5"/></calcChain>'
    link = f'<Relationship Id="c" Type="{kind}" Target="calcChain.xml"/></Relationships>'.encode()
    links = "xl/_rels/workbook.xml.rels"
    write_parts(book, contents | {links: contents[links].replace(b"</Relationships>", link)})
    run("select", book)
    assert not any(
        "calcChain" in name or b"calcChain" in data for name, data in parts(book).items()
    )


def with_prefix(xml):
    return re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize(
    "change",
    [
        with_prefix,
        lambda xml: re.sub(rb"<(numFmts|cellStyleXfs|cellStyles)[^>]*?(/>|>.*?</\1>)", b"", xml),
    ],
)
def test_an_unusual_stylesheet(book, run, change):
    contents = parts(book)
    write_parts(book, contents | {"xl/styles.xml": change(contents["xl/styles.xml"])})
    assert run("select", book).status == 0
    assert structural_faults(book) == []
    assert openpyxl.load_workbook(book)["Dashboard"]["A1"].font.size == 18


def test_names_stay_text(tmp_path):
    names = ["=1+1", "{=A1}", "<b>&amp;", "<r><t>x</t></r>", "@SUM(1)", "http://a.example", "007"]
    projects = [
        ["Project", "Cost", "=Gain", "a!B1"],
        *([name, 1, 1, "=x" + "y" * (len(name) % 2)] for name in names),
    ]
    path = tmp_path / "out.xlsx"
    xlportfolio.select(projects=projects, criteria={"Criterion": ["=Gain"]}, budget=99, out=path)
    assert [row[0] for row in rows_of(path, "Plan")[3:10]] == names
    formulas = re.findall(rb"<f[ >].*?</f>", b"".join(parts(path).values()))
    assert formulas and not re.search(rb"1\+1<|A1\}|amp;amp|@|http|007|Gain", b"".join(formulas))
    assert not any(b"<hyperlink" in data for data in parts(path).values())
    assert not any(b"<c:f>Mix" in data for data in parts(path).values())
    assert "a!B1" in text_of(path, "Dashboard")
    assert_valid(path)


def test_the_structural_check_can_fail(book):
    contents = parts(book)
    sheet = "xl/worksheets/sheet1.xml"
    write_parts(book, contents | {sheet: contents[sheet].replace(b'r="B2"', b'r="A2" s="99"')})
    assert len(structural_faults(book)) == 2
