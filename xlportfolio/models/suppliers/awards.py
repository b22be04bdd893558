"""The three portfolios that a buyer is shown first."""

from typing import NamedTuple

import numpy as np

from xlportfolio.models.suppliers.risk import Floats

_SAME = 1e-9


class Award(NamedTuple):
    """A portfolio's position on its surface."""

    position: int
    gap: float | None = None
    """How much better it could be, if it was sought for itself and that is known."""


class Awards(NamedTuple):
    """Two of them may be the same portfolio."""

    cheapest: Award
    balanced: Award
    """The cheapest that goes half the way from `cheapest` to `best`, on both other objectives."""
    best: Award
    """The least sum of lacking sustainability and of risk, each on its own range."""


def halfway(cheapest: Floats, best: Floats) -> Floats:
    """The bounds of the balanced award, for losses of which less is better. `best` is within."""
    return np.maximum((cheapest + best) / 2, best)


def range_weights(spans: Floats) -> Floats:
    """So that each objective counts on its own range. One that does not vary gets 0."""
    weights: Floats = np.divide(1, spans, out=np.zeros(2), where=spans > _SAME)
    return weights


def awards_among(losses: Floats, weights: Floats | None = None) -> Awards:
    """Each row is a portfolio's loss of sustainability and its risk. They are cheapest first."""
    if weights is None:
        weights = range_weights(np.ptp(losses, axis=0))
    sums = losses @ weights
    best = int((sums <= sums.min() + _SAME).argmax())
    within = (losses <= halfway(losses[0], losses[best]) + _SAME).all(axis=1)
    return Awards(Award(0), Award(int(within.argmax())), Award(best))
