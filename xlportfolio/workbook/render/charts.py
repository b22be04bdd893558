"""Native charts."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from xlportfolio.report import styles
from xlportfolio.report.sheet import CellValue, Chart, Plot, Series, Sheet
from xlportfolio.workbook.ooxml.charts import JOINER

_LONELY_GAPS = {1: 400, 2: 200, 3: 100}
"""By the number of bars, so that a few of them are not giants."""


def quoted(sheet_name: str) -> str:
    """A sheet's name as a formula needs it: in apostrophes, with its own doubled."""
    return "'" + sheet_name.replace("'", "''") + "'"


def font(size: int, colour: str = styles.GREY, bold: bool = False) -> dict[str, Any]:
    """XlsxWriter's options for text in a chart. `size` is in points."""
    return {"name": "Calibri", "size": size, "color": colour, "bold": bold}


def label(text: str) -> str:
    """Text for a chart, escaped: XlsxWriter takes `Sheet!A1` or `=1` for a formula."""
    escaped = text[:200].replace("!", "!" + JOINER)
    return JOINER + escaped if text.startswith("=") else escaped


def draw_chart(book: Any, sheet: Sheet, chart: Chart) -> Any:
    """An XlsxWriter chart over categories, ready to insert. Its data are cells of `sheet`."""
    drawn = book.add_chart({"type": chart.kind} | ({"subtype": "stacked"} if chart.stacked else {}))
    lines = book.add_chart({"type": "line"}) if any(s.line for s in chart.series) else None
    for series in chart.series:
        (lines if lines and series.line else drawn).add_series(_series(sheet, chart, series))
    if lines:
        drawn.combine(lines)
    categories, values = _category_axis(chart), _value_axis(sheet, chart)
    if chart.kind == "bar":
        drawn.set_y_axis(
            categories | {"crossing": "max"} | ({"interval_unit": 1} if chart.scale else {})
        )
        # Its bars carry their figures, and long ones along the axis would overlap.
        hidden = {"label_position": "none", "major_gridlines": {"visible": False}}
        drawn.set_x_axis(values | ({"label_position": "high"} if chart.scale else hidden))
    else:
        drawn.set_x_axis(categories)
        drawn.set_y_axis(values)
    in_order = sorted(chart.series, key=lambda series: series.line)
    unlisted = [i for i, series in enumerate(in_order) if not series.in_legend]
    legend = {"position": "bottom", "font": font(9), "delete_series": unlisted}
    drawn.set_legend(legend if len(chart.series) > 1 else {"none": True})
    return framed(drawn, sheet, chart)


def _category_axis(chart: Chart) -> dict[str, Any]:
    axis: dict[str, Any] = {
        "name": label(chart.category_title),
        "name_font": font(9),
        "num_font": font(9, styles.INK),
        "line": {"color": styles.PALE_GREY},
        "major_tick_mark": "none",
        "label_position": "low",
        "text_axis": True,
        "reverse": chart.kind == "bar",
    }
    if chart.labelled_every > 1:
        axis["interval_unit"] = chart.labelled_every
        axis["num_font"]["rotation"] = 360  # XlsxWriter's way to say level, and never slanted
    return axis


def _value_axis(sheet: Sheet, chart: Chart) -> dict[str, Any]:
    axis: dict[str, Any] = {
        "name": label(chart.value_title),
        "name_font": font(9),
        "num_font": font(9, styles.INK),
        "num_format": chart.value_format,
        "line": {"none": True},
        "major_tick_mark": "none",
        "major_gridlines": {"visible": True, "line": {"color": styles.RULE}},
    }
    if chart.scale:
        return axis | dict(zip(("min", "max", "major_unit"), chart.scale, strict=True))
    plotted = (value for s in chart.series for value in _column(sheet, chart, s.column))
    numbers = [value for value in plotted if isinstance(value, int | float)]
    if min(numbers, default=0) >= 0:
        axis["min"] = 0  # bars that do not start at 0 mislead
    shares = chart.value_format == "0%" and not chart.stacked
    if shares and 0.9 < max(numbers, default=0) <= 1 and not any(s.labels for s in chart.series):
        axis["max"] = 1  # and not 120%
    return axis


def _column(sheet: Sheet, chart: Chart, position: int) -> list[CellValue]:
    block = chart.data
    return [
        sheet.cells[row, block.columns[position]].value for row in range(block.top + 1, block.end)
    ]


def framed(drawn: Any, sheet: Sheet, chart: Chart | Plot) -> Any:
    """Give an XlsxWriter chart its title, its border and the size of its area, and return it."""
    drawn.set_title({"name": label(chart.title), "name_font": font(12, styles.NAVY, bold=True)})
    drawn.set_chartarea({"border": {"color": styles.RULE}})
    width, height = (round(length * 4 / 3) for length in sheet.points(chart.area))
    drawn.set_size({"width": width, "height": height})
    return drawn


def _series(sheet: Sheet, chart: Chart, series: Series) -> dict[str, Any]:
    block = chart.data
    column, first, last = block.columns[series.column], block.top + 1, block.end - 1
    options: dict[str, Any] = {
        "name": f"={quoted(sheet.name)}!{xl_rowcol_to_cell(block.top, column, True, True)}",
        "categories": [sheet.name, first, block.columns[0], last, block.columns[0]],
        "values": [sheet.name, first, column, last, column],
        # The values that are saved in the chart; XlsxWriter's own would hold 0 for a blank.
        "categories_data": _column(sheet, chart, 0),
        "values_data": _column(sheet, chart, series.column),
    }
    if series.labels:
        options["data_labels"] = {
            "value": True,
            "num_format": series.labels,
            "font": font(9, styles.INK),
        }
    if series.alerts:
        alert = {"fill": {"color": styles.ORANGE}}
        options["points"] = [alert if i in series.alerts else None for i in range(block.height)]
    if series.notes:
        upright = font(8, styles.INK) | {"rotation": -90}
        options["data_labels"] = {
            "value": True,
            "position": series.notes[1],
            "font": upright,
            "custom": [
                {"value": label(str(text)), "font": upright} if text else None
                for text in _column(sheet, chart, series.notes[0])
            ],
        }
    paint: dict[str, Any] = {"color": series.colour} if series.colour else {"none": True}
    if series.line:
        return options | _line(series, paint, block.height)
    if chart.kind == "area":
        return options | {"fill": paint, "border": {"none": True}}
    overlap = 100 if chart.overlap or chart.stacked else 0
    bars = block.height * (1 if overlap else sum(not each.line for each in chart.series))
    gap = max(chart.gap, _LONELY_GAPS.get(bars, 0))
    return options | {"fill": paint, "gap": gap, "overlap": overlap}


def _line(series: Series, paint: dict[str, Any], points: int) -> dict[str, Any]:
    if series.stroke == "dots":
        dot = {"type": "diamond", "size": 10, "fill": paint, "border": {"color": styles.WHITE}}
        return {"line": {"none": True}, "marker": dot}
    stroke = {"width": 1.5, "dash_type": "dash"} if series.stroke == "dashed" else {"width": 2.25}
    if points == 1:  # a line through one point cannot be seen
        dash = {"type": "long_dash", "size": 40, "fill": paint, "border": {"none": True}}
        return {"line": paint | stroke, "marker": dash}
    return {"line": paint | stroke}
