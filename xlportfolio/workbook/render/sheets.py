"""Cells, formats and page layout."""

import datetime
import io
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import xlsxwriter

from xlportfolio.report import styles
from xlportfolio.report.sheet import Cell, Entry, Plot, Sheet, pixels
from xlportfolio.workbook.ooxml.charts import with_explicit_charts
from xlportfolio.workbook.render.charts import draw_chart, quoted
from xlportfolio.workbook.render.pages import page_breaks, pages_across
from xlportfolio.workbook.render.plots import draw_plot

_LONGEST_TEXT = 32_767
_A4 = 9


def render(sheets: Sequence[Sheet], vba: bytes | None = None) -> bytes:
    """The bytes of an .xlsx file of these sheets, or of an .xlsm file if given a `vba` project."""
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    book.set_properties({"author": "xlportfolio", "created": datetime.datetime(2026, 1, 1)})

    if vba:
        book.add_vba_project(io.BytesIO(vba), is_stream=True)

    @cache
    def format_for(style: str, number_format: str | None, indent: int) -> Any:
        properties = {"font_scheme": "none", **styles.STYLES[style]}
        if number_format:
            properties["num_format"] = number_format
        if "align" not in properties and number_format:
            # Padded by the format, since LibreOffice draws a right indent unevenly.
            padded = ";".join(f"{part}_)" for part in (*number_format.split(";"), "@"))
            properties |= {"align": "right", "num_format": padded}
        elif "align" not in properties:
            padding = int("bottom" in properties or "bg_color" in properties)
            properties |= {"align": "left", "indent": indent + padding}
        return book.add_format(properties)

    for sheet in sheets:
        page = book.add_worksheet(sheet.name)
        _lay_out(page, sheet)
        if vba and sheet is sheets[0]:
            page.set_vba_name("Sheet1")
        _fill(page, sheet, format_for)
        _insert_charts(book, page, sheet)
        _add_alerts(book, page, sheet)
    book.close()
    return with_explicit_charts(output.getvalue())


def _fill(page: Any, sheet: Sheet, format_for: Callable[[str, str | None, int], Any]) -> None:
    """Links come before cells, so that a linked cell ends up with its own text and format."""
    for (row, column), (name, address) in sheet.links.items():
        page.write_url(row, column, f"internal:{quoted(name)}!{address}", string=address)
    for row, (across, down), caption, macro in sheet.buttons:
        size = {"width": 130, "height": 32, "x_offset": across, "y_offset": down}
        page.insert_button(
            row, 0, {"caption": caption, "macro": macro, "description": caption, **size}
        )
    for (row, column), cell in sorted(sheet.cells.items()):
        _write(page, row, column, cell, format_for(cell.style, cell.format, cell.indent))
    for entry in sheet.entries:
        page.data_validation(
            entry.rows[0], entry.column, entry.rows[-1], entry.column, _validation(entry)
        )


def _insert_charts(book: Any, page: Any, sheet: Sheet) -> None:
    for chart in sheet.charts:
        options = {
            "description": chart.description,
            "object_position": 1,
            "x_offset": 2,
            "y_offset": 2,
        }
        drawn = (
            draw_plot(book, sheet, chart)
            if isinstance(chart, Plot)
            else draw_chart(book, sheet, chart)
        )
        page.insert_chart(*chart.area[:2], drawn, options)


def _add_alerts(book: Any, page: Any, sheet: Sheet) -> None:
    for rows, column, words in sheet.alerts:
        look = book.add_format({"font_color": styles.ORANGE, "bg_color": styles.PALE_ORANGE})
        for word in words:
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": look}
            page.conditional_format(rows[0], column, rows[-1], column, rule)


def _lay_out(page: Any, sheet: Sheet) -> None:
    page.set_tab_color(styles.TABS[sheet.tab])
    page.hide_gridlines(2)
    for column, width in enumerate(sheet.widths):
        page.set_column_pixels(column, column, pixels(width))
    for row, height in sheet.heights.items():
        page.set_row(row, height)
    if sheet.freeze:
        page.freeze_panes(*sheet.freeze)
        page.repeat_rows(sheet.freeze[0] - 1)
        if pages_across(sheet) > 1:
            page.repeat_columns(0)
    if block := sheet.filtered:
        page.autofilter(block.top, block.columns[0], block.end - 1, block.columns[-1])
    if not sheet.upright:
        page.set_landscape()
    page.set_paper(_A4)
    page.set_margins(0.5, 0.5, 0.5, 0.6)
    page.set_footer("&L&9&A&R&9&P / &N")
    page.fit_to_pages(pages_across(sheet), int(bool(sheet.page) and not sheet.breaks))
    page.set_h_pagebreaks(page_breaks(sheet))
    if sheet.page:
        page.print_area(0, 0, sheet.page - 1, len(sheet.widths) - 1)
    # A numeric ID is text on purpose, and needs no green corner.
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write(page: Any, row: int, column: int, cell: Cell, look: Any) -> None:
    if cell.span > 1:
        page.merge_range(row, column, row, column + cell.span - 1, "", look)
    if cell.formula:
        page.write_formula(
            row, column, cell.formula, look, "" if cell.value is None else cell.value
        )
    elif cell.value is None or cell.value == "":
        page.write_blank(row, column, None, look)
    elif not isinstance(cell.value, str):
        page.write_number(row, column, cell.value, look)
    elif cell.value.startswith("<r>") and cell.value.endswith("</r>"):
        # XlsxWriter would take this for its own markup and write it unescaped.
        page.write_rich_string(row, column, cell.value[:1], look, cell.value[1:_LONGEST_TEXT], look)
    else:
        page.write_string(row, column, cell.value[:_LONGEST_TEXT], look)


def _validation(entry: Entry) -> dict[str, Any]:
    rule: dict[str, Any] = {
        "validate": "any",
        "input_title": entry.title[:32],
        "input_message": entry.hint[:255],
    }
    if entry.choices:
        source = entry.choices if isinstance(entry.choices, str) else list(entry.choices)
        rule |= {"validate": "list", "source": source, "show_error": entry.strict}
    elif entry.numeric:
        rule |= {"validate": "decimal", "criteria": ">=", "value": -1e15}
        rule["error_message"] = "Type a number, or leave the cell blank."
    return rule
