"""`network`: which sites to open, with which technologies and transport."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.clock import Clock
from xlportfolio.models.network.design import Design
from xlportfolio.models.network.objectives import SIGNS
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.models.network.remarks import certified_shares, own_shares
from xlportfolio.models.network.study import NetworkStudy, ShortfallError, check_capacity, study
from xlportfolio.report.network import figures, regret
from xlportfolio.report.network.comparison import comparison_sheets
from xlportfolio.report.network.dashboard import dashboard
from xlportfolio.report.network.designs import designs_sheet, explorer
from xlportfolio.report.network.details import details_sheet, hot_spots_sheet
from xlportfolio.report.network.tables import plan_sheets
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import network as results
from xlportfolio.solver.engine import Engine
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.wording import counted, figure, listing, percent
from xlportfolio.workbook.network.read.book import NetworkBook, read_network
from xlportfolio.workbook.network.sheets import ALL_SETTINGS
from xlportfolio.workbook.shared import CURRENCY, FORMAT_VERSION

_CHECKING = 20.0
"""Seconds in which `check` may look for demand that cannot be met."""
_PLAN_TABLES = ("technologies", "purchases", "flows", "trips", "fleet", "stock", "returns", "sales")


@contextmanager
def _shortfall_is_bad_input() -> Iterator[None]:
    try:
        yield
    except ShortfallError as error:
        places = ((each.text, each.demand.at) for each in error.shortfalls)
        raise InputError(
            Finding(text, at.sheet, at.cell("Quantity")) for text, at in places
        ) from None


def _holds(book: NetworkBook) -> str:
    """The size of the network in words. Raises InputError if its demand cannot be met."""
    network = book.brief.network
    with _shortfall_is_bad_input(), Engine() as engine:
        check_capacity(book.brief, engine, Clock(_CHECKING))
    things = (network.sites, network.lanes, network.products, network.periods)
    return listing(map(counted, map(len, things), ("site", "lane", "product", "period")))


def _solve(book: NetworkBook, clock: Clock) -> Answer[results.NetworkDesign]:
    with _shortfall_is_bad_input():
        found = study(book.brief, book.workers, clock)
    view = figures.NetworkView(found, book.settings.get(CURRENCY) or "")
    warnings = figures.warnings_for(found)

    def sheets(record: Record) -> list[Sheet]:
        """Dashboard, the sheets that compare, Hot spots, the tables of the plan, and Details."""
        settings = [
            book.settings.describe(each) for each in ALL_SETTINGS if each is not FORMAT_VERSION
        ]
        return [
            dashboard(view, record),
            *([regret.regret_sheet(view, found.hindsight)] if found.hindsight else []),
            designs_sheet(view),
            *comparison_sheets(view),
            hot_spots_sheet(view, record),
            *plan_sheets(view, record),
            details_sheet(view, record, settings),
        ]

    points = found.front.designs if found.front else []
    choices = points if found.brief.shared else found.designs
    page = partial(explorer, view) if len(choices) > 1 and len(view.measures) > 1 else None
    return Answer(_result(found, warnings), _summary(view), sheets, page)


def _figures(design: Design) -> dict[str, Any]:
    accounts, method = design.accounts, design.goal.method
    methods = accounts.plan.network.footprints.methods if accounts else ()
    return {
        "name": design.name,
        "status": design.status,
        "gap": design.gap,
        **{objective: design.value(objective) if accounts else None for objective in SIGNS},
        "impacts": {each: accounts.impact(each) for each in methods if accounts},
        "open": figures.open_sites(accounts.plan) if accounts else [],
        "reasons": design.reasons,
        "impact_by_activity": figures.by_activity(accounts, method) if accounts and method else {},
        "certified_share": certified_shares(accounts.plan) if accounts else {},
        "own_share": own_shares(accounts.plan) if accounts else {},
    }


def _scenario(design: Design, found: NetworkStudy) -> results.ScenarioDesign:
    result = results.ScenarioDesign(
        **_figures(design), probability=found.brief.probabilities.get(design.name)
    )
    if not (hindsight := found.hindsight):
        return result
    loss, own = hindsight.regrets[design.name], hindsight.designs[design.name]
    return replace(
        result,
        regret=loss.value,
        regret_bound=loss.most,
        regret_proven=loss.proven,
        own_best=figures.own_best(design, hindsight.objective, loss),
        own_open=figures.open_sites(own.accounts.plan) if own.accounts else None,
    )


def _flexibility(found: NetworkStudy) -> dict[str, Any]:
    if not (hindsight := found.hindsight):
        return {}
    return {
        "regret_of": hindsight.objective,
        "flexibility_cost": hindsight.expected.value,
        "flexibility_cost_bound": hindsight.expected.most,
        "flexibility_cost_proven": hindsight.expected.proven,
    }


def _result(found: NetworkStudy, warnings: list[str]) -> results.NetworkDesign:
    accounts, sites = found.main.accounts, found.brief.network.sites
    scenarios = (design for design in found.cases if design.name in found.brief.scenarios)
    return results.NetworkDesign(
        **_figures(found.main),
        **(_tables(accounts.plan) if accounts else {name: [] for name in _PLAN_TABLES}),
        notes=figures.notes_for(found),
        warnings=warnings,
        costs=accounts.costs if accounts else {},
        areas={sites[i].name: area for i, area in accounts.plan.areas.items()} if accounts else {},
        scenarios=[_scenario(design, found) for design in scenarios],
        front=[
            results.Alternative(**_figures(d)) for d in (found.front.designs if found.front else ())
        ],
        complete=not figures.cut_short(found),
        design="shared" if found.brief.shared else "each",
        **_flexibility(found),
    )


def _tables(plan: NetworkPlan) -> dict[str, Any]:
    network = plan.network
    site, product, period = (
        [each.name for each in things]
        for things in (network.sites, network.products, network.periods)
    )

    def amount(thing: Any, t: int, quantity: float) -> results.Amount:
        return results.Amount(
            site=site[thing.site],
            product=product[thing.product],
            period=period[t],
            quantity=quantity,
        )

    def route(k: int, t: int) -> dict[str, Any]:
        lane = network.lanes[k]
        ends = {"source": site[lane.source], "target": site[lane.target]}
        return ends | {"mode": network.modes[lane.mode].name or None, "period": period[t]}

    return {
        "technologies": [
            results.Installation(
                site=site[line.site],
                technology=line.technology,
                product=product[line.product],
                made={name: plan.made.get((g, t), 0.0) for t, name in enumerate(period)},
            )
            for g, line in enumerate(network.lines)
            if g in plan.installed
        ],
        "purchases": [amount(o := network.offers[k], o.period, q) for k, q in plan.bought.items()],
        "flows": [
            results.Flow(**route(k, t), product=product[p], quantity=quantity)
            for (k, p, t), quantity in sorted(plan.flows.items())
        ],
        "trips": [
            results.Trips(**route(k, t), trips=int(n) if n.is_integer() else n)
            for (k, t), n in plan.trips.items()
        ],
        "fleet": [
            results.Vehicles(site=site[i], mode=network.modes[m].name, vehicles=int(count))
            for (i, m), count in plan.vehicles.items()
        ],
        "stock": [amount(network.stores[k], t, q) for (k, t), q in plan.stock.items()],
        "returns": [amount(network.returns[k], t, q) for (k, t), q in plan.returned.items()],
        "sales": [amount(d := network.demands[k], d.period, q) for k, q in plan.sold.items()],
    }


def _summary(view: figures.NetworkView) -> str:
    main, front = view.study.main, view.study.front

    def values(design: Design) -> str:
        if not design.accounts:
            return " ".join([f"{design.status}.", *design.reasons[:3]])
        return "; ".join(f"{m.title} {figure(m.of(design))}" for m in view.measures)

    if main.accounts:
        lines = [
            f"{main.status.capitalize()} design ({view.proof(main)}). {view.aim(main)}.",
            values(main),
            f"Open: {listing(figures.open_sites(main.accounts.plan), most=12) or 'markets only'}",
        ]
    else:
        lines = list(main.reasons)
    if front and front.designs:
        lines.append(f"The front has {counted(len(front.designs), 'point')}.")
    if hindsight := view.study.hindsight:
        lines += [
            f"  {d.name} ({percent(view.study.brief.probabilities[d.name], 4)}): {values(d)}; "
            f"regret {regret.amount(hindsight.regrets[d.name])}"
            for d in view.study.cases[1:]
        ]
        lines.append(regret.flexibility(view, hindsight))
    elif view.study.brief.scenarios and not view.study.brief.shared:
        lines += [f"  {design.name}: {values(design)}" for design in view.study.cases]
    return "\n".join(lines)


METHOD = Method(read_network, _solve, _holds)
