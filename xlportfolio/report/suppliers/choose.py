"""The Choose sheet: bounds that narrow a list and three charts, and the order for one portfolio."""

import math

from xlportfolio.report import styles
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import (
    Axis,
    Cell,
    CellValue,
    Column,
    Dots,
    Entry,
    Plot,
    Sheet,
    width_for,
)
from xlportfolio.report.suppliers import workings as w
from xlportfolio.report.suppliers.figures import SHARE_FORMAT, SurfaceView
from xlportfolio.report.suppliers.tables import PORTFOLIOS, STATISTICS
from xlportfolio.report.suppliers.workings import Workings, at, down

CHOOSE = "Choose"
_WIDTH, _RIGHT = 15, 10
_CHART_ROWS = 18
_LONGEST_LIST = 100
_PRINTED_LIST = 15


def choose_sheet(view: SurfaceView, record: Record) -> Sheet:
    """The Choose sheet: bounds that filter the portfolios, and the order for the one chosen.

    The filtering is done by formulas, so it works without macros.
    """
    sheet = Sheet(CHOOSE, [width_for([f"{view.surface.cost.max():,.0f} "], 13)] * _WIDTH)
    details = f"under {record.sheet_name(STATISTICS)}"
    sheet.heading(
        "Supplier mix", f"{view.headline} Made {record.made}.{record.notes_counted(details)}"
    )
    row, sheet.lead = sheet.gap(2), view.headline
    sheet.warn(record.banner(details))
    bounds = sheet.section(
        row, "1. Type bounds in the yellow cells, to narrow the charts and the list"
    )
    charts = sheet.gap(bounds + 4)
    lists = sheet.gap(charts + _CHART_ROWS)
    length, slots = min(len(view.shown), _LONGEST_LIST), int(view.sizes.max())
    inputs = w.Inputs(
        [(at(bounds + k, 2), at(bounds + k, 3)) for k in range(1, len(view.objectives) + 1)],
        order=at(lists + 1, 1),
        number=at(lists + 1, _RIGHT + 1),
    )
    order_rows = slots + len(view.figures) + 3
    work = w.write_workings(sheet, lists + 6 + max(length, order_rows), view, inputs, length)
    _bounds(sheet, bounds, view, work)
    _count(sheet, bounds, view, work)
    _charts(sheet, charts, view, work)
    _list(sheet, lists, view, work, record)
    _order(sheet, lists, view, work, inputs)
    sheet.gap(lists + 2)
    sheet.page = lists + 4 + max(min(length, _PRINTED_LIST), order_rows)
    return sheet


def _bounds(sheet: Sheet, top: int, view: SurfaceView, work: Workings) -> None:
    keys = down(work.portfolios, w.KEY)
    rows: list[list[CellValue | Cell]] = []
    for k, figure in enumerate(view.objectives):
        row, values = top + 1 + k, down(work.portfolios, w.OBJECTIVES + k)
        low, high = float(figure.values[view.shown].min()), float(figure.values[view.shown].max())
        highest, flags = at(row, 7), f"ISNUMBER({keys})"  # Excel 2016 has no MINIFS
        left = (
            f'=IF(COUNT({keys}),{highest}-SUMPRODUCT(MAX({flags}*({highest}-{values}))),"")',
            f'=IF(COUNT({keys}),SUMPRODUCT(MAX({flags}*{values})),"")',
        )
        cells = [
            *[Cell(None, "input number")] * 2,
            Cell(low, "row", formula=left[0]),
            Cell(high, "row", formula=left[1]),
            Cell(low, "row muted"),
            Cell(high, "row muted"),
        ]
        rows.append([figure.title, *(cell._replace(format=figure.format) for cell in cells)])
        hint = f"Portfolios with a {{}} {figure.word.lower()} are left out. Blank is no bound."
        sheet.entries += [
            Entry(range(row, row + 1), 2, "At least", hint.format("lower"), numeric=True),
            Entry(range(row, row + 1), 3, "At most", hint.format("higher"), numeric=True),
        ]
        sheet.heights[row] = 18
    titles = (
        "At least",
        "At most",
        "Lowest left",
        "Highest left",
        "Lowest of all",
        "Highest of all",
    )
    columns = [Column("Objective", span=2, style="row strong"), *(Column(t, "0") for t in titles)]
    sheet.table(top, columns, rows)
    sheet.heights[top] = 18


def _count(sheet: Sheet, top: int, view: SurfaceView, work: Workings) -> None:
    count, left = len(view.shown), f"=COUNT({down(work.portfolios, w.KEY)})"
    note = f'=IF({at(top + 1, _RIGHT)},"of {count:,}","Widen a bound")'
    cells = (
        Cell("Portfolios left", "tile label"),
        Cell(count, "tile figure", "#,##0", formula=left),
        Cell(f"of {count:,}", "tile note", formula=note),
        Cell(None, "tile note"),
    )
    for line, cell in enumerate(cells):
        sheet.put(top + line, _RIGHT, cell._replace(span=_WIDTH - _RIGHT))


def _charts(sheet: Sheet, top: int, view: SurfaceView, work: Workings) -> None:
    pairs = ((0, 2), (0, 1), (1, 2)) if len(view.objectives) > 2 else ((0, 1),)
    third, cost = _WIDTH // len(pairs), view.cost
    size = 3 if len(view.shown) > 100 else 6
    for i, (across, up) in enumerate(pairs):
        x, y = view.objectives[across], view.objectives[up]
        column = w.OBJECTIVES + across
        series = (
            Dots(
                "Outside the bounds",
                work.portfolios,
                column,
                w.OUT + up - 1,
                styles.PALE_GREY,
                size=size,
            ),
            Dots("Left", work.portfolios, column, w.LEFT + up - 1, styles.BLUE, size=size),
            Dots("Chosen", work.chosen, 1 + across, 1 + up, styles.ORANGE, size=13, hollow=True),
        )
        title = f"{y.word} against {x.word.lower()}"
        axes = (
            Axis(f.title, f.format if f is cost else "0.0%" if "%" in f.format else "General")
            for f in (x, y)
        )
        description = f"{title}, with a dot for each portfolio. Those within the bounds are blue."
        area = (top, i * third, _CHART_ROWS, third)
        sheet.charts.append(Plot(title, description, series, next(axes), next(axes), area))


def _looked_up(work: Workings, position: str, column: int, value: CellValue) -> Cell:
    formula = f'=IF({position},INDEX({down(work.portfolios, column)},{position}),"")'
    return Cell(value, "row", formula=formula)


def _list(sheet: Sheet, top: int, view: SurfaceView, work: Workings, record: Record) -> None:
    row = sheet.section(top, "2. Look through what is left")
    words = tuple(figure.word for figure in view.objectives)
    sheet.put(row, 0, Cell("Best first by"))
    sheet.put(row, 1, Cell(words[0], "input"))
    sheet.entries.append(
        Entry(range(row, row + 1), 1, "Order", "What to sort the list by.", words, True)
    )
    if work.listed.height < len(view.shown):
        text = (
            f"The first {work.listed.height} are listed. All are on the sheet "
            f"{record.sheet_name(PORTFOLIOS)}."
        )
        sheet.put(row, 2, Cell(text, "subtitle", indent=1))
    figures = list(enumerate(view.figures, w.OBJECTIVES))
    rows = []
    for k, p in enumerate(view.shown[: work.listed.height].tolist()):
        position = at(work.listed.top + 1 + k, work.listed.columns[0])
        values: list[tuple[int, CellValue]] = [
            (w.NUMBER, p + 1),
            *((column, float(figure.values[p])) for column, figure in figures),
            (w.MIX, w.short_mix(view, p)),
        ]
        *cells, mix = (_looked_up(work, position, column, value) for column, value in values)
        rows.append([*cells, mix._replace(style="row wrap")])
    columns = [
        Column("No.", "0"),
        *(Column(figure.word, figure.format) for figure in view.figures),
        Column("Suppliers", span=_RIGHT - 2 - len(figures)),
    ]
    block = sheet.table(row + 2, columns, rows)
    # Any row may come to hold the longest mix.
    longest = max(len(w.short_mix(view, p)) for p in view.shown.tolist())
    lines = math.ceil(longest / (columns[-1].span * sheet.widths[0] * 1.05))
    sheet.heights |= dict.fromkeys(range(block.top + 1, block.end), 15 * lines + 3 * (lines > 1))
    sheet.heights.pop(row + 2, None)


def _order(sheet: Sheet, top: int, view: SurfaceView, work: Workings, inputs: w.Inputs) -> None:
    row = sheet.section(top, "3. Choose one, and read off the order", _RIGHT)
    first, position = view.suggested.position, work.position
    sheet.put(row, _RIGHT, Cell("Portfolio no."))
    sheet.put(row, _RIGHT + 1, Cell(None, "input number", "0"))
    hint = (
        "A number from the list, or from the interactive page. Blank takes the balanced award if "
        "it is within the bounds, and otherwise the first in the list."
    )
    sheet.entries.append(Entry(range(row, row + 1), _RIGHT + 1, "Portfolio", hint, numeric=True))
    number, key = (f"INDEX({down(work.portfolios, c)},{position})" for c in (w.NUMBER, w.KEY))
    state = (
        f'=IF({inputs.number}="",IF({position},"No. "&{number}&IF({position}={work.suggested},'
        '", the balanced award",", the first in the list"),"None is left"),'
        f'IF({position},IF({key}="","It is outside the bounds","It is within the bounds"),'
        '"There is no such portfolio on this sheet"))'
    )
    shown = Cell(
        f"No. {first + 1}, the balanced award", "subtitle", span=3, indent=1, formula=state
    )
    sheet.put(row, _RIGHT + 2, shown)
    row = _quantities(sheet, row + 2, view, work)
    rows: list[list[CellValue | Cell]] = [
        [
            f.title,
            _looked_up(work, position, column, float(f.values[first]))._replace(format=f.format),
        ]
        for column, f in enumerate(view.figures[1:], w.OBJECTIVES + 1)
    ]
    sheet.body(row + 1, [Column("", span=2), Column("")], rows, _RIGHT)


def _quantities(sheet: Sheet, top: int, view: SurfaceView, work: Workings) -> int:
    position, parts = work.position, w.by_supplier(view, view.suggested.position)
    slots, demand = int(view.sizes.max()), view.purchase.demand
    lines: list[list[CellValue]] = [[view.names[i], n / demand, n, paid] for i, n, paid in parts]
    rows: list[list[CellValue | Cell]] = []
    lines += [[None] * 4 for _ in range(slots - len(parts))]
    for slot, values in enumerate(lines):
        supplier, units, cost = (
            f"INDEX({down(work.portfolios, w.PARTS + 3 * slot + k)},{position})" for k in range(3)
        )
        here = at(top + 1 + slot, _RIGHT + 3)
        formulas = (
            f'=IF({here}="","",INDEX({down(work.suppliers, 0)},{supplier}))',
            f'=IF({here}="","",{here}/{work.demand})',
            f'=IF({position},IF({units}>0,{units},""),"")',
            f'=IF({here}="","",{cost})',
        )
        rows.append([Cell(v, "row", formula=f) for v, f in zip(values, formulas, strict=True)])
    sums = (
        Cell(total, "row total", formula=f"=SUM({at(top + 1, c)}:{at(top + slots, c)})")
        for c, total in enumerate((1.0, demand, view.suggested.order.cost), _RIGHT + 2)
    )
    rows.append([Cell("Total", "row total"), *sums])
    columns = [
        Column("Supplier", span=2),
        Column("Share", SHARE_FORMAT),
        Column("Quantity", view.quantity_format),
        Column(view.in_money("Cost"), view.money_format),
    ]
    return sheet.table(top, columns, rows, _RIGHT).end
