"""The list of supplier portfolios, and their statistics (Kellner and Utz, 2019, Tables 4 and 5)."""

from collections.abc import Mapping, Sequence

import numpy as np

from xlportfolio.models.suppliers.orders import LineItem
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, fitted_widths, width_for
from xlportfolio.report.suppliers.figures import BEST_AT, SHARE_FORMAT, Figure, SurfaceView
from xlportfolio.wording import counted, listing

PORTFOLIOS, ORDERS, STATISTICS = "Portfolios", "Orders", "Statistics"
_MOST_SETS = 25


def portfolios_sheet(view: SurfaceView) -> Sheet:
    """The Portfolios sheet: a row for each, with its objectives and each supplier's share."""
    columns = [
        Column("No.", "0"),
        *(Column(figure.title, figure.format) for figure in view.figures),
        Column("Suppliers", "0"),
        Column("Remark"),
        *(Column(view.names[i], SHARE_FORMAT) for i in view.used),
    ]
    shown = view.shown
    figures = np.column_stack([f.values[shown] for f in view.figures]).tolist()
    shares = view.surface.shares[shown][:, view.used].tolist()
    rows: list[list[CellValue]] = [
        [p + 1, *own, int(view.sizes[p]), view.remark(p), *(share or None for share in split)]
        for p, own, split in zip(shown.tolist(), figures, shares, strict=True)
    ]
    about = f"{view.headline} Under each supplier is its share of the demand."
    return _with_filters(PORTFOLIOS, about, columns, rows)


def orders_sheet(view: SurfaceView) -> Sheet:
    """The Orders sheet: each line of each portfolio's order, for an order of named items."""
    lines = [(p + 1, line) for p in view.shown.tolist() for line in view.surface.lines(p)]
    columns = [Column("No.", "0"), *line_columns(view, [line for _, line in lines])]
    rows: list[list[CellValue]] = [[number, *line_cells(view, line)] for number, line in lines]
    sheet = _with_filters(
        ORDERS, "Filter on a portfolio's number. Fixed costs come on top.", columns, rows
    )
    sheet.upright = True
    return sheet


def line_columns(view: SurfaceView, lines: Sequence[LineItem]) -> list[Column]:
    """The columns of `line_cells`."""
    prices = "#,##0.00" + "00" * any(round(line.unit_cost, 2) != line.unit_cost for line in lines)
    return [
        Column("Supplier"),
        Column("Item"),
        Column("Quantity", view.quantity_format),
        Column(view.in_money("Unit cost"), prices),
        Column(view.in_money("Cost"), view.money_format),
    ]


def line_cells(view: SurfaceView, line: LineItem) -> list[CellValue]:
    """Supplier, item, quantity, unit cost and cost."""
    amounts = (line.quantity, line.unit_cost, line.quantity * line.unit_cost)
    return [view.names[line.supplier], line.item, *amounts]


def _with_filters(
    name: str, about: str, columns: list[Column], rows: list[list[CellValue]]
) -> Sheet:
    widths = [width + 2 for width in fitted_widths(columns, rows)]  # room for the filter buttons
    sheet = Sheet(name, widths)
    top = sheet.heading(name, f"{about} {REPLACED}")
    sheet.filtered, sheet.freeze = sheet.table(top, columns, rows), (top + 1, 1)
    sheet.heights[top] = max(sheet.heights.get(top, 0), 30)
    for column in range(len(columns)):
        sheet.cells[top, column] = sheet.cells[top, column]._replace(style="header filtered")
    return sheet


def statistics_sheet(
    view: SurfaceView,
    record: Record,
    facts: Sequence[tuple[str, str]],
    settings: Sequence[tuple[str, str, str]],
    weights: Mapping[str, float],
) -> Sheet:
    """The Statistics sheet: ranges of objectives and shares, common supplier sets, settings."""
    money = width_for([f"{view.surface.cost.max():,.2f}"], 18)
    sheet = Sheet(STATISTICS, [width_for(view.names, 22), *[money] * 7])
    everything = counted(len(view.sizes), "portfolio")
    row = sheet.heading("Statistics", f"Over {everything}, whatever the bounds. {REPLACED}")
    row = _of_portfolios(sheet, row, view)
    row = _of_suppliers(sheet, row, view)
    row = _of_sets(sheet, row, view)
    if weights:
        row = sheet.section(row, "The parts of sustainability")
        columns = [Column("Criterion", span=2), Column("Weight", "0.0%")]
        row = sheet.table(row, columns, weights.items()).end + 1
    columns = [Column("Setting"), Column("Value", span=2), Column("From", span=5)]
    row = sheet.table(sheet.section(row, "Settings"), columns, settings).end + 1
    return record.close(sheet, row, facts)


def _of_portfolios(sheet: Sheet, row: int, view: SurfaceView) -> int:
    figures = [*view.figures, Figure("", "Suppliers", view.sizes.astype(float), "0.0")]
    rows: list[list[CellValue]] = [
        ["Minimum", *(float(f.values.min()) for f in figures)],
        ["Mean", *(float(f.values.mean()) for f in figures)],
        ["Median", *(float(np.median(f.values)) for f in figures)],
        ["Maximum", *(float(f.values.max()) for f in figures)],
    ]
    if len(view.sizes) > 1:
        rows.append(["Standard deviation", *(float(f.values.std(ddof=1)) for f in figures)])
    columns = [Column("Statistic"), *(Column(f.title, f.format) for f in figures)]
    return sheet.table(sheet.section(row, "The portfolios"), columns, rows).end + 1


def _of_suppliers(sheet: Sheet, row: int, view: SurfaceView) -> int:
    columns = [
        Column("Supplier"),
        *(Column(f"{word} share", SHARE_FORMAT) for word in ("Least", "Mean", "Most")),
        Column("Included in", "0.0%"),
    ]
    suppliers = view.purchase.suppliers
    owns: list[tuple[Figure | None, Sequence[float | None]]] = [
        (view.score, [s.sustainability * view.top for s in suppliers]),
        (view.service, [s.service for s in suppliers]),
        (view.risk, view.own_risks),
    ]
    columns += [Column(f"Own {f.word.lower()}", f.format) for f, _ in owns if f]
    rows = []
    for i, (supplier, shares) in enumerate(
        zip(view.purchase.suppliers, view.surface.shares.T, strict=True)
    ):
        spread = map(float, (shares.min(), shares.mean(), shares.max(), (shares > 0).mean()))
        values = (supplier.name, *spread, *(own[i] for f, own in owns if f))
        rows.append([Cell(value, "row" if i in view.used else "row muted") for value in values])
    row = sheet.table(sheet.section(row, "The suppliers"), columns, rows).end
    if unused := [name for i, name in enumerate(view.names) if i not in view.used]:
        row = sheet.paragraphs(row, [f"In none of these portfolios: {listing(unused)}."], "aside")
    return row + 1


def _of_sets(sheet: Sheet, row: int, view: SurfaceView) -> int:
    chosen = view.surface.shares > 0
    _, firsts, groups, counts = np.unique(
        np.packbits(chosen, axis=1),
        return_index=True,
        return_inverse=True,
        return_counts=True,
        axis=0,
    )
    rows: list[list[CellValue]] = []
    for group in np.lexsort((firsts, -counts))[:_MOST_SETS]:
        members = np.flatnonzero(groups.reshape(-1) == group)
        names = listing((view.names[i] for i in np.flatnonzero(chosen[members[0]])), most=12)
        bests = (float(f.values[members[f.losses[members].argmin()]]) for f in view.objectives)
        rows.append([names, len(members), *bests])
    columns = [
        Column("Suppliers", span=3, style="row wrap"),
        Column("Portfolios", "#,##0"),
        *(Column(BEST_AT[f.word], f.format) for f in view.objectives),
    ]
    row = sheet.table(sheet.section(row, "Suppliers that go together"), columns, rows).end
    if more := len(counts) - len(rows):
        row = sheet.paragraphs(row, [f"And {counted(more, 'rarer set')}."], "aside")
    return row + 1
