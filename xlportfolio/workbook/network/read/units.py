"""The columns and settings of a network that must share a unit."""

from collections.abc import Mapping, Sequence

from xlportfolio.tables import amounts
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Table
from xlportfolio.workbook.network import sheets as s

_Columns = Mapping[Schema, Sequence[Field[float]]]

_MONEY: _Columns = {
    s.SITES: (s.SITE_COST, s.SITE_INVESTMENT, s.HANDLING, s.AREA_COST, s.AREA_INVESTMENT, s.WAGE),
    s.SUPPLY: (s.SUPPLY_COST,),
    s.DEMAND: (s.PRICE,),
    s.LANES: (s.LANE_COST,),
    s.PERIODS: (s.CARBON_PRICE,),
    s.TECHNOLOGIES: (s.LINE_UNIT_COST, s.LINE_COST, s.LINE_INVESTMENT),
    s.STOCK: (s.HOLDING,),
    s.MODES: (s.FREIGHT_COST, s.TRIP_COST, s.VEHICLE_PRICE),
    s.RETURNS: (s.RECOVERY_COST,),
}
_GOODS: _Columns = {
    s.SITES: (s.SITE_CAPACITY, s.MIN_FLOW),
    s.SUPPLY: (s.SUPPLY_MAX, s.SUPPLY_MIN),
    s.DEMAND: (s.QUANTITY, s.UP_TO),
    s.LANES: (s.LANE_CAPACITY,),
    s.TECHNOLOGIES: (s.LINE_CAPACITY, s.MIN_LEVEL),
    s.STOCK: (s.OPENING, s.STOCK_MIN, s.STOCK_MAX),
}
_WEIGHTS: _Columns = {s.PRODUCTS: (s.WEIGHT,), s.MODES: (s.LOAD, s.CONTRACT)}
_DISTANCES: _Columns = {s.LANES: (s.DISTANCE, s.MAX_DISTANCE), s.MODES: (s.SPEED,)}


def check_units(reader: Reader, settings: Settings, scenarios: Table | None) -> None:
    """Record an error where money, goods, weights or distances are stated in different units."""
    for group in _MONEY, _GOODS, _WEIGHTS, _DISTANCES:
        found = [
            amount
            for schema, columns in group.items()
            for amount in amounts.columns(reader.table(schema), (c.name for c in columns))
        ]
        if group is _MONEY:
            priced = (s.MAX_COST, s.MIN_NPV, s.SCENARIO_CARBON_PRICE)
            found += amounts.columns(scenarios, (column.name for column in priced))
            found += amounts.given(settings, (s.MAX_COST, s.MIN_NPV, s.FLEET_BUDGET))
        amounts.require_one_unit(found, reader.findings)
