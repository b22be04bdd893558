"""Slides: native charts that carry their figures, and users' text as text."""

import io

import openpyxl
import pytest
from pptx import Presentation

import xlportfolio
from tests.analyses.test_every_analysis import as_text
from tests.support.books import small_book, timed_book, write_book
from tests.support.every_kind import AWKWARD, book_for
from tests.support.validity import audit
from xlportfolio.analyses import ANALYSES
from xlportfolio.report.formats import as_shown
from xlportfolio.report.sheet import Column, Exhibit, Sheet, Topic
from xlportfolio.workbook.render.slides import slides


def texts(slide):
    for shape in slide.shapes:
        if shape.has_text_frame:
            yield shape.text_frame.text
        if getattr(shape, "has_table", False):
            yield from (cell.text for row in shape.table.rows for cell in row.cells)


def charts(deck):
    return [
        s.chart for slide in deck.slides for s in slide.shapes if getattr(s, "has_chart", False)
    ]


@pytest.mark.parametrize("analysis", ANALYSES)
def test_each_analysis_has_a_few_sound_slides_whose_charts_can_be_edited(analysis, tmp_path, run):
    book = as_text(write_book(tmp_path / "book.xlsx", book_for(analysis, AWKWARD)))
    path = tmp_path / "deck.pptx"
    assert run(analysis, book, "--json", "--slides", path).status == 0
    deck = Presentation(path)
    assert (2 <= len(deck.slides) <= 14, audit(path), bool(charts(deck))) == (True, [], True)
    for chart in charts(deck):
        data = chart.part.chart_workbook.xlsx_part.blob
        [sheet] = openpyxl.load_workbook(io.BytesIO(data))
        assert not [cell for row in sheet for cell in row if cell.data_type == "f"]
        for numbers in chart.element.iter("{*}numRef"):
            cells = sheet[numbers[0].text.split("!")[1].replace("$", "")]
            cells = [row[0] for row in cells] if isinstance(cells, tuple) else [cells]
            saved = [float(v.text) for v in numbers.iter("{*}v") if v.text]
            assert saved == pytest.approx([float(c.value) for c in cells if c.value is not None])


def test_long_text_in_a_table_leaves_room_for_its_numbers():
    sheet, words = Sheet("Table", [10] * 3), "some words " * 9
    columns = [Column("Cost", "#,##0"), Column("Why"), Column("How")]
    block = sheet.table(sheet.heading("Table", ""), columns, [(1_234_567_890, words, words)])
    sheet.exhibits.append(Exhibit(Topic.OTHER, block, "Table"))
    shape = Presentation(io.BytesIO(slides([sheet], [], ""))).slides[1].shapes[-1]
    cell, widths = shape.table.cell(1, 0), [column.width.pt for column in shape.table.columns]
    digit = 0.51 * cell.text_frame.paragraphs[0].font.size.pt
    assert widths[0] > len(cell.text) * digit + cell.margin_left.pt + cell.margin_right.pt
    assert sum(widths) == pytest.approx(880, abs=0.01)


def test_a_plans_slides_follow_the_board_paper(tmp_path):
    doubts = [["Criterion", "Distribution", "SD"], ["CO2", "normal", 0.2]]
    plan = [["Project", "Period"], ["Boiler", 2027], ["Vans", 2028]]
    xlportfolio.select(timed_book(Uncertainty=doubts), approved=plan, slides=tmp_path / "a.pptx")
    deck = Presentation(tmp_path / "a.pptx")
    assert [slide.shapes.title.text[:14].strip() for slide in deck.slides] == [
        *("Pathway", "Results agains", "From business", "Marginal abate", "What the plan"),
        *("Roadmap", "What changed,", "The chance of", "What moves CO2", "What is left o"),
    ]
    assert "Make 2 changes to the approved plan" in " ".join(texts(deck.slides[0]))
    assert "By the weights, it takes away more than it gives." in texts(deck.slides[-1])


def test_names_stay_as_they_were_typed(tmp_path):
    rows = [[name, 10, 1] for name in (*AWKWARD, "a\x07b")]
    xlportfolio.select(
        small_book(Projects=[["Project", "Cost", "NPV"], *rows]), slides=tmp_path / "a.pptx"
    )
    shown = [text for slide in Presentation(tmp_path / "a.pptx").slides for text in texts(slide)]
    assert set(AWKWARD) <= set(shown) and audit(tmp_path / "a.pptx") == []


def test_slides_that_someone_has_saved_are_not_replaced(book, run, tmp_path):
    path = tmp_path / "deck.pptx"
    assert [run("select", book, "--slides", path).status for _ in range(2)] == [0, 0]
    Presentation(path).save(path)
    before, outcome = (book.read_bytes(), path.read_bytes()), run("select", book, "--slides", path)
    assert (outcome.status, (book.read_bytes(), path.read_bytes())) == (2, before)
    assert "ends in .pptx" in run("select", book, "--slides", tmp_path / "deck.pdf").err


def test_no_plan_is_one_slide_that_says_why(tmp_path):
    book = small_book(Criteria=[["Criterion", "Target"], ["NPV", 50]])
    xlportfolio.select(book, slides=tmp_path / "a.pptx")
    [slide] = Presentation(tmp_path / "a.pptx").slides
    assert "lower the NPV target from 50 to 19" in " ".join(texts(slide))


@pytest.mark.parametrize(
    ("value", "look", "text"),
    [
        (1234.5, "#,##0.00", "1,234.50"),
        (-1234.4, "#,##0", "-1,234"),
        (0.256, "0%", "26%"),
        (0.004, '"± "0.0%', "± 0.4%"),
        (-5, '+#,##0;-#,##0;"the same"', "-5"),
        (0, '+#,##0;-#,##0;"the same"', "the same"),
        (2.5, None, "2.5"),
    ],
)
def test_a_figure_reads_as_in_its_cell(value, look, text):
    assert as_shown(value, look) == text
