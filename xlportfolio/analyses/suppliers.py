"""`suppliers`: three awards, and all efficient ways to split an order (Kellner and Utz, 2019)."""

from dataclasses import replace

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.clock import Clock
from xlportfolio.models.suppliers.awards import Awards
from xlportfolio.models.suppliers.linear import OF_AN_ITEM, Requirement
from xlportfolio.models.suppliers.orders import LineItem, Order
from xlportfolio.models.suppliers.portfolios import Surface
from xlportfolio.models.suppliers.tender.search import tender_surface
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.report.suppliers import words
from xlportfolio.report.suppliers.awards import awards_sheet, no_portfolio_sheets
from xlportfolio.report.suppliers.choose import choose_sheet
from xlportfolio.report.suppliers.conflict import explanation
from xlportfolio.report.suppliers.doubts import doubts, proof
from xlportfolio.report.suppliers.figures import SurfaceView, tidy
from xlportfolio.report.suppliers.page import explorer
from xlportfolio.report.suppliers.tables import orders_sheet, portfolios_sheet, statistics_sheet
from xlportfolio.results.suppliers import (
    OrderLine,
    SupplierAward,
    SupplierPortfolio,
    SupplierPortfolios,
    SupplierSummary,
)
from xlportfolio.wording import counted, listing, sentence
from xlportfolio.workbook.suppliers import sheets as inputs
from xlportfolio.workbook.suppliers.read.book import SupplierBook, read_suppliers
from xlportfolio.workbook.suppliers.read.quotes import PriceList


def _surface(book: SupplierBook, clock: Clock) -> Surface:
    limit = book.settings[inputs.TIME_LIMIT]
    if book.tender:
        return tender_surface(book.tender, clock.limited_to(limit))
    from xlportfolio.models.suppliers.search import warm_up  # Numba is slow to load
    from xlportfolio.models.suppliers.surface import efficient_surface

    before = clock.elapsed
    warm_up(book.purchase, clock)
    return efficient_surface(book.purchase, clock.limited_to(limit + clock.elapsed - before))


def _solve(book: SupplierBook, clock: Clock) -> Answer[SupplierPortfolios]:
    surface = _surface(book, clock)
    if not len(surface.shares):
        return _no_portfolio(book, surface)
    view = SurfaceView(surface, book.currency, book.scores.top)
    warnings = doubts(view, book.tender)

    def sheets(record: Record) -> list[Sheet]:
        """The awards, and behind them all efficient portfolios."""
        facts = [("Status", proof(view)), ("Risk from", book.risk_source or "No record")]
        facts += [("Weights judged by", listing(book.scores.judges))] * bool(book.scores.judges)
        settings = [book.settings.describe(setting) for setting in inputs.TERMS]
        weights = book.scores.weighting.leaves if book.scores.weighting else {}
        itemised = book.tender and len(book.tender.items) > 1
        return [
            awards_sheet(view, book.today, record),
            *([choose_sheet(view, record)] if len(view.objectives) > 1 else ()),
            portfolios_sheet(view),
            *([orders_sheet(view)] if itemised else ()),
            statistics_sheet(view, record, facts, settings, weights),
        ]

    notes, result = [*warnings, *book.notes], _result(view, book.today, warnings)
    page = (lambda: explorer(view, notes)) if len(view.objectives) > 1 else None
    return Answer(result, _summary(view, book.today), sheets, page)


def _lines(view: SurfaceView, lines: list[LineItem]) -> list[OrderLine]:
    return [
        OrderLine(
            supplier=view.names[line.supplier],
            item=line.item or None,
            quantity=int(line.quantity) if line.quantity % 1 == 0 else line.quantity,
            unit_cost=line.unit_cost,
        )
        for line in lines
    ]


def _award(view: SurfaceView, name: str, order: Order) -> SupplierAward:
    shares = sorted(zip(view.names, order.shares.tolist(), strict=True), key=lambda s: -s[1])
    return SupplierAward(
        name=name,
        cost=round(order.cost, 9),
        sustainability=order.sustainability,
        risk=order.risk,
        service=order.service,
        late_units=order.late_units,
        shares={supplier: share for supplier, share in shares if share},
        orders=_lines(view, order.lines),
    )


def _result(view: SurfaceView, today: Order | None, warnings: list[str]) -> SupplierPortfolios:
    shares = view.surface.shares
    unknown = [None] * len(shares)
    cost = view.cost.values.tolist()
    risk, service = (f.values.tolist() if f else unknown for f in (view.risk, view.service))
    score = tidy(view.surface.sustainability).tolist() if view.score else unknown
    portfolios = [
        SupplierPortfolio(
            cost=cost[p],
            sustainability=score[p],
            risk=risk[p],
            service=service[p],
            shares={view.names[i]: share for i, share in view.parts(p)},
            orders=_lines(view, view.surface.lines(p)),
        )
        for p in range(len(shares))
    ]
    suppliers = [
        SupplierSummary(
            supplier=supplier.name,
            service=supplier.service,
            risk=own,
            included=float((column > 0).mean()),
            min_share=float(column.min()),
            mean_share=float(column.mean()),
            max_share=float(column.max()),
        )
        for supplier, own, column in zip(
            view.purchase.suppliers, view.own_risks, shares.T, strict=True
        )
    ]
    return SupplierPortfolios(
        status=view.surface.status,
        notes=[],
        warnings=warnings,
        portfolios=portfolios,
        suppliers=suppliers,
        proven=view.surface.proven,
        reasons=[],
        awards=[
            replace(_award(view, name, award.order), portfolio=award.position + 1, gap=award.gap)
            for name, award in zip(Awards._fields, view.awards, strict=False)
        ],
        today=_award(view, "today", today) if today else None,
    )


def _summary(view: SurfaceView, today: Order | None) -> str:
    lines = [words.decision(view, today)]
    for name, position, _, order in view.awards if len(view.sizes) > 1 else ():
        change = f" Against today, it {words.against(view, order, today)}." if today else ""
        cost = words.amount(view, order.cost)
        lines.append(f"  {name} (no. {position + 1}): {cost}; {words.split(view, order)}.{change}")
    return "\n".join([*lines, f"{counted(len(view.sizes), 'portfolio')}. {proof(view)}"])


def _no_portfolio(book: SupplierBook, surface: Surface) -> Answer[SupplierPortfolios]:
    if surface.conflict:
        places = {each: _place(book, each) for each in surface.conflict.conditions}
        why = explanation(
            book.purchase, surface.conflict, places, book.never, book.tender, _by_capacity(book)
        )
        title, reasons = "No portfolio meets every condition", why.reasons
        conditions, repairs = (
            [(sentence(line.text), line.where) for line in lines]
            for lines in (why.conditions, why.repairs)
        )
        ways = "Any one of these gives a portfolio" if repairs else "What to do"
        tables = [(why.lead, conditions), (ways, repairs or [(why.no_repair, "")])]
    else:
        title = "No portfolio was found"
        reasons = [
            "Time ran out before a portfolio was found. Raise the Time limit."
            if surface.out_of_time
            else "The conditions are too close to impossible to tell. Ease one of them a little."
        ]
        tables = [("Why", [(reasons[0], "")])]
    result = SupplierPortfolios(
        status=surface.status,
        notes=[],
        portfolios=[],
        suppliers=[],
        proven=surface.proven,
        reasons=reasons,
    )
    return Answer(
        result, "\n".join(reasons), lambda record: no_portfolio_sheets(title, record, tables)
    )


def _place(book: SupplierBook, condition: Requirement) -> str:
    """The cell, range or default that a condition comes from."""
    if book.prices and condition.kind in OF_AN_ITEM:
        return _item_place(book.prices, condition)
    if condition.position:
        column = inputs.QUOTA_MIN if condition.kind == "least" else inputs.QUOTA_MAX
        if book.purchase.counts[condition.position].must:
            return str(book.quotas[condition.position - 1].ref(inputs.STATUS))
        return str(book.quotas[condition.position - 1].ref(column))
    if condition.kind in ("min share", "max share"):
        column = inputs.MIN_SHARE if condition.kind == "min share" else inputs.MAX_SHARE
        column = inputs.CAPACITY if column is inputs.MAX_SHARE and _by_capacity(book) else column
        return f"{book.offers[0].ref(column)}:{book.offers[-1].ref(column).cell}"
    setting = {
        "budget": inputs.BUDGET,
        "service": inputs.MIN_SERVICE,
        "least": inputs.MIN_SUPPLIERS,
        "most": inputs.MAX_SUPPLIERS,
    }[condition.kind]
    return str(book.settings.ref(setting) or f"{setting.name} is blank on Settings")


def _by_capacity(book: SupplierBook) -> bool:
    """Whether the suppliers are limited in units alone, and not in shares."""
    return all(row.blank(inputs.MAX_SHARE) for row in book.offers)


def _item_place(prices: PriceList, condition: Requirement) -> str:
    if condition.kind in ("item share", "item sources"):
        column = inputs.ITEM_SHARE if condition.kind == "item share" else inputs.ITEM_SOURCES
        return str(prices.item_rows[condition.position].ref(column))
    column = inputs.QUOTE_CAPACITY if condition.kind == "capacity" else inputs.FROM_QUANTITY
    quoted = zip(prices.quotes, prices.quote_rows, strict=True)
    rows = (rows[0] for quote, rows in quoted if quote.item == condition.position)
    return listing((str(row.ref(column)) for row in rows), most=4)


def _holds(book: SupplierBook) -> str:
    suppliers = counted(len(book.purchase.suppliers), "supplier")
    return (
        f"{suppliers} and {counted(len(book.prices.items), 'item')}" if book.prices else suppliers
    )


METHOD = Method(read_suppliers, _solve, _holds)
