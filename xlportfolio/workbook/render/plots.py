"""Native XY charts."""

from typing import Any

from xlportfolio.report import styles
from xlportfolio.report.formats import round_span
from xlportfolio.report.sheet import LETTERING, Axis, CellValue, Dots, Plot, Sheet
from xlportfolio.workbook.render.charts import font, framed, label


def draw_plot(book: Any, sheet: Sheet, plot: Plot) -> Any:
    """An XlsxWriter scatter chart, ready to insert. Series that have no rows are left out."""
    drawn = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    series = [dots for dots in plot.series if dots.data.height]
    for dots in series:
        drawn.add_series(_series(sheet, dots))
    drawn.set_x_axis(_axis(plot.x, [v for d in series for v in _column(sheet, d, d.x)]))
    drawn.set_y_axis(_axis(plot.y, [v for d in series for v in _column(sheet, d, d.y)]))
    unlisted = [i for i, dots in enumerate(series) if not dots.in_legend]
    if len(series) - len(unlisted) > 1:
        drawn.set_legend({"position": "bottom", "font": font(9), "delete_series": unlisted})
    else:
        drawn.set_legend({"none": True})
    if plot.canvas:
        lengths = zip(plot.canvas, sheet.points(plot.area) * 2, strict=True)
        shares = (length / whole for length, whole in lengths)
        drawn.set_plotarea(
            {"layout": dict(zip(("x", "y", "width", "height"), shares, strict=True))}
        )
    return framed(drawn, sheet, plot)


def _column(sheet: Sheet, dots: Dots, position: int) -> list[CellValue]:
    block = dots.data
    cells = (sheet.cells.get((r, block.columns[position])) for r in range(block.top + 1, block.end))
    return [cell.value if cell else None for cell in cells]


def _series(sheet: Sheet, dots: Dots) -> dict[str, Any]:
    block = dots.data
    options: dict[str, Any] = {"name": label(dots.name)}
    for key, position in (("categories", dots.x), ("values", dots.y)):
        column = block.columns[position]
        options[key] = [sheet.name, block.top + 1, column, block.end - 1, column]
        options[f"{key}_data"] = [
            None if isinstance(value, str) else value for value in _column(sheet, dots, position)
        ]
    stroke: dict[str, Any] = {
        "color": dots.colour,
        "width": dots.line,
        "dash_type": "dash" if dots.dashed else "solid",
    }
    options["line"] = stroke if dots.line else {"none": True}
    options["marker"] = {"type": dots.marker}
    if dots.marker != "none":
        options["marker"] |= {
            "size": dots.size,
            "fill": {"none": True} if dots.hollow else {"color": dots.colour},
            "border": {"color": dots.colour, "width": 1.5 if dots.hollow else 0.5},
        }
    if dots.labels is not None:
        texts = (
            f"{v:g}" if isinstance(v, float | int) else v for v in _column(sheet, dots, dots.labels)
        )
        look = font(LETTERING, dots.colour) if dots.lettering else font(9, styles.INK)
        options["data_labels"] = {
            "value": True,
            "position": "center" if dots.lettering else "above",
            "font": look,
            "custom": [
                {"value": label(text), "font": look} if text else {"delete": True} for text in texts
            ],
        }
    return options


def _axis(axis: Axis, values: list[CellValue]) -> dict[str, Any]:
    least, most, step = round_span([v for v in values if isinstance(v, float | int)])
    fitted = axis.least is None and axis.most is None
    options: dict[str, Any] = {
        "min": least if axis.least is None else axis.least,
        "max": most if axis.most is None else axis.most,
        "major_unit": axis.step or (step if fitted else None),
        "major_gridlines": {"visible": not axis.hidden, "line": {"color": styles.RULE}},
    }
    if axis.hidden:
        return options | {"visible": False}
    return options | {
        "name": label(axis.title),
        "name_font": font(9),
        "num_font": font(9, styles.INK),
        "num_format": axis.format,
        "line": {"color": styles.PALE_GREY},
        "major_tick_mark": "none",
        "label_position": "low",
    }
