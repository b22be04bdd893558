"""The plan in full: a sheet for each part that the network has, and rows for each design."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.audit import Usage
from xlportfolio.report.network import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, fitted_widths

_Rows = Iterator[list[CellValue]]
_MOST_ROWS = 20_000
"""Past this, a sheet takes no further designs."""
_WIDEST_UPRIGHT = 140
"""In characters. A wider sheet prints on its side."""
_NARROWEST = 70
"""The first column is widened to give the sheet so many characters, for the text at its top."""
_AMOUNT, _SHARE = "#", "0%"


@dataclass(frozen=True)
class _Table:
    name: str
    about: str
    words: Sequence[str]
    figures: Mapping[str, str]
    """The columns of text, and then those of numbers, each with its format."""
    rows: Callable[[Accounts], _Rows]
    """Each row ends with a figure for each period."""


def plan_sheets(view: figures.NetworkView, record: Record) -> list[Sheet]:
    """The Open sites and Flows sheets, and those of the other parts that the network has.

    Those are Trade, Production, Inventory, Trips and Fleet. Each shows every design's quantities by
    period. The main design comes first, and it alone is printed.
    """
    network = view.study.brief.network
    cost = view.money("Cost")
    sites = dict.fromkeys(("Area", "Jobs", "Weighted jobs"), _AMOUNT) | {"Capacity used": _SHARE}
    tables = [
        _Table(
            "Open sites",
            "The units that leave each, by period.",
            ("Site", "Kind", "Part of"),
            sites,
            _sites,
        ),
        _Table(
            "Flows",
            "The units on each lane, by period.",
            ("From", "To", "Mode", "Product"),
            dict.fromkeys(("Distance", cost), _AMOUNT),
            _flows,
        ),
    ]
    if network.offers or network.returns:
        about = "The units that are bought, taken back and sold, by period."
        tables.append(_Table("Trade", about, ("What", "Site", "Product"), {}, _trade))
    if network.lines:
        about, words = (
            "The technologies, and the units that each makes.",
            ("Site", "Technology", "Product"),
        )
        tables.append(_Table("Production", about, words, {"Capacity used": _SHARE}, _production))
    if network.stores:
        about = "The units in stock at the end of each period."
        tables.append(_Table("Inventory", about, ("Site", "Product"), {"Opening": _AMOUNT}, _stock))
    if any(mode.load for mode in network.modes):
        about, shown = "The whole trips on each lane, by period.", {"Filled": _SHARE, cost: _AMOUNT}
        tables.append(_Table("Trips", about, ("From", "To", "Mode"), shown, _trips))
    if any(mode.hours for mode in network.modes):
        about = "The vehicles at each site, and the hours that they drive in each period."
        shown = {"Vehicles": _AMOUNT, view.money("Investment"): _AMOUNT, "Hours used": _SHARE}
        tables.append(_Table("Fleet", about, ("Site", "Mode"), shown, _fleet))
    return [_sheet(table, view, record) for table in tables]


def _sheet(table: _Table, view: figures.NetworkView, record: Record) -> Sheet:
    """The sheet `table.name`: its rows for each design, without the columns that stay empty."""
    study = view.study
    designs = sorted(study.designs, key=lambda design: design.name != study.main.name)
    rows: list[list[CellValue]] = []
    left_out, printed = "", 0
    for design in designs:
        assert design.accounts
        if len(rows) > _MOST_ROWS:
            left_out = f" The designs from {design.name} on are left out, for lack of room."
            break
        rows += [[design.name, *row] for row in table.rows(design.accounts)]
        printed = len(rows) if design is designs[0] else printed
    periods = [period.name for period in study.brief.network.periods]
    first = 1 + len(table.words) + len(table.figures)
    over_time = figures.digits(v for row in rows for v in row[first:] if not isinstance(v, str))
    columns = [*map(Column, ("Design", *table.words))]
    for title, look in table.figures.items():
        values = (v for row in rows if not isinstance(v := row[len(columns)], str))
        columns.append(Column(title, figures.digits(values) if look == _AMOUNT else look))
    columns += [Column(period, over_time) for period in periods]
    kept = [
        k
        for k in range(len(columns))
        if (k > 0 or len(designs) > 1) and (k >= first or not rows or any(row[k] for row in rows))
    ]
    columns, rows = [columns[k] for k in kept], [[row[k] for k in kept] for row in rows]
    widths = fitted_widths(columns, rows)
    widths[0] += max(_NARROWEST - sum(widths), 0)
    sheet = Sheet(table.name, widths, freeze=(4, 0), upright=sum(widths) <= _WIDEST_UPRIGHT)
    about = table.about if designs else f"There is no design: see {record.sheet_name('Dashboard')}."
    top = sheet.heading(table.name, "")
    if len(designs) > 1:
        about += _printed_alone(designs[0].name, printed)
    if designs and designs[0].outcomes:
        about += " The figures of a shared design are averages, by the scenarios' probabilities."
    sheet.paragraphs(top - 2, [about + left_out, REPLACED], "aside")
    body: list[Sequence[CellValue | Cell]] = list(rows)
    if len(designs) > 1:
        body[:printed] = [(Cell(row[0], "row strong"), *row[1:]) for row in rows[:printed]]
    sheet.filtered = sheet.table(top, columns, body)
    if len(designs) > 1:
        sheet.page = top + 1 + printed
        sheet.breaks = [sheet.page]  # so that it may take several pages
    return sheet


def _printed_alone(name: str, rows: int) -> str:
    first = "comes first" if rows else "has none"
    return (
        f' "{name}" {first}, and only it is printed. To print another, name it under Show, on '
        "Settings, and run again."
    )


def _over_time(
    accounts: Accounts, amounts: Mapping[tuple[int, ...], float], *key: int
) -> list[float]:
    return [amounts.get((*key, t), 0.0) for t in range(len(accounts.plan.network.periods))]


def _used(amounts: Sequence[float], capacity: float) -> float | None:
    return max(amounts) / capacity if 0 < capacity < math.inf else None


def _sites(accounts: Accounts) -> _Rows:
    plan = accounts.plan
    network, usage = plan.network, Usage(plan)
    for i in sorted(plan.open):
        site, jobs = network.sites[i], accounts.jobs.get(i, 0.0)
        if site.kind != "market" or jobs:
            sent = _over_time(accounts, usage.sent, i)
            centre = None if site.parent is None else network.sites[site.parent].name
            yield [
                *(site.name, site.kind, centre, plan.areas.get(i), jobs or None),
                *(jobs * site.regional_factor or None, _used(sent, site.capacity), *sent),
            ]


def _route(accounts: Accounts, lane: int) -> list[CellValue]:
    network = accounts.plan.network
    each = network.lanes[lane]
    return [
        network.sites[each.source].name,
        network.sites[each.target].name,
        network.modes[each.mode].name or None,
    ]


def _flows(accounts: Accounts) -> _Rows:
    plan = accounts.plan
    for k, p in sorted({key[:2] for key in plan.flows}):
        cost = sum(_over_time(accounts, accounts.flow_costs, k, p))
        yield [
            *(*_route(accounts, k), plan.network.products[p].name, plan.network.lanes[k].distance),
            *(cost or None, *_over_time(accounts, plan.flows, k, p)),
        ]


def _trade(accounts: Accounts) -> _Rows:
    plan = accounts.plan
    network = plan.network
    rows: dict[tuple[str, int, int], list[float]] = {}

    def enter(what: str, site: int, product: int, period: int, quantity: float) -> None:
        rows.setdefault((what, site, product), [0.0] * len(network.periods))[period] += quantity

    for k, quantity in plan.bought.items():
        o = network.offers[k]
        enter(
            "Bought, certified" if o.certified else "Bought", o.site, o.product, o.period, quantity
        )
    for (k, t), quantity in plan.returned.items():
        enter("Taken back", network.returns[k].site, network.returns[k].product, t, quantity)
    for k, quantity in plan.sold.items():
        d = network.demands[k]
        enter("Disposed of" if d.price < 0 else "Sold", d.site, d.product, d.period, quantity)
    for (what, site, product), amounts in rows.items():
        yield [what, network.sites[site].name, network.products[product].name, *amounts]


def _production(accounts: Accounts) -> _Rows:
    network = accounts.plan.network
    for g in sorted(accounts.plan.installed, key=lambda g: (network.lines[g].site, g)):
        line, made = network.lines[g], _over_time(accounts, accounts.plan.made, g)
        site, product = network.sites[line.site].name, network.products[line.product].name
        yield [site, line.technology, product, _used(made, line.capacity), *made]


def _stock(accounts: Accounts) -> _Rows:
    plan = accounts.plan
    for k, store in enumerate(plan.network.stores):
        levels = _over_time(accounts, plan.stock, k)
        if store.site in plan.open and (store.opening or any(levels)):
            names = plan.network.sites[store.site].name, plan.network.products[store.product].name
            yield [*names, store.opening, *levels]


def _trips(accounts: Accounts) -> _Rows:
    plan = accounts.plan
    usage = Usage(plan)
    for k in sorted({key[0] for key in plan.trips}):
        trips, load = (
            _over_time(accounts, plan.trips, k),
            plan.network.modes[plan.network.lanes[k].mode].load,
        )
        filled = sum(_over_time(accounts, usage.weight, k)) / (load * sum(trips))
        yield [
            *_route(accounts, k),
            filled,
            sum(_over_time(accounts, accounts.trip_costs, k)),
            *trips,
        ]


def _fleet(accounts: Accounts) -> _Rows:
    plan = accounts.plan
    usage = Usage(plan)
    for (i, m), count in plan.vehicles.items():
        mode, hours = plan.network.modes[m], _over_time(accounts, usage.hours, i, m)
        yield [
            *(plan.network.sites[i].name, mode.name, count, count * mode.vehicle_price),
            *(_used(hours, count * mode.hours), *hours),
        ]
