"""The Awards sheet: three ways to place the order, beside today's, and the order for each."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from xlportfolio.models.suppliers.orders import Order
from xlportfolio.report import styles
from xlportfolio.report.formats import result_format
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import (
    Block,
    Cell,
    CellValue,
    Chart,
    Column,
    Exhibit,
    Series,
    Sheet,
    Tile,
    Topic,
    width_for,
)
from xlportfolio.report.suppliers import words
from xlportfolio.report.suppliers.choose import CHOOSE
from xlportfolio.report.suppliers.figures import NamedAward, SurfaceView
from xlportfolio.report.suppliers.tables import PORTFOLIOS, STATISTICS, line_cells, line_columns
from xlportfolio.report.tiles import tile_row
from xlportfolio.wording import counted, listing

AWARDS = "Awards"
_WIDTH, _CHART_ROWS = 12, 16
_COLOURS = {"Today": styles.PALE_GREY, "Cheapest": styles.SKY, "Balanced": styles.BLUE}

_Row = list[CellValue | Cell]


def awards_sheet(view: SurfaceView, today: Order | None, record: Record) -> Sheet:
    """The decision, and then the orders, the suggested one first."""
    sheet = Sheet(AWARDS, [max(width_for(view.names, 24, 36) / 2, 12)] * _WIDTH)
    sheet.upright = True
    sheet.headline("Supplier awards", words.decision(view, today))
    row = tile_row(sheet, _tiles(view, today), record.banner(record.under(STATISTICS)))
    orders = ({"Today": today} if today else {}) | {a.name: a.order for a in view.awards}
    figures = _side_by_side(sheet, sheet.section(row, "Side by side"), view, orders)
    row = sheet.paragraphs(figures.end, [_meaning(view, record)], "aside")
    top = sheet.section(sheet.gap(row), "Who gets what share of the units")
    shares = _shares(sheet, top, view, orders)
    series = (Series(k, _COLOURS.get(n, styles.GREEN)) for k, n in enumerate(orders, 1))
    height = max(_CHART_ROWS, shares.height + 1)
    chart = Chart(
        "column",
        "Share of the units, by supplier",
        "Each supplier's share of all units, in each award.",
        shares,
        tuple(series),
        "",
        "",
        "0%",
        (top, 6, height, _WIDTH - 6),
    )
    sheet.charts.append(chart)
    sheet.exhibits += [Exhibit(Topic.TARGETS, figures, "Side by side"), Exhibit(Topic.SPEND, chart)]
    row = top + height + 1
    positions = dict.fromkeys(award.position for award in (view.suggested, *view.awards))
    for k, position in enumerate(positions):
        sheet.breaks += [row] * (k == 1)
        row = _order(sheet, row, view, [a for a in view.awards if a.position == position])
    made = f"Made {record.made}.{record.notes_counted(record.under(STATISTICS))} {REPLACED}"
    sheet.paragraphs(row, [made], "aside")
    return sheet


def _tiles(view: SurfaceView, today: Order | None) -> list[Tile]:
    order, other = view.suggested.order, today or view.awards[0].order
    than = "today" if today else "the cheapest"

    def tile(label: str, look: str, of: Callable[[Order], float | None]) -> list[Tile]:
        value, before = of(order), of(other)
        if value is None:
            return []
        change = value / before - 1 if before else 0.0
        way = "above" if change > 0 else "below"
        note = f"{abs(change):.1%} {way} {than}" if abs(change) >= 5e-4 else ""
        return [(label, Cell(value, "tile value", look), note)]

    sources = int((order.shares > 0).sum())
    before = f"{int((today.shares > 0).sum())} today" if today else f"of {len(view.names):,}"
    score = view.score
    return [
        *tile(view.cost.title, view.money_format, lambda each: each.cost),
        *(tile(score.title, score.format[:-1].rstrip("."), _score(view)) if score else ()),
        *tile("Late units expected", result_format([order.late_units]), lambda o: o.late_units),
        ("Suppliers", Cell(sources, "tile value", "0"), before),
    ]


def _score(view: SurfaceView) -> Callable[[Order], float | None]:
    return lambda order: None if order.sustainability is None else order.sustainability * view.top


def _side_by_side(sheet: Sheet, top: int, view: SurfaceView, orders: dict[str, Order]) -> Block:
    first, rows = next(iter(orders)), list[_Row]()
    than = "against today" if first == "Today" else "against the cheapest"

    def add(title: str, look: str, of: Callable[[Order], float | None], sign: int = 0) -> None:
        """With a `sign`, which is 1 if more is better, a row of differences follows."""
        values = [of(order) for order in orders.values()]
        if all(value is None for value in values):
            return
        rows.append([Cell(title, "row strong"), *(Cell(v, "row strong", look) for v in values)])
        if sign and len(values) > 1 and (base := values[0]) is not None:
            changes = [round((value or 0.0) - base, 9) for value in values[1:]]
            signed = f"+{look};-{look};{look}"
            cells = (Cell(c, _judged(c * sign), signed) for c in changes)
            rows.append([Cell(than, "row muted", indent=1), None, *cells])

    add(view.cost.title, view.money_format, lambda order: order.cost, -1)
    if view.score:
        add(view.score.title, view.score.format, _score(view), 1)
    late = result_format(order.late_units for order in orders.values())
    add("Late units expected", late, lambda order: order.late_units, -1)
    if view.risk:
        add(view.risk.title, view.risk.format, lambda order: order.risk)
    add("Suppliers", "0", lambda order: int((order.shares > 0).sum()))
    blank: _Row = [None] * (first == "Today")
    rows.append(["Portfolio no.", *blank, *(award.position + 1 for award in view.awards)])
    if any(standings := [words.standing(award) for award in view.awards]):
        rows.append(["How near the best", *blank, *standings])
    columns = [Column(name, "0", span=2) for name in orders]
    return sheet.table(
        top, [Column("Figure", span=_WIDTH - 2 * max(len(orders), 4)), *columns], rows
    )


def _judged(gain: float) -> str:
    return "row good" if gain > 0 else "row bad" if gain < 0 else "row muted"


def _meaning(view: SurfaceView, record: Record) -> str:
    if len(view.awards) == 1:
        return "Only cost counts here. Add sustainability scores or past deliveries to weigh them."
    others = listing(figure.word.lower() for figure in view.objectives[1:])
    text = (
        f"Balanced is the cheapest order that goes half the way from Cheapest to Best on {others}."
    )
    balanced, best = (award.position for award in view.awards[1:])
    if any(figure.losses[balanced] < figure.losses[best] for figure in view.objectives[1:]):
        text += " No order is the best on both, so Best gives up some of one for more of the other."
    if len(view.sizes) > 1:
        text += f" {record.sheet_name(CHOOSE)} has {counted(len(view.shown), 'portfolio')} in all."
    return text


def _shares(sheet: Sheet, top: int, view: SurfaceView, orders: dict[str, Order]) -> Block:
    used = [i for i in range(len(view.names)) if any(o.shares[i] for o in orders.values())]
    used.sort(key=lambda i: -view.suggested.order.shares[i])
    rows = [[view.names[i], *(float(o.shares[i]) or None for o in orders.values())] for i in used]
    look = "0.000%" if any(0 < x < 5e-4 for o in orders.values() for x in o.shares) else "0.0%"
    columns = [Column(name.partition(" ")[0], look) for name in orders]
    return sheet.table(top, [Column("Supplier", span=2), *columns], rows)


def _order(sheet: Sheet, row: int, view: SurfaceView, awards: list[NamedAward]) -> int:
    order, names = awards[0].order, listing(award.name.lower() for award in awards)
    title, rows = f"The order to place: {names}", list[_Row]()
    for k, line in enumerate(order.lines, 1):
        rows.append([*line_cells(view, line)])
        supplier = view.purchase.suppliers[line.supplier]
        last = all(later.supplier != line.supplier for later in order.lines[k : k + 1])
        if last and supplier.fixed_cost:
            fixed = (supplier.name, "Fixed cost", None, None, supplier.fixed_cost)
            rows.append([Cell(value, "row muted") for value in fixed])
    total = ("Total", None, view.purchase.demand, None, order.cost)
    rows.append([Cell(value, "row total") for value in total])
    spans = zip(line_columns(view, order.lines), (3, 3, 2, 2, 2), strict=True)
    columns = [replace(column, span=span) for column, span in spans]
    if not order.lines[0].item:
        columns[1] = replace(columns[1], title="")
    block = sheet.table(sheet.section(row, title), columns, rows)
    if awards[0].position == view.suggested.position:
        sheet.exhibits.append(Exhibit(Topic.ROADMAP, block, title))
    return block.end + 1


def no_portfolio_sheets(
    title: str, record: Record, tables: Sequence[tuple[str, Sequence[tuple[str, str]]]]
) -> list[Sheet]:
    """The Awards sheet with why there is no portfolio, and the other result sheets empty.

    The empty ones replace any earlier result. Each of `tables` is a heading, and sentences with
    their cells.
    """
    sheet = Sheet(AWARDS, [22, 80, 24])
    row = sheet.heading(title, f"Made {record.made}. {REPLACED}")
    for heading, rows in tables:
        columns = [Column(heading, span=2, style="row wrap"), Column("Cell", style="row wrap")]
        row = sheet.table(row, columns, rows).end + 1
    record.write(sheet, record.write_notes(sheet, row), [])
    others = [Sheet(name, [100]) for name in (CHOOSE, PORTFOLIOS, STATISTICS)]
    for other in others:
        other.heading(title, f"The sheet {record.sheet_name(AWARDS)} says why.")
    return [sheet, *others]
