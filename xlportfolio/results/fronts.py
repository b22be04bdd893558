"""The results of `pareto` and `robust`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlportfolio.results.portfolio import Selection, Start
from xlportfolio.results.result import Result, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Point:
    """One portfolio of a front."""

    values: list[float]
    """In the order, units and signs of the objectives."""
    projects: list[str]
    """Each once for every start."""
    cost: float
    proven: bool
    """No portfolio dominates it. That holds for all points of a complete front."""
    selected: list[Start] = field(default_factory=list)
    """Its starts and sizes, if there are several periods, sizes, overlaps or funds."""


@dataclass(frozen=True, kw_only=True)
class Front(Result):
    """The efficient portfolios: none can gain on one objective without losing on another."""

    objectives: list[str]
    complete: bool
    front: Sequence[Point]
    """Best first, on the first objective. The workbook numbers them from 1."""
    knee: int | None
    """The number of the portfolio at the knee, if the front has one."""
    shares: dict[str, float]
    """For each project, the share of the portfolios that have it."""
    method: str
    """`tuned search`, `AUGMECON2`, `annealing and AUGMECON2` or `enumeration`."""
    adopted: Selection | None
    reasons: list[str]
    gap: float | None = None
    """For any plan, one portfolio is at most this share of each objective's range worse.

    It is 0 for a complete front, and None if no bound is known.
    """

    def to_frame(self) -> "pd.DataFrame":
        """A row for each portfolio, by its number: a column for each objective, and `projects`."""
        rows = [(*point.values, point.projects) for point in self.front]
        table = frame(rows, [*self.objectives, "projects"])
        table.index += 1
        return table


@dataclass(frozen=True, kw_only=True)
class RobustPoint(Point):
    """A portfolio of a front, with how firmly it stays efficient when the estimates are off."""

    robustness_degree: float | None
    """From 0 to below 1: the higher, the earlier the round in which it turned green."""
    presence: float | None
    """The share of the first round's fronts that have it."""


@dataclass(frozen=True, kw_only=True)
class Round:
    """Counts of portfolios or, with one objective, of projects."""

    green: int
    grey: int
    red: int


@dataclass(frozen=True, kw_only=True)
class RobustFront(Front):
    """A front with its figures of robustness, which are None or empty if no draw was made."""

    front: Sequence[RobustPoint]
    robustness_index: float | None
    rounds: list[Round]
    draws: int
    """How many were made in each round but the last."""
    first_shares: dict[str, float]
    """As `shares`, over the first round's portfolios or, with one objective, its draws."""
    project_degrees: dict[str, float]
    """With one objective: how early each project is certain to be in, or out."""

    def to_frame(self) -> "pd.DataFrame":
        """As for a front, with the column `robustness_degree`."""
        degrees = [point.robustness_degree for point in self.front]
        table = super().to_frame()
        table["robustness_degree"] = degrees
        return table
