"""The result of `network`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlportfolio.results.result import Result, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Flow:
    """The units of one product that go along a lane in one period."""

    source: str
    target: str
    mode: str | None
    product: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class Trips:
    """How many whole trips are made along a lane in one period."""

    source: str
    target: str
    mode: str
    period: str
    trips: float
    """A whole number, except in the expectation of a shared design."""


@dataclass(frozen=True, kw_only=True)
class Amount:
    """The units of a product bought, stocked, taken back or sold at a site in one period."""

    site: str
    product: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class Installation:
    """A technology that is installed at a site, and the units of a product that it makes."""

    site: str
    technology: str
    product: str
    made: dict[str, float]
    """By period."""


@dataclass(frozen=True, kw_only=True)
class Vehicles:
    """How many vehicles of one mode a site has."""

    site: str
    mode: str
    vehicles: int


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """A scenario or a point of the front. Without a design, its figures are None."""

    name: str
    status: str
    gap: float | None
    cost: float | None
    npv: float | None
    impact: float | None
    social: float | None
    impacts: dict[str, float]
    """By method."""
    open: list[str]
    reasons: list[str]
    impact_by_activity: dict[str, float]
    certified_share: dict[str, float | None]
    own_share: dict[str, float | None]
    """As for `NetworkDesign`."""


@dataclass(frozen=True, kw_only=True)
class ScenarioDesign(Alternative):
    """A scenario with its own design, or with the shared one. Only then are these fields set."""

    probability: float | None = None
    regret: float | None = None
    """How much better the first objective is with the best design found for this one alone."""
    regret_bound: float | None = None
    """The most that the regret of this plan can be."""
    regret_proven: bool | None = None
    own_best: float | None = None
    own_open: list[str] | None = None
    """The first objective and the sites of that design."""


@dataclass(frozen=True, kw_only=True)
class NetworkDesign(Result):
    """The base case, the scenario named by Show, or the point of a front nearest the ideal.

    For a shared design it is the expectation over the scenarios, unless Show names one.
    Without a design, the figures are None or empty and `reasons` says why.
    """

    name: str
    gap: float | None
    cost: float | None
    npv: float | None
    impact: float | None
    social: float | None
    impacts: dict[str, float]
    """By method."""
    open: list[str]
    """The sites, other than markets."""
    reasons: list[str]
    costs: dict[str, float]
    impact_by_activity: dict[str, float]
    """Both by activity."""
    certified_share: dict[str, float | None]
    """By product with a certified offer: of all that is bought. None if none is."""
    own_share: dict[str, float | None]
    """By product that can be made or bought: the share that is made. None if it is not used."""
    areas: dict[str, float]
    technologies: list[Installation]
    purchases: list[Amount]
    flows: list[Flow]
    trips: list[Trips]
    fleet: list[Vehicles]
    stock: list[Amount]
    returns: list[Amount]
    sales: list[Amount]
    scenarios: list[ScenarioDesign]
    front: list[Alternative]
    complete: bool
    """Every search, on the front too, ended before its time ran out."""
    design: str
    """`each` or `shared`. The fields below are set only if a shared design was found."""
    regret_of: str | None = None
    """The objective in which regrets are measured."""
    flexibility_cost: float | None = None
    """The expected regret: what one design for all scenarios gives up against a known future."""
    flexibility_cost_bound: float | None = None
    flexibility_cost_proven: bool | None = None

    def to_frame(self) -> "pd.DataFrame":
        """The flows: `source`, `target`, `mode`, `product`, `period` and `quantity`."""
        rows = [(f.source, f.target, f.mode, f.product, f.period, f.quantity) for f in self.flows]
        return frame(rows, ["source", "target", "mode", "product", "period", "quantity"])
