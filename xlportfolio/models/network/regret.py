"""What a shared design gives up in each scenario, against the best design for that one alone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlportfolio.models.network.design import Design
from xlportfolio.models.network.goals import Brief, Cap, Goal
from xlportfolio.models.network.objectives import SIGNS

_LEEWAY = 1e-9
"""The share by which a cap at the shared design's own value is eased, for rounding."""
_NOISE = 1e-8


@dataclass(frozen=True)
class Regret:
    """A loss on the first objective, in its own unit. It is never below 0."""

    value: float | None
    """Against the best own design that was found, or None if none was."""
    most: float | None
    """Against the bound on any own design, or None if there is no bound."""
    proven: bool
    """Both the shared design and the own one are optimal."""


@dataclass(frozen=True)
class Hindsight:
    """The wait-and-see solutions: each scenario's own best design, and the regret against it."""

    objective: str
    designs: Mapping[str, Design]
    """Where no design does better than the shared one, it is that one."""
    regrets: Mapping[str, Regret]
    expected: Regret
    """What the flexibility costs: the expected value of perfect information (EVPI)."""
    unfinished: list[str]
    """The scenarios whose own search ran out of time."""


def traded_off(brief: Brief) -> tuple[str, ...]:
    """The objectives for whose sake a front or Within gives up some of the first."""
    return brief.front[1:] or (brief.base.within[1:] if brief.base.within else ())


def own_goals(brief: Brief, shared: Design) -> dict[str, Goal]:
    """What to solve for each scenario alone.

    An own design must match the shared one on what is `traded_off`. Otherwise the price of that
    trade would pass for regret.
    """
    goals = {}
    for name, outcome in shared.outcomes.items():
        values = ((o, outcome.value(o)) for o in traded_off(brief))
        caps = (Cap(o, value + SIGNS[o] * _LEEWAY * abs(value), "") for o, value in values)
        goal = outcome.goal
        goals[name] = replace(goal, order=goal.order[:1], within=None, caps=(*goal.caps, *caps))
    return goals


def hindsight(
    brief: Brief, shared: Design, own: Mapping[str, Design], shared_proven: bool
) -> Hindsight:
    """Compare each outcome of the shared design with the design that was solved for it alone."""
    objective = shared.goal.order[0]
    designs, regrets = {}, {}
    for name, outcome in shared.outcomes.items():
        rival, value = own[name], outcome.value(objective)
        found = _loss(objective, value, rival.value(objective) if rival.accounts else None)
        # Area that is built for another scenario brings jobs, which no own design may match.
        unmatched = rival.status == "infeasible" and any(s.area_jobs for s in brief.network.sites)
        exact = unmatched or rival.status == "optimal"
        found = 0.0 if unmatched else found
        most = found if exact else _loss(objective, value, rival.bound)
        regrets[name] = Regret(found, most, exact and shared_proven)
        designs[name] = outcome if found == 0 else rival

    def mean(values: Mapping[str, float | None]) -> float | None:
        terms = [(p, values[name]) for name, p in brief.probabilities.items() if p]
        known = [p * value for p, value in terms if value is not None]
        return math.fsum(known) if len(known) == len(terms) else None

    expected = Regret(
        mean({name: each.value for name, each in regrets.items()}),
        mean({name: each.most for name, each in regrets.items()}),
        all(each.proven for name, each in regrets.items() if brief.probabilities[name]),
    )
    late = [name for name, d in own.items() if d.status == "unknown" or not d.finished]
    return Hindsight(objective, designs, regrets, expected, late)


def _loss(objective: str, value: float, best: float | None) -> float | None:
    if best is None:
        return None
    loss = SIGNS[objective] * (value - best)
    return loss if loss > _NOISE * max(abs(value), abs(best)) else 0.0
