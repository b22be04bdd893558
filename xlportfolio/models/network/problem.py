"""A network of candidate sites, after ToBLoOM (Barbosa-Póvoa, Mota and Carvalho 2018).

Sites, products, modes and periods are referred to by position. A limit that is not set is infinite.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter

KINDS = ("supplier", "factory", "warehouse", "hub", "market")
ACTIVITIES = ("supply", "credit", "production", "transport", "site", "area")
UNTRADED = ("supply", "credit")
"""What suppliers emit or absorb needs no allowances of ours."""


@dataclass(frozen=True)
class Origin:
    """The row that something was read from, so that a message can name its cells."""

    sheet: str = ""
    row: int = 0
    letters: Mapping[str, str] = field(default_factory=dict, hash=False)

    def cell(self, column: str) -> str:
        """The address under this header, such as "C7". Column A if the sheet lacks the header."""
        return f"{self.letters.get(column, 'A')}{self.row}"

    def place(self, column: str) -> str:
        """The address with its sheet, such as "Sites!C7"."""
        return f"{self.sheet}!{self.cell(column)}"


@dataclass(frozen=True)
class Limit:
    """The label of a family of rows: a condition that the user set, in words and with its cell."""

    text: str
    place: str
    forces_goods: bool = False
    """It is a least amount to buy, make, send or keep."""


@dataclass(frozen=True)
class Product:
    """A good. One unit in stock takes `area` of floor, and one sent takes area / rotation."""

    name: str
    weight: float = 1.0
    area: float = 0.0
    rotation: float = 1.0


@dataclass(frozen=True)
class Site:
    """A candidate location, of one of KINDS. `status` is `must`, `never`, or None for a choice.

    `capacity` and `min_flow` bound the units that it sends in a period. `fixed_cost`, `area_cost`
    and `wage` are paid in each period, and investments once.
    """

    name: str
    kind: str
    at: Origin
    status: str | None = None
    parent: int | None = None
    """The centre that it is part of. A centre handles no goods of its own."""
    receives: frozenset[int] | None = None
    """None for every product."""
    fixed_cost: float = 0.0
    investment: float = 0.0
    handling_cost: float = 0.0
    capacity: float = math.inf
    min_flow: float = 0.0
    min_area: float = 0.0
    max_area: float = math.inf
    area_cost: float = 0.0
    area_investment: float = 0.0
    jobs: float = 0.0
    area_jobs: float = 0.0
    wage: float = 0.0
    regional_factor: float = 1.0
    position: tuple[float, float] | None = None
    """Latitude and longitude."""

    @property
    def has_floor(self) -> bool:
        """Whether its flow and stock take floor area."""
        return self.kind in ("factory", "warehouse")


@dataclass(frozen=True)
class Offer:
    """A product for sale at a site in a period: `least` (if the site is open) to `most` units."""

    site: int
    product: int
    period: int
    at: Origin
    unit_cost: float = 0.0
    least: float = 0.0
    most: float = math.inf
    certified: bool = False


@dataclass(frozen=True)
class Demand:
    """A product that is sold at a site in a period: `least` to `most` units."""

    site: int
    product: int
    period: int
    at: Origin
    least: float
    most: float
    price: float = 0.0
    """Below 0 it is a fee for taking the product away."""


@dataclass(frozen=True)
class Line:
    """A technology that one site could install to make one product."""

    technology: str
    site: int
    product: int
    at: Origin
    inputs: tuple[tuple[int, float], ...] = ()
    """Each product that goes into one unit, and how much of it."""
    status: str | None = None
    capacity: float = math.inf
    min_level: float = 0.0
    unit_cost: float = 0.0
    fixed_cost: float = 0.0
    investment: float = 0.0
    jobs: float = 0.0


@dataclass(frozen=True)
class Store:
    """A product that a site may stock. `least` and `most` bound its level at each period's end."""

    site: int
    product: int
    at: Origin
    opening: float = 0.0
    least: float = 0.0
    most: float = math.inf
    holding_cost: float = 0.0

    @property
    def most_at_end(self) -> float:
        """The bound on closing stock. Without one, goods could be hoarded for credits or jobs."""
        return self.most if self.most < math.inf else max(self.opening, self.least)


@dataclass(frozen=True)
class Mode:
    """A means of transport. Freight rates are per weight × distance, `trip_cost` per distance."""

    name: str
    at: Origin = Origin()
    allowed: bool = True
    freight_cost: float = 0.0
    freight_jobs: float = 0.0
    contract: float = math.inf
    """The most weight in a period, over all its lanes."""
    load: float = 0.0
    """The weight of one trip, or 0 if trips are not counted."""
    trip_cost: float = 0.0
    speed: float = 0.0
    hours: float = 0.0
    """What one vehicle may drive in a period, or 0 if the vehicles are not our own."""
    vehicle_price: float = 0.0
    vehicle_jobs: float = 0.0
    min_use: float = 0.0
    """The least share of a fleet's hours, over the horizon, that is spent on full loads."""


@dataclass(frozen=True)
class Lane:
    """A directed link between two sites by one mode. `capacity` is in units per period."""

    source: int
    target: int
    mode: int
    at: Origin
    unit_cost: float = 0.0
    distance: float | None = None
    capacity: float = math.inf
    products: frozenset[int] | None = None
    """None for the default that `Network.carries` applies."""


@dataclass(frozen=True)
class Return:
    """A share of a site's sales of the product `sold`, which comes back `delay` periods later."""

    site: int
    sold: int
    product: int
    """What the sold product comes back as."""
    at: Origin
    min_share: float = 0.0
    max_share: float = 1.0
    delay: int = 1
    unit_cost: float = 0.0
    earlier_sales: float = 0.0
    """The sales in each period before the first."""


@dataclass(frozen=True)
class NetworkPeriod:
    """One step of the horizon, with the price of a CO2 allowance and how many are granted free."""

    name: str
    carbon_price: float = 0.0
    allowances: float = 0.0


@dataclass(frozen=True)
class Footprints:
    """Life-cycle impact data: what each activity emits by category, and the categories' weights."""

    categories: tuple[str, ...] = ()
    methods: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """Each factor set: what one unit of each category counts for."""
    rates: Mapping[tuple[str, int, int | None], tuple[float, ...]] = field(default_factory=dict)
    """By activity, its site, line or mode, and its product if it has one. Credits are below 0."""
    carbon: int | None = None
    """The category that needs allowances."""


@dataclass(frozen=True)
class Finance:
    """The parameters of NPV. `salvage` is the share of investment that is recovered at the end."""

    discount_rate: float = 0.0
    tax_rate: float = 0.0
    salvage: float = 0.0
    life: int | None = None
    """The periods over which an investment is written off. None for the whole horizon."""


@dataclass(frozen=True, eq=False)
class Network:
    """The immutable input of the network model."""

    periods: tuple[NetworkPeriod, ...]
    products: tuple[Product, ...]
    sites: tuple[Site, ...]
    modes: tuple[Mode, ...]
    lanes: tuple[Lane, ...]
    offers: tuple[Offer, ...]
    demands: tuple[Demand, ...]
    lines: tuple[Line, ...] = ()
    stores: tuple[Store, ...] = ()
    returns: tuple[Return, ...] = ()
    footprints: Footprints = field(default_factory=Footprints)
    finance: Finance = Finance()
    fleet_budget: float = math.inf
    fleet_budget_at: str = ""
    lines_per_product: int = 1
    idle_fleets: frozenset[tuple[int, int]] = frozenset()
    """The sites and modes whose vehicles an outage stops, and so spares their `min_use`."""

    @cached_property
    def parts(self) -> dict[int, list[int]]:
        """The sites inside each centre."""
        inside: dict[int, list[int]] = {}
        for i, site in enumerate(self.sites):
            if site.parent is not None:
                inside.setdefault(site.parent, []).append(i)
        return inside

    @cached_property
    def returned(self) -> frozenset[int]:
        """The products that returns come back as."""
        return frozenset(back.product for back in self.returns)

    @cached_property
    def demand_at(self) -> dict[tuple[int, int, int], int]:
        """By site, product and period."""
        return {(d.site, d.product, d.period): k for k, d in enumerate(self.demands)}

    @cached_property
    def inputs_first(self) -> list[int]:
        """The products, each after all that goes into it. Raises CycleError if none can be."""
        order = TopologicalSorter[int](dict.fromkeys(range(len(self.products)), ()))
        for line in self.lines:
            order.add(line.product, *(p for p, _ in line.inputs))
        return list(order.static_order())

    def remanufactures(self, line: Line) -> bool:
        """Whether one of the line's inputs is a returned product."""
        return any(product in self.returned for product, _ in line.inputs)

    def carries(self, lane: Lane, product: int) -> bool:
        """Whether the lane's target receives the product, and the lane may take it.

        If the network has returns, a lane from a market takes only those, unless it lists products.
        """
        source, target = self.sites[lane.source], self.sites[lane.target]
        if target.receives is not None and product not in target.receives:
            return False
        if lane.products is not None:
            return product in lane.products
        return source.kind != "market" or not self.returns or product in self.returned

    @property
    def has_prices(self) -> bool:
        """Whether any sale brings revenue."""
        return any(demand.price > 0 for demand in self.demands)

    @property
    def has_jobs(self) -> bool:
        """Whether any site, line or mode creates jobs, without which the social objective is 0."""
        return (
            any(site.jobs or site.area_jobs for site in self.sites)
            or any(line.jobs for line in self.lines)
            or any(mode.vehicle_jobs or mode.freight_jobs for mode in self.modes)
        )
