"""What the sheets and the page share: the figures of the portfolios, and which of them to show."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from xlportfolio.models.suppliers.problem import TOKEN
from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.models.suppliers.surface import Surface
from xlportfolio.report.formats import number_format
from xlportfolio.wording import clipped, counted, percent, titled

MOST_CELLS = 220_000
"""In the result sheets together. More make a workbook slow to write, open and recalculate."""
SHARE_FORMAT = "0.00%"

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


def tidy(values: Floats) -> Floats:
    """Round to 12 digits of the largest, so that a sum such as 9.999999999998 shows as 10."""
    largest = float(np.abs(values).max(initial=0))
    return np.round(values, 11 - math.floor(math.log10(largest))) if largest else values


class SurfaceView:
    """A non-empty efficient surface, with the figures and phrases by which it is shown."""

    def __init__(self, surface: Surface, currency: str) -> None:
        self.surface, self.purchase, self.currency = surface, surface.purchase, currency
        self.names = [supplier.name for supplier in self.purchase.suppliers]
        self.used: list[int] = np.flatnonzero(surface.shares.any(axis=0)).tolist()
        self.sizes = (surface.shares > 0).sum(axis=1)
        cost, risk = tidy(surface.cost), tidy(surface.risk)
        self.money_format = number_format(cost.tolist())
        title = "Risk" if self.purchase.risk.deviations is None else "Downside risk"
        if self.purchase.risk.of_full_service:
            title = "Shortfall risk"
        self.objectives = (
            Figure("Cost", self.in_money("Cost"), cost, self.money_format, "min"),
            Figure(
                "Sustainability", "Sustainability", tidy(surface.sustainability), "0.0000", "max"
            ),
            Figure("Risk", title, risk, "0.00000", "min"),
        )
        self.figures = list(self.objectives)
        if surface.service is not None:
            self.figures.append(Figure("Service", "Service", tidy(surface.service), SHARE_FORMAT))

    def in_money(self, title: str) -> str:
        """The title, followed by the currency if there is one."""
        return titled(title, self.currency)

    @cached_property
    def own_risks(self) -> list[float | None]:
        """The risk of buying everything from each supplier. None for one that is left out."""
        risks = self.purchase.risk.of(np.eye(len(self.names))).tolist()
        suppliers = zip(risks, self.purchase.suppliers, strict=True)
        return [risk if supplier.max_share >= TOKEN else None for risk, supplier in suppliers]

    @cached_property
    def bests(self) -> dict[str, int]:
        """The position of the best portfolio on each objective that varies."""
        words = ("Cheapest", "Most sustainable", "Least risk")
        pairs = zip(words, self.objectives, strict=True)
        return {word: int(f.losses.argmin()) for word, f in pairs if np.ptp(f.values) > 0}

    def remark(self, position: int) -> str:
        """What a portfolio is best at, such as "Cheapest". Empty for most."""
        return "; ".join(word for word, best in self.bests.items() if best == position)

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
        width = len(self.used) + 2 * int(self.sizes.max()) + 21
        most, count = max(MOST_CELLS // width, 50), len(self.sizes)
        if count <= most:
            return np.arange(count)
        places = [(f.values - f.values.min()) / (np.ptp(f.values) or 1) for f in self.objectives]
        cells = float(most)
        while True:
            a, b, c = (np.floor(place * cells).astype(np.int64) for place in places)
            firsts = np.unique((a << 32) + (b << 16) + c, return_index=True)[1]
            kept = np.union1d(firsts, np.array(list(self.bests.values()), np.intp))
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
