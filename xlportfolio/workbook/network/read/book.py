"""Reads a whole network workbook into a `Brief`, by calling the reader of each sheet."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from xlportfolio.models.network.goals import Brief
from xlportfolio.models.network.problem import Finance, Network
from xlportfolio.tables.cells import Value
from xlportfolio.tables.names import Names
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.settings import Settings
from xlportfolio.workbook.network import sheets as s
from xlportfolio.workbook.network.layout import NETWORK
from xlportfolio.workbook.network.read import goods
from xlportfolio.workbook.network.read.common import rows_of
from xlportfolio.workbook.network.read.futures import scenario_table
from xlportfolio.workbook.network.read.goals import read_brief
from xlportfolio.workbook.network.read.impacts import read_footprints
from xlportfolio.workbook.network.read.production import read_lines
from xlportfolio.workbook.network.read.sites import read_sites
from xlportfolio.workbook.network.read.soundness import check_network
from xlportfolio.workbook.network.read.transport import read_lanes, read_modes
from xlportfolio.workbook.network.read.units import check_units
from xlportfolio.workbook.settings import read_settings
from xlportfolio.workers import Workers


@dataclass(frozen=True)
class NetworkBook:
    """A network workbook as read: the network with its goals, and the settings."""

    brief: Brief
    settings: Settings
    workers: Workers = field(default_factory=Workers)


def read_network(reader: Reader, overrides: Mapping[str, Value]) -> NetworkBook:
    """Raises InputError with the sheets' faults, or if they have none with `check_network`'s."""
    findings, settings = reader.findings, read_settings(reader, overrides, NETWORK)
    other_sources = any(rows_of(reader, each) for each in (s.RETURNS, s.TECHNOLOGIES, s.STOCK))
    tables = [
        reader.need(each) for each in NETWORK.needed if not (each is s.SUPPLY and other_sources)
    ]
    if not tables[0]:
        findings.raise_errors()  # with no sites, every name on the other sheets would be a fault

    products, periods = goods.read_products(reader), goods.read_periods(reader)
    product_names = Names("a product", (product.name for product in products))
    sites, places = read_sites(rows_of(reader, s.SITES), product_names)
    known = goods.Known(sites, places, product_names, Names("a period", (p.name for p in periods)))
    modes, detours = read_modes(rows_of(reader, s.MODES), rows_of(reader, s.LANES))
    offers = goods.read_offers(rows_of(reader, s.SUPPLY), known)
    demands = goods.read_demands(rows_of(reader, s.DEMAND), known)
    life, budget = settings.get(s.DEPRECIATION), settings.get(s.FLEET_BUDGET)
    network = Network(
        periods,
        products,
        sites,
        modes,
        read_lanes(rows_of(reader, s.LANES), known, modes, detours),
        offers,
        demands,
        read_lines(rows_of(reader, s.TECHNOLOGIES), rows_of(reader, s.RECIPES), known),
        goods.read_stores(rows_of(reader, s.STOCK), known),
        goods.read_returns(rows_of(reader, s.RETURNS), known, demands),
        finance=Finance(
            settings[s.DISCOUNT_RATE],
            settings[s.TAX_RATE],
            settings[s.SALVAGE],
            None if life is None else int(life),
        ),
        fleet_budget=math.inf if budget is None else budget,
        fleet_budget_at=str(settings.ref(s.FLEET_BUDGET)),
        lines_per_product=int(settings[s.LINES_PER_PRODUCT]),
    )
    table = scenario_table(reader, settings)
    scenarios = table.rows if table else []
    footprints = read_footprints(reader, network, known, settings, scenarios)
    network = replace(network, footprints=footprints)
    brief = read_brief(network, places, scenarios, settings, findings)
    if (at := settings.ref(s.FLEET_BUDGET)) and not any(mode.vehicle_price for mode in modes):
        findings.warn(at, "This has no effect, since no mode has a Vehicle price.")
    paid = any(lane.unit_cost for lane in network.lanes) or any(
        m.freight_cost or m.trip_cost for m in modes
    )
    for row in rows_of(reader, s.LANES)[:1] if not paid else ():
        row.warn(s.FROM, "Transport is free: no lane has a Unit cost, and no mode has a rate.")
    check_units(reader, settings, table)
    # A misspelt name would show again as a market that is not reached, so those come first.
    findings.raise_errors()
    check_network(network, findings)
    findings.raise_errors()
    return NetworkBook(brief, settings)
