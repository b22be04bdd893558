"""What the sheets and the page share: the figures of the portfolios, and which of them to show."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlportfolio.models.suppliers.orders import Order
from xlportfolio.models.suppliers.portfolios import Surface
from xlportfolio.models.suppliers.problem import TOKEN
from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.report.formats import number_format
from xlportfolio.wording import clipped, counted, percent, titled

MOST_CELLS = 220_000
"""In the result sheets together. More make a workbook slow to write, open and recalculate."""
SHARE_FORMAT = "0.00%"
BEST_AT = {"Cost": "Cheapest", "Sustainability": "Most sustainable", "Risk": "Least risk"}

Positions = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Figure:
    """One quantity for every portfolio, with a short `word` and a full `title` to show it by."""

    word: str
    title: str
    values: Floats
    format: str
    goal: Literal["min", "max"] | None = None

    @property
    def losses(self) -> Floats:
        """The values, signed so that less is better."""
        return -self.values if self.goal == "max" else self.values


class NamedAward(NamedTuple):
    """An `Award`, with its name and the order to place."""

    name: str
    position: int
    gap: float | None
    order: Order


def tidy(values: Floats) -> Floats:
    """Round to 12 digits of the largest, so that a sum such as 9.999999999998 shows as 10."""
    largest = float(np.abs(values).max(initial=0))
    return np.round(values, 11 - math.floor(math.log10(largest))) if largest else values


class SurfaceView:
    """A non-empty efficient surface, with the figures and phrases by which it is shown.

    Sustainability is shown out of `top`, as the user's scores are.
    """

    def __init__(self, surface: Surface, currency: str, top: float = 1.0) -> None:
        self.surface, self.purchase, self.currency = surface, surface.purchase, currency
        purchase, self.top = surface.purchase, top
        self.names = [supplier.name for supplier in purchase.suppliers]
        self.used: list[int] = np.flatnonzero(surface.shares.any(axis=0)).tolist()
        self.sizes = (surface.shares > 0).sum(axis=1)
        cost, risk = tidy(surface.cost), tidy(surface.risk)
        self.money_format = number_format(cost.tolist())
        self.quantity_format = "#,##0.000" if (surface.quantities % 1).any() else "#,##0"
        self.cost = Figure("Cost", self.in_money("Cost"), cost, self.money_format, "min")
        self.score: Figure | None = None
        self.risk: Figure | None = None
        self.service: Figure | None = None
        if purchase.scored:
            title = titled("Sustainability", f"of {top:g}" if top > 1 else "")
            decimals = "0" * max(4 - round(math.log10(top)), 1)
            scores = tidy(surface.sustainability * top)
            self.score = Figure("Sustainability", title, scores, f"0.{decimals}", "max")
        if purchase.risk_by == "lateness":
            self.risk = Figure("Risk", "Risk (share late)", risk, SHARE_FORMAT, "min")
        elif purchase.risk_by:
            title = "Risk" if purchase.risk.deviations is None else "Downside risk"
            title = "Shortfall risk" if purchase.risk.of_full_service else title
            self.risk = Figure("Risk", title, risk, "0.00000", "min")
        if surface.service is not None:
            self.service = Figure("Service", "Service", tidy(surface.service), SHARE_FORMAT)
        self.objectives = [each for each in (self.cost, self.score, self.risk) if each]
        self.figures = [*self.objectives, *filter(None, [self.service])]

    @cached_property
    def awards(self) -> list[NamedAward]:
        """The cheapest first. With cost as the only objective, there is one."""
        others = " and ".join(figure.word.lower() for figure in self.objectives[1:])
        names = ("Cheapest", "Balanced", f"Best on {others}")[: 3 if others else 1]
        return [
            NamedAward(name, position, gap, Order.of(self.purchase, self.surface.lines(position)))
            for name, (position, gap) in zip(names, self.surface.awards, strict=False)
        ]

    @property
    def suggested(self) -> NamedAward:
        """The balanced award, if there are three."""
        return self.awards[len(self.awards) // 2]

    def in_money(self, title: str) -> str:
        """The title, followed by the currency if there is one."""
        return titled(title, self.currency)

    @cached_property
    def own_risks(self) -> list[float | None]:
        """The risk of buying everything from each supplier. None for one that is left out."""
        purchase = self.purchase
        risks = purchase.risk.of(np.eye(len(self.names)))
        risks = 1 - purchase.services if purchase.risk_by == "lateness" else risks
        pairs = zip(risks.tolist(), purchase.suppliers, strict=True)
        return [risk if self.risk and s.max_share >= TOKEN else None for risk, s in pairs]

    @cached_property
    def bests(self) -> dict[str, int]:
        """The position of the best portfolio on each objective that varies."""
        varying = (figure for figure in self.objectives if np.ptp(figure.values) > 0)
        return {BEST_AT[figure.word]: int(figure.losses.argmin()) for figure in varying}

    @cached_property
    def _marked(self) -> dict[str, int]:
        return {award.name: award.position for award in self.awards} | (
            self.bests if len(self.objectives) > 2 else {}
        )

    def remark(self, position: int) -> str:
        """What a portfolio is best at, such as "Cheapest". Empty for most."""
        return "; ".join(word for word, best in self._marked.items() if best == position)

    def parts(self, position: int) -> list[tuple[int, float]]:
        """A portfolio's suppliers with their shares, the largest first."""
        row = self.surface.shares[position].tolist()
        return sorted(((i, share) for i, share in enumerate(row) if share), key=lambda p: -p[1])

    def shares_in_words(self, position: int) -> list[str]:
        """Such as ["Acme 60.0%", "Brio 40.0%"], the largest first."""
        return [f"{clipped(self.names[i], 24)} {_share(x)}" for i, x in self.parts(position)]

    @cached_property
    def shown(self) -> Positions:
        """The positions of all portfolios or, if so many would slow a workbook, an even spread."""
        width = len(self.used) + 3 * int(self.sizes.max()) + 21
        most, count = max(MOST_CELLS // width, 50), len(self.sizes)
        if count <= most:
            return np.arange(count)
        places = [(f.values - f.values.min()) / (np.ptp(f.values) or 1) for f in self.objectives]
        cells = float(most)
        while True:
            keys = np.floor(np.column_stack(places) * cells).astype(np.int64)
            firsts = np.unique(keys @ (1 << 16 * np.arange(len(places))), return_index=True)[1]
            kept = np.union1d(firsts, np.array(list(self._marked.values()), np.intp))
            if len(kept) <= most:
                return kept
            cells *= 0.95 * math.sqrt(most / len(kept))

    @property
    def headline(self) -> str:
        """A sentence on how many portfolios are shown, and whether they are proven efficient."""
        count, shown = len(self.sizes), len(self.shown)
        proven = self.surface.status == "optimal"
        found = counted(count, "efficient portfolio" if proven else "portfolio")
        spread = f"An even spread of {shown:,} of the " if shown < count else ""
        return f"{spread}{found}{'' if proven else ', not all proven to be efficient'}."


def _share(share: float) -> str:
    return f"{share:.1%}" if 0.001 <= share <= 0.999 else percent(round(share, 4))
