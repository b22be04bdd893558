"""The result of `network`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlportfolio.results.result import Result, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Flow:
    source: str
    target: str
    mode: str | None
    product: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class Trips:
    source: str
    target: str
    mode: str
    period: str
    trips: int


@dataclass(frozen=True, kw_only=True)
class Amount:
    site: str
    product: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class Installation:
    site: str
    technology: str
    product: str
    made: dict[str, float]
    """By period."""


@dataclass(frozen=True, kw_only=True)
class Vehicles:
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


@dataclass(frozen=True, kw_only=True)
class NetworkDesign(Result):
    """The base case, the scenario named by Show, or the point of a front nearest the ideal.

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
    """By activity."""
    areas: dict[str, float]
    technologies: list[Installation]
    purchases: list[Amount]
    flows: list[Flow]
    trips: list[Trips]
    fleet: list[Vehicles]
    stock: list[Amount]
    returns: list[Amount]
    sales: list[Amount]
    scenarios: list[Alternative]
    front: list[Alternative]
    complete: bool
    """Every search, on the front too, ended before its time ran out."""

    def to_frame(self) -> "pd.DataFrame":
        """The flows: `source`, `target`, `mode`, `product`, `period` and `quantity`."""
        rows = [(f.source, f.target, f.mode, f.product, f.period, f.quantity) for f in self.flows]
        return frame(rows, ["source", "target", "mode", "product", "period", "quantity"])
